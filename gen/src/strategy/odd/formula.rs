//! A product by each level's formula over the one below, down to the prime field.

use std::collections::BTreeMap;

use crate::algebra::dense::Scalars;
use crate::field::odd::{Element, Field};
use crate::program::residues::{Builder, Form, Value};

/// Over the prime field, Karatsuba's further splits pay only above this many coefficients.
const MOST_UNSPLIT: usize = 12;

/// The number of products of residues in [`multiply`], roughly.
pub(super) fn products(field: &Field, splits: bool) -> usize {
    let d = field.degree() / field.scalar_degree();
    let here = if field.is_normal() || splits { d * (d + 1) / 2 } else { d * d };
    here * field.below().map_or(1, |below| products(below, splits))
}

/// In a basis of powers, the element that each coefficient of a product multiplies.
pub(super) fn powers(field: &Field) -> Vec<Element> {
    let d = field.degree() / field.scalar_degree();
    (0..2 * d - 1)
        .map(|k| field.mul(&field.basis_vector(k / 2), &field.basis_vector(k - k / 2)))
        .collect()
}

/// The sum of the terms, each an element of the level below times a constant of the field.
pub(super) fn combine(
    b: &mut Builder,
    field: &Field,
    terms: impl IntoIterator<Item = (Vec<Value>, Element)>,
) -> Vec<Value> {
    let (n, mut times) = (field.scalar_degree(), BTreeMap::<Element, Vec<Element>>::new());
    let mut result = vec![Form::new(); field.degree()];
    for (values, constant) in terms {
        for (forms, c) in
            result.chunks_mut(n).zip(constant.chunks(n)).filter(|(_, c)| c.iter().any(|&c| c != 0))
        {
            let matrix =
                || field.below().map_or(vec![c.to_vec()], |below| below.times(&c.to_vec()).rows);
            let rows = times.entry(c.to_vec()).or_insert_with(matrix);
            forms
                .iter_mut()
                .zip(rows)
                .for_each(|(form, row)| form.extend(values.iter().copied().zip(row.clone())));
        }
    }
    result.into_iter().map(|form| b.sum(form)).collect()
}

/// `x + factor * y`, where the shorter is padded with zeros.
fn add(b: &mut Builder, x: &[Value], factor: u32, y: &[Value]) -> Vec<Value> {
    let other = |i: usize| y.get(i).map(|&value| (value, factor));
    (0..x.len()).map(|i| b.sum([(x[i], 1)].into_iter().chain(other(i)).collect())).collect()
}

/// The results are not reduced. With `splits`, it takes fewer products and more sums.
pub(super) fn multiply(
    b: &mut Builder,
    field: &Field,
    splits: bool,
    x: &[Value],
    y: &[Value],
) -> Vec<Value> {
    let (n, d) = (field.scalar_degree(), field.degree() / field.scalar_degree());
    let scalars = Scalar { field, splits };
    if !(field.is_normal() || splits && d == 3) {
        let coefficients = scalars.polynomial_product(b, splits, x, y);
        let coefficients: Vec<Value> = coefficients.into_iter().map(|form| b.sum(form)).collect();
        return combine(b, field, coefficients.chunks(n).map(<[Value]>::to_vec).zip(powers(field)));
    }
    // For any basis e_i: x y is the sum of x_i y_i e_i (the sum of all e_j), less that of
    // (x_i - x_j)(y_i - y_j) e_i e_j for i < j.
    let table = if field.is_normal() { field.table() } else { powers(field) };
    let product = |i: usize, j: usize| {
        let mut product = table[if field.is_normal() { (d + j - i) % d } else { i + j }].clone();
        product.rotate_right(if field.is_normal() { i * n } else { 0 });
        product
    };
    let mut terms = Vec::new();
    for i in 0..d {
        let [xi, yi] = [x, y].map(|v| &v[i * n..][..n]);
        let all = (0..d).fold(field.zero(), |sum, j| field.add(&sum, &product(i, j)));
        terms.push((scalars.mul(b, xi, yi), all));
        for j in i + 1..d {
            let [u, v] = [(xi, x), (yi, y)]
                .map(|(first, v)| add(b, first, field.characteristic() - 1, &v[j * n..][..n]));
            terms.push((scalars.mul(b, &u, &v), field.neg(&product(i, j))));
        }
    }
    combine(b, field, terms)
}

/// The level that a field's basis is over.
struct Scalar<'a> {
    field: &'a Field,
    splits: bool,
}

impl Scalar<'_> {
    fn mul(&self, b: &mut Builder, x: &[Value], y: &[Value]) -> Vec<Value> {
        match self.field.below() {
            Some(below) => multiply(b, below, self.splits, x, y),
            None => vec![b.mul(x[0], y[0])],
        }
    }

    /// The coordinates of each coefficient of a product of polynomials over it.
    fn polynomial_product(
        &self,
        b: &mut Builder,
        splits: bool,
        x: &[Value],
        y: &[Value],
    ) -> Vec<Form> {
        let n = self.field.scalar_degree();
        let mut result = vec![Form::new(); 2 * x.len() - n];
        let mut accumulate = |start: usize, factor: u32, values: &[Value]| {
            result[start..]
                .iter_mut()
                .zip(values)
                .for_each(|(form, &value)| form.push((value, factor)));
        };
        if !splits || x.len() == n {
            for k in 0..2 * x.len() / n - 1 {
                for (i, xi) in x.chunks(n).enumerate().take(k + 1) {
                    let yj = y.chunks(n).nth(k - i);
                    accumulate(k * n, 1, &yj.map(|yj| self.mul(b, xi, yj)).unwrap_or_default());
                }
            }
            return result;
        }
        // With t the place of the high part: x y = (1 - t)(p0 - t p2) + t (x0 + x1)(y0 + y1).
        let h = (x.len() / n).div_ceil(2) * n;
        let ((x0, x1), (y0, y1)) = (x.split_at(h), y.split_at(h));
        let (sums, minus) =
            ([add(b, x0, 1, x1), add(b, y0, 1, y1)], self.field.characteristic() - 1);
        let [p0, p2, p1] = [[x0, y0], [x1, y1], [&sums[0], &sums[1]]].map(|[x, y]| {
            let forms = self.polynomial_product(b, n > 1 || x.len() > MOST_UNSPLIT, x, y);
            forms.into_iter().map(|form| b.sum(form)).collect::<Vec<_>>()
        });
        for (start, factor, part) in
            [(0, 1, &p0), (h, minus, &p0), (h, minus, &p2), (2 * h, 1, &p2), (h, 1, &p1)]
        {
            accumulate(start, factor, part);
        }
        result
    }
}
