//! Normal and self-dual normal elements of GF(q^n) over any GF(q) (Arnault, Pickett and Vinatier).
//!
//! Polynomials modulo X^n - 1 act on the field, X as the q-th power. conj sends X to 1/X. Each pick
//! here is a stored format.

use num_bigint::BigUint;

use crate::algebra::Random;
use crate::algebra::dense::{
    Echelon, Matrix, Prime, Quotient, Scalars, Tabled, Vector, div_rem, equal_degree_factors,
    is_irreducible, lightest_irreducible, product,
};
use crate::spec::Error;

/// Refuses a degree at which GF(q^n), of characteristic `p`, has no self-dual normal basis.
pub fn check_exists(p: u32, n: usize) -> Result<(), Error> {
    let reason = match n % 4 {
        0 => "4 divides the degree",
        2 if p != 2 => "the degree is even, and the characteristic odd",
        _ => return Ok(()),
    };
    Err(Error::new(format!("there is no self-dual normal basis of degree {n}: {reason}")).help(
        format!(
            "a normal basis exists at any degree, and degrees {} and {} have a self-dual one",
            n - 1,
            n + 1
        ),
    ))
}

/// An irreducible polynomial of degree `n`: the prime field's lightest if that stays one, and else
/// the first of a fixed pseudo-random sequence.
pub fn irreducible<K: Scalars>(k: &K, n: usize) -> Vector<K> {
    if (2..=n).all(|d| !n.is_multiple_of(d) || !k.degree().is_multiple_of(d)) {
        let multiple = |c: u32| {
            (0..32).rev().fold(k.zero(), |sum, bit| {
                let twice = k.add(&sum, &sum);
                if c >> bit & 1 == 1 { k.add(&twice, &k.one()) } else { twice }
            })
        };
        return lightest_irreducible(Prime(k.characteristic()), n)
            .into_iter()
            .map(multiple)
            .collect();
    }
    let mut random = Random::new(0);
    let candidate = || (0..n).map(|_| k.random(&mut random)).chain([k.one()]).collect();
    std::iter::repeat_with(candidate).find(|f: &Vector<K>| is_irreducible(k, f)).unwrap_or_default()
}

pub fn conj<T: Clone>(u: &[T]) -> Vec<T> {
    u[..1].iter().chain(u[1..].iter().rev()).cloned().collect()
}

/// The part m of n that is prime to p, and the irreducible factors of X^m - 1, each with the one
/// whose roots are the inverses of its own. Of such a pair, only the lesser is listed.
pub struct Cyclotomic<K: Scalars> {
    pub ring: Quotient<K>,
    pub factors: Vec<Factor<K>>,
}

pub struct Factor<K: Scalars> {
    pub field: Quotient<K>,
    /// The order of its roots.
    pub order: usize,
    pub is_paired: bool,
    /// One modulo this factor, and zero modulo the others.
    pub idempotent: Vector<K>,
}

/// For each order d that divides m: d, the degree of its factors, and whether they come in pairs.
pub fn root_orders(q: &BigUint, m: usize) -> Vec<(usize, usize, bool)> {
    let describe = |d: usize| {
        let step = usize::try_from(q % d).unwrap_or(0);
        let powers = std::iter::successors(Some(step), |power| Some(power * step % d));
        let degree = 1 + powers.clone().take_while(|&power| power != 1 % d).count();
        (d, degree, !powers.take(degree).any(|power| power == d - 1))
    };
    (1..=m).filter(|&d| m.is_multiple_of(d)).map(describe).collect()
}

pub fn coprime_part(n: usize, p: u32) -> usize {
    let parts =
        std::iter::successors(Some(n), |m| m.is_multiple_of(p as usize).then(|| m / p as usize));
    parts.last().unwrap_or(n)
}

impl<K: Scalars> Cyclotomic<K> {
    pub fn new(k: &K, n: usize) -> Self {
        let ring = Quotient::cyclic(k.clone(), coprime_part(n, k.characteristic()));
        let (mut known, mut factors) = (Vec::<(usize, Vector<K>)>::new(), Vec::new());
        for (order, degree, is_paired) in root_orders(&k.order(), ring.size()) {
            let lower = known.iter().filter(|(d, _)| order.is_multiple_of(*d));
            let lower = lower.fold(vec![k.one()], |all, (_, f)| product(k, &all, f));
            let [whole, _] = div_rem(k, &Quotient::cyclic(k.clone(), order).modulus, &lower);
            known.push((order, whole.clone()));
            for f in equal_degree_factors(k, whole, degree) {
                let [others, _] = div_rem(k, &ring.modulus, &f);
                let field = Quotient::new(k.clone(), f);
                let inverse = field.inv(&field.reduce(others.clone())).expect("the factors differ");
                let idempotent = ring.mul(&others, &inverse);
                if factors.iter().all(|other: &Factor<K>| other.idempotent != conj(&idempotent)) {
                    factors.push(Factor { field, order, is_paired, idempotent });
                }
            }
        }
        Self { ring, factors }
    }

