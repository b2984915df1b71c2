//! Inversion: by powering in any basis, through a norm, or by Euclid's algorithm.

use super::linear_ops::constant;
use super::polynomial::{Ring, named_apart};
use super::quadratic::Quadratic;
use super::{Arithmetic, Catalog, Compose, Strategy, tables};
use crate::algebra::{Modulus, Poly};
use crate::field::{Construction, Field, Operator};
use crate::formula::{Chains, Formula};
use crate::program::{Body, Cost, FunctionId, Loop, Matrix, Signature, lanes_for};

/// Above this degree, a map for many squarings would be a table of hundreds of kilobytes.
const MOST_FOR_MAPS: usize = 1024;

pub(super) fn signature(m: usize) -> Signature {
    Signature::new(format!("inv{m}"), format!("Returns 1 / a in GF(2^{m}), and 0 for 0."), &[m], m)
}

/// The inverse, which gives zero for zero.
pub(super) fn build(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    match arithmetic.strategy {
        Strategy::LogTable => tables::inverses(&mut catalog.program, field),
        Strategy::BasisChange | Strategy::BasisTables => {
            let change = super::basis_change::change(catalog, field);
            let maps = change.functions(catalog, arithmetic.strategy);
            let inner = build(catalog, &change.field, &change.arithmetic);
            catalog.program.in_basis(
                signature(field.degree()),
                &Formula::of(Operator::Inverse, &[field.degree()]),
                maps,
                inner,
            )
        }
        Strategy::Clmul(..) | Strategy::ShiftAdd if catalog.may_leak && field.degree() > 1 => {
            let ways =
                [by_powering(catalog, field, arithmetic), by_euclid(catalog, field, arithmetic)];
            std::cmp::min_by_key(ways[0], ways[1], |&way| catalog.program.latency(way))
        }
        _ => match Quadratic::of(catalog, field, arithmetic) {
            Some(step) => step.inverse(catalog),
            None => by_powering(catalog, field, arithmetic),
        },
    }
}

/// The cheapest chain, in which a long run of squarings is one map.
fn by_powering(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    let (m, Arithmetic { mul, square, .. }) = (field.degree(), *arithmetic);
    if m == 1 {
        return catalog.program.define(signature(m), |_, x| x[0].clone());
    }
    let [product, squaring] = [mul, square].map(|f| catalog.program.latency(f));
    let map = frobenius_time(catalog, field, squaring);
    let step = |pair: &[usize]| product + map.min((pair[1] - pair[0]) as u64 * squaring);
    let chains = Chains::default().candidates(m - 1).into_iter();
    let chain = chains.min_by_key(|chain| chain.windows(2).map(step).sum::<u64>());
    let chain = chain.expect("every number has a chain");

    let formula = Formula::new(&[m], |f, x| vec![f.other_conjugates(x[0], &chain)]);
    let call = |node: &crate::formula::Node| match node.operator {
        Operator::Frobenius(k) if k > 1 && k as u64 * squaring > map => {
            Some((frobenius(catalog, field, k), 1))
        }
        Operator::Frobenius(k) => Some((square, k)),
        _ => Some((mul, 1)),
    };
    let calls: Vec<_> = formula.nodes().iter().map(call).collect();
    let signature =
        if super::basis_change::applies(field) { signature(m) } else { named_apart(signature(m)) };
    catalog.program.compose(signature, &formula, &calls)
}

/// What one map for many squarings is taken to cost. It has a margin for its table's size.
fn frobenius_time(catalog: &Catalog, field: &Field, squaring: u64) -> u64 {
    let (m, target) = (field.degree(), catalog.program.target);
    match field.level().construction() {
        Construction::Normal(_) => squaring,
        _ if m > MOST_FOR_MAPS => u64::MAX,
        _ if catalog.may_leak && tables::window(target, m, m).is_some() => {
            target.delay.table_map + target.delay.table_map_bit * (m * lanes_for(m)) as u64
        }
        _ => Cost::of_matrix(m.div_ceil(64), lanes_for(m), target).latency_on(target) * 5 / 4,
    }
}

/// The map a -> a^(2^`k`). A dense one is a table, which compiles faster than its diagonals.
fn frobenius(catalog: &mut Catalog, field: &Field, k: usize) -> FunctionId {
    let (m, map) = (field.degree(), field.frobenius_map(k));
    let (name, doc) = (format!("square{m}_times{k}"), format!("Returns a^(2^{k})."));
    if catalog.may_leak || m <= 32 || map.weight() <= 4 * m {
        return super::tables::cheapest_map(catalog, &name, &doc, &map);
    }
    let body = Body::Loop(Loop::Matrix(Matrix::new(&map)));
    catalog.program.add(Signature::new(name, doc, &[m], m), body)
}

/// An encoding e stands for e / x^s, so its inverse is encoded as x^2s / e.
fn by_euclid(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    let (m, Ring { modulus, shift }) = (field.degree(), Ring::of(field));
    let doc = "Returns 1 / a modulo P, and 0 for 0, by Euclid's algorithm.";
    let body = Body::Loop(Loop::Euclid(modulus.clone()));
    let euclid = catalog.program.add(Signature::new(format!("euclid{m}"), doc, &[m], m), body);
    if shift == 0 {
        return euclid;
    }
    let modulus = Modulus::new(modulus);
    let power = modulus.reduce(Poly::monomial(3 * shift.unsigned_abs()));
    let factor = if shift > 0 { power } else { modulus.inv(&power).expect("x is not zero") };
    catalog.program.define(signature(m), |b, x| {
        let (inverse, factor) = (b.call(euclid, &[&x[0]]), constant(b, &factor, m));
        b.phase("s", "The basis is shifted: make up for it.");
        b.call(arithmetic.mul, &[&inverse, &factor])
    })
}
