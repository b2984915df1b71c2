//! The fewest ANDs: write an element as a polynomial over a subfield, multiply its values at enough
//! places, and interpolate (the Chinese remainder theorem).

use std::collections::BTreeMap;
use std::sync::Mutex;

use gfsmith_math::algebra::{LinearMap, Poly, Random, Span, lightest_irreducible};
use gfsmith_math::field::{Embedding, Field};

use super::twist::from_terms;
use crate::circuit::{Bit, Circuit, Form, Gates, Term, Tuning, apply, forms};

/// The largest degree, over GF(2), of the field that a value lies in.
const MOST_RESIDUE: usize = 16;
/// At degree 5 a formula with 13 ANDs exists (Montgomery), and places give 14.
const SEARCHED: (usize, usize) = (5, 13);

/// A subfield's degree; and for each degree of a place, how many are used once, twice and thrice.
#[derive(Clone, Default)]
struct Choice {
    ands: usize,
    subfield: usize,
    places: Vec<[usize; 3]>,
}

/// The number of places of each degree from 1 over GF(2^`k`), infinity among them.
fn place_counts(k: usize, most: usize) -> Vec<usize> {
    let mut counts: Vec<usize> = Vec::new();
    for d in 1..=most {
        let smaller: usize = (1..d).filter(|e| d % e == 0).map(|e| e * counts[e - 1]).sum();
        counts.push(((1 << (k * d)) - smaller) / d);
    }
    counts.iter_mut().take(1).for_each(|count| *count += 1);
    counts
}

/// The places whose degrees add up to 2 m/k - 1, with the fewest ANDs. The second and the third
/// use of a place, for a derivative, take two more products each.
fn choose(m: usize, ands: &[usize]) -> Choice {
    let over = |k: usize| {
        let (needed, counts) = (2 * m / k - 1, place_counts(k, (m - 1).min(MOST_RESIDUE) / k));
        let mut best: Vec<Option<Choice>> = vec![None; needed + 1];
        best[0] = Some(Choice { ands: 0, subfield: k, places: vec![[0; 3]; counts.len()] });
        for (d, uses) in (1..=counts.len()).flat_map(|d| (0..3).map(move |uses| (d, uses))) {
            let price = ands[k * d] * if uses == 0 { 1 } else { 2 };
            // A knapsack, which takes the places of one kind in bundles of 1, 2, 4, ...
            let (mut left, mut bundle) = (counts[d - 1].min(needed), 1);
            while left > 0 {
                let taken = bundle.min(left);
                for from in (0..needed).rev() {
                    let to = needed.min(from + taken * d);
                    let total = best[from].as_ref().map(|choice| choice.ands + taken * price);
                    if total.is_some_and(|total| best[to].as_ref().is_none_or(|c| total < c.ands)) {
                        best[to] = best[from].clone().map(|mut choice| {
                            choice.ands += taken * price;
                            choice.places[d - 1][uses] += taken;
                            choice
                        });
                    }
                }
                (left, bundle) = (left - taken, 2 * bundle);
            }
        }
        best.pop().flatten()
    };
    let subfields = (1..m.min(MOST_RESIDUE + 1)).rev().filter(|k| m.is_multiple_of(*k));
    subfields.filter_map(over).min_by_key(|choice| choice.ands).unwrap_or_default()
}

fn default_field(degree: usize) -> Field {
    Field::polynomial(if degree == 1 { Poly::all_ones(2) } else { lightest_irreducible(degree) })
}

fn embedding(from: &Field, to: &Field) -> LinearMap {
    Embedding::new(from, to, &[]).expect("the degree divides the other").map
}

/// A place, and how many coefficients of the Taylor series there are used.
struct Place {
    field: Field,
    /// From the subfield to that field.
    scalars: LinearMap,
    /// `None` for infinity.
    point: Option<Poly>,
    uses: usize,
}