    /// In odd characteristic, a v with v conj(v) = r. `trace` is a square root of r at X = 1.
    fn halve(&self, r: &Vector<K>, trace: &K::Element) -> Vector<K> {
        let ring = &self.ring;
        let part = |Factor { field, order, is_paired, idempotent }: &Factor<K>| {
            let mirror = |z: &Vector<K>| field.reduce(conj(&ring.reduce(z.clone())));
            // Scaling z by a constant changes nothing, so after 1 it goes on from X.
            let encodings = std::iter::successors(Some(ring.scalars.order()), |e| Some(e + 1u8));
            let mut candidates =
                [field.one()].into_iter().chain(encodings.map(|e| field.element(&e)));
            let with = |z: Vector<K>| {
                let root = field.sqrt(&field.mul(r, &field.inv(&field.mul(&z, &mirror(&z)))?))?;
                (mirror(&root) == root).then(|| field.mul(&z, &root))
            };
            match (order, is_paired) {
                (1, _) => ring.scale(idempotent, trace),
                (_, true) => ring.add(&ring.mul(idempotent, r), &conj(idempotent)),
                _ => ring.mul(idempotent, &candidates.find_map(with).unwrap_or_default()),
            }
        };
        self.factors.iter().fold(ring.zero(), |sum, factor| ring.add(&sum, &part(factor)))
    }
}

/// A field over GF(q), prepared for work on its conjugates.
pub struct Galois<'a, K: Scalars> {
    pub field: &'a Quotient<K>,
    frobenius: Matrix<K>,
    traces: Vector<K>,
}

impl<'a, K: Scalars> Galois<'a, K> {
    pub fn new(field: &'a Quotient<K>) -> Self {
        Self { field, frobenius: field.frobenius(), traces: field.traces() }
    }

    pub fn conjugates(&self, a: &Vector<K>) -> Vec<Vector<K>> {
        let all = std::iter::successors(Some(a.clone()), |c| Some(self.frobenius.apply(c)));
        all.take(self.field.size()).collect()
    }

    /// R, whose coefficient i is Tr(a a_i). It is a unit exactly when a is normal.
    fn gram(&self, a: &Vector<K>) -> Vector<K> {
        let (field, k) = (self.field, &self.field.scalars);
        let multiples = field.multiples(a.clone(), field.x()).take(field.size());
        let form: Vector<K> = multiples.map(|multiple| k.dot(&self.traces, &multiple)).collect();
        self.conjugates(a).iter().map(|conjugate| k.dot(&form, conjugate)).collect()
    }

    /// The first normal element among the inverses of those encoded q, q + 1, ...; at degree 1, one.
    pub fn first_normal(&self) -> Vector<K> {
        let (field, order) = (self.field, self.field.order());
        let ring = Quotient::cyclic(field.scalars.clone(), field.size());
        let encodings = std::iter::successors(Some(field.scalars.order()), |e| Some(e + 1u8));
        let mut inverses = encodings.filter_map(|e| field.inv(&field.element(&(e % &order))));
        let has_trace = |a: &Vector<K>| !field.scalars.is_zero(&field.scalars.dot(&self.traces, a));
        inverses.find(|a| has_trace(a) && ring.inv(&self.gram(a)).is_some()).unwrap_or_default()
    }

    /// From the first normal element a: if v conj(v) = R, then (1/v).a is self-dual.
    pub fn self_dual(&self) -> Vector<K> {
        let (k, n, a) = (&self.field.scalars, self.field.size(), self.first_normal());
        let (ring, r, m) =
            (Quotient::cyclic(k.clone(), n), self.gram(&a), coprime_part(n, k.characteristic()));
        let inv = |unit: &Vector<K>| {
            ring.inv(unit).expect("R is a unit for a normal element, and so is v")
        };
        let folded = Quotient::cyclic(k.clone(), m).reduce(r.clone());
        let mut v = ring.reduce(match k.characteristic() {
            2 => (0..m).map(|i| k.pow(&folded[2 * i % m], &(k.order() / 2u8))).collect(),
            _ => Cyclotomic::new(k, n).halve(&folded, &k.dot(&self.traces, &a)),
        });
        if m < n {
            let y = ring.mul(&r, &inv(&ring.mul(&v, &conj(&v))));
            let mut rest = ring.one();
            match k.characteristic() {
                2 => (1..=(m - 1) / 2)
                    .for_each(|i| [rest[i], rest[i + m]] = [y[i].clone(), y[i].clone()]),
                _ => rest = ring.pow(&y, &(n / m).div_ceil(2).into()),
            }
            v = ring.mul(&v, &rest);
        }
        Matrix::from_columns(k, &self.conjugates(&a)).apply(&inv(&v))
    }

    pub fn minimal_polynomial(field: &Quotient<K>, a: &Vector<K>) -> Vector<K> {
        Echelon::until_dependent(&field.scalars, field.multiples(field.one(), a.clone())).1
    }
}

/// The polynomial whose roots are the basis of the step `self-dual(n)`.
pub fn step_polynomial<K: Scalars>(k: &K, n: usize) -> Result<Vector<K>, Error> {
    fn over<K: Scalars>(k: &K, n: usize) -> Vector<K> {
        let field = Quotient::new(k.clone(), irreducible(k, n));
        Galois::minimal_polynomial(&field, &Galois::new(&field).self_dual())
    }
    check_exists(k.characteristic(), n)?;
    // The work takes several times n^3 products, so a table of that many pays for itself.
    Ok(match Tabled::new(k, n.pow(3)) {
        Some(tabled) => over(&tabled, n).into_iter().map(|c| k.element(&c.into())).collect(),
        None => over(k, n),
    })
}
