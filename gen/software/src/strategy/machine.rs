//! One strategy's program for a field, onto which operations are lowered.

use gfsmith_math::algebra::LinearMap;
use gfsmith_math::field::{Field, Map};
use gfsmith_math::formula::{Operation, Sweep, Twist};

use super::choose::Bid;
use super::kind::{BaseCounts, Grouping};
use crate::program::lanes::lanes_for;
use crate::program::{Class, FunctionId, Halves, Kernels, Pass, Signature, Versions};

/// The basis that elements are kept in, where that is not the spec's own.
#[derive(Clone)]
pub struct Storage {
    pub field: Field,
    /// From encodings to that basis, and back.
    pub maps: [LinearMap; 2],
}

/// Lanes and words implement it for p = 2, and residues for odd p.
pub trait Machine: Sync {
    /// The value of the key `strategy`.
    fn strategy(&self) -> String;

    fn kernels(&self) -> Kernels<'_>;

    /// The function that computes an operation on stored elements.
    fn lower(&mut self, operation: &Operation) -> FunctionId;

    /// The halves of a product, and the function that joins them, if it has such.
    fn halves(&mut self) -> Option<(Halves, FunctionId)> {
        None
    }

    /// The passes for a formula along slices, where they can do better than `singles` on each element.
    fn lower_passes(&mut self, _sweep: &Sweep, _singles: Versions<FunctionId>) -> Versions<Pass> {
        Versions::NONE
    }

    /// Chooses what a packed type's blocks hold, and returns the passes that pack and unpack. `None` if a
    /// block is best an array of stored elements.
    fn choose_packing(&mut self) -> Option<[Versions<Pass>; 2]> {
        None
    }

    /// The passes for a formula along such blocks, if it has one for each of their forms.
    fn lower_packed(&mut self, _sweep: &Sweep) -> Option<Versions<Pass>> {
        None
    }

    /// A function of single elements, which runs one of two groups on copies of them and gives its last result.
    fn on_copies(&mut self, _function: FunctionId) -> Option<FunctionId> {
        None
    }

    /// An operation's function `base`, and one for each class of CPU where that is clearly quicker.
    fn versions(&mut self, _operation: &Operation, base: FunctionId) -> Versions<FunctionId> {
        Versions::only(base)
    }

    /// A user's formula as one function, if that gains and is not too long.
    fn fuse(&mut self, _operation: &Operation) -> Versions<FunctionId> {
        Versions::NONE
    }

    /// The layout that products of slices have on a class of CPU, and what each was expected to cost.
    fn grouping(&mut self, _class: Class) -> Option<(Grouping, Vec<Bid<Grouping>>)> {
        None
    }

    /// The maps into a polynomial basis that is suited to long chains of products, and back, unless
    /// elements are stored in one.
    fn quick_basis(&mut self) -> Option<[Map; 2]>;

    /// The function that computes an operation in that basis, once it has been asked for.
    fn lower_quickly(&mut self, operation: &Operation) -> FunctionId;

    /// The function for a [`Twist`], if this machine can multiply in its base field.
    fn lower_twist(&mut self, _operation: &Operation, _twist: &Twist) -> Option<FunctionId> {
        None
    }

    /// Readies the functions that `roots` need for a printer. None gets a name that is `taken`.
    fn finish(&mut self, roots: &[FunctionId], taken: &[String]);

    /// For a formula over a subfield, a product's operations there.
    fn base_counts(&self) -> Option<BaseCounts> {
        None
    }

    fn storage(&self) -> Option<&Storage> {
        None
    }
}

/// The signature of an operation's own function, for p = 2. Each result but the last fills whole lanes.
pub fn signature(operation: &Operation, m: usize) -> Signature {
    let bits = 128 * lanes_for(m) * (operation.meaning.results().len() - 1) + m;
    Signature::new(
        format!("{}{m}", operation.stem),
        operation.doc(),
        &operation.meaning.inputs,
        bits,
    )
}
