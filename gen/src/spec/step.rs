//! The steps of an extension, as typed.

use super::polynomial::{self, Term, Variable};
use super::{Error, Number, fold_name, quoted, suggestion};

/// One item of `extension`. g is the generator of the field below.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// y^p - y = g.
    ArtinSchreier,
    /// That, with root b, and then y^2 + y = g b + g.
    ArtinSchreierWitt,
    /// That, with root b, and then y^2 + y = (1 + g) b + g^2.
    EzomeSall,
    /// y^3 = g.
    Kummer,
    /// The terms of a polynomial in y, each with its exponent.
    Polynomial(Vec<(usize, Coefficient)>),
    /// The root that a step of one polynomial adds, with its conjugates as the basis.
    Normal(Box<Step>),
    /// `normal(y^p - y^(p-1) + 1)`.
    ArtinSchreierNormal,
    /// A self-dual normal basis of this degree.
    SelfDual(usize),
}

/// A multiple of an element, times a power of g.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coefficient {
    /// The element's `lsb` encoding in the field below; `None` for one.
    pub element: Option<Vec<u64>>,
    pub multiple: u32,
    pub generator_power: usize,
}

const NAMED: [(&str, Step); 5] = [
    ("artin-schreier", Step::ArtinSchreier),
    ("artin-schreier-witt", Step::ArtinSchreierWitt),
    ("artin-schreier-normal", Step::ArtinSchreierNormal),
    ("ezome-sall", Step::EzomeSall),
    ("kummer", Step::Kummer),
];

impl Step {
    /// `p` is the characteristic.
    pub fn parse(text: &str, p: u32) -> Result<Self, Error> {
        let folded = fold_name(text);
        if let Some((_, step)) = NAMED.into_iter().find(|(name, _)| *name == folded) {
            return Ok(step);
        }
        let argument = |name: &str| {
            let (_, rest) = text.split_once('(').filter(|(head, _)| fold_name(head) == name)?;
            rest.trim_end().strip_suffix(')')
        };
        if let Some(inner) = argument("normal") {
            return Ok(Self::Normal(Self::polynomial(inner, p)?.into()));
        }
        if folded.starts_with("self-dual") {
            let degree = argument("self-dual").and_then(Number::parse).and_then(Result::ok);
            let degree = degree.map(|degree| degree.saturated()).filter(|&degree| degree > 1);
            return degree.map(Self::SelfDual).ok_or_else(|| {
                Error::new(format!("the step {} has no degree of 2 or more", quoted(text)))
                    .help("write it as self-dual(5)")
            });
        }
        if folded.chars().take(3).all(char::is_alphabetic) {
            let help = suggestion(text, &NAMED.map(|(name, _)| name));
            let or = if help.ends_with('?') { "" } else { ", or write a polynomial in y" };
            return Err(Error::new(format!("unknown step {}", quoted(text))).help(help + or));
        }
        Self::polynomial(text, p)
    }

    fn polynomial(text: &str, p: u32) -> Result<Self, Error> {
        let read = |term: Term| {
            let (multiple, generator_power) = (term.multiple(p), term.generator_power);
            let element = term.number.filter(|number| !number.decimal).map(|number| number.words);
            (term.exponent, Coefficient { element, multiple, generator_power })
        };
        let step =
            Self::Polynomial(polynomial::parse(text, Variable::Y)?.into_iter().map(read).collect());
        if step.degree(p) < 2 {
            return Err(Error::new(format!("the step {} extends nothing", quoted(text)))
                .help("a step is a polynomial in y of degree 2 or more, such as y^2 + y + g"));
        }
        Ok(step)
    }

    /// The name of a step that has one.
    pub fn name(&self) -> Option<&'static str> {
        NAMED.iter().find(|(_, step)| step == self).map(|(name, _)| *name)
    }

    /// Whether its basis is the conjugates of its root.
    pub fn is_normal(&self) -> bool {
        matches!(self, Self::Normal(_) | Self::ArtinSchreierNormal | Self::SelfDual(_))
    }

    /// The factor by which the step multiplies the degree, in characteristic `p`.
    pub fn degree(&self, p: u32) -> usize {
        match self {
            Self::ArtinSchreier | Self::ArtinSchreierNormal => p as usize,
            Self::Kummer => 3,
            Self::Normal(step) => step.degree(p),
            Self::SelfDual(degree) => *degree,
            Self::ArtinSchreierWitt | Self::EzomeSall => 4,
            Self::Polynomial(terms) => terms.iter().map(|term| term.0).max().unwrap_or(0),
        }
    }

    /// The step of the polynomial that has these coefficients, each as the words of its encoding.
    pub fn with_coefficients(coefficients: impl IntoIterator<Item = Vec<u64>>) -> Self {
        let term = |words| Coefficient { element: Some(words), multiple: 1, generator_power: 0 };
        Self::Polynomial(coefficients.into_iter().map(term).enumerate().collect())
    }
}
