//! The primitives of code on 32-bit words.

use crate::__private::Bits;

/// Hides a word. An optimiser that saw how a mask was made could turn its use into a branch.
#[inline(always)]
pub fn hide(word: u32) -> u32 {
    #[cfg(all(any(target_arch = "arm", target_arch = "riscv32", target_arch = "x86"), not(miri)))]
    // SAFETY: the text is a comment.
    unsafe {
        let mut word = word;
        core::arch::asm!("/* {0} */", inout(reg) word, options(pure, nomem, nostack, preserves_flags));
        word
    }
    #[cfg(not(all(
        any(target_arch = "arm", target_arch = "riscv32", target_arch = "x86"),
        not(miri)
    )))]
    core::hint::black_box(word)
}

/// All ones if that bit of `a` is set, and else zero.
#[inline(always)]
pub fn bit(a: u32, index: u32) -> u32 {
    hide(((a << (31 - index)) as i32 >> 31) as u32)
}

/// Returns its operand. Unlike gcc, this compiler needs no help to keep few values at once.
#[inline(always)]
pub fn keep(a: u32) -> u32 {
    a
}

/// Turns each lone bit into a run of them.
#[inline(always)]
pub fn fill(a: u32, bits: u32) -> u32 {
    hide(a << bits).wrapping_sub(a)
}

/// The product of a factor and some lone bits, which are far enough apart that nothing carries.
#[inline(always)]
pub fn spread(bits: u32, factor: u32) -> u32 {
    bits.wrapping_mul(factor)
}

/// The low word of the integer product.
#[inline(always)]
pub fn short(a: u32, b: u32) -> u32 {
    a.wrapping_mul(b)
}

/// The whole integer product.
#[inline(always)]
pub fn long(a: u32, b: u32) -> u64 {
    u64::from(a).wrapping_mul(b.into())
}

/// The low word of a product.
#[inline(always)]
pub fn low(product: u64) -> u32 {
    product as u32
}

/// The high word of a product.
#[inline(always)]
pub fn high(product: u64) -> u32 {
    (product >> 32) as u32
}

/// The carry-less product, with no multiplier.
#[inline]
pub(crate) fn by_masks(a: u32, b: u32) -> u64 {
    let (mut low, mut high) = (0, 0);
    for i in 0..32 {
        let term = a & bit(b, i);
        (low, high) = (low ^ term << i, high ^ term >> 1 >> (31 - i));
    }
    u64::from(high) << 32 | u64::from(low)
}

/// A word of the carry-less product: by Zbkc's instruction on RV32, and by masks elsewhere.
#[inline(always)]
fn carryless<const FUNCTION: u32>(a: u32, b: u32) -> u32 {
    #[cfg(target_arch = "riscv32")]
    // SAFETY: it touches only the registers that are named. A CPU that lacks it traps.
    unsafe {
        let word;
        core::arch::asm!(".insn r 0x33, {}, 5, {}, {}, {}", const FUNCTION, lateout(reg) word, in(reg) a, in(reg) b, options(pure, nomem, nostack));
        word
    }
    #[cfg(not(target_arch = "riscv32"))]
    ((by_masks(a, b) >> (FUNCTION / 2 * 32)) as u32)
}

/// The low word of the carry-less product.
#[inline(always)]
pub fn clmul(a: u32, b: u32) -> u32 {
    carryless::<1>(a, b)
}

/// The high word of a carry-less product.
#[inline(always)]
pub fn clmulh(a: u32, b: u32) -> u32 {
    carryless::<3>(a, b)
}

/// The first words of some bits.
#[inline(always)]
pub fn split<const L: usize, const N: usize>(bits: &Bits<L>) -> [u32; N] {
    core::array::from_fn(|i| {
        [bits.0[i / 4][i / 2 % 2] as u32, (bits.0[i / 4][i / 2 % 2] >> 32) as u32][i % 2]
    })
}

/// The bits that start with these words.
#[inline(always)]
pub fn join<const L: usize, const N: usize>(words: [u32; N]) -> Bits<L> {
    let mut bits = Bits::ZERO;
    for (wide, pair) in bits.0.as_flattened_mut().iter_mut().zip(words.chunks(2)) {
        *wide = u64::from(pair[0]) | u64::from(pair.get(1).copied().unwrap_or(0)) << 32;
    }
    bits
}
