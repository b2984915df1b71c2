//! In a small field, a search over the decompositions of the product.
//!
//! A circuit is a sum of terms Tr(U a) Tr(V b) W, which says that Tr(a b c) is the sum of
//! Tr(U a) Tr(V b) Tr(W c). That form stays the same if U, V and W change roles, or are scaled by
//! three elements whose product is one. Each such twist has the same ANDs, and other linear layers.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{Construction, Field};
use rayon::prelude::*;

use super::product::{Plan, in_field};
use super::{Goal, Variant, polished};
use crate::circuit::{Circuit, Form, Gates, Term, Tuning, estimate};

/// The work grows with the square of the field's size.
const DEGREES: std::ops::RangeInclusive<usize> = 3..=9;
/// The twists of each circuit that are built in full, at effort 1.
const BUILT: usize = 2;

pub(super) fn from_terms(m: usize, terms: &[Term], tuning: Tuning) -> Circuit {
    Gates::build(tuning, &[m, m], |b, x| {
        let [u, v] = [0, 1].map(|i| {
            let form = |term: &Term| term[i].exponents().iter().map(|&bit| x[i][bit]).collect();
            b.settle(terms.iter().map(form).collect())
        });
        let mut result = vec![Form::new(); m];
        for (i, [_, _, w]) in terms.iter().enumerate() {
            let product = b.and(u[i], v[i]);
            w.exponents().into_iter().for_each(|k| result[k].push(product));
        }
        result
    })
}

/// `searched` and `searched-ands`, where they beat the best of `variants` by their goals.
pub(super) fn search(field: &Field, variants: &[Variant], tuning: Tuning) -> Vec<Variant> {
    let m = field.degree();
    if !DEGREES.contains(&m) {
        return Vec::new();
    }
    let mut seeds: Vec<Circuit> = variants.iter().map(|variant| variant.circuit.clone()).collect();
    if let Construction::Polynomial { .. } = field.level().construction() {
        let split = |low| polished(in_field(field, &Plan::split_at(m, low), tuning), tuning);
        seeds.extend((m.div_ceil(2)..m).map(split));
    }
    seeds.sort_by_key(|seed| Goal::Area.key(seed.counts));
    seeds.dedup_by_key(|seed| (seed.counts.and, seed.counts.xor));
    let fewest = seeds.iter().min_by_key(|seed| Goal::Ands.key(seed.counts)).cloned();
    seeds.truncate(1 + tuning.effort);
    seeds.extend(fewest);

    let twisted = seeds.par_iter().flat_map(|seed| twists(field, &seed.terms(), tuning.effort));
    let mut found: Vec<Circuit> = twisted.map(|terms| from_terms(m, &terms, tuning)).collect();
    found.extend(seeds);
    let mut better: Vec<Variant> = Vec::new();
    for (name, goal) in [("searched", Goal::Area), ("searched-ands", Goal::Ands)] {
        let key = |circuit: &Circuit| goal.key(circuit.counts);
        let known = variants.iter().chain(&better).map(|variant| key(&variant.circuit)).min();
        let best = found.iter().min_by_key(|circuit| key(circuit));
        let best = best.filter(|circuit| known.is_none_or(|known| key(circuit) < known));
        better.extend(best.map(|best| Variant { name: name.to_owned(), circuit: best.clone() }));
    }
    better
}

/// The twists whose layers look smallest after one quick run each.
fn twists(field: &Field, terms: &[Term], effort: usize) -> Vec<Vec<Term>> {
    let (m, order) = (field.degree(), (1usize << field.degree()) - 1);
    let generator = field.least_primitive();
    let powers = std::iter::successors(Some(field.one()), |p| Some(field.mul(p, &generator)));
    let powers: Vec<Poly> = powers.take(order).collect();
    let gram = LinearMap::from_fn(m, |element| field.trace_form(element));
    // Each power as an operand's sum of bits, and as a result.
    let roles: [Vec<u32>; 2] = [&gram, &LinearMap::identity(m)]
        .map(|map| powers.iter().map(|power| map.apply(power).word(0) as u32).collect());
    let log = |role: usize, v: &Poly| roles[role].iter().position(|&r| u64::from(r) == v.word(0));
    let logs: Vec<[usize; 3]> =
        terms.iter().filter_map(|[u, v, w]| Some([log(0, u)?, log(0, v)?, log(1, w)?])).collect();
    let vector = |role: usize, log: usize, scale: usize| roles[role][(log + scale) % order];
    let costs = [0, 1, 2].map(|side| {
        [0, 1].map(|role| {
            let cost = |scale: usize| {
                let targets: Vec<u32> = logs.iter().map(|t| vector(role, t[side], scale)).collect();
                estimate(m, &targets)
            };
            (0..order).map(cost).collect::<Vec<usize>>()
        })
    });

    let mut ranked = Vec::new();
    for sides @ [u, v, w] in [[0, 1, 2], [0, 2, 1], [1, 2, 0]] {
        for (i, j) in (0..order).flat_map(|i| (0..order).map(move |j| (i, j))) {
            let k = (2 * order - i - j) % order;
            ranked.push((costs[u][0][i] + costs[v][0][j] + costs[w][1][k], sides, [i, j, k]));
        }
    }
    ranked.sort_unstable();
    let twist = |(_, sides, scales): &(usize, [usize; 3], [usize; 3])| {
        let part = |term: &[usize; 3], i: usize| vector(i / 2, term[sides[i]], scales[i]);
        logs.iter().map(|t| [0, 1, 2].map(|i| Poly::from(u64::from(part(t, i))))).collect()
    };
    ranked.iter().take(BUILT * effort).map(twist).collect()
}
