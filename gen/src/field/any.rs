//! A field of any characteristic, whose elements are their encodings as integers.

use num_bigint::BigUint;

use super::{Field, odd};
use crate::algebra::Poly;
use crate::algebra::dense::Scalars;
use crate::spec::{Error, Number, Warning, quoted, words_to_number};

#[derive(Clone)]
pub enum AnyField {
    Binary(Field),
    Odd(odd::Field),
}

pub fn to_poly(number: &BigUint) -> Poly {
    Poly::from_words(number.to_u64_digits())
}

pub fn from_poly(poly: &Poly) -> BigUint {
    words_to_number(poly.words())
}

impl AnyField {
    pub fn characteristic(&self) -> u32 {
        match self {
            Self::Binary(_) => 2,
            Self::Odd(field) => field.characteristic(),
        }
    }

    pub fn degree(&self) -> usize {
        match self {
            Self::Binary(field) => field.degree(),
            Self::Odd(field) => field.degree(),
        }
    }

    /// The degree of the field that the last step extends, if there is a step.
    pub fn degree_below(&self) -> Option<usize> {
        match self {
            Self::Binary(field) => field.below().map(|below| below.degree()),
            Self::Odd(field) => field.below().map(Scalars::degree),
        }
    }

    pub fn order(&self) -> BigUint {
        BigUint::from(self.characteristic()).pow(self.degree() as u32)
    }

    /// As in `GF(2^8)`.
    pub fn title(&self) -> String {
        format!("GF({}^{})", self.characteristic(), self.degree())
    }

    /// `0x` and hex digits, padded to the field's width.
    pub fn to_hex(&self, a: &BigUint) -> String {
        format!("0x{a:0width$x}", width = (self.order() - 1u8).bits().div_ceil(4) as usize)
    }

    /// Help for a value that is out of range.
    pub fn range(&self) -> String {
        match self {
            Self::Binary(field) => format!("an element has at most {} bits", field.degree()),
            Self::Odd(_) => {
                format!("an element is below {}^{}", self.characteristic(), self.degree())
            }
        }
    }

    /// An element, from its encoding as text.
    pub fn read(&self, text: &str) -> Result<BigUint, Error> {
        let number =
            Number::parse(text).and_then(Result::ok).filter(|n| !n.decimal || n.saturated() <= 1);
        number.map(|n| words_to_number(&n.words)).filter(|value| *value < self.order()).ok_or_else(
            || {
                Error::new(format!("{} is not an element of {}", quoted(text), self.title()))
                    .help(format!("write it as 0x and hex digits; {}", self.range()))
            },
        )
    }

    /// Warns where [`read`](Self::read) takes a decimal 1 for an encoding that is not the field's one.
    pub fn read_doubt(&self, text: &str) -> Option<Warning> {
        let (number, one) = (Number::parse(text)?.ok()?, self.integer(&1u8.into()));
        (number.decimal && number.words == [1] && one != number.value()).then(|| {
            Warning::new(format!("{} is read as the encoding 0x1, and not as one", quoted(text)))
                .help(format!("write 0x1 for that, or {} for one", self.to_hex(&one)))
        })
    }

    /// Runs whichever function suits the field, on these operands.
    fn apply<const N: usize>(
        &self,
        operands: [&BigUint; N],
        binary: impl FnOnce(&Field, [Poly; N]) -> Option<Poly>,
        odd: impl FnOnce(&odd::Field, [odd::Element; N]) -> Option<odd::Element>,
    ) -> Option<BigUint> {
        match self {
            Self::Binary(field) => binary(field, operands.map(to_poly)).map(|r| from_poly(&r)),
            Self::Odd(field) => {
                odd(field, operands.map(|a| field.element(a))).map(|r| field.encoding(&r))
            }
        }
    }

    /// The same for functions that always have a result.
    fn total<const N: usize>(
        &self,
        operands: [&BigUint; N],
        binary: impl FnOnce(&Field, [Poly; N]) -> Poly,
        odd: impl FnOnce(&odd::Field, [odd::Element; N]) -> odd::Element,
    ) -> BigUint {
        self.apply(operands, |f, x| Some(binary(f, x)), |f, x| Some(odd(f, x))).unwrap_or_default()
    }

    /// `multiple` times one.
    pub fn integer(&self, multiple: &BigUint) -> BigUint {
        let residue = u32::try_from(multiple % self.characteristic()).unwrap_or(0);
        self.total(
            [],
            |f, []| if residue == 1 { f.one() } else { Poly::ZERO },
            |f, []| f.integer(residue),
        )
    }

    pub fn x(&self) -> BigUint {
        self.total([], |f, []| f.x(), |f, []| f.x())
    }

    pub fn generator(&self) -> BigUint {
        self.total([], |f, []| f.generator(), |f, []| f.generator())
    }

    /// The element whose coordinate `i` is one.
    pub fn unit(&self, i: usize) -> BigUint {
        self.total([], |f, []| f.reorder(&Poly::monomial(i)), |f, []| f.unit(i))
    }

    pub fn add(&self, a: &BigUint, b: &BigUint) -> BigUint {
        self.total([a, b], |_, [a, b]| &a + &b, |f, [a, b]| f.add(&a, &b))
    }

    pub fn neg(&self, a: &BigUint) -> BigUint {
        self.total([a], |_, [a]| a, |f, [a]| f.neg(&a))
    }

    pub fn mul(&self, a: &BigUint, b: &BigUint) -> BigUint {
        self.total([a, b], |f, [a, b]| f.mul(&a, &b), |f, [a, b]| f.mul(&a, &b))
    }

    pub fn inv(&self, a: &BigUint) -> Option<BigUint> {
        self.apply([a], |f, [a]| f.inv(&a), |f, [a]| f.inv(&a))
    }

    pub fn pow(&self, a: &BigUint, exponent: &BigUint) -> BigUint {
        self.total([a], |f, [a]| f.pow(&a, &to_poly(exponent)), |f, [a]| f.pow(&a, exponent))
    }

    /// The lesser square root, if there is one.
    pub fn sqrt(&self, a: &BigUint) -> Option<BigUint> {
        self.apply(
            [a],
            |f, [a]| Some(f.pow(&a, &Poly::monomial(f.degree() - 1))),
            |f, [a]| f.sqrt(&a),
        )
    }

    /// The trace down to the prime field.
    pub fn trace(&self, a: &BigUint) -> u32 {
        match self {
            Self::Binary(field) => field.trace(&to_poly(a)),
            Self::Odd(field) => field.prime().dot(&field.traces(), &field.element(a)),
        }
    }

    /// The norm one step down, as an element of this field.
    pub fn norm(&self, a: &BigUint) -> BigUint {
        let n = self.degree_below().unwrap_or(1);
        self.total([a], |f, [a]| f.norm(&a, n), |f, [a]| f.norm(&a, n))
    }
}
