//! Irreducibility and factors of monic polynomials.

use num_bigint::BigUint;

use super::quotient::gcd;
use super::{Prime, Quotient, Scalars, Vector, div_rem, prime_factors};
use crate::algebra::Random;

/// Most reducible polynomials have a factor of this degree at most, which is quick to look for.
const SMALL: usize = 12;
/// Below this, a prime field's elements can all be tried as roots.
const MOST_SIEVED: u32 = 1 << 13;

/// For d = 1, 2, ...: x^(q^d), where the coefficients' field has q elements.
fn conjugates<K: Scalars>(ring: &Quotient<K>) -> impl Iterator<Item = Vector<K>> {
    let order = ring.scalars.order();
    let (first, mut last) = (ring.pow(&ring.x(), &order), None::<Vector<K>>);
    let by_powering = order.bits() as usize <= 2 * ring.size().isqrt();
    std::iter::repeat_with(move || {
        let next = match (&last, ring.small_order()) {
            (None, _) => first.clone(),
            (Some(last), Some(q)) => ring.spread(last, q),
            (Some(last), None) if by_powering => ring.pow(last, &order),
            (Some(last), None) => ring.compose(last, &first),
        };
        last.insert(next).clone()
    })
}

/// x^(q^d) - x is the product of the irreducibles whose degree divides d.
fn common<K: Scalars>(ring: &Quotient<K>, conjugate: &Vector<K>) -> Vector<K> {
    gcd(&ring.scalars, &ring.modulus, &ring.sub(conjugate, &ring.x()))
}

/// Rabin's test: x^(q^n) = x, and no factor has a degree that properly divides n.
pub fn is_irreducible<K: Scalars>(k: &K, f: &[K::Element]) -> bool {
    let (n, ring) = (f.len() - 1, Quotient::new(k.clone(), f.to_vec()));
    let is_coprime = |conjugate: Vector<K>| common(&ring, &conjugate).len() == 1;
    if !conjugates(&ring).take(SMALL.min(n / 2)).all(is_coprime) {
        return false;
    }
    let Some(first) = conjugates(&ring).next().filter(|_| n / 2 > SMALL) else { return true };
    let conjugate = |d: usize| {
        if let Some(q) = ring.small_order() {
            return (1..d).fold(first.clone(), |power, _| ring.spread(&power, q));
        }
        (0..d.ilog2()).rev().fold(first.clone(), |power, bit| {
            let doubled = ring.compose(&power, &power);
            if d >> bit & 1 == 1 { ring.compose(&doubled, &first) } else { doubled }
        })
    };
    let mut divisors = prime_factors(n as u64).into_iter().map(|prime| n / prime as usize);
    conjugate(n) == ring.x() && divisors.all(|d| is_coprime(conjugate(d)))
}

/// An irreducible factor of the least degree.
pub fn least_factor<K: Scalars>(k: &K, f: &[K::Element]) -> Vector<K> {
    let ring = Quotient::new(k.clone(), f.to_vec());
    let products = conjugates(&ring).take(ring.size() / 2).map(|power| common(&ring, &power));
    let found = (1..).zip(products).find(|(_, product)| product.len() > 1);
    found.map_or(f.to_vec(), |(d, product)| equal_degree_factors(k, product, d).swap_remove(0))
}

/// The modulus as two factors, if `trace`, which lies in the prime field modulo each irreducible
/// factor, is a square for some of them and not for all.
pub fn split<K: Scalars>(ring: &Quotient<K>, trace: &Vector<K>) -> Option<[Vector<K>; 2]> {
    let sign = ring.pow(trace, &BigUint::from(ring.characteristic() / 2));
    let part = gcd(&ring.scalars, &ring.modulus, &ring.sub(&sign, &ring.one()));
    let [rest, _] = div_rem(&ring.scalars, &ring.modulus, &part);
    (part.len() > 1 && rest.len() > 1).then_some([part, rest])
}

/// The factors of a product of distinct irreducibles of degree `d`, the least first.
pub fn equal_degree_factors<K: Scalars>(k: &K, f: Vector<K>, d: usize) -> Vec<Vector<K>> {
    let (mut random, p) = (Random::new(0), BigUint::from(k.characteristic()));
    let (mut open, mut factors) = (vec![f], Vec::new());
    while let Some(f) = open.pop() {
        if f.len() == d + 1 {
            factors.push(f);
            continue;
        }
        let ring = Quotient::new(k.clone(), f);
        let powers =
            std::iter::successors(Some(ring.random(&mut random)), |a| Some(ring.pow(a, &p)));
        let trace = powers.take(d * k.degree()).fold(ring.zero(), |sum, a| ring.add(&sum, &a));
        open.extend(split(&ring, &trace).map_or_else(|| vec![ring.modulus.clone()], Vec::from));
    }
    factors.sort_by_cached_key(|f| f.iter().rev().map(|c| k.encoding(c)).collect::<Vec<_>>());
    factors
}

/// The irreducible polynomial of degree `n` with the fewest terms, then the least as an integer.
pub fn lightest_irreducible(k: Prime, n: usize) -> Vec<u32> {
    let (p, mut f) = (k.0, vec![0; n + 1]);
    f[n] = 1;
    if p == 2 || n == 1 {
        let packed = crate::algebra::lightest_irreducible(n);
        return (0..=n).map(|i| packed.bit(i).into()).collect();
    }
    // x^n - a is irreducible exactly when these hold, and a is no power by any prime of n.
    let primes = prime_factors(n as u64);
    if primes.iter().all(|l| u64::from(p - 1) % l == 0) && (!n.is_multiple_of(4) || p % 4 == 1) {
        let is_power = |c: u32, l: u64| k.pow(&(p - c), &(u64::from(p - 1) / l).into()) == 1;
        f[0] =
            (1..p).find(|&c| !primes.iter().any(|&l| is_power(c, l))).expect("a generator is none");
        return f;
    }
    lightest_such(k, n, &|_| true)
}

