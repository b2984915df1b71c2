//! The multiplicative order of an element, where enough of the group's order can be factored.

use num_bigint::BigUint;
use num_integer::Integer;

use super::AnyField;
use crate::algebra::{Poly, mersenne_primes};
use crate::spec::Error;

/// The candidates tried for each cyclotomic factor that is too large for the table.
const TRIALS: usize = 200_000;
/// The steps of Pollard's method, which find most primes of up to 34 bits; and the most bits of a
/// number that it is tried on.
const STEPS: usize = 1 << 17;
const MOST_SPLIT: u64 = 192;
/// Past this many bits, the powers that show an element to be primitive take too long.
const MOST_BITS: usize = 1100;

/// The large primes of 2^m - 1 above m = 128, but for the largest of each cyclotomic factor: for
/// the standard curves, and for m = 256 and 512.
const HINTS: [&str; 11] = [
    "13821503",
    "110211473",
    "134000609",
    "27669118297",
    "68492481833",
    "4480666067023",
    "76025626689833",
    "1238926361552897",
    "59649589127497217",
    "61654440233248340616559",
    "6969336604531667168509871230100794095801832527002849548226132675916172927",
];

impl AnyField {
    /// The multiplicative order.
    pub fn order_of(&self, a: &Poly) -> Result<BigUint, Error> {
        self.factored_order(a).map(|(order, _)| order)
    }

    /// The multiplicative order of `a`, and some primes that include all of that order's.
    pub fn factored_order(&self, a: &Poly) -> Result<(BigUint, Vec<BigUint>), Error> {
        if a.is_zero() {
            return Err(Error::new("zero has no order").help("no power of it is one"));
        }
        let (p, m, one) = (self.characteristic(), self.degree(), self.integer(1));
        let kills = |exponent: &BigUint| self.pow(a, exponent) == one;
        let (primes, mut order) = factor(p, m);
        if order != self.order() - 1u8 && !kills(&order) {
            return Err(Error::new(format!("{p}^{m} - 1 cannot be factored quickly")).help(
                "orders are in reach for every preset, and in characteristic 2 up to degree 128",
            ));
        }
        for prime in &primes {
            while &order % prime == BigUint::ZERO && kills(&(&order / prime)) {
                order /= prime;
            }
        }
        Ok((order, primes))
    }

    /// Whether the powers of `a` are all but zero, if that is quick to tell.
    pub fn is_primitive(&self, a: &Poly) -> Option<bool> {
        Some(self.generates(a, &factors(self.characteristic(), self.degree())?))
    }

    /// Whether `a` generates all but zero, given the primes of the group's order.
    pub fn generates(&self, a: &Poly, primes: &[BigUint]) -> bool {
        let (order, one) = (self.order() - 1u8, self.integer(1));
        !a.is_zero() && primes.iter().all(|prime| self.pow(a, &(&order / prime)) != one)
    }
}

/// All the primes of `p`^`m` - 1, if they are quick to find.
pub fn factors(p: u32, m: usize) -> Option<Vec<BigUint>> {
    let order = Some(BigUint::from(p).pow(m as u32) - 1u8)
        .filter(|order| order.bits() <= MOST_BITS as u64)?;
    Some(factor(p, m)).filter(|(_, factored)| *factored == order).map(|(primes, _)| primes)
}

