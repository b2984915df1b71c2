//! Reading each value of a spec, and the rules between keys.

use super::number::Number;
use super::polynomial::{self, Term, Variable};
use super::{Basis, Error, Key, Options, Spec, Step, Value, fold_name, quoted, suggestion};

/// The largest total degree.
pub const MAX_DEGREE: usize = 4096;
/// The most items that `extension` can have.
const MAX_STEPS: usize = 12;

/// A polynomial in x: each exponent, with its coefficient, which is not zero.
pub type Terms = Vec<(usize, u32)>;

/// Which end of the encoding holds coordinate 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOrder {
    /// Coordinate i is bit i.
    Lsb,
    /// Coordinate i is bit m - 1 - i.
    Msb,
}

/// A spec whose values have all been read, and are within the limits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub characteristic: u32,
    /// The degree of the base field.
    pub degree: usize,
    /// The modulus, if one was given. It is monic.
    pub modulus: Option<Terms>,
    pub basis: Basis,
    pub steps: Vec<Step>,
    /// How many of the steps came from a preset.
    pub preset_steps: usize,
    pub bit_order: BitOrder,
    pub options: Options,
}

impl Settings {
    pub fn total_degree(&self) -> usize {
        self.steps.iter().map(|step| step.degree(self.characteristic)).product::<usize>()
            * self.degree
    }

    /// Whether the field's one has the encoding 1.
    pub fn has_plain_one(&self) -> bool {
        let is_plain = matches!(self.basis, Basis::Polynomial { shift: 0 } | Basis::Tower(_));
        (is_plain || self.degree == 1)
            && (self.bit_order == BitOrder::Lsb || self.total_degree() == 1)
            && !self.steps.iter().any(Step::is_normal)
    }

    pub fn read(typed: &Spec) -> Result<Self, Error> {
        let mut spec = text(typed, Key::Preset)?.map_or(Ok(Spec::default()), Spec::of_preset)?;
        let preset_steps = spec.get(Key::Extension).map_or(0, |steps| steps.items().len());
        spec.overlay(typed);

        let characteristic = characteristic(&spec)?;
        if characteristic != 2 {
            refuse_binary_keys(typed, &spec)?;
        }
        let (degree, modulus) = modulus(&spec, typed, characteristic)?;
        let orders = [("lsb", BitOrder::Lsb), ("msb", BitOrder::Msb)];
        Ok(Self {
            characteristic,
            degree,
            basis: Basis::read(&spec, degree, characteristic)?,
            modulus,
            steps: steps(&spec, degree, characteristic, preset_steps)?,
            preset_steps,
            bit_order: choice(&spec, Key::BitOrder, &orders)?.unwrap_or(BitOrder::Lsb),
            options: Options::read(&spec, characteristic)?,
        })
    }
}

pub(super) fn text(spec: &Spec, key: Key) -> Result<Option<&str>, Error> {
    match spec.get(key) {
        None => Ok(None),
        Some(Value::Text(text)) => Ok(Some(text)),
        Some(Value::List(_)) => Err(Error::new(format!("`{key}` takes one value, not a list"))
            .help("remove the brackets")
            .at(key)),
    }
}

pub(super) fn choice<T: Copy>(
    spec: &Spec,
    key: Key,
    choices: &[(&str, T)],
) -> Result<Option<T>, Error> {
    let Some(text) = text(spec, key)? else { return Ok(None) };
    let chosen = choices.iter().find(|(name, _)| *name == fold_name(text));
    chosen.map(|(_, value)| Some(*value)).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        Error::new(format!("`{key}` cannot be {}", quoted(text)))
            .help(suggestion(text, &names))
            .at(key)
    })
}

/// A whole number from `least` to `most`.
pub(super) fn count(
    spec: &Spec,
    key: Key,
    least: usize,
    most: usize,
) -> Result<Option<usize>, Error> {
    let Some(text) = text(spec, key)? else { return Ok(None) };
    let digits = text.trim().trim_start_matches('+');
    let number = Number::parse(digits.strip_suffix(".0").unwrap_or(digits));
    let problem = match number.map(|number| number.map_or(usize::MAX, |n| n.saturated())) {
        Some(number) if (least..=most).contains(&number) => return Ok(Some(number)),
        Some(number) if number > most => format!("is past the limit of {most}"),
        Some(_) => "is too small".to_owned(),
        None => "is not a whole number".to_owned(),
    };
    Err(Error::new(format!("the {key} {} {problem}", quoted(text)))
        .help(format!("`{key}` takes a number from {least} to {most}"))
        .at(key))
}

