//! The packed type: a hidden twin of each loop along slices, which runs on whole blocks.

use gfsmith_math::formula::{self, Formula, Sweep, UserFormula};

use super::Plan;
use crate::emit::{LoweredFormula, PACKED, Place, SliceLoop, Stage, Staged};
use crate::program::{Kernels, Pass, Versions, stored_bits};
use crate::strategy::bit_planes;

/// The bytes of a block, where its elements fit: on a 64-bit CPU, and on a small one.
const BLOCK_BYTES: [usize; 2] = [1024, 64];
/// The loops of slices that a block has too.
const SHARED: [&str; 4] = ["mul", "scale", "mul_add", "dot"];

fn twin_of(sweep: &Sweep) -> Sweep {
    Sweep { name: format!("{PACKED}{}", sweep.name), ..sweep.clone() }
}

impl Plan<'_> {
    /// The elements in a block, if the spec has a packed type. It has whole groups for the widest register.
    pub fn lanes(&self) -> Option<usize> {
        let (options, size) = (&self.resolved.options, self.element_bytes().next_power_of_two());
        let is_small = self.resolved.target.takes_words(options.is_small);
        let lanes = BLOCK_BYTES[usize::from(is_small)] / size;
        options.is_packed.then(|| match is_small {
            true if !options.is_small && bit_planes::suit(&self.resolved.field) => {
                bit_planes::GROUP
            }
            true => lanes.clamp(1, 16),
            false => lanes.clamp(8, 64),
        })
    }

    /// Adds the twins, unless a block is best an array of elements.
    pub(super) fn lower_packed_type(&mut self) {
        let Some(changes) = self.lanes().and_then(|_| self.machine.choose_packing()) else {
            return;
        };
        let on_lanes = matches!(self.machine.kernels(), Kernels::Lanes(_));
        let (field, known) = (&self.resolved.field, self.parts.formulas.len());
        let [pack, unpack, inverses, own @ ..] = formula::of_blocks(field.degree());
        let ends = [(pack, changes[0]), (unpack, changes[1])]
            .map(|(sweep, passes)| self.add_twin(&twin_of(&sweep), passes));
        let shared = formula::of_slices(field, &self.resolved.options.ops).into_iter();
        // Planes of bits invert by a circuit. Lanes have a batch inverse, which must find the zeros.
        let is_shared =
            |sweep: &Sweep| SHARED.contains(&&*sweep.name) || on_lanes && sweep.name == "zeros";
        for sweep in shared.filter(is_shared).chain(own).chain((!on_lanes).then_some(inverses)) {
            self.twin_by_pass(&sweep).expect("every layout has sums and products");
        }
        for index in 0..known {
            if self.parts.formulas[index].source.as_ref().is_some_and(UserFormula::has_slices) {
                self.twin(index, ends);
            }
        }
    }

    /// Records a twin and the claims of its passes, and returns its index among the formulas.
    fn add_twin(&mut self, sweep: &Sweep, passes: Versions<Pass>) -> usize {
        for pass in passes.all() {
            let bits = self.machine.kernels().signature(pass.whole).operands[0];
            let group = bits.div_ceil(stored_bits(sweep.operation.length));
            let claim = self.on_stored(sweep.operation.meaning.clone()).along(sweep, group);
            self.claim(&sweep.name, pass.whole, claim);
        }
        self.parts.loops.push(SliceLoop::new(sweep, None, passes));
        self.add_lowered(sweep.clone(), Some(self.parts.loops.len() - 1), None)
    }

    fn add_lowered(&mut self, sweep: Sweep, pass: Option<usize>, staged: Option<Staged>) -> usize {
        let (source, single, loops) = (None, None, [pass, None]);
        self.parts.formulas.push(LoweredFormula {
            sweep,
            source,
            single,
            has_slices: true,
            loops,
            gathered: 0,
            staged,
        });
        self.parts.formulas.len() - 1
    }

    fn twin_by_pass(&mut self, sweep: &Sweep) -> Option<usize> {
        let twin = sweep.sums_vanish().then(|| twin_of(&sweep.with_constant_factors()))?;
        let passes = self.machine.lower_packed(&twin)?;
        if sweep.name == "mul" {
            passes.all().for_each(|pass| self.claim_product(pass));
        }
        Some(self.add_twin(&twin, passes))
    }

    /// The claim that can be proved of a packed product, with its maps in and out: on copies of two elements.
    fn claim_product(&mut self, pass: Pass) {
        if let Some(function) = self.machine.on_copies(pass.whole) {
            let claim = self.on_stored(Formula::product(self.resolved.field.degree()));
            self.claim("the packed product", function, claim);
        }
    }

    /// The twin of a formula: one pass; or the twins of its stages; or else itself, between the `ends` that
    /// pack and unpack.
    fn twin(&mut self, index: usize, ends: [usize; 2]) -> usize {
        let LoweredFormula { sweep, staged, .. } = &self.parts.formulas[index];
        let (sweep, staged, lanes) = (sweep.clone(), staged.clone(), self.lanes().unwrap_or(1));
        if let Some(twin) = self.fuses.then(|| self.twin_by_pass(&sweep)).flatten() {
            return twin;
        }
        let on_lanes = matches!(self.machine.kernels(), Kernels::Lanes(_));
        let mut staged = match staged.filter(|_| on_lanes) {
            Some(mut staged) => {
                staged
                    .stages
                    .iter_mut()
                    .for_each(|stage| stage.formula = self.twin(stage.formula, ends));
                staged
            }
            None => self.unpacked(index, &sweep, ends),
        };
        (staged.block, staged.few) = (staged.block.max(lanes), 0);
        self.add_lowered(twin_of(&sweep), None, Some(staged))
    }

    /// The stages that unpack each operand, run formula `index` on elements, and pack each output.
    fn unpacked(&self, index: usize, sweep: &Sweep, [pack, unpack]: [usize; 2]) -> Staged {
        let (outputs, operands) = (sweep.outputs(), sweep.operands());
        let stage = |formula: usize, slices: Vec<Place>, scalars: usize| Stage {
            formula,
            slices,
            scalars: (0..scalars).collect(),
            inverted: Vec::new(),
        };
        let before = (0..operands)
            .map(|i| stage(unpack, vec![Place::Buffer(i), Place::Slice(outputs + i)], 0));
        let places = (0..outputs).map(Place::Slice).chain((0..operands).map(Place::Buffer));
        let after = (0..outputs).map(|i| stage(pack, vec![Place::Slice(i); 2], 0));
        let stages =
            before.chain([stage(index, places.collect(), sweep.scalars)]).chain(after).collect();
        let block = self.resolved.target.memory.block
            / (operands * self.element_bytes()).next_power_of_two();
        Staged { block, buffers: operands, few: 0, prelude: None, stages }
    }
}
