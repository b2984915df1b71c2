//! Any basis on clmul: map linearly to a polynomial basis, compute there, and map back.

use super::polynomial::{self, Ring};
use super::{
    Arithmetic, Strategy, Workshop, extension, inverse, mul_signature, sparse_table,
    square_signature,
};
use crate::field::Field;
use crate::program::{FunctionId, Program, Signature, Value, apply_map};

/// A time that three maps of this size are not expected to beat.
pub(super) fn least_time(field: &Field) -> u64 {
    let m = field.degree() as u64;
    3 * 4 * m * m.div_ceil(128)
}

pub(super) fn build(shop: &mut Workshop, field: &Field) -> Arithmetic {
    let (m, flat, msb) = (field.degree(), field.level().flat(), field.is_msb());
    let (enter, leave) = flat.maps.as_ref().expect("only a polynomial basis has no maps");
    let inner = polynomial::auto(shop, &Ring { modulus: flat.modulus.poly().clone(), shift: 0 });

    let basis = format!("the polynomial basis modulo {}", flat.modulus.poly().to_hex(0));
    let (doc, name) = (format!("Returns a in {basis}."), format!("to_polynomial{m}"));
    let enter = apply_map(&mut shop.program, &name, &doc, &enter.reversed(msb, false));
    let (doc, name) = (format!("Undoes {name}."), format!("from_polynomial{m}"));
    let leave = apply_map(&mut shop.program, &name, &doc, &leave.reversed(false, msb));
    let through = |program: &mut Program, signature: Signature, inner: FunctionId| {
        program.define(signature, |b, operands| {
            b.phase("t", "Change to a polynomial basis, compute there, and change back.");
            let entered: Vec<Vec<Value>> = operands.iter().map(|a| b.call(enter, &[a])).collect();
            let result = b.call(inner, &entered.iter().map(Vec::as_slice).collect::<Vec<_>>());
            b.call(leave, &[&result])
        })
    };
    let mul = through(&mut shop.program, mul_signature(m), inner.mul);
    let inv = through(&mut shop.program, inverse::signature(m), inner.inv);
    let mapped = through(&mut shop.program, square_signature(m), inner.square);
    let formula = match field.below() {
        Some(_) => extension::build(shop, field).ok().map(|formula| formula.square),
        None => Some(sparse_table::square(&mut shop.program, field)),
    };
    let time = |function: FunctionId| shop.program[function].cost.time();
    let square = formula.filter(|&formula| time(formula) <= time(mapped)).unwrap_or(mapped);
    Arithmetic { strategy: Strategy::BasisChange, mul, square, inv, base_counts: None }
}
