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
use super::{AVX512, COMPILED_FOR_AVX, HAS_ZMM_COPIES, found};
use crate::__private::kernel::backend::{Backend, own_width};
use crate::__private::kernel::lane::Lane;
use crate::__private::kernel::portable::{NO_GFNI, Software};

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

/// Runs 128-bit code with AVX-512VL, which has twice the registers and a three-way XOR.
#[inline(never)]
#[target_feature(enable = "pclmulqdq,avx512f,avx512vl")]
fn with_avx512<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Implements [`Backend`] for a token that has the methods `call`, `clmul` and `shuffle`.
macro_rules! backend {
    ($token:ident $(<$flag:ident>)? $(, $more:item)*) => {
        impl<$(const $flag: bool)?> Backend for $token<$($flag)?> {
            type Lane = Xmm;
            own_width!();
            $($more)*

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
    own_width!();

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

/// PCLMULQDQ and AVX, for outlined kernels, where intrinsics can inline. `ROOMY` allows AVX-512.
#[derive(Clone, Copy)]
pub(super) struct Avx<const ROOMY: bool>;
backend!(Avx<ROOMY>);

impl<const ROOMY: bool> Avx<ROOMY> {
    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        if const { ROOMY && HAS_ZMM_COPIES && !COMPILED_FOR_AVX } && found(AVX512) {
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

/// An instruction on two registers, as inline assembly.
macro_rules! instruction {
    ($text:literal, $a:expr, $b:expr) => {{
        let result;
        // SAFETY: the token is made only once AVX has been found, and its flag only once GFNI has.
        // The instruction touches only its three registers. It is not `pure`, so the compiler
        // cannot lift it above that check.
        unsafe {
            asm!($text, lateout(xmm_reg) result, in(xmm_reg) $a.0, in(xmm_reg) $b.0, options(nomem, nostack, preserves_flags));
        }
        Xmm(result)
    }};
}

/// PCLMULQDQ, AVX and perhaps GFNI, for kernels that inline into any caller.
#[derive(Clone, Copy)]
pub(super) struct InlineAvx<const GFNI: bool>;
backend!(
    InlineAvx<GFNI>,
    #[inline(always)]
    fn affine(self, a: Xmm, matrices: Xmm) -> Xmm {
        assert!(GFNI, "{NO_GFNI}");
        instruction!("vgf2p8affineqb {}, {}, {}, 0", a, matrices)
    },
    #[inline(always)]
    fn affine_inverse(self, a: Xmm, matrices: Xmm) -> Xmm {
        assert!(GFNI, "{NO_GFNI}");
        instruction!("vgf2p8affineinvqb {}, {}, {}, 0", a, matrices)
    },
    #[inline(always)]
    fn mul_bytes(self, a: Xmm, b: Xmm) -> Xmm {
        assert!(GFNI, "{NO_GFNI}");
        instruction!("vgf2p8mulb {}, {}, {}", a, b)
    }
);

impl<const GFNI: bool> InlineAvx<GFNI> {
    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        Avx::<false>.call(body)
    }

    #[inline(always)]
    fn shuffle(self, a: Xmm, from: Xmm) -> Xmm {
        instruction!("vpshufb {}, {}, {}", a, from)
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
