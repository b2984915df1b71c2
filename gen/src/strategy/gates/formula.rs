//! Extensions and towers: Karatsuba's formula for the last step, over a circuit for the level below.

use super::{Goal, Recipe, Variant, recipe};
use crate::algebra::{LinearMap, Poly};
use crate::field::Field;
use crate::program::gates::{Bit, Circuit, Form, Gates, Tuning, apply, forms};

/// The highest degree of a step.
const MOST_DEGREE: usize = 32;

/// One product of the level below: the coefficients of each operand that are added up for it, and
/// the element that it is a multiple of in the result.
type Term = (Poly, Poly);

/// The formula over the best of `lower` by each goal.
pub(super) fn recipes<'a>(field: &'a Field, lower: &'a [Variant]) -> Vec<Recipe<'a>> {
    let Some(terms) = terms(field) else { return Vec::new() };
    let goals =
        [("formula", Goal::Area), ("formula-fast", Goal::Depth), ("formula-ands", Goal::Ands)];
    let mut chosen: Vec<(&str, &Circuit)> = Vec::new();
    for (name, goal) in goals {
        let best = goal.best(lower).map(|variant| &variant.circuit);
        let best = best.filter(|&best| chosen.iter().all(|(_, other)| *other != best));
        chosen.extend(best.map(|best| (name, best)));
    }
    let with = |(name, below): (&str, &'a Circuit)| {
        let terms = terms.clone();
        recipe(name, move |tuning| build(field, &terms, below, tuning))
    };
    chosen.into_iter().map(with).collect()
}

fn terms(field: &Field) -> Option<Vec<Term>> {
    let below = field.below()?;
    let (n, d) = (below.degree(), field.degree() / below.degree());
    let vector = |i: usize| below.one().shl(i * n);
    if d <= 3 || field.in_powers().is_some() {
        // For any basis e_i: x y is the sum of x_i y_i e_i (the sum of all e_j), and of
        // (x_i + x_j)(y_i + y_j) e_i e_j for i < j.
        let all = (0..d).fold(Poly::ZERO, |sum, i| &sum + &vector(i));
        let term = |(i, j): (usize, usize)| match i == j {
            true => (Poly::monomial(i), field.mul(&vector(i), &all)),
            false => (Poly::from_exponents([i, j]), field.mul(&vector(i), &vector(j))),
        };
        let pairs = (0..d).flat_map(|j| (0..=j).map(move |i| (i, j)));
        return (d <= MOST_DEGREE).then(|| pairs.map(term).collect());
    }
    let powers =
        std::iter::successors(Some(field.one()), |p| Some(field.mul(p, &field.generator())));
    (d <= MOST_DEGREE).then(|| {
        let at_root = LinearMap::new(powers.take(4 * d).collect(), field.degree());
        let sums: Vec<Poly> = (0..d).map(Poly::monomial).collect();
        halves(&sums).into_iter().map(|(sum, factor)| (sum, at_root.apply(&factor))).collect()
    })
}

/// The terms of a product of polynomials that have these coefficients. Each factor is in y.
fn halves(x: &[Poly]) -> Vec<Term> {
    if let [only] = x {
        return vec![(only.clone(), Poly::one())];
    }
    let h = x.len().div_ceil(2);
    let sums: Vec<Poly> = (0..h).map(|i| &x[i] + x.get(h + i).unwrap_or(&Poly::ZERO)).collect();
    let scaled = |part: &[Poly], exponents: &[usize]| {
        let factor = Poly::from_exponents(exponents.iter().copied());
        halves(part).into_iter().map(move |(sum, inner)| (sum, &inner * &factor))
    };
    let terms = scaled(&x[..h], &[0, h]).chain(scaled(&x[h..], &[h, 2 * h]));
    terms.chain(scaled(&sums, &[h])).collect()
}

fn build(field: &Field, terms: &[Term], below: &Circuit, tuning: Tuning) -> Circuit {
    let (m, n, level) = (field.degree(), below.outputs.len(), field.level());
    Gates::build(tuning, &[m, m], |b, x| {
        let [x, y]: [Vec<Bit>; 2] = [0, 1].map(|i| {
            let bit =
                |sum: &Poly, k: usize| sum.exponents().iter().map(|c| x[i][c * n + k]).collect();
            b.settle(terms.iter().flat_map(|(sum, _)| (0..n).map(move |k| bit(sum, k))).collect())
        });
        let mut result = vec![Form::new(); m];
        for ((x, y), (_, factor)) in x.chunks(n).zip(y.chunks(n)).zip(terms) {
            let image = |k: usize| field.mul(&level.lift(&Poly::monomial(k), n), factor);
            let scale = LinearMap::new((0..n).map(image).collect(), m);
            let scaled = apply(&scale, &forms(&b.call(below, &[x, y])));
            result.iter_mut().zip(scaled).for_each(|(sum, terms)| sum.extend(terms));
        }
        result
    })
}
