//! Dispatch on targets that have only one back end. `x86_64/` and `aarch64.rs` replace this file.

#[cfg_attr(
    all(
        not(feature = "portable"),
        not(miri),
        target_arch = "x86_64",
        target_feature = "pclmulqdq"
    ),
    path = "soft_float.rs"
)]
mod software;

mod no_gfni;

pub(crate) use self::{run_task as run_call, run_task as run_inline};
use super::backend::Task;
use crate::__private::slices::pass::WideTask;
pub use no_gfni::{Gfni, gfni};
pub(crate) use software::{CPU, ONLY as PLAIN};

pub(crate) fn backend_name() -> &'static str {
    software::NAME
}

#[inline(always)]
pub(crate) fn run_task<T: Task>(task: T) -> T::Output {
    task.run(PLAIN)
}

#[inline(always)]
pub(crate) fn run_widely<T: WideTask>(task: T) -> T::Output {
    let _ = (T::CLMUL, T::SPLITS, T::WIDEST);
    task.run(PLAIN)
}

#[inline(always)]
pub(crate) fn has_vectors() -> bool {
    false
}

#[inline(always)]
pub(crate) fn run_on_vectors<T: WideTask>(_: T) -> Option<T::Output> {
    None
}
