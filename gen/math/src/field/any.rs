//! A field of any characteristic. An element is a [`Poly`] that holds its coordinates: the bits of
//! its encoding for p = 2, and else 32 bits for each.

use std::sync::Arc;

use num_bigint::BigUint;

use super::{Construction, Field, named, odd, validate};
use crate::algebra::dense::{Matrix, Prime, Quotient, Scalars};
use crate::algebra::{LinearMap, Poly, Random};
use crate::spec::{Error, Number, Settings, Spec, quoted};

#[derive(Clone)]
pub enum AnyField {
    Binary(Field),
    Odd(odd::Field),
}

/// A map between vectors of coordinates that is linear over the prime field.
#[derive(Debug)]
pub enum Map {
    Bits(LinearMap),
    Residues(Matrix<Prime>),
}

impl Map {
    pub fn apply(&self, a: &Poly) -> Poly {
        match self {
            Self::Bits(map) => map.apply(a),
            Self::Residues(map) => Poly::from_digits(&map.apply(&a.digits(map.rows[0].len()))),
        }
    }

    pub fn left_inverse(&self) -> Self {
        match self {
            Self::Bits(map) => Self::Bits(map.left_inverse()),
            Self::Residues(map) => Self::Residues(map.left_inverse()),
        }
    }
}

/// One step of arithmetic.
#[derive(Clone, Debug)]
pub enum Operator {
    Constant(Poly),
    Add,
    Sub,
    Neg,
    Mul,
    /// The product by a constant.
    Times(Poly),
    /// Zero for zero.
    Inverse,
    /// The second operand if the first is zero, and else zero.
    IfZero,
    /// To the power p^k.
    Frobenius(usize),
    /// The lesser square root, if there is one.
    Sqrt,
    /// For p = 2, the lesser z with z^2 + z = a, if there is one.
    Root,
    /// The trace, as one coordinate.
    Trace,
    /// The trace and the norm down to the subfield of this degree, as elements.
    TraceTo(usize),
    NormTo(usize),
    Map(Arc<Map>),
    /// An element in the basis that a strategy computes in. `Leave` takes it back to its own.
    Enter,
    Leave,
}

/// Runs the same code on either kind of field.
macro_rules! either {
    ($any:expr, $field:ident => $body:expr) => {
        match $any {
            AnyField::Binary($field) => $body,
            AnyField::Odd($field) => $body,
        }
    };
}

impl AnyField {
    /// The field that `settings` describe, and its resolved spec.
    pub fn new(settings: &Settings) -> Result<(Self, Spec), Error> {
        let named = settings
            .named
            .map(|named| named::modulus(named, settings.characteristic, settings.degree));
        let settings = &Settings {
            modulus: named.transpose()?.or(settings.modulus.clone()),
            ..settings.clone()
        };
        let (field, mut spec) = match settings.characteristic {
            2 => validate(settings).map(|(field, spec)| (Self::Binary(field), spec))?,
            _ => odd::validate(settings).map(|(field, spec)| (Self::Odd(field), spec))?,
        };
        match &settings.vectors {
            Some(vectors) => Ok((field.rebased(vectors, &settings.letters, &mut spec)?, spec)),
            None => Ok((field, spec)),
        }
    }

    pub fn binary(&self) -> Option<&Field> {
        if let Self::Binary(field) = self { Some(field) } else { None }
    }

    pub fn characteristic(&self) -> u32 {
        if let Self::Odd(field) = self { field.characteristic() } else { 2 }
    }

    pub fn degree(&self) -> usize {
        either!(self, field => field.degree())
    }

    /// The degree of the field that the last step extends, if there is a step.
    pub fn degree_below(&self) -> Option<usize> {
        self.roots().iter().rev().nth(1).map(|root| root.0)
    }

    pub fn density(&self) -> u64 {
        either!(self, field => field.density())
    }

    pub fn order(&self) -> BigUint {
        BigUint::from(self.characteristic()).pow(self.degree() as u32)
    }

