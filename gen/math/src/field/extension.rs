//! One step: the level below with a root y of a monic polynomial, in the basis 1, y, y^2, ...

use std::sync::Arc;

use super::level::{Flat, Level};
use crate::algebra::{LinearMap, Modulus, Poly, Span, is_irreducible, least_factor};

/// Polynomials in y over the level below, modulo y^d + tail.
#[derive(Debug)]
pub struct Extension {
    pub below: Arc<Level>,
    /// The coefficients of 1, y, ..., y^(d-1).
    pub tail: Vec<Poly>,
}

/// Evidence that a step is no field: the tail of a monic factor of its polynomial, if one showed.
pub(super) struct Reducible(pub Option<Vec<Poly>>);

impl Extension {
    /// The degree d over the level below.
    pub fn degree(&self) -> usize {
        self.tail.len()
    }

    /// The polynomial as a spec would give it.
    pub(super) fn text(&self) -> String {
        let one = self.below.one();
        let term = |(exponent, coefficient): (usize, &Poly)| {
            let power = match exponent {
                0 => "1".to_owned(),
                1 => "y".to_owned(),
                _ => format!("y^{exponent}"),
            };
            match (coefficient == one, exponent) {
                (true, _) => power,
                (false, 0) => coefficient.to_hex(0),
                (false, _) => format!("{}*{power}", coefficient.to_hex(0)),
            }
        };
        let terms = self.tail.iter().chain([one]).enumerate().filter(|(_, c)| !c.is_zero());
        let mut terms: Vec<String> = terms.map(term).collect();
        terms.reverse();
        terms.join(" + ")
    }

    /// The coefficients of `a`, each in the flat basis of the level below.
    fn enter(&self, a: &Poly) -> Vec<Poly> {
        let coefficients = a.split(self.below.degree(), self.degree());
        coefficients.iter().map(|coefficient| self.below.flat().enter(coefficient)).collect()
    }

    /// Undoes [`enter`](Self::enter).
    fn leave(&self, coefficients: impl IntoIterator<Item = Poly>) -> Poly {
        let flat = self.below.flat();
        let coefficients: Vec<Poly> = coefficients.into_iter().map(|c| flat.leave(&c)).collect();
        Poly::concat(&coefficients, self.below.degree())
    }

    fn flat_tail(&self) -> Vec<Poly> {
        self.tail.iter().map(|coefficient| self.below.flat().enter(coefficient)).collect()
    }

