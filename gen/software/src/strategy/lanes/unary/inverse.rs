//! Inversion: by powering in any basis, through a norm, or by Euclid's algorithm.

use gfsmith_math::algebra::{LinearMap, Modulus, Poly};
use gfsmith_math::field::{Construction, Field, Operator};
use gfsmith_math::formula::{Chains, Formula};

use super::quadratic::Quadratic;
use crate::program::lanes::{Body, Loop, Matrix, apply_map, lanes_for};
use crate::program::{Cost, FunctionId, Signature};
use crate::strategy::kind::{Arithmetic, Strategy};
use crate::strategy::lanes::basis_change;
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::linear::tables;
use crate::strategy::lanes::tower::gfni;
use crate::strategy::lanes::values::constant;
use crate::strategy::ring::{Ring, is_polynomial};
use crate::strategy::signatures::{inverse_signature, named_apart};

/// Above this degree, a map for many squarings would be a table of hundreds of kilobytes.
const MOST_FOR_MAPS: usize = 1024;

/// The inverse, which gives zero for zero.
pub fn build(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    if let Some(by_bytes) = gfni::inverse(catalog, field) {
        return by_bytes;
    }
    let is_over_polynomial = |n: usize| {
        2 * n == field.degree() && field.below().is_some_and(|below| is_polynomial(&below))
    };
    match arithmetic.strategy {
        Strategy::LogTable => tables::inverses(&mut catalog.program, field),
        // One quadratic step over a polynomial basis inverts its norm with no map at all. Else,
        // without bytes at the bottom, a tower's many short products take longer than two maps.
        Strategy::Subfield(n)
            if is_over_polynomial(n)
                || catalog.program.has_gfni && 8 % n == 0
                || field.degree() > MOST_FOR_MAPS =>
        {
            match Quadratic::of(catalog, field, arithmetic) {
                Some(step) => by_step(catalog, &step),
                None => by_norm(catalog, field, arithmetic),
            }
        }
        Strategy::BasisChange
        | Strategy::BasisTables
        | Strategy::Subfield(_)
        | Strategy::SideBySide => {
            let change = basis_change::change(catalog, field);
            let maps = change.functions(catalog, arithmetic.strategy);
            let inner = build(catalog, &change.field, &change.arithmetic);
            catalog.program.in_basis(
                inverse_signature(field.degree()),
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
            Some(step) => by_step(catalog, &step),
            None => by_powering(catalog, field, arithmetic),
        },
    }
}

fn by_step(catalog: &mut Catalog, step: &Quadratic) -> FunctionId {
    let below = build(catalog, &step.below, &step.lower);
    step.inverse(catalog, below)
}

/// With c the product of the other conjugates over the level below, a c is in that level.
fn by_norm(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    let Some(below) = field.below() else { return by_powering(catalog, field, arithmetic) };
    let (m, n, lower) = (field.degree(), below.degree(), catalog.auto(&below));
    let lift = |i: usize| field.reorder(&field.level().lift(&below.reorder(&Poly::monomial(i)), n));
    let lift = LinearMap::new((0..n).map(lift).collect(), m);
    let down = apply_map(
        &mut catalog.program,
        "to_subfield",
        "Returns a, in the level that it lies in.",
        &lift.left_inverse(),
    );
    let maps = [
        down,
        apply_map(&mut catalog.program, "from_subfield", "Returns a, in the whole field.", &lift),
    ];
    let (inner, doc) =
        (build(catalog, &below, &lower), "Returns 1 / a, for an a of the level below.");
    let scalar = Signature::new(format!("inv{n}_in{m}"), doc, &[m], m);
    let scalar =
        catalog.program.in_basis(scalar, &Formula::of(Operator::Inverse, &[m]), maps, inner);
    let formula = Formula::by_norm(m, &Chains::default().shortest(m / n - 1));
    let call = |node: &gfsmith_math::formula::Node| match node.operator {
        Operator::Frobenius(k) => Some((frobenius(catalog, field, k * n), 1)),
        Operator::Inverse => Some((scalar, 1)),
        _ => Some((arithmetic.mul, 1)),
    };
    let calls: Vec<_> = formula.nodes().iter().map(call).collect();
    catalog.program.compose(inverse_signature(m), &formula, &calls)
}

/// The cheapest chain, in which a long run of squarings is one map.
fn by_powering(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    let (m, Arithmetic { mul, square, .. }) = (field.degree(), *arithmetic);
    if m == 1 {
        return catalog.program.define(inverse_signature(m), |_, x| x[0].clone());
    }
    let [product, squaring] = [mul, square].map(|f| catalog.program.latency(f));
    let map = frobenius_time(catalog, field, squaring);
    let step = |pair: &[usize]| product + map.min((pair[1] - pair[0]) as u64 * squaring);
    let chains = Chains::default().candidates(m - 1).into_iter();
    let chain = chains.min_by_key(|chain| chain.windows(2).map(step).sum::<u64>());
    let chain = chain.expect("every number has a chain");

    let formula = Formula::new(&[m], |f, x| vec![f.other_conjugates(x[0], &chain)]);
    let call = |node: &gfsmith_math::formula::Node| match node.operator {
        Operator::Frobenius(k) if k > 1 && k as u64 * squaring > map => {
            Some((frobenius(catalog, field, k), 1))
        }
        Operator::Frobenius(k) => Some((square, k)),
        _ => Some((mul, 1)),
    };
    let calls: Vec<_> = formula.nodes().iter().map(call).collect();
    let signature = if !is_polynomial(field) {
        inverse_signature(m)
    } else {
        named_apart(inverse_signature(m))
    };
    catalog.program.compose(signature, &formula, &calls)
}

/// What one map for many squarings is taken to cost. It has a margin for its table's size.
pub fn frobenius_time(catalog: &Catalog, field: &Field, squaring: u64) -> u64 {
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
pub fn frobenius(catalog: &mut Catalog, field: &Field, k: usize) -> FunctionId {
    let (m, map) = (field.degree(), field.frobenius_map(k));
    let (name, doc) = (format!("square{m}_times{k}"), format!("Returns a^(2^{k})."));
    if catalog.may_leak || m <= 32 || !is_polynomial(field) || map.weight() <= 4 * m {
        return tables::cheapest_map(catalog, &name, &doc, &map);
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
    catalog.program.define(inverse_signature(m), |b, x| {
        let (inverse, factor) = (b.call(euclid, &[&x[0]]), constant(b, &factor, m));
        b.phase("s", "The basis is shifted: make up for it.");
        b.call(arithmetic.mul, &[&inverse, &factor])
    })
}
