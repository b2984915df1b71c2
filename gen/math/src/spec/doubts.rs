//! Values of a spec that people mean in more than one way. Each is refused with its readings.

use num_bigint::BigUint;

use super::expression::{Expression, Kind, Notation, respelt};
use super::polynomial::Polynomial;
use super::readings::RADICES;
use super::{Error, Key, Number, Settings, Spec, Value, options, quoted};

/// So many zeros and ones are more likely bits than a decimal number.
const FEWEST_BITS: usize = 4;

/// The other radices that a decimal number is likely to be in: any if it has zeros in front, and
/// two if it looks like bits. Nobody writes bits where the digits of the prime `p` are not short.
pub fn other_radices(number: &Number, p: u32) -> Vec<[String; 2]> {
    let (typed, value) = (number.typed(), number.value());
    let reading = |(way, prefix, radix): (&str, &str, u32)| {
        let other =
            BigUint::parse_bytes(typed.as_bytes(), radix).filter(|other| *other != value)?;
        let is_likely = number.is_padded() || radix == 2 && p < 10 && typed.len() >= FEWEST_BITS;
        is_likely.then(|| [format!("{prefix}{}", other.to_str_radix(radix)), way.to_owned()])
    };
    RADICES.into_iter().filter(|_| number.decimal).filter_map(reading).collect()
}

/// Refuses a decimal encoding that is likely to be in another radix.
pub fn check_radix(number: &Number, p: u32) -> Result<(), Error> {
    let others = other_radices(number, p);
    if others.is_empty() {
        return Ok(());
    }
    let decimal = [format!("{:#x}", number.value()), "the decimal number".to_owned()];
    Err(Error::ambiguous(&number.typed(), [decimal].into_iter().chain(others)))
}

/// Refuses `z6` in a field of degree 6, where Sage has that name for the root.
pub fn check_sage_name(part: &Expression, degree: usize) -> Result<(), Error> {
    let Kind::Power { base, exponent, notation: Notation::Digits } = &part.kind else {
        return Ok(());
    };
    if degree == 1
        || base.name() != Some("z")
        || exponent.number().map(Number::saturated) != Some(degree)
    {
        return Ok(());
    }
    let readings = [
        [format!("z^{degree}"), "that power".to_owned()],
        ["z".to_owned(), format!("the root, which Sage calls z{degree}")],
    ];
    Err(Error::ambiguous(&format!("z{degree}"), readings))
}

/// Refuses the first such value. A modulus that is a number needs arithmetic, and is left to `field`.
pub fn check_readings(spec: &Spec, settings: &Settings) -> Result<(), Error> {
    let text = |key| match spec.get(key) {
        Some(Value::Text(text)) => Some(&**text),
        _ => None,
    };
    let (p, mut below) = (settings.characteristic, settings.degree);
    for key in [Key::Modulus, Key::NormalElement] {
        let terms = text(key).filter(|text| Number::parse(text).is_none());
        let terms = terms.and_then(|text| Polynomial::in_one_letter(text, &settings.letters).ok());
        let check = |terms: Polynomial| {
            let mut parts = terms.expression.parts().into_iter().filter(|_| key != Key::Modulus);
            parts.try_for_each(|part| check_sage_name(part, settings.degree))?;
            if p == 2 { check_coefficients(&terms, p, false) } else { Ok(()) }
        };
        terms.map_or(Ok(()), check).map_err(|error| error.at(key))?;
    }
    text(Key::NormalElement)
        .map_or(Ok(()), |text| check_normal_element(text, settings))
        .map_err(|error| error.at(Key::NormalElement))?;
    for (i, step) in settings.steps.iter().enumerate() {
        if let Some(i) = i.checked_sub(settings.preset_steps).filter(|_| below > 1)
            && let Some(written) = step.written()
        {
            check_coefficients(written, p, true).map_err(|e| e.at(Key::Extension).item(i))?;
        }
        below *= step.degree(p);
    }
    for (i, item) in spec.get(Key::Constants).into_iter().flat_map(options::outer_items) {
        check_constant(item, settings).map_err(|error| error.at(Key::Constants).item(i))?;
    }
    Ok(())
}

/// A decimal coefficient of `p` or more is meant as an encoding in a step, and elsewhere shows
/// that the characteristic is another.
fn check_coefficients(polynomial: &Polynomial, p: u32, is_step: bool) -> Result<(), Error> {
    let is_large = |number: &&Number| number.decimal && number.saturated() >= p as usize;
    if !polynomial.numbers().any(|number| is_large(&number)) {
        return Ok(());
    }
    let spelt = |spell: &dyn Fn(&Number) -> String| {
        let leaves = polynomial.expression.leaves();
        respelt(&polynomial.text, &leaves, |leaf| leaf.number().filter(is_large).map(spell))
    };
    let residues =
        [spelt(&|n| n.residue(p, false).to_string()), format!("coefficients modulo {p}")];
    let other = match is_step {
        true => [&spelt(&|n| format!("{:#x}", n.value())), "the encodings of elements"],
        false => ["characteristic = P", "a field of another prime"],
    };
    Err(Error::ambiguous(&polynomial.text, [residues, other.map(str::to_owned)]))
}

fn check_normal_element(text: &str, settings: &Settings) -> Result<(), Error> {
    let (p, n) = (settings.characteristic, settings.degree);
    let Some(Ok(number)) = Number::parse(text) else { return Ok(()) };
    if number.digits(p, n).is_some() {
        return check_radix(&number, p);
    }
    let digits = number.digits(p, super::MAX_DEGREE + 1).unwrap_or_default();
    let terms = digits.iter().enumerate().rev().filter(|term| *term.1 != 0);
    let terms: Vec<String> =
        terms.map(|(i, &c)| if c == 1 { format!("x^{i}") } else { format!("{c}*x^{i}") }).collect();
    let reduced = [terms.join(" + "), "its remainder by the modulus".to_owned()];
    let others = other_radices(&number, p);
    if others.is_empty() {
        let message = format!("{} has more than {n} coefficients", quoted(text));
        return Err(Error::new(message)
            .help(format!("write `{}` for {}, or check its digits", reduced[0], reduced[1])));
    }
    Err(Error::ambiguous(text, [reduced].into_iter().chain(others)))
}

fn check_constant(item: &str, settings: &Settings) -> Result<(), Error> {
    let Some(Ok(number)) = item.split_once('=').and_then(|(_, value)| Number::parse(value)) else {
        return Ok(());
    };
    if number.decimal && number.words == [1] && !settings.has_plain_one() {
        let readings = [["0x1", "that encoding"], ["(1)", "the field's one, which has another"]];
        return Err(Error::ambiguous(item, readings.map(|reading| reading.map(str::to_owned))));
    }
    check_radix(&number, settings.characteristic)
}
