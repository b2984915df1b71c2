//! Products of 64-bit integers, by only those instructions that take constant time on the CPU.

use core::hint::black_box;

use crate::__private::HAS_LONG_PRODUCT;

/// The characteristic of a generated field, and how its code may multiply.
pub trait Prime {
    /// p.
    const P: u64;
    /// What the spec's target has.
    const MULTIPLIER: Multiplier;
}

/// A product of two 32-bit words that takes constant time.
#[derive(Clone, Copy)]
pub enum Multiplier {
    /// There is none.
    None,
    /// Only its low word.
    Short,
    /// The whole.
    Long,
    /// The spec names no small CPU, so the code has whatever every CPU of this Rust target has.
    Unknown,
}

/// The multiplier that both the spec and the Rust target allow.
const fn allowed(named: Multiplier) -> Multiplier {
    let is_riscv = cfg!(any(target_arch = "riscv32", target_arch = "riscv64"));
    match named {
        _ if cfg!(target_pointer_width = "16") => Multiplier::None,
        _ if is_riscv && !cfg!(target_feature = "m") => Multiplier::None,
        Multiplier::None | Multiplier::Short => named,
        _ if cfg!(all(target_arch = "arm", not(target_has_atomic = "32"))) => Multiplier::Short,
        Multiplier::Unknown if !HAS_LONG_PRODUCT => Multiplier::Short,
        _ => Multiplier::Long,
    }
}

/// Whether code for `P` may use the CPU's whole products.
pub(super) const fn is_long<P: Prime>() -> bool {
    matches!(allowed(P::MULTIPLIER), Multiplier::Long)
}

/// `a * b`, which does not overflow.
#[inline(always)]
pub const fn times<P: Prime>(a: u64, b: u64) -> u64 {
    match const { allowed(P::MULTIPLIER) } {
        Multiplier::None => by_masks(a, b),
        Multiplier::Short => by_halves(a, b),
        _ => a * b,
    }
}

/// `a * factor`, which does not overflow, for a factor that is no secret.
#[inline(always)]
pub const fn scaled<P: Prime>(a: u64, factor: u64) -> u64 {
    match const { allowed(P::MULTIPLIER) } {
        Multiplier::None => by_shifts(a, factor),
        Multiplier::Short => by_halves(a, factor),
        _ => a * factor,
    }
}

/// By products of 16 bits. Their sums are hidden, or a compiler would make them one long product again.
#[inline]
const fn by_halves(a: u64, b: u64) -> u64 {
    let (x, y) = (a as u32, b as u32);
    let low = (x & 0xffff) * (y & 0xffff);
    let first = black_box((x >> 16) * (y & 0xffff) + (low >> 16));
    let second = (x & 0xffff) * (y >> 16) + (first & 0xffff);
    let high = (x >> 16) * (y >> 16) + (first >> 16) + (second >> 16);
    let crossed = x.wrapping_mul((b >> 32) as u32).wrapping_add(y.wrapping_mul((a >> 32) as u32));
    (black_box(high.wrapping_add(crossed)) as u64) << 32
        | black_box(second << 16 | low & 0xffff) as u64
}

/// By Horner's rule on the bits of the factor that has at most 32. One has, or the product would overflow.
const fn by_masks(a: u64, b: u64) -> u64 {
    let is_long = black_box(black_box(b >> 32).wrapping_neg()) as i64 >> 63;
    let swap = (a ^ b) & black_box(is_long as u64);
    let (long, mut short, mut product, mut round) = (a ^ swap, (b ^ swap) as u32, 0, 0);
    while round < 32 {
        product = (product << 1) + (long & black_box(short as i32 >> 31) as u64);
        (short, round) = (short << 1, round + 1);
    }
    product
}

/// By a sum for each bit of a factor that is no secret.
const fn by_shifts(mut a: u64, mut factor: u64) -> u64 {
    let mut product = 0;
    while factor != 0 {
        if factor & 1 == 1 {
            product += black_box(a);
        }
        (a, factor) = (a << 1, factor >> 1);
    }
    product
}
