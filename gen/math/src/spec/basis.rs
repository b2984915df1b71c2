//! The keys that choose the base field's basis, and the rules between them.

use super::expression::{Expression, Kind};
use super::modulus::terms;
use super::polynomial::Polynomial;
use super::settings::{choice, count};
use super::{Error, Key, Letters, MAX_DEGREE, Spec, Terms, Value, options};

/// The largest Gaussian type. Every degree that has a type has one far below this.
const MAX_GAUSSIAN_TYPE: usize = 1024;

/// A chain of quadratic steps from GF(2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tower {
    Conway,
    Raffalli,
    Wiedemann,
}

impl Tower {
    pub fn name(self) -> &'static str {
        match self {
            Self::Conway => "conway",
            Self::Raffalli => "raffalli",
            Self::Wiedemann => "wiedemann",
        }
    }
}

/// The basis of the base field. `None` has the tool pick.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Basis {
    /// Coordinate i multiplies x^(i - shift).
    Polynomial {
        shift: usize,
    },
    /// The conjugates of this element.
    Normal(Option<Element>),
    /// The Gaussian normal basis of this type.
    Gaussian(Option<usize>),
    SelfDual,
    Tower(Tower),
}

/// An element of the base field, in which every letter is the root of the modulus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Element {
    Terms(Terms),
    /// An element that is no polynomial, such as x^-1.
    Expression(Expression),
}

impl Element {
    /// A list is one of exponents where it can be that, and else one of coordinates.
    fn read(value: &Value, p: u32, letters: &Letters) -> Result<Self, Error> {
        terms(value, p, letters).map(|(terms, _)| Self::Terms(terms)).or_else(|error| {
            let text = &value.element();
            // With no variable, only a term that is there twice is refused.
            let parsed = Polynomial::parse(text, "", letters, |polynomial, letters| {
                if let Kind::Coordinates(_) = polynomial.expression.kind {
                    return Ok(());
                }
                let others = letters.iter().filter(|leaf| leaf.name() != Some("g")).count();
                let is_typo = error.message().contains("may be missing") && !text.contains('/');
                if letters.is_empty() || others > 1 || is_typo {
                    Err(error.clone())
                } else {
                    polynomial.degree(false).map(drop)
                }
            });
            let is_plain = |polynomial: &Polynomial| {
                polynomial.numbers().all(|n| n.decimal || n.saturated() < p as usize)
            };
            parsed
                .ok()
                .filter(is_plain)
                .map(|polynomial| Self::Expression(polynomial.expression))
                .ok_or(error)
        })
    }
}

/// A basis that is given by elements, each as it was typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Vectors {
    /// Each with the index of its item.
    Listed(Vec<(usize, String)>),
    /// The dual of this one's powers.
    DualOf(String),
}

impl Vectors {
    /// `typed` is `spec` without what its preset stands for.
    pub(super) fn read(spec: &Spec, typed: &Spec) -> Result<Option<Self>, Error> {
        let Some(list) = spec.get(Key::BasisVectors) else {
            return Ok(spec.get(Key::DualOf).map(|value| Self::DualOf(value.element())));
        };
        if typed.get(Key::DualOf).is_some() {
            return Err(conflict(Key::DualOf, "`basis_vectors`"));
        }
        // A flag's list may have brackets and quotes, and only spaces between its numbers.
        let mut items: Vec<(usize, &str)> = options::outer_items(list).collect();
        if let [(i, only)] = items[..]
            && let Some(inner) = only.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'))
        {
            items = options::outer_parts(inner).map(|item| (i, item)).collect();
        }
        let items = items.into_iter().map(|(i, item)| (i, item.trim_matches(['"', ' '])));
        let mut items: Vec<(usize, String)> = items.map(|(i, item)| (i, item.to_owned())).collect();
        if let [(_, only)] = &items[..]
            && only.split_whitespace().all(|word| super::Number::parse(word).is_some())
        {
            items = only.split_whitespace().map(|word| (0, word.to_owned())).collect();
        }
        Ok(Some(Self::Listed(items)))
    }
}

fn conflict(key: Key, with: &str) -> Error {
    Error::new(format!("`{key}` does not go with {with}")).help("remove one of the two").at(key)
}

impl Basis {
    pub(super) fn read(
        spec: &Spec,
        degree: usize,
        p: u32,
        letters: &Letters,
    ) -> Result<Self, Error> {
        let element = spec.get(Key::NormalElement).map(|value| Element::read(value, p, letters));
        let element = element.transpose().map_err(|error| error.at(Key::NormalElement))?;
        let kind = count(spec, Key::GaussianType, 1, MAX_GAUSSIAN_TYPE)?;
        let tower = choice(
            spec,
            Key::Tower,
            &[Tower::Conway, Tower::Raffalli, Tower::Wiedemann].map(|t| (t.name(), t)),
        )?;
        let shift = count(spec, Key::Shift, 0, MAX_DEGREE)?.unwrap_or(0);
        let named = choice(
            spec,
            Key::Basis,
            &["polynomial", "normal", "gaussian", "self-dual"].map(|name| (name, name)),
        )?;

        // Each of these keys implies a basis, and allows only some values of `basis` beside it.
        let implied: [(Key, Option<Self>, &[&str]); 4] = [
            (Key::NormalElement, element.map(|element| Self::Normal(Some(element))), &["normal"]),
            (Key::GaussianType, kind.map(|t| Self::Gaussian(Some(t))), &["normal", "gaussian"]),
            (Key::Tower, tower.map(Self::Tower), &[]),
            (Key::Shift, (shift != 0).then_some(Self::Polynomial { shift }), &["polynomial"]),
        ];
        let mut implied =
            implied.into_iter().filter_map(|(key, basis, allowed)| Some((key, basis?, allowed)));
        let (key, basis) = match (implied.next(), implied.next(), named) {
            (Some((first, ..)), Some((second, ..)), _) => {
                return Err(conflict(second, &format!("`{first}`")));
            }
            (Some((key, _, allowed)), None, Some(name)) if !allowed.contains(&name) => {
                return Err(conflict(key, &format!("`basis = \"{name}\"`")));
            }
            (Some((key, basis, _)), ..) => (key, basis),
            (None, _, Some("normal")) => (Key::Basis, Self::Normal(None)),
            (None, _, Some("gaussian")) => (Key::Basis, Self::Gaussian(None)),
            (None, _, Some("self-dual")) => (Key::Basis, Self::SelfDual),
            (None, ..) => (Key::Basis, Self::Polynomial { shift: 0 }),
        };
        match basis {
            Self::Gaussian(_) | Self::Tower(_) if spec.get(Key::Modulus).is_some() => {
                Err(conflict(key, "a modulus")
                    .help("this basis takes a `degree`, and no `modulus` or preset that has one"))
            }
            Self::Tower(_) if !degree.is_power_of_two() => {
                let above = degree.next_power_of_two();
                Err(Error::new(format!("a tower's degree is a power of two, and {degree} is not"))
                    .help(format!("take {} or {above}", above / 2))
                    .at(Key::Degree))
            }
            Self::Polynomial { shift: 1.. }
                if spec.get(Key::Extension).is_some_and(|v| !v.items().is_empty()) =>
            {
                Err(conflict(key, "`extension`"))
            }
            _ => Ok(basis),
        }
    }
}
