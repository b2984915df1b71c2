//! The steps of an extension, as typed.

use super::polynomial::Polynomial;
use super::{ALPHA, Error, Letters, Number, fold_name, quoted, suggestion};

/// One item of `extension`. g is the generator of the field below.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// y^p - y = g.
    ArtinSchreier,
    /// An Artin-Schreier step with root b, and then y^2 + y = g b + g.
    ArtinSchreierWitt,
    /// An Artin-Schreier step with root b, and then y^2 + y = (1 + g) b + g^2.
    EzomeSall,
    /// y^3 = g.
    Kummer,
    /// A polynomial as it was typed, and its degree.
    Written(Box<Polynomial>, usize),
    /// The `lsb` encoding of each coefficient, from the constant up.
    Polynomial(Vec<Vec<u64>>),
    /// The root that a step of one polynomial adds, with its conjugates as the basis.
    Normal(Box<Step>),
    /// `normal(y^p - y^(p-1) + 1)`.
    ArtinSchreierNormal,
    /// A self-dual normal basis of this degree.
    SelfDual(usize),
}

const NAMED: [(&str, Step); 5] = [
    ("artin-schreier", Step::ArtinSchreier),
    ("artin-schreier-witt", Step::ArtinSchreierWitt),
    ("artin-schreier-normal", Step::ArtinSchreierNormal),
    ("ezome-sall", Step::EzomeSall),
    ("kummer", Step::Kummer),
];

impl Step {
    /// `below` has the letters of the levels under it.
    pub fn parse(text: &str, below: &Letters) -> Result<Self, Error> {
        let folded = fold_name(text);
        if let Some((_, step)) = NAMED.into_iter().find(|(name, _)| *name == folded) {
            return Ok(step);
        }
        let argument = |name: &str| {
            let (_, rest) = text.split_once('(').filter(|(head, _)| fold_name(head) == name)?;
            rest.trim_end().strip_suffix(')')
        };
        if let Some(inner) = argument("normal") {
            return Ok(Self::Normal(Self::polynomial(inner, below)?.into()));
        }
        if folded.starts_with("self-dual") {
            let degree = argument("self-dual").and_then(Number::parse).and_then(Result::ok);
            let degree = degree.map(|degree| degree.saturated()).filter(|&degree| degree > 1);
            return degree.map(Self::SelfDual).ok_or_else(|| {
                Error::new(format!("the step {} has no degree of 2 or more", quoted(text)))
                    .help("write it as self-dual(5)")
            });
        }
        let polynomial = Self::polynomial(text, below);
        if polynomial.is_err()
            && folded.chars().take(3).all(char::is_alphabetic)
            && !text.contains('+')
        {
            let help = suggestion(text, &NAMED.map(|(name, _)| name));
            let or = if help.ends_with('?') { "" } else { ", or write a polynomial in y" };
            return Err(Error::new(format!("unknown step {}", quoted(text))).help(help + or));
        }
        polynomial
    }

    fn polynomial(text: &str, below: &Letters) -> Result<Self, Error> {
        let example = "write a step as y^2 + 0x2*y + 0x80, or as y^5 + g";
        let polynomial = Polynomial::parse(text, example, below, |polynomial, leaves| {
            let letters: Vec<&str> = leaves.iter().filter_map(|leaf| leaf.name()).collect();
            let letter = match below.variable(&letters) {
                Ok(letter) => letter,
                Err(_) if letters.is_empty() => "y",
                Err(i) => {
                    let help = "a step has one letter of its own; its others are g and those of the levels below";
                    return Err(polynomial
                        .refuse(leaves[i], "leaves the step's variable in doubt")
                        .help(help));
                }
            };
            polynomial.letter = Some(letter.to_owned());
            // Where α stands only once to the first power, the step can only be in the other letter.
            if letter == ALPHA && polynomial.degree(true) == Ok(1) {
                let others = letters.iter().copied().filter(|&other| other != ALPHA);
                let letter = below.variable(&others.collect::<Vec<_>>()).unwrap_or(ALPHA);
                polynomial.letter = Some(letter.to_owned());
            }
            below.check_variable(polynomial, &letters)?;
            if polynomial.degree(true)? >= 2 {
                return Ok(());
            }
            Err(Error::new(format!(
                "the step {}, as a polynomial in {letter}, extends nothing",
                quoted(text)
            ))
            .help("a step is a polynomial of degree 2 or more, such as y^2 + y + g"))
        })?;
        let degree = polynomial.degree(true)?;
        Ok(Self::Written(polynomial.into(), degree))
    }

    /// The step's polynomial, if the user typed one.
    pub fn written(&self) -> Option<&Polynomial> {
        match self {
            Self::Written(polynomial, _) => Some(polynomial),
            Self::Normal(inner) => inner.written(),
            _ => None,
        }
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
            Self::Written(_, degree) => *degree,
            Self::Polynomial(coefficients) => coefficients.len() - 1,
        }
    }

    /// The step of the polynomial that has these coefficients, each as the words of its encoding.
    pub fn with_coefficients(coefficients: impl IntoIterator<Item = Vec<u64>>) -> Self {
        Self::Polynomial(coefficients.into_iter().collect())
    }
}
