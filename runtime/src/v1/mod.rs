//! What generated code builds on. Not for direct use.
//!
//! People check generated files in, so this module only grows: nothing here is removed, and
//! nothing changes its meaning. A macro here gains no item either, since a user's own `impl`
//! could clash with it.

mod backend;
mod batch;
mod bits;
mod constant;
pub mod ecosystem;
mod element;
mod embedding;
mod indexed;
mod lane;
mod matrix;
mod modulo;
mod odd;
mod operations;
mod optional;
mod planes;
mod portable;
mod residues;
mod scale;
mod slice_api;
mod slices;
mod used;
mod views;
mod wide;
mod windows;

#[cfg_attr(
    all(
        not(any(feature = "portable", miri, target_os = "none", target_os = "uefi")),
        target_arch = "x86_64",
        target_feature = "sse2"
    ),
    path = "arch/x86_64/mod.rs"
)]
#[cfg_attr(
    all(
        not(any(feature = "portable", miri)),
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    ),
    path = "arch/aarch64.rs"
)]
mod arch;

pub(crate) use arch::{backend_name, run_task};
pub use arch::{run_brief, run_inline, run_plain};
pub(crate) use backend::Task;
pub use backend::{Backend, Kernel, run};
pub use batch::invert;
pub use bits::{Bits, Bits8, Bits16, Bits32, Bits64};
pub use embedding::same_text;
pub use indexed::{apply_tables, invert_by_euclid, multiply_by_logs};
pub use lane::Lane;
pub use matrix::{Diagonals, apply_matrix};
pub use odd::{Reduced, invert_blocks, pairs, rounds};
pub use optional::write_digits;
pub use planes::apply_planes;
pub use residues::{residues8, residues16, residues32};
pub use scale::scale;
pub use slices::{Element, Job, add, multiply, sum_products};
pub use used::Uses;
pub use views::{as_bytes, as_bytes_mut, from_bytes, from_bytes_mut};
pub use wide::{Reduce, Wide};
pub use windows::sum_windows;

pub use crate::{
    __v1_binary_field as binary_field, __v1_ecosystem as ecosystem, __v1_embedding as embedding,
    __v1_integer as integer, __v1_kernel as kernel, __v1_odd_field as odd_field,
    __v1_operation as operation, __v1_optional as optional, __v1_slices as slices,
    __v1_used as used,
};