    /// The length of the largest encoding.
    pub fn bits(&self) -> usize {
        (self.order() - 1u8).bits() as usize
    }

    /// As in `GF(2^8)`.
    pub fn title(&self) -> String {
        format!("GF({}^{})", self.characteristic(), self.degree())
    }

    /// What the digits of an encoding mean.
    pub fn legend(&self) -> String {
        let (p, m) = (self.characteristic(), self.degree());
        let (place, n, shift) = match self {
            Self::Binary(field) => {
                let (base, place) = (field.level().base(), format!("bit {} - i", m - 1));
                let shift = if let Construction::Polynomial { shift } = base.construction() {
                    Some(shift)
                } else {
                    None
                };
                (if field.is_msb() { place } else { "bit i".to_owned() }, base.degree(), shift)
            }
            Self::Odd(field) => {
                let shift =
                    if let odd::Construction::Polynomial { shift } = field.base().construction() {
                        Some(shift)
                    } else {
                        None
                    };
                (format!("digit i, in base {p},"), field.base().degree(), shift)
            }
        };
        let vector = match shift {
            Some(0) => "x^i".to_owned(),
            Some(shift) => format!("x^(i-{shift})"),
            None if self.parent().is_some() => {
                "vector i of the basis that the spec gives".to_owned()
            }
            None => format!("a^({p}^i), where a is the normal element"),
        };
        if n == m {
            return format!("Coordinate i is {place} of the encoding, and multiplies {vector}.");
        }
        let base = if n == 1 {
            String::new()
        } else {
            format!(" For i below {n}, it multiplies {vector}.")
        };
        format!(
            "Coordinate i is {place} of the encoding.{base} Each step's coefficients follow one another, \
             in the order of its basis: the powers of its root, or the conjugates in a normal step."
        )
    }

    pub fn encoding(&self, a: &Poly) -> BigUint {
        match self {
            Self::Binary(_) => a.to_number(),
            Self::Odd(field) => field.encoding(&a.digits(field.degree())),
        }
    }

    /// The element with this encoding, if it is in range.
    pub fn decode(&self, encoding: &BigUint) -> Option<Poly> {
        (*encoding < self.order()).then(|| match self {
            Self::Binary(_) => Poly::from_words(encoding.to_u64_digits()),
            Self::Odd(field) => Poly::from_digits(&field.element(encoding)),
        })
    }

    /// An element's coordinates, in their own order whatever the bit order is.
    pub fn coordinates(&self, a: &Poly) -> Vec<u32> {
        let Self::Binary(field) = self else { return a.digits(self.degree()) };
        let a = field.reorder(a);
        (0..field.degree()).map(|i| a.bit(i).into()).collect()
    }

    /// The element that has these coordinates.
    pub fn with_coordinates(&self, coordinates: &[u32]) -> Poly {
        let Self::Binary(field) = self else { return Poly::from_digits(coordinates) };
        field.reorder(&Poly::from_exponents((0..field.degree()).filter(|&i| coordinates[i] == 1)))
    }

    /// `0x` and hex digits, padded to the field's width.
    pub fn to_hex(&self, a: &Poly) -> String {
        format!("0x{:01$x}", self.encoding(a), self.bits().div_ceil(4))
    }

    /// Help for a value that is out of range.
    pub fn range(&self) -> String {
        match self.characteristic() {
            2 => format!("an element has at most {} bits", self.degree()),
            p => format!("an element is below {p}^{}", self.degree()),
        }
    }

    /// An element, from its encoding as text.
    pub fn read(&self, text: &str) -> Result<Poly, Error> {
        let number =
            Number::parse(text).and_then(Result::ok).filter(|n| !n.decimal || n.saturated() <= 1);
        let one = self.integer(1);
        if number.as_ref().is_some_and(|n| n.decimal && n.words == [1]) && !one.is_one() {
            let readings = [["0x1", "that encoding"], [&self.to_hex(&one), "the field's one"]];
            return Err(Error::ambiguous(text, readings));
        }
        number.and_then(|number| self.decode(&number.value())).ok_or_else(|| {
            Error::new(format!("{} is not an element of {}", quoted(text), self.title()))
                .help(format!("write it as 0x and hex digits; {}", self.range()))
        })
    }

