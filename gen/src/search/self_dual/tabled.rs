//! A small field that is not prime, by tables of logarithms. An element is its encoding.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::algebra::dense::{Prime, Quotient, Scalars, prime_factors};

/// The largest order.
const MOST: u32 = 1 << 18;

#[derive(Clone)]
pub struct Tabled {
    prime: Prime,
    degree: usize,
    /// The logarithm of zero leads past two periods of `powers`, to zeros.
    logs: Arc<[u32]>,
    powers: Arc<[u32]>,
}

impl Tabled {
    pub fn new(field: &Quotient<Prime>) -> Option<Self> {
        let period = u32::try_from(field.order()).ok().filter(|&order| order <= MOST)? - 1;
        let primes = prime_factors(period.into());
        let generates = |g: &Vec<u32>| {
            primes.iter().all(|l| field.pow(g, &(u64::from(period) / l).into()) != field.one())
        };
        let generator = (2..=period).map(|i| field.element(&i.into())).find(generates)?;
        let encoding =
            |power: Vec<u32>| power.iter().rev().fold(0, |sum, c| sum * field.characteristic() + c);
        let cycle: Vec<u32> =
            field.multiples(field.one(), generator).take(period as usize).map(encoding).collect();
        let mut logs = vec![2 * period; cycle.len() + 1];
        (0..).zip(&cycle).for_each(|(log, &power)| logs[power as usize] = log);
        let powers = [&cycle[..], &cycle, &vec![0; 2 * cycle.len() + 1]].concat();
        Some(Self {
            prime: field.scalars,
            degree: field.size(),
            logs: logs.into(),
            powers: powers.into(),
        })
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
        1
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
