//! One strategy's program for a field, onto which operations are lowered.

use gfsmith_math::algebra::LinearMap;
use gfsmith_math::field::{AnyField, Field};
use gfsmith_math::formula::{Operation, Sweep};
use gfsmith_math::spec::Options;

use super::{BaseCounts, Declined, lanes, odd, words};
use crate::program::lanes::lanes_for;
use crate::program::{FunctionId, Halves, Kernels, Pass, Signature};
use crate::target::Target;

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

    /// The passes for a formula along slices, without GFNI and with it, where they can do better
    /// than `singles` on each element.
    fn lower_passes(&mut self, _sweep: &Sweep, _singles: [FunctionId; 2]) -> [Option<Pass>; 2] {
        [None; 2]
    }

    /// A second function for an operation, if GFNI makes it clearly quicker than `base`.
    fn lower_with_gfni(&mut self, _operation: &Operation, _base: FunctionId) -> Option<FunctionId> {
        None
    }

    /// A user's formula as one function, without GFNI and with it, if that gains and is not too long.
    fn fuse(&mut self, _operation: &Operation) -> Option<[FunctionId; 2]> {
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

/// That of an operation's own function, for p = 2. Each result but the last fills whole lanes.
pub(super) fn signature(operation: &Operation, m: usize) -> Signature {
    let bits = 128 * lanes_for(m) * (operation.meaning.results().len() - 1) + m;
    Signature::new(
        format!("{}{m}", operation.stem),
        operation.doc(),
        &operation.meaning.inputs,
        bits,
    )
}

/// The strategy that `options` name or, if they name none, the one that should be fastest. The
/// error says why that strategy declines the field, if it is one of the field's.
pub fn pick(
    field: &AnyField,
    options: &Options,
    target: &'static Target,
) -> Result<Box<dyn Machine>, Option<Declined>> {
    Ok(match field {
        AnyField::Binary(field) if target.takes_words(options.is_small) => {
            Box::new(words::pick(field, options, target)?)
        }
        AnyField::Binary(field) => Box::new(lanes::pick(field, options, target)?),
        AnyField::Odd(field) => Box::new(odd::pick(field, options, target)?),
    })
}

/// Every strategy that applies.
pub fn all(field: &AnyField, options: &Options, target: &'static Target) -> Vec<Box<dyn Machine>> {
    match field {
        AnyField::Binary(field) if target.takes_words(options.is_small) => {
            words::all(field, options, target)
        }
        AnyField::Binary(field) => lanes::all(field, options, target),
        AnyField::Odd(field) => odd::all(field, target),
    }
}