impl Place {
    /// The map from a polynomial of `length` coefficients to those of the series.
    fn series(&self, length: usize) -> LinearMap {
        let (e, one) = (self.field.degree(), Poly::one());
        let point = &self.point.clone().unwrap_or_default();
        let powers: Vec<Poly> =
            self.field.level().flat().modulus.powers(point).take(length).collect();
        let image = |j: usize, scalar: &Poly| {
            // The binomial coefficient is odd when j has every bit of r.
            let term = |r: usize| match self.point {
                Some(_) if j & r == r => self.field.mul(scalar, &powers[j - r]),
                None if j + r + 1 == length => self.field.mul(scalar, &one),
                _ => Poly::ZERO,
            };
            Poly::concat(&(0..self.uses).map(term).collect::<Vec<_>>(), e)
        };
        let images =
            (0..length).flat_map(|j| self.scalars.images().iter().map(move |s| image(j, s)));
        LinearMap::new(images.collect(), e * self.uses)
    }
}

fn places(choice: &Choice) -> Vec<Place> {
    let (k, mut places) = (choice.subfield, Vec::new());
    for (d, counts) in (1..).zip(&choice.places).filter(|(_, counts)| counts.iter().any(|&c| c > 0))
    {
        let field = default_field(k * d);
        let scalars = embedding(&default_field(k), &field);
        // One point of each set of d conjugates.
        let is_least = |point: &Poly| {
            let conjugates = field.level().flat().modulus.conjugates_over(point.clone(), k);
            conjugates.skip(1).all(|conjugate| conjugate > *point)
        };
        let finite = (0..1 << (k * d)).map(Poly::from).filter(is_least).map(Some);
        for (i, point) in (d == 1).then_some(None).into_iter().chain(finite).enumerate() {
            let uses = counts.iter().filter(|&&count| i < count).count();
            if uses == 0 {
                break;
            }
            places.push(Place { field: field.clone(), scalars: scalars.clone(), point, uses });
        }
    }
    places
}

/// Remembers the circuits for the fields that values lie in, by their degree and depth bound.
#[derive(Default)]
pub(super) struct Fewest(Mutex<BTreeMap<(usize, Option<u32>), Circuit>>);

impl Fewest {
    fn of_degree(&self, degree: usize, tuning: Tuning) -> Circuit {
        let tuning = Tuning { bound: tuning.bound.map(|_| 0), ..tuning };
        let known = || self.0.lock().expect("nothing panics while it holds the lock");
        let found = known().get(&(degree, tuning.bound)).cloned();
        found.unwrap_or_else(|| {
            let circuit = super::polished(self.product(&default_field(degree), tuning), tuning);
            known().insert((degree, tuning.bound), circuit.clone());
            circuit
        })
    }

