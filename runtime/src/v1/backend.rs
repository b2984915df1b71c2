//! Kernels, and the tokens that let one kernel run on every CPU.

use core::marker::PhantomData;

use super::arch::run_task;
use super::bits::Bits;
use super::lane::Lane;
use super::portable;

/// Proof that the CPU can multiply carry-lessly in one particular way.
///
/// In a method's name, `l` and `h` pick the low or the high word of each operand.
pub trait Backend: Copy {
    /// The register type.
    type Lane: Lane;

    /// Runs `body` in a function of its own, compiled for this back end's CPU features.
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R;

    /// The 127-bit product of the low words.
    fn clmul_ll(self, a: Self::Lane, b: Self::Lane) -> Self::Lane;

    /// The product of `a`'s low word and `b`'s high word.
    #[inline(always)]
    fn clmul_lh(self, a: Self::Lane, b: Self::Lane) -> Self::Lane {
        self.clmul_ll(a, b.pack_hh(b))
    }

    /// The product of `a`'s high word and `b`'s low word.
    #[inline(always)]
    fn clmul_hl(self, a: Self::Lane, b: Self::Lane) -> Self::Lane {
        self.clmul_lh(b, a)
    }

    /// The product of the high words.
    #[inline(always)]
    fn clmul_hh(self, a: Self::Lane, b: Self::Lane) -> Self::Lane {
        self.clmul_ll(a.pack_hh(a), b.pack_hh(b))
    }

    /// The low word's product with itself: bit i moves to bit 2i.
    #[inline(always)]
    fn square_l(self, a: Self::Lane) -> Self::Lane {
        self.clmul_ll(a, a)
    }

    /// The high word's product with itself.
    #[inline(always)]
    fn square_h(self, a: Self::Lane) -> Self::Lane {
        self.clmul_hh(a, a)
    }

    /// The product of the low word and a constant that has few bits.
    #[inline(always)]
    fn times_l(self, a: Self::Lane, factor: u64) -> Self::Lane {
        self.clmul_ll(a, self.constant(factor.into()))
    }

    /// The product of the high word and a constant that has few bits.
    #[inline(always)]
    fn times_h(self, a: Self::Lane, factor: u64) -> Self::Lane {
        self.clmul_hl(a, self.constant(factor.into()))
    }

    /// Byte i is the byte of `a` that byte i of `from` names, or zero for 0x80. Without a byte
    /// shuffle, addresses depend on `from`.
    #[inline(always)]
    fn permute(self, a: Self::Lane, from: Self::Lane) -> Self::Lane {
        Lane::from_words(portable::permute(a.words(), from.words()))
    }

    /// Replaces each byte of `a` by the entry of `table` that its low four bits name. The table is
    /// linear: the entry for a sum is the sum of the entries.
    #[inline(always)]
    fn lookup(self, a: Self::Lane, table: Self::Lane) -> Self::Lane {
        self.permute(table, a & self.constant(u128::MAX / 0x11))
    }

    /// The lane with these bits.
    #[inline(always)]
    fn constant(self, bits: u128) -> Self::Lane {
        Lane::from_words([bits as u64, (bits >> 64) as u64])
    }
}

/// Work that can run on any back end.
pub(crate) trait Task {
    type Output;

    fn run<B: Backend>(self, cpu: B) -> Self::Output;
}

/// A generated operation from operands of `A` lanes to `R`. One of one operand ignores `b`.
pub trait Kernel<const A: usize, const R: usize = A> {
    /// The operation.
    fn run<B: Backend>(cpu: B, a: &[B::Lane; A], b: &[B::Lane; A]) -> [B::Lane; R];
}

/// Names a generic function as a [`Kernel`], since a function cannot be passed while generic.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_kernel {
    ($kernel:ident, $function:ident, [$lanes:literal] -> $result:literal) => {
        $crate::__v1::kernel!($kernel, $lanes, $result, |cpu, a, _b| $function(cpu, a));
    };
    ($kernel:ident, $function:ident, [$lanes:literal, $same:literal] -> $result:literal) => {
        $crate::__v1::kernel!($kernel, $lanes, $result, |cpu, a, b| $function(cpu, a, b));
    };
    ($kernel:ident, $lanes:literal, $result:literal, |$cpu:ident, $a:ident, $b:ident| $call:expr) => {
        #[allow(non_camel_case_types)]
        pub(super) struct $kernel;

        impl $crate::__v1::Kernel<$lanes, $result> for $kernel {
            #[inline(always)]
            fn run<B: $crate::__v1::Backend>(
                $cpu: B,
                $a: &[B::Lane; $lanes],
                $b: &[B::Lane; $lanes],
            ) -> [B::Lane; $result] {
                $call
            }
        }
    };
}

#[inline(always)]
pub(super) fn run_on<K: Kernel<A, R>, B: Backend, const A: usize, const R: usize>(
    cpu: B,
    a: &Bits<A>,
    b: &Bits<A>,
) -> Bits<R> {
    Bits::from_lanes(K::run(cpu, a.lanes(), b.lanes()))
}

/// A kernel with its operands. `WRAP` is whether it must be outlined, since it does not do that itself.
pub(super) struct Call<'a, K, const A: usize, const R: usize, const WRAP: bool>(
    pub &'a Bits<A>,
    pub &'a Bits<A>,
    pub PhantomData<K>,
);

impl<K: Kernel<A, R>, const A: usize, const R: usize, const WRAP: bool> Task
    for Call<'_, K, A, R, WRAP>
{
    type Output = Bits<R>;

    #[inline(always)]
    fn run<B: Backend>(self, cpu: B) -> Bits<R> {
        let Self(a, b, _) = self;
        if WRAP {
            cpu.outlined(
                #[inline(always)]
                move || run_on::<K, B, A, R>(cpu, a, b),
            )
        } else {
            run_on::<K, B, A, R>(cpu, a, b)
        }
    }
}

/// Runs a kernel whose body is [outlined](Backend::outlined), on the best back end.
///
/// The caller sees one call, and so can pass its operands and take the result in place.
#[inline(never)]
pub fn run<K: Kernel<A, R>, const A: usize, const R: usize>(a: &Bits<A>, b: &Bits<A>) -> Bits<R> {
    run_task(Call::<K, A, R, false>(a, b, PhantomData))
}
