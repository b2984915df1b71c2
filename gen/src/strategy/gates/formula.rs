//! Extensions and towers: Karatsuba's formula for the last step, over a circuit for the level below.

use super::{Goal, Recipe, Variant, recipe};
use crate::algebra::{LinearMap, Poly};
use crate::field::Field;
use crate::formula::StepProduct;
use crate::program::gates::{Bit, Circuit, Form, Gates, Tuning, apply, forms};

/// The highest degree of a step.
const MOST_DEGREE: usize = 32;

/// The formula over the best of `lower` by each goal.
pub(super) fn recipes<'a>(field: &'a Field, lower: &'a [Variant]) -> Vec<Recipe<'a>> {
    let Some(below) = field.below().filter(|below| field.degree() / below.degree() <= MOST_DEGREE)
    else {
        return Vec::new();
    };
    let d = field.degree() / below.degree();
    let by_pairs = d <= 3 || field.in_powers().is_some();
    let step = if by_pairs { StepProduct::by_pairs(d) } else { StepProduct::by_powers(d, &|_| 2) };
    let terms = step.terms(field, &below);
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

fn build(field: &Field, terms: &[[Poly; 2]], below: &Circuit, tuning: Tuning) -> Circuit {
    let (m, n, level) = (field.degree(), below.outputs.len(), field.level());
    Gates::build(tuning, &[m, m], |b, x| {
        let [x, y]: [Vec<Bit>; 2] = [0, 1].map(|i| {
            let bit =
                |sum: &Poly, k: usize| sum.exponents().iter().map(|c| x[i][c * n + k]).collect();
            b.settle(terms.iter().flat_map(|[sum, _]| (0..n).map(move |k| bit(sum, k))).collect())
        });
        let mut result = vec![Form::new(); m];
        for ((x, y), [_, factor]) in x.chunks(n).zip(y.chunks(n)).zip(terms) {
            let image = |k: usize| field.mul(&level.lift(&Poly::monomial(k), n), factor);
            let scale = LinearMap::new((0..n).map(image).collect(), m);
            let scaled = apply(&scale, &forms(&b.call(below, &[x, y])));
            result.iter_mut().zip(scaled).for_each(|(sum, terms)| sum.extend(terms));
        }
        result
    })
}
