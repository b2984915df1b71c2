//! What generated kernels run on: lanes, back ends, and the loop over slices. Not for direct use.
//!
//! Like `__v1`, which has the rest of an element's API, this module only grows once it is released.
//! A choice of tuning is a constant of a trait, with a default, so that more can follow.

mod backend;
mod batch;
mod block;
mod indexed;
mod kernel;
mod lane;
mod layers;
mod matrix;
mod pass;
mod planes;
mod portable;
mod rows;
mod scalings;
mod slice_api;
mod stream;
mod windows;
pub mod word;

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

pub use arch::{Gfni, gfni};
pub(crate) use arch::{backend_name, run_task};
pub(crate) use backend::Task;
pub use backend::{Backend, Cpus};
pub use batch::invert;
pub use block::Block;
pub use indexed::{apply_tables, invert_by_euclid, multiply_by_logs};
pub use kernel::{Dispatch, Kernel, run};
pub use lane::Lane;
pub use layers::{each_block, short_blocks};
pub use matrix::{Diagonals, Within, apply_matrix};
pub use pass::{Pass, pass};
pub use planes::apply_planes;
pub(crate) use planes::to_planes;
pub(crate) use portable::{IS_SMALL, PORTABLE, Pair, mask, opaque};
pub use rows::{Rows, sum_rows};
pub use scalings::{Scaling, apply_scalings};
pub use stream::{Element, Stream, add, length};
pub(crate) use stream::{check_lengths, check_shape};
pub use windows::sum_windows;

pub use crate::__v1::Bits;
pub use crate::{__v2_slices as slices, __v2_sum_rows as sum_rows};
