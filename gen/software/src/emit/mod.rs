//! One printer a language. Printers do no mathematics and make no choices.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::formula::{self, Role, Sweep, UserFormula};
use gfsmith_math::spec::Op;

use crate::program::lanes::{Body, Program, Rows, lanes_for};
use crate::program::{Class, FunctionId, Halves, Kernels, Pass, Versions, stored_bits};
use crate::target::Target;

pub mod listing;
mod name;
pub mod rust;

pub use name::{PACKED, VERILOG, check_name, is_packed_name, parameter_names, taken_name};
pub use rust::{Derives, Optional, RustItem};

/// A function of the program that gets a public name.
#[derive(Clone)]
pub struct Entry {
    /// The name of the method, or of the C function after its prefix.
    pub name: String,
    /// The result in words, in terms of `a` and `b`.
    pub result: String,
    pub role: Role,
    /// The coordinates of each operand, and of the result.
    pub operands: Vec<usize>,
    pub length: usize,
    pub function: FunctionId,
}

impl Entry {
    pub fn new(operation: &formula::Operation, function: FunctionId) -> Self {
        let formula::Operation { name, result, role, length, meaning, .. } = operation;
        let (name, result, operands) = (name.clone(), result.clone(), meaning.inputs.clone());
        Self { name, result, role: *role, operands, length: *length, function }
    }
}

/// A formula along slices.
#[derive(Clone)]
pub struct SliceLoop {
    pub name: String,
    /// The result in words.
    pub result: String,
    /// The index of the operation on single elements, if the loop runs that where it has no pass.
    pub each: Option<usize>,
    pub scalars: usize,
    /// Whether each result is a sum along the slices, and not an output.
    pub sums: Vec<bool>,
    /// The bytes of an element of each slice: the outputs, and then the operands.
    pub sizes: Vec<usize>,
    pub passes: Versions<Pass>,
}

impl SliceLoop {
    /// The loop for p = 2.
    pub fn new(sweep: &Sweep, each: Option<usize>, passes: Versions<Pass>) -> Self {
        let Sweep { name, operation, scalars, sums, .. } = sweep;
        let outputs = vec![operation.length; sweep.outputs()];
        let lengths = outputs.iter().chain(&operation.meaning.inputs[..sweep.operands()]);
        let (sizes, result) =
            (lengths.map(|&n| stored_bits(n) / 8).collect(), operation.result.clone());
        Self {
            name: name.clone(),
            result,
            each,
            scalars: *scalars,
            sums: sums.clone(),
            sizes,
            passes,
        }
    }

    fn outputs(&self) -> usize {
        self.sums.iter().filter(|is_sum| !**is_sum).count()
    }

    pub fn operands(&self) -> usize {
        self.sizes.len() - self.outputs()
    }
}

/// A formula with hidden functions of its own: one on single elements, and one along slices.
pub struct LoweredFormula {
    pub sweep: Sweep,
    /// The formula of the spec that it is, if it is no part of one and none of the field's own.
    pub source: Option<UserFormula>,
    /// A packed type's twin of a formula has none: it takes whole blocks, by a pass or by stages.
    pub single: Option<Single>,
    /// Whether it is ever run along slices.
    pub has_slices: bool,
    /// The indices of its loops that have passes: along slices, and with its scalars as operands too.
    pub loops: [Option<usize>; 2],
    /// The longest runs of a transform's layer that are gathered for the second of those.
    pub gathered: usize,
    /// How it runs along slices where it has no pass, if not element by element.
    pub staged: Option<Staged>,
}

/// A formula as stages, each of which runs on a whole block of elements before the next does.
#[derive(Clone)]
pub struct Staged {
    /// The elements in a block, and the buffers on the stack that each hold one.
    pub block: usize,
    pub buffers: usize,
    /// Up to this many elements are quicker one by one.
    pub few: usize,
    /// The index of the formula from the scalars to those of the stages, if they have any.
    pub prelude: Option<usize>,
    /// Only one has sums. None writes to an output until the operands have been read, since it may be one.
    pub stages: Vec<Stage>,
}

#[derive(Clone)]
pub struct Stage {
    /// The index of its formula.
    pub formula: usize,
    /// Its outputs, and then its operands.
    pub slices: Vec<Place>,
    /// Which results of the prelude are its scalars. With no prelude, they are the whole formula's.
    pub scalars: Vec<usize>,
    /// The buffers that are inverted after it.
    pub inverted: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// One of the whole formula's outputs, or after those one of its operands.
    Slice(usize),
    Buffer(usize),
}

