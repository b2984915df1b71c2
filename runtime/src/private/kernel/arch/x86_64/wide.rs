//! The back ends on 256-bit and 512-bit registers. Only detection makes their tokens.

use core::arch::x86_64::*;

use super::ymm::Ymm;
use super::zmm::Zmm;
use crate::__private::kernel::backend::{Backend, own_width};
use crate::__private::portable;

/// What a token has beside its registers and PCLMULQDQ. Each level has those below it.
pub(super) const BASIC: u8 = 0;
pub(super) const WITH_VPCLMULQDQ: u8 = 1;
pub(super) const WITH_GFNI: u8 = 2;

/// The functions that it defines may inline into each other, which joins a kernel to the one loop that calls it.
macro_rules! with_features {
    ($($name:ident: $features:literal;)*) => {$(
        #[inline]
        #[target_feature(enable = $features)]
        fn $name<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
    )*};
}

with_features! {
    with_avx2: "avx2,pclmulqdq";
    with_vpclmulqdq: "avx2,vpclmulqdq";
    with_gfni: "avx2,vpclmulqdq,gfni";
    with_avx512: "avx512f,avx512vl,avx512bw,pclmulqdq";
    with_avx512_gfni: "avx512f,avx512vl,avx512bw,vpclmulqdq,gfni";
}

/// The value of intrinsics of a token's level.
macro_rules! found {
    ($intrinsics:expr) => {
        // SAFETY: the token is made only once its registers and its level have been found.
        unsafe { $intrinsics }
    };
}
pub(super) use found;

/// A token that also tells what 128-bit code may use.
pub(super) trait Leveled: Backend {
    const LEVEL: u8;
}

/// The operations of a back end that has a method `clmul`, from the intrinsics of its width.
macro_rules! operations {
    ($lane:ident: $shuffle:ident, $pick:ident by $floats:ident and $integers:ident,
        $left:ident, $right:ident, $affine:ident, $inverse:ident, $mul:ident) => {
        #[inline(always)]
        fn clmul_ll(self, a: $lane, b: $lane) -> $lane {
            self.clmul::<0x00>(a, b)
        }

        #[inline(always)]
        fn clmul_lh(self, a: $lane, b: $lane) -> $lane {
            self.clmul::<0x10>(a, b)
        }

        #[inline(always)]
        fn clmul_hh(self, a: $lane, b: $lane) -> $lane {
            self.clmul::<0x11>(a, b)
        }

        #[inline(always)]
        fn permute(self, a: $lane, from: $lane) -> $lane {
            $lane(found!($shuffle(a.0, from.0)))
        }

        #[inline(always)]
        fn pick(self, a: $lane, table: $lane) -> $lane {
            $lane(found!($integers($pick($floats(table.0), a.0))))
        }

        #[inline(always)]
        fn shl_by(self, a: $lane, bits: $lane) -> $lane {
            $lane(found!($left(a.0, bits.0)))
        }

        #[inline(always)]
        fn shr_by(self, a: $lane, bits: $lane) -> $lane {
            $lane(found!($right(a.0, bits.0)))
        }

        #[inline(always)]
        fn affine(self, a: $lane, matrices: $lane) -> $lane {
            assert!(Self::LEVEL >= WITH_GFNI, "{}", portable::NO_GFNI);
            $lane(found!($affine::<0>(a.0, matrices.0)))
        }

        #[inline(always)]
        fn affine_inverse(self, a: $lane, matrices: $lane) -> $lane {
            assert!(Self::LEVEL >= WITH_GFNI, "{}", portable::NO_GFNI);
            $lane(found!($inverse::<0>(a.0, matrices.0)))
        }

        #[inline(always)]
        fn mul_bytes(self, a: $lane, b: $lane) -> $lane {
            assert!(Self::LEVEL >= WITH_GFNI, "{}", portable::NO_GFNI);
            $lane(found!($mul(a.0, b.0)))
        }
    };
}
pub(super) use operations;

/// AVX2. Without VPCLMULQDQ, a carry-less product is done a lane at a time.
#[derive(Clone, Copy)]
pub(super) struct Avx2<const LEVEL: u8>;

impl<const LEVEL: u8> Leveled for Avx2<LEVEL> {
    const LEVEL: u8 = LEVEL;
}

impl<const LEVEL: u8> Avx2<LEVEL> {
    #[inline(always)]
    fn clmul<const HALVES: i32>(self, a: Ymm, b: Ymm) -> Ymm {
        Ymm(found!(if LEVEL >= WITH_VPCLMULQDQ {
            _mm256_clmulepi64_epi128::<HALVES>(a.0, b.0)
        } else {
            let low = (_mm256_castsi256_si128(a.0), _mm256_castsi256_si128(b.0));
            let high = (_mm256_extracti128_si256::<1>(a.0), _mm256_extracti128_si256::<1>(b.0));
            _mm256_set_m128i(
                _mm_clmulepi64_si128::<HALVES>(high.0, high.1),
                _mm_clmulepi64_si128::<HALVES>(low.0, low.1),
            )
        }))
    }
}

impl<const LEVEL: u8> Backend for Avx2<LEVEL> {
    type Lane = Ymm;
    own_width!();
    operations!(Ymm: _mm256_shuffle_epi8,
        _mm256_permutevar_ps by _mm256_castsi256_ps and _mm256_castps_si256,
        _mm256_sllv_epi64, _mm256_srlv_epi64,
        _mm256_gf2p8affine_epi64_epi8, _mm256_gf2p8affineinv_epi64_epi8, _mm256_gf2p8mul_epi8);

    #[inline(always)]
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
        if const { LEVEL == BASIC } {
            found!(with_avx2(body))
        } else if const { LEVEL == WITH_VPCLMULQDQ } {
            found!(with_vpclmulqdq(body))
        } else {
            found!(with_gfni(body))
        }
    }
}

/// AVX-512 F, VL and BW. Without GFNI, a carry-less product is done a lane at a time.
#[derive(Clone, Copy)]
pub(super) struct Avx512<const LEVEL: u8>;

impl<const LEVEL: u8> Leveled for Avx512<LEVEL> {
    const LEVEL: u8 = LEVEL;
}

impl<const LEVEL: u8> Avx512<LEVEL> {
    #[inline(always)]
    fn clmul<const HALVES: i32>(self, a: Zmm, b: Zmm) -> Zmm {
        Zmm(found!(if LEVEL >= WITH_GFNI {
            _mm512_clmulepi64_epi128::<HALVES>(a.0, b.0)
        } else {
            let ([a_low, a_high], [b_low, b_high]) = (a.halves(), b.halves());
            let low = Avx2::<BASIC>.clmul::<HALVES>(a_low, b_low);
            _mm512_inserti64x4::<1>(
                _mm512_castsi256_si512(low.0),
                Avx2::<BASIC>.clmul::<HALVES>(a_high, b_high).0,
            )
        }))
    }
}

impl<const LEVEL: u8> Backend for Avx512<LEVEL> {
    type Lane = Zmm;
    own_width!();
    operations!(Zmm: _mm512_shuffle_epi8,
        _mm512_permutevar_ps by _mm512_castsi512_ps and _mm512_castps_si512,
        _mm512_sllv_epi64, _mm512_srlv_epi64,
        _mm512_gf2p8affine_epi64_epi8, _mm512_gf2p8affineinv_epi64_epi8, _mm512_gf2p8mul_epi8);

    #[inline(always)]
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
        if const { LEVEL >= WITH_GFNI } {
            found!(with_avx512_gfni(body))
        } else {
            found!(with_avx512(body))
        }
    }
}
