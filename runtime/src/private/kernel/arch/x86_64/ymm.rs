//! Two lanes in an AVX2 register.

use core::arch::x86_64::*;
use core::ops::{BitAnd, BitXor};

use super::xmm::Xmm;
use crate::__private::kernel::lane::{Lane, by_intrinsics};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Ymm(pub __m256i);

/// The value of AVX2 intrinsics.
macro_rules! avx2 {
    ($intrinsics:expr) => {
        // SAFETY: other code can name this type only as the lane of a wide back end, in a function
        // that is run with its token, which is made only once AVX2 has been found.
        unsafe { $intrinsics }
    };
}

/// A lane from AVX2 intrinsics.
macro_rules! lane {
    ($intrinsics:expr) => {
        Ymm(avx2!($intrinsics))
    };
}

impl BitXor for Ymm {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self(avx2!(_mm256_xor_si256(self.0, other.0)))
    }
}

impl BitAnd for Ymm {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(avx2!(_mm256_and_si256(self.0, other.0)))
    }
}

// SAFETY: `__m256i` is 32 plain bytes, with its low word first.
unsafe impl Lane for Ymm {
    const COPIES: usize = 2;

    by_intrinsics! { lane, |a, b|
        add64 = _mm256_add_epi64(a, b);
        sub64 = _mm256_sub_epi64(a, b);
        mul32 = _mm256_mul_epu32(a, b);
        sub32 = _mm256_sub_epi32(a, b);
        min32 = _mm256_min_epu32(a, b);
        sub16 = _mm256_sub_epi16(a, b);
        mul16 = _mm256_mullo_epi16(a, b);
        mul_high16 = _mm256_mulhi_epu16(a, b);
        min16 = _mm256_min_epu16(a, b);
    }

    #[inline(always)]
    fn from_words(words: [u64; 2]) -> Self {
        Self(avx2!(_mm256_broadcastsi128_si256(Xmm::from_words(words).0)))
    }

    #[inline(always)]
    fn words(self) -> [u64; 2] {
        Xmm(avx2!(_mm256_castsi256_si128(self.0))).words()
    }

    #[inline(always)]
    fn prefetch(at: *const u8) {
        avx2!(_mm_prefetch::<_MM_HINT_T0>(at.cast()))
    }

    #[inline(always)]
    fn folded(self) -> [u64; 2] {
        avx2!(Xmm(_mm256_castsi256_si128(self.0)) ^ Xmm(_mm256_extracti128_si256::<1>(self.0)))
            .words()
    }

    #[inline(always)]
    unsafe fn load(at: *const u8, stride: usize) -> Self {
        // The caller vouches for the bytes.
        Self(match stride {
            16 => avx2!(_mm256_loadu_si256(at.cast())),
            _ => avx2!(_mm256_loadu2_m128i(at.add(stride).cast(), at.cast())),
        })
    }

    #[inline(always)]
    unsafe fn store(self, at: *mut u8, stride: usize) {
        // The caller vouches for the bytes.
        match stride {
            16 => avx2!(_mm256_storeu_si256(at.cast(), self.0)),
            _ => avx2!(_mm256_storeu2_m128i(at.add(stride).cast(), at.cast(), self.0)),
        }
    }

    #[inline(always)]
    fn test(self, mask: Self) -> Self {
        Self(avx2!(_mm256_cmpeq_epi8((self & mask).0, mask.0)))
    }

    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        avx2!([
            Self(_mm256_unpacklo_epi8(self.0, other.0)),
            Self(_mm256_unpackhi_epi8(self.0, other.0))
        ])
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(avx2!(_mm256_sll_epi64(self.0, _mm_cvtsi32_si128(bits as i32))))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(avx2!(_mm256_srl_epi64(self.0, _mm_cvtsi32_si128(bits as i32))))
    }

    #[inline(always)]
    fn sign(self) -> Self {
        Self(avx2!(_mm256_cmpgt_epi64(_mm256_setzero_si256(), self.0)))
    }

    #[inline(always)]
    fn pack_ll(self, other: Self) -> Self {
        Self(avx2!(_mm256_unpacklo_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn pack_lh(self, other: Self) -> Self {
        Self(avx2!(_mm256_blend_epi32::<0b1100_1100>(self.0, other.0)))
    }

    #[inline(always)]
    fn pack_hl(self, other: Self) -> Self {
        Self(avx2!(_mm256_alignr_epi8::<8>(other.0, self.0)))
    }

    #[inline(always)]
    fn pack_hh(self, other: Self) -> Self {
        Self(avx2!(_mm256_unpackhi_epi64(self.0, other.0)))
    }
}
