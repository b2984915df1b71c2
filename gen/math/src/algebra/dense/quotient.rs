//! Polynomials, and the ring of them modulo a monic one.

use num_bigint::BigUint;

use super::{Matrix, Scalars, Vector};

/// A modulus of up to this many lower terms is applied term by term.
const MOST_SPARSE: usize = 6;

fn trimmed<K: Scalars>(k: &K, mut a: Vector<K>) -> Vector<K> {
    while a.pop_if(|top| k.is_zero(top)).is_some() {}
    a
}

/// The difference, without zeros at the top.
fn sub<K: Scalars>(k: &K, a: &[K::Element], b: &[K::Element]) -> Vector<K> {
    let zero = k.zero();
    let entry = |i| k.sub(a.get(i).unwrap_or(&zero), b.get(i).unwrap_or(&zero));
    trimmed(k, (0..a.len().max(b.len())).map(entry).collect())
}

pub fn product<K: Scalars>(k: &K, a: &[K::Element], b: &[K::Element]) -> Vector<K> {
    let a = &a[..a.iter().rposition(|c| !k.is_zero(c)).map_or(0, |top| top + 1)];
    let b: Vector<K> = b.iter().rev().skip_while(|c| k.is_zero(c)).cloned().collect();
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    // Zeros at the bottom only shift the product.
    let low = a.iter().take_while(|c| k.is_zero(c)).count();
    let other = b.iter().rev().take_while(|c| k.is_zero(c)).count();
    let (a, b) = (&a[low..], &b[..b.len() - other]);
    let coefficient = |i: usize| {
        k.dot(&a[(i + 1).saturating_sub(b.len())..], &b[b.len().saturating_sub(i + 1)..])
    };
    let zeros = std::iter::repeat_n(k.zero(), low + other);
    zeros.chain((0..a.len() + b.len() - 1).map(coefficient)).collect()
}

/// The quotient and the remainder, without zeros at the top, by a divisor whose top is not zero.
pub fn div_rem<K: Scalars>(k: &K, a: &[K::Element], divisor: &[K::Element]) -> [Vector<K>; 2] {
    let n = divisor.len() - 1;
    let over_top = k.inv(&divisor[n]).expect("the top coefficient is not zero");
    let reversed: Vector<K> = divisor[..n].iter().rev().cloned().collect();
    let mut quotient = vec![k.zero(); a.len().saturating_sub(n)];
    for i in (0..quotient.len()).rev() {
        quotient[i] = k.mul(&k.sub(&a[i + n], &k.dot(&quotient[i + 1..], &reversed)), &over_top);
    }
    let entry = |i: usize| k.sub(&a[i], &k.dot(&quotient, &reversed[n - 1 - i..]));
    let remainder = (0..n.min(a.len())).map(entry).collect();
    [trimmed(k, quotient), trimmed(k, remainder)]
}

/// The monic greatest common divisor of a monic `a` and `b`.
pub(super) fn gcd<K: Scalars>(k: &K, a: &[K::Element], b: &[K::Element]) -> Vector<K> {
    let (mut a, mut b) = (a.to_vec(), trimmed(k, b.to_vec()));
    while let Some(over_top) = b.last().and_then(|top| k.inv(top)) {
        while let Some(shift) = a.len().checked_sub(b.len()) {
            let factor = k.mul(&a[a.len() - 1], &over_top);
            k.take_multiple(&mut a[shift..], &b, &factor);
            a = trimmed(k, a);
        }
        (a, b) = (b, a);
    }
    let [monic, _] = div_rem(k, &a, &a[a.len() - 1..]);
    monic
}

/// K[x] modulo a monic polynomial of degree n. An element has n coefficients.
#[derive(Clone, Debug)]
pub struct Quotient<K: Scalars> {
    pub scalars: K,
    pub modulus: Vector<K>,
    /// The exponents of its lower terms.
    terms: Vec<usize>,
}

impl<K: Scalars> Quotient<K> {
    pub fn new(scalars: K, modulus: Vector<K>) -> Self {
        let terms = (0..modulus.len() - 1).filter(|&i| !scalars.is_zero(&modulus[i])).collect();
        Self { scalars, modulus, terms }
    }

    /// Modulo x^n - 1.
    pub fn cyclic(k: K, n: usize) -> Self {
        let mut modulus = vec![k.zero(); n + 1];
        (modulus[0], modulus[n]) = (k.neg(&k.one()), k.one());
        Self::new(k, modulus)
    }

