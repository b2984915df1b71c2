//! From a field to a program, for each kind of value: one file an algorithm, in folders by family.

pub mod choose;
mod kind;
mod lanes;
mod level;
mod logs;
mod machine;
pub mod odd;
mod ring;
mod signatures;
mod words;

use gfsmith_math::field::AnyField;
use gfsmith_math::spec::Options;

use crate::target::Target;

pub use kind::{BaseCounts, Declined, Grouping};
pub use lanes::conversion;
pub use machine::Machine;
pub use odd::vectors::Vectors;
pub use ring::working_basis;
pub use words::conversion as conversion_on_words;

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
pub use words::planes as bit_planes;
