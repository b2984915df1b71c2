//! The part of an element's API that is the same for every binary field.

use crate::Field;

/// Square and multiply, with the same steps for every exponent of one length.
///
/// `select(a, b, bit)` gives `b` for 1 and `a` for 0, without a branch.
#[inline]
pub fn pow<F: Field>(base: F, exponent: &[u8], select: impl Fn(F, F, u8) -> F) -> F {
    let mut power = F::ONE;
    for byte in exponent.iter().rev() {
        for bit in (0..8).rev() {
            power = power.square();
            power = select(power, power * base, (byte >> bit) & 1);
        }
    }
    power
}

/// Gives `$name` the constructor and accessor for its unsigned integer type.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_integer {
    ($name:ident, $integer:ty) => {
        #[allow(dead_code)]
        impl $name {
            /// The element with this encoding.
            ///
            /// # Panics
            /// When `value` is out of range. In a constant, that is a compile error.
            #[inline]
            #[track_caller]
            pub const fn new(value: $integer) -> Self {
                Self::__from_bits($crate::__v1::Bits::from_integer(value as u128, Self::DEGREE))
            }

            /// The encoding.
            #[inline]
            pub const fn get(self) -> $integer {
                self.bits.bits().low() as $integer
            }
        }
    };
}

/// Completes `struct $name { bits: $storage }`, which has `ONE`, `DEGREE`, `SPEC`, `square`,
/// `inv_or_zero`, `trace` and `Mul` already.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_binary_field {
    ($name:ident, $storage:ident, $lanes:literal, msb = $msb:literal) => {
        #[allow(dead_code)]
        impl $name {
            /// The additive identity.
            pub const ZERO: Self = Self::__from_bits($crate::__v1::Bits::ZERO);
            /// The characteristic.
            pub const CHARACTERISTIC: u32 = 2;
            /// The length of an encoded element.
            pub const BYTES: usize = Self::DEGREE.div_ceil(8);

            #[inline(always)]
            const fn __from_bits(bits: $crate::__v1::Bits<$lanes>) -> Self {
                Self { bits: $crate::__v1::$storage::from_bits(bits) }
            }

            #[inline(always)]
            const fn __from_checked(
                bits: ::core::option::Option<$crate::__v1::Bits<$lanes>>,
            ) -> ::core::option::Option<Self> {
                match bits {
                    ::core::option::Option::Some(bits) => {
                        ::core::option::Option::Some(Self::__from_bits(bits))
                    }
                    ::core::option::Option::None => ::core::option::Option::None,
                }
            }

            /// Reads hex digits, with or without `0x`.
            ///
            /// # Panics
            /// When the text is not an element. In a constant, that is a compile error.
            #[track_caller]
            pub const fn from_hex(text: &str) -> Self {
                Self::__from_bits($crate::__v1::Bits::from_hex(text, Self::DEGREE))
            }

            /// Reads the encoding, least significant byte first; `None` when it is out of range.
            #[inline]
            pub const fn from_le_bytes(bytes: [u8; $name::BYTES]) -> ::core::option::Option<Self> {
                Self::__from_checked($crate::__v1::Bits::from_bytes(bytes, Self::DEGREE, false))
            }

            /// Reads the encoding, most significant byte first; `None` when it is out of range.
            #[inline]
            pub const fn from_be_bytes(bytes: [u8; $name::BYTES]) -> ::core::option::Option<Self> {
                Self::__from_checked($crate::__v1::Bits::from_bytes(bytes, Self::DEGREE, true))
            }

            /// The encoding, least significant byte first.
            #[inline]
            pub const fn to_le_bytes(self) -> [u8; $name::BYTES] {
                self.bits.bits().to_bytes(false)
            }

            /// The encoding, most significant byte first.
            #[inline]
            pub const fn to_be_bytes(self) -> [u8; $name::BYTES] {
                self.bits.bits().to_bytes(true)
            }

            /// Reads one entry per coordinate; `None` when one is neither 0 nor 1.
            #[inline]
            pub fn from_coords(coords: [u32; $name::DEGREE]) -> ::core::option::Option<Self> {
                Self::__from_checked($crate::__v1::Bits::from_coords(coords, $msb))
            }

            /// The coordinates, in their own order whatever the bit order is.
            #[inline]
            pub fn to_coords(self) -> [u32; $name::DEGREE] {
                self.bits.bits().to_coords($msb)
            }

            /// Whether this is zero, in constant time.
            #[inline]
            pub fn is_zero(self) -> bool {
                self.bits.bits().is_zero()
            }

            /// The inverse; `None` for zero.
            #[inline]
            pub fn inv(self) -> ::core::option::Option<Self> {
                (!self.is_zero()).then_some(self.inv_or_zero())
            }

            /// `self` to the power `exponent`. Anything to the power zero is one.
            #[inline]
            #[must_use]
            pub fn pow(self, exponent: u64) -> Self {
                self.pow_le_bytes(&exponent.to_le_bytes())
            }

            /// `self` to a power of any size, given least significant byte first. The time
            /// depends on the length of `exponent` alone.
            #[inline]
            #[must_use]
            pub fn pow_le_bytes(self, exponent: &[u8]) -> Self {
                $crate::__v1::pow(self, exponent, |a, b, bit| {
                    Self::__from_bits(a.bits.bits().select(&b.bits.bits(), bit))
                })
            }
        }

        impl ::core::ops::Add for $name {
            type Output = Self;

            #[inline]
            fn add(self, other: Self) -> Self {
                Self::__from_bits(self.bits.bits().xor(&other.bits.bits()))
            }
        }

        impl ::core::ops::Sub for $name {
            type Output = Self;

            #[inline]
            fn sub(self, other: Self) -> Self {
                ::core::ops::Add::add(self, other)
            }
        }

        impl ::core::ops::Neg for $name {
            type Output = Self;

            #[inline]
            fn neg(self) -> Self {
                self
            }
        }

        impl ::core::cmp::Ord for $name {
            #[inline]
            fn cmp(&self, other: &Self) -> ::core::cmp::Ordering {
                self.bits.bits().compare(&other.bits.bits())
            }
        }

        impl ::core::str::FromStr for $name {
            type Err = $crate::ParseError;

            #[inline]
            fn from_str(text: &str) -> ::core::result::Result<Self, Self::Err> {
                $crate::__v1::Bits::parse(text, Self::DEGREE).map(Self::__from_bits)
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                self.bits.bits().write(Self::DEGREE, f)
            }
        }

        $crate::__v1_derived!($name);
    };
}

