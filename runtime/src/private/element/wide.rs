//! Unreduced products.

use core::fmt;
use core::iter::Sum;
use core::marker::PhantomData;
use core::ops::{Add, AddAssign, Sub, SubAssign};

use super::bits::Bits;

/// A type whose unreduced products take `W` lanes.
pub trait Reduce<const W: usize> {
    /// The element that a sum of them stands for.
    fn reduce_bits(bits: &Bits<W>) -> Self;
}

/// A sum of unreduced products in the field `F`. Name it as `<F as Field>::Wide`.
#[derive(Clone, Copy)]
pub struct Wide<F, const W: usize>(Bits<W>, PhantomData<F>);

impl<F: Reduce<W>, const W: usize> Wide<F, W> {
    #[doc(hidden)]
    #[inline(always)]
    pub const fn __new(bits: Bits<W>) -> Self {
        Self(bits, PhantomData)
    }

    /// The element that this stands for.
    #[inline(always)]
    #[must_use]
    pub fn reduce(self) -> F {
        F::reduce_bits(&self.0)
    }
}

impl<F, const W: usize> Default for Wide<F, W> {
    #[inline(always)]
    fn default() -> Self {
        Self(Bits::ZERO, PhantomData)
    }
}

macro_rules! sums {
    ($($op:ident $method:ident $assign:ident $assign_method:ident),*) => {$(
        impl<F, const W: usize> $op for Wide<F, W> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.xor(&other.0), PhantomData)
            }
        }

        impl<F, const W: usize> $assign for Wide<F, W> {
            #[inline(always)]
            fn $assign_method(&mut self, other: Self) {
                self.0 = self.0.xor(&other.0);
            }
        }
    )*};
}

sums!(Add add AddAssign add_assign, Sub sub SubAssign sub_assign);

impl<F, const W: usize> Sum for Wide<F, W> {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

impl<F: Reduce<W> + fmt::Debug, const W: usize> fmt::Debug for Wide<F, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Wide").field(&F::reduce_bits(&self.0)).finish()
    }
}
