//! Arithmetic modulo a polynomial over GF(2).

use super::Poly;

/// A polynomial of degree 1 or more, prepared for reducing.
#[derive(Clone, Debug)]
pub struct Modulus {
    poly: Poly,
    degree: usize,
    method: Method,
}

#[derive(Clone, Debug)]
enum Method {
    /// Replace x^m by the terms with these exponents until nothing is left above.
    Fold(Vec<usize>),
    /// Barrett's, with floor(x^2m / modulus).
    Barrett(Poly),
}

impl Modulus {
    pub fn new(poly: Poly) -> Self {
        let degree = poly.degree();
        let tail = poly.slice(0, degree);
        let folds = degree / (degree - tail.degree()) + 1;
        let method = if folds * (tail.weight() + 2) <= 64 + degree / 4 {
            Method::Fold(tail.exponents())
        } else {
            Method::Barrett(Poly::monomial(2 * degree).div_rem(&poly).0)
        };
        Self { poly, degree, method }
    }

    pub fn poly(&self) -> &Poly {
        &self.poly
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn reduce(&self, mut value: Poly) -> Poly {
        let m = self.degree;
        while value.bits() > m {
            let high = value.shr(m);
            match &self.method {
                Method::Fold(tail) => {
                    value = value.slice(0, m);
                    tail.iter().for_each(|&exponent| value.add_shifted(&high, exponent));
                }
                Method::Barrett(reciprocal) => {
                    value += &(&(&high * reciprocal).shr(m) * &self.poly)
                }
            }
        }
        value
    }

    pub fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        self.mul_in_lane(a, b).unwrap_or_else(|| self.reduce(a * b))
    }

    /// Where all fits a lane, shifting and adding allocates only its result. That is several times
    /// quicker in the attribute, which is not optimised.
    fn mul_in_lane(&self, a: &Poly, b: &Poly) -> Option<Poly> {
        let m = self.degree;
        if m > 128 || a.bits() > m || b.bits() > m {
            return None;
        }
        let lane = |p: &Poly| u128::from(p.word(0)) | u128::from(p.word(1)) << 64;
        let (a, b, modulus, top) = (lane(a), lane(b), lane(&self.poly), 1u128 << (m - 1));
        let (mut multiple, mut rest, mut product) = (a.max(b), a.min(b), 0);
        while rest != 0 {
            product ^= multiple & (rest & 1).wrapping_neg();
            multiple = (multiple << 1) ^ if multiple & top == 0 { 0 } else { modulus };
            rest >>= 1;
        }
        Some(Poly::from_lanes(&[product]))
    }

    pub fn square(&self, a: &Poly) -> Poly {
        match self.method {
            Method::Fold(_) => self.reduce(a.square()),
            Method::Barrett(_) => self.mul_in_lane(a, a).unwrap_or_else(|| self.reduce(a.square())),
        }
    }

    pub fn times_x(&self, a: &Poly) -> Poly {
        let mut product = a.shl(1);
        if product.bit(self.degree) {
            product += &self.poly;
        }
        product
    }

    /// `a`, `a` x, `a` x^2, ...
    pub fn multiples(&self, a: Poly) -> impl Iterator<Item = Poly> {
        std::iter::successors(Some(a), |previous| Some(self.times_x(previous)))
    }

    /// `a`, `a`^2, `a`^4, ...
    pub fn conjugates(&self, a: Poly) -> impl Iterator<Item = Poly> {
        std::iter::successors(Some(a), |previous| Some(self.square(previous)))
    }

    /// 1, `a`, `a`^2, `a`^3, ...
    pub fn powers(&self, a: &Poly) -> impl Iterator<Item = Poly> {
        std::iter::successors(Some(Poly::one()), move |previous| Some(self.mul(previous, a)))
    }

    /// `a` to the power of an integer, given by its bits.
    pub fn pow(&self, a: &Poly, exponent: &Poly) -> Poly {
        (0..exponent.bits()).rev().fold(Poly::one(), |power, bit| {
            if exponent.bit(bit) { self.mul(&self.square(&power), a) } else { self.square(&power) }
        })
    }

    /// `a`^(2^`k`).
    pub fn frobenius(&self, a: &Poly, k: usize) -> Poly {
        (0..k).fold(a.clone(), |power, _| self.square(&power))
    }

    /// The conjugates of `a` over the subfield of degree `n`.
    pub fn conjugates_over(&self, a: Poly, n: usize) -> impl Iterator<Item = Poly> {
        self.conjugates(a).step_by(n).take(self.degree / n)
    }

    /// The trace of `a` down to the subfield of degree `n`.
    pub fn trace_to(&self, a: Poly, n: usize) -> Poly {
        self.conjugates_over(a, n).fold(Poly::ZERO, |sum, conjugate| &sum + &conjugate)
    }

    /// The inverse by Euclid's algorithm, if there is one.
    pub fn inv(&self, a: &Poly) -> Option<Poly> {
        // Each pair is a value and the multiple of `a` that it is congruent to.
        let (mut u, mut v) = ((self.poly.clone(), Poly::ZERO), (a.clone(), Poly::one()));
        while v.0.bits() > 1 {
            while let Some(shift) = u.0.bits().checked_sub(v.0.bits()) {
                u.0.add_shifted(&v.0, shift);
                u.1.add_shifted(&v.1, shift);
            }
            (u, v) = (v, u);
        }
        v.0.is_one().then_some(v.1)
    }

    /// Bit i is the trace of x^i, by Newton's identities.
    pub fn trace_mask(&self) -> Poly {
        // The traces are the series P'(x) / P(x) in 1/x.
        let odd = self.poly.exponents().into_iter().filter(|exponent| exponent % 2 == 1);
        let derivative = Poly::from_exponents(odd.map(|exponent| exponent - 1));
        derivative.shl(self.degree).div_rem(&self.poly).0.reversed(self.degree)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Random;

    #[test]
    fn both_reductions_match_long_division() {
        let mut random = Random::new(2);
        for poly in [Poly::from_exponents([233, 74, 0]), Poly::all_ones(101), Poly::from(2)] {
            let modulus = Modulus::new(poly.clone());
            for bits in [poly.degree(), 2 * poly.degree(), 1000] {
                let value = random.poly(bits);
                assert_eq!(modulus.reduce(value.clone()), value.div_rem(&poly).1);
            }
        }
    }

    #[test]
    fn aes_inverse_and_trace() {
        let aes = Modulus::new(Poly::from(0x11b));
        assert_eq!(aes.inv(&Poly::from(0x53)), Some(Poly::from(0xca)));
        assert_eq!(aes.inv(&Poly::ZERO), None);
        assert_eq!(aes.trace_mask(), Poly::from(0xa0));
    }
}
