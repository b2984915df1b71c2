//! The other forms of a product, as sets of functions.

use super::{FunctionId, Program, Signature};

/// `reduce(wide(a, b))` is the product, and `reduce` is linear.
#[derive(Clone, Copy, Debug)]
pub struct Halves {
    pub wide: FunctionId,
    pub reduce: FunctionId,
    /// The one after the other, which is what a check runs.
    pub whole: FunctionId,
}

impl Halves {
    pub fn new(program: &mut Program, wide: FunctionId, reduce: FunctionId) -> Self {
        let result = program[reduce].signature.result;
        let whole =
            program.define(Signature { result, ..program[wide].signature.clone() }, |b, x| {
                let middle = b.call(wide, &[&x[0], &x[1]]);
                b.call(reduce, &[&middle])
            });
        Self { wide, reduce, whole }
    }
}

/// Products of whole groups of elements.
#[derive(Clone, Copy, Debug)]
pub struct Slices {
    /// The elements in a group.
    pub group: usize,
    /// The products of two groups, element by element.
    pub mul: FunctionId,
    /// `wide` takes two groups, and `reduce` gives the sum of all their products.
    pub dot: Halves,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sums {
    pub halves: Option<Halves>,
    pub slices: Option<Slices>,
    /// The elements that `inv_slice` inverts at once.
    pub inverse_block: usize,
    /// The bytes of an element, if a product by a scalar is best done by byte shuffles.
    pub shuffled_bytes: Option<usize>,
}

impl Sums {
    /// Each function, with the name that it goes by in generated code.
    pub fn named(&self) -> Vec<(&'static str, FunctionId)> {
        let halves = self.halves.iter().flat_map(|h| [("mul_wide", h.wide), ("reduce", h.reduce)]);
        let slices = (self.slices.iter()).flat_map(|s| {
            [("group_mul", s.mul), ("group_dot", s.dot.wide), ("dot_reduce", s.dot.reduce)]
        });
        halves.chain(slices).collect()
    }
}
