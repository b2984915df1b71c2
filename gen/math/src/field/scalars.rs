//! A binary field as the coefficients of polynomials, for the steps that every characteristic has.

use std::sync::Arc;

use num_bigint::BigUint;

use super::Level;
use crate::algebra::Poly;
use crate::algebra::dense::Scalars;

impl Scalars for Arc<Level> {
    type Element = Poly;

    fn characteristic(&self) -> u32 {
        2
    }

    fn degree(&self) -> usize {
        Level::degree(self)
    }

    fn zero(&self) -> Poly {
        Poly::ZERO
    }

    fn one(&self) -> Poly {
        Level::one(self).clone()
    }

    fn add(&self, a: &Poly, b: &Poly) -> Poly {
        a + b
    }

    fn sub(&self, a: &Poly, b: &Poly) -> Poly {
        a + b
    }

    fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        self.unflatten(&self.flat().modulus.mul(&self.flatten(a), &self.flatten(b)))
    }

    /// It reduces once.
    fn dot(&self, a: &[Poly], b: &[Poly]) -> Poly {
        let mut sum = Poly::ZERO;
        a.iter().zip(b).for_each(|(a, b)| sum += &(&self.flatten(a) * &self.flatten(b)));
        self.unflatten(&self.flat().modulus.reduce(sum))
    }

    fn inv(&self, a: &Poly) -> Option<Poly> {
        Level::inv(self, a)
    }

    fn element(&self, encoding: &BigUint) -> Poly {
        Poly::from_words(encoding.to_u64_digits())
    }

    fn encoding(&self, a: &Poly) -> BigUint {
        a.to_number()
    }
}
