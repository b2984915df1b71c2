//! AArch64: NEON lanes, and PMULL found at run time.
//!
//! The products are inline assembly, so that a short kernel inlines into a caller that was
//! compiled without the instruction.

use core::arch::aarch64::{
    vreinterpretq_u8_u64 as bytes, vreinterpretq_u16_u64 as shorts,
    vreinterpretq_u32_u64 as halves, vreinterpretq_u64_u8 as words, *,
};
use core::arch::asm;
use core::marker::PhantomData;
use core::mem::transmute;
use core::ops::{BitAnd, BitXor};

pub(crate) use self::run_task as run_call;
use super::backend::{Backend, Cpus, Task, own_width};
use super::dispatch::{Call, Kernel};
use super::lane::{Lane, by_intrinsics};
use super::portable::{PORTABLE, Software};
use crate::__private::Bits;
use crate::__private::slices::pass::WideTask;
pub use no_gfni::{Gfni, gfni};

mod no_gfni;

pub(crate) const CPU: Cpus = Cpus::AARCH64;
pub(crate) const PLAIN: Shuffles = Shuffles;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Neon(uint64x2_t);

/// A lane from NEON intrinsics.
macro_rules! neon {
    ($intrinsics:expr) => {
        // SAFETY: this file is compiled only for targets that have NEON.
        Neon(unsafe { $intrinsics })
    };
}

impl BitXor for Neon {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        neon!(veorq_u64(self.0, other.0))
    }
}

impl BitAnd for Neon {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        neon!(vandq_u64(self.0, other.0))
    }
}

// SAFETY: `uint64x2_t` is 16 plain bytes aligned to 16, and this file is compiled only for
// little-endian targets, where its low word comes first.
unsafe impl Lane for Neon {
    by_intrinsics! { neon, |a, b|
        add64 = vaddq_u64(a, b);
        sub64 = vsubq_u64(a, b);
        mul32 = vmull_u32(vmovn_u64(a), vmovn_u64(b));
        sub32 = vreinterpretq_u64_u32(vsubq_u32(halves(a), halves(b)));
        min32 = vreinterpretq_u64_u32(vminq_u32(halves(a), halves(b)));
        sub16 = vreinterpretq_u64_u16(vsubq_u16(shorts(a), shorts(b)));
        mul16 = vreinterpretq_u64_u16(vmulq_u16(shorts(a), shorts(b)));
        mul_high16 = {
            let low = vmull_u16(vget_low_u16(shorts(a)), vget_low_u16(shorts(b)));
            let high = vmull_high_u16(shorts(a), shorts(b));
            vreinterpretq_u64_u16(vshrn_high_n_u32::<16>(vshrn_n_u32::<16>(low), high))
        };
        min16 = vreinterpretq_u64_u16(vminq_u16(shorts(a), shorts(b)));
    }

    #[inline(always)]
    fn from_words(words: [u64; 2]) -> Self {
        // SAFETY: both types are 16 plain bytes.
        Self(unsafe { transmute::<[u64; 2], uint64x2_t>(words) })
    }

    #[inline(always)]
    fn words(self) -> [u64; 2] {
        // SAFETY: both types are 16 plain bytes.
        unsafe { transmute::<uint64x2_t, [u64; 2]>(self.0) }
    }

    #[inline(always)]
    fn test(self, mask: Self) -> Self {
        neon!(words(vtstq_u8(bytes(self.0), bytes(mask.0))))
    }

    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        [
            neon!(words(vzip1q_u8(bytes(self.0), bytes(other.0)))),
            neon!(words(vzip2q_u8(bytes(self.0), bytes(other.0)))),
        ]
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        neon!(vshlq_u64(self.0, vdupq_n_s64(bits as i64)))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        neon!(vshlq_u64(self.0, vdupq_n_s64(-(bits as i64))))
    }

    #[inline(always)]
    fn sign(self) -> Self {
        neon!(vcltzq_s64(vreinterpretq_s64_u64(self.0)))
    }

    #[inline(always)]
    fn pack_ll(self, other: Self) -> Self {
        neon!(vzip1q_u64(self.0, other.0))
    }

    #[inline(always)]
    fn pack_lh(self, other: Self) -> Self {
        neon!(vcopyq_laneq_u64::<1, 1>(self.0, other.0))
    }

    #[inline(always)]
    fn pack_hl(self, other: Self) -> Self {
        neon!(vextq_u64::<1>(self.0, other.0))
    }

    #[inline(always)]
    fn pack_hh(self, other: Self) -> Self {
        neon!(vzip2q_u64(self.0, other.0))
    }
}

