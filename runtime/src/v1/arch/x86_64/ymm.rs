//! Two lanes in an AVX2 register, for slices.

use core::arch::x86_64::{
    __m256i, _mm_clmulepi64_si128, _mm_cvtsi32_si128, _mm256_alignr_epi8, _mm256_and_si256,
    _mm256_blend_epi32, _mm256_broadcastsi128_si256, _mm256_castsi256_si128,
    _mm256_clmulepi64_epi128, _mm256_cmpeq_epi8, _mm256_cmpgt_epi64, _mm256_extracti128_si256,
    _mm256_loadu_si256, _mm256_loadu2_m128i, _mm256_set_m128i, _mm256_setzero_si256,
    _mm256_shuffle_epi8, _mm256_sll_epi64, _mm256_srl_epi64, _mm256_storeu_si256,
    _mm256_storeu2_m128i, _mm256_unpackhi_epi8, _mm256_unpackhi_epi64, _mm256_unpacklo_epi8,
    _mm256_unpacklo_epi64, _mm256_xor_si256,
};
use core::ops::{BitAnd, BitXor};

use super::xmm::Xmm;
use crate::__v1::backend::Backend;
use crate::__v1::lane::Lane;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Ymm(__m256i);

/// The value of AVX2 intrinsics.
macro_rules! avx2 {
    ($intrinsics:expr) => {
        // SAFETY: other code can name this type only as the lane of an `Avx2`, in a function that
        // is run with that token, which is made only once AVX2 has been found.
        unsafe { $intrinsics }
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

    #[inline(always)]
    fn from_words(words: [u64; 2]) -> Self {
        Self(avx2!(_mm256_broadcastsi128_si256(Xmm::from_words(words).0)))
    }

    #[inline(always)]
    fn words(self) -> [u64; 2] {
        Xmm(avx2!(_mm256_castsi256_si128(self.0))).words()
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

// These two may inline into each other, which joins a kernel to the one loop that calls it.
#[inline]
#[target_feature(enable = "avx2,pclmulqdq")]
fn with_avx2<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[inline]
#[target_feature(enable = "avx2,vpclmulqdq")]
fn with_vpclmulqdq<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// AVX2 and, if `CLMUL`, VPCLMULQDQ. Without that, a product is done a lane at a time. Only
/// detection makes the token.
#[derive(Clone, Copy)]
pub(super) struct Avx2<const CLMUL: bool>;

impl<const CLMUL: bool> Avx2<CLMUL> {
    #[inline(always)]
    fn clmul<const HALVES: i32>(self, a: Ymm, b: Ymm) -> Ymm {
        // SAFETY: the token is made only once AVX2 and PCLMULQDQ have been found, and with `CLMUL`
        // VPCLMULQDQ too.
        Ymm(unsafe {
            if CLMUL {
                _mm256_clmulepi64_epi128::<HALVES>(a.0, b.0)
            } else {
                let low = (_mm256_castsi256_si128(a.0), _mm256_castsi256_si128(b.0));
                let high = (_mm256_extracti128_si256::<1>(a.0), _mm256_extracti128_si256::<1>(b.0));
                _mm256_set_m128i(
                    _mm_clmulepi64_si128::<HALVES>(high.0, high.1),
                    _mm_clmulepi64_si128::<HALVES>(low.0, low.1),
                )
            }
        })
    }
}

impl<const CLMUL: bool> Backend for Avx2<CLMUL> {
    type Lane = Ymm;

    #[inline(always)]
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
        // SAFETY: the token is made only once these features have been found.
        unsafe { if CLMUL { with_vpclmulqdq(body) } else { with_avx2(body) } }
    }

    #[inline(always)]
    fn clmul_ll(self, a: Ymm, b: Ymm) -> Ymm {
        self.clmul::<0x00>(a, b)
    }

    #[inline(always)]
    fn clmul_lh(self, a: Ymm, b: Ymm) -> Ymm {
        self.clmul::<0x10>(a, b)
    }

    #[inline(always)]
    fn clmul_hh(self, a: Ymm, b: Ymm) -> Ymm {
        self.clmul::<0x11>(a, b)
    }

    #[inline(always)]
    fn permute(self, a: Ymm, from: Ymm) -> Ymm {
        Ymm(avx2!(_mm256_shuffle_epi8(a.0, from.0)))
    }
}
