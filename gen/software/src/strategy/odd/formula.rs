//! A product by each level's formula over the one below, down to the prime field.

use std::collections::BTreeMap;

use gfsmith_math::algebra::dense::Scalars;
use gfsmith_math::field::Operator;
use gfsmith_math::field::odd::{Element, Field};
use gfsmith_math::formula::StepProduct;

use crate::program::Value;
use crate::program::residues::{Builder, Form};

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

/// The results are not reduced. With `splits`, it takes fewer products and more sums.
pub(super) fn multiply(
    b: &mut Builder,
    field: &Field,
    splits: bool,
    x: &[Value],
    y: &[Value],
) -> Vec<Value> {
    let (n, d) = (field.scalar_degree(), field.degree() / field.scalar_degree());
    let parts =
        |length: usize| 1 + usize::from(splits && (n > 1 || length == d || length > MOST_UNSPLIT));
    let by_pairs = field.is_normal() || splits && d == 3;
    let step = if by_pairs { StepProduct::by_pairs(d) } else { StepProduct::by_powers(d, &parts) };

    // A sum stays a form, which costs nothing, until it is multiplied or read twice.
    let forms =
        |values: &[Value]| values.iter().map(|&value| vec![(value, 1)]).collect::<Vec<Form>>();
    let settled = |b: &mut Builder, forms: &[Form]| {
        forms.iter().map(|form| b.sum(form.clone())).collect::<Vec<_>>()
    };
    let negated = |form: &Form| {
        form.iter().map(|&(value, c)| (value, field.characteristic() - c)).collect::<Form>()
    };
    let inputs: Vec<_> = x.chunks(n).chain(y.chunks(n)).map(forms).collect();
    let mut readers = step.formula.readers().into_iter();
    let results = step.formula.run(&inputs, |node, v| {
        // A difference costs a negation, which the sum that it ends in can share with others.
        let (is_shared, is_signed) =
            (readers.next() > Some(1), matches!(node.operator, Operator::Sub | Operator::Neg));
        let v: Vec<_> = v
            .iter()
            .map(|&v| if is_shared && is_signed { forms(&settled(b, v)) } else { v.clone() })
            .collect();
        let value: Vec<Form> = match node.operator {
            Operator::Mul => match (field.below(), [0, 1].map(|i| settled(b, &v[i]))) {
                (Some(below), [x, y]) => forms(&multiply(b, below, splits, &x, &y)),
                (None, [x, y]) => forms(&[b.mul(x[0], y[0])]),
            },
            Operator::Add => (0..n).map(|i| [&v[0][i][..], &v[1][i]].concat()).collect(),
            Operator::Sub => {
                (0..n).map(|i| [v[0][i].clone(), negated(&v[1][i])].concat()).collect()
            }
            _ => v[0].iter().map(negated).collect(),
        };
        if is_shared && !is_signed { forms(&settled(b, &value)) } else { value }
    });

    let table = if field.is_normal() { field.table() } else { powers(field) };
    let add_product = |sum: Element, &[i, j]: &[usize; 2]| {
        let mut product = table[if field.is_normal() { (d + j - i) % d } else { i + j }].clone();
        product.rotate_right(if field.is_normal() { i * n } else { 0 });
        field.add(&sum, &product)
    };
    let results: Vec<_> = results.iter().map(|forms| settled(b, forms)).collect();
    let factors = step.factors.iter().map(|pairs| pairs.iter().fold(field.zero(), add_product));
    combine(b, field, results.into_iter().zip(factors))
}