/// NEON alone.
#[derive(Clone, Copy)]
pub(crate) struct Shuffles;

impl Backend for Shuffles {
    type Lane = Neon;
    own_width!();

    #[inline(never)]
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn clmul_ll(self, a: Neon, b: Neon) -> Neon {
        Software(PhantomData).clmul_ll(a, b)
    }

    #[inline(always)]
    fn permute(self, a: Neon, from: Neon) -> Neon {
        neon!(words(vqtbl1q_u8(bytes(a.0), bytes(from.0))))
    }
}

/// PMULL, which is part of the AES extension.
#[derive(Clone, Copy)]
struct Pmull;

macro_rules! pmull {
    ($instruction:literal, $a:expr, $b:expr) => {{
        let product;
        // SAFETY: `Pmull` is made only once the extension has been found, and the instruction
        // touches only its three registers. It is not `pure`, so the compiler cannot lift it above
        // that check.
        unsafe {
            asm!(
                ".arch_extension aes",
                $instruction,
                lateout(vreg) product,
                in(vreg) $a,
                in(vreg) $b,
                options(nomem, nostack, preserves_flags),
            );
        }
        Neon(product)
    }};
}

impl Backend for Pmull {
    type Lane = Neon;
    own_width!();

    #[inline(never)]
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn clmul_ll(self, a: Neon, b: Neon) -> Neon {
        pmull!("pmull {0:v}.1q, {1:v}.1d, {2:v}.1d", a.0, b.0)
    }

    #[inline(always)]
    fn clmul_hh(self, a: Neon, b: Neon) -> Neon {
        pmull!("pmull2 {0:v}.1q, {1:v}.2d, {2:v}.2d", a.0, b.0)
    }

    #[inline(always)]
    fn permute(self, a: Neon, from: Neon) -> Neon {
        Shuffles.permute(a, from)
    }

    #[inline(always)]
    fn shl_by(self, a: Neon, bits: Neon) -> Neon {
        neon!(vshlq_u64(a.0, vreinterpretq_s64_u64(bits.0)))
    }

    #[inline(always)]
    fn shr_by(self, a: Neon, bits: Neon) -> Neon {
        neon!(vshlq_u64(a.0, vnegq_s64(vreinterpretq_s64_u64(bits.0))))
    }
}

cpufeatures::new!(has_pmull, "aes");

#[inline(always)]
fn found_pmull() -> bool {
    cfg!(target_feature = "aes") || has_pmull::get()
}

pub(crate) fn backend_name() -> &'static str {
    if found_pmull() { "pmull" } else { "portable" }
}

/// Runs a task that does its products inside [`Backend::outlined`].
#[inline(always)]
pub(crate) fn run_task<T: Task>(task: T) -> T::Output {
    if found_pmull() { task.run(Pmull) } else { task.run(PORTABLE) }
}

/// There are no wider registers, so only the need for PMULL counts.
#[inline(always)]
pub(crate) fn run_widely<T: WideTask>(task: T) -> T::Output {
    let _ = (T::SPLITS, T::WIDEST);
    if const { T::CLMUL } { run_task(task) } else { task.run(Shuffles) }
}

#[inline(always)]
pub(crate) fn has_vectors() -> bool {
    true
}

#[inline(always)]
pub(crate) fn run_on_vectors<T: WideTask>(task: T) -> Option<T::Output> {
    Some(task.run(Shuffles))
}

/// Runs a short kernel in the caller.
#[inline(always)]
pub(crate) fn run_inline<K: Kernel<N, A, R>, const N: usize, const A: usize, const R: usize>(
    call: Call<K, N, A, R>,
) -> Bits<R> {
    #[cold]
    #[inline(never)]
    fn fallback<K: Kernel<N, A, R>, const N: usize, const A: usize, const R: usize>(
        operands: [Bits<A>; N],
    ) -> Bits<R> {
        Call::<K, N, A, R>(operands.each_ref(), PhantomData).run(PORTABLE)
    }

    if found_pmull() { call.run(Pmull) } else { fallback::<K, N, A, R>(call.0.map(|bits| *bits)) }
}
