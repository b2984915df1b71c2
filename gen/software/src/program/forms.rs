//! The forms of arithmetic that take several functions.

use super::lanes::Program;
use super::{FunctionId, Signature};

/// `reduce(wide(a, b))` is the product, and `reduce` is linear.
#[derive(Clone, Copy, Debug)]
pub struct Halves {
    pub wide: FunctionId,
    pub reduce: FunctionId,
}

impl Halves {
    /// The one after the other, which is what a check runs.
    pub fn whole(self, program: &mut Program) -> FunctionId {
        let result = program[self.reduce].signature.result;
        program.define(Signature { result, ..program[self.wide].signature.clone() }, |b, x| {
            let middle = b.call(self.wide, &[&x[0], &x[1]]);
            b.call(self.reduce, &[&middle])
        })
    }
}

/// One pass over slices, a *group* of elements at a time.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    /// The elements in a group.
    pub group: usize,
    /// From the scalars to the last operand of `step`.
    pub prepare: Option<FunctionId>,
    /// From a group of each operand to one of each output, and then to terms of the sums.
    pub step: FunctionId,
    /// From the total of those terms to the sums.
    pub finish: Option<FunctionId>,
    /// All three, with the results in the formula's order. It is what a check runs.
    pub whole: FunctionId,
    /// Up to this many elements are quicker one by one.
    pub few: usize,
    /// The parts of the step, if that only multiplies by one scalar. A matrix is applied by them.
    pub scaling: Option<Scaling>,
    /// For planes that stay in memory, their product. A plane is as wide as a register, so every pass on
    /// them takes the registers that suit this function, and whole ones from the start.
    pub leader: Option<FunctionId>,
}

impl Pass {
    /// A pass that is only a step, and takes any number of elements.
    pub fn of_step(group: usize, step: FunctionId, whole: FunctionId) -> Self {
        let (prepare, finish, few, scaling, leader) = Default::default();
        Self { group, prepare, step, finish, whole, few, scaling, leader }
    }
}

/// A group's product by a prepared scalar.
#[derive(Clone, Copy, Debug)]
pub struct Scaling {
    /// Into the form that `mul` takes and gives, and back, if that is not as in memory.
    pub maps: Option<[FunctionId; 2]>,
    pub mul: FunctionId,
    /// From a group of scalars to each one as `mul` takes it, if that is quicker than one by one.
    pub prepare_group: Option<FunctionId>,
}

impl Scaling {
    pub fn functions(self) -> impl Iterator<Item = FunctionId> {
        self.maps.into_iter().flatten().chain([self.mul])
    }
}
