//! A lane in an SSE2 register.

use core::arch::x86_64::*;
use core::mem::transmute;
use core::ops::{BitAnd, BitXor};

use crate::__private::kernel::lane::{Lane, by_intrinsics};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Xmm(pub __m128i);

/// A lane from SSE2 intrinsics.
macro_rules! sse2 {
    ($intrinsics:expr) => {
        // SAFETY: this file is compiled only for targets that have SSE2.
        Xmm(unsafe { $intrinsics })
    };
}

impl BitXor for Xmm {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        sse2!(_mm_xor_si128(self.0, other.0))
    }
}

impl BitAnd for Xmm {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        sse2!(_mm_and_si128(self.0, other.0))
    }
}

impl Xmm {
    /// Bit 0 of `HALVES` picks the word of `self`, and bit 1 that of `other`.
    #[inline(always)]
    fn pack<const HALVES: i32>(self, other: Self) -> Self {
        sse2!(_mm_castpd_si128(_mm_shuffle_pd::<HALVES>(
            _mm_castsi128_pd(self.0),
            _mm_castsi128_pd(other.0)
        )))
    }
}

// SAFETY: `__m128i` is 16 plain bytes aligned to 16, with its low word first.
unsafe impl Lane for Xmm {
    // SSE2 compares only signed integers, and has no unsigned minimum.
    by_intrinsics! { sse2, |a, b|
        add64 = _mm_add_epi64(a, b);
        sub64 = _mm_sub_epi64(a, b);
        mul32 = _mm_mul_epu32(a, b);
        sub32 = _mm_sub_epi32(a, b);
        min32 = {
            let top = _mm_set1_epi32(i32::MIN);
            let is_greater = _mm_cmpgt_epi32(_mm_xor_si128(a, top), _mm_xor_si128(b, top));
            _mm_xor_si128(a, _mm_and_si128(is_greater, _mm_xor_si128(a, b)))
        };
        sub16 = _mm_sub_epi16(a, b);
        mul16 = _mm_mullo_epi16(a, b);
        mul_high16 = _mm_mulhi_epu16(a, b);
        min16 = _mm_sub_epi16(a, _mm_subs_epu16(a, b));
    }

    #[inline(always)]
    fn from_words(words: [u64; 2]) -> Self {
        // SAFETY: both types are 16 plain bytes.
        Self(unsafe { transmute::<[u64; 2], __m128i>(words) })
    }

    #[inline(always)]
    fn words(self) -> [u64; 2] {
        // SAFETY: both types are 16 plain bytes.
        unsafe { transmute::<__m128i, [u64; 2]>(self.0) }
    }

    #[inline(always)]
    fn test(self, mask: Self) -> Self {
        sse2!(_mm_cmpeq_epi8((self & mask).0, mask.0))
    }

    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        [sse2!(_mm_unpacklo_epi8(self.0, other.0)), sse2!(_mm_unpackhi_epi8(self.0, other.0))]
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        sse2!(_mm_sll_epi64(self.0, _mm_cvtsi32_si128(bits as i32)))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        sse2!(_mm_srl_epi64(self.0, _mm_cvtsi32_si128(bits as i32)))
    }

    #[inline(always)]
    fn sign(self) -> Self {
        sse2!(_mm_shuffle_epi32::<0b11_11_01_01>(_mm_srai_epi32::<31>(self.0)))
    }

    #[inline(always)]
    fn pack_ll(self, other: Self) -> Self {
        sse2!(_mm_unpacklo_epi64(self.0, other.0))
    }

    #[inline(always)]
    fn pack_lh(self, other: Self) -> Self {
        self.pack::<0b10>(other)
    }

    #[inline(always)]
    fn pack_hl(self, other: Self) -> Self {
        self.pack::<0b01>(other)
    }

    #[inline(always)]
    fn pack_hh(self, other: Self) -> Self {
        sse2!(_mm_unpackhi_epi64(self.0, other.0))
    }
}
