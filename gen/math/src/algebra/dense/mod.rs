//! Polynomials and matrices over any finite field, with one coefficient an entry.

mod factor;
mod matrix;
mod prime;
mod quotient;
mod tabled;

use std::fmt::Debug;

use num_bigint::BigUint;

use super::Random;

pub use factor::{
    equal_degree_factors, is_irreducible, least_factor, lightest_irreducible, lightest_such, split,
};
pub use matrix::{Echelon, Matrix};
pub use prime::{Prime, prime_factors};
pub use quotient::{Quotient, div_rem, product};
pub use tabled::Tabled;

/// A polynomial's coefficients, from the constant up, or a vector's.
pub type Vector<K> = Vec<<K as Scalars>::Element>;

/// A finite field, or a ring over one.
pub trait Scalars: Clone + Send + Sync {
    type Element: Clone + Debug + Eq + Send + Sync;

    fn characteristic(&self) -> u32;
    /// The degree over the prime field.
    fn degree(&self) -> usize;
    fn zero(&self) -> Self::Element;
    fn one(&self) -> Self::Element;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn inv(&self, a: &Self::Element) -> Option<Self::Element>;
    /// The element whose coordinates are the digits of a number below the order.
    fn element(&self, encoding: &BigUint) -> Self::Element;
    fn encoding(&self, a: &Self::Element) -> BigUint;

    fn order(&self) -> BigUint {
        BigUint::from(self.characteristic()).pow(self.degree() as u32)
    }

    fn is_zero(&self, a: &Self::Element) -> bool {
        *a == self.zero()
    }

    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.sub(&self.zero(), a)
    }

    /// The sum of the products, up to the shorter length.
    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        a.iter().zip(b).fold(self.zero(), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }

    /// Takes `factor` times `source` from the start of `target`.
    fn take_multiple(
        &self,
        target: &mut [Self::Element],
        source: &[Self::Element],
        factor: &Self::Element,
    ) {
        if !self.is_zero(factor) {
            target.iter_mut().zip(source).for_each(|(t, s)| *t = self.sub(t, &self.mul(s, factor)));
        }
    }

    fn pow(&self, a: &Self::Element, exponent: &BigUint) -> Self::Element {
        let Some(top) = exponent.bits().checked_sub(1) else { return self.one() };
        (0..top).rev().fold(a.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent.bit(bit) { self.mul(&square, a) } else { square }
        })
    }

    fn random(&self, random: &mut Random) -> Self::Element {
        let order = self.order();
        let limbs = (0..order.bits() / 32 + 3).map(|_| random.word() as u32);
        self.element(&(BigUint::new(limbs.collect()) % order))
    }

    /// In a field of odd order, the root with the lesser encoding, if there is one (Tonelli and Shanks).
    fn sqrt(&self, a: &Self::Element) -> Option<Self::Element> {
        if self.is_zero(a) {
            return Some(self.zero());
        }
        let (group, one, mut random) = (self.order() - 1u8, self.one(), Random::new(0));
        let twos = group.trailing_zeros().unwrap_or(0);
        let odd = group >> twos;
        // The k for which an element of the 2-part has order 2^k.
        let height = |v: &Self::Element| {
            let squares = std::iter::successors(Some(v.clone()), |v| Some(self.mul(v, v)));
            squares.take(twos as usize).take_while(|square| *square != one).count() as u64
        };
        // Throughout, root^2 = a * error.
        let half = self.pow(a, &(&odd >> 1));
        let mut root = self.mul(&half, a);
        let mut error = self.mul(&half, &root);
        if height(&error) == twos {
            return None;
        }
        let mut candidates = std::iter::repeat_with(|| self.pow(&self.random(&mut random), &odd));
        let mut generator = None;
        while error != one {
            let is_full = |v: &Self::Element| !self.is_zero(v) && height(v) == twos;
            generator = generator.or_else(|| candidates.find(is_full));
            let factor =
                self.pow(generator.as_ref()?, &(BigUint::from(1u8) << (twos - height(&error) - 1)));
            (root, error) =
                (self.mul(&root, &factor), self.mul(&error, &self.mul(&factor, &factor)));
        }
        Some(std::cmp::min_by_key(self.neg(&root), root, |root| self.encoding(root)))
    }
}

/// Whether `a` is a square modulo a monic irreducible polynomial: whether its norm is one modulo p.
///
/// The norm is the resultant, and Euclid's algorithm finds that: for a monic f of degree m and an a
/// of degree n that leads with c, Res(f, a) = (-1)^(m n) c^m Res(a / c, f mod a).
pub fn is_square(k: Prime, a: &[u32], modulus: &[u32]) -> bool {
    let (mut f, mut a, mut is_square) = (modulus.to_vec(), a.to_vec(), true);
    let is_residue = |c: u32| k.pow(&c, &((k.0 - 1) / 2).into()) == 1;
    while f.len() > 1 {
        let Some(n) = a.iter().rposition(|&c| c != 0) else { return true };
        let (m, unit) = (f.len() - 1, k.inv(&a[n]).unwrap_or_default());
        is_square ^= m % 2 == 1 && !is_residue(a[n]);
        is_square ^= m * n % 2 == 1 && !is_residue(k.0 - 1);
        let monic: Vec<u32> = a[..=n].iter().map(|c| k.mul(c, &unit)).collect();
        [_, a] = div_rem(&k, &f, &monic);
        f = monic;
    }
    is_square
}
