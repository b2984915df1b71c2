//! The back end for any CPU: carry-less products from integer ones.
//!
//! It takes constant time wherever the integer multiplier does.

use core::hint::black_box;
use core::marker::PhantomData;
use core::ops::{BitAnd, BitXor};

use super::backend::{Backend, own_width};
use super::lane::Lane;
use super::word;

pub(crate) const NO_GFNI: &str = "a kernel for GFNI is run without its token";
/// On these CPUs a long product is a call of the compiler's library, or may end early.
pub(crate) const IS_SMALL: bool = cfg!(all(
    target_pointer_width = "32",
    not(any(target_arch = "x86_64", target_family = "wasm"))
));

/// Whether every CPU of this Rust target has a product of 32 by 32 bits that takes constant time.
/// No `cfg` tells a Cortex-M3, whose long product ends early, from an M4 without its FPU.
pub(crate) const HAS_LONG_PRODUCT: bool = !cfg!(any(
    all(any(target_arch = "riscv32", target_arch = "riscv64"), not(target_feature = "m")),
    all(
        target_arch = "arm",
        not(any(target_os = "linux", target_os = "android", target_abi = "eabihf"))
    )
));

const EACH_BYTE: u64 = u64::MAX / 0xff;

/// A lane in two general registers.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Pair(u64, u64);

impl BitXor for Pair {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0, self.1 ^ other.1)
    }
}

impl BitAnd for Pair {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0, self.1 & other.1)
    }
}

// SAFETY: `repr(C)` lays the two words out like an array.
unsafe impl Lane for Pair {
    #[inline(always)]
    fn from_words([low, high]: [u64; 2]) -> Self {
        Self(low, high)
    }

    #[inline(always)]
    fn words(self) -> [u64; 2] {
        [self.0, self.1]
    }

    #[inline(always)]
    fn test(self, mask: Self) -> Self {
        let filled = |picked: u64| {
            let tops = picked.wrapping_add(0x7f * EACH_BYTE) & (0x80 * EACH_BYTE);
            tops | tops.wrapping_sub(tops >> 7)
        };
        Self(filled(self.0 & mask.0), filled(self.1 & mask.1))
    }

    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        [zip(self.0, other.0), zip(self.1, other.1)]
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(shifted(self.0, bits), shifted(self.1, bits))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(self.0.wrapping_shr(bits), self.1.wrapping_shr(bits))
    }

    #[inline(always)]
    fn sign(self) -> Self {
        Self(mask(self.0 >> 63), mask(self.1 >> 63))
    }

    #[inline(always)]
    fn pack_ll(self, other: Self) -> Self {
        Self(self.0, other.0)
    }

    #[inline(always)]
    fn pack_lh(self, other: Self) -> Self {
        Self(self.0, other.1)
    }

    #[inline(always)]
    fn pack_hl(self, other: Self) -> Self {
        Self(self.1, other.0)
    }

    #[inline(always)]
    fn pack_hh(self, other: Self) -> Self {
        Self(self.1, other.1)
    }
}

/// All ones for 1, zero for 0. An optimiser that saw only two values here could branch on them.
#[inline(always)]
pub const fn mask(bit: u64) -> u64 {
    black_box(bit.wrapping_neg())
}

/// Hides a word from the compiler, which on a small CPU would see a comparison in it, and branch.
#[inline(always)]
pub(crate) const fn opaque(word: u64) -> u64 {
    if IS_SMALL { black_box(word) } else { word }
}

/// `word << bits`. A compiler joins shifts of disjoint bits into a product, which a small CPU may leak by.
#[inline(always)]
const fn shifted(word: u64, bits: u32) -> u64 {
    let shifted = word.wrapping_shl(bits);
    if IS_SMALL && !HAS_LONG_PRODUCT { black_box(shifted) } else { shifted }
}

/// Software products on lanes of type `L`.
#[derive(Clone, Copy)]
pub(crate) struct Software<L>(pub(crate) PhantomData<L>);

pub(crate) const PORTABLE: Software<Pair> = Software(PhantomData);

impl<L: Lane> Backend for Software<L> {
    type Lane = L;
    own_width!();

    #[inline(never)]
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn clmul_ll(self, a: L, b: L) -> L {
        self.constant(clmul(a.words()[0], b.words()[0]))
    }

    #[inline(always)]
    fn square_l(self, a: L) -> L {
        self.constant(spread::<1>(a.words()[0]))
    }

    #[inline(always)]
    fn square_h(self, a: L) -> L {
        self.constant(spread::<1>(a.words()[1]))
    }

    #[inline(always)]
    fn times_l(self, a: L, factor: u64) -> L {
        self.constant(by_shifts(a.words()[0], factor))
    }

    #[inline(always)]
    fn times_h(self, a: L, factor: u64) -> L {
        self.constant(by_shifts(a.words()[1], factor))
    }

