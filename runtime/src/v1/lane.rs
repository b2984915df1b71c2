//! The value that kernels compute with.

use core::ops::{BitAnd, BitXor};

/// Two 64-bit words, low and high, in whatever register suits the CPU.
///
/// # Safety
/// An implementing type has the size and layout of `[u64; 2]`, low word first, with an
/// alignment of at most 16, and every bit pattern is a value.
pub unsafe trait Lane: Copy + BitXor<Output = Self> + BitAnd<Output = Self> {
    /// The lane that holds `[low, high]`.
    fn from_words(words: [u64; 2]) -> Self;
    /// `[low, high]`.
    fn words(self) -> [u64; 2];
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
