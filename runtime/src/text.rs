//! Elements as text: `0x` and hex digits.

use core::fmt::{self, Write};

/// Why a text is not an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseError {
    /// There are no digits.
    Empty,
    /// The text does not start with `0x`, so it could be meant as decimal.
    MissingPrefix,
    /// A character is not a hex digit.
    InvalidDigit,
    /// The number is too large for the field.
    OutOfRange,
}

impl ParseError {
    pub(crate) const fn message(self) -> &'static str {
        match self {
            Self::Empty => "a field element needs at least one hex digit",
            Self::MissingPrefix => "a field element is written as 0x and hex digits",
            Self::InvalidDigit => "a field element has a character that is not a hex digit",
            Self::OutOfRange => "the value is out of range for the field",
        }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl core::error::Error for ParseError {}

/// Reads a number below 2^`bits` into zeroed `words`. Underscores may group the digits.
pub(crate) const fn parse_hex(
    text: &str,
    needs_prefix: bool,
    bits: usize,
    words: &mut [u64],
) -> Result<(), ParseError> {
    let mut rest = match text.as_bytes().trim_ascii() {
        [b'0', b'x' | b'X', digits @ ..] => digits,
        [_, ..] if needs_prefix => return Err(ParseError::MissingPrefix),
        digits => digits,
    };
    let mut position = 0;
    while let [head @ .., last] = rest {
        rest = head;
        if *last == b'_' {
            continue;
        }
        let Some(digit) = (*last as char).to_digit(16) else {
            return Err(ParseError::InvalidDigit);
        };
        if digit != 0 {
            if position + digit.ilog2() as usize >= bits {
                return Err(ParseError::OutOfRange);
            }
            words[position / 64] |= (digit as u64) << (position % 64);
        }
        position += 4;
    }
    if position == 0 { Err(ParseError::Empty) } else { Ok(()) }
}

/// Writes `0x` and enough digits for `bits`, honouring the formatter's width, fill and alignment.
pub(crate) fn write_hex(words: &[u64], bits: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let digits = bits.div_ceil(4);
    let padding = f.width().unwrap_or(0).saturating_sub(digits + 2);
    let before = match f.align() {
        Some(fmt::Alignment::Left) => 0,
        Some(fmt::Alignment::Center) => padding / 2,
        Some(fmt::Alignment::Right) | None => padding,
    };
    let fill = f.fill();
    (0..before).try_for_each(|_| f.write_char(fill))?;
    f.write_str("0x")?;
    for i in (0..digits).rev() {
        write!(f, "{:x}", (words[i / 16] >> (i % 16 * 4)) & 0xf)?;
    }
    (before..padding).try_for_each(|_| f.write_char(fill))
}
