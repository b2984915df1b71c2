//! Optimal normal bases, of types 1 and 2, by one product of n bits.

use gfsmith_math::field::{Construction, Field, Gaussian};

use super::product::Plan;
use super::{Recipe, recipe};
use crate::circuit::{Bit, Form, Gates};

/// None unless the basis is optimal, however the spec gives it.
pub(super) fn recipes(field: &Field) -> Vec<Recipe<'_>> {
    let (n, Construction::Normal(normal)) = (field.degree(), field.level().construction()) else {
        return Vec::new();
    };
    let mut bases = [1, 2].into_iter().flat_map(|t| Gaussian::new(n, t));
    let Some(basis) = bases.find(|basis| basis.table() == normal.table) else { return Vec::new() };
    let with = |plan: Plan| {
        let basis = basis.clone();
        recipe(format!("one-product-{}", plan.name()), move |tuning| {
            Gates::build(tuning, &[n, n], |b, x| multiply(b, &basis, &plan, &x[0], &x[1]))
        })
    };
    Plan::all(n).into_iter().map(with).collect()
}

/// Entry j of each vector multiplies z^j for type 1, and z^j + 1/z^j for type 2, where z^r = 1.
fn multiply(b: &mut Gates, basis: &Gaussian, plan: &Plan, x: &[Bit], y: &[Bit]) -> Vec<Form> {
    let (n, r) = (x.len(), basis.prime());
    let [x, y] = [x, y].map(|x| {
        let mut sorted: Vec<Bit> = (1..=n).map(|j| x[basis.coset(j)]).collect();
        if basis.kind == 2 {
            reflect(b, &mut sorted, false);
        }
        sorted
    });
    let mut product = [vec![Bit::ZERO; 2], plan.multiply(b, &x, &y)].concat();
    if basis.kind == 2 {
        reflect(b, &mut product[1..], true);
    }
    product.resize(2 * r, Bit::ZERO);
    let mut result = vec![Form::new(); n];
    for j in 1..=n {
        // For type 1, z^r is one, which is the sum of the basis.
        let others = if basis.kind == 1 { [j + r, r] } else { [r - j, 0] };
        result[basis.coset(j)] = vec![product[j], product[others[0]], product[others[1]]];
    }
    result
}

/// Turns the coefficients of z^j + 1/z^j into those of y^j, for y = z + 1/z and j from 1; or `back`.
fn reflect(b: &mut Gates, f: &mut [Bit], back: bool) {
    if f.len() < 3 {
        return;
    }
    let k = f.len().next_power_of_two() / 2;
    let fold = |b: &mut Gates, f: &mut [Bit]| {
        (1..=(f.len() - k).min(k - 1))
            .for_each(|i| f[k - i - 1] = b.xor(f[k - i - 1], f[k + i - 1]));
    };
    if !back {
        fold(b, f);
    }
    reflect(b, &mut f[..k], back);
    reflect(b, &mut f[k..], back);
    if back {
        fold(b, f);
    }
}
