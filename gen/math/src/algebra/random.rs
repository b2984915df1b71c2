//! A seeded generator whose stream never changes, since generated files depend on it.

use super::Poly;

/// SplitMix64.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// A polynomial of degree below `bits`.
    pub fn poly(&mut self, bits: usize) -> Poly {
        Poly::from_words((0..bits.div_ceil(64)).map(|_| self.word()).collect()).slice(0, bits)
    }
}
