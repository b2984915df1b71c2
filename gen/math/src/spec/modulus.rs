//! The keys that give the base field: its degree, and its modulus in each of its forms.

use num_bigint::BigInt;

use super::expression::Expression;
use super::polynomial::{Coefficients, Polynomial};
use super::settings::{count, text};
use super::{Error, Key, Letters, MAX_DEGREE, Number, Spec, Value, fold_name, integer, quoted};

/// A polynomial in x: each exponent, with its coefficient, which is not zero.
pub type Terms = Vec<(usize, u32)>;

/// A rule that picks a modulus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    Conway,
    Primitive,
}

pub(super) fn named(spec: &Spec) -> Option<Named> {
    match &*fold_name(text(spec, Key::Modulus).ok()??) {
        "conway" => Some(Named::Conway),
        "primitive" => Some(Named::Primitive),
        _ => None,
    }
}

/// The letter that the modulus is written in.
pub(super) fn letter(spec: &Spec) -> Option<String> {
    let text = text(spec, Key::Modulus).ok()?.filter(|text| Number::parse(text).is_none())?;
    Polynomial::in_one_letter(text, &Letters::default()).ok()?.letter
}

/// The items of a list, however they are bracketed and parted.
pub(super) fn listed(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || ",;[](){}".contains(c))
        .filter(|item| !item.is_empty())
}

/// The spec with a `modulus` in the place of its `coefficients`.
pub(super) fn from_coefficients(typed: &Spec, p: u32) -> Result<Spec, Error> {
    let Some(list) = typed.get(Key::Coefficients) else { return Ok(typed.clone()) };
    let refuse = |message: String, help: &str| Error::new(message).help(help).at(Key::Coefficients);
    if typed.get(Key::Modulus).is_some() {
        return Err(refuse(
            "`coefficients` does not go with `modulus`".to_owned(),
            "remove one of the two",
        ));
    }
    let term = |(exponent, item): (usize, &str)| {
        let digits = item.trim_start_matches(['-', '−']);
        let number =
            Number::parse(digits).and_then(Result::ok).filter(|n| n.saturated() < p as usize);
        let help = "list them from the constant term up; give the `characteristic`, or give exponents as the `modulus`";
        let number = number.ok_or_else(|| {
            refuse(format!("{} is no coefficient over GF({p})", quoted(item)), help)
        })?;
        Ok(format!("{}*x^{exponent}", number.residue(p, digits != item)))
    };
    let terms: Vec<String> =
        listed(&list.items().join(",")).enumerate().map(term).collect::<Result<_, Error>>()?;
    let mut spec = typed.without(Key::Coefficients);
    spec.set(Key::Modulus, if terms.is_empty() { "0".to_owned() } else { terms.join(" + ") });
    Ok(spec)
}

/// The degree and the modulus. `typed` is `spec` without what its preset stands for.
pub(super) fn read(spec: &Spec, typed: &Spec, p: u32) -> Result<(usize, Option<Terms>), Error> {
    let degree = count(spec, Key::Degree, 1, MAX_DEGREE)?;
    let Some(value) = spec.get(Key::Modulus).filter(|_| named(spec).is_none()) else {
        let needy = [Key::Tower, Key::GaussianType, Key::Modulus]
            .into_iter()
            .find(|&key| spec.get(key).is_some());
        let is_prime_field = needy.is_none() && spec.get(Key::Characteristic).is_some();
        return degree.or(is_prime_field.then_some(1)).map(|degree| (degree, None)).ok_or_else(
            || {
                if let Some(key) = needy {
                    let what = if key == Key::Modulus {
                        "a modulus by name".to_owned()
                    } else {
                        format!("`{key}`")
                    };
                    return Error::new(format!("{what} needs a `degree`"))
                        .help("add one, such as `degree = 4`")
                        .at(key);
                }
                Error::new("the spec names no field").help(
                "give a `modulus` such as \"x^8 + x^4 + x^3 + x + 1\", a `degree` or a `preset`",
            )
            },
        );
    };
    let (mut terms, integer) =
        terms(value, p, &Letters::default()).map_err(|error| error.at(Key::Modulus))?;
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
pub(super) fn terms(value: &Value, p: u32, letters: &Letters) -> Result<(Terms, bool), Error> {
    let of_list = |exponents: Vec<usize>| {
        match p {
        2 => Ok((exponents.into_iter().map(|exponent| (exponent, 1)).collect(), false)),
        _ => Err(Error::new("a list of exponents is for characteristic 2 only")
            .help("write the terms with their coefficients, as in x^5 + 2*x + 1, or give the list as `coefficients`")),
    }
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
    let polynomial = Polynomial::in_one_letter(text, letters)?;
    if polynomial.numbers().any(|n| !n.decimal && n.saturated() >= p as usize) {
        return Err(Error::new(format!(
            "a coefficient over GF({p}) cannot be a hex number above {:#x}",
            p - 1
        ))
        .help("write the whole polynomial as terms, or as one hex number with its top bit"));
    }
    let terms = polynomial.terms(&mut Residues(p))?.into_iter();
    Ok((
        terms.filter(|term| term.1 != 0).map(|(exponent, c)| (exponent, c as u32)).collect(),
        false,
    ))
}

fn past_the_limit(exponent: &str) -> Error {
    Error::new(format!(
        "the exponent {} is past the limit of degree {MAX_DEGREE}",
        quoted(exponent)
    ))
    .help(format!("use exponents up to {MAX_DEGREE}"))
}

fn exponent_list<S: AsRef<str>>(items: &[S]) -> Result<Vec<usize>, Error> {
    const HELP: &str = "a list holds each exponent once, as in [8, 4, 3, 1, 0]; for a list of coefficients, use the key `coefficients`";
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

/// The integers modulo a prime.
struct Residues(u32);

impl Coefficients for Residues {
    type Value = u64;

    fn read(&mut self, part: &Expression) -> Result<u64, Error> {
        let (p, help) = (BigInt::from(self.0), "a coefficient is a whole number");
        let value = integer(part).map_err(|error| error.help(help))?;
        Ok(u64::try_from((value % &p + &p) % &p).unwrap_or_default())
    }

    fn one(&self) -> u64 {
        1
    }

    fn add(&self, a: &u64, b: &u64, is_taken: bool) -> u64 {
        (a + if is_taken { u64::from(self.0) - b } else { *b }) % u64::from(self.0)
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        a * b % u64::from(self.0)
    }
}