    /// A multiple of one, below p.
    pub fn integer(&self, multiple: u32) -> Poly {
        match self {
            Self::Binary(field) if multiple == 1 => field.one(),
            Self::Binary(_) => Poly::ZERO,
            Self::Odd(field) => Poly::from_digits(&field.integer(multiple)),
        }
    }

    /// g: the root that the last step added, or else x or the normal element.
    pub fn generator(&self) -> Poly {
        match self {
            Self::Binary(field) => field.generator(),
            Self::Odd(field) => Poly::from_digits(&field.generator()),
        }
    }

    /// The total degree of each level from the base up, and the root of its modulus or its step.
    pub fn roots(&self) -> Vec<(usize, Poly)> {
        if let Some((parent, [_, back])) = self.parent() {
            return parent
                .roots()
                .into_iter()
                .map(|(degree, root)| (degree, back.apply(&root)))
                .collect();
        }
        let mut roots: Vec<(usize, Poly)> = match self {
            Self::Binary(field) => {
                let root = |level: &super::Level| match level.below() {
                    Some(_) => {
                        field.reorder(&field.level().lift(level.generator(), level.degree()))
                    }
                    None => field.x(),
                };
                field.level().levels().map(|level| (level.degree(), root(level))).collect()
            }
            Self::Odd(field) => {
                let root = |level: &odd::Field| {
                    if level.below().is_some() { field.lift(&level.generator()) } else { field.x() }
                };
                field
                    .levels()
                    .map(|level| (level.degree(), Poly::from_digits(&root(level))))
                    .collect()
            }
        };
        roots.reverse();
        roots
    }

    /// The element whose encoding is p^`i`.
    pub fn unit(&self, i: usize) -> Poly {
        Poly::monomial(if self.characteristic() == 2 { i } else { 32 * i })
    }

    /// The vector of `n` coordinates that are all p - 1.
    pub fn dense(&self, n: usize) -> Poly {
        let p = self.characteristic();
        if p == 2 { Poly::all_ones(n) } else { Poly::from_digits(&vec![p - 1; n]) }
    }

    pub fn random(&self, n: usize, random: &mut Random) -> Poly {
        match self.characteristic() {
            2 => random.poly(n),
            p => Poly::from_digits(&Quotient::cyclic(Prime(p), n).random(random)),
        }
    }

    /// Pairs of vectors of `n` coordinates: dense and extreme ones, and then seeded random ones.
    pub fn samples(&self, n: usize) -> impl Iterator<Item = [Poly; 2]> {
        let (full, top) = (self.dense(n), self.unit(n - 1));
        let mut random = Random::new(if self.characteristic() == 2 { n as u64 } else { 0 });
        let first = [[full.clone(), full.clone()], [top.clone(), top], [Poly::ZERO, full]];
        let more = std::iter::repeat_with(move || [0, 1].map(|_| self.random(n, &mut random)));
        first.into_iter().chain(more)
    }

    /// `a` to the power of an integer.
    pub fn pow(&self, a: &Poly, exponent: &BigUint) -> Poly {
        match self {
            Self::Binary(field) => field.pow(a, &Poly::from_words(exponent.to_u64_digits())),
            Self::Odd(field) => Poly::from_digits(&field.pow(&a.digits(field.degree()), exponent)),
        }
    }

    /// The s and the odd t for which the multiplicative group has the order 2^s t.
    pub fn odd_part_of_order(&self) -> (usize, BigUint) {
        let order = self.order() - 1u8;
        let twos = order.trailing_zeros().unwrap_or(0);
        (twos as usize, order >> twos)
    }

