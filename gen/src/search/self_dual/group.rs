//! The orthogonal circulant group modulo shifts and signs, as an odometer.
//!
//! With n = m P, for P a power of the characteristic, each u is u0(X^P) u1. The u0 are a product of
//! cyclic groups, one for each factor of X^m - 1 or pair of them. The u1 are one modulo X^m - 1.

use gfsmith_math::algebra::Random;
use gfsmith_math::algebra::dense::{Quotient, Scalars, Vector, prime_factors};
use gfsmith_math::field::self_dual::{Cyclotomic, conj};
use num_bigint::BigUint;

/// Class number c is the product of the generators to the powers of the digits of c.
pub struct Group<K: Scalars> {
    pub ring: Quotient<K>,
    /// Each generator, with the base of its digit. The first digit is the lowest.
    wheels: Vec<(Vector<K>, u64)>,
    /// For each digit, the factor that raises it by one and takes the lower ones back to zero.
    pub steps: Vec<Vector<K>>,
}

impl<K: Scalars> Group<K> {
    pub fn new(k: &K, n: usize) -> Self {
        let (ring, cyclotomic) = (Quotient::cyclic(k.clone(), n), Cyclotomic::new(k, n));
        let m = cyclotomic.ring.size();
        let spread = |(u0, base): (Vector<K>, u64)| {
            let mut u = ring.zero();
            u.iter_mut()
                .step_by(n / m)
                .zip(u0)
                .for_each(|(place, coefficient)| *place = coefficient);
            (u, base)
        };
        let mut wheels: Vec<_> = cyclic_parts(&cyclotomic).into_iter().map(spread).collect();
        wheels
            .extend(unipotent_parts(&ring, m).into_iter().map(|u| (u, k.characteristic().into())));
        wheels.retain(|(_, base)| *base > 1);
        let mut back = ring.one();
        let step = |(generator, base): &(Vector<K>, u64)| {
            let step = ring.mul(generator, &back);
            back = ring.mul(&back, &conj(&ring.pow(generator, &(base - 1).into())));
            step
        };
        Self { steps: wheels.iter().map(step).collect(), ring, wheels }
    }

    fn digits(&self, mut class: u64) -> Vec<u64> {
        let digit = |(_, base): &(_, u64)| {
            let digit = class % base;
            class /= base;
            digit
        };
        self.wheels.iter().map(digit).collect()
    }

    pub fn element(&self, class: u64) -> Vector<K> {
        let powers = self
            .wheels
            .iter()
            .zip(self.digits(class))
            .map(|((g, _), e)| self.ring.pow(g, &e.into()));
        powers.fold(self.ring.one(), |product, power| self.ring.mul(&product, &power))
    }

    /// From `class` on, the step that leads to each next one; `None` at the last.
    pub fn turns(&self, class: u64) -> impl Iterator<Item = Option<usize>> {
        let mut digits = self.digits(class);
        std::iter::repeat_with(move || {
            digits.iter_mut().zip(&self.wheels).position(|(digit, (_, base))| {
                *digit = if *digit + 1 == *base { 0 } else { *digit + 1 };
                *digit != 0
            })
        })
    }
}

/// A generator of each cyclic part of the u0, and how many of its powers are new modulo shifts.
/// The part at X = 1 is the sign, and is left out.
fn cyclic_parts<K: Scalars>(Cyclotomic { ring, factors }: &Cyclotomic<K>) -> Vec<(Vector<K>, u64)> {
    let (q, mut random) = (ring.scalars.order(), Random::new(0));
    // The shifts that are still free to use are the powers of X^period.
    let (mut period, mut parts) = (1, Vec::new());
    for factor in factors.iter().filter(|factor| factor.order > 1) {
        let degree = factor.field.size() as u32;
        let (order, idempotent) = match factor.is_paired {
            true => (q.pow(degree) - 1u8, ring.add(&factor.idempotent, &conj(&factor.idempotent))),
            false => (q.pow(degree / 2) + 1u8, factor.idempotent.clone()),
        };
        let order = u64::try_from(order).expect("the search is within its limit");
        let primes = prime_factors(order);
        // z / conj(z) lies in the group, and reaches all of it. Here it is one at other factors.
        let within = |z: &Vector<K>| {
            ring.add(&ring.one(), &ring.mul(&idempotent, &ring.sub(z, &ring.one())))
        };
        let candidates = std::iter::repeat_with(|| within(&ring.random(&mut random)));
        let mut candidates = candidates.filter_map(|z| Some(ring.mul(&z, &ring.inv(&conj(&z))?)));
        let generates =
            |u: &Vector<K>| primes.iter().all(|l| ring.pow(u, &(order / l).into()) != ring.one());
        let shifts =
            (1..).find(|times: &usize| (times * period).is_multiple_of(factor.order)).unwrap_or(1);
        parts
            .extend(candidates.find(generates).map(|generator| (generator, order / shifts as u64)));
        period *= shifts;
    }
    parts
}

/// Elements whose products, each to a power below p, are the u1 modulo shifts.
///
/// Each is 1 + r up to higher terms, where r is a power of X^m - X^-m times a monomial and its
/// mirror image, so that conj(r) = -r. The shifts are those with a p-th power and the monomial 1.
fn unipotent_parts<K: Scalars>(ring: &Quotient<K>, m: usize) -> Vec<Vector<K>> {
    let (k, n, p, one) = (&ring.scalars, ring.size(), ring.characteristic() as usize, ring.one());
    let x_m = ring.monomial(k.one(), m);
    let base = ring.sub(&x_m, &if p == 2 { one.clone() } else { conj(&x_m) });
    let mut parts = Vec::new();
    for (power, factor) in (1..n / m).zip(ring.multiples(base.clone(), base)) {
        for (i, j) in
            (1 - power % 2..m.div_ceil(2)).flat_map(|i| (0..k.degree()).map(move |j| (i, j)))
        {
            let monomial = ring.monomial(k.element(&BigUint::from(p).pow(j as u32)), i);
            let mirrored = match (i, power % 2) {
                (0, _) if j == 0 && p.pow(power.ilog(p)) == power => continue,
                (0, _) => monomial,
                (_, 1) => ring.add(&monomial, &conj(&monomial)),
                _ => ring.sub(&monomial, &conj(&monomial)),
            };
            let r = ring.mul(&factor, &mirrored);
            let below = if p == 2 { Some(one.clone()) } else { ring.inv(&ring.sub(&one, &r)) };
            parts.extend(below.map(|below| ring.mul(&ring.add(&one, &r), &below)));
        }
    }
    parts
}
