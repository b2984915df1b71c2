//! x86-64 without an operating system, where the compiler may hold no value in a vector register
//! and PCLMULQDQ is on at compile time. Each product borrows two registers, and lanes stay integers.

use core::arch::asm;
use core::mem::MaybeUninit;

use crate::__private::kernel::backend::{Backend, Cpus, own_width};
use crate::__private::kernel::lane::Lane;
use crate::__private::kernel::portable::{PORTABLE, Pair};

pub(super) const NAME: &str = "pclmulqdq";
pub(crate) const ONLY: Borrowed = Borrowed;
pub(crate) const CPU: Cpus = Cpus::X86_64;

#[derive(Clone, Copy)]
pub(crate) struct Borrowed;

impl Backend for Borrowed {
    type Lane = Pair;
    own_width!();

    #[inline(never)]
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn clmul_ll(self, a: Pair, b: Pair) -> Pair {
        let (mut low, mut high) = (a.words()[0], b.words()[0]);
        let mut saved = MaybeUninit::<[u128; 2]>::uninit();
        // SAFETY: this file is compiled only for targets that have PCLMULQDQ. The compiler cannot
        // be told of the two vector registers, so they are put back as they were.
        unsafe {
            asm!(
                "movups [{saved}], xmm0",
                "movups [{saved} + 16], xmm1",
                "movq xmm0, {low}",
                "movq xmm1, {high}",
                "pclmulqdq xmm0, xmm1, 0",
                "movq {low}, xmm0",
                "punpckhqdq xmm0, xmm0",
                "movq {high}, xmm0",
                "movups xmm0, [{saved}]",
                "movups xmm1, [{saved} + 16]",
                saved = in(reg) saved.as_mut_ptr(),
                low = inout(reg) low,
                high = inout(reg) high,
                options(nostack, preserves_flags),
            );
        }
        Pair::from_words([low, high])
    }

    #[inline(always)]
    fn lookup(self, a: Pair, table: Pair) -> Pair {
        PORTABLE.lookup(a, table)
    }

    #[inline(always)]
    fn pick(self, a: Pair, table: Pair) -> Pair {
        PORTABLE.pick(a, table)
    }
}
