//! Squares outside a polynomial basis, where a square is one linear map.

use gfsmith_math::field::{Construction, Field};

use super::tables;
use crate::program::lanes::{Program, Wide};
use crate::program::{FunctionId, Signature};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::signatures::square_signature;

/// The square, as one linear map.
pub fn by_map(catalog: &mut Catalog, field: &Field) -> FunctionId {
    if let Construction::Normal(_) = field.level().construction() {
        return by_rotation(&mut catalog.program, field);
    }
    let (key, Signature { name, doc, .. }) = (catalog.key(field), square_signature(field.degree()));
    let known = catalog.squares.get(&key).copied();
    let square = known
        .unwrap_or_else(|| tables::cheapest_map(catalog, &name, &doc, &field.frobenius_map(1)));
    *catalog.squares.entry(key).or_insert(square)
}

/// Squaring moves each coordinate up one place.
pub fn by_rotation(program: &mut Program, field: &Field) -> FunctionId {
    let n = field.degree();
    program.define(square_signature(n), |b, operands| {
        b.phase("r", "In a normal basis, a square is a rotation.");
        let (a, start) = (Wide::from_lanes(&operands[0]), window_of(field, 1) as isize);
        let mut rotated = a.shifted(b, -start);
        rotated.add_shifted(b, &a, n as isize - start);
        rotated.low(b, n)
    })
}

/// Where the window starts that moves coordinate k to k + `rotation`.
pub fn window_of(field: &Field, rotation: usize) -> usize {
    let n = field.degree();
    if field.is_msb() { rotation % n } else { (n - rotation % n) % n }
}