/// Implements what follows from the inherent items and `+ - *`, in any characteristic.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_derived {
    ($name:ident) => {
        impl ::core::ops::Div for $name {
            type Output = Self;

            #[inline]
            #[track_caller]
            fn div(self, other: Self) -> Self {
                ::core::ops::Mul::mul(self, other.inv().expect("division by zero"))
            }
        }

        impl ::core::ops::Neg for &$name {
            type Output = $name;

            #[inline]
            fn neg(self) -> $name {
                -*self
            }
        }

        impl ::core::cmp::PartialOrd for $name {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
                ::core::option::Option::Some(::core::cmp::Ord::cmp(self, other))
            }
        }

        impl ::core::default::Default for $name {
            #[inline]
            fn default() -> Self {
                Self::ZERO
            }
        }

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::write!(f, "{}({})", ::core::stringify!($name), self)
            }
        }

        $crate::__v1_derived!(@operator $name, Add, add, AddAssign, add_assign);
        $crate::__v1_derived!(@operator $name, Sub, sub, SubAssign, sub_assign);
        $crate::__v1_derived!(@operator $name, Mul, mul, MulAssign, mul_assign);
        $crate::__v1_derived!(@operator $name, Div, div, DivAssign, div_assign);
        $crate::__v1_derived!(@fold $name, Sum, sum, ZERO, +);
        $crate::__v1_derived!(@fold $name, Product, product, ONE, *);

        impl $crate::Field for $name {
            type Bytes = [u8; $name::BYTES];
            type Coords = [u32; $name::DEGREE];

            const ZERO: Self = $name::ZERO;
            const ONE: Self = $name::ONE;
            const CHARACTERISTIC: u32 = $name::CHARACTERISTIC;
            const DEGREE: usize = $name::DEGREE;
            const BYTES: usize = $name::BYTES;
            const SPEC: &'static str = $name::SPEC;

            $crate::__v1_derived! { @forward $name
                from_le_bytes(bytes: Self::Bytes) -> ::core::option::Option<Self>;
                from_be_bytes(bytes: Self::Bytes) -> ::core::option::Option<Self>;
                from_coords(coords: Self::Coords) -> ::core::option::Option<Self>;
                from_hex(text: &str) -> Self;
            }

            $crate::__v1_derived! { @forward_method $name
                to_le_bytes() -> Self::Bytes;
                to_be_bytes() -> Self::Bytes;
                to_coords() -> Self::Coords;
                is_zero() -> bool;
                square() -> Self;
                inv() -> ::core::option::Option<Self>;
                inv_or_zero() -> Self;
                pow(exponent: u64) -> Self;
                pow_le_bytes(exponent: &[u8]) -> Self;
                trace() -> u32;
            }
        }
    };
    (@forward $name:ident $($function:ident($argument:ident: $type:ty) -> $result:ty;)*) => {$(
        #[inline]
        fn $function($argument: $type) -> $result {
            $name::$function($argument)
        }
    )*};
    (@forward_method $name:ident
        $($method:ident($($argument:ident: $type:ty)?) -> $result:ty;)*
    ) => {$(
        #[inline(always)]
        fn $method(self $(, $argument: $type)?) -> $result {
            $name::$method(self $(, $argument)?)
        }
    )*};
    (@operator $name:ident, $op:ident, $method:ident, $assign:ident, $assign_method:ident) => {
        $crate::__v1_derived!(@borrowed $name, $op, $method, $name, &$name);
        $crate::__v1_derived!(@borrowed $name, $op, $method, &$name, $name);
        $crate::__v1_derived!(@borrowed $name, $op, $method, &$name, &$name);
        $crate::__v1_derived!(@assign $name, $op, $method, $assign, $assign_method, $name);
        $crate::__v1_derived!(@assign $name, $op, $method, $assign, $assign_method, &$name);
    };
    (@borrowed $name:ident, $op:ident, $method:ident, $left:ty, $right:ty) => {
        impl ::core::ops::$op<$right> for $left {
            type Output = $name;

            #[inline(always)]
            #[track_caller]
            fn $method(self, other: $right) -> $name {
                ::core::ops::$op::$method($name { bits: self.bits }, $name { bits: other.bits })
            }
        }
    };
    (@assign $name:ident, $op:ident, $method:ident, $assign:ident, $assign_method:ident,
        $right:ty
    ) => {
        impl ::core::ops::$assign<$right> for $name {
            #[inline(always)]
            #[track_caller]
            fn $assign_method(&mut self, other: $right) {
                *self = ::core::ops::$op::$method(*self, other);
            }
        }
    };
    (@fold $name:ident, $fold:ident, $method:ident, $identity:ident, $op:tt) => {
        impl ::core::iter::$fold for $name {
            #[inline]
            fn $method<I: ::core::iter::Iterator<Item = Self>>(items: I) -> Self {
                items.fold(Self::$identity, |result, item| result $op item)
            }
        }

        impl<'a> ::core::iter::$fold<&'a Self> for $name {
            #[inline]
            fn $method<I: ::core::iter::Iterator<Item = &'a Self>>(items: I) -> Self {
                items.copied().$method()
            }
        }
    };
}
