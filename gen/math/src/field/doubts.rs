//! The other readings of a spec's modulus that would be fields.

use super::odd::polynomial_text;
use crate::algebra::dense::{self, Prime};
use crate::algebra::{Poly, is_irreducible};
use crate::spec::{Error, Key, Number, Reading, Settings, Spec, modulus_readings, other_radices};

/// Past this degree, a test of each reading in odd characteristic would keep a refusal waiting.
const MOST_ODD_DEGREE: usize = 256;

fn is_field(p: u32, f: &[u32]) -> bool {
    match p {
        2 => is_irreducible(&Poly::from_exponents((0..f.len()).filter(|&i| f[i] == 1))),
        _ => f.len() <= MOST_ODD_DEGREE + 1 && dense::is_irreducible(&Prime(p), f),
    }
}

/// Each wanted reading that is irreducible, with its polynomial as a text.
fn offers(spec: &Spec, is_wanted: impl Fn(&Reading) -> bool) -> Vec<(Reading, String)> {
    let (p, readings) = modulus_readings(spec).unwrap_or_default();
    let (mut offers, mut seen) = (Vec::new(), Vec::new());
    for reading in readings.into_iter().filter(is_wanted) {
        let coefficients = reading.coefficients.clone();
        if !seen.contains(&coefficients) && is_field(p, &coefficients) {
            offers.push((reading, polynomial_text(&Prime(p), &coefficients, 'x')));
        }
        seen.push(coefficients);
    }
    offers
}

/// Adds to the refusal of a modulus what else it may have been meant as.
pub fn with_other_readings(spec: &Spec, error: Error) -> Error {
    if !error.place().is_some_and(|place| matches!(place.key, Key::Modulus | Key::Degree))
        || error.is_ambiguous()
    {
        return error;
    }
    if spec.get(Key::Coefficients).is_some()
        && error.place().is_some_and(|place| place.key == Key::Modulus)
    {
        let help = format!("the constant term comes first; {}", error.fix().unwrap_or_default());
        return error.help(help).at(Key::Coefficients);
    }
    let line = |(Reading { way, spelling, .. }, polynomial): (Reading, String)| {
        let or = spelling.map(|spelling| format!(", or {spelling}")).unwrap_or_default();
        format!("read as {way}, it is irreducible: write \"{polynomial}\"{or}")
    };
    let lines = offers(spec, |_| true).into_iter().map(line).chain(error.fix().map(str::to_owned));
    error.clone().help_lines(lines)
}

/// Refuses a decimal modulus that gives a field, and is as likely to be in another radix.
pub fn check_modulus_reading(spec: &Spec, settings: &Settings) -> Result<(), Error> {
    let Some([text]) = spec.get(Key::Modulus).map(|value| value.items()) else { return Ok(()) };
    let Some(number) = Number::parse(text).and_then(Result::ok).filter(|n| n.decimal) else {
        return Ok(());
    };
    let (p, mut read) = (settings.characteristic, vec![0; settings.degree + 1]);
    settings.modulus.iter().flatten().for_each(|&(exponent, c)| read[exponent] = c);
    let reading = |(Reading { way, spelling, .. }, polynomial): (Reading, String)| match spelling {
        Some(spelling) => [spelling, format!("{way}: {polynomial}")],
        None => [polynomial, way],
    };
    let others = offers(spec, |reading| reading.is_likely && reading.coefficients != read);
    let mut others: Vec<[String; 2]> = others.into_iter().map(reading).collect();
    if others.is_empty() && number.is_padded() {
        others = other_radices(&number, p);
    }
    if others.is_empty() || !is_field(p, &read) {
        return Ok(());
    }
    let meaning = format!("the decimal number: {}", polynomial_text(&Prime(p), &read, 'x'));
    let decimal = [format!("{:#x}", number.value()), meaning];
    Err(Error::ambiguous(text, [decimal].into_iter().chain(others)).at(Key::Modulus))
}