/// For odd p, the lightest wanted irreducible that has three terms or more. The reciprocal of
/// one that is wanted is too.
pub fn lightest_such(k: Prime, n: usize, is_wanted: &dyn Fn(&[u32]) -> bool) -> Vec<u32> {
    let mut f = vec![0; n + 1];
    f[n] = 1;
    // A trinomial's reciprocal is irreducible with it, so the least has its middle term low.
    let limit = |middle: usize| if middle == 1 { n / 2 + 1 } else { n };
    (1..n)
        .find(|&middle| complete(k, &mut f, middle, limit(middle), is_wanted))
        .expect("every degree has an irreducible");
    f
}

/// Adds the least `middle` terms below x^`limit`, and a constant, that make `f` irreducible.
fn complete(
    k: Prime,
    f: &mut [u32],
    middle: usize,
    limit: usize,
    is_wanted: &dyn Fn(&[u32]) -> bool,
) -> bool {
    if middle > 0 {
        return (middle..limit).any(|exponent| {
            let found = (1..k.0).any(|c| {
                f[exponent] = c;
                complete(k, f, middle - 1, exponent, is_wanted)
            });
            f[exponent] *= u32::from(found);
            found
        });
    }
    let mut has_root = vec![false; k.0.min(MOST_SIEVED) as usize];
    let terms: Vec<(BigUint, u32)> =
        (1..f.len()).filter(|&i| f[i] != 0).map(|i| (i.into(), f[i])).collect();
    for x in (0..k.0).take_while(|_| k.0 < MOST_SIEVED) {
        let value = terms.iter().fold(0, |sum, (i, c)| k.sub(&sum, &k.mul(c, &k.pow(&x, i))));
        has_root[value as usize] = true;
    }
    (1..k.0).filter(|&c| has_root.get(c as usize) != Some(&true)).any(|c| {
        f[0] = c;
        may_be_irreducible(k, f) && is_irreducible(&k, f) && is_wanted(f)
    })
}

/// Two quick tests that every irreducible sparse polynomial passes.
fn may_be_irreducible(k: Prime, f: &[u32]) -> bool {
    let exponents: Vec<usize> = (1..f.len()).filter(|&i| f[i] != 0).collect();
    let n = f.len() - 1;
    let d = (1..=n).rev().find(|d| exponents.iter().all(|e| e % d == 0)).unwrap_or(1);
    if let [m, _] = exponents[..] {
        // The discriminant (Swan) of an irreducible is a square just if n is odd (Stickelberger).
        let power =
            |base: usize, exponent: usize| k.pow(&((base % k.0 as usize) as u32), &exponent.into());
        let (a, b, minus) = (f[m] as usize, f[0] as usize, k.0 as usize - 1);
        let all = |factors: &[u32]| factors.iter().fold(1, |all, factor| k.mul(&all, factor));
        let first = all(&[power(n, n / d), power(b, (n - m) / d)]);
        let second = all(&[
            power(minus, n / d + 1),
            power(n - m, (n - m) / d),
            power(m, m / d),
            power(a, n / d),
        ]);
        let discriminant = all(&[
            power(minus, n * (n - 1) / 2),
            power(b, m - 1),
            power(k.add(&first, &second) as usize, d),
        ]);
        if power(discriminant as usize, minus / 2) != power(minus, n + 1) {
            return false;
        }
    }
    // If it is g(x^e), then g is irreducible too.
    let inner = |e: &u64| f.iter().copied().step_by(*e as usize).collect::<Vec<u32>>();
    prime_factors(d as u64)
        .first()
        .map(inner)
        .is_none_or(|g| may_be_irreducible(k, &g) && is_irreducible(&k, &g))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::dense::product;

    fn monic(k: Prime, n: usize) -> impl Iterator<Item = Vec<u32>> {
        let digits = Quotient::cyclic(k, n);
        (0..k.0.pow(n as u32)).map(move |i| [digits.element(&i.into()), vec![1]].concat())
    }

    #[test]
    fn irreducible_polynomials_have_the_known_counts_and_the_lightest_is_first() {
        for (p, n, count) in [
            (3, 2, 3),
            (3, 4, 18),
            (3, 6, 116),
            (3, 7, 312),
            (3, 8, 810),
            (5, 4, 150),
            (5, 5, 624),
            (7, 3, 112),
        ] {
            let all: Vec<_> = monic(Prime(p), n).filter(|f| is_irreducible(&Prime(p), f)).collect();
            assert!(all.iter().all(|f| may_be_irreducible(Prime(p), f)));
            let lightest = all.iter().min_by_key(|f| f.iter().filter(|&&c| c != 0).count());
            assert_eq!((all.len(), lightest), (count, Some(&lightest_irreducible(Prime(p), n))));
        }
    }

    #[test]
    fn a_product_of_large_factors_is_found_out() {
        let k = Prime(4294967291);
        for degrees in [[13, 26], [14, 15]] {
            let [a, b] = degrees.map(|n| lightest_irreducible(k, n));
            assert!(!is_irreducible(&k, &product(&k, &a, &b)));
            assert_eq!(least_factor(&k, &product(&k, &a, &b)), a);
        }
    }

    #[test]
    fn exactly_the_squares_have_roots() {
        let field = Quotient::new(Prime(3), lightest_irreducible(Prime(3), 4));
        let all: Vec<_> = (0..81u32).map(|i| field.element(&i.into())).collect();
        for a in &all {
            assert_eq!(field.sqrt(a).as_ref(), all.iter().find(|root| field.mul(root, root) == *a));
        }
    }
}
