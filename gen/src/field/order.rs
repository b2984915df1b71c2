//! The multiplicative order of an element, where enough of the group's order can be factored.

use num_bigint::BigUint;

use super::AnyField;
use crate::algebra::{Poly, mersenne_primes};

/// The candidates tried for each cyclotomic factor that is too large for the table.
const TRIALS: usize = 200_000;

/// The order, or else the cause and the fix.
pub fn order(field: &AnyField, a: &Poly) -> Result<BigUint, (String, String)> {
    if a.is_zero() {
        return Err(("zero has no order".to_owned(), "no power of it is one".to_owned()));
    }
    let (p, m, one) = (field.characteristic(), field.degree(), field.integer(1));
    let kills = |exponent: &BigUint| field.pow(a, exponent) == one;
    let (primes, mut order) = factor(p, m);
    if !kills(&order) {
        let message = format!("{p}^{m} - 1 cannot be factored quickly");
        return Err((
            message,
            "in characteristic 2, order() always works up to degree 128".to_owned(),
        ));
    }
    for prime in primes {
        while &order % &prime == BigUint::ZERO && kills(&(&order / &prime)) {
            order /= &prime;
        }
    }
    Ok(order)
}

/// The primes of `p`^`m` - 1 that are quick to find, and the part of it that they make up.
fn factor(p: u32, m: usize) -> (Vec<BigUint>, BigUint) {
    let mersenne = |d: usize| BigUint::from(p).pow(d as u32) - 1u8;
    let strip = |rest: &mut BigUint, prime: &BigUint| {
        while &*rest % prime == BigUint::ZERO {
            *rest /= prime;
        }
    };
    // `known` also holds the composites that resisted, so that later divisors can shed them.
    let (mut primes, mut known) = (Vec::<BigUint>::new(), Vec::<BigUint>::new());
    for d in (1..=m).filter(|&d| m.is_multiple_of(d)) {
        let mut rest = mersenne(d);
        primes.iter().chain(&known).for_each(|factor| strip(&mut rest, factor));
        let candidates: Vec<u128> = match d {
            ..=128 if p == 2 => mersenne_primes(d),
            _ => (1..=TRIALS).map(|k| (k * d + 1) as u128).collect(),
        };
        for candidate in candidates
            .into_iter()
            .filter(|&candidate| &rest % candidate == BigUint::ZERO)
            .collect::<Vec<_>>()
        {
            if &rest % candidate == BigUint::ZERO {
                primes.push(candidate.into());
                strip(&mut rest, &candidate.into());
            }
        }
        if rest.bits() > 1 {
            if is_probable_prime(&rest) { &mut primes } else { &mut known }.push(rest);
        }
    }
    let mut unfactored = mersenne(m);
    primes.iter().for_each(|prime| strip(&mut unfactored, prime));
    (primes, mersenne(m) / unfactored)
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
