//! Polynomials over GF(2), which double as bit vectors.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::ops::{Add, AddAssign, Mul};

/// Bit i is the coefficient of x^i. The order is that of the integers.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Poly {
    /// Never ends in zero.
    words: Vec<u64>,
}

impl Poly {
    /// Zero.
    pub const ZERO: Self = Self { words: Vec::new() };

    /// One.
    pub fn one() -> Self {
        Self::from(1)
    }

    /// x^`exponent`.
    pub fn monomial(exponent: usize) -> Self {
        Self::from_exponents([exponent])
    }

    /// 1 + x + ... + x^(`bits` - 1).
    pub fn all_ones(bits: usize) -> Self {
        Self::from_words(vec![u64::MAX; bits.div_ceil(64)]).slice(0, bits)
    }

    /// From coefficient bits, least significant word first.
    pub fn from_words(words: Vec<u64>) -> Self {
        let mut poly = Self { words };
        poly.trim();
        poly
    }

    /// From 128-bit pieces, least significant first.
    pub fn from_lanes(lanes: &[u128]) -> Self {
        let used = lanes.iter().rposition(|&lane| lane != 0).map_or(0, |last| last + 1);
        Self::from_words(lanes[..used].iter().flat_map(|&l| [l as u64, (l >> 64) as u64]).collect())
    }

    /// Residues, 32 bits each.
    pub fn from_digits(digits: &[u32]) -> Self {
        let word =
            |pair: &[u32]| pair.iter().rev().fold(0, |word, &digit| word << 32 | u64::from(digit));
        Self::from_words(digits.chunks(2).map(word).collect())
    }

    /// The first `count` pieces of 32 bits.
    pub fn digits(&self, count: usize) -> Vec<u32> {
        (0..count).map(|i| (self.word(i / 2) >> (i % 2 * 32)) as u32).collect()
    }

    /// The integer that has these bits.
    pub fn to_number(&self) -> num_bigint::BigUint {
        num_bigint::BigUint::new(self.digits(2 * self.words.len()))
    }

    /// The sum of x^e over `exponents`.
    pub fn from_exponents(exponents: impl IntoIterator<Item = usize>) -> Self {
        let mut words = Vec::new();
        for exponent in exponents {
            words.resize(words.len().max(exponent / 64 + 1), 0);
            words[exponent / 64] ^= 1 << (exponent % 64);
        }
        Self::from_words(words)
    }

    /// Puts `pieces` of `bits` bits one after another.
    pub fn concat(pieces: &[Self], bits: usize) -> Self {
        let mut whole = Self::ZERO;
        for (i, piece) in pieces.iter().enumerate() {
            whole.add_shifted(piece, i * bits);
        }
        whole
    }

    fn trim(&mut self) {
        while let [.., 0] = self.words[..] {
            self.words.pop();
        }
    }

    /// The coefficient bits, without zero words at the top.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Bits 64 `index` and up.
    pub fn word(&self, index: usize) -> u64 {
        if index < self.words.len() { self.words[index] } else { 0 }
    }

    /// The first `count` 128-bit pieces.
    pub fn lanes(&self, count: usize) -> Vec<u128> {
        let lane = |i| u128::from(self.word(2 * i)) | u128::from(self.word(2 * i + 1)) << 64;
        (0..count).map(lane).collect()
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.words.is_empty()
    }

    /// Whether this is one.
    pub fn is_one(&self) -> bool {
        self.words == [1]
    }

    /// The degree plus one; 0 for zero.
    pub fn bits(&self) -> usize {
        match self.words[..] {
            [] => 0,
            [.., top] => 64 * self.words.len() - top.leading_zeros() as usize,
        }
    }

    /// The degree; 0 for zero.
    pub fn degree(&self) -> usize {
        self.bits().saturating_sub(1)
    }

    /// The coefficient of x^`index`.
    pub fn bit(&self, index: usize) -> bool {
        (self.word(index / 64) >> (index % 64)) & 1 == 1
    }

