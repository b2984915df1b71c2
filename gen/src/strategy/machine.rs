//! One strategy's program for a field, onto which operations are lowered.

use super::{BaseCounts, Declined, lanes, odd};
use crate::algebra::LinearMap;
use crate::field::{AnyField, Field};
use crate::formula::Operation;
use crate::program::{FunctionId, Kernels, Sums};
use crate::spec::Options;
use crate::target::Target;

/// The basis that elements are kept in, where that is not the spec's own.
#[derive(Clone)]
pub struct Storage {
    pub field: Field,
    /// From encodings to that basis, and back.
    pub maps: [LinearMap; 2],
}

/// Lanes implement it for p = 2, and residues for odd p.
pub trait Machine: Sync {
    /// The value of the key `strategy`.
    fn strategy(&self) -> String;

    fn kernels(&self) -> Kernels<'_>;

    /// The function that computes an operation on stored elements.
    fn lower(&mut self, operation: &Operation) -> FunctionId;

    /// Builds the other forms of the product that `options` ask for, and names apart all that
    /// those and `roots` need.
    fn finish(&mut self, _options: &Options, _roots: &[FunctionId]) -> Sums {
        Sums::default()
    }

    /// For a formula over a subfield, a product's operations there.
    fn base_counts(&self) -> Option<BaseCounts> {
        None
    }

    fn storage(&self) -> Option<&Storage> {
        None
    }
}

/// The strategy that `options` name or, if they name none, the one that should be fastest. The
/// error says why that strategy declines the field, if it is one of the field's.
pub fn pick(
    field: &AnyField,
    options: &Options,
    target: &'static Target,
) -> Result<Box<dyn Machine>, Option<Declined>> {
    Ok(match field {
        AnyField::Binary(field) => Box::new(lanes::pick(field, options, target)?),
        AnyField::Odd(field) => Box::new(odd::pick(field, options, target)?),
    })
}

/// Every strategy that applies.
pub fn all(field: &AnyField, options: &Options, target: &'static Target) -> Vec<Box<dyn Machine>> {
    match field {
        AnyField::Binary(field) => lanes::all(field, options, target),
        AnyField::Odd(field) => odd::all(field, target),
    }
}
