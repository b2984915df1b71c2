//! What generated code builds on. Not for direct use.
//!
//! People check generated files in, so this module only grows: nothing here is removed, and
//! nothing changes its meaning. A macro here gains no item either, since a user's own `impl`
//! could clash with it.

mod backend;
mod bits;
mod constant;
mod element;
mod embedding;
mod lane;
mod operations;
mod portable;
mod tables;

#[cfg_attr(
    all(not(feature = "portable"), target_arch = "x86_64", target_feature = "sse2"),
    path = "arch/x86_64.rs"
)]
#[cfg_attr(
    all(
        not(feature = "portable"),
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    ),
    path = "arch/aarch64.rs"
)]
mod arch;

pub(crate) use arch::{backend_name, run_task};
pub use arch::{run_inline, run_plain};
pub(crate) use backend::Task;
pub use backend::{Backend, Kernel, run};
pub use bits::{Bits, Bits8, Bits16, Bits32, Bits64};
pub use embedding::same_text;
pub use lane::Lane;
pub use tables::{apply_matrix, sum_windows};

pub use crate::{
    __v1_binary_field as binary_field, __v1_embedding as embedding, __v1_integer as integer,
    __v1_kernel as kernel, __v1_operation as operation,
};