    /// The number of terms.
    pub fn weight(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The exponents of the terms, in increasing order.
    pub fn exponents(&self) -> Vec<usize> {
        let mut exponents = Vec::new();
        for (i, mut word) in self.words.iter().copied().enumerate() {
            while word != 0 {
                exponents.push(64 * i + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
        exponents
    }

    /// The bitwise AND.
    pub fn and(&self, other: &Self) -> Self {
        Self::from_words(self.words.iter().zip(&other.words).map(|(a, b)| a & b).collect())
    }

    /// The inner product of two bit vectors.
    pub fn dot(&self, other: &Self) -> bool {
        self.and(other).weight() % 2 == 1
    }

    /// Adds `other` times x^`shift`.
    pub fn add_shifted(&mut self, other: &Self, shift: usize) {
        if other.is_zero() {
            return;
        }
        let needed = shift / 64 + other.words.len() + usize::from(!shift.is_multiple_of(64));
        if self.words.len() < needed {
            self.words.resize(needed, 0);
        }
        xor_shifted(&mut self.words[shift / 64..], &other.words, shift % 64);
        self.trim();
    }

    /// Times x^`shift`.
    pub fn shl(&self, shift: usize) -> Self {
        let mut shifted = Self::ZERO;
        shifted.add_shifted(self, shift);
        shifted
    }

    /// Divided by x^`shift`, without the remainder.
    pub fn shr(&self, shift: usize) -> Self {
        self.slice(shift, self.bits().saturating_sub(shift))
    }

    /// The `bits` bits that start at `from`.
    pub fn slice(&self, from: usize, bits: usize) -> Self {
        let source = self.words.get(from / 64..).unwrap_or_default();
        let count = bits.div_ceil(64).min(source.len());
        let mut words = source[..count].to_vec();
        let (target, shift) = (&mut words[..], from % 64);
        let mut i = 0;
        while shift != 0 && i < count {
            let above = if i + 1 < source.len() { source[i + 1] } else { 0 };
            target[i] = (source[i] >> shift) | (above << (64 - shift));
            i += 1;
        }
        if 64 * count > bits {
            target[count - 1] &= u64::MAX >> (64 * count - bits);
        }
        Self::from_words(words)
    }

    /// The first `count` pieces of `bits` bits.
    pub fn split(&self, bits: usize, count: usize) -> Vec<Self> {
        (0..count).map(|i| self.slice(i * bits, bits)).collect()
    }

    /// Moves bit i to bit `bits` - 1 - i.
    pub fn reversed(&self, bits: usize) -> Self {
        let count = bits.div_ceil(64);
        let words = (0..count).rev().map(|i| self.word(i).reverse_bits()).collect();
        Self::from_words(words).shr(64 * count - bits)
    }

    /// Moves bit i to bit i + `steps` modulo `bits`.
    pub fn rotated(&self, steps: usize, bits: usize) -> Self {
        let steps = steps % bits;
        let mut rotated = self.shr(bits - steps);
        rotated.add_shifted(&self.slice(0, bits - steps), steps);
        rotated
    }

    /// The square: bit i moves to bit 2i.
    pub fn square(&self) -> Self {
        let mut words = vec![0; 2 * self.words.len()];
        let (source, target) = (&self.words[..], &mut words[..]);
        let mut i = 0;
        while i < target.len() {
            let mut bits = (source[i >> 1] >> ((i & 1) << 5)) & 0xffff_ffff;
            bits = (bits | (bits << 16)) & 0x0000_ffff_0000_ffff;
            bits = (bits | (bits << 8)) & 0x00ff_00ff_00ff_00ff;
            bits = (bits | (bits << 4)) & 0x0f0f_0f0f_0f0f_0f0f;
            bits = (bits | (bits << 2)) & 0x3333_3333_3333_3333;
            target[i] = (bits | (bits << 1)) & 0x5555_5555_5555_5555;
            i += 1;
        }
        Self::from_words(words)
    }

    /// Quotient and remainder by a divisor that is not zero.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let mut remainder = self.clone();
        let mut quotient = vec![0; self.words.len()];
        let bits = divisor.bits();
        while let Some(shift) = remainder.bits().checked_sub(bits) {
            quotient[shift / 64] |= 1 << (shift % 64);
            remainder.add_shifted(divisor, shift);
        }
        (Self::from_words(quotient), remainder)
    }

    /// The greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.is_zero() {
            while let Some(shift) = a.bits().checked_sub(b.bits()) {
                a.add_shifted(&b, shift);
            }
            (a, b) = (b, a);
        }
        a
    }

    /// `0x` and enough hex digits for `bits` bits, or more if the value needs them.
    pub fn to_hex(&self, bits: usize) -> String {
        let mut text = String::from("0x");
        for i in (0..bits.max(self.bits()).max(1).div_ceil(4)).rev() {
            let _ = write!(text, "{:x}", (self.word(i / 16) >> (i % 16 * 4)) & 0xf);
        }
        text
    }
}

/// The carry-less product of two words.
#[inline]
pub fn clmul(a: u64, b: u64) -> u128 {
    let (mut light, heavy) = if a.count_ones() < b.count_ones() { (a, b) } else { (b, a) };
    let mut product = 0;
    while light != 0 {
        product ^= (heavy as u128) << light.trailing_zeros();
        light &= light - 1;
    }
    product
}

/// `target += source << shift`, for `shift` below 64. The target has room for the carry.
fn xor_shifted(target: &mut [u64], source: &[u64], shift: usize) {
    let (mut i, count) = (0, source.len());
    if shift == 0 {
        while i < count {
            target[i] ^= source[i];
            i += 1;
        }
        return;
    }
    let (mut carry, back) = (0, 64 - shift);
    while i < count {
        target[i] ^= (source[i] << shift) | carry;
        carry = source[i] >> back;
        i += 1;
    }
    target[count] ^= carry;
}

impl From<u64> for Poly {
    fn from(bits: u64) -> Self {
        Self::from_words(vec![bits])
    }
}

impl AddAssign<&Poly> for Poly {
    fn add_assign(&mut self, other: &Poly) {
        self.add_shifted(other, 0);
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: Self) -> Poly {
        let mut sum = self.clone();
        sum += other;
        sum
    }
}

impl Mul for &Poly {
    type Output = Poly;

