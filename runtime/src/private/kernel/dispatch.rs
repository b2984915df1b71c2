//! Operations on single elements, and how each finds its back end.

use core::marker::PhantomData;

use super::backend::{Backend, Cpus, Task};
use super::lane::Lane;
use super::portable::PORTABLE;
use crate::__private::Bits;
use crate::__private::kernel::arch;

/// How an operation finds its back end.
#[derive(Clone, Copy)]
pub enum Dispatch {
    /// It has no instruction that a CPU may lack, so it needs none.
    Plain,
    /// It is short: the check and the code inline into the caller.
    Inline,
    /// The kernel's body is [outlined](Backend::outlined). The caller sees one call, and so can pass its
    /// operands and take the result in place.
    Call,
    /// A call, as for `Call`, of a kernel that gains from wide registers.
    CallWidely,
}

/// A generated operation, from `N` operands of `A` lanes to a result of `R`.
pub trait Kernel<const N: usize, const A: usize, const R: usize> {
    /// How it runs.
    const DISPATCH: Dispatch;
    /// The bytes that each operand and the result are stored in, if that is less than a lane.
    const BYTES: usize = 16;
    /// The back ends that it may use.
    const CPUS: Cpus = Cpus::ANY;

    /// The operation.
    fn run<B: Backend>(cpu: B, operands: [&[B::Lane; A]; N]) -> [B::Lane; R];
}

/// Runs a kernel on the best back end.
#[inline(always)]
pub fn run<K: Kernel<N, A, R>, const N: usize, const A: usize, const R: usize>(
    _: K,
    operands: [&Bits<A>; N],
) -> Bits<R> {
    let call = Call::<K, N, A, R>(operands, PhantomData);
    if const { !K::CPUS.has(arch::CPU) } {
        call.run(PORTABLE)
    } else if const { matches!(K::DISPATCH, Dispatch::Plain) } {
        call.run(arch::PLAIN)
    } else if const { matches!(K::DISPATCH, Dispatch::Inline) } {
        arch::run_inline(call)
    } else {
        call.apart(arch::run_call)
    }
}

/// A kernel with its operands.
pub(crate) struct Call<'a, K, const N: usize, const A: usize, const R: usize>(
    pub [&'a Bits<A>; N],
    pub PhantomData<K>,
);

impl<K, const N: usize, const A: usize, const R: usize> Call<'_, K, N, A, R> {
    /// Runs `body` out of line. Two operands or fewer travel in registers.
    #[inline(always)]
    pub fn apart(self, body: impl FnOnce(Self) -> Bits<R>) -> Bits<R> {
        #[inline(never)]
        fn apart<P, Q, R>(first: P, second: Q, body: impl FnOnce(P, Q) -> R) -> R {
            body(first, second)
        }
        if const { N > 2 } {
            return apart(self, (), |call, ()| body(call));
        }
        apart(self.0[0], self.0[N - 1], |first, last| {
            let mut operands = [first; N];
            operands[N - 1] = last;
            body(Self(operands, PhantomData))
        })
    }
}

impl<K: Kernel<N, A, R>, const N: usize, const A: usize, const R: usize> Task
    for Call<'_, K, N, A, R>
{
    type Output = Bits<R>;

    #[inline(always)]
    fn run<B: Backend>(self, cpu: B) -> Bits<R> {
        if const { K::BYTES <= 8 } {
            // The caller stored each operand as two words, and one load of both would stall on that.
            let mut words = [[B::Lane::from_words([0; 2]); A]; N];
            for (lanes, bits) in words.iter_mut().zip(self.0) {
                lanes[0] = B::Lane::from_words([bits.0[0][0], 0]);
            }
            return Bits::from_lanes(K::run(cpu, words.each_ref()));
        }
        let mut operands = [self.0[0].lanes(); N];
        for (lanes, bits) in operands.iter_mut().zip(self.0) {
            *lanes = bits.lanes();
        }
        Bits::from_lanes(K::run(cpu, operands))
    }
}
