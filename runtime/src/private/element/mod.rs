//! The storage of an element, and the macros that give a generated type the rest of its API.

mod binary;
mod bits;
mod compare;
mod constant;
pub mod ecosystem;
mod embedding;
mod operations;
mod optional;
mod used;
mod views;
mod wide;

pub use bits::{Bits, Bits8, Bits16, Bits32, Bits64};
pub use compare::are_equal;
pub(crate) use compare::order;
pub use embedding::{
    Factor, HasProduct, LacksProduct, are_encodings, by_images, coefficients, coefficients_mut,
    same_text,
};
pub use optional::write_digits;
pub use used::Uses;
pub use views::{as_bytes, as_bytes_mut, from_bytes, from_bytes_mut};
pub use wide::{Reduce, Wide};
