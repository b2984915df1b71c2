//! An expression as the terms of a polynomial.

use std::collections::BTreeSet;

use super::number::Number;
use super::syntax::{self, Expression, Kind, Names};
use super::{Error, MAX_DEGREE, quoted};

/// A term: `number * g^generator_power * variable^exponent`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Term {
    pub number: Option<Number>,
    pub generator_power: usize,
    pub exponent: usize,
    pub is_negative: bool,
}

impl Term {
    /// Its sign and its decimal number, modulo `p`.
    pub fn multiple(&self, p: u32) -> u32 {
        let one = Number { words: vec![1], decimal: true, width: 1 };
        self.number
            .as_ref()
            .filter(|number| number.decimal)
            .unwrap_or(&one)
            .residue(p, self.is_negative)
    }
}

/// The variable of a polynomial.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    /// x, or any one letter in its place.
    X,
    /// y, with coefficients that may use `g` and brackets.
    Y,
}

/// Reads the terms of a polynomial. A term that is there twice is refused as a typo.
pub fn parse(text: &str, variable: Variable) -> Result<Vec<Term>, Error> {
    let letter = (variable == Variable::Y).then(|| "y".to_owned());
    let mut reader = Reader { text, variable, letter };
    syntax::parse(text, Names::Letters).and_then(|all| reader.terms(&all)).map_err(|error| {
        match (error.fix(), variable) {
            (Some(_), _) => error,
            (None, Variable::X) => {
                error.help("write a polynomial as x^8 + x^4 + x^3 + x + 1, or as 0x11b")
            }
            (None, Variable::Y) => error.help("write a step as y^2 + 0x2*y + 0x80, or as y^5 + g"),
        }
    })
}

struct Reader<'a> {
    text: &'a str,
    variable: Variable,
    /// The letter that the text uses for the variable.
    letter: Option<String>,
}

impl Reader<'_> {
    fn refuse(&self, part: &Expression, problem: &str) -> Error {
        let text: String = self.text.chars().take(part.end).skip(part.column - 1).collect();
        Error::new(format!("{} at character {} {problem}", quoted(text.trim()), part.column))
            .column(part.column)
    }

    fn terms(&mut self, expression: &Expression) -> Result<Vec<Term>, Error> {
        let negated = |is_taken: bool| {
            move |term: Term| Term { is_negative: term.is_negative != is_taken, ..term }
        };
        match &expression.kind {
            Kind::Number(number) => {
                Ok(vec![Term { number: Some(number.clone()), ..Term::default() }])
            }
            Kind::Negate(inner) => Ok(self.terms(inner)?.into_iter().map(negated(true)).collect()),
            Kind::Power { base, exponent, .. } => match &exponent.kind {
                Kind::Number(number) if number.saturated() <= MAX_DEGREE => {
                    self.power(base, number.saturated())
                }
                Kind::Number(_) => {
                    Err(self.refuse(exponent, &format!("is past the limit of degree {MAX_DEGREE}")))
                }
                _ => Err(self.refuse(exponent, "is no exponent")),
            },
            Kind::Product(factors) => self.product(factors),
            Kind::Sum(parts) => {
                let (mut terms, mut seen) = (Vec::new(), BTreeSet::new());
                for (is_taken, part) in parts {
                    for term in self.terms(part)? {
                        let hex = term.number.as_ref().filter(|number| !number.decimal);
                        if !seen.insert((
                            term.exponent,
                            term.generator_power,
                            hex.map(|number| number.words.clone()),
                        )) {
                            return Err(self
                                .refuse(part, "is repeated")
                                .help("correct the exponent, or write the two as one term"));
                        }
                        terms.push(negated(*is_taken)(term));
                    }
                }
                Ok(terms)
            }
            Kind::Name(_) | Kind::Call(..) => self.power(expression, 1),
        }
    }

    fn power(&mut self, base: &Expression, exponent: usize) -> Result<Vec<Term>, Error> {
        match &base.kind {
            Kind::Name(name) if name == "g" && self.variable == Variable::Y => {
                Ok(vec![Term { generator_power: exponent, ..Term::default() }])
            }
            Kind::Name(name) if self.letter.get_or_insert_with(|| name.clone()) == name => {
                Ok(vec![Term { exponent, ..Term::default() }])
            }
            _ => Err(self.refuse(base, "is not the polynomial's variable")),
        }
    }

    /// A second number, power of g or power of the variable has most likely lost a `+` before it.
    fn product(&mut self, factors: &[(bool, Expression)]) -> Result<Vec<Term>, Error> {
        let (mut product, mut seen) = (vec![Term::default()], [false; 3]);
        for (divides, factor) in factors {
            let terms = self.terms(factor)?;
            let is_number = terms.len() > 1 || terms[0].number.is_some();
            let has = [
                is_number,
                !is_number && terms[0].generator_power > 0,
                terms.iter().any(|term| term.exponent > 0),
            ];
            if *divides || (0..3).any(|i| has[i] && std::mem::replace(&mut seen[i], true)) {
                return Err(
                    self.refuse(factor, "cannot be part of this term: a `+` may be missing")
                );
            }
            let times = |a: &Term, b: &Term| Term {
                number: a.number.clone().or(b.number.clone()),
                generator_power: a.generator_power + b.generator_power,
                exponent: a.exponent + b.exponent,
                is_negative: a.is_negative != b.is_negative,
            };
            product = product.iter().flat_map(|a| terms.iter().map(move |b| times(a, b))).collect();
        }
        Ok(product)
    }
}
