//! The API of a generated type, and the first release's ways to run its kernels. Not for direct use.
//!
//! People check generated files in, so this module only grows: nothing here is removed, and
//! nothing changes its meaning. A macro here gains no item either, since a user's own `impl`
//! could clash with it.

mod bits;
mod constant;
pub mod ecosystem;
mod element;
mod embedding;
mod kernels;
mod modulo;
mod odd;
mod operations;
mod optional;
mod residues;
mod slice_api;
mod slices;
mod used;
mod views;
mod wide;

pub use bits::{Bits, Bits8, Bits16, Bits32, Bits64};
pub use embedding::{
    Factor, HasProduct, LacksProduct, are_encodings, by_images, coefficients, coefficients_mut,
    same_text,
};
pub use kernels::{Kernel, apply_matrix, run, run_brief, run_inline, run_plain};
pub use odd::{Reduced, invert_blocks, pairs, rounds};
pub use optional::write_digits;
pub use residues::{residues8, residues16, residues32};
pub use slices::{Job, invert, multiply, scale, sum_products};
pub use used::Uses;
pub use views::{as_bytes, as_bytes_mut, from_bytes, from_bytes_mut};
pub use wide::{Reduce, Wide};

pub use crate::__v2::{
    Backend, Diagonals, Element, Lane, add, apply_planes, apply_tables, invert_by_euclid,
    multiply_by_logs, sum_windows,
};
pub use crate::{
    __v1_binary_field as binary_field, __v1_ecosystem as ecosystem, __v1_embedding as embedding,
    __v1_integer as integer, __v1_kernel as kernel, __v1_odd_field as odd_field,
    __v1_operation as operation, __v1_optional as optional, __v1_slices as slices,
    __v1_used as used,
};
