//! Unsigned integers of any size, as people type them.

use num_bigint::BigUint;

use super::{Error, MAX_DEGREE, quoted};

/// The number that has these words, the least significant first.
pub fn words_to_number(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

/// What C and Rust may put after an integer, each before any that it starts or ends with.
pub(super) const SUFFIXES: [&str; 12] =
    ["u128", "u16", "u32", "u64", "u8", "ull", "llu", "ul", "lu", "ll", "u", "l"];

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
    /// spaces may too. It also reads `0x57u`, `8'h57`, `x"57"`, `16#57#` and `{01}{1b}`.
    /// `None` if the text is not a number.
    pub fn parse(text: &str) -> Option<Result<Self, Error>> {
        let lower = text.trim().to_ascii_lowercase().replace('’', "'");
        let between = |open: &str, close: char| lower.strip_prefix(open)?.strip_suffix(close);
        if let Some(digits) = between("{", '}').or(between("x\"", '"')).or(between("16#", '#')) {
            let bytes: Vec<&str> = digits.split("}{").map(str::trim).collect();
            let is_whole = bytes[1..].iter().all(|byte| byte.len() == 2) && !digits.contains(' ');
            return Self::in_radix(&bytes.concat(), 16, text).filter(|_| is_whole);
        }
        if let Some((size, rest)) = lower.split_once('\'') {
            return Self::sized(size.trim(), rest, text);
        }
        // `0x1u` is a polynomial in u.
        let bare = SUFFIXES.iter().find_map(|suffix| lower.strip_suffix(suffix));
        let bare = bare.filter(|bare| bare.trim_start_matches("0x").len() > 1).unwrap_or(&lower);
        match bare.split_at_checked(2) {
            Some(("0x", digits)) => Self::in_radix(digits, 16, text),
            Some(("0o", digits)) => Self::in_radix(digits, 8, text),
            Some(("0b", digits)) => Self::in_radix(digits, 2, text),
            _ => Self::in_radix(bare, 10, text),
        }
    }

    /// A literal of Verilog's, which is an encoding in any radix.
    fn sized(size: &str, rest: &str, text: &str) -> Option<Result<Self, Error>> {
        let (letter, digits) = rest.split_at_checked(1)?;
        let (_, radix) = [("h", 16), ("d", 10), ("o", 8), ("b", 2)]
            .into_iter()
            .find(|known| known.0 == letter)?;
        let size = if size.is_empty() { u64::MAX } else { size.parse().ok()? };
        Some(Self::in_radix(digits, radix, text)?.and_then(|number| {
            let bits = number.value().bits();
            if bits <= size {
                return Ok(Self { decimal: false, ..number });
            }
            Err(Error::new(format!(
                "{} has {bits} bits, and Verilog would keep only {size}",
                quoted(text)
            ))
            .help(format!("write its size as {bits}")))
        }))
    }

    fn in_radix(digits: &str, radix: u32, text: &str) -> Option<Result<Self, Error>> {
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
