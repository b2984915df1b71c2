//! The steps of an extension, as typed.

use super::polynomial::Polynomial;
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

/// The letters that a spec calls its levels by.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Letters {
    /// Each letter, with the total degree of the step that it is the root of, or 0 for the root of
    /// the modulus. A later one hides an earlier one.
    pub all: Vec<(String, usize)>,
}

impl Letters {
    /// A modulus that has no letter is in x, unless it gives only the prime field.
    pub(super) fn new(letter: Option<String>, degree: usize) -> Self {
        let letter = letter.or((degree > 1).then(|| "x".to_owned()));
        Self {
            all: letter
                .into_iter()
                .filter(|letter| letter != "g")
                .map(|letter| (letter, 0))
                .collect(),
        }
    }

    /// g always stays the generator, and a modulus in x keeps that letter.
    pub(super) fn add(&mut self, step: &Step, degree: usize) {
        let letter =
            step.written().and_then(|written| written.letter.clone()).unwrap_or("y".to_owned());
        let is_kept = letter == "g" || letter == "x" && self.all.contains(&(letter.clone(), 0));
        self.all.extend((!is_kept).then_some((letter, degree)));
    }

    /// The variable of a step that has these letters, or else the index of one too many.
    fn variable<'a>(&self, letters: &[&'a str]) -> Result<&'a str, usize> {
        let mut open = letters.to_vec();
        let below = self.all.iter().map(|(letter, _)| &**letter).filter(|&letter| letter != "y");
        let is_y_below = self.all.iter().any(|(letter, _)| letter == "y");
        let doubtful = if is_y_below { ["y", "x"] } else { ["x", "y"] };
        // Only where it is the last one left does a name for something else become the variable.
        for other in ["g"].into_iter().chain(below).chain(doubtful) {
            let is_last_of_several =
                open.len() == 2 && !open.contains(&"y") && open.iter().all(|l| self.has(l));
            if open.len() > 1 && !is_last_of_several {
                open.retain(|&letter| letter != other);
            }
        }
        match open[..] {
            [only] => Ok(only),
            _ => Err(letters.iter().rposition(|letter| open.contains(letter)).unwrap_or(0)),
        }
    }

    fn has(&self, letter: &str) -> bool {
        self.all.iter().any(|(known, _)| known == letter)
    }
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
        let polynomial = Polynomial::parse(text, example, |polynomial, leaves| {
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

    /// Its polynomial, if that was typed.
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
