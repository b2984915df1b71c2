//! Any basis on clmul: map linearly to a polynomial basis, compute there, and map back.

use super::polynomial::{self, Ring};
use super::{
    Arithmetic, Strategy, Workshop, basis_maps, in_basis, inverse, mul_signature, sparse_table,
    square_signature,
};
use crate::algebra::{LinearMap, lightest_irreducible};
use crate::field::{Embedding, Field};

/// Up to this degree it is worth a root finding to work modulo a sparse polynomial.
const MOST_FOR_ROOTS: usize = 600;

/// A time that three maps of this size are not expected to beat.
pub(super) fn least_time(field: &Field) -> u64 {
    let m = field.degree() as u64;
    3 * 4 * m * m.div_ceil(128)
}

/// The field's flat basis, with the maps into it and back. The field has another basis itself.
fn flat_basis(field: &Field) -> (Field, [LinearMap; 2]) {
    let maps = field.flat_maps().expect("only a polynomial basis has no maps");
    (Field::polynomial(field.level().flat().modulus.poly().clone()), maps)
}

/// A polynomial basis to keep elements in, with the maps into it and back.
///
/// Between maps a dense modulus costs next to nothing, but without them it doubles the time.
pub fn working_basis(field: &Field) -> (Field, [LinearMap; 2]) {
    let m = field.degree();
    if m > MOST_FOR_ROOTS || field.level().flat().modulus.poly().weight() <= 5 {
        return flat_basis(field);
    }
    let sparse = Field::polynomial(lightest_irreducible(m));
    let enter =
        Embedding::new(field, &sparse, &[]).expect("fields of one degree are isomorphic").map;
    let leave = enter.left_inverse();
    (sparse, [enter, leave])
}

pub(super) fn build(shop: &mut Workshop, field: &Field) -> Arithmetic {
    let (m, (flat, maps)) = (field.degree(), flat_basis(field));
    let ring = Ring::of(&flat);
    let inner = polynomial::auto(shop, &ring);
    let basis = format!("the polynomial basis modulo {}", ring.modulus.to_hex(0));
    let maps = basis_maps(&mut shop.program, "polynomial", &basis, &maps);
    let mul = in_basis(&mut shop.program, mul_signature(m), maps, inner.mul);
    let inv = in_basis(&mut shop.program, inverse::signature(m), maps, inner.inv);
    let mapped = in_basis(&mut shop.program, square_signature(m), maps, inner.square);
    let formula = match field.below() {
        Some(_) => shop.build(field, Strategy::Karatsuba).ok().map(|formula| formula.square),
        None => Some(sparse_table::square(&mut shop.program, field)),
    };
    let time = |function| shop.program[function].cost.time();
    let square = formula.filter(|&formula| time(formula) <= time(mapped)).unwrap_or(mapped);
    Arithmetic { strategy: Strategy::BasisChange, mul, square, inv, base_counts: None }
}
