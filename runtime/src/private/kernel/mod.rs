//! Lanes, the back ends that compute on them, and the way to the best one for this CPU.

pub(crate) mod backend;
pub(crate) mod dispatch;
pub(crate) mod lane;
pub(crate) mod portable;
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
pub(crate) mod arch;

pub use arch::{Gfni, gfni};
pub(crate) use arch::{backend_name, run_task};
pub(crate) use backend::Task;
pub use backend::{Backend, Cpus, lane, lane_at, word_of};
pub use dispatch::{Dispatch, Kernel, run};
pub use lane::Lane;
pub use portable::mask;
pub(crate) use portable::{HAS_LONG_PRODUCT, IS_SMALL, opaque};
