//! Inversion in a small field, which gives zero for zero: by powering, or through a tower's norms.

use gfsmith_math::algebra::{LinearMap, Poly, lightest_irreducible};
use gfsmith_math::field::{Embedding, Field, Operator};
use gfsmith_math::formula::{Chains, Formula};
use gfsmith_math::spec::Step;
use rayon::prelude::*;

use super::{Designer, Goal, Recipe, Variant, between, compose, recipe};
use crate::circuit::{Bit, Circuit, Form, Gates, Tuning, apply, forms};

pub(super) const GOALS: [(&str, Goal); 3] =
    [("", Goal::Area), ("-fast", Goal::Depth), ("-ands", Goal::Ands)];

impl Designer {
    /// The circuits that work in the field's own basis.
    pub fn inverses(self, field: &Field) -> Vec<Variant> {
        let m = field.degree();
        if m <= 2 {
            return self.maps(&field.frobenius_map(m - 1));
        }
        let below = field.below().filter(|below| 2 * below.degree() == m);
        let products = self.inner().products(below.as_ref().unwrap_or(field));
        let lower = below.as_ref().map(|below| self.inner().inverses(below));
        let way = |(suffix, goal): (&str, Goal)| -> Option<Recipe> {
            let product = &goal.best(&products)?.circuit;
            Some(match &lower {
                Some(lower) => {
                    let inverse = &goal.best(lower)?.circuit;
                    recipe(format!("norm{suffix}"), move |t| by_norm(field, product, inverse, t))
                }
                None => {
                    recipe(format!("powering{suffix}"), move |t| by_powering(field, product, t))
                }
            })
        };
        let searched = below.as_ref().map(|below| self.inner().searched_inverses(below, None));
        let parts =
            searched.as_ref().and_then(|lower| lower.first()).zip(Goal::Ands.best(&products));
        let mut recipes: Vec<Recipe> = GOALS.into_iter().filter_map(way).collect();
        recipes.extend(parts.map(|(inverse, product)| {
            recipe("norm-searched", |t| by_norm(field, &product.circuit, &inverse.circuit, t))
        }));
        self.variants(recipes)
    }

    /// The inverses that a search finds at degrees 4 and 8, in either bit order. With maps to go
    /// before and after, there is a shallow one too.
    pub fn searched_inverses(self, field: &Field, maps: Option<&[LinearMap; 2]>) -> Vec<Variant> {
        let identity = [0, 1].map(|_| LinearMap::identity(field.degree()));
        let (bounds, maps) = (1 + usize::from(maps.is_some()), maps.unwrap_or(&identity));
        let search = |&(name, is_bounded): &(&str, bool)| {
            let bound = |least: u32| is_bounded.then_some(self.depth.max(least));
            let circuit = match field.degree() {
                4 => {
                    between(&maps[0], &self.nibble_inverse(field, bound(4)), &maps[1], self.free())
                }
                8 => self.byte_inverse(field, maps, bound(15)),
                _ => return None,
            };
            Some(Variant { name: name.to_owned(), circuit })
        };
        [("searched", false), ("searched-shallow", true)][..bounds]
            .par_iter()
            .filter_map(search)
            .collect()
    }

    /// For a field of even degree, an isomorphic tower of normal quadratic steps.
    pub fn tower(field: &Field) -> Option<Field> {
        let (m, steps) = (field.degree(), field.degree().trailing_zeros());
        let modulus =
            if m >> steps == 1 { Poly::all_ones(2) } else { lightest_irreducible(m >> steps) };
        let step = |below: Field, _| {
            let coefficients = [below.odd_element(), below.one(), below.one()];
            let inner = Step::with_coefficients(coefficients.map(|c| c.words().to_vec()));
            below.extended(&Step::Normal(inner.into()))
        };
        (0..steps).try_fold(Field::polynomial(modulus), step).filter(|_| steps > 0 && m > 2)
    }

    /// The isomorphisms from one field to another, each with its inverse; in a large field, one.
    pub fn isomorphisms(self, from: &Field, to: &Field) -> Vec<[LinearMap; 2]> {
        let first = Embedding::new(from, to, &[]).expect("fields of one degree are isomorphic").map;
        let (square, m) = (to.frobenius_map(1), to.degree());
        let maps = std::iter::successors(Some(first), |map| Some(map.then(&square)));
        let count = if m <= 8 { m } else { self.effort.min(m) * usize::from(m <= 16) };
        maps.take(count.max(1)).map(|map| [map.clone(), map.left_inverse()]).collect()
    }
}

fn by_powering(field: &Field, product: &Circuit, tuning: Tuning) -> Circuit {
    let chain = Chains::default().shortest(field.degree() - 1);
    let formula = Formula::new(&[field.degree()], |f, x| vec![f.other_conjugates(x[0], &chain)]);
    compose(&formula, product, tuning, |operator| {
        if let Operator::Frobenius(k) = operator { Some(field.frobenius_map(*k)) } else { None }
    })
}

/// For a = l e + h f over the level below, the norm a conj(a) is l h Tr(e conj(f)) and a linear
/// function of a. The inverse is conj(a / norm).
fn by_norm(field: &Field, product: &Circuit, inverse: &Circuit, tuning: Tuning) -> Circuit {
    let (m, n, level) = (field.degree(), field.degree() / 2, field.level());
    let lift = LinearMap::new((0..n).map(|i| level.lift(&Poly::monomial(i), n)).collect(), m);
    let (lower, conjugate) = (lift.left_inverse(), field.frobenius_map(n));
    let norm = |a: &Poly| lower.apply(&field.norm(a, n));
    let linear = LinearMap::new((0..m).map(|i| norm(&Poly::monomial(i))).collect(), n);
    let one = field.below().map_or(Poly::one(), |below| below.one());
    let cross = |i: usize| {
        let a = &Poly::monomial(i) + &one.shl(n);
        &norm(&a) + &linear.apply(&a)
    };
    let cross = LinearMap::new((0..n).map(cross).collect(), n);
    Gates::build(tuning, &[m], |b, x| {
        let (l, h) = x[0].split_at(n);
        let terms = apply(&cross, &forms(&b.call(product, &[l, h])));
        let sums = apply(&linear, &forms(&x[0])).into_iter().zip(terms);
        let norm = b.settle(sums.map(|(a, b)| [a, b].concat()).collect::<Vec<Form>>());
        let scale = b.call(inverse, &[&norm]);
        let scaled: Vec<Bit> = [l, h].iter().flat_map(|v| b.call(product, &[v, &scale])).collect();
        apply(&conjugate, &forms(&scaled))
    })
}
