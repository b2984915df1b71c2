//! Extensions and towers: Karatsuba's formula for the last step, over a circuit for the level below.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;
use gfsmith_math::formula::StepProduct;

use super::{Goal, Recipe, Variant, recipe};
use crate::circuit::{Bit, Circuit, Form, Gates, Tuning, apply, forms};

/// The highest degree of a step.
const MOST_DEGREE: usize = 32;

/// Each product of the level below: the coefficients that are added up for either operand, and the
/// element that it is a multiple of in the result. None if the step is too long.
pub(super) fn terms(field: &Field, below: &Field) -> Option<Vec<[Poly; 2]>> {
    let d = Some(field.degree() / below.degree()).filter(|&d| d <= MOST_DEGREE)?;
    let by_pairs = d <= 3 || field.in_powers().is_some();
    let step = if by_pairs { StepProduct::by_pairs(d) } else { StepProduct::by_powers(d, &|_| 2) };
    Some(step.terms(field, below))
}

/// The formula over the best of `lower` by each goal.
pub(super) fn recipes<'a>(field: &'a Field, lower: &'a [Variant]) -> Vec<Recipe<'a>> {
    let Some(terms) = field.below().and_then(|below| terms(field, &below)) else {
        return Vec::new();
    };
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

/// One operand of each term, from coefficients of `n` bits.
pub(super) fn operands(b: &mut Gates, terms: &[[Poly; 2]], x: &[Bit], n: usize) -> Vec<Bit> {
    let bit = |sum: &Poly, k: usize| sum.exponents().iter().map(|c| x[c * n + k]).collect();
    b.settle(terms.iter().flat_map(|[sum, _]| (0..n).map(move |k| bit(sum, k))).collect())
}

/// The result, from the product of each term.
pub(super) fn combined(field: &Field, terms: &[[Poly; 2]], products: &[Bit]) -> Vec<Form> {
    let (n, level) = (products.len() / terms.len(), field.level());
    let images = terms.iter().flat_map(|[_, factor]| {
        (0..n).map(move |k| field.mul(&level.lift(&Poly::monomial(k), n), factor))
    });
    apply(&LinearMap::new(images.collect(), field.degree()), &forms(products))
}

fn build(field: &Field, terms: &[[Poly; 2]], below: &Circuit, tuning: Tuning) -> Circuit {
    let (m, n) = (field.degree(), below.outputs.len());
    Gates::build(tuning, &[m, m], |b, x| {
        let [x, y] = [0, 1].map(|i| operands(b, terms, &x[i], n));
        let pairs = x.chunks(n).zip(y.chunks(n));
        let products: Vec<Bit> = pairs.flat_map(|(x, y)| b.call(below, &[x, y])).collect();
        combined(field, terms, &products)
    })
}
