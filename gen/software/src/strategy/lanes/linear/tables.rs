//! What `constant_time = false` allows: tables that the operands index.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;

use crate::program::lanes::{Body, Logs, Loop, Program, Tables, apply_map};
use crate::program::{FunctionId, Signature};
use crate::strategy::kind::{Arithmetic, Declined, Strategy};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::logs::logs;
use crate::strategy::signatures::{inverse_signature, mul_signature, square_signature};
use crate::target::Target;

/// The bits that index each table of a map between vectors of these lengths, if it can have tables.
pub fn window(target: &Target, inputs: usize, outputs: usize) -> Option<usize> {
    let fits = |window: usize, most: usize| Tables::size(inputs, outputs, window) <= most;
    let snug = (4..=8).rev().find(|&window| fits(window, target.memory.snug_tables));
    snug.or(fits(4, target.memory.most_tables).then_some(4)).map(|window| window.min(inputs))
}

/// A linear map by tables.
pub fn map(program: &mut Program, name: &str, doc: &str, map: &LinearMap) -> Option<FunctionId> {
    let tables = Tables::of_map(map, window(program.target, map.inputs(), map.outputs())?);
    let signature = Signature::new(name, doc, &[map.inputs()], map.outputs());
    Some(program.add(signature, Body::Loop(Loop::Tables(tables))))
}

/// A linear map, in the cheapest way that is allowed.
pub fn cheapest_map(
    catalog: &mut Catalog,
    name: &str,
    doc: &str,
    linear: &LinearMap,
) -> FunctionId {
    let masked = apply_map(&mut catalog.program, name, doc, linear);
    let indexed = catalog.may_leak.then(|| map(&mut catalog.program, name, doc, linear)).flatten();
    indexed.map_or(masked, |indexed| catalog.program.cheaper(masked, indexed))
}

pub fn logarithms(program: &mut Program, field: &Field) -> Result<Arithmetic, Declined> {
    let m = field.degree();
    let mul = program.add(mul_signature(m), Body::Loop(Loop::Logs(logs(field)?)));
    let Signature { name, doc, .. } = square_signature(m);
    let square = map(program, &name, &doc, &field.frobenius_map(1)).expect("the field is small");
    Ok(Arithmetic::new(Strategy::LogTable, mul, square))
}

/// One table of all inverses.
pub fn inverses(program: &mut Program, field: &Field) -> FunctionId {
    let (powers, mut values) = (Logs::period(field), vec![Poly::ZERO; 1 << field.degree()]);
    for (log, &power) in powers.iter().enumerate() {
        let inverse = powers[(powers.len() - log) % powers.len()];
        values[usize::from(power)] = Poly::from(u64::from(inverse));
    }
    let body = Body::Loop(Loop::Tables(Tables::of_values(values)));
    program.add(inverse_signature(field.degree()), body)
}
