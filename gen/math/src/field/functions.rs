//! Reference versions of what follows from the product: powers, roots, norms and a generator.

use super::{Construction, Field};
use crate::algebra::{LinearMap, Modulus, Poly, mersenne_primes};

impl Field {
    fn in_flat(&self, a: &Poly, f: impl FnOnce(&Modulus, Poly) -> Poly) -> Poly {
        let level = self.level();
        self.reorder(&level.unflatten(&f(&level.flat().modulus, level.flatten(&self.reorder(a)))))
    }

    /// `a` to the power of an integer, given by its bits.
    pub fn pow(&self, a: &Poly, exponent: &Poly) -> Poly {
        self.in_flat(a, |modulus, a| modulus.pow(&a, exponent))
    }

    /// The trace of `a` down to the subfield of degree `n`, as an element of this field.
    pub fn trace_to(&self, a: &Poly, n: usize) -> Poly {
        self.in_flat(a, |modulus, a| modulus.trace_to(a, n))
    }

    /// The norm of `a` down to the subfield of degree `n`, as an element of this field.
    pub fn norm(&self, a: &Poly, n: usize) -> Poly {
        self.in_flat(a, |modulus, a| {
            modulus.conjugates_over(a, n).fold(Poly::one(), |p, c| modulus.mul(&p, &c))
        })
    }

    /// The map a -> a^(2^`k`).
    pub fn frobenius_map(&self, k: usize) -> LinearMap {
        let (m, level) = (self.degree(), self.level());
        self.reorder_map(&match level.construction() {
            Construction::Normal(_) => LinearMap::from_fn(m, |v| v.rotated(k, m)),
            _ => {
                let modulus = &level.flat().modulus;
                let root = modulus.frobenius(&modulus.times_x(&Poly::one()), k);
                let in_flat = LinearMap::new(modulus.powers(&root).take(m).collect(), m);
                level.linear(|_, v| in_flat.apply(&v))
            }
        })
    }

    /// The bits of an encoding b whose XOR is the trace of `a` times b.
    pub fn trace_form(&self, a: &Poly) -> Poly {
        self.reorder(&self.level().trace_form(&self.level().flatten(&self.reorder(a))))
    }

    /// The bit that tells z from z + 1: the one of the two without it is the lesser in `lsb` order.
    pub fn leading_bit_of_one(&self) -> Poly {
        self.reorder(&Poly::monomial(self.level().one().degree()))
    }

    /// An element of trace 1.
    pub fn odd_element(&self) -> Poly {
        Poly::monomial(self.trace_mask().exponents()[0])
    }

    /// The lesser z with z^2 + z = `c`, if there is one.
    pub fn solve(&self, c: &Poly) -> Option<Poly> {
        let odd = self.level().flatten(&self.reorder(&self.odd_element()));
        let root = self.in_flat(c, |modulus, c| {
            let round = |(z, w): (Poly, Poly), _| {
                let w = modulus.square(&w);
                (&modulus.square(&z) + &modulus.mul(&w, &c), &w + &odd)
            };
            (1..self.degree()).fold((Poly::ZERO, odd.clone()), round).0
        });
        let lesser = if root.dot(&self.leading_bit_of_one()) { &root + &self.one() } else { root };
        (self.trace(c) == 0).then_some(lesser)
    }

    /// The map that agrees with [`solve`](Self::solve) wherever that has a result.
    pub fn solve_map(&self) -> LinearMap {
        // z -> z^2 + z is one to one without that bit. An element of trace 1 fills its place.
        let (m, bit) = (self.degree(), self.leading_bit_of_one());
        let mut images = self
            .reorder_map(&self.level().linear(|modulus, z| &modulus.square(&z) + &z))
            .images()
            .to_vec();
        images[bit.degree()] = self.odd_element();
        LinearMap::new(images, m).left_inverse()
    }

    /// The least element, in `lsb` order, that generates the multiplicative group. The degree is
    /// at most 128. This choice is a stored format.
    pub fn least_primitive(&self) -> Poly {
        let (m, level) = (self.degree(), self.level());
        let (modulus, order) = (&level.flat().modulus, u128::MAX >> (128 - m));
        let (primes, vector) =
            (mersenne_primes(m), |encoding: u128| level.flatten(&Poly::from_lanes(&[encoding])));
        let mut encoding = 1;
        loop {
            let v = vector(encoding);
            let is_power = |&q: &u128| modulus.pow(&v, &Poly::from_lanes(&[order / q])).is_one();
            let powers: Vec<u128> = primes.iter().copied().filter(is_power).collect();
            if powers.is_empty() {
                return self.reorder(&Poly::from_lanes(&[encoding]));
            }
            // Where v and a whole subfield are q-th powers, so are all their products. In a tower,
            // those fill a long run of encodings: v plus any sum of the first few basis vectors.
            let run = |n: usize| {
                let conjugate = modulus.frobenius(&v, n);
                let is_multiple = |e: &Poly| {
                    modulus.mul(&modulus.frobenius(e, n), &v) == modulus.mul(e, &conjugate)
                };
                (0..m).map(|i| vector(1 << i)).take_while(is_multiple).count()
            };
            let subfields = (1..m).filter(|&n| {
                m.is_multiple_of(n)
                    && powers.iter().any(|q| (order / ((1 << n) - 1)).is_multiple_of(*q))
            });
            let bits = subfields.map(run).max().unwrap_or(0);
            encoding = ((encoding >> bits) + 1) << bits;
        }
    }
}