/// How a formula runs on single elements.
pub enum Single {
    /// By the operation of this index.
    Fused(usize),
    /// By steps on an array of elements, which starts with the inputs.
    Steps { places: usize, steps: Vec<Assignment>, results: Vec<usize> },
}

impl Single {
    pub fn tests_for_zero(&self) -> bool {
        matches!(self, Self::Steps { steps, .. } if steps.iter().any(|step| matches!(step.action, Action::IfZero)))
    }
}

pub struct Assignment {
    pub place: usize,
    pub action: Action,
    pub reads: Vec<usize>,
}

pub enum Action {
    Add,
    Sub,
    /// The second value if the first is zero, and else zero.
    IfZero,
    /// As it is stored.
    Constant(Poly),
    /// The operation of this index.
    Run(usize),
}

/// What a program offers.
#[derive(Default)]
pub struct Parts {
    pub operations: Vec<Entry>,
    /// The versions of each function that has been lowered for every class of CPU, by its base.
    pub versions: std::collections::BTreeMap<FunctionId, Versions<FunctionId>>,
    pub halves: Option<Halves>,
    pub loops: Vec<SliceLoop>,
    pub formulas: Vec<LoweredFormula>,
    /// For odd p, the program on lanes that the passes are in, and their loops.
    pub vectors: Option<Box<(Program, Parts)>>,
}

impl Parts {
    /// A function, and those that stand in for it on other classes of CPU.
    pub fn versions_of(&self, base: FunctionId) -> Versions<FunctionId> {
        self.versions.get(&base).copied().unwrap_or(Versions::only(base))
    }

    /// Records the versions of a function, and returns its base if it has any.
    pub fn add_versions(&mut self, versions: Versions<FunctionId>) -> Option<FunctionId> {
        let base = versions.own(Class::Base)?;
        self.versions.entry(base).or_insert(versions);
        Some(base)
    }

    /// The functions that take single elements, and sums of their products.
    fn singles(&self) -> Vec<FunctionId> {
        let halves = self.halves.iter().flat_map(|halves| [halves.wide, halves.reduce]);
        let ends = self.passes().flat_map(|pass| pass.prepare.into_iter().chain(pass.finish));
        let all =
            self.operations.iter().map(|operation| operation.function).chain(halves).chain(ends);
        all.flat_map(|function| self.versions_of(function).all()).collect()
    }

    fn passes(&self) -> impl Iterator<Item = Pass> {
        self.loops.iter().flat_map(|each| each.passes.all())
    }

    /// The functions that take whole registers of any width.
    pub fn steps(&self) -> Vec<FunctionId> {
        let scalings = self.passes().flat_map(|pass| pass.scaling);
        let scalings = scalings.flat_map(|parts| parts.functions().chain(parts.prepare_group));
        self.passes().map(|pass| pass.step).chain(scalings).collect()
    }

    /// The passes that only multiply by a scalar, by whose parts a driver applies a matrix.
    pub fn matrix_passes(&self) -> Option<Versions<Pass>> {
        let mut all = self.loops.iter().map(|each| each.passes);
        all.find(|passes| passes.own(Class::Base).is_some_and(|pass| pass.scaling.is_some()))
    }

    /// Whether a packed type's blocks have passes of their own, and are not just arrays of elements.
    pub fn has_packing(&self) -> bool {
        self.formulas.iter().any(|formula| formula.single.is_none())
    }

    /// The functions that no other has to call.
    pub fn roots(&self) -> Vec<FunctionId> {
        [self.steps(), self.singles()].concat()
    }
}

/// A program, and its operations on elements of `degree` coordinates.
pub struct Module<'a> {
    pub degree: usize,
    pub kernels: Kernels<'a>,
    pub parts: &'a Parts,
    pub target: &'static Target,
    /// The width of the integers that hold a residue.
    pub word_bits: usize,
}

impl std::ops::Deref for Module<'_> {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        self.parts
    }
}

/// How many coordinates a field has, and how long its encodings are.
#[derive(Clone, Copy)]
pub struct Size {
    pub degree: usize,
    pub bits: usize,
}