pub(super) fn characteristic(spec: &Spec) -> Result<u32, Error> {
    let p = count(spec, Key::Characteristic, 2, u32::MAX as usize)?.unwrap_or(2);
    let Some(divisor) = (2..=p.isqrt()).find(|&divisor| p.is_multiple_of(divisor)) else {
        return Ok(p as u32);
    };
    let help = match p.ilog(divisor) {
        power if divisor.pow(power) == p => {
            format!("for GF({p}), give `characteristic = {divisor}` and `degree = {power}`")
        }
        _ => "a finite field has p^m elements: give the prime p, and `degree = m`".to_owned(),
    };
    Err(Error::new(format!("the characteristic {p} is not prime: {divisor} divides it"))
        .help(help)
        .at(Key::Characteristic))
}

fn refuse_binary_keys(typed: &Spec, spec: &Spec) -> Result<(), Error> {
    let is = |key: Key, value: &str| matches!(text(spec, key), Ok(Some(text)) if fold_name(text) == value);
    let mut keys = [Key::Preset, Key::GaussianType, Key::Tower].into_iter();
    let given = keys.find(|&key| typed.get(key).is_some()).map(|key| (key, key.to_string()));
    let mut values = [(Key::BitOrder, "msb"), (Key::Basis, "gaussian")].into_iter();
    let given = given.or(values
        .find(|&(key, value)| is(key, value))
        .map(|(k, v)| (k, format!("{k} = \"{v}\""))));
    given.map_or(Ok(()), |(key, what)| {
        Err(Error::new(format!("`{what}` is for characteristic 2 only"))
            .help("remove it; an odd characteristic has polynomial, normal and self-dual bases")
            .at(key))
    })
}

/// The degree and the modulus. `typed` is `spec` without what its preset stands for.
fn modulus(spec: &Spec, typed: &Spec, p: u32) -> Result<(usize, Option<Terms>), Error> {
    let degree = count(spec, Key::Degree, 1, MAX_DEGREE)?;
    let Some(value) = spec.get(Key::Modulus) else {
        return degree.map(|degree| (degree, None)).ok_or_else(|| {
            if let Some(key) =
                [Key::Tower, Key::GaussianType].into_iter().find(|&key| spec.get(key).is_some())
            {
                return Error::new(format!("`{key}` needs a `degree`"))
                    .help("add one, such as `degree = 4`")
                    .at(key);
            }
            Error::new("the spec names no field").help(
                "give a `modulus` such as \"x^8 + x^4 + x^3 + x + 1\", a `degree` or a `preset`",
            )
        });
    };
    let (mut terms, integer) = terms(value, p).map_err(|error| error.at(Key::Modulus))?;
    if typed.get(Key::Modulus).is_none() {
        let own = terms.iter().map(|term| term.0).max().unwrap_or_default();
        if let Some(degree) = degree.filter(|&degree| degree != own) {
            let preset = quoted(text(typed, Key::Preset)?.unwrap_or_default());
            return Err(Error::new(format!(
                "`degree` is {degree}, but the preset {preset} has degree {own}"
            ))
            .help("remove one of the two, or give an `extension` to build on the preset")
            .at(Key::Degree));
        }
    }
    if let Some(degree) = degree.filter(|&degree| integer && terms.iter().all(|t| t.0 < degree)) {
        terms.push((degree, 1));
    }
    let (top, leading) = terms.iter().copied().max().unwrap_or_default();
    match degree {
        _ if top == 0 => Err(Error::new("the modulus is a constant")
            .help("give a polynomial of degree 1 or more, or only a `degree`")
            .at(Key::Modulus)),
        _ if leading != 1 => Err(Error::new(format!(
            "the modulus is not monic: x^{top} has the coefficient {leading}"
        ))
        .help("divide the polynomial by its leading coefficient")
        .at(Key::Modulus)),
        Some(degree) if degree != top => {
            Err(Error::new(format!("`degree` is {degree}, but the modulus has degree {top}"))
                .help("remove `degree` or correct the modulus; `degree` comes before any extension")
                .at(Key::Degree))
        }
        _ => Ok((top, Some(terms))),
    }
}

