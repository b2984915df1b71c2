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

use super::backend::{Kernel, Task, run_on};
use super::bits::Bits;
use software::{NAME, ONLY};

pub(crate) fn backend_name() -> &'static str {
    NAME
}

#[inline(always)]
pub(crate) fn run_task<T: Task>(task: T) -> T::Output {
    task.run(ONLY)
}

/// Runs a task in the widest registers. `CLMUL` is whether it has a carry-less product, and
/// `SPLITS` whether those registers pay even if that must go a lane at a time.
#[inline(always)]
pub(crate) fn run_widely<T: Task, const CLMUL: bool, const SPLITS: bool>(task: T) -> T::Output {
    run_task(task)
}

/// Runs a short kernel in the caller, on elements that are stored in `BYTES` bytes.
#[inline(always)]
pub fn run_inline<K: Kernel<1>, const BYTES: usize>(a: &Bits<1>, b: &Bits<1>) -> Bits<1> {
    run_plain::<K, 1, 1>(a, b)
}

/// Runs a short kernel of any shape in the caller.
#[inline(always)]
pub fn run_brief<K: Kernel<A, R>, const A: usize, const R: usize>(
    a: &Bits<A>,
    b: &Bits<A>,
) -> Bits<R> {
    run_plain::<K, A, R>(a, b)
}

/// Runs a kernel that needs no instruction that a CPU may lack.
#[inline(always)]
pub fn run_plain<K: Kernel<A, R>, const A: usize, const R: usize>(
    a: &Bits<A>,
    b: &Bits<A>,
) -> Bits<R> {
    run_on::<K, _, A, R>(ONLY, a, b)
}