/// A plain description of a field. Elements are given as they are stored.
pub struct Facts<'a> {
    /// As in `GF(2^8)`.
    pub title: String,
    /// The length of the largest encoding.
    pub bits: usize,
    /// The resolved spec, as the attribute's arguments.
    pub spec: String,
    /// What the digits of an encoding mean, in a sentence or two.
    pub encoding: String,
    pub ops: &'a [Op],
    /// Whether the spec asks for it.
    pub constant_time: bool,
    pub optional: Optional<'a>,
    /// One comes first.
    pub constants: Vec<Constant>,
    /// The elements in a block of the packed type, if there is one.
    pub lanes: Option<usize>,
    pub routines: Vec<crate::routine::Routine>,
    pub binary: Option<Binary<'a>>,
}

pub struct Constant {
    /// In upper case.
    pub name: String,
    pub doc: String,
    pub value: Poly,
}

/// What the description of a field has only for p = 2.
pub struct Binary<'a> {
    pub msb: bool,
    /// The bits whose XOR is the trace.
    pub trace_mask: Poly,
    /// The maps from encodings to what is stored and back, if those differ.
    pub storage: Option<&'a [LinearMap; 2]>,
    /// Whether users may see the bytes of an element in memory.
    pub is_exposed: bool,
    /// For `const_mul`: a modulus without its leading term, and the maps into its basis and back.
    pub flat: Option<(Poly, Option<[LinearMap; 2]>)>,
}

/// A case of a self-test, by the reference arithmetic.
pub struct Sample {
    /// a, b, a + b, a * b and a * a, in hex.
    pub values: [String; 5],
    /// The trace of a.
    pub trace: u32,
}

impl<'a> Module<'a> {
    /// For odd p, the module that has the passes. Its degree counts the bits of an element in memory.
    pub fn vectors(&self) -> Option<Module<'a>> {
        let (program, parts) = &**self.parts.vectors.as_ref()?;
        Some(Module {
            degree: self.degree * self.word_bits,
            kernels: Kernels::Lanes(program),
            parts,
            ..*self
        })
    }

    /// The module that has the passes: this one, or its vectors.
    pub fn with_passes(&self) -> Module<'a> {
        self.vectors().unwrap_or(Module { ..*self })
    }

    /// Whether its lanes hold residues.
    pub fn has_slots(&self) -> bool {
        matches!(self.kernels, Kernels::Lanes(program) if program.prime.0 != 2)
    }

    /// The bytes of an element in memory.
    pub fn element_bytes(&self) -> usize {
        let is_odd = matches!(self.kernels, Kernels::Residues(_));
        if is_odd { self.degree * self.word_bits / 8 } else { stored_bits(self.degree) / 8 }
    }

    pub fn lanes(&self) -> usize {
        lanes_for(self.degree)
    }

    /// The width of the least unsigned integer type that holds an element.
    pub fn integer_bits(&self) -> Option<usize> {
        (self.degree <= 128).then(|| stored_bits(self.degree))
    }

    pub fn program(&self) -> &Program {
        let Kernels::Lanes(program) = self.kernels else { unreachable!("p is 2") };
        program
    }

    pub fn residues(&self) -> &crate::program::residues::Program {
        let Kernels::Residues(program) = self.kernels else { unreachable!("p is odd") };
        program
    }

    /// The product and all that it calls, from the top down.
    pub fn product(&self) -> Vec<FunctionId> {
        let product = self.operations.iter().filter(|operation| operation.role == Role::Product);
        self.kernels
            .reachable(&product.map(|operation| operation.function).collect::<Vec<_>>())
            .into_iter()
            .rev()
            .collect()
    }

    /// The product and all that it calls, and then all other functions, with callees first.
    pub fn product_first(&self) -> Vec<FunctionId> {
        let first = self.product();
        first
            .iter()
            .copied()
            .chain(self.functions().into_iter().filter(|id| !first.contains(id)))
            .collect()
    }

    /// The lanes of a function's first operand, and of its result.
    pub fn shape(&self, function: FunctionId) -> [usize; 2] {
        let signature = self.kernels.signature(function);
        [signature.operands[0], signature.result].map(lanes_for)
    }

    pub fn functions(&self) -> Vec<FunctionId> {
        self.kernels.reachable(&self.roots())
    }

    /// The sum over rows that a function is, if it is one.
    pub fn rows(&self, function: FunctionId) -> Option<&Rows> {
        let Kernels::Lanes(program) = self.kernels else { return None };
        if let Body::Loop(crate::program::lanes::Loop::Rows(rows)) = &program[function].body {
            Some(rows)
        } else {
            None
        }
    }
}

/// The name of a function's operand.
pub fn operand(index: usize) -> String {
    "abcdefgh".get(index..=index).map_or_else(|| format!("in{index}"), str::to_owned)
}
