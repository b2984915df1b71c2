//! How a binary element is stored, and its ways in and out.

use core::cmp::Ordering;
use core::fmt;
use core::mem::MaybeUninit;

use crate::__private::Lane;
use crate::text::{self, ParseError};

/// An encoding of up to `128 L` bits, least significant word first.
///
/// Aligned words load as fast as a vector type, and unlike one allow `const`, `Eq` and patterns.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, align(16))]
pub struct Bits<const L: usize>(pub(crate) [[u64; 2]; L]);

impl<const L: usize> Bits<L> {
    /// All bits clear.
    pub const ZERO: Self = Self([[0; 2]; L]);

    /// Itself: the narrow storage types convert with the same name.
    #[inline(always)]
    pub const fn from_bits(bits: Self) -> Self {
        bits
    }

    /// Itself: the narrow storage types convert with the same name.
    #[inline(always)]
    pub const fn bits(&self) -> &Self {
        self
    }

    /// From 128-bit pieces, least significant first.
    pub const fn new(lanes: [u128; L]) -> Self {
        let mut bits = Self::ZERO;
        let mut i = 0;
        while i < L {
            bits.0[i] = [lanes[i] as u64, (lanes[i] >> 64) as u64];
            i += 1;
        }
        bits
    }

    /// The low 128 bits.
    #[inline(always)]
    pub const fn low(&self) -> u128 {
        self.0[0][0] as u128 | (self.0[0][1] as u128) << 64
    }

    #[inline(always)]
    pub(crate) fn lanes<V: Lane>(&self) -> &[V; L] {
        assert!(V::COPIES == 1);
        // SAFETY: by the contract of `Lane`, `V` is laid out like `[u64; 2]`, needs at most this
        // type's alignment, and takes any bits.
        unsafe { &*core::ptr::from_ref(self).cast() }
    }

    #[inline(always)]
    pub(crate) fn from_lanes<V: Lane>(lanes: [V; L]) -> Self {
        assert!(V::COPIES == 1);
        // SAFETY: by the contract of `Lane`, `V` is laid out like `[u64; 2]`, which takes any bits.
        unsafe { core::mem::transmute_copy(&lanes) }
    }

    /// An element's lanes, each in every copy of a register.
    #[inline(always)]
    pub fn spread<V: Lane>(&self) -> [V; L] {
        let mut lanes = [V::from_words([0; 2]); L];
        for (lane, &words) in lanes.iter_mut().zip(&self.0) {
            *lane = V::from_words(words);
        }
        lanes
    }

