//! The other forms of a product, as sets of functions.

use super::FunctionId;

/// `reduce(wide(a, b))` is the product, and `reduce` is linear.
#[derive(Clone, Copy, Debug)]
pub struct Halves {
    pub wide: FunctionId,
    pub reduce: FunctionId,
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
