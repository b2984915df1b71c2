//! The prime fields.

use num_bigint::BigUint;

use super::Scalars;

/// GF(p), for a prime p.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prime(pub u32);

impl Scalars for Prime {
    type Element = u32;

    fn characteristic(&self) -> u32 {
        self.0
    }

    fn degree(&self) -> usize {
        1
    }

    fn zero(&self) -> u32 {
        0
    }

    fn one(&self) -> u32 {
        1
    }

    fn add(&self, a: &u32, b: &u32) -> u32 {
        self.sub(a, &(self.0 - b))
    }

    fn sub(&self, a: &u32, b: &u32) -> u32 {
        if a >= b { a - b } else { self.0 - (b - a) }
    }

    fn mul(&self, a: &u32, b: &u32) -> u32 {
        (*a as u64 * *b as u64 % self.0 as u64) as u32
    }

    fn inv(&self, a: &u32) -> Option<u32> {
        // Each pair is a remainder, and the multiple of a that it is congruent to.
        let (mut u, mut v) = ((i64::from(self.0), 0), (i64::from(*a), 1));
        while v.0 > 1 {
            let quotient = u.0 / v.0;
            (u, v) = (v, (u.0 - quotient * v.0, u.1 - quotient * v.1));
        }
        (v.0 == 1).then(|| v.1.rem_euclid(self.0.into()) as u32)
    }

    fn element(&self, encoding: &BigUint) -> u32 {
        encoding.iter_u32_digits().next().unwrap_or(0)
    }

    fn encoding(&self, a: &u32) -> BigUint {
        (*a).into()
    }

    /// It divides once. This is the inner loop of all else, in unoptimised builds too.
    fn dot(&self, a: &[u32], b: &[u32]) -> u32 {
        let (count, p) = (a.len().min(b.len()), self.0 as u64);
        let (a, b, mut low, mut high, mut i) = (&a[..count], &b[..count], 0u64, 0u64, 0);
        while i < count {
            let product = a[i] as u64 * b[i] as u64;
            (low, high, i) = (low + (product & 0xffff_ffff), high + (product >> 32), i + 1);
        }
        match (high, u32::try_from(low)) {
            (0, Ok(low)) => low % self.0,
            _ => (((((high + (low >> 32)) % p) << 32) | (low & 0xffff_ffff)) % p) as u32,
        }
    }

    fn take_multiple(&self, target: &mut [u32], source: &[u32], factor: &u32) {
        let (count, p, mut i) = (target.len().min(source.len()), self.0 as u64, 0);
        let minus = p - *factor as u64;
        // A sum or a difference needs no division, and in a small field most factors give one.
        if p >> 30 == 0 && (minus == 1 || *factor == 1) {
            let (p, sign) = (p as i32, -i32::from(minus == 1));
            let (target, source) = (&mut target[..count], &source[..count]);
            while i < count {
                let difference = target[i] as i32 - ((source[i] as i32 ^ sign) - sign + (p & sign));
                target[i] = (difference + (p & difference >> 31)) as u32;
                i += 1;
            }
        }
        while minus != p && i < count {
            target[i] = ((target[i] as u64 + minus * source[i] as u64) % p) as u32;
            i += 1;
        }
    }
}

/// The distinct primes that divide `n`, in order.
pub fn prime_factors(mut n: u64) -> Vec<u64> {
    let (mut primes, mut divisor) = (Vec::new(), 2);
    while divisor <= n / divisor {
        primes.extend(n.is_multiple_of(divisor).then_some(divisor));
        while n.is_multiple_of(divisor) {
            n /= divisor;
        }
        divisor += 1 + divisor % 2;
    }
    primes.extend((n > 1).then_some(n));
    primes
}