    /// The number of coefficients.
    pub fn size(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn reduce(&self, mut a: Vector<K>) -> Vector<K> {
        let (k, n) = (&self.scalars, self.size());
        if self.terms.len() > MOST_SPARSE && a.len() > n {
            [_, a] = div_rem(k, &a, &self.modulus);
        }
        // The top coefficients fold down together, as many as do not reach one another.
        let gap = n - self.terms.last().unwrap_or(&0);
        while a.len() > n {
            let start = a.len().saturating_sub(gap).max(n);
            let (rest, top) = a.split_at_mut(start);
            for &i in &self.terms {
                k.take_multiple(&mut rest[start - n + i..], top, &self.modulus[i]);
            }
            a.truncate(start);
        }
        a.resize(n, k.zero());
        a
    }

    pub fn monomial(&self, coefficient: K::Element, exponent: usize) -> Vector<K> {
        self.reduce([vec![self.scalars.zero(); exponent], vec![coefficient]].concat())
    }

    pub fn x(&self) -> Vector<K> {
        self.monomial(self.scalars.one(), 1)
    }

    pub fn scale(&self, a: &[K::Element], factor: &K::Element) -> Vector<K> {
        a.iter().map(|c| self.scalars.mul(c, factor)).collect()
    }

    /// `first`, `first` times `a`, `first` times `a`^2, ...
    pub fn multiples(&self, first: Vector<K>, a: Vector<K>) -> impl Iterator<Item = Vector<K>> {
        std::iter::successors(Some(first), move |previous| Some(self.mul(previous, &a)))
    }

    /// The polynomial `f` at `a`, in about 2 sqrt(n) products (Paterson and Stockmeyer).
    pub fn compose(&self, f: &[K::Element], a: &Vector<K>) -> Vector<K> {
        let stride = f.len().isqrt().max(1);
        let mut powers: Vec<_> = self.multiples(self.one(), a.clone()).take(stride + 1).collect();
        let step = powers.pop().unwrap_or_default();
        let small = Matrix::from_columns(&self.scalars, &powers);
        f.chunks(stride)
            .rev()
            .fold(self.zero(), |sum, c| self.add(&self.mul(&sum, &step), &small.apply(c)))
    }

    /// The order q of K, if it is so small and the modulus so sparse that [`spread`](Self::spread)
    /// is quicker than a product.
    pub fn small_order(&self) -> Option<usize> {
        let order = usize::try_from(self.scalars.order()).ok()?;
        (self.terms.len() <= MOST_SPARSE && order <= self.size() / 16).then_some(order)
    }

    /// `a` at x^q, which is a^q.
    pub fn spread(&self, a: &[K::Element], q: usize) -> Vector<K> {
        let mut spread = vec![self.scalars.zero(); q * a.len()];
        spread.iter_mut().step_by(q).zip(a).for_each(|(place, c)| *place = c.clone());
        self.reduce(spread)
    }

    /// The map a -> a^q, where K has q elements.
    pub fn frobenius(&self) -> Matrix<K> {
        let image = self.pow(&self.x(), &self.scalars.order());
        let columns: Vec<_> = self.multiples(self.one(), image).take(self.size()).collect();
        Matrix::from_columns(&self.scalars, &columns)
    }

    /// The trace of each power of x down to K: the series f'/f in 1/x, for the modulus f.
    pub fn traces(&self) -> Vector<K> {
        let (k, n) = (&self.scalars, self.size());
        let counts = std::iter::successors(Some(k.one()), |count| Some(k.add(count, &k.one())));
        let derivative = counts.zip(&self.modulus[1..]).map(|(i, c)| k.mul(&i, c));
        let shifted: Vector<K> = vec![k.zero(); n].into_iter().chain(derivative).collect();
        let [mut series, _] = div_rem(k, &shifted, &self.modulus);
        series.resize(n, k.zero());
        series.reverse();
        series
    }
}

impl<K: Scalars> Scalars for Quotient<K> {
    type Element = Vector<K>;

    fn characteristic(&self) -> u32 {
        self.scalars.characteristic()
    }

    fn degree(&self) -> usize {
        self.scalars.degree() * self.size()
    }

    fn zero(&self) -> Vector<K> {
        vec![self.scalars.zero(); self.size()]
    }

    fn one(&self) -> Vector<K> {
        self.monomial(self.scalars.one(), 0)
    }

    fn is_zero(&self, a: &Vector<K>) -> bool {
        a.iter().all(|c| self.scalars.is_zero(c))
    }

    fn add(&self, a: &Vector<K>, b: &Vector<K>) -> Vector<K> {
        a.iter().zip(b).map(|(a, b)| self.scalars.add(a, b)).collect()
    }

    fn sub(&self, a: &Vector<K>, b: &Vector<K>) -> Vector<K> {
        a.iter().zip(b).map(|(a, b)| self.scalars.sub(a, b)).collect()
    }

    fn mul(&self, a: &Vector<K>, b: &Vector<K>) -> Vector<K> {
        self.reduce(product(&self.scalars, a, b))
    }

    /// It reduces once.
    fn dot(&self, a: &[Vector<K>], b: &[Vector<K>]) -> Vector<K> {
        let mut sum = vec![self.scalars.zero(); 2 * self.size()];
        for product in a.iter().zip(b).map(|(a, b)| product(&self.scalars, a, b)) {
            sum.iter_mut().zip(product).for_each(|(sum, c)| *sum = self.scalars.add(sum, &c));
        }
        self.reduce(sum)
    }

    fn inv(&self, a: &Vector<K>) -> Option<Vector<K>> {
        let k = &self.scalars;
        // Each pair is a remainder, and the multiple of a that it is congruent to.
        let (mut u, mut v) =
            ((self.modulus.clone(), Vec::new()), (trimmed(k, a.clone()), vec![k.one()]));
        while v.0.len() > 1 {
            let [quotient, remainder] = div_rem(k, &u.0, &v.0);
            let multiple = sub(k, &u.1, &product(k, &quotient, &v.1));
            (u, v) = (v, (remainder, multiple));
        }
        Some(self.reduce(self.scale(&v.1, &k.inv(v.0.first()?)?)))
    }

    fn element(&self, encoding: &BigUint) -> Vector<K> {
        let order = self.scalars.order();
        let rests = std::iter::successors(Some(encoding.clone()), |rest| Some(rest / &order));
        rests.take(self.size()).map(|rest| self.scalars.element(&(rest % &order))).collect()
    }

    fn encoding(&self, a: &Vector<K>) -> BigUint {
        let order = self.scalars.order();
        a.iter().rev().fold(BigUint::ZERO, |sum, c| sum * &order + self.scalars.encoding(c))
    }
}