/// A polynomial in x, from text, an integer or a list of exponents; and whether it was an integer.
pub(super) fn terms(value: &Value, p: u32) -> Result<(Terms, bool), Error> {
    let of_list = |exponents: Vec<usize>| match p {
        2 => Ok((exponents.into_iter().map(|exponent| (exponent, 1)).collect(), false)),
        _ => Err(Error::new("a list of exponents is for characteristic 2 only")
            .help("write the terms with their coefficients, as in x^5 + 2*x + 1")),
    };
    let text = match value {
        Value::List(items) => {
            return of_list(if p == 2 { exponent_list(items)? } else { Vec::new() });
        }
        Value::Text(text) => text,
    };
    if let Some(number) = Number::parse(text) {
        let digits = number?.digits(p, MAX_DEGREE + 1).ok_or_else(|| {
            Error::new(format!("{} is past the limit of degree {MAX_DEGREE}", quoted(text)))
                .help(format!("its digits in base {p} are the coefficients"))
        })?;
        return Ok((digits.into_iter().enumerate().filter(|term| term.1 != 0).collect(), true));
    }
    let inner = text.trim().trim_matches(['[', ']', '(', ')', '{', '}']);
    let is_separator = |c: char| c == ',' || c == ';' || c.is_whitespace();
    let items: Vec<&str> = inner.split(is_separator).filter(|item| !item.is_empty()).collect();
    if items.len() > 1 && items.iter().all(|item| item.bytes().all(|c| c.is_ascii_digit())) {
        return of_list(if p == 2 { exponent_list(&items)? } else { Vec::new() });
    }
    if inner.starts_with(|c: char| c.is_ascii_digit())
        && inner.bytes().all(|c| c.is_ascii_hexdigit())
    {
        return Err(Error::new(format!("{} is neither a number nor a polynomial", quoted(text)))
            .help("hex digits need 0x in front"));
    }
    let terms = polynomial::parse(text, Variable::X)?;
    let is_large = |n: &Number| !n.decimal && n.saturated() >= p as usize;
    if terms.iter().flat_map(|term| &term.number).any(is_large) {
        return Err(Error::new(format!(
            "a coefficient over GF({p}) cannot be a hex number above {:#x}",
            p - 1
        ))
        .help("write the whole polynomial as terms, or as one hex number with its top bit"));
    }
    let read = |term: &Term| {
        let coefficient = term.number.as_ref().map(|number| number.residue(p, term.is_negative));
        (term.exponent, coefficient.unwrap_or(term.multiple(p)))
    };
    let present: Terms = terms.iter().map(read).filter(|term| term.1 != 0).collect();
    // `x^3` and `0x1*x^3` are different terms to the parser, so the list checks for repeats again.
    exponent_list(&present.iter().map(|term| term.0.to_string()).collect::<Vec<_>>())?;
    Ok((present, false))
}

fn past_the_limit(exponent: &str) -> Error {
    Error::new(format!(
        "the exponent {} is past the limit of degree {MAX_DEGREE}",
        quoted(exponent)
    ))
    .help(format!("use exponents up to {MAX_DEGREE}"))
}

fn exponent_list<S: AsRef<str>>(items: &[S]) -> Result<Vec<usize>, Error> {
    const HELP: &str = "a list holds each exponent once, as in [8, 4, 3, 1, 0]";
    let mut seen = [false; MAX_DEGREE + 1];
    let mut read = |item: &str| {
        let not_a_number = || Error::new(format!("{} is not an exponent", quoted(item))).help(HELP);
        let exponent = Number::parse(item).ok_or_else(not_a_number)??.saturated();
        let seen = seen.get_mut(exponent).ok_or_else(|| past_the_limit(item))?;
        if std::mem::replace(seen, true) {
            return Err(Error::new(format!("the term x^{exponent} is repeated")).help(HELP));
        }
        Ok(exponent)
    };
    let items = items.iter().enumerate();
    items.map(|(i, item)| read(item.as_ref()).map_err(|error| error.item(i))).collect()
}

fn steps(spec: &Spec, mut degree: usize, p: u32, preset_steps: usize) -> Result<Vec<Step>, Error> {
    let items = spec.get(Key::Extension).map_or(&[][..], Value::items);
    if items.len() > MAX_STEPS {
        return Err(Error::new(format!("{} steps are past the limit of {MAX_STEPS}", items.len()))
            .help("use fewer steps, of higher degree")
            .at(Key::Extension));
    }
    let mut read = |item: &str| {
        let step = Step::parse(item, p)?;
        degree = degree.saturating_mul(step.degree(p));
        if degree > MAX_DEGREE {
            let message = format!("the total degree {degree} is past the limit of {MAX_DEGREE}");
            return Err(Error::new(message).help("use a smaller base field, or fewer steps"));
        }
        Ok(step)
    };
    let place =
        |error: Error, i: usize| error.at(Key::Extension).item(i.saturating_sub(preset_steps));
    items.iter().enumerate().map(|(i, item)| read(item).map_err(|e| place(e, i))).collect()
}
