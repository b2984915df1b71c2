//! The values of what a spec writes as expressions: a step's coefficients, and a normal element.

use super::{AnyField, Calculator, Decimals, Operator};
use crate::algebra::Poly;
use crate::spec::expression::{Expression, Kind};
use crate::spec::polynomial::Coefficients;
use crate::spec::{Error, Key, Letters, Step, quoted};

struct Below<'a>(&'a AnyField, Calculator);

impl Coefficients for Below<'_> {
    type Value = Poly;

    fn read(&mut self, part: &Expression) -> Result<Poly, Error> {
        for leaf in part.leaves() {
            if let Kind::Number(number) = &leaf.kind
                && !number.decimal
                && self.0.decode(&number.value()).is_none()
            {
                let (value, field) = (quoted(&format!("{:#x}", number.value())), self.0.title());
                return Err(Error::new(format!("the coefficient {value} is not in {field}")).help(
                    format!("a hex coefficient is in the field below, where {}", self.0.range()),
                ));
            }
        }
        self.1.element(part)
    }

    fn one(&self) -> Poly {
        self.0.integer(1)
    }

    fn add(&self, a: &Poly, b: &Poly, is_taken: bool) -> Poly {
        self.0
            .apply(if is_taken { &Operator::Sub } else { &Operator::Add }, &[a, b])
            .unwrap_or_default()
    }

    fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        let one = self.one();
        if *a == one {
            b.clone()
        } else if *b == one {
            a.clone()
        } else {
            self.0.mul(a, b)
        }
    }
}

/// A step with its coefficients worked out in `below`, which is in `lsb` order.
pub(super) fn evaluated(step: &Step, below: &AnyField, letters: &Letters) -> Result<Step, Error> {
    match step {
        Step::Normal(inner) => Ok(Step::Normal(evaluated(inner, below, letters)?.into())),
        Step::Written(polynomial, degree) => {
            let mut calculator = Calculator::new(below, letters);
            calculator.decimals = Decimals::Multiples;
            let terms = polynomial.terms(&mut Below(below, calculator))?;
            let words = |i| terms.get(&i).map_or(Vec::new(), |c| below.encoding(c).to_u64_digits());
            Ok(Step::with_coefficients((0..=*degree).map(words)))
        }
        other => Ok(other.clone()),
    }
}

/// A normal element, in which every letter is x.
pub(super) fn in_root(expression: &Expression, field: AnyField) -> Result<Poly, Error> {
    let letters = expression.leaves().into_iter().filter_map(Expression::name);
    let all = letters.map(|letter| (letter.to_owned(), 0)).collect();
    let mut calculator = Calculator::new(&field, &Letters { all });
    calculator.decimals = Decimals::Multiples;
    calculator.element(expression).map_err(|error| error.at(Key::NormalElement))
}
