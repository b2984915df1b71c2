//! The slices that a loop reads and writes. An output may be one of the inputs.

use core::marker::PhantomData;
use core::ops::AddAssign;

use crate::__private::Bits;

/// A type that a pass may read and write as bytes.
///
/// # Safety
/// It has no padding, no bit pattern is invalid for the language, and its alignment is at most 16.
pub unsafe trait Plain: Copy {}

/// A generated type of characteristic 2. Its size is a power of two or a multiple of 16.
pub trait Element: Plain + AddAssign {
    /// The total degree.
    const DEGREE: usize;
    /// Whether its bytes in memory are its little-endian encoding, and then zeros.
    const IS_ENCODING: bool;

    /// Itself if `bit` is 1, and zero if it is 0, without a branch.
    fn masked(self, bit: u8) -> Self;

    /// The first word of what is stored.
    fn low_word(self) -> u64;
}

/// The bytes of a value, and then zeros.
#[inline(always)]
pub fn bits_of<T: Plain, const L: usize>(value: T) -> Bits<L> {
    let mut bits = Bits::ZERO;
    assert!(size_of::<T>() <= size_of::<Bits<L>>());
    // SAFETY: there is room for the value, which has no padding.
    unsafe { bits.0.as_mut_ptr().cast::<T>().write_unaligned(value) };
    bits
}

/// The value whose bytes start at lane `first`.
#[inline(always)]
pub fn value_at<T: Plain, const L: usize>(bits: &Bits<L>, first: usize) -> T {
    let lanes = &bits.0[first..];
    assert!(size_of::<T>() <= size_of_val(lanes));
    // SAFETY: the lanes have that many bytes, and any bits are a value.
    unsafe { lanes.as_ptr().cast::<T>().read_unaligned() }
}

/// The word that some values fill in memory. A small CPU reads it far more quickly where it is aligned.
#[inline(always)]
pub fn bundle<T: Plain>(values: &[T]) -> u32 {
    assert!(size_of_val(values) == 4);
    let at = values.as_ptr().cast::<u32>();
    // SAFETY: the values have four bytes, and no padding.
    unsafe { if at.is_aligned() { at.read() } else { at.read_unaligned() } }
}

/// Sets some values to those that fill this word.
#[inline(always)]
pub fn set_bundle<T: Plain>(values: &mut [T], bundle: u32) {
    assert!(size_of_val(values) == 4);
    let at = values.as_mut_ptr().cast::<u32>();
    // SAFETY: the values have four bytes, and any bits are a value.
    unsafe { if at.is_aligned() { at.write(bundle) } else { at.write_unaligned(bundle) } }
}

/// The range of a loop that C is told to unroll. This compiler needs no such help.
#[inline(always)]
pub fn unrolled(range: core::ops::Range<usize>) -> core::ops::Range<usize> {
    range
}

/// Panics unless two slices have one length.
#[track_caller]
#[inline]
pub fn check_lengths(first: usize, second: usize) {
    assert!(first == second, "the slices have different lengths: {first} and {second}");
}

/// The length that all these slices have.
#[track_caller]
#[inline]
pub fn length<T, const N: usize>(streams: &[Stream<T>; N]) -> usize {
    for stream in &streams[1..] {
        check_lengths(streams[0].count, stream.count);
    }
    streams[0].count
}

/// `acc[i] += b[i]`.
#[track_caller]
#[inline]
pub fn add<T: Element>(acc: &mut [T], b: &[T]) {
    check_lengths(acc.len(), b.len());
    acc.iter_mut().zip(b).for_each(|(acc, &b)| *acc += b);
}

/// A borrowed slice. Like a slice of cells, it can be copied even if it can be written.
#[derive(Clone, Copy)]
pub struct Stream<'a, T> {
    /// `count` values can be read here, at any alignment, and written if `is_output`.
    pub(crate) start: *mut T,
    pub(crate) count: usize,
    pub(crate) is_output: bool,
    pub(crate) borrow: PhantomData<&'a [T]>,
}

impl<'a> Stream<'a, u8> {
    /// The stream's memory, as whole elements.
    #[inline(always)]
    pub fn elements<T: Element>(self) -> Stream<'a, T> {
        let Self { start, count, is_output, .. } = self;
        Stream {
            start: start.cast(),
            count: count / size_of::<T>(),
            is_output,
            borrow: PhantomData,
        }
    }
}

impl<'a, T: Copy> Stream<'a, T> {
    /// A stream that is only read.
    #[inline(always)]
    pub fn of(slice: &'a [T]) -> Self {
        Self {
            start: slice.as_ptr().cast_mut(),
            count: slice.len(),
            is_output: false,
            borrow: PhantomData,
        }
    }

    /// A stream that can be written.
    #[inline(always)]
    pub fn of_mut(slice: &'a mut [T]) -> Self {
        Self { start: slice.as_mut_ptr(), count: slice.len(), is_output: true, borrow: PhantomData }
    }

    /// The value at `index`.
    #[inline(always)]
    pub fn get(self, index: usize) -> T {
        assert!(index < self.count);
        // SAFETY: the index is in range.
        unsafe { self.start.add(index).read_unaligned() }
    }

    /// Replaces the value at `index`.
    #[inline(always)]
    pub fn set(self, index: usize, value: T) {
        assert!(index < self.count && self.is_output);
        // SAFETY: the index is in range, and no reference to the values exists while they are borrowed.
        unsafe { self.start.add(index).write_unaligned(value) }
    }

    /// `count` of its values, from `first` on.
    #[inline(always)]
    pub fn part(self, first: usize, count: usize) -> Self {
        assert!(first <= self.count && count <= self.count - first);
        Self { start: self.start.wrapping_add(first), count, ..self }
    }

    /// The stream's memory, in which any bits may be written.
    #[inline(always)]
    pub fn bytes(self) -> Stream<'a, u8>
    where
        T: Plain,
    {
        let Self { start, count, is_output, .. } = self;
        Stream {
            start: start.cast(),
            count: count * size_of::<T>(),
            is_output,
            borrow: PhantomData,
        }
    }
}
