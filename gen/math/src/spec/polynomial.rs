//! An expression as a polynomial in one of its letters.

use std::collections::{BTreeMap, BTreeSet};

use super::expression::{Expression, Kind};
use super::syntax::{self, Names};
use super::{Error, Letters, MAX_DEGREE, Number, integer, quoted};

/// The most products of two terms that multiplying out may take.
const MOST_PRODUCTS: usize = 1 << 17;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    pub text: String,
    pub expression: Expression,
    /// The variable, unless the text has no letter.
    pub letter: Option<String>,
}

/// The field that the coefficients are in.
pub trait Coefficients {
    type Value: Clone + Default;
    /// The value of a part that does not have the variable.
    fn read(&mut self, part: &Expression) -> Result<Self::Value, Error>;
    fn one(&self) -> Self::Value;
    /// a + b, or a - b.
    fn add(&self, a: &Self::Value, b: &Self::Value, is_taken: bool) -> Self::Value;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
}

/// The coefficient of each exponent.
type Sparse<K> = BTreeMap<usize, <K as Coefficients>::Value>;

impl Polynomial {
    /// `variable` picks among the letters, in their order, and may refuse the result. A letter is
    /// taken for a suffix or a hex digit only if the text is refused without that.
    pub(super) fn parse(
        text: &str,
        example: &str,
        below: &Letters,
        variable: impl Fn(&mut Self, &[&Expression]) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let mut own = syntax::numbered_letters(text);
        let below = below.all.iter().map(|(letter, _)| letter.clone());
        own.extend(below.filter(|letter| letter.ends_with(|c: char| c.is_ascii_digit())));
        let read = |is_known: bool| {
            let names = Names { known: &|_| is_known, characteristic: None, own: &own };
            let expression = syntax::parse(text, names)?;
            let mut seen = BTreeSet::new();
            let mut letters = expression.leaves();
            letters.retain(|leaf| leaf.name().is_some_and(|name| seen.insert(name)));
            let mut polynomial =
                Self { text: text.to_owned(), expression: expression.clone(), letter: None };
            variable(&mut polynomial, &letters).map(|()| polynomial)
        };
        let read = read(true).or_else(|error: Error| match error.is_ambiguous() {
            true => Err(error),
            false => read(false).map_err(|_| error),
        });
        read.map_err(|error| if error.fix().is_some() { error } else { error.help(example) })
    }

    /// A polynomial over the prime field, in any one letter.
    pub(super) fn in_one_letter(text: &str, below: &Letters) -> Result<Self, Error> {
        let example = "write a polynomial as x^8 + x^4 + x^3 + x + 1, or as 0x11b";
        Self::parse(text, example, below, |polynomial, letters| {
            polynomial.letter = letters.first().and_then(|leaf| leaf.name()).map(str::to_owned);
            match letters.get(1) {
                Some(second) => Err(polynomial.refuse(second, "is not the polynomial's variable")),
                None => polynomial.degree(false).map(drop),
            }
        })
    }

    pub(super) fn refuse(&self, part: &Expression, problem: &str) -> Error {
        let text = quoted(&part.text(&self.text));
        Error::new(format!("{text} at character {} {problem}", part.column)).column(part.column)
    }

    /// This text as a polynomial in another of its letters.
    pub(super) fn in_letter(&self, letter: &str) -> Self {
        Self { letter: Some(letter.to_owned()), ..self.clone() }
    }

