//! What `embed!` gives a field over a subfield.

use core::fmt;

use crate::__private::check_lengths;
use crate::Field;
use crate::defaults::BATCH;

/// A field in which `S` is embedded. Generated types have `trace_to` and `norm_to` as inherent
/// methods too. Each function of slices panics when their lengths differ.
pub trait Extension<S> {
    /// The sum of the conjugates over `S`.
    fn trace_to(self) -> S;
    /// The product of the conjugates over `S`.
    fn norm_to(self) -> S;

    /// Sets `out[i]` to the image of `src[i]`.
    #[inline]
    #[track_caller]
    fn embed_slice(out: &mut [Self], src: &[S])
    where
        Self: From<S>,
        S: Copy,
    {
        check_lengths(out.len(), src.len());
        if !Self::__embed(out, src) {
            out.iter_mut().zip(src).for_each(|(out, &value)| *out = value.into());
        }
    }

    /// The sum of `a[i] * b[i]`.
    #[inline]
    #[must_use]
    #[track_caller]
    fn dot_subfield(a: &[Self], b: &[S]) -> Self
    where
        Self: Field + From<S>,
        S: Copy,
    {
        check_lengths(a.len(), b.len());
        Self::__dot_subfield(a, b).unwrap_or_else(|| {
            let mut sum = Self::ZERO;
            by_batches(b, |start, images| sum += Self::dot(&a[start..][..images.len()], images));
            sum
        })
    }

    /// `acc[i] += src[i] * scalar`.
    #[inline]
    #[track_caller]
    fn mul_add_subfield(acc: &mut [Self], src: &[S], scalar: Self)
    where
        Self: Field + From<S>,
        S: Copy,
    {
        check_lengths(acc.len(), src.len());
        if !Self::__mul_add_subfield(acc, src, &scalar) {
            by_batches(src, |start, images| {
                Self::mul_add_slice(&mut acc[start..][..images.len()], images, scalar)
            });
        }
    }

    /// Like the next two, it says whether it has done the work.
    #[doc(hidden)]
    fn __embed(_out: &mut [Self], _src: &[S]) -> bool
    where
        Self: Sized,
    {
        false
    }

    #[doc(hidden)]
    fn __dot_subfield(_a: &[Self], _b: &[S]) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    #[doc(hidden)]
    fn __mul_add_subfield(_acc: &mut [Self], _src: &[S], _scalar: &Self) -> bool
    where
        Self: Sized,
    {
        false
    }
}

/// Gives `each` the images of some elements at a time, and the index of the first.
fn by_batches<S: Copy, F: Field + From<S> + Extension<S>>(
    src: &[S],
    mut each: impl FnMut(usize, &[F]),
) {
    let mut images = [F::ZERO; BATCH];
    for (i, batch) in src.chunks(BATCH).enumerate() {
        F::embed_slice(&mut images[..batch.len()], batch);
        each(i * BATCH, &images[..batch.len()]);
    }
}

/// A field whose elements lie in memory as their coefficients over its level `S`.
///
/// `embed!` implements it on little-endian CPUs, for the natural map between types in `lsb` order
/// and `coordinates` storage, each of whose degrees is 8, 16, 32, 64 or a multiple of 128.
pub trait Coefficients<S>: Sized {
    /// The coefficients of each element in turn, in the order of the basis.
    fn coefficients(values: &[Self]) -> &[S];
    /// The coefficients of each value, as one slice in which they can be changed.
    fn coefficients_mut(values: &mut [Self]) -> &mut [S];
}

/// An element is not the image of any element of the subfield.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotInSubfield;

impl fmt::Display for NotInSubfield {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the element is not in the subfield")
    }
}

impl core::error::Error for NotInSubfield {}
