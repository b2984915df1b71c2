//! Any basis on clmul: map linearly to a polynomial basis, compute there, and map back.

use std::sync::Arc;

use super::polynomial::{self, Ring};
use super::{
    Arithmetic, Declined, Strategy, Workshop, basis_maps, in_basis, mul_signature, sparse_table,
    square_signature, tables,
};
use crate::algebra::{LinearMap, lightest_irreducible};
use crate::field::{Embedding, Field};
use crate::program::{FunctionId, apply_map};

/// Up to this degree it is worth a root finding to work modulo a sparse polynomial.
const MOST_FOR_ROOTS: usize = 600;
/// The same, where each product pays for maps as well.
const MOST_FOR_ROOTS_BETWEEN_MAPS: usize = 128;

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
/// A dense modulus doubles the time of a product, so it is a sparse one where that can be found.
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

/// A field's way to a polynomial basis.
pub(super) struct Change {
    /// The field in that basis, and its product.
    pub field: Field,
    pub arithmetic: Arithmetic,
    /// Into that basis, and back.
    pub maps: [LinearMap; 2],
    /// The same in constant time.
    pub lowered: [FunctionId; 2],
}

fn lower(
    field: &Field,
    maps: &[LinearMap; 2],
    lower: impl FnMut(&str, &str, &LinearMap) -> FunctionId,
) -> [FunctionId; 2] {
    let basis = format!("the polynomial basis modulo {}", Ring::of(field).modulus.to_hex(0));
    basis_maps("polynomial", &basis, maps, lower)
}

impl Change {
    /// The maps, as `strategy` applies them.
    pub fn functions(&self, shop: &mut Workshop, strategy: Strategy) -> [FunctionId; 2] {
        if strategy != Strategy::BasisTables {
            return self.lowered;
        }
        lower(&self.field, &self.maps, |name, doc, map| {
            tables::map(&mut shop.program, name, doc, map).expect("the strategy has not declined")
        })
    }
}

impl Workshop {
    pub(super) fn change(&mut self, field: &Field) -> Arc<Change> {
        let m = field.degree();
        if let Some(change) = self.changes.get(&m) {
            return change.clone();
        }
        let (field, maps) =
            if m <= MOST_FOR_ROOTS_BETWEEN_MAPS { working_basis(field) } else { flat_basis(field) };
        let arithmetic = polynomial::auto(self, &Ring::of(&field), Self::time);
        let lowered =
            lower(&field, &maps, |name, doc, map| apply_map(&mut self.program, name, doc, map));
        let change = Arc::new(Change { field, arithmetic, maps, lowered });
        self.changes.entry(m).or_insert(change).clone()
    }
}

pub(super) fn build(shop: &mut Workshop, field: &Field) -> Arithmetic {
    between_maps(shop, field, Strategy::BasisChange)
}

pub(super) fn by_tables(shop: &mut Workshop, field: &Field) -> Result<Arithmetic, Declined> {
    if !Strategy::candidates(field).contains(&Strategy::BasisChange) {
        return Err(Declined("it is in a polynomial basis already".to_owned()));
    }
    tables::window(field.degree(), field.degree())
        .map(|_| between_maps(shop, field, Strategy::BasisTables))
        .ok_or_else(|| Declined("its tables would not fit a cache".to_owned()))
}

fn between_maps(shop: &mut Workshop, field: &Field, strategy: Strategy) -> Arithmetic {
    let (m, change) = (field.degree(), shop.change(field));
    let (maps, inner) = (change.functions(shop, strategy), change.arithmetic);
    let mul = in_basis(&mut shop.program, mul_signature(m), maps, inner.mul);
    let mapped = in_basis(&mut shop.program, square_signature(m), maps, inner.square);
    let formula = match field.below() {
        Some(_) => shop.build(field, Strategy::Karatsuba).ok().map(|formula| formula.square),
        None => Some(sparse_table::square(&mut shop.program, field)),
    };
    Arithmetic::new(strategy, mul, formula.map_or(mapped, |formula| shop.cheaper(formula, mapped)))
}
