//! The trait of the type that `packed = true` adds.

use core::fmt::Debug;
use core::iter::Sum;
use core::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use core::slice;

use crate::__private::{Cells, cells, cells_mut, check_lengths, check_shape};
use crate::Field;

/// A *block* of [`LANES`](Self::LANES) elements, in whatever basis and layout are quickest on this CPU.
///
/// Everything works lane by lane, and a scalar or a sum is an element. The layout is hidden: it differs
/// between CPUs and releases, so blocks cannot be stored or sent. Each function of several slices panics when
/// their lengths differ.
///
/// ```
/// # #[cfg(feature = "macros")] {
/// #[gfsmith::field(preset = "aes", packed = true)]
/// struct Aes;
///
/// let values = [0x57, 0x53, 0x02].map(Aes::new);
/// let mut blocks = [AesPacked::ZERO];
/// AesPacked::pack_slice(&mut blocks, &values);
/// let mut results = values;
/// AesPacked::unpack_slice(&mut results, &[blocks[0] * Aes::new(0x83)]);
/// assert_eq!(results[0], Aes::new(0xc1));
/// # }
/// ```
pub trait Packed:
    'static
    + Copy
    + Send
    + Sync
    + Eq
    + Default
    + Debug
    + Sum
    + From<<Self as Packed>::Element>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
    + Add<<Self as Packed>::Element, Output = Self>
    + Sub<<Self as Packed>::Element, Output = Self>
    + Mul<<Self as Packed>::Element, Output = Self>
    + AddAssign<<Self as Packed>::Element>
    + SubAssign<<Self as Packed>::Element>
    + MulAssign<<Self as Packed>::Element>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
    + for<'a> MulAssign<&'a Self>
    + Cells<<Self as Packed>::Element>
{
    /// The field.
    type Element: Field;

    /// The elements in a block: a power of two, up to 64.
    const LANES: usize;
    /// Zero in every lane.
    const ZERO: Self;

    /// The block that has `value` in every lane.
    #[inline]
    fn splat(value: Self::Element) -> Self {
        Self::ZERO + value
    }

    /// The sum of the lanes.
    #[inline]
    #[must_use]
    fn sum(self) -> Self::Element {
        Self::__total(cells(slice::from_ref(&self)))
    }

    /// The square of each lane.
    #[inline]
    #[must_use]
    fn square(self) -> Self {
        self * self
    }

    /// The inverse of each lane; zero for zero.
    #[inline]
    #[must_use]
    fn inv_or_zero(mut self) -> Self {
        Self::inv_slice(slice::from_mut(&mut self));
        self
    }

    /// Packs `values` into blocks, and pads the last with zeros.
    ///
    /// # Panics
    /// Unless `out` has just as many blocks as that takes.
    #[inline]
    #[track_caller]
    fn pack_slice(out: &mut [Self], values: &[Self::Element]) {
        let whole = whole_blocks::<Self>(out.len(), values.len());
        let (first, last) = cells_mut(out).split_at_mut(whole);
        Self::__pack_from(first, &values[..whole]);
        last.fill(Self::Element::ZERO);
        last[..values.len() - whole].copy_from_slice(&values[whole..]);
        Self::__pack(last);
    }

    /// Sets `out` to the first elements of `blocks`.
    ///
    /// # Panics
    /// Unless there are just as many blocks as [`pack_slice`](Self::pack_slice) would make of `out`.
    #[inline]
    #[track_caller]
    fn unpack_slice(out: &mut [Self::Element], blocks: &[Self]) {
        let whole = whole_blocks::<Self>(blocks.len(), out.len());
        let ((first, rest), (before, last)) =
            (out.split_at_mut(whole), cells(blocks).split_at(whole));
        Self::__unpack_from(first, before);
        if !rest.is_empty() {
            let mut room = [Self::ZERO];
            Self::__unpack_from(cells_mut(&mut room), last);
            rest.copy_from_slice(&cells(&room)[..rest.len()]);
        }
    }

    /// `out[i] = a[i] * b[i]`.
    #[inline]
    #[track_caller]
    fn mul_slices(out: &mut [Self], a: &[Self], b: &[Self]) {
        check_lengths(out.len(), a.len());
        check_lengths(out.len(), b.len());
        Self::__products(cells_mut(out), cells(a), cells(b));
    }

    /// `acc[i] *= b[i]`.
    #[inline]
    #[track_caller]
    fn mul_assign_slice(acc: &mut [Self], b: &[Self]) {
        check_lengths(acc.len(), b.len());
        Self::__multiply(cells_mut(acc), cells(b));
    }

    /// `acc[i] += b[i]`.
    #[inline]
    #[track_caller]
    fn add_assign_slice(acc: &mut [Self], b: &[Self]) {
        check_lengths(acc.len(), b.len());
        Self::__add(cells_mut(acc), cells(b));
    }

    /// `values[i] *= scalar`.
    #[inline]
    fn scale_slice(values: &mut [Self], scalar: Self::Element) {
        Self::__scale(cells_mut(values), scalar);
    }

    /// `acc[i] += src[i] * scalar`.
    #[inline]
    #[track_caller]
    fn mul_add_slice(acc: &mut [Self], src: &[Self], scalar: Self::Element) {
        check_lengths(acc.len(), src.len());
        Self::__add_multiple(cells_mut(acc), cells(src), scalar);
    }

    /// The sum of `a[i] * b[i]`, over every lane.
    #[inline]
    #[must_use]
    #[track_caller]
    fn dot(a: &[Self], b: &[Self]) -> Self::Element {
        check_lengths(a.len(), b.len());
        Self::__sum_of_products(cells(a), cells(b))
    }

    /// Replaces each element by its inverse. Zeros stay zero.
    #[inline]
    fn inv_slice(values: &mut [Self]) {
        Self::__invert(cells_mut(values));
    }

    /// `acc`, after `acc = (acc + block) * h` for each block.
    #[inline]
    #[must_use]
    fn horner(mut acc: Self, blocks: &[Self], h: Self::Element) -> Self {
        for block in blocks {
            acc += block;
            acc *= h;
        }
        acc
    }

    /// Sets `outputs[i]` to the sum of `matrix[i * inputs.len() + j] * inputs[j]` over j.
    ///
    /// # Panics
    /// When the slices' lengths differ, or the matrix has not one entry for each output and input.
    #[inline]
    #[track_caller]
    fn mul_matrix_slices(
        outputs: &mut [&mut [Self]],
        matrix: &[Self::Element],
        inputs: &[&[Self]],
    ) {
        check_shape(outputs, matrix, inputs);
        outputs.iter_mut().for_each(|output| output.fill(Self::ZERO));
        Self::mul_add_matrix_slices(outputs, matrix, inputs);
    }

    /// Adds the results of [`mul_matrix_slices`](Self::mul_matrix_slices) to `outputs`.
    #[inline]
    #[track_caller]
    fn mul_add_matrix_slices(
        outputs: &mut [&mut [Self]],
        matrix: &[Self::Element],
        inputs: &[&[Self]],
    ) {
        check_shape(outputs, matrix, inputs);
        for (output, row) in outputs.iter_mut().zip(matrix.chunks(inputs.len().max(1))) {
            inputs
                .iter()
                .zip(row)
                .for_each(|(input, &entry)| Self::mul_add_slice(output, input, entry));
        }
    }
}

/// The elements that fill whole blocks. It panics unless so many elements take so many blocks.
#[inline]
#[track_caller]
fn whole_blocks<P: Packed>(blocks: usize, elements: usize) -> usize {
    let (lanes, needed) = (P::LANES, elements.div_ceil(P::LANES));
    assert!(
        blocks == needed,
        "{elements} elements take {needed} blocks of {lanes}, and not {blocks}"
    );
    elements - elements % lanes
}
