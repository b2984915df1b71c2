//! The trait that every generated type implements.

use core::fmt::{Debug, Display};
use core::hash::Hash;
use core::iter::{Product, Sum};
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use core::str::FromStr;

use crate::{ParseError, defaults};

/// An element of a finite field, for generic code.
///
/// Generated types implement it, and have most of its items as inherent ones too. Those for matrices,
/// `horner`, `mul_add_bytes`, `pow_vartime` and `checked_sqrt` need the trait in scope.
pub trait Field:
    'static
    + Copy
    + Send
    + Sync
    + Ord
    + Hash
    + Default
    + Debug
    + Display
    + FromStr<Err = ParseError>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
    + DivAssign
    + Sum
    + Product
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
    + for<'a> MulAssign<&'a Self>
    + for<'a> DivAssign<&'a Self>
    + for<'a> Sum<&'a Self>
    + for<'a> Product<&'a Self>
{
    /// `[u8; BYTES]`.
    type Bytes: Copy + Eq + Debug + AsRef<[u8]> + AsMut<[u8]> + for<'a> TryFrom<&'a [u8]>;
    /// `[u32; DEGREE]`.
    type Coords: Copy + Eq + Debug + AsRef<[u32]> + AsMut<[u32]> + for<'a> TryFrom<&'a [u32]>;
    /// A sum of unreduced products. Its default is zero.
    type Wide: Copy + Debug + Default + Send + Sync + Add<Output = Self::Wide> + AddAssign + Sum;

    /// The additive identity.
    const ZERO: Self;
    /// The multiplicative identity. Its encoding depends on the basis.
    const ONE: Self;
    /// The characteristic.
    const CHARACTERISTIC: u32;
    /// The total degree over the prime field.
    const DEGREE: usize;
    /// The length of an encoded element.
    const BYTES: usize;
    /// The resolved spec, written as the attribute's arguments.
    const SPEC: &'static str;

    /// Reads the encoding, least significant byte first; `None` when it is out of range.
    fn from_le_bytes(bytes: Self::Bytes) -> Option<Self>;
    /// Reads the encoding, most significant byte first; `None` when it is out of range.
    fn from_be_bytes(bytes: Self::Bytes) -> Option<Self>;
    /// The encoding, least significant byte first.
    fn to_le_bytes(self) -> Self::Bytes;
    /// The encoding, most significant byte first.
    fn to_be_bytes(self) -> Self::Bytes;
    /// Reads one entry per coordinate; `None` when one is not below the characteristic.
    fn from_coords(coords: Self::Coords) -> Option<Self>;
    /// The coordinates, in their own order whatever the bit order is.
    fn to_coords(self) -> Self::Coords;
    /// Reads hex digits, with or without `0x`.
    ///
    /// # Panics
    /// When the text is not an element.
    fn from_hex(text: &str) -> Self;

    /// Whether this is zero.
    fn is_zero(self) -> bool;
    /// `self * self`.
    fn square(self) -> Self;
    /// The inverse; `None` for zero.
    fn inv(self) -> Option<Self>;
    /// The inverse; zero for zero.
    fn inv_or_zero(self) -> Self;
    /// `self` to the power `exponent`. Anything to the power zero is one.
    fn pow(self, exponent: u64) -> Self;
    /// `self` to a power of any size, given least significant byte first.
    fn pow_le_bytes(self, exponent: &[u8]) -> Self;
    /// `self` to the power p^`k`, where p is the characteristic.
    fn frobenius(self, k: usize) -> Self;
    /// The trace down to the prime field.
    fn trace(self) -> u32;
    /// The square root whose encoding is the lesser. In characteristic 2 every element has exactly one.
    ///
    /// # Panics
    /// When there is none. [`checked_sqrt`](Self::checked_sqrt) does not.
    fn sqrt(self) -> Self;
    /// The square root whose encoding is the lesser, if there is one. In odd characteristic it takes
    /// a few powers, and only whether there is a root depends on `self`.
    #[inline]
    fn checked_sqrt(self) -> Option<Self> {
        Some(self.sqrt())
    }
    /// `self` to the power `exponent`, in a time that depends on `exponent`, and never on `self`.
    #[must_use]
    fn pow_vartime(self, exponent: u64) -> Self;
    /// The lesser z with z^2 + z = `self`, if there is one.
    fn solve_quadratic(self) -> Option<Self>;

    /// The product before its reduction. Add such products up, and [`reduce`](Self::reduce) once.
    fn mul_wide(self, other: Self) -> Self::Wide;
    /// The element that a sum of unreduced products stands for.
    fn reduce(wide: Self::Wide) -> Self;

    /// `out[i] = a[i] * b[i]`. Like every function of several slices, it panics when their
    /// lengths differ.
    fn mul_slices(out: &mut [Self], a: &[Self], b: &[Self]);
    /// `acc[i] *= b[i]`.
    fn mul_assign_slice(acc: &mut [Self], b: &[Self]);
    /// `acc[i] += b[i]`.
    fn add_assign_slice(acc: &mut [Self], b: &[Self]);
    /// `values[i] *= scalar`.
    fn scale_slice(values: &mut [Self], scalar: Self);
    /// `acc[i] += src[i] * scalar`.
    fn mul_add_slice(acc: &mut [Self], src: &[Self], scalar: Self);
    /// The sum of `a[i] * b[i]`.
    fn dot(a: &[Self], b: &[Self]) -> Self;
    /// Replaces each value by its inverse. Zeros stay zero.
    fn inv_slice(values: &mut [Self]);

    /// `acc`, after `acc = (acc + block) * h` for each block. A batch of blocks is one dot product.
    #[must_use]
    fn horner(acc: Self, blocks: &[Self], h: Self) -> Self;

    /// Sets `out` to the product of the matrices `a` and `b`, each of which lies row after row. `a` has
    /// `inner` columns, and `b` as many rows.
    ///
    /// # Panics
    /// When the lengths fit no such matrices.
    fn mul_matrices(out: &mut [Self], a: &[Self], b: &[Self], inner: usize);

    /// Makes the left square of a matrix the identity by operations on its `rows` rows, and returns
    /// whether it could. If not, the entries are unspecified. Only that answer depends on their values.
    ///
    /// # Panics
    /// When the length is no multiple of `rows`, or there are fewer columns than rows.
    #[must_use]
    fn row_reduce(matrix: &mut [Self], rows: usize) -> bool;

    /// Sets `outputs[i]` to the sum of `matrix[i * inputs.len() + j] * inputs[j]` over j.
    ///
    /// # Panics
    /// When the slices' lengths differ, or the matrix has not one entry for each output and input.
    #[inline]
    #[track_caller]
    fn mul_matrix_slices(outputs: &mut [&mut [Self]], matrix: &[Self], inputs: &[&[Self]]) {
        Self::__mul_matrix(outputs, matrix, inputs, false);
    }

    /// Adds the results of [`mul_matrix_slices`](Self::mul_matrix_slices) to `outputs`.
    #[inline]
    #[track_caller]
    fn mul_add_matrix_slices(outputs: &mut [&mut [Self]], matrix: &[Self], inputs: &[&[Self]]) {
        Self::__mul_matrix(outputs, matrix, inputs, true);
    }

    /// [`mul_add_slice`](Self::mul_add_slice) on packed little-endian encodings, at any alignment.
    /// Each takes `BYTES` bytes, but in GF(2^4) a byte holds two, the low nibble first.
    ///
    /// # Panics
    /// When the lengths differ or end inside an element, or an encoding is out of range. Then
    /// nothing has been changed.
    #[inline]
    #[track_caller]
    fn mul_add_bytes(acc: &mut [u8], src: &[u8], scalar: Self) {
        defaults::check_packed::<Self>(acc, src);
        if !Self::__mul_add_packed(acc, src, scalar) {
            defaults::mul_add_bytes(acc, src, scalar);
        }
    }

    #[doc(hidden)]
    fn __mul_matrix(outputs: &mut [&mut [Self]], matrix: &[Self], inputs: &[&[Self]], adds: bool);

    /// Returns whether it has done the work.
    #[doc(hidden)]
    fn __mul_add_packed(_acc: &mut [u8], _src: &[u8], _scalar: Self) -> bool {
        false
    }
}
