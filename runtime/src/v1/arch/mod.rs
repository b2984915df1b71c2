//! Dispatch on targets that have only the portable path. The files beside this one replace it.

use super::backend::{Kernel, Task, run_on};
use super::bits::Bits;
use super::portable::PORTABLE;

pub(crate) fn backend_name() -> &'static str {
    "portable"
}

#[inline(always)]
pub(crate) fn run_task<T: Task>(task: T) -> T::Output {
    task.run(PORTABLE)
}

/// Runs a short kernel in the caller, on elements that are stored in `BYTES` bytes.
#[inline(always)]
pub fn run_inline<K: Kernel<1>, const BYTES: usize>(a: &Bits<1>, b: &Bits<1>) -> Bits<1> {
    run_on::<K, _, 1>(PORTABLE, a, b)
}

/// Runs a kernel that has no carry-less product.
#[inline(always)]
pub fn run_plain<K: Kernel<L>, const L: usize>(a: &Bits<L>, b: &Bits<L>) -> Bits<L> {
    run_on::<K, _, L>(PORTABLE, a, b)
}
