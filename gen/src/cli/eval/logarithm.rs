//! Discrete logarithms, by Pohlig and Hellman's method over baby steps and giant steps.

use std::collections::HashMap;

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::order::factors;
use gfsmith_math::field::{AnyField, Field, Operator, odd};
use gfsmith_math::spec::Error;
use num_bigint::BigUint;

/// The most products of two coordinates, or of two words for p = 2, that the baby steps may take.
const MOST_WORK: u64 = 1 << 21;

/// The least element, in `lsb` order, whose powers are all but zero.
pub(super) fn least_primitive(any: &AnyField) -> Result<Poly, Error> {
    let (p, m) = (any.characteristic(), any.degree());
    if let Some(field) = any.binary().filter(|_| m <= 128) {
        return Ok(field.least_primitive());
    }
    let primes = factors(p, m).ok_or_else(|| {
        Error::new(format!(
            "{p}^{m} - 1 cannot be factored quickly, so no element is known to be primitive"
        ))
        .help("give a base of small order, as in log(a, base)")
    })?;
    let lsb = |a: Poly| any.binary().map_or(a.clone(), |field| field.reorder(&a));
    // The first encodings often fill a subfield, which has no such element.
    let fills = |&n: &usize| {
        (0..n)
            .map(|i| lsb(any.unit(i)))
            .all(|a| any.apply(&Operator::Frobenius(n), &[&a]) == Some(a))
    };
    let first = (1..m).rev().filter(|&n| m.is_multiple_of(n)).find(fills).unwrap_or(0);
    let start = BigUint::from(p).pow(first as u32);
    let mut candidates = (0..1024u32).filter_map(|i| any.decode(&(&start + i))).map(lsb);
    candidates.find(|a| any.generates(a, &primes)).ok_or_else(|| {
        Error::new("the least primitive element is out of reach")
            .help("give the key `generator`, or a base")
    })
}

/// The least k for which `base`^k is `a`.
pub(super) fn logarithm(any: &AnyField, a: &Poly, base: &Poly) -> Result<BigUint, Error> {
    if a.is_zero() {
        return Err(Error::new("zero has no logarithm").help("no power of another element is zero"));
    }
    let (field, [a, base]) = match any {
        AnyField::Binary(field) => {
            let flat = Field::polynomial(field.level().flat().modulus.poly().clone());
            (AnyField::Binary(flat), [a, base].map(|v| field.level().flatten(&field.reorder(v))))
        }
        AnyField::Odd(field) => {
            let flatten = |v: &Poly| Poly::from_digits(&field.flatten(&v.digits(any.degree())));
            (AnyField::Odd(odd::Field::polynomial(field.flat().clone())), [a, base].map(flatten))
        }
    };
    let ((order, mut primes), one) = (field.factored_order(&base)?, field.integer(1));
    if field.pow(&a, &order) != one {
        return Err(Error::new(format!(
            "the value is no power of the base, whose order is {order}"
        ))
        .help("give a base that is primitive"));
    }
    primes.retain(|prime| &order % prime == BigUint::ZERO);
    primes.sort_by(|a, b| b.cmp(a));
    // Throughout, a / base^log is a power of base^done.
    let (mut log, mut done) = (BigUint::ZERO, BigUint::from(1u8));
    for prime in &primes {
        let root = field.pow(&base, &(&order / prime));
        while &order / &done % prime == BigUint::ZERO {
            let rest = field.mul(&a, &field.pow(&base, &(&order - &log)));
            log +=
                search(&field, &field.pow(&rest, &(&order / &done / prime)), &root, prime)? * &done;
            done *= prime;
        }
    }
    Ok(log)
}

/// The logarithm of `a`, to a base whose order is `prime`.
fn search(field: &AnyField, a: &Poly, base: &Poly, prime: &BigUint) -> Result<BigUint, Error> {
    if *a == field.integer(1) {
        return Ok(BigUint::ZERO);
    }
    let size = if field.characteristic() == 2 {
        field.degree().div_ceil(64)
    } else {
        field.degree().div_ceil(4)
    };
    let steps = u64::try_from(prime.sqrt() + 1u8)
        .ok()
        .filter(|&steps| steps <= MOST_WORK / (size * size) as u64);
    let steps = steps.ok_or_else(|| {
        Error::new(format!(
            "the logarithm is out of reach: the order of the base has a prime of {} bits",
            prime.bits()
        ))
        .help(
            "it takes about the square root of that prime in steps; give a base of smoother order",
        )
    })?;
    let babies: HashMap<Poly, u64> = field.powers(base).zip(0..steps).collect();
    let stride = field.pow(base, &(prime - steps % prime));
    let giants = std::iter::successors(Some(a.clone()), |a| Some(field.mul(a, &stride)));
    let found = giants.zip(0..=steps).find_map(|(giant, i)| Some(i * steps + babies.get(&giant)?));
    Ok(found.unwrap_or_default() % prime)
}
