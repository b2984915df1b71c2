//! The slices that a loop reads and writes. An output may be one of the inputs.

use core::marker::PhantomData;
use core::ops::AddAssign;

/// A generated type.
///
/// # Safety
/// It has no padding, and no bit pattern is invalid for the language. Its size is a power of two
/// or a multiple of 16, and its alignment is at most 16.
pub unsafe trait Element: Copy + AddAssign {
    /// The total degree.
    const DEGREE: usize;
    /// Whether its bytes in memory are its little-endian encoding, and then zeros.
    const IS_ENCODING: bool;

    /// Itself if `bit` is 1, and zero if it is 0, without a branch.
    fn masked(self, bit: u8) -> Self;

    /// The first word of what is stored.
    fn low_word(self) -> u64;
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

/// The length of the slices of a product by a matrix.
#[track_caller]
#[inline]
pub fn check_shape<T>(outputs: &[&mut [T]], matrix: &[T], inputs: &[&[T]]) -> usize {
    let (rows, columns, entries) = (outputs.len(), inputs.len(), matrix.len());
    assert!(
        rows.checked_mul(columns) == Some(entries),
        "the matrix has {entries} entries, but there are {rows} outputs and {columns} inputs"
    );
    let mut lengths =
        outputs.iter().map(|slice| slice.len()).chain(inputs.iter().map(|slice| slice.len()));
    let count = lengths.next().unwrap_or(0);
    for length in lengths {
        check_lengths(count, length);
    }
    count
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
    borrow: PhantomData<&'a [T]>,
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
    pub(crate) fn part(self, first: usize, count: usize) -> Self {
        assert!(first <= self.count && count <= self.count - first);
        Self { start: self.start.wrapping_add(first), count, ..self }
    }

    /// The stream's memory, in which any bits may be written.
    #[inline(always)]
    pub fn bytes(self) -> Stream<'a, u8>
    where
        T: Element,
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
