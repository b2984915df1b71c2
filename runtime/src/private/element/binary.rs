//! The part of an element's API that is the same for every binary field.

/// Gives `$name` the constructor and accessor for its unsigned integer type.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_integer {
    ($name:ident, $integer:ty) => {
        $crate::__private::integer!($name, $integer, $name::DEGREE);
    };
    ($name:ident, $integer:ty, $bits:expr) => {
        impl $name {
            /// The element with this encoding.
            ///
            /// # Panics
            /// When `value` is out of range. In a constant, that is a compile error.
            #[inline]
            #[track_caller]
            pub const fn new(value: $integer) -> Self {
                Self::__from_encoding($crate::__private::Bits::from_integer(value as u128, $bits))
            }

            /// The encoding.
            #[inline]
            pub const fn get(self) -> $integer {
                self.__encoding().low() as $integer
            }
        }
    };
}

/// Completes `struct $name { bits: $storage }`, which has `ONE`, `DEGREE`, `SPEC`,
/// `__from_encoding` and `__encoding` already.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_binary_field {
    ($name:ident, $storage:ident, $lanes:literal, msb = $msb:literal) => {
        impl $name {
            /// The additive identity.
            pub const ZERO: Self = Self::__from_bits($crate::__private::Bits::ZERO);
            /// The characteristic.
            pub const CHARACTERISTIC: u32 = 2;
            /// The length of an encoded element.
            pub const BYTES: usize = Self::DEGREE.div_ceil(8);

            #[inline(always)]
            const fn __from_bits(bits: $crate::__private::Bits<$lanes>) -> Self {
                Self { bits: $crate::__private::$storage::from_bits(bits) }
            }

            #[inline(always)]
            const fn __from_checked(
                bits: ::core::option::Option<$crate::__private::Bits<$lanes>>,
            ) -> ::core::option::Option<Self> {
                match bits {
                    ::core::option::Option::Some(bits) => {
                        ::core::option::Option::Some(Self::__from_encoding(bits))
                    }
                    ::core::option::Option::None => ::core::option::Option::None,
                }
            }

            /// Reads one entry per coordinate; `None` when one is neither 0 nor 1.
            #[inline]
            pub fn from_coords(coords: [u32; $name::DEGREE]) -> ::core::option::Option<Self> {
                Self::__from_checked($crate::__private::Bits::from_coords(coords, $msb))
            }

            /// The coordinates, in their own order whatever the bit order is.
            #[inline]
            pub fn to_coords(self) -> [u32; $name::DEGREE] {
                self.__encoding().to_coords($msb)
            }

            /// Whether this is zero, in constant time.
            #[inline]
            pub fn is_zero(self) -> bool {
                self.bits.is_zero()
            }

            #[inline(always)]
            fn __word(self, index: usize) -> u64 {
                self.bits.bits().words()[index]
            }

            #[inline(always)]
            fn __from_words(words: &[u64]) -> Self {
                Self::__from_bits($crate::__private::Bits::from_words(
                    words,
                    Self::DEGREE.div_ceil(64),
                ))
            }

            #[inline(always)]
            fn __zero_bit(self) -> u8 {
                self.bits.bits().zero_bit()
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
                self.__encoding().compare(&other.__encoding())
            }
        }

        // SAFETY: `__from_bits` builds the struct from one field of a storage type, which meets the
        // contract, and the assertion leaves no room for padding.
        unsafe impl $crate::__private::Plain for $name {}

        impl $crate::__private::Element for $name {
            const DEGREE: usize = $name::DEGREE;
            const IS_ENCODING: bool = ::core::cfg!(target_endian = "little") && {
                let mut i = 0;
                while i < $name::DEGREE
                    && $name::__from_encoding($crate::__private::Bits::unit(i))
                        .bits
                        .bits()
                        .is_unit(i)
                {
                    i += 1;
                }
                i == $name::DEGREE
            };

            #[inline(always)]
            fn masked(self, bit: u8) -> Self {
                Self::ZERO.__select(self, bit)
            }

            #[inline(always)]
            fn low_word(self) -> u64 {
                self.bits.bits().low() as u64
            }
        }

        const _: () = ::core::assert!(
            ::core::mem::size_of::<$name>() == ::core::mem::size_of_val(&$name::ZERO.bits)
                && ::core::mem::align_of::<$name>() <= 16
        );

        $crate::__private::operation!($name, encodings, $name::DEGREE);
        $crate::__private::operation!($name, add);
    };
}
