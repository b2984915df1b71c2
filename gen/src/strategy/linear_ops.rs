//! The operations that are linear: square roots, the quadratic solver, and products by constants.

use super::quadratic::Quadratic;
use super::shift_add::add_if;
use super::{Arithmetic, Catalog};
use crate::algebra::{LinearMap, Poly};
use crate::field::{Construction, Field};
use crate::program::{Builder, FunctionId, Signature, Value, lanes_for};

/// Above this degree, a polynomial basis takes a loop of squarings and not a table of megabytes.
const MOST_FOR_TABLES: usize = 1024;
/// From this degree up, a quadratic step recurses. Below it, a whole matrix is short enough.
const LEAST_FOR_RECURSION: usize = 128;

fn needs_loops(field: &Field) -> bool {
    field.degree() > MOST_FOR_TABLES
        && matches!(field.level().construction(), Construction::Polynomial { .. })
}

pub(super) fn constant(b: &mut Builder, value: &Poly, bits: usize) -> Vec<Value> {
    value.lanes(lanes_for(bits)).into_iter().map(|lane| b.constant(lane)).collect()
}

fn recursion(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> Option<Quadratic> {
    (field.degree() >= LEAST_FOR_RECURSION)
        .then(|| Quadratic::of(catalog, field, arithmetic))
        .flatten()
}

pub(super) fn sqrt(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    let m = field.degree();
    let (name, doc) = (format!("sqrt{m}"), format!("Returns the square root of a in GF(2^{m})."));
    if let Some(step) = recursion(catalog, field, arithmetic) {
        return step.sqrt(catalog, Signature::new(name, doc, &[m], m));
    }
    if !needs_loops(field) {
        return super::tables::cheapest_map(catalog, &name, &doc, &field.frobenius_map(m - 1));
    }
    catalog.program.define(Signature::new(name, doc, &[m], m), |b, x| {
        b.repeat(arithmetic.square, &[&x[0]], m - 1)
    })
}

/// The quadratic solver. `storage` has the maps into the basis that elements are kept in, and back.
pub(super) fn solve(
    catalog: &mut Catalog,
    field: &Field,
    arithmetic: &Arithmetic,
    storage: Option<&[LinearMap; 2]>,
) -> FunctionId {
    let (m, lanes) = (field.degree(), lanes_for(field.degree()));
    let (name, doc) =
        (format!("solve{m}"), "Returns the lesser z with z^2 + z = a, if a has trace 0.");
    if let Some(step) = recursion(catalog, field, arithmetic) {
        return step.solve(catalog, Signature::new(name, doc, &[m], m));
    }
    if !needs_loops(field) {
        let map = field.solve_map();
        let map = storage.map_or(map.clone(), |[enter, leave]| leave.then(&map).then(enter));
        return super::tables::cheapest_map(catalog, &name, doc, &map);
    }
    let (Arithmetic { mul, square, .. }, odd, state) =
        (*arithmetic, field.odd_element(), 256 * lanes);
    let round_doc = "Takes a = (z, w) to (z^2 + w^2 b, w^2 + t), for a fixed t of trace 1.";
    let round = catalog.program.define(
        Signature::new("solve_round", round_doc, &[state, m], state),
        |b, x| {
            let [z, w] = [&x[0][..lanes], &x[0][lanes..]].map(|half| b.call(square, &[half]));
            let (term, odd) = (b.call(mul, &[&w, &x[1]]), constant(b, &odd, m));
            [b.add(&z, &term), b.add(&w, &odd)].concat()
        },
    );
    catalog.program.define(Signature::new(name, doc, &[m], m), |b, x| {
        let start = [constant(b, &Poly::ZERO, m), constant(b, &odd, m)].concat();
        let (end, one) = (b.repeat(round, &[&start, &x[0]], m - 1), constant(b, &field.one(), m));
        b.phase("r", "Of z and z + 1, take the lesser.");
        add_if(b, &end[..lanes], &one, &end, field.leading_bit_of_one().degree())
    })
}

/// The product by a constant: its own linear map, unless a full product is faster.
pub(super) fn times_constant(
    catalog: &mut Catalog,
    field: &Field,
    arithmetic: &Arithmetic,
    name: &str,
    value: &Poly,
) -> FunctionId {
    let (m, doc) = (field.degree(), format!("Returns a times the constant {name}."));
    let name = format!("times_{name}_{m}");
    let by_map =
        super::tables::cheapest_map(catalog, &name, &doc, &field.times(&field.reorder(value)));
    let by_product = catalog.program.define(Signature::new(name, doc, &[m], m), |b, x| {
        let value = constant(b, value, m);
        b.call(arithmetic.mul, &[&x[0], &value])
    });
    catalog.program.cheaper(by_map, by_product)
}
