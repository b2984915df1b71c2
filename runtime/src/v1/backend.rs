//! Kernels, and the tokens that let one kernel run on every CPU.

use super::arch::run_task;
use super::bits::Bits;
use super::lane::Lane;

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

/// A generated operation on elements of `L` lanes. One of one operand ignores `b`.
pub trait Kernel<const L: usize> {
    /// The operation.
    fn run<B: Backend>(cpu: B, a: &[B::Lane; L], b: &[B::Lane; L]) -> [B::Lane; L];
}

/// Names a generic function as a [`Kernel`], since a function cannot be passed while generic.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_kernel {
    ($kernel:ident, $function:ident, $lanes:literal, unary) => {
        $crate::__v1::kernel!($kernel, $lanes, |cpu, a, _b| $function(cpu, a));
    };
    ($kernel:ident, $function:ident, $lanes:literal, binary) => {
        $crate::__v1::kernel!($kernel, $lanes, |cpu, a, b| $function(cpu, a, b));
    };
    ($kernel:ident, $lanes:literal, |$cpu:ident, $a:ident, $b:ident| $call:expr) => {
        #[allow(non_camel_case_types)]
        pub(super) struct $kernel;

        impl $crate::__v1::Kernel<$lanes> for $kernel {
            #[inline(always)]
            fn run<B: $crate::__v1::Backend>(
                $cpu: B,
                $a: &[B::Lane; $lanes],
                $b: &[B::Lane; $lanes],
            ) -> [B::Lane; $lanes] {
                $call
            }
        }
    };
}

#[inline(always)]
pub(super) fn run_on<K: Kernel<L>, B: Backend, const L: usize>(
    cpu: B,
    a: &Bits<L>,
    b: &Bits<L>,
) -> Bits<L> {
    Bits::from_lanes(K::run(cpu, a.lanes(), b.lanes()))
}

/// Runs a kernel whose body is [outlined](Backend::outlined), on the best back end.
///
/// The caller sees one call, and so can pass its operands and take the result in place.
#[inline(never)]
pub fn run<K: Kernel<L>, const L: usize>(a: &Bits<L>, b: &Bits<L>) -> Bits<L> {
    struct Call<'a, K, const L: usize>(&'a Bits<L>, &'a Bits<L>, core::marker::PhantomData<K>);

    impl<K: Kernel<L>, const L: usize> Task for Call<'_, K, L> {
        type Output = Bits<L>;

        #[inline(always)]
        fn run<B: Backend>(self, cpu: B) -> Bits<L> {
            run_on::<K, B, L>(cpu, self.0, self.1)
        }
    }

    run_task(Call::<K, L>(a, b, core::marker::PhantomData))
}