    pub fn product(&self, field: &Field, tuning: Tuning) -> Circuit {
        let m = field.degree();
        if m == 1 {
            return Gates::build(tuning, &[1, 1], |b, x| vec![vec![b.and(x[0][0], x[1][0])]]);
        }
        if m == SEARCHED.0 {
            return from_terms(m, &symmetric_terms(field, SEARCHED.1), tuning);
        }
        let mut ands = vec![0, 1];
        for e in 2..m.min(MOST_RESIDUE + 1) {
            ands.push(if e == SEARCHED.0 { SEARCHED.1 } else { choose(e, &ands).ands });
        }
        let choice = choose(m, &ands);
        let (k, places) = (choice.subfield, places(&choice));

        // A polynomial over the subfield stands for its value at the root of the flat modulus.
        let (level, scalars) = (field.level(), embedding(&default_field(k), field));
        let modulus = &level.flat().modulus;
        let columns: Vec<Vec<Poly>> = (scalars.images().iter())
            .map(|scalar| modulus.multiples(level.flatten(scalar)).take(2 * m / k - 1).collect())
            .collect();
        let value = |bits: usize| {
            LinearMap::new((0..bits).map(|i| level.unflatten(&columns[i % k][i / k])).collect(), m)
        };
        let evaluation = |length: usize| {
            let (mut images, mut bits) = (vec![Poly::ZERO; k * length], 0);
            for series in places.iter().map(|place| place.series(length)) {
                images
                    .iter_mut()
                    .zip(series.images())
                    .for_each(|(all, v)| all.add_shifted(v, bits));
                bits += series.outputs();
            }
            LinearMap::new(images, bits)
        };
        let enter = value(m).left_inverse().then(&evaluation(m / k));
        let leave = evaluation(2 * m / k - 1).left_inverse().then(&value(2 * m - k));

        Gates::build(tuning, &[m, m], |b, x| {
            let [x, y] = [0, 1].map(|i| b.settle(apply(&enter, &forms(&x[i]))));
            let mut values: Vec<Form> = Vec::new();
            for Place { field, uses, .. } in &places {
                let (e, start) = (field.degree(), values.len());
                let [x, y] = [&x, &y].map(|all| &all[start..][..e * uses]);
                values.extend(truncated(b, &self.of_degree(e, tuning), x, y));
            }
            let values = b.settle(values);
            apply(&leave, &forms(&values))
        })
    }
}

/// The product of two series of up to three coefficients, to as many, in 1, 3 or 5 products.
fn truncated(b: &mut Gates, product: &Circuit, x: &[Bit], y: &[Bit]) -> Vec<Form> {
    let e = product.outputs.len();
    let mut times = |i: usize, j: usize| {
        let [x, y]: [Vec<Bit>; 2] = [x, y].map(|v| {
            let other = |bit: usize| if i == j { Bit::ZERO } else { v[j * e + bit] };
            (0..e).map(|bit| b.xor(v[i * e + bit], other(bit))).collect()
        });
        b.call(product, &[&x, &y])
    };
    let mut result = Vec::new();
    for r in 0..x.len() / e {
        // x_0 y_r + x_r y_0 is (x_0 + x_r)(y_0 + y_r) + x_0 y_0 + x_r y_r.
        let pairs = (0..=r).map(|i| (i, i)).chain((r > 0).then_some((0, r)));
        let terms: Vec<Vec<Bit>> = pairs.map(|(i, j)| times(i, j)).collect();
        result.extend((0..e).map(|bit| terms.iter().map(|term| term[bit]).collect::<Form>()));
    }
    result
}

/// `count` terms u(a) u(b) w that add up to the product in a small field, by a seeded search: draw
/// a space that holds the product's matrices, until it is spanned by matrices u u^T.
fn symmetric_terms(field: &Field, count: usize) -> Vec<Term> {
    let (m, mut random) = (field.degree(), Random::new(0));
    let outer = |u: &Poly| &Poly::from_exponents(u.exponents().iter().map(|i| i * m)) * u;
    let products: Vec<Poly> = (0..m).flat_map(|j| field.basis_products(j)).collect();
    let matrices = LinearMap::new(products, m).transposed();
    loop {
        let mut space = Span::new(m * m);
        matrices.images().iter().for_each(|matrix| drop(space.push(matrix.clone())));
        while space.rank() < count {
            drop(space.push(outer(&random.poly(m))));
        }
        let mut inside = Span::new(m * m);
        let is_new = |u: &Poly| space.contains(&outer(u)) && inside.push(outer(u)).is_ok();
        let chosen: Vec<Poly> = (1..1 << m).map(Poly::from).filter(is_new).collect();
        if chosen.len() == count {
            let solve = LinearMap::new(chosen.iter().map(outer).collect(), m * m).left_inverse();
            let results = matrices.then(&solve).transposed();
            let term = |(u, w): (Poly, &Poly)| [u.clone(), u, w.clone()];
            return chosen.into_iter().zip(results.images()).map(term).collect();
        }
    }
}
