//! For odd p: the loops that have passes on vectors, and the check of those.

use gfsmith_math::algebra::{Poly, Random};
use gfsmith_math::field::{AnyField, Operator};
use gfsmith_math::formula::{self, Sweep};
use gfsmith_math::spec::{Error, Op};

use super::check::Claim;
use super::{Plan, Resolved};
use crate::emit::{LoweredFormula, Parts, SliceLoop};
use crate::program::lanes::{Concrete, Program};
use crate::program::{Flaw, Pass, Subject, Versions, residues};
use crate::strategy::Vectors;
use crate::target::Cpus;

/// The sets of operands, beside the densest, that each pass is run on.
const SETS: usize = 2;

/// A pass, on operands and results that have 32 bits for each coordinate.
struct OnCoordinates<'a>(&'a Program, Pass, &'a Claim<'a>);

impl Subject for OnCoordinates<'_> {
    fn run(&self, sets: &[Vec<Poly>]) -> Vec<Poly> {
        let Self(program, pass, claim) = *self;
        let (m, width) = (claim.field.degree(), residues::word_bits(claim.field.characteristic()));
        let run = |set: &Vec<Poly>| {
            let stored = |value: &Poly| Poly::concat(&value.split(32, pass.group * m), width);
            let operands: Vec<Poly> = set.iter().map(stored).collect();
            let (mut rest, mut coordinates) =
                (Concrete::run(program, pass.whole, &Vec::from_iter(&operands)), Vec::new());
            for count in claim.sums.iter().map(|&is_sum| if is_sum { m } else { pass.group * m }) {
                coordinates.extend(rest.split(width, count));
                rest = rest.shr((count * width).next_multiple_of(128));
            }
            Poly::concat(&coordinates, 32)
        };
        sets.iter().map(run).collect()
    }

    /// The builder of such a pass keeps a bound on every slot itself.
    fn check_form(&self, _: Option<&[u32]>) -> Result<(), Flaw> {
        Ok(())
    }
}

impl Resolved {
    /// The layout of an odd field's slices, if its target may have vectors and its product fits a pass.
    pub(super) fn vectors(&self) -> Option<Vectors<'_>> {
        let is_wanted = self.options.ops.contains(&Op::Slices) || !self.formulas.is_empty();
        let may_have = self.target.cpus != Cpus::Portable && !self.options.is_small;
        (is_wanted && may_have && matches!(self.field, AnyField::Odd(_)))
            .then(|| Vectors::new(&self.field))?
    }
}

impl Plan<'_> {
    /// The index of a new loop among those on vectors, if a formula can have a pass.
    pub(super) fn lower_on_vectors(&mut self, sweep: &Sweep, most_few: usize) -> Option<usize> {
        let (Resolved { field, target, .. }, layout) = (self.resolved, self.vectors.as_ref()?);
        let (product, m) = (self.costs()[0].time_on(target), field.degree() as u64);
        let time = |node: &formula::Node| match node.operator {
            Operator::Add | Operator::Sub | Operator::IfZero => m * target.issue.product,
            _ => product,
        };
        // Each term of a sum waits for the last one's reduction.
        let sums = (sweep.sums.len() - sweep.outputs()) as u64 * (m + 1) * target.issue.reduction;
        let single = sweep.operation.meaning.nodes().iter().map(time).sum::<u64>() + sums;
        let empty = || {
            Box::new((
                Program::new(gfsmith_math::algebra::dense::Prime(field.characteristic()), target),
                Parts::default(),
            ))
        };
        let mut vectors = self.parts.vectors.take().unwrap_or_else(empty);
        let index = layout.pass(&mut vectors.0, sweep, single).map(|pass| {
            let each = SliceLoop::new(
                sweep,
                None,
                Versions::only(Pass { few: pass.few.min(most_few), ..pass }),
            );
            vectors
                .1
                .loops
                .push(SliceLoop { sizes: vec![layout.bits() / 8; each.sizes.len()], ..each });
            self.vector_claims.push((
                pass,
                Claim::new(field, sweep.operation.meaning.clone()).along(sweep, pass.group),
            ));
            vectors.1.loops.len() - 1
        });
        self.parts.vectors = Some(vectors).filter(|vectors| !vectors.1.loops.is_empty());
        index
    }

    /// The loops behind the functions on slices, if their product has a pass.
    pub(super) fn lower_odd_slices(&mut self) {
        let Resolved { field, options, .. } = self.resolved;
        for sweep in formula::of_slices(field, &options.ops)
            .iter()
            .filter(|_| options.ops.contains(&Op::Slices))
        {
            let loops = [self.lower_on_vectors(sweep, usize::MAX), None];
            if self.parts.vectors.is_none() {
                return self.vectors = None;
            }
            let (lowered, _) = self.lower_single(sweep);
            self.parts.formulas.push(LoweredFormula { loops, ..lowered });
        }
    }

    /// Runs each pass on vectors on the largest residues, and on random ones.
    pub(super) fn check_vectors(&self) -> Result<(), Error> {
        let (Some(vectors), field) = (&self.parts.vectors, &self.resolved.field) else {
            return Ok(());
        };
        self.vector_claims.iter().try_for_each(|(pass, claim)| {
            let mut sets = claim.samples(SETS * pass.group, &mut Random::new(0));
            sets.push(
                (0..claim.meaning.inputs.len())
                    .map(|i| field.dense(claim.count(i) * field.degree()))
                    .collect(),
            );
            let outcome = claim.compare(&OnCoordinates(&vectors.0, *pass, claim), &sets);
            outcome.map_err(|flaw| self.flawed(&vectors.0[pass.step].signature.name, &flaw))
        })
    }
}
