//! Values that are read as documented, and have a second ordinary reading.

use num_bigint::BigUint;

use super::polynomial::Polynomial;
use super::readings::RADICES;
use super::{Key, Number, Settings, Spec, Value, Warning, options, quoted};

/// So many zeros and ones are more likely bits than a decimal number.
const FEWEST_BITS: usize = 4;

/// Warns of a decimal number that has zeros in front, or that looks like bits.
pub fn radix_doubt(number: &Number) -> Option<Warning> {
    let (typed, value) = (number.decimal.then(|| number.typed())?, number.value());
    let spelling = |(way, prefix, radix): (&str, &str, u32)| {
        let other =
            BigUint::parse_bytes(typed.as_bytes(), radix).filter(|other| *other != value)?;
        let is_likely = number.is_padded() || radix == 2 && typed.len() >= FEWEST_BITS;
        is_likely.then(|| format!(", {prefix}{} for {way}", other.to_str_radix(radix)))
    };
    let others: String = RADICES.into_iter().filter_map(spelling).collect();
    (!others.is_empty()).then(|| {
        Warning::new(format!("{} is read as a decimal number", quoted(&typed)))
            .help(format!("write {value:#x} for that{others}"))
    })
}

/// All but those of a modulus that is a number, which need arithmetic.
pub fn doubts(spec: &Spec, settings: &Settings) -> Vec<Warning> {
    let text = |key| match spec.get(key) {
        Some(Value::Text(text)) => Some(&**text),
        _ => None,
    };
    let (p, mut below) = (settings.characteristic, settings.degree);
    let mut found = Vec::new();
    for key in [Key::Modulus, Key::NormalElement].into_iter().filter(|_| p == 2) {
        found.extend(text(key).and_then(vanishing_coefficient).map(|doubt| doubt.at(key)));
    }
    let element = text(Key::NormalElement).and_then(|text| normal_element(text, settings));
    found.extend(element.map(|doubt| doubt.at(Key::NormalElement)));
    for (i, step) in settings.steps.iter().enumerate() {
        if let Some(i) = i.checked_sub(settings.preset_steps).filter(|_| below > 1) {
            found.extend(
                step.written()
                    .and_then(|written| decimal_coefficients(written, p))
                    .map(|doubt| doubt.at(Key::Extension).item(i)),
            );
        }
        below *= step.degree(p);
    }
    for (i, item) in spec.get(Key::Constants).into_iter().flat_map(options::items) {
        found.extend(constant(item, settings).map(|doubt| doubt.at(Key::Constants).item(i)));
    }
    for (i, text) in settings.options.formulas.iter().enumerate().filter(|_| p == 2) {
        found.extend(caret_before_hex(text).map(|doubt| doubt.at(Key::Formulas).item(i)));
    }
    found
}

fn caret_before_hex(formula: &str) -> Option<Warning> {
    let (at, _) = formula
        .match_indices('^')
        .find(|(at, _)| formula[at + 1..].trim_start().to_lowercase().starts_with("0x"))?;
    let help = "write `+` for xor; for a power, write `**` or a decimal exponent";
    Some(super::formula::refuse(
        formula[..at].chars().count() + 1,
        "`^` before a hex value is read as a power, and not as xor",
        help,
    ))
}

fn vanishing_coefficient(text: &str) -> Option<Warning> {
    let polynomial =
        Polynomial::in_one_letter(text).ok().filter(|_| Number::parse(text).is_none())?;
    let typed = quoted(&polynomial.numbers().find(|n| n.decimal && n.saturated() > 1)?.typed());
    Some(
        Warning::new(format!("the coefficient {typed} is read modulo 2"))
            .help("write 0 or 1 for that; for a field of another prime, give its `characteristic`"),
    )
}

fn normal_element(text: &str, settings: &Settings) -> Option<Warning> {
    let (number, n) = (Number::parse(text)?.ok()?, settings.degree);
    radix_doubt(&number).or_else(|| {
        number.digits(settings.characteristic, n).is_none().then(|| {
            let message = format!(
                "{} has more than {n} coefficients, and is reduced by the modulus",
                quoted(text)
            );
            Warning::new(message)
                .help("write it as a polynomial in x for that, or check its digits")
        })
    })
}

fn decimal_coefficients(step: &Polynomial, p: u32) -> Option<Warning> {
    let large: Vec<&Number> =
        step.numbers().filter(|n| n.decimal && n.saturated() >= p as usize).collect();
    let list = |show: &dyn Fn(&Number) -> String| {
        large.iter().map(|n| show(n)).collect::<Vec<_>>().join(", ")
    };
    let (typed, residues) =
        (quoted(&list(&|n| n.typed())), list(&|n| n.residue(p, false).to_string()));
    (!large.is_empty()).then(|| {
        Warning::new(format!(
            "a decimal coefficient is a multiple of one, so {typed} is read as {residues}"
        ))
        .help(format!(
            "write {residues} for that, or {} for the encoding of an element",
            list(&|n| format!("{:#x}", n.value()))
        ))
    })
}

fn constant(item: &str, settings: &Settings) -> Option<Warning> {
    let number = Number::parse(item.split_once('=')?.1)?.ok()?;
    if number.decimal && number.words == [1] && !settings.has_plain_one() {
        let message =
            format!("{} is read as the encoding 0x1, which is not this field's one", quoted(item));
        return Some(
            Warning::new(message).help("write 0x1 for that; `gfsmith eval SPEC -e 1` prints one"),
        );
    }
    radix_doubt(&number)
}
