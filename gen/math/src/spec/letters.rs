//! The letters that a spec calls its levels by, and which of a step's letters is its variable.

use super::expression::{Expression, Kind, respelt};
use super::polynomial::Polynomial;
use super::{Error, Step, quoted};

/// The name that coding texts give a primitive root.
pub const ALPHA: &str = "α";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Letters {
    /// Each letter, with the total degree of the step that it is the root of, or 0 for the root of
    /// the modulus. A later one hides an earlier one, but `g` always stays the generator.
    pub all: Vec<(String, usize)>,
}

impl Letters {
    /// A modulus that has no letter is in x, unless it gives only the prime field.
    pub(super) fn new(letter: Option<String>, degree: usize) -> Self {
        let letter = letter.or((degree > 1).then(|| "x".to_owned()));
        Self { all: letter.into_iter().map(|letter| (letter, 0)).collect() }
    }

    /// Adds the root of a step. A modulus in x keeps that letter.
    pub(super) fn add(&mut self, step: &Step, degree: usize) {
        let letter =
            step.written().and_then(|written| written.letter.clone()).unwrap_or("y".to_owned());
        let is_kept = letter == "x" && self.all.contains(&(letter.clone(), 0));
        self.all.extend((!is_kept).then_some((letter, degree)));
    }

    fn has(&self, letter: &str) -> bool {
        letter != "g" && self.all.iter().any(|(known, _)| known == letter)
    }

    /// The variable of a step that has these letters, or else the index of one too many.
    pub(super) fn variable<'a>(&self, letters: &[&'a str]) -> Result<&'a str, usize> {
        let mut open = letters.to_vec();
        // Beside a letter that no level has, α can only be a coefficient.
        if open.iter().any(|letter| !["g", "x", ALPHA].contains(letter) && !self.has(letter)) {
            open.retain(|&letter| letter != ALPHA);
        }
        let below = self.all.iter().map(|(letter, _)| &**letter).filter(|&letter| letter != "y");
        let doubtful = if self.has("y") { ["y", "x"] } else { ["x", "y"] };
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

    /// Refuses a step such as `x^2 + x + α^5`, whose variable is α because x is taken, and which
    /// has the look of a polynomial in x. A `y` that no level has leaves no doubt.
    pub(super) fn check_variable(&self, step: &Polynomial, letters: &[&str]) -> Result<(), Error> {
        let (Some(variable), Kind::Sum(terms)) = (step.letter.as_deref(), &step.expression.kind)
        else {
            return Ok(());
        };
        let count = |letter: &str| terms.iter().filter(|term| term.1.mentions(letter)).count();
        let is_rival = |&&letter: &&&str| {
            let degree = step.in_letter(letter).degree(true).unwrap_or(0);
            let is_top = |(_, term): &(bool, Expression)| match &term.kind {
                Kind::Power { base, exponent, .. } if term.is_bare => {
                    base.name() == Some(letter)
                        && exponent.number().is_some_and(|number| number.saturated() == degree)
                }
                _ => false,
            };
            let leads = is_top(&terms[0]) || count(letter) > count(variable);
            ![variable, "g"].contains(&letter) && degree > 1 && terms.iter().any(is_top) && leads
        };
        let is_clear = variable == "y" && !self.has("y");
        let Some(&rival) = letters.iter().filter(|_| !is_clear).find(is_rival) else {
            return Ok(());
        };
        let sum = |has_variable: bool| {
            let terms = terms.iter().filter(|term| term.1.mentions(variable) == has_variable);
            let signed = |(is_taken, term): &(bool, Expression)| {
                format!(" {} {}", if *is_taken { '-' } else { '+' }, term.text(&step.text))
            };
            terms.map(signed).collect::<String>().trim_start_matches([' ', '+']).to_owned()
        };
        let grouped =
            [format!("{} + ({})", sum(true), sum(false)), format!("a step in {variable}")];
        let mut free = ["y", "z", "w", "v", "t", "s"].into_iter();
        let free = free
            .find(|&letter| !self.has(letter) && (letter == rival || !letters.contains(&letter)));
        let root = match variable {
            _ if self.has(variable) => variable,
            _ if variable == ALPHA || self.all.iter().all(|letter| letter.1 == 0) => "x",
            _ => "g",
        };
        let renamed = respelt(&step.text, &step.expression.leaves(), |leaf| {
            let new = [(rival, free?), (variable, root)];
            new.iter().find(|(old, _)| leaf.name() == Some(old)).map(|(_, new)| (*new).to_owned())
        });
        let meaning = format!("a step in {rival}, with {variable} for a root in the field below");
        Err(match step.degree(true) {
            Ok(2..) => Error::ambiguous(&step.text, [grouped, [renamed, meaning]]),
            _ => {
                Error::new(format!("the step {} leaves its variable in doubt", quoted(&step.text)))
                    .help(format!("write `{renamed}` for {meaning}"))
            }
        })
    }
}
