//! Warnings about a spec, and the other readings of its modulus that would be fields.

use super::odd::polynomial_text;
use crate::algebra::dense::{self, Prime};
use crate::algebra::{Poly, is_irreducible};
use crate::spec::{
    Error, Key, Number, Reading, Settings, Spec, Warning, doubts, modulus_readings, quoted,
    radix_doubt,
};

/// Past this degree, a test of each reading in odd characteristic would keep a refusal waiting.
const MOST_ODD_DEGREE: usize = 256;

fn is_field(p: u32, f: &[u32]) -> bool {
    match p {
        2 => is_irreducible(&Poly::from_exponents((0..f.len()).filter(|&i| f[i] == 1))),
        _ => f.len() <= MOST_ODD_DEGREE + 1 && dense::is_irreducible(&Prime(p), f),
    }
}

/// How to write each wanted reading that is irreducible.
fn offers(spec: &Spec, is_wanted: impl Fn(&Reading) -> bool) -> Vec<String> {
    let (p, readings) = modulus_readings(spec).unwrap_or_default();
    let (mut offers, mut seen) = (Vec::new(), Vec::new());
    for Reading { way, spelling, coefficients, .. } in readings.into_iter().filter(is_wanted) {
        if !seen.contains(&coefficients) && is_field(p, &coefficients) {
            let polynomial = polynomial_text(&Prime(p), &coefficients, 'x');
            let or = spelling.map(|spelling| format!(", or {spelling}")).unwrap_or_default();
            offers.push(format!("read as {way}, it is irreducible: write \"{polynomial}\"{or}"));
        }
        seen.push(coefficients);
    }
    offers
}

/// Adds to the refusal of a modulus what else it may have been meant as.
pub fn with_other_readings(spec: &Spec, error: Error) -> Error {
    if !error.place().is_some_and(|place| matches!(place.key, Key::Modulus | Key::Degree)) {
        return error;
    }
    if spec.get(Key::Coefficients).is_some()
        && error.place().is_some_and(|place| place.key == Key::Modulus)
    {
        let help = format!("the constant term comes first; {}", error.fix().unwrap_or_default());
        return error.help(help).at(Key::Coefficients);
    }
    let mut lines = offers(spec, |_| true);
    lines.extend(error.fix().map(str::to_owned));
    error.help(lines.join("\n          "))
}

/// What is read as documented in a spec, and may have been meant otherwise. A spec that is
/// refused may have none.
pub fn warnings(spec: &Spec) -> Vec<Warning> {
    let Ok(settings) = Settings::read(spec) else { return Vec::new() };
    let modulus = modulus_doubt(spec, &settings).map(|doubt| doubt.at(Key::Modulus));
    modulus.into_iter().chain(doubts(spec, &settings)).collect()
}

fn modulus_doubt(spec: &Spec, settings: &Settings) -> Option<Warning> {
    let [text] = spec.get(Key::Modulus)?.items() else { return None };
    let number = Number::parse(text)?.ok().filter(|number| number.decimal)?;
    let (p, mut read) = (settings.characteristic, vec![0; settings.degree + 1]);
    settings.modulus.iter().flatten().for_each(|&(exponent, c)| read[exponent] = c);
    let others = offers(spec, |reading| reading.is_likely && reading.coefficients != read);
    let doubt = if others.is_empty() {
        radix_doubt(&number).filter(|_| number.is_padded())?
    } else {
        let polynomial = quoted(&polynomial_text(&Prime(p), &read, 'x'));
        Warning::new(format!("{} is read as a decimal number, which is {polynomial}", quoted(text)))
            .help(format!("write {:#x} for that; {}", number.value(), others.join("; ")))
    };
    is_field(p, &read).then_some(doubt)
}
