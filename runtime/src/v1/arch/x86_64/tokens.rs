//! The back ends on 128-bit registers. Only detection makes their tokens.
//!
//! A short kernel must inline into a caller that was compiled without the instructions, so there
//! they are inline assembly. They use the AVX encoding: the legacy one is a hundred times slower
//! on some CPUs while a caller has a 256-bit value live, and `cfg` cannot see such a caller. A CPU
//! without AVX takes the legacy encoding, out of line.

use core::arch::asm;
use core::arch::x86_64::{_mm_clmulepi64_si128, _mm_shuffle_epi8};
use core::marker::PhantomData;

use super::xmm::Xmm;
use super::{AVX512, COMPILED_FOR_AVX, found};
use crate::__v1::backend::Backend;
use crate::__v1::lane::Lane;
use crate::__v1::portable::Software;

#[inline(never)]
#[target_feature(enable = "ssse3")]
fn with_ssse3<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[inline(never)]
#[target_feature(enable = "pclmulqdq,ssse3")]
fn with_clmul<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[inline(never)]
#[target_feature(enable = "pclmulqdq,avx")]
fn with_avx<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// The same 128-bit code, with twice the registers and a three-way XOR.
#[inline(never)]
#[target_feature(enable = "pclmulqdq,avx512f,avx512vl")]
fn with_avx512<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Implements [`Backend`] for a token that has the methods `call`, `clmul` and `shuffle`.
macro_rules! backend {
    ($token:ident) => {
        impl Backend for $token {
            type Lane = Xmm;

            #[inline(always)]
            fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
                self.call(body)
            }

            #[inline(always)]
            fn clmul_ll(self, a: Xmm, b: Xmm) -> Xmm {
                self.clmul::<0x00>(a, b)
            }

            #[inline(always)]
            fn clmul_lh(self, a: Xmm, b: Xmm) -> Xmm {
                self.clmul::<0x10>(a, b)
            }

            #[inline(always)]
            fn clmul_hh(self, a: Xmm, b: Xmm) -> Xmm {
                self.clmul::<0x11>(a, b)
            }

            #[inline(always)]
            fn permute(self, a: Xmm, from: Xmm) -> Xmm {
                self.shuffle(a, from)
            }
        }
    };
}

/// SSSE3 alone, for slices that have no carry-less product.
#[derive(Clone, Copy)]
pub(super) struct Ssse3;

impl Backend for Ssse3 {
    type Lane = Xmm;

    #[inline(always)]
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
        // SAFETY: the token is made only once SSSE3 has been found.
        unsafe { with_ssse3(body) }
    }

    #[inline(always)]
    fn clmul_ll(self, a: Xmm, b: Xmm) -> Xmm {
        Software(PhantomData).clmul_ll(a, b)
    }

    #[inline(always)]
    fn permute(self, a: Xmm, from: Xmm) -> Xmm {
        // SAFETY: the token is made only once SSSE3 has been found.
        Xmm(unsafe { _mm_shuffle_epi8(a.0, from.0) })
    }
}

/// PCLMULQDQ and SSSE3.
#[derive(Clone, Copy)]
pub(super) struct Legacy;
backend!(Legacy);

impl Legacy {
    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        // SAFETY: the token is made only once PCLMULQDQ and SSSE3 have been found.
        unsafe { with_clmul(body) }
    }

    #[inline(always)]
    fn shuffle(self, a: Xmm, from: Xmm) -> Xmm {
        Ssse3.permute(a, from)
    }

    #[inline(always)]
    fn clmul<const HALVES: i32>(self, a: Xmm, b: Xmm) -> Xmm {
        // SAFETY: the token is made only once PCLMULQDQ has been found.
        Xmm(unsafe { _mm_clmulepi64_si128::<HALVES>(a.0, b.0) })
    }
}

/// PCLMULQDQ and AVX, for outlined kernels, where intrinsics can inline.
#[derive(Clone, Copy)]
pub(super) struct Avx;
backend!(Avx);

impl Avx {
    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        // A debug build would gain nothing from one more copy, and take longer to compile.
        if const { !COMPILED_FOR_AVX && !cfg!(debug_assertions) } && found() & AVX512 != 0 {
            // SAFETY: the flag is set only once these features have been found.
            return unsafe { with_avx512(body) };
        }
        // SAFETY: the token is made only once PCLMULQDQ and AVX have been found.
        unsafe { with_avx(body) }
    }

    #[inline(always)]
    fn shuffle(self, a: Xmm, from: Xmm) -> Xmm {
        Ssse3.permute(a, from)
    }

    #[inline(always)]
    fn clmul<const HALVES: i32>(self, a: Xmm, b: Xmm) -> Xmm {
        Legacy.clmul::<HALVES>(a, b)
    }
}

/// PCLMULQDQ and AVX, for kernels that inline into any caller.
#[derive(Clone, Copy)]
pub(super) struct InlineAvx;
backend!(InlineAvx);

impl InlineAvx {
    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        Avx.call(body)
    }

    #[inline(always)]
    fn shuffle(self, a: Xmm, from: Xmm) -> Xmm {
        let shuffled;
        // SAFETY: the token is made only once AVX has been found, and the instruction touches only
        // its three registers. It is not `pure`, so the compiler cannot lift it above that check.
        unsafe {
            asm!(
                "vpshufb {}, {}, {}",
                lateout(xmm_reg) shuffled,
                in(xmm_reg) a.0,
                in(xmm_reg) from.0,
                options(nomem, nostack, preserves_flags),
            );
        }
        Xmm(shuffled)
    }

    #[inline(always)]
    fn clmul<const HALVES: i32>(self, a: Xmm, b: Xmm) -> Xmm {
        macro_rules! vpclmulqdq {
            ($a:expr, $b:expr) => {{
                let product;
                // SAFETY: the token is made only once PCLMULQDQ and AVX have been found, and the
                // instruction touches only its three registers. It is not `pure`, so the compiler
                // cannot lift it above that check.
                unsafe {
                    asm!(
                        "vpclmulqdq {product}, {a}, {b}, {halves}",
                        product = lateout(xmm_reg) product,
                        a = in(xmm_reg) $a,
                        b = in(xmm_reg) $b,
                        halves = const HALVES,
                        options(nomem, nostack, preserves_flags),
                    );
                }
                Xmm(product)
            }};
        }
        // As a float, a low word tells the compiler that it need not prepare the high one.
        let low = |lane: Xmm| f64::from_bits(lane.words()[0]);
        match HALVES {
            0x00 => vpclmulqdq!(low(a), low(b)),
            _ => vpclmulqdq!(a.0, b.0),
        }
    }
}
