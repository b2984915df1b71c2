//! Arithmetic that can run at compile time.

use super::bits::Bits;
use crate::__private::mask;

impl<const L: usize> Bits<L> {
    const fn bit(&self, index: usize) -> u64 {
        (self.0[index / 128][index / 64 % 2] >> (index % 64)) & 1
    }

    /// Only the bit `index` set.
    pub const fn unit(index: usize) -> Self {
        let mut unit = Self::ZERO;
        unit.0[index / 128][index / 64 % 2] = 1 << (index % 64);
        unit
    }

    /// Whether only the bit `index` is set.
    pub const fn is_unit(&self, index: usize) -> bool {
        let (words, mut i) = (self.0.as_flattened(), 0);
        while i < 2 * L && words[i] == ((i == index / 64) as u64) << (index % 64) {
            i += 1;
        }
        i == 2 * L
    }

    /// Adds `lanes` if `bit` is 1, without a branch.
    #[inline]
    const fn add_if(&mut self, lanes: &[u128; L], bit: u64) {
        let (mask, mut i) = (mask(bit), 0);
        while i < L {
            self.0[i][0] ^= lanes[i] as u64 & mask;
            self.0[i][1] ^= (lanes[i] >> 64) as u64 & mask;
            i += 1;
        }
    }

    const fn wide_lanes(&self) -> [u128; L] {
        let (mut lanes, mut i) = ([0; L], 0);
        while i < L {
            lanes[i] = self.0[i][0] as u128 | (self.0[i][1] as u128) << 64;
            i += 1;
        }
        lanes
    }

    /// The linear map that sends bit i to `images[i]`.
    #[inline]
    pub const fn map(&self, images: &[[u128; L]]) -> Self {
        let (mut sum, mut i) = (Self::ZERO, 0);
        while i < images.len() {
            sum.add_if(&images[i], self.bit(i));
            i += 1;
        }
        sum
    }

    /// A linear map by its diagonals, which needs no single bit of the operand and so no mask. Word w, rotated left
    /// by k, is masked by `masks[l][8 w + k][j]`, rotated left by 8 j more, and added to each word of lane l.
    #[inline]
    pub const fn map_diagonally<const ROWS: usize>(
        &self,
        masks: &[[[[u64; 2]; 8]; ROWS]; L],
    ) -> Self {
        let (words, mut image, mut lane) = (self.0.as_flattened(), Self::ZERO, 0);
        while lane < L {
            let sums = masked_sums(words, &masks[lane]);
            let mut i = 0;
            while i < 16 {
                image.0[lane][i % 2] ^= sums[i].rotate_left(i as u32 / 2 * 8);
                i += 1;
            }
            lane += 1;
        }
        image
    }

    /// Times x, modulo x^`degree` + `tail`.
    const fn times_x(&mut self, degree: usize, tail: &[u128; L]) {
        let top = self.bit(degree - 1);
        let words = self.0.as_flattened_mut();
        words[(degree - 1) / 64] ^= top << ((degree - 1) % 64);
        let (mut carry, mut i) = (0, 0);
        while i < 2 * L {
            (words[i], carry) = (words[i] << 1 | carry, words[i] >> 63);
            i += 1;
        }
        self.add_if(tail, top);
    }

    /// The product modulo x^`degree` + `tail`.
    pub const fn mul_mod(&self, other: &Self, degree: usize, tail: &[u128; L]) -> Self {
        let (mut product, other, mut i) = (Self::ZERO, other.wide_lanes(), degree);
        while i > 0 {
            i -= 1;
            product.times_x(degree, tail);
            product.add_if(&other, self.bit(i));
        }
        product
    }
}

/// For each of 16 words, the sum over the rows of its mask and a rotated word of the operand. The sums run on
/// vectors only because they leave through memory, so it must not inline.
#[inline(never)]
const fn masked_sums(words: &[u64], rows: &[[[u64; 2]; 8]]) -> [u64; 16] {
    let (mut sums, mut row) = ([0; 16], 0);
    while row < rows.len() {
        let (turned, masks, mut i) =
            (words[row / 8].rotate_left(row as u32 % 8), rows[row].as_flattened(), 0);
        while i < 16 {
            sums[i] ^= turned & masks[i];
            i += 1;
        }
        row += 1;
    }
    sums
}
