//! Short kernels, run in a caller that was compiled for any x86-64.

use core::arch::asm;
use core::arch::x86_64::{__m128i, _mm_castps_si128, _mm_set_ss};
use core::marker::PhantomData;

use super::narrow::Narrow;
use super::tokens::{Avx, InlineAvx};
use super::wide::{Avx2, WITH_GFNI};
use super::xmm::Xmm;
use super::{AVX, COMPILED_FOR_AVX, COMPILED_FOR_GFNI, found, run_slowly};
use crate::__private::kernel::dispatch::Call;
use crate::__private::{Backend, Bits, Kernel, Lane, Task};

/// Makes the compiler hold a value in a vector register.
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
fn enter<const A: usize, const PATH: usize>(a: &Bits<A>, bytes: usize) -> [Xmm; A] {
    match bytes {
        4 => {
            let float = pinned!(f32::from_bits(a.low() as u32), PATH);
            // SAFETY: this file is compiled only for targets that have SSE2.
            let lane = unsafe { _mm_castps_si128(_mm_set_ss(float)) };
            [Xmm(pinned!(lane, PATH)); A]
        }
        8 => [Xmm::from_words([pinned!(f64::from_bits(a.low() as u64), PATH).to_bits(), 0]); A],
        _ => *a.lanes(),
    }
}

#[inline(always)]
fn leave<const R: usize, const PATH: usize>(mut lanes: [Xmm; R], bytes: usize) -> Bits<R> {
    if bytes == 4 || bytes == 8 {
        for lane in &mut lanes {
            let low = match (bytes, lane.words()[0]) {
                (4, low) => pinned!(f32::from_bits(low as u32), PATH).to_bits().into(),
                (_, low) => pinned!(f64::from_bits(low), PATH).to_bits(),
            };
            *lane = Xmm::from_words([low, 0]);
        }
    }
    Bits::from_lanes(lanes)
}

/// Runs a kernel whose instructions are inline assembly.
#[inline(always)]
fn run_here<
    K: Kernel<N, A, R>,
    const N: usize,
    const A: usize,
    const R: usize,
    const GFNI: bool,
>(
    Call(operands, _): Call<K, N, A, R>,
) -> Bits<R> {
    let mut lanes = [*operands[0].lanes(); N];
    for (lanes, bits) in lanes.iter_mut().zip(operands) {
        *lanes = enter::<A, 0>(bits, K::BYTES);
    }
    leave::<R, 0>(K::run(InlineAvx::<GFNI>, lanes.each_ref()), K::BYTES)
}

/// Runs a short kernel in the caller.
#[inline(always)]
pub fn run_inline<K: Kernel<N, A, R>, const N: usize, const A: usize, const R: usize>(
    call: Call<K, N, A, R>,
) -> Bits<R> {
    if const { COMPILED_FOR_AVX } {
        call.run(Avx::<false>)
    } else if found(AVX) {
        run_here::<K, N, A, R, false>(call)
    } else if const { A == 1 && R == 1 && N <= 2 } {
        let (a, b) = (enter::<A, 1>(call.0[0], K::BYTES), enter::<A, 1>(call.0[N - 1], K::BYTES));
        leave::<R, 1>([Xmm(fallback::<K, N, A, R>(a[0].0, b[0].0)); R], K::BYTES)
    } else {
        let mut copies = [Bits::ZERO; N];
        for (copy, operand) in copies.iter_mut().zip(call.0) {
            *copy = copied(operand);
        }
        copied(&run_slowly(Outlined(Call::<K, N, A, R>(copies.each_ref(), PhantomData))))
    }
}

/// Runs a short kernel inline, once GFNI has been found.
#[inline(always)]
pub(super) fn run_with_gfni<K: Kernel<N, A, R>, const N: usize, const A: usize, const R: usize>(
    call: Call<K, N, A, R>,
) -> Bits<R> {
    if const { COMPILED_FOR_GFNI } {
        call.run(Narrow(Avx2::<WITH_GFNI>))
    } else {
        run_here::<K, N, A, R, true>(call)
    }
}

/// A task in a function of its own.
struct Outlined<T>(T);

impl<T: Task> Task for Outlined<T> {
    type Output = T::Output;

    #[inline(always)]
    fn run<B: Backend>(self, cpu: B) -> T::Output {
        cpu.outlined(
            #[inline(always)]
            move || self.0.run(cpu),
        )
    }
}

/// Takes vectors in registers. The Rust ABI passes them through memory, which would slow the
/// caller even when this is never called.
#[cold]
#[inline(never)]
#[allow(improper_ctypes_definitions, reason = "only Rust calls it")]
extern "sysv64" fn fallback<K: Kernel<N, A, R>, const N: usize, const A: usize, const R: usize>(
    a: __m128i,
    b: __m128i,
) -> __m128i {
    let mut operands = [Bits::from_lanes([Xmm(a); A]); N];
    operands[N - 1] = Bits::from_lanes([Xmm(b); A]);
    run_slowly(Outlined(Call::<K, N, A, R>(operands.each_ref(), PhantomData))).lanes::<Xmm>()[0].0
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
