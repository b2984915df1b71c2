//! Targets that cannot have GFNI.

use crate::__private::{Bits, Element, Kernel, Matrices, Pass, Scaling, Stream};

/// Proof that the CPU has GFNI.
#[derive(Clone, Copy)]
pub enum Gfni {}

/// The proof that this CPU has GFNI, which on this architecture it never has.
#[inline(always)]
pub fn gfni() -> Option<Gfni> {
    None
}

impl Gfni {
    /// Runs a kernel that is written for GFNI.
    pub fn run<K: Kernel<N, A, R>, const N: usize, const A: usize, const R: usize>(
        self,
        _: K,
        _: [&Bits<A>; N],
    ) -> Bits<R> {
        match self {}
    }

    /// Applies a matrix by parts that are written for GFNI.
    pub fn apply_scalings<S: Scaling<K, T>, E: Element, const K: usize, const T: usize>(
        self,
        _: Matrices<E>,
    ) {
        match self {}
    }

    /// Runs a pass that is written for GFNI.
    pub fn pass<P: Pass<N, W>, const N: usize, const W: usize>(
        self,
        _: P,
        _: [Stream<u8>; N],
    ) -> Bits<W> {
        match self {}
    }
}