    /// Coefficients that stand twice their length apart multiply as one polynomial over GF(2).
    pub(super) fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        let (d, stride, modulus) =
            (self.degree(), 2 * self.below.degree(), &self.below.flat().modulus);
        let mut product =
            &Poly::concat(&self.enter(a), stride) * &Poly::concat(&self.enter(b), stride);
        let tail = Poly::concat(&self.flat_tail(), stride);
        let coefficient = |product: &Poly, k| modulus.reduce(product.slice(k * stride, stride));
        for k in (d..2 * d - 1).rev() {
            product.add_shifted(&(&coefficient(&product, k) * &tail), (k - d) * stride);
        }
        self.leave((0..d).map(|k| coefficient(&product, k)))
    }

    /// The trace of c y^k is that of c times the k-th power sum of the roots (Newton).
    pub(super) fn trace_mask(&self) -> Poly {
        let (d, modulus) = (self.degree(), &self.below.flat().modulus);
        let tail = self.flat_tail();
        let lags: Vec<usize> = (1..d).filter(|lag| !tail[d - lag].is_zero()).collect();
        let mut sums = vec![Poly::from(d as u64 % 2)];
        for k in 1..d {
            let mut sum = if k % 2 == 1 { tail[d - k].clone() } else { Poly::ZERO };
            for &lag in lags.iter().take_while(|&&lag| lag < k) {
                sum += &(&tail[d - lag] * &sums[k - lag]);
            }
            sums.push(modulus.reduce(sum));
        }
        let masks: Vec<Poly> = sums.iter().map(|sum| self.below.trace_form(sum)).collect();
        Poly::concat(&masks, self.below.degree())
    }

    /// The powers of y + `offset`, where `offset` is in the flat basis of the level below.
    fn powers(&self, offset: &Poly) -> impl Iterator<Item = Poly> {
        let (n, d, flat) = (self.below.degree(), self.degree(), self.below.flat());
        // The coefficients stay packed: each operation below acts on all of them at once.
        let tops = Poly::from_exponents((1..=d).map(|k| k * n - 1));
        let base_tail = flat.modulus.poly().slice(0, n);
        let times_x = move |v: &Poly| {
            let carries = v.and(&tops);
            &(v + &carries).shl(1) + &(&carries.shr(n - 1) * &base_tail)
        };
        let tail = Poly::concat(&self.flat_tail(), n);
        let folds = std::iter::successors(Some(tail), |v| Some(times_x(v))).take(n).collect();
        let fold = LinearMap::new(folds, n * d);
        let next = move |v: &Poly| {
            let scaled = (0..offset.bits()).rev().fold(Poly::ZERO, |sum, bit| {
                if offset.bit(bit) { &times_x(&sum) + v } else { times_x(&sum) }
            });
            let top = n * (d - 1);
            Some(&(&scaled + &v.slice(0, top).shl(n)) + &fold.apply(&v.shr(top)))
        };
        let unpack = move |v: Poly| if flat.maps.is_some() { self.leave(v.split(n, d)) } else { v };
        std::iter::successors(Some(Poly::one()), next).map(unpack)
    }

    /// Finds an element whose powers are a basis. Unless that is known, this decides whether the
    /// step is a field.
    ///
    /// In a field, the offsets c for which y + c lies in a given maximal subfield form a coset of
    /// a subfield of the level below. Together those cosets cannot cover the first 64 offsets.
    pub(super) fn flatten(&self, known_field: bool) -> Result<Flat, Reducible> {
        let (n, m) = (self.below.degree(), self.below.degree() * self.degree());
        for offset in (2..64).chain(0..2).map(Poly::from).filter(|offset| offset.bits() <= n) {
            let (span, minimal) = Span::until_dependent(m, self.powers(&offset));
            if !known_field && !is_irreducible(&minimal) {
                // A factor of the minimal polynomial, at that element, is a divisor of zero.
                let factor = least_factor(&minimal);
                let terms = self.powers(&offset).take(factor.bits()).enumerate();
                let terms = terms.filter(|(i, _)| factor.bit(*i));
                let divisor = terms.fold(Poly::ZERO, |sum, (_, power)| &sum + &power);
                return Err(Reducible(Some(self.common_factor(&divisor))));
            }
            if span.rank() == m {
                let (leave, enter) = span.into_maps();
                let modulus = Modulus::new(minimal);
                return Ok(Flat { modulus, maps: Some((enter, leave)) });
            }
        }
        Err(Reducible(None))
    }

    /// The tail of the monic gcd of the step's polynomial and `element`, by Euclid's algorithm.
    fn common_factor(&self, element: &Poly) -> Vec<Poly> {
        let flat = self.below.flat();
        let (mut a, mut b) = ([self.flat_tail(), vec![Poly::one()]].concat(), self.enter(element));
        loop {
            while b.pop_if(|top| top.is_zero()).is_some() {}
            let Some(inverse) = b.last().and_then(|top| flat.modulus.inv(top)) else {
                return a[..a.len() - 1].iter().map(|c| flat.leave(c)).collect();
            };
            b.iter_mut().for_each(|c| *c = flat.modulus.mul(c, &inverse));
            while let Some(shift) = a.len().checked_sub(b.len()) {
                let top = a.pop().unwrap_or_default();
                a[shift..].iter_mut().zip(&b).for_each(|(c, d)| *c += &flat.modulus.mul(&top, d));
            }
            (a, b) = (b, a);
        }
    }
}
