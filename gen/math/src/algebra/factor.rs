//! Irreducibility and factors over GF(2).

use super::{Modulus, Poly, Random};

/// Rabin's test: x^(2^m) = x, and no factor has a degree that properly divides m.
pub fn is_irreducible(poly: &Poly) -> bool {
    let m = poly.degree();
    if m <= 1 {
        return m == 1;
    }
    let x = Poly::monomial(1);
    let modulus = Modulus::new(poly.clone());
    let mut power = x.clone();
    let mut checkpoints = Vec::new();
    for k in 1..=m {
        power = modulus.square(&power);
        if m.is_multiple_of(k) && is_prime(m / k) {
            checkpoints.push(&power + &x);
        }
    }
    power == x && checkpoints.iter().all(|difference| difference.gcd(poly).is_one())
}

pub fn is_prime(n: usize) -> bool {
    n >= 2 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

/// An irreducible factor of the least degree, of a polynomial of degree 1 or more.
pub fn least_factor(poly: &Poly) -> Poly {
    let x = Poly::monomial(1);
    let modulus = Modulus::new(poly.clone());
    // x^(2^d) + x is the product of the irreducibles whose degree divides d.
    for (d, power) in modulus.conjugates(x.clone()).enumerate().skip(1).take(poly.degree() / 2) {
        let product = (&power + &x).gcd(poly);
        if !product.is_one() {
            return split_equal_degrees(product, d);
        }
    }
    poly.clone()
}

/// One factor of a product of distinct irreducibles of degree `d`.
fn split_equal_degrees(mut product: Poly, d: usize) -> Poly {
    let mut random = Random::new(0);
    while product.degree() > d {
        // A trace is 0 or 1 modulo each factor, so it tells about half of them from the rest.
        let modulus = Modulus::new(product.clone());
        let conjugates = modulus.conjugates(random.poly(product.degree())).take(d);
        let part = conjugates.fold(Poly::ZERO, |sum, power| &sum + &power).gcd(&product);
        if !part.is_one() && part != product {
            product = product.div_rem(&part).0.min(part);
        }
    }
    product
}

/// The irreducible polynomial of this degree with the fewest terms, then the least as an integer.
pub fn lightest_irreducible(degree: usize) -> Poly {
    if degree == 1 {
        return Poly::monomial(1);
    }
    lightest_binary_such(degree, &|_| true)
}

/// The lightest wanted irreducible, from degree 2 on. The reciprocal of a wanted one must be wanted too.
pub fn lightest_binary_such(degree: usize, is_wanted: &dyn Fn(&Poly) -> bool) -> Poly {
    let sieve = Sieve::new(degree);
    // A trinomial's reciprocal is irreducible with it. By Swan's theorem there is none when 8
    // divides the degree.
    let last_trinomial = if degree.is_multiple_of(8) { 0 } else { degree / 2 };
    let trinomials = (1..=last_trinomial).map(|a| vec![degree, a, 0]);
    let pentanomials = (3..degree)
        .flat_map(|a| (2..a).flat_map(move |b| (1..b).map(move |c| vec![degree, a, b, c, 0])));
    trinomials
        .chain(pentanomials)
        .filter(|exponents| sieve.passes(exponents))
        .map(Poly::from_exponents)
        .find(|poly| is_irreducible(poly) && is_wanted(poly))
        .expect("every degree within the limit has such a trinomial or pentanomial")
}

/// Rules out sparse polynomials that are squares or have a small factor.
struct Sieve {
    /// For each small irreducible polynomial, the powers of x modulo it.
    powers: Vec<Vec<u16>>,
}

impl Sieve {
    fn new(degree: usize) -> Self {
        let powers_modulo = |divisor: u64| {
            let (divisor, top) = (divisor as u16, 1 << divisor.ilog2());
            let mut powers = vec![1; degree + 1];
            let mut i = 0;
            while i < degree {
                let shifted = powers[i] << 1;
                i += 1;
                powers[i] = if shifted & top == 0 { shifted } else { shifted ^ divisor };
            }
            powers
        };
        let small = (7..2 << degree.ilog2().min(12)).step_by(2);
        let divisors = small.filter(|&divisor| is_irreducible(&Poly::from(divisor)));
        Self { powers: divisors.map(powers_modulo).collect() }
    }

    fn passes(&self, exponents: &[usize]) -> bool {
        let remainder = |powers: &Vec<u16>| exponents.iter().fold(0, |sum, &e| sum ^ powers[e]);
        exponents.iter().any(|exponent| exponent % 2 == 1)
            && self.powers.iter().all(|powers| remainder(powers) != 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn irreducible_polynomials_have_the_known_counts() {
        let count =
            |m: u32| (1u64 << m..2u64 << m).filter(|&p| is_irreducible(&Poly::from(p))).count();
        assert_eq!(
            (1..=12).map(count).collect::<Vec<_>>(),
            [2, 1, 2, 3, 6, 9, 18, 30, 56, 99, 186, 335]
        );
    }

    #[test]
    fn the_least_factor_divides_and_is_irreducible() {
        for bits in 2..2048 {
            let poly = Poly::from(bits);
            let factor = least_factor(&poly);
            let by_trial = (2..).map(Poly::from).find(|d| poly.div_rem(d).1.is_zero()).unwrap();
            assert!(poly.div_rem(&factor).1.is_zero());
            assert_eq!(factor.degree(), by_trial.degree());
        }
    }

    #[test]
    fn the_lightest_polynomial_is_the_first_by_weight_then_value() {
        for m in 1..=13 {
            let all = (1u64 << m..2u64 << m).map(Poly::from).filter(is_irreducible);
            assert_eq!(Some(lightest_irreducible(m)), all.min_by_key(Poly::weight));
        }
    }
}