    /// An element that has no square root, for odd p. Candidates of low degree make this quick.
    pub fn non_square(&self) -> Poly {
        let Self::Odd(field) = self else { unreachable!("for p = 2 every element is a square") };
        let (k, m) = (field.prime(), self.degree());
        let candidate = |number: u64| {
            let rests = std::iter::successors(Some(number), |rest| Some(rest / u64::from(k.0)));
            rests.take(m).map(|rest| (rest % u64::from(k.0)) as u32).collect::<Vec<u32>>()
        };
        // At an even degree, every element of the prime field is a square.
        let first = if m % 2 == 0 { u64::from(k.0) } else { 1 };
        let is_square =
            |a: &Vec<u32>| crate::algebra::dense::is_square(k, a, &field.flat().modulus);
        let found = (first..).map(candidate).find(|a| !is_square(a)).unwrap_or_default();
        Poly::from_digits(&field.unflatten(&found))
    }

    pub fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        self.apply(&Operator::Mul, &[a, b]).unwrap_or_default()
    }

    /// The reference arithmetic. `None` where a root does not exist.
    pub fn apply(&self, operator: &Operator, operands: &[&Poly]) -> Option<Poly> {
        use Operator::*;
        let power = |k: usize| BigUint::from(self.characteristic()).pow(k as u32);
        match (self, operator, operands) {
            (_, Constant(value), _) => Some(value.clone()),
            (_, Enter | Leave, [a]) => Some((*a).clone()),
            (_, Neg, [a]) => self.apply(&Sub, &[&Poly::ZERO, a]),
            (_, IfZero, [a, b]) => Some(if a.is_zero() { (*b).clone() } else { Poly::ZERO }),
            (_, Map(map), [a]) => Some(map.apply(a)),
            (_, Times(factor), [a]) => self.apply(&Mul, &[a, factor]),
            (_, Frobenius(k), [a]) => Some(self.pow(a, &power(*k))),
            (Self::Binary(_), Add | Sub, [a, b]) => Some(*a + *b),
            (Self::Binary(field), Mul, [a, b]) => Some(field.mul(a, b)),
            (Self::Binary(field), Inverse, [a]) => Some(field.inv(a).unwrap_or_default()),
            (Self::Binary(field), Sqrt, [a]) => Some(self.pow(a, &power(field.degree() - 1))),
            (Self::Binary(field), Root, [a]) => field.solve(a),
            (Self::Binary(field), Trace, [a]) => Some(u64::from(field.trace(a)).into()),
            (Self::Binary(field), TraceTo(n), [a]) => Some(field.trace_to(a, *n)),
            (Self::Binary(field), NormTo(n), [a]) => Some(field.norm(a, *n)),
            (Self::Binary(_), ..) => None,
            (Self::Odd(field), ..) => {
                let operands: Vec<_> = operands.iter().map(|a| a.digits(field.degree())).collect();
                Some(Poly::from_digits(&match (operator, &operands[..]) {
                    (Add, [a, b]) => field.add(a, b),
                    (Sub, [a, b]) => field.sub(a, b),
                    (Mul, [a, b]) => field.mul(a, b),
                    (Inverse, [a]) => field.inv(a).unwrap_or_default(),
                    (Sqrt, [a]) => field.sqrt(a)?,
                    (Trace, [a]) => vec![field.prime().dot(&field.traces(), a)],
                    (TraceTo(n), [a]) => field.trace_to(a, *n),
                    (NormTo(n), [a]) => field.norm(a, *n),
                    _ => return None,
                }))
            }
        }
    }

    /// Whether `result` is what [`apply`](Self::apply) gives. For p = 2 a root is known by its
    /// identity, which is far quicker than finding it.
    pub fn is_result(&self, operator: &Operator, operands: &[&Poly], result: &Poly) -> bool {
        match (self, operator) {
            (Self::Binary(field), Operator::Sqrt) => field.mul(result, result) == *operands[0],
            (Self::Binary(field), Operator::Root) => {
                &field.mul(result, result) + result == *operands[0]
                    && !result.dot(&field.leading_bit_of_one())
            }
            _ => self.apply(operator, operands).as_ref() == Some(result),
        }
    }
}