    /// Writes each lane into every copy of a register in `room`. To clear and move many would take calls.
    #[inline(always)]
    pub fn spread_into<'a, V: Lane>(&self, room: &'a mut MaybeUninit<[V; L]>) -> &'a [V; L] {
        for (i, &words) in self.0.iter().enumerate() {
            // SAFETY: both arrays have L entries.
            unsafe { room.as_mut_ptr().cast::<V>().add(i).write(V::from_words(words)) };
        }
        // SAFETY: each entry has been written.
        unsafe { room.assume_init_ref() }
    }

    /// `M` of its lanes, from `first` on.
    #[inline(always)]
    pub fn part<const M: usize>(&self, first: usize) -> Bits<M> {
        let mut part = Bits::ZERO;
        part.0.copy_from_slice(&self.0[first..][..M]);
        part
    }

    /// From `count` words, least significant first. Any others are zero.
    #[inline(always)]
    pub fn from_words(words: &[u64], count: usize) -> Self {
        let mut bits = Self::ZERO;
        bits.0.as_flattened_mut()[..count].copy_from_slice(&words[..count]);
        bits
    }

    /// The words, least significant first.
    #[inline(always)]
    pub const fn words(&self) -> &[u64] {
        self.0.as_flattened()
    }

    #[inline(always)]
    fn zip(mut self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for (word, &other) in self.0.as_flattened_mut().iter_mut().zip(other.words()) {
            *word = combine(*word, other);
        }
        self
    }

    /// The sum.
    #[inline(always)]
    pub fn xor(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a ^ b)
    }

    /// `other` if `mask` is all ones, and `self` if it is zero.
    #[inline(always)]
    pub fn blend(&self, other: &Self, mask: u64) -> Self {
        self.zip(other, |a, b| a ^ ((a ^ b) & mask))
    }

    /// Whether all bits are clear. A compiler that saw the test could split it into a branch for each word.
    #[inline]
    pub fn is_zero(&self) -> bool {
        core::hint::black_box(self.words().iter().fold(0, |any, word| any | word)) == 0
    }

    /// `self == other`, having looked at all words.
    #[inline]
    pub fn equals(&self, other: &Self) -> bool {
        self.xor(other).is_zero()
    }

    /// 1 if all bits are clear and else 0, without a branch.
    #[inline]
    pub fn zero_bit(&self) -> u8 {
        let any = self.words().iter().fold(0, |any, word| any | word);
        (crate::__private::opaque(!(any | any.wrapping_neg())) >> 63) as u8
    }

    /// The XOR of the bits that `mask` has.
    #[inline]
    pub fn parity(&self, mask: &Self) -> u32 {
        let picked = self.zip(mask, |a, b| a & b);
        picked.words().iter().fold(0, |sum, word| sum ^ word).count_ones() & 1
    }

    /// Compares as integers.
    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        super::order(self.words(), other.words())
    }

    /// Reads `degree` bits from the bytes that just hold them.
    #[inline]
    pub const fn from_bytes<const N: usize>(
        bytes: [u8; N],
        degree: usize,
        big_endian: bool,
    ) -> Option<Self> {
        let mut bits = Self::ZERO;
        let mut i = 0;
        while i < N {
            let byte = bytes[if big_endian { N - 1 - i } else { i }];
            bits.0[i / 16][i / 8 % 2] |= (byte as u64) << (i % 8 * 8);
            i += 1;
        }
        let top = bytes[if big_endian { 0 } else { N - 1 }] as u32;
        if top >> (degree - 8 * (N - 1)) == 0 { Some(bits) } else { None }
    }

    /// The low `N` bytes.
    #[inline]
    pub const fn to_bytes<const N: usize>(&self, big_endian: bool) -> [u8; N] {
        let mut bytes = [0; N];
        let mut i = 0;
        while i < N {
            let byte = (self.0[i / 16][i / 8 % 2] >> (i % 8 * 8)) as u8;
            bytes[if big_endian { N - 1 - i } else { i }] = byte;
            i += 1;
        }
        bytes
    }

    /// Reads `N` coordinates. With `msb`, the first is the top bit.
    pub fn from_coords<const N: usize>(coords: [u32; N], msb: bool) -> Option<Self> {
        let mut bits = Self::ZERO;
        let mut excess = 0;
        for (i, coord) in coords.into_iter().enumerate() {
            let bit = if msb { N - 1 - i } else { i };
            bits.0.as_flattened_mut()[bit / 64] |= u64::from(coord & 1) << (bit % 64);
            excess |= coord >> 1;
        }
        (excess == 0).then_some(bits)
    }

    /// The `N` coordinates. With `msb`, the first is the top bit.
    pub fn to_coords<const N: usize>(&self, msb: bool) -> [u32; N] {
        core::array::from_fn(|i| {
            let bit = if msb { N - 1 - i } else { i };
            (self.words()[bit / 64] >> (bit % 64)) as u32 & 1
        })
    }

    /// Reads `0x` and hex digits.
    pub fn parse(text: &str, degree: usize) -> Result<Self, ParseError> {
        let mut bits = Self::ZERO;
        text::parse_hex(text, true, degree, bits.0.as_flattened_mut()).map(|()| bits)
    }

    /// Reads hex digits, or panics.
    #[track_caller]
    pub const fn from_hex(text: &str, degree: usize) -> Self {
        let mut bits = Self::ZERO;
        if let Err(error) = text::parse_hex(text, false, degree, bits.0.as_flattened_mut()) {
            panic!("{}", error.message());
        }
        bits
    }

    /// Writes `0x` and hex digits.
    pub fn write(&self, degree: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::write_hex(self.words(), degree, f)
    }
}

impl Bits<1> {
    /// Takes an integer below 2^`degree`, or panics.
    #[inline]
    #[track_caller]
    pub const fn from_integer(value: u128, degree: usize) -> Self {
        assert!(value >> 1 >> (degree - 1) == 0, "{}", ParseError::OutOfRange.message());
        Self([[value as u64, (value >> 64) as u64]])
    }
}

macro_rules! narrow {
    ($($name:ident($integer:ty)),*) => {$(
        #[doc = concat!("An encoding that fits a `", stringify!($integer), "`.")]
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        #[repr(transparent)]
        pub struct $name($integer);

        impl $name {
            /// Keeps the low bits.
            #[inline(always)]
            pub const fn from_bits(bits: Bits<1>) -> Self {
                Self(bits.0[0][0] as $integer)
            }

            /// Whether all bits are clear.
            #[inline(always)]
            pub fn is_zero(&self) -> bool {
                self.0 == 0
            }

            /// Widens to a lane.
            #[inline(always)]
            pub const fn bits(&self) -> Bits<1> {
                Bits([[self.0 as u64, 0]])
            }
        }
    )*};
}

narrow!(Bits8(u8), Bits16(u16), Bits32(u32), Bits64(u64));
