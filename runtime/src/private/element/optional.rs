//! Traits of `core` that a type gets only where its spec's `traits` has them.

use core::fmt;

use super::bits::Bits;

/// Writes an encoding as an integer would be, in digits of `bits` bits: 1 or 4.
pub fn write_digits<const L: usize>(
    value: &Bits<L>,
    bits: usize,
    digits: &[u8],
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let mut text = [[0; 128]; L];
    let text = &mut text.as_flattened_mut()[..128 * L / bits];
    for (i, character) in text.iter_mut().rev().enumerate() {
        let word = value.0.as_flattened()[i * bits / 64];
        *character = digits[(word >> (i * bits % 64)) as usize % digits.len()];
    }
    let start = text.iter().position(|&digit| digit != b'0').unwrap_or(text.len() - 1);
    let text = str::from_utf8(&text[start..]).map_err(|_| fmt::Error)?;
    f.pad_integral(true, if bits == 1 { "0b" } else { "0x" }, text)
}

/// Gives `$name` one group of them.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_optional {
    ($name:ident, fmt) => {
        $crate::__gfsmith_optional!(@digits $name, LowerHex, 4, b"0123456789abcdef");
        $crate::__gfsmith_optional!(@digits $name, UpperHex, 4, b"0123456789ABCDEF");
        $crate::__gfsmith_optional!(@digits $name, Binary, 1, b"01");
    };
    ($name:ident, from, $integer:ty) => {
        $crate::__gfsmith_optional!(@into $name, $integer);

        impl ::core::convert::From<$integer> for $name {
            #[inline]
            fn from(value: $integer) -> Self {
                Self::new(value)
            }
        }
    };
    ($name:ident, try_from, $integer:ty) => {
        $crate::__gfsmith_optional!(@into $name, $integer);

        impl ::core::convert::TryFrom<$integer> for $name {
            type Error = $crate::ParseError;

            #[inline]
            fn try_from(value: $integer) -> ::core::result::Result<Self, $crate::ParseError> {
                let bytes = value.to_le_bytes();
                let (low, high) = bytes.split_at(Self::BYTES);
                let element = low.first_chunk().and_then(|low| Self::from_le_bytes(*low));
                element.filter(|_| *high == [0; 16][..high.len()]).ok_or($crate::ParseError::OutOfRange)
            }
        }
    };
    (@into $name:ident, $integer:ty) => {
        impl ::core::convert::From<$name> for $integer {
            #[inline]
            fn from(element: $name) -> Self {
                element.get()
            }
        }
    };
    (@digits $name:ident, $trait:ident, $bits:literal, $digits:literal) => {
        impl ::core::fmt::$trait for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::write_digits(&self.__encoding(), $bits, $digits, f)
            }
        }
    };
}
