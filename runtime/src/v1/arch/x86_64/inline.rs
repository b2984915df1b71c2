//! Short kernels, run in a caller that was compiled for any x86-64.

use core::arch::asm;
use core::arch::x86_64::{__m128i, _mm_castps_si128, _mm_set_ss};
use core::marker::PhantomData;

use super::tokens::{Avx, InlineAvx};
use super::xmm::Xmm;
use super::{COMPILED_FOR_AVX, found_avx, run_slowly};
use crate::__v1::backend::{Call, Kernel, run_on};
use crate::__v1::bits::Bits;
use crate::__v1::lane::Lane;

/// The same value, which the compiler must now hold in a vector register.
///
/// An element that is stored as an integer would otherwise visit a general register between one
/// product and the next, which adds half to the latency. Uses with different `$site`s are not merged.
macro_rules! pinned {
    ($value:expr, $site:expr) => {{
        let mut value = $value;
        // SAFETY: the assembly is only a comment.
        unsafe {
            asm!("/* {} {} */", inout(xmm_reg) value, const $site, options(pure, nomem, nostack, preserves_flags));
        }
        value
    }};
}

/// Each path widens and narrows for itself, so that the fast one can leave the high word alone.
#[inline(always)]
fn enter<const BYTES: usize, const PATH: usize>(a: &Bits<1>) -> Xmm {
    match BYTES {
        4 => {
            let float = pinned!(f32::from_bits(a.low() as u32), PATH);
            // SAFETY: this file is compiled only for targets that have SSE2.
            let lane = unsafe { _mm_castps_si128(_mm_set_ss(float)) };
            Xmm(pinned!(lane, PATH))
        }
        8 => Xmm::from_words([pinned!(f64::from_bits(a.low() as u64), PATH).to_bits(), 0]),
        _ => a.lanes()[0],
    }
}

#[inline(always)]
fn leave<const BYTES: usize, const PATH: usize>(a: Xmm) -> Bits<1> {
    let low = a.words()[0];
    match BYTES {
        4 => Bits::new([pinned!(f32::from_bits(low as u32), PATH).to_bits().into()]),
        8 => Bits::new([pinned!(f64::from_bits(low), PATH).to_bits().into()]),
        _ => Bits::from_lanes([a]),
    }
}

/// Runs a short kernel in the caller, on elements that are stored in `BYTES` bytes.
#[inline(always)]
pub fn run_inline<K: Kernel<1>, const BYTES: usize>(a: &Bits<1>, b: &Bits<1>) -> Bits<1> {
    if COMPILED_FOR_AVX {
        return run_on::<K, _, 1, 1>(Avx, a, b);
    }
    if found_avx() {
        leave::<BYTES, 0>(K::run(InlineAvx, &[enter::<BYTES, 0>(a)], &[enter::<BYTES, 0>(b)])[0])
    } else {
        leave::<BYTES, 1>(Xmm(fallback::<K>(enter::<BYTES, 1>(a).0, enter::<BYTES, 1>(b).0)))
    }
}

/// Takes vectors in registers. The Rust ABI passes them through memory, which would slow the
/// caller even when this is never called.
#[cold]
#[inline(never)]
#[allow(improper_ctypes_definitions, reason = "only Rust calls it")]
extern "sysv64" fn fallback<K: Kernel<1>>(a: __m128i, b: __m128i) -> __m128i {
    let [a, b] = [a, b].map(|lane| Bits::from_lanes([Xmm(lane)]));
    run_slowly(Call::<K, 1, 1, true>(&a, &b, PhantomData)).lanes::<Xmm>()[0].0
}

/// Runs a short kernel of any shape in the caller.
#[inline(always)]
pub fn run_brief<K: Kernel<A, R>, const A: usize, const R: usize>(
    a: &Bits<A>,
    b: &Bits<A>,
) -> Bits<R> {
    if COMPILED_FOR_AVX {
        return run_on::<K, _, A, R>(Avx, a, b);
    }
    if found_avx() {
        run_on::<K, _, A, R>(InlineAvx, a, b)
    } else {
        copied(&run_slowly(Call::<K, A, R, true>(&copied(a), &copied(b), PhantomData)))
    }
}

/// A copy that the compiler cannot merge with the original, which can therefore stay in registers
/// while the copy's address is taken.
#[inline(always)]
fn copied<const L: usize>(a: &Bits<L>) -> Bits<L> {
    let mut lanes = *a.lanes::<Xmm>();
    for lane in &mut lanes {
        lane.0 = pinned!(lane.0, 1);
    }
    Bits::from_lanes(lanes)
}
