//! Bit slicing, for the circuits that `gfsmith gen --lang rust --gates` writes.
//!
//! Lane i holds bit i of many elements, so one run of a circuit serves them all.
//!
//! ```
//! use gfsmith::sliced::{transpose_in, transpose_out};
//!
//! let lanes: [u32; 3] = transpose_in(&[[0b001], [0b110]]);
//! assert_eq!(lanes, [0b01, 0b10, 0b10]);
//! let mut elements = [[0]; 2];
//! transpose_out(&mut elements, &lanes);
//! assert_eq!(elements, [[0b001], [0b110]]);
//! ```

use core::ops::{BitAnd, BitXor, Not};

/// A word that has one bit of each of several elements. Implement it to use a vector type.
pub trait Lane: Copy + BitAnd<Output = Self> + BitXor<Output = Self> + Not<Output = Self> {
    /// All bits clear.
    const ZERO: Self;
    /// The number of elements, which is a multiple of 8.
    const ELEMENTS: usize;

    /// The bits of elements 8 `index` and up.
    fn byte(self, index: usize) -> u8;
    /// The lane that has those bits alone.
    fn from_byte(byte: u8, index: usize) -> Self;
}

macro_rules! lanes {
    ($($integer:ty)*) => {$(
        impl Lane for $integer {
            const ZERO: Self = 0;
            const ELEMENTS: usize = Self::BITS as usize;

            #[inline]
            fn byte(self, index: usize) -> u8 {
                (self >> (8 * index)) as u8
            }

            #[inline]
            fn from_byte(byte: u8, index: usize) -> Self {
                Self::from(byte) << (8 * index)
            }
        }
    )*};
}

lanes!(u8 u16 u32 u64 u128 usize);

/// Transposes up to 8 by 8 bits.
#[inline]
fn flip(rows: impl DoubleEndedIterator<Item = u8>) -> [u8; 8] {
    let swap = |x: u64, (distance, mask): (u32, u64)| {
        let difference = (x ^ x >> distance) & mask;
        x ^ difference ^ difference << distance
    };
    let steps = [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0xf0f0_f0f0)];
    let block = rows.rev().fold(0, |block, row| block << 8 | u64::from(row));
    steps.into_iter().fold(block, swap).to_le_bytes()
}

#[track_caller]
fn check<L: Lane, const BITS: usize, const BYTES: usize>(count: usize) {
    const { assert!(BYTES == BITS.div_ceil(8), "an element has the bytes that just hold its bits") };
    assert!(count <= L::ELEMENTS, "{count} elements do not fit a lane of {} bits", L::ELEMENTS);
}

/// The lanes of some elements, each of which is its little-endian bytes. The others are zero.
///
/// # Panics
/// When there are more elements than a lane has bits.
#[track_caller]
pub fn transpose_in<L: Lane, const BITS: usize, const BYTES: usize>(
    elements: &[[u8; BYTES]],
) -> [L; BITS] {
    slice_with(elements, |bytes| *bytes)
}

/// Transposes elements of any type into lanes. `to_bytes` gives an element's bytes.
///
/// # Panics
/// When there are more elements than a lane has bits.
#[track_caller]
pub fn slice_with<T, L: Lane, const BITS: usize, const BYTES: usize>(
    elements: &[T],
    to_bytes: impl Fn(&T) -> [u8; BYTES],
) -> [L; BITS] {
    check::<L, BITS, BYTES>(elements.len());
    let mut lanes = [L::ZERO; BITS];
    for (index, elements) in elements.chunks(8).enumerate() {
        let rows: [_; 8] = core::array::from_fn(|i| elements.get(i).map_or([0; BYTES], &to_bytes));
        for (i, lanes) in lanes.chunks_mut(8).enumerate() {
            for (lane, byte) in lanes.iter_mut().zip(flip(rows.iter().map(|row| row[i]))) {
                *lane = *lane ^ L::from_byte(byte, index);
            }
        }
    }
    lanes
}

/// Fills `elements` with the first that some lanes hold.
///
/// # Panics
/// When there are more elements than a lane has bits.
#[track_caller]
pub fn transpose_out<L: Lane, const BITS: usize, const BYTES: usize>(
    elements: &mut [[u8; BYTES]],
    lanes: &[L; BITS],
) {
    unslice_with(elements, lanes, |bytes| bytes);
}

/// Transposes lanes into elements of any type, which `from_bytes` makes.
///
/// # Panics
/// When there are more elements than a lane has bits.
#[track_caller]
pub fn unslice_with<T, L: Lane, const BITS: usize, const BYTES: usize>(
    elements: &mut [T],
    lanes: &[L; BITS],
    from_bytes: impl Fn([u8; BYTES]) -> T,
) {
    check::<L, BITS, BYTES>(elements.len());
    for (index, elements) in elements.chunks_mut(8).enumerate() {
        let mut rows = [[0; BYTES]; 8];
        for (i, lanes) in lanes.chunks(8).enumerate() {
            let bytes = flip(lanes.iter().map(|lane| lane.byte(index)));
            rows.iter_mut().zip(bytes).for_each(|(row, byte)| row[i] = byte);
        }
        elements.iter_mut().zip(rows).for_each(|(element, row)| *element = from_bytes(row));
    }
}
