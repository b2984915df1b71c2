//! The first release's ways to run a kernel of one or two operands, on top of `__v2`.

use core::marker::PhantomData;

use crate::__v2::{self, Backend, Bits, Diagonals, Dispatch, Lane};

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

/// `K`, with the dispatch that has this index.
struct Adapted<K, const DISPATCH: usize, const BYTES: usize = 16>(PhantomData<K>);

impl<K: Kernel<A, R>, const A: usize, const R: usize, const DISPATCH: usize, const BYTES: usize>
    __v2::Kernel<2, A, R> for Adapted<K, DISPATCH, BYTES>
{
    const DISPATCH: Dispatch = [Dispatch::Plain, Dispatch::Inline, Dispatch::Call][DISPATCH];
    const BYTES: usize = BYTES;

    #[inline(always)]
    fn run<B: Backend>(cpu: B, [a, b]: [&[B::Lane; A]; 2]) -> [B::Lane; R] {
        K::run(cpu, a, b)
    }
}

/// Runs a kernel that needs no instruction that a CPU may lack.
#[inline(always)]
pub fn run_plain<K: Kernel<A, R>, const A: usize, const R: usize>(
    a: &Bits<A>,
    b: &Bits<A>,
) -> Bits<R> {
    __v2::run(Adapted::<K, 0>(PhantomData), [a, b])
}

/// Runs a short kernel in the caller, on elements that are stored in `BYTES` bytes.
#[inline(always)]
pub fn run_inline<K: Kernel<1>, const BYTES: usize>(a: &Bits<1>, b: &Bits<1>) -> Bits<1> {
    __v2::run(Adapted::<K, 1, BYTES>(PhantomData), [a, b])
}

/// Runs a short kernel of any shape in the caller.
#[inline(always)]
pub fn run_brief<K: Kernel<A, R>, const A: usize, const R: usize>(
    a: &Bits<A>,
    b: &Bits<A>,
) -> Bits<R> {
    __v2::run(Adapted::<K, 1>(PhantomData), [a, b])
}

/// Runs a kernel whose body is [outlined](Backend::outlined).
#[inline(always)]
pub fn run<K: Kernel<A, R>, const A: usize, const R: usize>(a: &Bits<A>, b: &Bits<A>) -> Bits<R> {
    __v2::run(Adapted::<K, 2>(PhantomData), [a, b])
}

/// Applies a linear map to the first `WORDS` words of `a`.
#[inline(always)]
pub fn apply_matrix<L: Lane, const IN: usize, const WORDS: usize, const OUT: usize>(
    matrix: &[[Diagonals; WORDS]; OUT],
    a: &[L; IN],
) -> [L; OUT] {
    __v2::apply_matrix(__v2::Within::<{ __v2::Cpus::ANY.0 }>, matrix, [a])
}
