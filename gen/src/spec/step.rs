//! The steps of an extension, as typed.

use super::polynomial::{self, Variable};
use super::{Error, fold_name, quoted, suggestion};

/// One item of `extension`. g is the generator of the field below.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// y^2 + y = g.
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
}

/// A factor times a power of g.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coefficient {
    /// The factor's `lsb` encoding in the field below; `None` for one.
    pub element: Option<Vec<u64>>,
    pub generator_power: usize,
}

const NAMED: [(&str, Step); 4] = [
    ("artin-schreier", Step::ArtinSchreier),
    ("artin-schreier-witt", Step::ArtinSchreierWitt),
    ("ezome-sall", Step::EzomeSall),
    ("kummer", Step::Kummer),
];

impl Step {
    pub fn parse(text: &str) -> Result<Self, Error> {
        let folded = fold_name(text);
        if let Some((_, step)) = NAMED.into_iter().find(|(name, _)| *name == folded) {
            return Ok(step);
        }
        let argument = text.split_once('(').filter(|(head, _)| fold_name(head) == "normal");
        if let Some(inner) = argument.and_then(|(_, rest)| rest.trim_end().strip_suffix(')')) {
            return Ok(Self::Normal(Self::polynomial(inner)?.into()));
        }
        if folded.chars().take(3).all(char::is_alphabetic) {
            let help = suggestion(text, &NAMED.map(|(name, _)| name));
            let or = if help.ends_with('?') { "" } else { ", or write a polynomial in y" };
            return Err(Error::new(format!("unknown step {}", quoted(text))).help(help + or));
        }
        Self::polynomial(text)
    }

    fn polynomial(text: &str) -> Result<Self, Error> {
        let mut terms = Vec::new();
        for term in polynomial::parse(text, Variable::Y)? {
            // A decimal number is a multiple of one, so an even one is zero.
            let element = match term.number {
                Some(number) if !number.decimal => Some(number.words),
                Some(number) if !number.is_odd() => Some(Vec::new()),
                _ => None,
            };
            let generator_power = term.generator_power;
            terms.push((term.exponent, Coefficient { element, generator_power }));
        }
        let step = Self::Polynomial(terms);
        if step.degree() < 2 {
            return Err(Error::new(format!("the step {} extends nothing", quoted(text)))
                .help("a step is a polynomial in y of degree 2 or more, such as y^2 + y + g"));
        }
        Ok(step)
    }

    /// The name of a step that has one.
    pub fn name(&self) -> Option<&'static str> {
        NAMED.iter().find(|(_, step)| step == self).map(|(name, _)| *name)
    }

    /// The factor by which the step multiplies the degree.
    pub fn degree(&self) -> usize {
        match self {
            Self::ArtinSchreier => 2,
            Self::Kummer => 3,
            Self::Normal(step) => step.degree(),
            Self::ArtinSchreierWitt | Self::EzomeSall => 4,
            Self::Polynomial(terms) => terms.iter().map(|term| term.0).max().unwrap_or(0),
        }
    }
}
