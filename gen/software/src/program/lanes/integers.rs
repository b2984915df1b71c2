//! Arithmetic on each *slot* of a lane alike, as an unsigned integer. AVX2, AVX-512 and NEON all have these.

use super::low_bits;

/// A name ends in the width of the operands. Sums and differences wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Integer {
    Add64,
    Sub64,
    /// The whole product of the low halves of two words.
    Mul32,
    Sub32,
    Min32,
    Sub16,
    /// The low half of a product.
    Mul16,
    MulHigh16,
    Min16,
}

impl Integer {
    pub fn name(self) -> &'static str {
        ["add64", "sub64", "mul32", "sub32", "min32", "sub16", "mul16", "mul_high16", "min16"]
            [self as usize]
    }

    pub fn apply(self, a: u128, b: u128) -> u128 {
        let bits = match self {
            Self::Add64 | Self::Sub64 | Self::Mul32 => 64,
            Self::Sub32 | Self::Min32 => 32,
            _ => 16,
        };
        let (mask, mut result) = (low_bits(bits), 0);
        for at in (0..128).step_by(bits) {
            let (a, b) = (a >> at & mask, b >> at & mask);
            let slot = match self {
                Self::Add64 => a + b,
                Self::Sub64 | Self::Sub32 | Self::Sub16 => a.wrapping_sub(b),
                Self::Mul32 => (a & low_bits(32)) * (b & low_bits(32)),
                Self::Mul16 => a * b,
                Self::MulHigh16 => (a * b) >> 16,
                Self::Min32 | Self::Min16 => a.min(b),
            };
            result |= (slot & mask) << at;
        }
        result
    }
}
