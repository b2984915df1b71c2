//! The lightest self-dual normal bases of GF(q^n) over GF(q), by a walk over all of them.
//!
//! From one generator g, the others are u.g for the u with u conj(u) = 1. Shifts and signs keep the
//! weight, so the walk takes one *class* of n or 2n generators at a time. A checkpoint counts
//! classes, so their order is a stored format.

mod binary;
mod group;
mod walk;

use std::ops::Range;

use gfsmith_math::algebra::Modulus;
use gfsmith_math::algebra::dense::{
    Prime, Quotient, Scalars, Tabled, lightest_irreducible, prime_factors,
};
use gfsmith_math::field::Normal;
use gfsmith_math::field::odd::polynomial_text;
use gfsmith_math::field::self_dual::{
    Galois, check_exists, coprime_part, irreducible, root_orders,
};
use gfsmith_math::spec::{Error, Key, MAX_DEGREE, Spec};
use num_bigint::BigUint;

use walk::Walk;

/// A search of more classes than this would take years.
const MOST_CLASSES: u64 = 1 << 50;

/// The lightest classes among some.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Best {
    pub weight: usize,
    pub count: u64,
    /// The number of the first.
    pub first: u64,
}

impl Best {
    pub fn merge(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        match (a, b) {
            (Some(a), Some(b)) if a.weight == b.weight => Some(Self {
                count: a.count.saturating_add(b.count),
                first: a.first.min(b.first),
                ..a
            }),
            _ => a.into_iter().chain(b).min_by_key(|best| best.weight),
        }
    }
}

/// A field and a degree that have self-dual bases.
#[derive(Clone, Copy)]
pub struct Problem {
    prime: Prime,
    /// The degree of GF(q).
    power: usize,
    degree: usize,
}

/// One basis, and the way to all others.
pub trait Search: Sync {
    /// The weight and the spec of the basis that was constructed, or of the one in a class.
    fn basis(&self, class: Option<u64>) -> (usize, Spec);
    /// A weight that some class has.
    fn bound(&self) -> usize;
    /// The lightest of these classes, unless they are all heavier than `bound`.
    fn scan(&self, classes: Range<u64>, bound: usize) -> Option<Best>;
}

impl Problem {
    pub fn new(q: u64, degree: usize) -> Result<Self, Error> {
        // The highest root that q has is its prime, if it has one.
        let root = |power: u32| {
            let guess = (q as f64).powf(1.0 / f64::from(power)).round() as u64;
            Some((if power == 1 { q } else { guess }, power))
                .filter(|(p, _)| p.checked_pow(power) == Some(q))
        };
        let (p, power) = (1..64).rev().find_map(root).unwrap_or((q, 1));
        let prime = u32::try_from(p).ok().filter(|_| prime_factors(p) == [p]).ok_or_else(|| {
            Error::new(format!("q = {q} is not a power of a prime below 2^32"))
                .help("give one such as 2, 9 or 1009")
        })?;
        if degree * power as usize > MAX_DEGREE {
            return Err(Error::new(format!(
                "the total degree {} is past the limit of {MAX_DEGREE}",
                degree * power as usize
            ))
            .help("give a smaller q or degree"));
        }
        check_exists(prime, degree).map(|()| Self {
            prime: Prime(prime),
            power: power as usize,
            degree,
        })
    }

    fn q(&self) -> BigUint {
        BigUint::from(self.prime.0).pow(self.power as u32)
    }

    /// The generators in a class.
    fn class_size(&self) -> usize {
        self.degree * if self.prime.0 == 2 { 1 } else { 2 }
    }

    /// The number of elements that generate a self-dual normal basis.
    pub fn generators(&self) -> BigUint {
        let (q, n, m) = (self.q(), self.degree, coprime_part(self.degree, self.prime.0));
        let free = if self.prime.0 == 2 && m < n { m.div_ceil(2) } else { (n - m) / 2 };
        let part = |(order, degree, is_paired): (usize, usize, bool)| {
            let primes = prime_factors(order as u64).into_iter().map(|l| l as usize);
            let factors = primes.fold(order, |roots, l| roots / l * (l - 1)) / degree;
            match (order, is_paired) {
                (1, _) => BigUint::from(self.class_size() / n),
                (_, true) => (q.pow(degree as u32) - 1u8).pow(factors as u32 / 2),
                _ => (q.pow(degree as u32 / 2) + 1u8).pow(factors as u32),
            }
        };
        root_orders(&q, m).into_iter().map(part).product::<BigUint>() * q.pow(free as u32)
    }

    pub fn classes(&self) -> Result<u64, Error> {
        let classes = self.generators() / self.class_size();
        u64::try_from(&classes).ok().filter(|&classes| classes <= MOST_CLASSES).ok_or_else(|| {
            Error::new(format!(
                "there are about 2^{} bases to try, past the limit of 2^50",
                classes.bits() - 1
            ))
            .help("--one constructs a self-dual basis without searching")
        })
    }

    /// The weight and the spec of the basis that a search starts from.
    pub fn one(&self) -> (usize, Spec) {
        if (self.prime.0, self.power) != (2, 1) || self.degree == 1 {
            return self.start(false).basis(None);
        }
        // Over GF(2) the same rule runs on packed words.
        let modulus = gfsmith_math::algebra::lightest_irreducible(self.degree);
        let level = Normal::self_dual(&Modulus::new(modulus.clone()));
        let mut spec = Spec::default();
        spec.set(Key::Modulus, modulus.to_string());
        spec.set(Key::NormalElement, level.flatten(level.generator()).to_string());
        (level.times(level.generator()).weight(), spec)
    }

    /// Constructs one basis. Unless `walks`, it can do no more than tell of that one.
    pub fn start(&self, walks: bool) -> Box<dyn Search> {
        let (prime, mut spec) = (self.prime, Spec::default());
        if prime.0 != 2 {
            spec.set(Key::Characteristic, prime.0.to_string());
        }
        if self.power == 1 {
            let walk = self.over(prime, spec, walks);
            return if prime.0 == 2 { binary::faster(walk) } else { Box::new(walk) };
        }
        let field = Quotient::new(prime, lightest_irreducible(prime, self.power));
        spec.set(Key::Modulus, polynomial_text(&prime, &field.modulus, 'x'));
        match Tabled::new(&field, usize::MAX) {
            Some(tabled) => Box::new(self.over(tabled, spec, walks)),
            None => Box::new(self.over(field, spec, walks)),
        }
    }

    fn over<K: Scalars>(&self, k: K, spec: Spec, walks: bool) -> Walk<K> {
        let field = Quotient::new(k.clone(), irreducible(&k, self.degree));
        let galois = Galois::new(&field);
        let conjugates = galois.conjugates(&galois.self_dual());
        Walk::new(field, &conjugates, walks.then(|| group::Group::new(&k, self.degree)), spec)
    }
}