    /// The numbers that are no exponents.
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        self.expression.leaves().into_iter().filter_map(Expression::number)
    }

    fn has_variable(&self, part: &Expression) -> bool {
        self.letter.as_ref().is_some_and(|letter| part.mentions(letter))
    }

    /// The degree by its form. It refuses what is no polynomial, and likely typos: a term that is
    /// there twice, and two powers in one term. With `has_elements`, hex numbers tell terms apart.
    pub(super) fn degree(&self, has_elements: bool) -> Result<usize, Error> {
        self.degree_of(&self.expression, has_elements)
    }

    fn degree_of(&self, part: &Expression, has_elements: bool) -> Result<usize, Error> {
        let (of, limit) = (
            |part| self.degree_of(part, has_elements),
            format!("is past the limit of degree {MAX_DEGREE}"),
        );
        let degree = match &part.kind {
            Kind::Sum(parts) => {
                let mut seen = BTreeSet::new();
                let is_repeated = |term: &&Expression| {
                    monomial(term, has_elements).is_some_and(|key| !seen.insert(key))
                };
                if let Some(term) = parts.iter().map(|part| &part.1).find(is_repeated) {
                    return Err(self
                        .refuse(term, "is repeated")
                        .help("correct the exponent, or write the two as one term"));
                }
                parts.iter().try_fold(0, |most, part| of(&part.1).map(|degree| degree.max(most)))?
            }
            _ if !self.has_variable(part) => 0,
            Kind::Negate(inner) => of(inner)?,
            Kind::Power { base, exponent, .. } => match integer(exponent).map(usize::try_from) {
                Ok(Ok(exponent)) if exponent <= MAX_DEGREE => of(base)? * exponent,
                _ if integer(exponent)
                    .map_or_else(|error| error.message().contains("large"), |e| e > 0.into()) =>
                {
                    return Err(self.refuse(exponent, &limit));
                }
                _ => return Err(self.refuse(exponent, "is no exponent of a polynomial")),
            },
            Kind::Product(factors) => {
                let mut has_power = false;
                for (divides, factor) in
                    factors.iter().filter(|factor| self.has_variable(&factor.1))
                {
                    if *divides || factor.is_bare && std::mem::replace(&mut has_power, true) {
                        return Err(self
                            .refuse(factor, "cannot be part of this term: a `+` may be missing"));
                    }
                }
                factors
                    .iter()
                    .try_fold(0, |sum, factor| of(&factor.1).map(|degree| sum + degree))?
            }
            Kind::Call(..) | Kind::Subscript(..) | Kind::Remainder(_) | Kind::Each(..) => {
                return Err(self.refuse(part, "is no polynomial"));
            }
            Kind::Name(_) | Kind::Number(_) | Kind::Coordinates(_) => 1,
        };
        if degree <= MAX_DEGREE { Ok(degree) } else { Err(self.refuse(part, &limit)) }
    }

    /// The polynomial's terms, multiplied out. Some coefficients may be zero.
    pub fn terms<K: Coefficients>(&self, k: &mut K) -> Result<Sparse<K>, Error> {
        self.expand(k, &self.expression, &mut MOST_PRODUCTS.clone())
    }

    fn expand<K: Coefficients>(
        &self,
        k: &mut K,
        part: &Expression,
        budget: &mut usize,
    ) -> Result<Sparse<K>, Error> {
        let add =
            |k: &K, sum: &mut Sparse<K>, exponent: usize, value: &K::Value, is_taken: bool| {
                let entry = sum.entry(exponent).or_default();
                *entry = k.add(entry, value, is_taken);
            };
        let times = |k: &K, a: &Sparse<K>, b: &Sparse<K>, budget: &mut usize| {
            *budget = budget.checked_sub(a.len() * b.len() - 1).ok_or_else(|| {
                self.refuse(part, "has too many terms to multiply out")
                    .help("write it as a sum of terms")
            })?;
            let mut product = Sparse::<K>::new();
            for ((i, a), (j, b)) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
                add(k, &mut product, i + j, &k.mul(a, b), false);
            }
            Ok::<_, Error>(product)
        };
        let mut total = Sparse::<K>::new();
        match &part.kind {
            _ if !self.has_variable(part) => total.extend([(0, k.read(part)?)]),
            Kind::Negate(inner) => {
                self.expand(k, inner, budget)?
                    .iter()
                    .for_each(|(&i, value)| add(k, &mut total, i, value, true));
            }
            Kind::Sum(parts) => {
                for (is_taken, term) in parts {
                    self.expand(k, term, budget)?
                        .iter()
                        .for_each(|(&i, value)| add(k, &mut total, i, value, *is_taken));
                }
            }
            Kind::Product(factors) => {
                let (with, without): (Vec<_>, Vec<_>) =
                    factors.iter().cloned().partition(|factor| self.has_variable(&factor.1));
                let one = Expression {
                    kind: Kind::Number(Number { words: vec![1], decimal: true, width: 1 }),
                    ..*part
                };
                let scale = Expression {
                    kind: Kind::Product([vec![(false, one)], without].concat()),
                    ..*part
                };
                total.insert(0, k.read(&scale)?);
                for (_, factor) in &with {
                    let factor = self.expand(k, factor, budget)?;
                    total = times(k, &total, &factor, budget)?;
                }
            }
            Kind::Power { base, exponent, .. } => {
                let (exponent, base) = (integer(exponent)?, self.expand(k, base, budget)?);
                total.insert(0, k.one());
                for bit in (0..exponent.bits()).rev() {
                    total = times(k, &total, &total, budget)?;
                    if exponent.bit(bit) {
                        total = times(k, &total, &base, budget)?;
                    }
                }
            }
            _ => total.extend([(1, k.one())]),
        }
        Ok(total)
    }
}

/// For a product of numbers and powers of letters, what tells it from its multiples.
fn monomial(term: &Expression, has_elements: bool) -> Option<BTreeSet<(String, Vec<u64>)>> {
    let one =
        |name: &str, words: &[u64]| (!words.is_empty()).then(|| (name.to_owned(), words.to_vec()));
    Some(match &term.kind {
        Kind::Number(number) if has_elements && !number.decimal => {
            [(String::new(), number.words.clone())].into()
        }
        Kind::Number(_) => BTreeSet::new(),
        Kind::Name(name) => one(name, &[1]).into_iter().collect(),
        Kind::Negate(inner) => monomial(inner, has_elements)?,
        Kind::Power { base, exponent, .. } => {
            let Kind::Number(exponent) = &exponent.kind else { return None };
            one(base.name()?, &exponent.words).into_iter().collect()
        }
        Kind::Product(factors) => {
            let each = factors
                .iter()
                .map(|(divides, factor)| monomial(factor, has_elements).filter(|_| !divides));
            let all: Vec<_> = each.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect();
            Some(BTreeSet::from_iter(all.clone())).filter(|set| set.len() == all.len())?
        }
        _ => return None,
    })
}
