//! The operations that are linear: square roots, the quadratic solver, and products by constants.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{Field, Operator};
use gfsmith_math::formula::{Formula, Node};

use super::quadratic::Quadratic;
use crate::program::lanes::Program;
use crate::program::{FunctionId, Rounds, Signature};
use crate::strategy::kind::Arithmetic;
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::linear::tables;
use crate::strategy::lanes::values::{add_if, constant};
use crate::strategy::ring::needs_loops;
use crate::strategy::signatures::either_root;

/// From this degree up, a quadratic step recurses. Below it, a whole matrix is short enough.
const LEAST_FOR_RECURSION: usize = 128;

fn recursion(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> Option<Quadratic> {
    (field.degree() >= LEAST_FOR_RECURSION)
        .then(|| Quadratic::of(catalog, field, arithmetic))
        .flatten()
}

pub fn sqrt(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    let m = field.degree();
    let (name, doc) = (format!("sqrt{m}"), format!("Returns the square root of a in GF(2^{m})."));
    if let Some(step) = recursion(catalog, field, arithmetic) {
        let below = sqrt(catalog, &step.below, &step.lower);
        return step.sqrt(catalog, Signature::new(name, doc, &[m], m), below);
    }
    if !needs_loops(field) {
        return tables::cheapest_map(catalog, &name, &doc, &field.frobenius_map(m - 1));
    }
    catalog.program.define(Signature::new(name, doc, &[m], m), |b, x| {
        b.repeat(arithmetic.square, &[&x[0]], m - 1)
    })
}

/// The quadratic solver. `storage` has the maps into the basis that elements are kept in, and back.
pub fn solve(
    catalog: &mut Catalog,
    field: &Field,
    arithmetic: &Arithmetic,
    storage: Option<&[LinearMap; 2]>,
) -> FunctionId {
    let m = field.degree();
    let (name, doc) =
        (format!("solve{m}"), "Returns the lesser z with z^2 + z = a, if a has trace 0.");
    if let Some(step) = recursion(catalog, field, arithmetic) {
        let below = solve(catalog, &step.below, &step.lower, None);
        return step.solve(catalog, Signature::new(name, doc, &[m], m), below);
    }
    if !needs_loops(field) {
        let map = field.solve_map();
        let map = storage.map_or(map.clone(), |[enter, leave]| leave.then(&map).then(enter));
        return tables::cheapest_map(catalog, &name, doc, &map);
    }
    let (Arithmetic { mul, square, .. }, program) = (*arithmetic, &mut catalog.program);
    let plus = Signature::new(format!("plus{m}"), "Returns a + b.", &[m, m], m);
    let plus = program.define(plus, |b, x| b.add(&x[0], &x[1]));
    program.set_inline(plus, false);
    let formula = Formula::quadratic_root(field);
    let call = |node: &Node| match &node.operator {
        Operator::Constant(value) => Some((constant_function(program, value, m), 1)),
        Operator::Frobenius(k) => Some((square, *k)),
        Operator::Mul => Some((mul, 1)),
        _ => Some((plus, 1)),
    };
    let calls: Vec<Rounds> = formula.nodes().iter().map(call).collect();
    let either = program.compose(either_root(m), &formula, &calls);
    program.define(Signature::new(name, doc, &[m], m), |b, x| {
        let (root, one) = (b.call(either, &[&x[0]]), constant(b, &field.one(), m));
        b.phase("r", "Of z and z + 1, take the lesser.");
        add_if(b, &root, &one, &root, field.leading_bit_of_one().degree())
    })
}

/// A function that ignores its operand.
pub fn constant_function(program: &mut Program, value: &Poly, m: usize) -> FunctionId {
    let signature = Signature::new("constant", "Returns a constant.", &[m], m);
    program.define(signature, |b, _| constant(b, value, m))
}

/// The product by a constant: its own linear map, unless a full product is faster.
pub fn times_constant(
    catalog: &mut Catalog,
    field: &Field,
    arithmetic: &Arithmetic,
    name: &str,
    value: &Poly,
) -> FunctionId {
    let (m, doc) = (field.degree(), format!("Returns a times the constant {name}."));
    let name = format!("times_{name}_{m}");
    let by_map = tables::cheapest_map(catalog, &name, &doc, &field.times(&field.reorder(value)));
    let by_product = catalog.program.define(Signature::new(name, doc, &[m], m), |b, x| {
        let value = constant(b, value, m);
        b.call(arithmetic.mul, &[&x[0], &value])
    });
    catalog.program.cheaper(by_map, by_product)
}
