//! The part of an element's API that is the same for every field of odd characteristic.

use core::iter::Sum;
use core::ops::{Add, AddAssign, Sub, SubAssign};

/// A sum of products in the field `F`. No bound on their number is known, so each is reduced at
/// once. Name it as `<F as Field>::Wide`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reduced<F>(F);

impl<F> Reduced<F> {
    #[doc(hidden)]
    #[inline(always)]
    pub const fn __new(value: F) -> Self {
        Self(value)
    }

    /// The element that this stands for.
    #[inline(always)]
    #[must_use]
    pub fn reduce(self) -> F {
        self.0
    }
}

macro_rules! sums {
    ($($op:ident $method:ident $assign:ident $assign_method:ident),*) => {$(
        impl<F: $op<Output = F>> $op for Reduced<F> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<F: $assign> $assign for Reduced<F> {
            #[inline(always)]
            fn $assign_method(&mut self, other: Self) {
                self.0.$assign_method(other.0);
            }
        }
    )*};
}

sums!(Add add AddAssign add_assign, Sub sub SubAssign sub_assign);

impl<F: Sum> Sum for Reduced<F> {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        Self(terms.map(Self::reduce).sum())
    }
}

/// Completes `struct $name { bits: $vectors::Vector }`, which has `ONE`, `DEGREE` and `SPEC`
/// already; or gives it one group of functions.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_odd_field {
    ($name:ident, $vectors:ident, p = $p:ty, bits = $bits:literal, lanes = $lanes:literal) => {
        impl $name {
            /// The additive identity.
            pub const ZERO: Self = Self::__new([0; $name::DEGREE]);
            /// The characteristic.
            pub const CHARACTERISTIC: u32 = <$p as $crate::__private::$vectors::Prime>::P as u32;
            /// The length of an encoded element.
            pub const BYTES: usize = usize::div_ceil($bits, 8);
            const __BITS: usize = $bits;

            #[inline(always)]
            const fn __new(array: [$crate::__private::$vectors::Word; $name::DEGREE]) -> Self {
                Self { bits: $crate::__private::$vectors::Vector::new(array) }
            }

            #[inline(always)]
            const fn __from_bits(bits: $crate::__private::$vectors::Vector<{ $name::DEGREE }>) -> Self {
                Self { bits }
            }

            const fn __from_checked(
                number: ::core::option::Option<$crate::__private::Bits<$lanes>>,
            ) -> ::core::option::Option<Self> {
                use ::core::option::Option::{None, Some};
                let Some(number) = number else { return None };
                match $crate::__private::$vectors::Vector::decode::<$p, $lanes>(number) {
                    Some(bits) => Some(Self { bits }),
                    None => None,
                }
            }

            #[track_caller]
            const fn __from_encoding(number: $crate::__private::Bits<$lanes>) -> Self {
                Self::__from_checked(::core::option::Option::Some(number))
                    .expect("the value is out of range for the field")
            }

            const fn __encoding(self) -> $crate::__private::Bits<$lanes> {
                self.bits.encode::<$p, $lanes>()
            }

            /// Reads one entry per coordinate; `None` when one is not below the characteristic.
            #[inline]
            pub fn from_coords(coords: [u32; $name::DEGREE]) -> ::core::option::Option<Self> {
                $crate::__private::$vectors::Vector::from_coords::<$p>(coords).map(Self::__from_bits)
            }

            /// The coordinates.
            #[inline]
            pub fn to_coords(self) -> [u32; $name::DEGREE] {
                self.bits.array().map(::core::convert::Into::into)
            }

            /// Whether this is zero, in constant time.
            #[inline]
            pub fn is_zero(self) -> bool {
                self.bits.zero_bit() == 1
            }

            #[inline(always)]
            fn __word(self, index: usize) -> u64 {
                self.bits.array()[index] as u64
            }

            #[inline(always)]
            fn __from_words(words: &[u64]) -> Self {
                Self::__new(::core::array::from_fn(|i| words[i] as _))
            }

            #[inline(always)]
            fn __zero_bit(self) -> u8 {
                self.bits.zero_bit()
            }
        }

        impl ::core::ops::Add for $name {
            type Output = Self;

            #[inline]
            fn add(self, other: Self) -> Self {
                Self { bits: self.bits.plus::<$p>(&other.bits) }
            }
        }

        impl ::core::ops::Sub for $name {
            type Output = Self;

            #[inline]
            fn sub(self, other: Self) -> Self {
                Self { bits: self.bits.minus::<$p>(&other.bits) }
            }
        }

        impl ::core::ops::Neg for $name {
            type Output = Self;

            #[inline]
            fn neg(self) -> Self {
                Self::ZERO - self
            }
        }

        impl ::core::cmp::Ord for $name {
            #[inline]
            fn cmp(&self, other: &Self) -> ::core::cmp::Ordering {
                self.bits.compare(&other.bits)
            }
        }

        // SAFETY: `__new` builds the struct from one array of integers, and the assertion leaves no room
        // for padding.
        unsafe impl $crate::__private::Plain for $name {}

        const _: () = ::core::assert!(
            ::core::mem::size_of::<$name>() == ::core::mem::size_of_val(&$name::ZERO.bits)
                && ::core::mem::align_of::<$name>() <= 16
        );

        $crate::__private::operation!($name, encodings, $bits);
        $crate::__private::operation!($name, add);
    };
    ($name:ident, integer, $integer:ty) => {
        $crate::__private::integer!($name, $integer, $name::__BITS);
    };
    ($name:ident, mul) => {
        impl ::core::ops::Mul for $name {
            type Output = Self;

            #[inline]
            fn mul(self, other: Self) -> Self {
                self.const_mul(other)
            }
        }
    };
    ($name:ident, wide) => {
        impl $name {
            /// `self * b`, as a term of a sum. Add such terms up, and `reduce` once.
            #[inline]
            #[must_use]
            pub fn mul_wide(self, b: Self) -> $crate::__private::Reduced<Self> {
                $crate::__private::Reduced::__new(self.const_mul(b))
            }

            /// The element that a sum of results of `mul_wide` stands for.
            #[inline]
            #[must_use]
            pub fn reduce(wide: $crate::__private::Reduced<Self>) -> Self {
                wide.reduce()
            }
        }
    };
    ($name:ident, roots) => {
        impl $name {
            /// The square root whose encoding is the lesser, if there is one.
            #[inline]
            pub fn checked_sqrt(self) -> ::core::option::Option<Self> {
                self.__checked_sqrt()
            }

            /// The square root whose encoding is the lesser.
            ///
            /// # Panics
            /// When there is none.
            #[inline]
            #[must_use]
            #[track_caller]
            pub fn sqrt(self) -> Self {
                <Self as $crate::Field>::sqrt(self)
            }
        }
    };
    ($name:ident, all) => {
        impl $name {
            #[inline]
            fn __lesser(self, other: Self) -> Self {
                self.__select(other, other.bits.compare(&self.bits) as u8 >> 7)
            }

            #[inline]
            fn __some_if(self, bit: u8) -> ::core::option::Option<Self> {
                (bit == 1).then_some(self)
            }
        }

        $crate::__private::operation!(@field $name, $crate::__private::Reduced<Self>, {
            $crate::__private::operation!(@plain_matrix);

            #[inline]
            fn checked_sqrt(self) -> ::core::option::Option<Self> {
                self.__checked_sqrt()
            }

            #[inline]
            #[track_caller]
            fn sqrt(self) -> Self {
                self.__checked_sqrt().expect("the element is no square")
            }

            #[inline]
            fn solve_quadratic(self) -> ::core::option::Option<Self> {
                self.__solve_quadratic()
            }
        });
    };
}
