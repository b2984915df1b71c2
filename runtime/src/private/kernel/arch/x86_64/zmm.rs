//! Four lanes in an AVX-512 register.

use core::arch::x86_64::*;
use core::ops::{BitAnd, BitXor};

use super::xmm::Xmm;
use super::ymm::Ymm;
use crate::__private::kernel::lane::{Lane, by_intrinsics};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Zmm(pub __m512i);

/// The value of AVX-512 intrinsics.
macro_rules! avx512 {
    ($intrinsics:expr) => {
        // SAFETY: other code can name this type only as the lane of an `Avx512`, in a function that
        // is run with that token, which is made only once AVX-512 F, VL and BW have been found.
        unsafe { $intrinsics }
    };
}

/// A lane from AVX-512 intrinsics.
macro_rules! lane {
    ($intrinsics:expr) => {
        Zmm(avx512!($intrinsics))
    };
}

impl BitXor for Zmm {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self(avx512!(_mm512_xor_si512(self.0, other.0)))
    }
}

impl BitAnd for Zmm {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(avx512!(_mm512_and_si512(self.0, other.0)))
    }
}

impl Zmm {
    #[inline(always)]
    pub fn halves(self) -> [Ymm; 2] {
        avx512!([Ymm(_mm512_castsi512_si256(self.0)), Ymm(_mm512_extracti64x4_epi64::<1>(self.0))])
    }
}

/// The mask of a register's first bytes.
#[inline(always)]
fn first(bytes: usize) -> u64 {
    if bytes < 64 { (1 << bytes) - 1 } else { u64::MAX }
}

// SAFETY: `__m512i` is 64 plain bytes, with its low word first.
unsafe impl Lane for Zmm {
    const COPIES: usize = 4;

    by_intrinsics! { lane, |a, b|
        add64 = _mm512_add_epi64(a, b);
        sub64 = _mm512_sub_epi64(a, b);
        mul32 = _mm512_mul_epu32(a, b);
        sub32 = _mm512_sub_epi32(a, b);
        min32 = _mm512_min_epu32(a, b);
        sub16 = _mm512_sub_epi16(a, b);
        mul16 = _mm512_mullo_epi16(a, b);
        mul_high16 = _mm512_mulhi_epu16(a, b);
        min16 = _mm512_min_epu16(a, b);
    }

    #[inline(always)]
    fn from_words(words: [u64; 2]) -> Self {
        Self(avx512!(_mm512_broadcast_i32x4(Xmm::from_words(words).0)))
    }

    #[inline(always)]
    fn words(self) -> [u64; 2] {
        self.halves()[0].words()
    }

    #[inline(always)]
    fn prefetch(at: *const u8) {
        Ymm::prefetch(at)
    }

    #[inline(always)]
    fn folded(self) -> [u64; 2] {
        let [low, high] = self.halves();
        (low ^ high).folded()
    }

    // In these four, the caller vouches for the bytes. A mask hides all others.
    #[inline(always)]
    unsafe fn load(at: *const u8, stride: usize) -> Self {
        if stride == 16 {
            return Self(avx512!(_mm512_loadu_si512(at.cast())));
        }
        let (low, high) = avx512!((Ymm::load(at, stride), Ymm::load(at.add(2 * stride), stride)));
        Self(avx512!(_mm512_inserti64x4::<1>(_mm512_castsi256_si512(low.0), high.0)))
    }

    #[inline(always)]
    unsafe fn store(self, at: *mut u8, stride: usize) {
        if stride == 16 {
            return avx512!(_mm512_storeu_si512(at.cast(), self.0));
        }
        let [low, high] = self.halves();
        avx512!(low.store(at, stride));
        avx512!(high.store(at.add(2 * stride), stride));
    }

    #[inline(always)]
    unsafe fn load_part(at: *const u8, bytes: usize) -> Self {
        Self(avx512!(_mm512_maskz_loadu_epi8(first(bytes), at.cast())))
    }

    #[inline(always)]
    unsafe fn store_part(self, at: *mut u8, bytes: usize) {
        avx512!(_mm512_mask_storeu_epi8(at.cast(), first(bytes), self.0));
    }

    #[inline(always)]
    fn test(self, mask: Self) -> Self {
        Self(avx512!(_mm512_movm_epi8(_mm512_test_epi8_mask(self.0, mask.0))))
    }

    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        avx512!([
            Self(_mm512_unpacklo_epi8(self.0, other.0)),
            Self(_mm512_unpackhi_epi8(self.0, other.0))
        ])
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(avx512!(_mm512_sll_epi64(self.0, _mm_cvtsi32_si128(bits as i32))))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(avx512!(_mm512_srl_epi64(self.0, _mm_cvtsi32_si128(bits as i32))))
    }

    #[inline(always)]
    fn sign(self) -> Self {
        Self(avx512!(_mm512_srai_epi64::<63>(self.0)))
    }

    #[inline(always)]
    fn pack_ll(self, other: Self) -> Self {
        Self(avx512!(_mm512_unpacklo_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn pack_lh(self, other: Self) -> Self {
        Self(avx512!(_mm512_mask_blend_epi64(0b1010_1010, self.0, other.0)))
    }

    #[inline(always)]
    fn pack_hl(self, other: Self) -> Self {
        Self(avx512!(_mm512_alignr_epi8::<8>(other.0, self.0)))
    }

    #[inline(always)]
    fn pack_hh(self, other: Self) -> Self {
        Self(avx512!(_mm512_unpackhi_epi64(self.0, other.0)))
    }
}