    #[inline(always)]
    fn lookup(self, a: L, table: L) -> L {
        L::from_words(lookup(a.words(), table.words()))
    }

    #[inline(always)]
    fn pick(self, a: L, table: L) -> L {
        L::from_words(pick(a.words(), table.words()))
    }
}

/// The carry-less product.
///
/// Keep every fourth bit of each operand, and an integer product holds each column's count in
/// four bits of its own, the lowest of which is the XOR. A count of 16 would spill into the next
/// column, so the top four bits of `a` are taken apart: that leaves at most 15 terms in a column,
/// and four adjacent bits times every fourth bit carry nothing.
fn clmul(a: u64, b: u64) -> u128 {
    if IS_SMALL {
        return by_halves(a, b);
    }
    const EVERY_FOURTH: u128 = u128::MAX / 0xf;
    const TOP: u64 = 0xf << 60;
    let comb = |word: u64| {
        let word = u128::from(word);
        [0, 1, 2, 3].map(|phase: u32| word & (EVERY_FOURTH << phase))
    };
    let (x, y, top) = (comb(a & !TOP), comb(b), u128::from(a & TOP));
    let mut product = 0;
    for phase in 0..4 {
        let mut counts = 0;
        for i in 0..4 {
            counts ^= x[i].wrapping_mul(y[(phase + 4 - i) % 4]);
        }
        product ^= (counts & (EVERY_FOURTH << phase)) ^ top.wrapping_mul(y[phase]);
    }
    product
}

/// Karatsuba's formula on 32-bit words, with no multiplier.
fn by_halves(a: u64, b: u64) -> u128 {
    let [x, y] = [a, b].map(|word| [word as u32, (word >> 32) as u32]);
    let [low, high, both] = [(x[0], y[0]), (x[1], y[1]), (x[0] ^ x[1], y[0] ^ y[1])]
        .map(|(x, y)| u128::from(word::by_masks(x, y)));
    low ^ (low ^ high ^ both) << 32 ^ high << 64
}

/// The carry-less product by a constant, whose bits decide the shifts.
#[inline]
fn by_shifts(a: u64, mut factor: u64) -> u128 {
    let mut product = 0;
    while factor != 0 {
        let bits = factor.trailing_zeros();
        product ^= u128::from(shifted(a, bits)) | u128::from(a >> 1 >> (63 - bits)) << 64;
        factor &= factor - 1;
    }
    product
}

/// Moves each piece of `SIZE` bits from bit i to bit 2i.
#[inline]
fn spread<const SIZE: u32>(word: u64) -> u128 {
    fn step<const SIZE: u32, const STEP: u32>(bits: u64) -> u64 {
        if STEP < SIZE {
            bits
        } else {
            (bits | shifted(bits, STEP)) & const { u64::MAX / ((1 << STEP) + 1) }
        }
    }
    let half = |bits: u64| {
        let bytes = step::<SIZE, 8>(step::<SIZE, 16>(bits));
        u128::from(step::<SIZE, 1>(step::<SIZE, 2>(step::<SIZE, 4>(bytes))))
    };
    half(word & 0xffff_ffff) | half(word >> 32) << 64
}

fn zip(a: u64, b: u64) -> Pair {
    let both = spread::<8>(a) | spread::<8>(b) << 8;
    Pair(both as u64, (both >> 64) as u64)
}

/// A linear table is four of its entries, each of which one bit of a byte multiplies.
fn lookup(a: [u64; 2], [low, high]: [u64; 2]) -> [u64; 2] {
    let images = [low >> 8, low >> 16, low >> 32, high].map(|entry| entry & 0xff);
    let times = |bits: u64, image: u64| {
        if !IS_SMALL {
            return bits.wrapping_mul(image);
        }
        let pair = image | shifted(image, 8);
        let [low, high] = [bits, bits >> 32]
            .map(|half| word::fill(half as u32, 8) & (pair | shifted(pair, 16)) as u32);
        u64::from(high) << 32 | u64::from(low)
    };
    a.map(|word| (0..4).fold(0, |sum, k| sum ^ times((word >> k) & EACH_BYTE, images[k])))
}

/// A linear table is two of its entries, each of which one bit of a slot masks.
fn pick(a: [u64; 2], [low, high]: [u64; 2]) -> [u64; 2] {
    let image =
        |slot: u32| (word::bit(slot, 0) & (low >> 32) as u32) ^ (word::bit(slot, 1) & high as u32);
    a.map(|word| u64::from(image((word >> 32) as u32)) << 32 | u64::from(image(word as u32)))
}

pub(crate) fn permute(a: [u64; 2], from: [u64; 2]) -> [u64; 2] {
    let bytes = a.map(u64::to_le_bytes);
    let byte = |i: u8| bytes.as_flattened().get(usize::from(i)).copied().unwrap_or(0);
    from.map(|word| u64::from_le_bytes(word.to_le_bytes().map(byte)))
}
