//! Quadratic designs, which read the product off the basis's table: m^2 ANDs, and the least depth.

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::{Construction, Field};

use super::product::reduction;
use super::{Recipe, recipe};
use crate::circuit::{Bit, Form, Gates, apply, forms};

/// The most ones in the products of all pairs of basis vectors.
const MOST_DENSITY: u64 = 12_000_000;
/// Above this degree, any other basis's table takes too long to work out.
const MOST_FOR_EXTENSIONS: usize = 256;

pub(super) fn recipes(field: &Field) -> Vec<Recipe<'_>> {
    let m = field.degree();
    let is_base = matches!(
        field.level().construction(),
        Construction::Polynomial { .. } | Construction::Normal(_)
    );
    let is_sparse = (is_base || m <= MOST_FOR_EXTENSIONS) && field.density() <= MOST_DENSITY;
    let way = |name, build: fn(&mut Gates, &Field, &[Bit], &[Bit]) -> Vec<Form>| {
        recipe(name, move |tuning| {
            Gates::build(tuning, &[m, m], |b, x| build(b, field, &x[0], &x[1]))
        })
    };
    match field.level().construction() {
        Construction::Polynomial { .. } if is_sparse => {
            vec![way("mastrovito", by_matrix), way("mastrovito-shifted", by_shifts)]
        }
        Construction::Normal(_) if is_sparse => {
            vec![way("sparse-table", by_matrix), way("shared-pairs", by_pairs)]
        }
        _ if is_sparse => vec![way("mastrovito", by_matrix)],
        _ => Vec::new(),
    }
}

/// Column j of a matrix is x times basis vector j. The product is that matrix times y.
pub(super) fn times_vector(b: &mut Gates, columns: &[Bit], y: &[Bit]) -> Vec<Form> {
    let m = columns.len() / y.len();
    let row = |k: usize| y.iter().enumerate().map(|(j, &y)| b.and(columns[m * j + k], y)).collect();
    (0..m).map(row).collect()
}

/// The first `count` columns of that matrix, as one layer (Mastrovito; Massey and Omura).
pub(super) fn columns(b: &mut Gates, field: &Field, x: &[Bit], count: usize) -> Vec<Bit> {
    let m = field.degree();
    let mut entries = vec![Form::new(); m * count];
    for (j, column) in entries.chunks_mut(m).enumerate() {
        for (product, &x) in field.basis_products(j).iter().zip(x) {
            product.exponents().into_iter().for_each(|k| column[k].push(x));
        }
    }
    b.settle(entries)
}

fn by_matrix(b: &mut Gates, field: &Field, x: &[Bit], y: &[Bit]) -> Vec<Form> {
    let columns = columns(b, field, x, y.len());
    times_vector(b, &columns, y)
}

/// In a polynomial basis each column is the last one times x, which takes an XOR for each middle
/// term of the modulus.
fn by_shifts(b: &mut Gates, field: &Field, x: &[Bit], y: &[Bit]) -> Vec<Form> {
    let (m, modulus) = (field.degree(), field.level().flat().modulus.poly());
    let mut columns = b.settle(apply(&reduction(field, m), &forms(x)));
    for last in (0..m * (m - 1)).step_by(m) {
        for k in 0..m {
            let below = if k == 0 { Bit::ZERO } else { columns[last + k - 1] };
            let fold = if modulus.bit(k) { columns[last + m - 1] } else { Bit::ZERO };
            columns.push(b.xor(below, fold));
        }
    }
    times_vector(b, &columns, y)
}

/// The table is symmetric, so x_i y_j + x_j y_i is computed once (Reyhani-Masoleh and Hasan).
fn by_pairs(b: &mut Gates, field: &Field, x: &[Bit], y: &[Bit]) -> Vec<Form> {
    // Pairs that have the same product are added up first: in a basis of type 1, many give one.
    let mut groups = std::collections::BTreeMap::<Poly, Form>::new();
    for j in 0..y.len() {
        for (i, product) in field.basis_products(j).into_iter().enumerate().take(j + 1) {
            let terms = [b.and(x[i], y[j]), if i == j { Bit::ZERO } else { b.and(x[j], y[i]) }];
            groups.entry(product).or_default().extend(terms);
        }
    }
    let mut result = vec![Form::new(); y.len()];
    for (product, terms) in groups {
        let sum = b.sum(terms);
        product.exponents().into_iter().for_each(|k| result[k].push(sum));
    }
    result
}
