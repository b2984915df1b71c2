//! The value that kernels compute with.

use core::ops::{BitAnd, BitXor};

/// Methods of [`Lane`] that work on each *slot* of a lane alike, as an unsigned integer.
macro_rules! on_slots {
    ($($(#[$doc:meta])* $name:ident($a:ident, $b:ident: $slot:ty) = $value:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let (first, second, mut words) = (self.words(), other.words(), [0; 2]);
            for at in (0..128).step_by(<$slot>::BITS as usize) {
                let [$a, $b] = [first, second].map(|words| (words[at / 64] >> (at % 64)) as $slot);
                words[at / 64] |= u64::from($value) << (at % 64);
            }
            Self::from_words(words)
        }
    )*};
}

/// Implements methods of [`Lane`] by intrinsics, inside a macro `$wrap` that makes a lane of their value.
#[allow(unused_macros, reason = "a target with no vectors has no intrinsics")]
macro_rules! by_intrinsics {
    ($wrap:ident, |$a:ident, $b:ident| $($name:ident = $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let ($a, $b) = (self.0, other.0);
            $wrap!($value)
        }
    )*};
}
#[allow(unused_imports, reason = "a target with no vectors has no intrinsics")]
pub(crate) use by_intrinsics;

/// Two 64-bit words, low and high, in whatever register suits the CPU.
///
/// A wider register holds several such lanes, and does each operation on all of them alike.
///
/// # Safety
/// An implementing type has the size and layout of `[[u64; 2]; COPIES]`, low word first, and every
/// bit pattern is a value. With one copy, its alignment is at most 16.
pub unsafe trait Lane: Copy + BitXor<Output = Self> + BitAnd<Output = Self> {
    /// The lanes in a register: 1, 2 or 4.
    const COPIES: usize = 1;

    /// The lane that holds `[low, high]`, in every copy.
    fn from_words(words: [u64; 2]) -> Self;
    /// `[low, high]`, of the first copy.
    fn words(self) -> [u64; 2];

    /// The words of the sum of all copies.
    #[inline(always)]
    fn folded(self) -> [u64; 2] {
        self.words()
    }

    /// The register whose copies are the first entries of a table.
    #[inline(always)]
    fn from_copies(table: &[u128]) -> Self {
        match table[..Self::COPIES] {
            [bits] => Self::from_words([bits as u64, (bits >> 64) as u64]),
            // SAFETY: there is an entry for each copy.
            ref copies => unsafe { Self::load(copies.as_ptr().cast(), 16) },
        }
    }

    /// Asks for the cache line at `at`, which may be any address. Only wide registers outrun the
    /// CPU's own prefetching.
    #[inline(always)]
    fn prefetch(_at: *const u8) {}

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

    /// Reads a register of which only the first `bytes` bytes are there. The rest are zero.
    ///
    /// # Safety
    /// The `bytes` bytes at `at` can be read.
    #[inline(always)]
    unsafe fn load_part(at: *const u8, bytes: usize) -> Self {
        let mut copies = [0; 4];
        for (i, copy) in copies[..Self::COPIES].iter_mut().enumerate() {
            // SAFETY: the caller vouches for the bytes.
            *copy =
                unsafe { read_part(at.wrapping_add(16 * i), bytes.saturating_sub(16 * i)) }.to_le();
        }
        // SAFETY: there is an entry for each copy.
        unsafe { Self::load(copies.as_ptr().cast(), 16) }
    }

    /// Writes at most the first `bytes` bytes of a register.
    ///
    /// # Safety
    /// The `bytes` bytes at `at` can be written.
    #[inline(always)]
    unsafe fn store_part(self, at: *mut u8, bytes: usize) {
        let mut copies = [0u128; 4];
        // SAFETY: there is room for each copy.
        unsafe { self.store(copies.as_mut_ptr().cast(), 16) };
        for (i, &copy) in copies[..Self::COPIES].iter().enumerate() {
            // SAFETY: the caller vouches for the bytes.
            unsafe {
                write_part(
                    at.wrapping_add(16 * i),
                    bytes.saturating_sub(16 * i),
                    u128::from_le(copy),
                )
            };
        }
    }

    /// Fills each byte with the one bit of it that `mask` has.
    fn test(self, mask: Self) -> Self;
    /// The bytes of `self` and `other` in turn: those of the low words, then of the high words.
    fn zip(self, other: Self) -> [Self; 2];

    /// The bytes of the low words, in turn.
    #[inline(always)]
    fn zip_l(self, other: Self) -> Self {
        self.zip(other)[0]
    }

    /// The bytes of the high words, in turn.
    #[inline(always)]
    fn zip_h(self, other: Self) -> Self {
        self.zip(other)[1]
    }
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

    on_slots! {
        /// The sums of words.
        add64(a, b: u64) = a.wrapping_add(b);
        /// The differences of words.
        sub64(a, b: u64) = a.wrapping_sub(b);
        /// The whole products of the words' low halves.
        mul32(a, b: u64) = (a & 0xffff_ffff) * (b & 0xffff_ffff);
        /// The differences of slots of 32 bits.
        sub32(a, b: u32) = a.wrapping_sub(b);
        /// The lesser of each two slots of 32 bits.
        min32(a, b: u32) = a.min(b);
        /// The differences of slots of 16 bits.
        sub16(a, b: u16) = a.wrapping_sub(b);
        /// The low halves of the products of slots of 16 bits.
        mul16(a, b: u16) = a.wrapping_mul(b);
        /// The high halves of the products of slots of 16 bits.
        mul_high16(a, b: u16) = (u32::from(a) * u32::from(b)) >> 16;
        /// The lesser of each two slots of 16 bits.
        min16(a, b: u16) = a.min(b);
    }
}

/// Up to 16 bytes as a little-endian number, from two pieces that may overlap.
///
/// # Safety
/// They can be read.
#[inline]
unsafe fn read_part(at: *const u8, bytes: usize) -> u128 {
    macro_rules! ends {
        ($piece:ty) => {{
            let last = bytes - size_of::<$piece>();
            // SAFETY: both pieces lie within the bytes.
            let ends = unsafe {
                [
                    at.cast::<$piece>().read_unaligned(),
                    at.add(last).cast::<$piece>().read_unaligned(),
                ]
            };
            let [low, high] = ends.map(<$piece>::from_le);
            u128::from(low) | u128::from(high) << (8 * last)
        }};
    }
    match bytes {
        0 => 0,
        1 => ends!(u8),
        2..4 => ends!(u16),
        4..8 => ends!(u32),
        8..16 => ends!(u64),
        // SAFETY: there are 16 bytes.
        _ => u128::from_le(unsafe { at.cast::<u128>().read_unaligned() }),
    }
}

/// Writes up to 16 of the low bytes of a number in the same way.
///
/// # Safety
/// They can be written.
#[inline]
unsafe fn write_part(at: *mut u8, bytes: usize, value: u128) {
    macro_rules! ends {
        ($piece:ty) => {
            for i in [0, bytes - size_of::<$piece>()] {
                // SAFETY: both pieces lie within the bytes.
                unsafe {
                    at.add(i)
                        .cast::<$piece>()
                        .write_unaligned(((value >> (8 * i)) as $piece).to_le())
                }
            }
        };
    }
    match bytes {
        0 => {}
        1 => ends!(u8),
        2..4 => ends!(u16),
        4..8 => ends!(u32),
        8..16 => ends!(u64),
        // SAFETY: there are 16 bytes.
        _ => unsafe { at.cast::<u128>().write_unaligned(value.to_le()) },
    }
}