/// The primes of `p`^`m` - 1 that are quick to find, and the part of it that they make up.
fn factor(p: u32, m: usize) -> (Vec<BigUint>, BigUint) {
    let mersenne = |d: usize| BigUint::from(p).pow(d as u32) - 1u8;
    let strip = |rest: &mut BigUint, prime: &BigUint| {
        let divides = &*rest % prime == BigUint::ZERO;
        while &*rest % prime == BigUint::ZERO {
            *rest /= prime;
        }
        divides
    };
    // `known` also holds the composites that resisted, so that later divisors can shed them.
    let (mut primes, mut known) = (Vec::<BigUint>::new(), Vec::<BigUint>::new());
    for d in (1..=m).filter(|&d| m.is_multiple_of(d)) {
        let mut rest = mersenne(d);
        primes.iter().chain(&known).for_each(|factor| _ = strip(&mut rest, factor));
        let hints: Vec<BigUint> = match d {
            ..=128 if p == 2 => mersenne_primes(d).into_iter().map(BigUint::from).collect(),
            _ => HINTS.iter().filter_map(|hint| hint.parse().ok()).collect(),
        };
        primes.extend(hints.into_iter().filter(|hint| strip(&mut rest, hint)));
        // A prime that first divides p^d - 1 is 1 modulo d.
        for candidate in (1..=TRIALS).map(|k| BigUint::from(k * d + 1)) {
            if rest.bits() + 1 < 2 * candidate.bits() {
                break;
            }
            primes.extend(strip(&mut rest, &candidate).then_some(candidate));
        }
        let mut open = vec![rest];
        while let Some(mut part) = open.pop() {
            primes.iter().for_each(|prime| _ = strip(&mut part, prime));
            match part.bits() {
                ..=1 => {}
                bits if bits <= 16 || is_probable_prime(&part) => primes.push(part),
                _ => match divisor(&part) {
                    Some(divisor) => open.extend([&part / &divisor, divisor]),
                    None => known.push(part),
                },
            }
        }
    }
    let mut unfactored = mersenne(m);
    primes.iter().for_each(|prime| _ = strip(&mut unfactored, prime));
    (primes, mersenne(m) / unfactored)
}

/// A proper divisor of a composite, by Pollard's rho method with Brent's cycles.
fn divisor(n: &BigUint) -> Option<BigUint> {
    let (mut walker, mut marker, mut product) =
        (BigUint::from(3u8), BigUint::from(3u8), BigUint::from(1u8));
    for step in (1..=STEPS).take_while(|_| n.bits() <= MOST_SPLIT) {
        walker = (&walker * &walker + 1u8) % n;
        product = product * (&walker + n - &marker) % n;
        if step % 128 == 0 {
            let common = n.gcd(&product);
            if common.bits() > 1 {
                return (common != *n).then_some(common);
            }
        }
        if step.is_power_of_two() {
            marker = walker.clone();
        }
    }
    None
}

/// Miller and Rabin's test, for an odd number above its bases. Every such factor passes for base 2.
fn is_probable_prime(n: &BigUint) -> bool {
    let below = n - 1u8;
    let twos = below.trailing_zeros().unwrap_or(0);
    [3u8, 5, 7, 11, 13, 17, 19, 23].into_iter().all(|base| {
        let first = BigUint::from(base).modpow(&(&below >> twos), n);
        let mut squares =
            std::iter::successors(Some(first.clone()), |v| Some(v * v % n)).take(twos as usize);
        first.bits() == 1 || squares.any(|square| square == below)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_group_order_of_each_standard_curve_s_field_is_factored() {
        for m in [131, 163, 193, 233, 239, 254, 256, 283, 409, 512, 571] {
            let primes = factors(2, m).unwrap_or_else(|| panic!("{m}"));
            assert!(
                primes.iter().all(|prime| prime.bits() <= 5 || is_probable_prime(prime)),
                "{m}"
            );
        }
        assert!(factors(4294967291, 6).is_some() && factors(2, 1061).is_none());
    }

    #[test]
    fn every_group_order_up_to_degree_128_is_fully_factored_into_primes() {
        for m in 1..=128 {
            let (primes, factored) = factor(2, m);
            assert_eq!(factored, (BigUint::from(1u8) << m) - 1u8);
            let small = [3u8, 5, 7, 11, 13, 17, 19, 23].map(BigUint::from);
            assert!(
                primes.iter().all(|prime| small.contains(prime) || is_probable_prime(prime)),
                "{m}"
            );
            assert_eq!(primes.len(), mersenne_primes(m).len());
        }
    }
}
