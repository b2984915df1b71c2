//! A small field that is not prime, by tables of logarithms. An element is its encoding.

use std::sync::Arc;

use num_bigint::BigUint;

use super::{Prime, Scalars, prime_factors};

/// The largest order.
const MOST: usize = 1 << 18;

#[derive(Clone)]
pub struct Tabled {
    prime: Prime,
    degree: usize,
    one: u32,
    /// The logarithm of zero leads past two periods of `powers`, to zeros.
    logs: Arc<[u32]>,
    powers: Arc<[u32]>,
}

impl Tabled {
    /// A field by tables, with its encodings unchanged, if it has no more than `most` elements. In odd
    /// characteristic its one must be encoded 1.
    pub fn new<K: Scalars>(k: &K, most: usize) -> Option<Self> {
        let period =
            usize::try_from(k.order()).ok().filter(|&order| order <= most.min(MOST))? as u32 - 1;
        let prime = Prime(k.characteristic());
        let encoding = |a| prime.element(&k.encoding(&a));
        let one =
            Some(encoding(k.one())).filter(|&one| k.degree() > 1 && (prime.0 == 2 || one == 1))?;
        let primes = prime_factors(period.into());
        let generates = |g: &K::Element| {
            primes.iter().all(|l| k.pow(g, &(u64::from(period) / l).into()) != k.one())
        };
        let generator = (1..=period).map(|i| k.element(&i.into())).find(generates)?;
        let cycle = std::iter::successors(Some(k.one()), |power| Some(k.mul(power, &generator)));
        let cycle: Vec<u32> = cycle.take(period as usize).map(encoding).collect();
        let mut logs = vec![2 * period; cycle.len() + 1];
        (0..).zip(&cycle).for_each(|(log, &power)| logs[power as usize] = log);
        let powers = [&cycle[..], &cycle, &vec![0; 2 * cycle.len() + 1]].concat();
        Some(Self { prime, degree: k.degree(), one, logs: logs.into(), powers: powers.into() })
    }
}

impl Scalars for Tabled {
    type Element = u32;

    fn characteristic(&self) -> u32 {
        self.prime.0
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn zero(&self) -> u32 {
        0
    }

    fn one(&self) -> u32 {
        self.one
    }

    /// a + b is a (1 + b/a), and adding one changes only the lowest digit.
    #[inline]
    fn add(&self, a: &u32, b: &u32) -> u32 {
        let p = self.prime.0;
        let Some(inverse) = (p > 2).then(|| self.inv(a)).flatten() else { return a ^ b };
        let ratio = self.mul(b, &inverse);
        self.mul(a, &if ratio % p == p - 1 { ratio + 1 - p } else { ratio + 1 })
    }

    #[inline]
    fn sub(&self, a: &u32, b: &u32) -> u32 {
        if self.prime.0 == 2 { a ^ b } else { self.add(a, &self.mul(b, &(self.prime.0 - 1))) }
    }

    #[inline]
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        self.powers[(self.logs[*a as usize] + self.logs[*b as usize]) as usize]
    }

    fn inv(&self, a: &u32) -> Option<u32> {
        (*a != 0).then(|| self.powers[self.logs.len() - 1 - self.logs[*a as usize] as usize])
    }

    fn element(&self, encoding: &BigUint) -> u32 {
        self.prime.element(encoding)
    }

    fn encoding(&self, a: &u32) -> BigUint {
        (*a).into()
    }
}
