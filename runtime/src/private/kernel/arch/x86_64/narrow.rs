//! Single elements on a CPU that has wide registers: they take one lane, and sums of rows take all.

use core::arch::x86_64::*;

use super::wide::{Leveled, WITH_GFNI, found, operations};
use super::xmm::Xmm;
use crate::__private::{Backend, Lane, portable};

#[derive(Clone, Copy)]
pub(super) struct Narrow<W>(pub W);

impl<W: Leveled> Narrow<W> {
    const LEVEL: u8 = W::LEVEL;

    #[inline(always)]
    fn clmul<const HALVES: i32>(self, a: Xmm, b: Xmm) -> Xmm {
        Xmm(found!(_mm_clmulepi64_si128::<HALVES>(a.0, b.0)))
    }
}

impl<W: Leveled> Backend for Narrow<W> {
    type Lane = Xmm;
    type Wide = W;
    operations!(Xmm: _mm_shuffle_epi8,
        _mm_permutevar_ps by _mm_castsi128_ps and _mm_castps_si128,
        _mm_sllv_epi64, _mm_srlv_epi64,
        _mm_gf2p8affine_epi64_epi8, _mm_gf2p8affineinv_epi64_epi8, _mm_gf2p8mul_epi8);

    #[inline(always)]
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
        self.0.outlined(body)
    }

    #[inline(always)]
    fn wide(self) -> W {
        self.0
    }

    #[inline(always)]
    fn spread(self, a: Xmm) -> W::Lane {
        Lane::from_words(a.words())
    }

    #[inline(always)]
    fn fold(self, a: W::Lane) -> Xmm {
        Lane::from_words(a.folded())
    }
}
