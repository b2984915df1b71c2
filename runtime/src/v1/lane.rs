//! The value that kernels compute with.

use core::ops::{BitAnd, BitXor};

/// Two 64-bit words, low and high, in whatever register suits the CPU.
///
/// A wider register holds several such lanes, and does each operation on all of them alike.
///
/// # Safety
/// An implementing type has the size and layout of `[[u64; 2]; COPIES]`, low word first, and every
/// bit pattern is a value. With one copy, its alignment is at most 16.
pub unsafe trait Lane: Copy + BitXor<Output = Self> + BitAnd<Output = Self> {
    /// The lanes in a register: 1 or 2.
    const COPIES: usize = 1;

    /// The lane that holds `[low, high]`, in every copy.
    fn from_words(words: [u64; 2]) -> Self;
    /// `[low, high]`, of the first copy.
    fn words(self) -> [u64; 2];

    /// The register whose copies are the first entries of a table.
    #[inline(always)]
    fn from_copies(table: &[u128]) -> Self {
        match table[..Self::COPIES] {
            [bits] => Self::from_words([bits as u64, (bits >> 64) as u64]),
            // SAFETY: there is an entry for each copy.
            ref copies => unsafe { Self::load(copies.as_ptr().cast(), 16) },
        }
    }

    /// Reads the copies, `stride` bytes apart.
    ///
    /// # Safety
    /// Each of those 16 bytes can be read.
    #[inline(always)]
    unsafe fn load(at: *const u8, _stride: usize) -> Self {
        // SAFETY: the caller vouches for the bytes, and any bits are a value.
        unsafe { at.cast::<Self>().read_unaligned() }
    }

    /// Writes the copies, `stride` bytes apart.
    ///
    /// # Safety
    /// Each of those 16 bytes can be written.
    #[inline(always)]
    unsafe fn store(self, at: *mut u8, _stride: usize) {
        // SAFETY: the caller vouches for the bytes.
        unsafe { at.cast::<Self>().write_unaligned(self) }
    }

    /// Fills each byte with the one bit of it that `mask` has.
    fn test(self, mask: Self) -> Self;
    /// The bytes of `self` and `other` in turn: those of the low words, then of the high words.
    fn zip(self, other: Self) -> [Self; 2];
    /// Shifts each word left by less than 64.
    fn shl(self, bits: u32) -> Self;
    /// Shifts each word right by less than 64.
    fn shr(self, bits: u32) -> Self;
    /// Fills each word with its top bit.
    fn sign(self) -> Self;
    /// `[self.low, other.low]`.
    fn pack_ll(self, other: Self) -> Self;
    /// `[self.low, other.high]`.
    fn pack_lh(self, other: Self) -> Self;
    /// `[self.high, other.low]`.
    fn pack_hl(self, other: Self) -> Self;
    /// `[self.high, other.high]`.
    fn pack_hh(self, other: Self) -> Self;
}
