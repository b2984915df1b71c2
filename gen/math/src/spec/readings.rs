//! What else the text of a modulus may mean, in the tables and tools that people copy from.

use num_bigint::BigUint;

use super::modulus::{listed, terms};
use super::settings::{characteristic, count};
use super::{Key, Letters, MAX_DEGREE, Number, Spec, Value};

/// A monic polynomial that a text could stand for.
pub struct Reading {
    /// As in "octal".
    pub way: String,
    /// How to write it as a number, if it is one.
    pub spelling: Option<String>,
    /// From the constant up.
    pub coefficients: Vec<u32>,
    /// Whether the text suggests this reading so strongly that it is refused as ambiguous.
    pub is_likely: bool,
}

/// The other radices that digits without a prefix could be in: each name, prefix and base.
pub(super) const RADICES: [(&str, &str, u32); 3] =
    [("bits", "0b", 2), ("octal", "0o", 8), ("hex", "0x", 16)];

fn digits(value: &BigUint, p: u32) -> Option<Vec<u32>> {
    Number { words: value.to_u64_digits(), decimal: false, width: 0 }.digits(p, MAX_DEGREE + 1)
}

/// The characteristic, and each reading of the modulus that agrees with any `degree`.
pub fn modulus_readings(spec: &Spec) -> Option<(u32, Vec<Reading>)> {
    let (p, value) = (characteristic(spec).ok()?, spec.get(Key::Modulus)?);
    let degree = count(spec, Key::Degree, 1, MAX_DEGREE).ok()?;
    let text = value.items().join(",");
    let mut readings = match Number::parse(&text).and_then(Result::ok) {
        Some(number) if number.decimal => {
            [in_other_radices(&number.typed(), p, degree), as_mask(&number, p, degree)]
                .into_iter()
                .flatten()
                .collect()
        }
        Some(number) => as_mask(&number, p, degree),
        None => [in_other_radices(text.trim(), p, degree), as_list(value, p)]
            .into_iter()
            .flatten()
            .collect(),
    };
    readings.retain(|Reading { coefficients, .. }| {
        let top = coefficients.len().saturating_sub(1);
        (1..=MAX_DEGREE).contains(&top) && coefficients[top] == 1 && degree.is_none_or(|d| d == top)
    });
    Some((p, readings))
}

fn in_other_radices(text: &str, p: u32, degree: Option<usize>) -> Vec<Reading> {
    let is_padded = text.starts_with('0');
    let base_p = (3..10).contains(&p).then_some(("coefficients", "", p));
    let reading = |(way, prefix, radix): (&str, &str, u32)| {
        let value = BigUint::parse_bytes(text.as_bytes(), radix)?;
        let mut coefficients = digits(&value, p)?;
        if let Some(degree) = degree.filter(|&degree| coefficients.len() <= degree) {
            coefficients.resize(degree, 0);
            coefficients.push(1);
        }
        let spelling =
            (!prefix.is_empty()).then(|| format!("{prefix}{}", value.to_str_radix(radix)));
        let is_likely = is_padded || radix == p && text.len() >= 3;
        Some(Reading { way: way.to_owned(), spelling, coefficients, is_likely })
    };
    let is_short = text.len() <= MAX_DEGREE + 1;
    RADICES.into_iter().chain(base_p).filter(|_| is_short).filter_map(reading).collect()
}

/// Checksums and shift registers leave out a term that is always there, and may reverse the rest.
fn as_mask(number: &Number, p: u32, degree: Option<usize>) -> Vec<Reading> {
    let Some(bits) = digits(&number.value(), 2).filter(|_| p == 2) else { return Vec::new() };
    let padded = |width: usize| {
        let mut padded = bits.clone();
        padded.resize(width.max(bits.len()), 0);
        padded
    };
    let reading = |way: String, coefficients: Vec<u32>| {
        let bytes: Vec<u8> = coefficients.iter().map(|&bit| bit as u8).collect();
        let spelling = BigUint::from_radix_le(&bytes, 2).map(|value| format!("{value:#x}"));
        Reading { way, spelling, coefficients, is_likely: false }
    };
    let reversed = padded(degree.unwrap_or(0)).into_iter().rev().chain([1]).collect();
    let mut readings = vec![
        reading("a mask without the constant term".to_owned(), [&[1], &bits[..]].concat()),
        reading("a reversed mask".to_owned(), reversed),
    ];
    let widths =
        [bits.len(), bits.len().next_multiple_of(4), bits.len().next_power_of_two().max(8)];
    for width in widths.into_iter().filter(|_| degree.is_none()) {
        let way = format!("a mask without the top term, with `degree = {width}`");
        readings.push(reading(way, [padded(width), vec![1]].concat()));
    }
    readings
}

/// The taps of a shift register leave out the constant term. Other tools list the coefficients.
fn as_list(value: &Value, p: u32) -> Vec<Reading> {
    let reading = |way: &str, coefficients| Reading {
        way: way.to_owned(),
        spelling: None,
        coefficients,
        is_likely: false,
    };
    let mut readings = Vec::new();
    if let Some((terms, _)) = terms(value, p, &Letters::default()).ok().filter(|_| p == 2) {
        let mut taps = vec![0; terms.iter().map(|term| term.0 + 1).max().unwrap_or(1)];
        terms.iter().chain(&[(0, 1)]).for_each(|term| taps[term.0] = 1);
        readings.push(reading("taps without the constant term", taps));
    }
    let text = value.items().join(",");
    if let Some(list) =
        listed(&text).map(|item| item.parse().ok().filter(|&c| c < p)).collect::<Option<Vec<u32>>>()
    {
        readings.push(reading("coefficients from the top", list.iter().rev().copied().collect()));
        readings.push(reading("coefficients from the constant", list));
    }
    readings
}