    /// Shifts and adds for a sparse factor; otherwise the comb method, four bits at a time.
    fn mul(self, other: Self) -> Poly {
        let (light, heavy) =
            if self.weight() <= other.weight() { (self, other) } else { (other, self) };
        let mut product = vec![0; light.words.len() + heavy.words.len() + 1];
        if light.weight() <= 32 + 16 * light.words.len() {
            for exponent in light.exponents() {
                xor_shifted(&mut product[exponent / 64..], &heavy.words, exponent % 64);
            }
            return Poly::from_words(product);
        }
        let mut multiples = vec![Poly::ZERO];
        for bit in 0..4 {
            let shifted = heavy.shl(bit);
            multiples.extend_from_within(..);
            multiples[1 << bit..].iter_mut().for_each(|multiple| *multiple += &shifted);
        }
        let mut row = vec![0; product.len() - 1];
        for shift in (0..64).step_by(4) {
            row.fill(0);
            for (i, word) in light.words.iter().enumerate() {
                xor_shifted(&mut row[i..], &multiples[(word >> shift) as usize & 0xf].words, 0);
            }
            xor_shifted(&mut product, &row, shift);
        }
        Poly::from_words(product)
    }
}

impl Ord for Poly {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_words = || self.words.iter().rev().cmp(other.words.iter().rev());
        self.words.len().cmp(&other.words.len()).then_with(by_words)
    }
}

impl PartialOrd for Poly {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Poly {
    /// As in `x^4 + x + 1`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |exponent: usize| match exponent {
            0 => "1".to_owned(),
            1 => "x".to_owned(),
            _ => format!("x^{exponent}"),
        };
        let terms: Vec<String> = self.exponents().into_iter().rev().map(term).collect();
        if terms.is_empty() { f.write_str("0") } else { f.write_str(&terms.join(" + ")) }
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_hex(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Random;

    #[test]
    fn products_match_the_definition() {
        let mut random = Random::new(1);
        for (left, right) in [(1, 1), (63, 65), (64, 64), (200, 130), (700, 640)] {
            for (a, b) in [
                (random.poly(left), random.poly(right)),
                (Poly::all_ones(left), Poly::all_ones(right)),
            ] {
                let sums = |i| b.exponents().into_iter().map(move |j| i + j);
                assert_eq!(&a * &b, Poly::from_exponents(a.exponents().into_iter().flat_map(sums)));
                assert_eq!(a.square(), Poly::from_exponents(a.exponents().iter().map(|i| 2 * i)));
            }
        }
    }

    #[test]
    fn bits_move_where_they_should() {
        let poly = Poly::from_exponents([0, 3, 64, 69]);
        assert_eq!(poly.reversed(70).exponents(), [0, 5, 66, 69]);
        assert_eq!(poly.rotated(2, 70).exponents(), [1, 2, 5, 66]);
        assert_eq!(poly.slice(3, 62).exponents(), [0, 61]);
        assert_eq!(poly.to_string(), "x^69 + x^64 + x^3 + 1");
        assert_eq!(Poly::from(0x1b).to_hex(13), "0x001b");
    }
}
