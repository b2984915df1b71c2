//! Comparisons whose time does not show where two values first differ.

use core::cmp::Ordering;
use core::hint::black_box;

use crate::__private::opaque;

/// `a == b`. A compiler that saw the test of the sum could split it into a branch for each word.
#[inline]
pub fn are_equal<T: Copy + Into<u64>, const N: usize>(a: &[T; N], b: &[T; N]) -> bool {
    black_box(a.iter().zip(b).fold(0, |any, (&a, &b)| any | (a.into() ^ b.into()))) == 0
}

/// The order of two numbers, each of which is words from the least significant up.
#[inline]
pub(crate) fn order<T: Copy + Into<u64>>(a: &[T], b: &[T]) -> Ordering {
    let is_less = |a: &[T], b: &[T]| {
        a.iter().zip(b).fold(0, |borrow, (&a, &b)| {
            let (a, b): (u64, u64) = (a.into(), b.into());
            opaque(!a & b | !(a ^ b) & a.wrapping_sub(b).wrapping_sub(borrow)) >> 63
        })
    };
    let sign = is_less(b, a) as i8 - is_less(a, b) as i8;
    // SAFETY: each borrow is 0 or 1, so `sign` is -1, 0 or 1, and `Ordering` is those three as an `i8`.
    // A safe `cmp` would branch on a Cortex-M0.
    unsafe { core::mem::transmute::<i8, Ordering>(sign) }
}
