//! Weighing each class, over any GF(q).

use std::ops::Range;

use gfsmith_math::algebra::dense::{Matrix, Quotient, Scalars, Vector};
use gfsmith_math::field::Gaussian;
use gfsmith_math::field::odd::polynomial_text;
use gfsmith_math::field::self_dual::Galois;
use gfsmith_math::spec::{Key, Spec};

use super::group::Group;
use super::{Best, Search};

pub struct Walk<K: Scalars> {
    pub field: Quotient<K>,
    /// From coordinates over the conjugates of g to the field, and back.
    pub maps: [Matrix<K>; 2],
    group: Option<Group<K>>,
    /// The keys for GF(q).
    spec: Spec,
}

/// The weight of a table of `n` rows, given that of each row; `None` if it is above `bound`.
///
/// Row n - i is a shift of row i. Every row but the first adds up to zero, and so has two entries.
#[inline(always)]
pub fn weigh(n: usize, bound: usize, mut row: impl FnMut(usize) -> usize) -> Option<usize> {
    let mut least = 2 * (n - 1);
    for i in 1..n.div_ceil(2) {
        least += 2 * (row(i) - 2);
        if least >= bound {
            return None;
        }
    }
    let middle = if n.is_multiple_of(2) { row(n / 2) - 2 } else { 0 };
    Some(least + middle + row(0)).filter(|&weight| weight <= bound)
}

/// The lightest of some classes. `weigh` gets an element and a bound, and `turn` takes a step.
#[inline(always)]
pub fn scan<K: Scalars, U>(
    group: &Group<K>,
    classes: Range<u64>,
    mut bound: usize,
    mut u: U,
    weigh: impl Fn(&U, usize) -> Option<usize>,
    turn: impl Fn(&U, usize) -> U,
) -> Option<Best> {
    let mut best = None;
    for (class, step) in classes.clone().zip(group.turns(classes.start)) {
        if let Some(weight) = weigh(&u, bound) {
            (best, bound) =
                (Best::merge(best, Some(Best { weight, count: 1, first: class })), weight);
        }
        if let Some(step) = step {
            u = turn(&u, step);
        }
    }
    best
}

impl<K: Scalars> Walk<K> {
    pub fn new(
        field: Quotient<K>,
        conjugates: &[Vector<K>],
        group: Option<Group<K>>,
        spec: Spec,
    ) -> Self {
        let enter = Matrix::from_columns(&field.scalars, conjugates);
        Self { maps: [enter.clone(), enter.left_inverse()], field, group, spec }
    }

    pub fn group(&self) -> &Group<K> {
        self.group.as_ref().expect("the search was started for walking")
    }

    /// The table of u.g: the coordinates of a product over the conjugates of g, times conj(u), are
    /// those over the conjugates of u.g. That is a product by a circulant matrix.
    fn weight(&self, u: &Vector<K>, bound: usize) -> Option<usize> {
        let (k, n, [enter, leave]) = (&self.field.scalars, u.len(), &self.maps);
        let (first, twice) = (enter.apply(u), [&u[..], u].concat());
        weigh(n, bound, |i| {
            let product = leave.apply(&self.field.mul(&first, &enter.apply(&twice[n - i..][..n])));
            (0..n).filter(|&j| !k.is_zero(&k.dot(&product, &twice[j..]))).count()
        })
    }
}

impl<K: Scalars> Search for Walk<K> {
    fn basis(&self, class: Option<u64>) -> (usize, Spec) {
        let (k, mut spec) = (&self.field.scalars, self.spec.clone());
        let u = class.map_or_else(|| self.field.one(), |class| self.group().element(class));
        let (element, weight) = (self.maps[0].apply(&u), self.weight(&u, usize::MAX));
        if k.degree() == 1 {
            spec.set(Key::Modulus, polynomial_text(k, &self.field.modulus, 'x'));
            spec.set(Key::NormalElement, polynomial_text(k, &element, 'x'));
        } else if u.len() > 1 {
            let minimal = Galois::minimal_polynomial(&self.field, &element);
            spec.set(Key::Extension, format!("normal({})", polynomial_text(k, &minimal, 'y')));
        }
        (weight.unwrap_or(0), spec)
    }

    /// A Gaussian basis of even type over GF(2) is self-dual, and stays a basis over a field of
    /// coprime degree.
    fn bound(&self) -> usize {
        let (k, n) = (&self.field.scalars, self.field.size());
        let lifts = k.characteristic() == 2 && (2..=n).all(|d| n % d != 0 || k.degree() % d != 0);
        let gaussian = Gaussian::all(n).filter(|basis| lifts && basis.kind % 2 == 0).take(3);
        gaussian.map(|basis| basis.table().weight()).fold(self.basis(None).0, usize::min)
    }

    fn scan(&self, classes: Range<u64>, bound: usize) -> Option<Best> {
        let group = self.group();
        let (first, turn) = (group.element(classes.start), |u: &_, step: usize| {
            group.ring.mul(u, &group.steps[step])
        });
        scan(group, classes, bound, first, |u, bound| self.weight(u, bound), turn)
    }
}
