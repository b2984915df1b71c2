//! Unsigned integers of any size, as people type them.

use super::{Error, MAX_DEGREE, quoted};

/// An unsigned integer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    /// Least significant first, without zeros at the top.
    pub words: Vec<u64>,
    /// Whether it was written in base 10.
    pub decimal: bool,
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
        let digits: Vec<u32> = digits.map(|c| c.to_digit(radix)).collect::<Option<_>>()?;
        if digits.is_empty() {
            return None;
        }
        let mut words = Vec::new();
        for digit in digits {
            let mut carry = u128::from(digit);
            for word in &mut words {
                carry += u128::from(*word) * u128::from(radix);
                (*word, carry) = (carry as u64, carry >> 64);
            }
            words.extend((carry != 0).then_some(carry as u64));
            if words.len() > MAX_DEGREE / 64 + 1 {
                let message = format!("{} is past the limit of degree {MAX_DEGREE}", quoted(text));
                return Some(Err(Error::new(message)));
            }
        }
        Some(Ok(Self { words, decimal: radix == 10 }))
    }

    /// The value, or the largest `usize` if it is larger.
    pub fn saturated(&self) -> usize {
        match self.words[..] {
            [] => 0,
            [word] => word.try_into().unwrap_or(usize::MAX),
            _ => usize::MAX,
        }
    }

    /// The positions of the one bits, in increasing order.
    pub fn ones(&self) -> Vec<usize> {
        (0..64 * self.words.len()).filter(|i| (self.words[i / 64] >> (i % 64)) & 1 == 1).collect()
    }

    /// Whether the value is odd.
    pub fn is_odd(&self) -> bool {
        self.words.first().is_some_and(|word| word % 2 == 1)
    }
}
