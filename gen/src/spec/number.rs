//! Unsigned integers of any size, as people type them.

use num_bigint::BigUint;

use super::{Error, MAX_DEGREE, quoted};

/// The number that has these words, the least significant first.
pub fn words_to_number(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

/// An unsigned integer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    /// Least significant first, without zeros at the top.
    pub words: Vec<u64>,
    /// Whether it was written in base 10.
    pub decimal: bool,
    /// The digits that were typed, with any zeros in front.
    pub width: usize,
}

impl Number {
    /// Reads decimal, `0x`, `0o` or `0b` digits, which underscores may group. Outside base 10,
    /// spaces may too. `None` if the text is not a number.
    pub fn parse(text: &str) -> Option<Result<Self, Error>> {
        let lower = text.trim().to_ascii_lowercase();
        let (radix, digits) = match lower.split_at_checked(2) {
            Some(("0x", digits)) => (16, digits),
            Some(("0o", digits)) => (8, digits),
            Some(("0b", digits)) => (2, digits),
            _ => (10, &lower[..]),
        };
        let digits = digits.chars().filter(|&c| c != '_' && (radix == 10 || !c.is_whitespace()));
        let digits: Vec<u8> =
            digits.map(|c| Some(c.to_digit(radix)? as u8)).collect::<Option<_>>()?;
        if digits.is_empty() {
            return None;
        }
        let width = digits.len();
        // No polynomial within the limits has more than 32 bits a coefficient.
        let digits = &digits[digits.iter().take_while(|&&digit| digit == 0).count()..];
        if digits.len() * radix.ilog2() as usize > 32 * (MAX_DEGREE + 1) {
            let message = format!("{} is past the limit of degree {MAX_DEGREE}", quoted(text));
            return Some(Err(Error::new(message).help("check the number's digits")));
        }
        let words = BigUint::from_radix_be(digits, radix)?.to_u64_digits();
        Some(Ok(Self { words, decimal: radix == 10, width }))
    }

    pub fn value(&self) -> BigUint {
        words_to_number(&self.words)
    }

    /// The digits of a decimal number, as they were typed.
    pub fn typed(&self) -> String {
        format!("{:01$}", self.value(), self.width)
    }

    /// Whether it is decimal, with a zero in front.
    pub fn is_padded(&self) -> bool {
        self.decimal && self.width > 1 && self.typed().starts_with('0')
    }

    /// The value, or the largest `usize` if it is larger.
    pub fn saturated(&self) -> usize {
        match self.words[..] {
            [] => 0,
            [word] => word.try_into().unwrap_or(usize::MAX),
            _ => usize::MAX,
        }
    }

    /// The value modulo `p`, or that of its negative.
    pub fn residue(&self, p: u32, is_negative: bool) -> u32 {
        let modulo = |rest: u128, &word: &u64| (rest << 64 | u128::from(word)) % u128::from(p);
        let residue = self.words.iter().rev().fold(0, modulo) as u32;
        if is_negative { (p - residue) % p } else { residue }
    }

    /// The digits in base `p`, the least significant first, if there are `most` at most.
    pub fn digits(&self, p: u32, most: usize) -> Option<Vec<u32>> {
        let number = self.value();
        if number >= BigUint::from(p).pow(most as u32) {
            return None;
        }
        let rests = std::iter::successors(Some(number), |rest| Some(rest / p));
        rests.take_while(|rest| rest.bits() > 0).map(|rest| (rest % p).try_into().ok()).collect()
    }
}
