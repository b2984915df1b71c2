//! Any basis on clmul: map linearly to a polynomial basis, compute there, and map back.

use std::sync::Arc;

use gfsmith_math::algebra::{LinearMap, Poly, lightest_irreducible};
use gfsmith_math::field::{Construction, Embedding, Field};
use gfsmith_math::formula::Formula;

use super::linear_ops::constant;
use super::polynomial::{self, Ring};
use super::{
    Arithmetic, Catalog, Declined, Halves, Strategy, basis_maps, mul_signature, sparse_table,
    square_signature, tables,
};
use crate::program::lanes::{Builder, Wide, Word, apply_map, apply_twice, lanes_for};
use crate::program::{FunctionId, Signature, Value};

/// Up to this degree it is worth a root finding to work modulo a sparse polynomial.
const MOST_FOR_ROOTS: usize = 600;
/// The same, where each product pays for maps as well.
const MOST_FOR_ROOTS_BETWEEN_MAPS: usize = 128;

/// Whether the field has a basis to change from: any but a polynomial one.
pub(super) fn applies(field: &Field) -> bool {
    Strategy::candidates(field).contains(&Strategy::BasisChange)
}

/// A time that three maps of this size are not expected to beat.
pub(super) fn least_time(catalog: &Catalog, field: &Field) -> u64 {
    let (m, target) = (field.degree() as u64, catalog.program.target);
    target.issue.logic * (40 + m * m / (32 * target.copies as u64))
}

/// The field's flat basis, with the maps into it and back. The field has another basis itself.
pub(super) fn flat_basis(field: &Field) -> (Field, [LinearMap; 2]) {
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
    pub fn functions(&self, catalog: &mut Catalog, strategy: Strategy) -> [FunctionId; 2] {
        if strategy != Strategy::BasisTables {
            return self.lowered;
        }
        lower(&self.field, &self.maps, |name, doc, map| {
            tables::map(&mut catalog.program, name, doc, map)
                .expect("the strategy has not declined")
        })
    }
}

pub(super) fn change(catalog: &mut Catalog, field: &Field) -> Arc<Change> {
    let m = field.degree();
    if let Some(change) = catalog.changes.get(&catalog.key(field)) {
        return change.clone();
    }
    let key = catalog.key(field);
    let (field, maps) = match catalog.changes.get(&(m, false)) {
        Some(without_gfni) => (without_gfni.field.clone(), without_gfni.maps.clone()),
        None if m <= MOST_FOR_ROOTS_BETWEEN_MAPS => working_basis(field),
        None => flat_basis(field),
    };
    let arithmetic = polynomial::auto(catalog, &Ring::of(&field), Catalog::time);
    let lowered =
        lower(&field, &maps, |name, doc, map| apply_map(&mut catalog.program, name, doc, map));
    let change = Arc::new(Change { field, arithmetic, maps, lowered });
    catalog.changes.entry(key).or_insert(change).clone()
}

pub(super) fn build(catalog: &mut Catalog, field: &Field) -> Arithmetic {
    between_maps(catalog, field, Strategy::BasisChange)
}

pub(super) fn by_tables(catalog: &mut Catalog, field: &Field) -> Result<Arithmetic, Declined> {
    if !applies(field) {
        return Err(Declined("it is in a polynomial basis already".to_owned()));
    }
    if tables::window(catalog.program.target, field.degree(), field.degree()).is_none() {
        return Err(Declined("its tables would not fit a cache".to_owned()));
    }
    let whole = between_maps(catalog, field, Strategy::BasisTables);
    Ok(Arithmetic { mul: by_coefficients(catalog, field).unwrap_or(whole.mul), ..whole })
}

/// For a last step y^2 = s y + c over a field that changes its basis: c and s + 1, in the new one.
pub(super) fn step_factors(
    catalog: &mut Catalog,
    field: &Field,
    below: &Field,
) -> Option<[Poly; 2]> {
    let [c, s] = &field.level().extension()?.tail[..] else { return None };
    let change = applies(below).then(|| change(catalog, below))?;
    Some([c.clone(), s + below.level().one()].map(|v| change.maps[0].apply(&below.reorder(&v))))
}

/// Where the last step is y^2 = s y + c and an element is two words, only the field below changes
/// its basis. Its tables are a quarter of the size, and stay in the first-level cache.
fn by_coefficients(catalog: &mut Catalog, field: &Field) -> Option<FunctionId> {
    let below = field.below().filter(|below| (33..=64).contains(&below.degree()))?;
    let factors = step_factors(catalog, field, &below)?;
    let (n, change) = (below.degree(), change(catalog, &below));
    let [enter, leave] = change.functions(catalog, Strategy::BasisTables);
    let Halves { wide, reduce, .. } =
        super::halves::build(catalog, &change.field, &change.arithmetic);
    let starts = if field.is_msb() { [n, 0] } else { [0, n] };
    Some(catalog.program.define(mul_signature(2 * n), |b, operands| {
        b.phase("t", "Each coefficient, in a polynomial basis.");
        let [x, y] = [0, 1].map(|i| {
            starts.map(|start| {
                let coefficient = Wide::from_lanes(&operands[i]).slice(b, start, n);
                b.call(enter, &[&coefficient])
            })
        });
        b.phase("p", "Karatsuba: the product is p + c r + (k + p + (s + 1) r) y.");
        let sums = [&x, &y].map(|[l, h]| b.add(l, h));
        let [p, r, k] =
            [[&x[0], &y[0]], [&x[1], &y[1]], sums.each_ref()].map(|[u, v]| b.call(wide, &[u, v]));
        let reduced = b.call(reduce, &[&r]);
        let sums = [p.clone(), b.add(&k, &p)];
        let mut result = Wide::default();
        for ((sum, factor), start) in sums.into_iter().zip(&factors).zip(starts) {
            let scaled = match factor {
                factor if factor.is_zero() => Vec::new(),
                factor if factor.is_one() => r.clone(),
                factor => {
                    let factor = constant(b, factor, n);
                    b.call(wide, &[&reduced, &factor])
                }
            };
            let sum = b.add(&sum, &scaled);
            let coefficient = b.call(reduce, &[&sum]);
            let coefficient = Wide::from_lanes(&b.call(leave, &[&coefficient]));
            result.add_shifted(b, &coefficient, start as isize);
        }
        result.exact(b, 2 * n)
    }))
}

fn between_maps(catalog: &mut Catalog, field: &Field, strategy: Strategy) -> Arithmetic {
    const AT_ONCE: &str =
        "Change the basis of both operands at once, multiply there, and change back.";
    let (m, change) = (field.degree(), change(catalog, field));
    let (maps, inner) = (change.functions(catalog, strategy), change.arithmetic);
    let mut mul = catalog.program.in_basis(mul_signature(m), &Formula::product(m), maps, inner.mul);
    let there_and_back = |b: &mut Builder, entered: &[Value]| {
        let (x, y) = entered.split_at(lanes_for(m));
        let product = b.call(inner.mul, &[x, y]);
        b.call(maps[1], &[&product])
    };
    if strategy == Strategy::BasisChange && (m <= 16 || catalog.program.has_gfni && m <= 128) {
        let shared = catalog.program.define(mul_signature(m), |b, x| {
            b.phase("t", AT_ONCE);
            let both = if m <= 64 {
                vec![b.pack(Word::low(x[0][0]), Word::low(x[1][0]))]
            } else {
                x.concat()
            };
            let entered = b.map_each(
                "to_polynomial",
                &change.maps[0],
                &both,
                &[[0, 0], [8 * both.len(), 16]],
            );
            there_and_back(b, &entered)
        });
        mul = catalog.program.cheaper(mul, shared);
    }
    if let Some(enter) = apply_twice(&mut catalog.program, maps[0]) {
        let shared = catalog.program.define(mul_signature(m), |b, x| {
            b.phase("t", AT_ONCE);
            let entered = b.call(enter, &[&x[0], &x[1]]);
            there_and_back(b, &entered)
        });
        mul = catalog.program.cheaper(mul, shared);
    }
    let square = match field.below() {
        Some(_) if m > MOST_FOR_ROOTS => {
            let mapped = catalog.program.in_basis(
                square_signature(m),
                &Formula::square(m),
                maps,
                inner.square,
            );
            let formula = catalog.build(field, Strategy::Karatsuba).ok();
            formula.map_or(mapped, |formula| catalog.program.cheaper(formula.square, mapped))
        }
        _ => square(catalog, field),
    };
    Arithmetic::new(strategy, mul, square)
}

/// The square, as one linear map.
pub(super) fn square(catalog: &mut Catalog, field: &Field) -> FunctionId {
    if let Construction::Normal(_) = field.level().construction() {
        return sparse_table::square(&mut catalog.program, field);
    }
    let (key, Signature { name, doc, .. }) = (catalog.key(field), square_signature(field.degree()));
    let known = catalog.squares.get(&key).copied();
    let square = known
        .unwrap_or_else(|| tables::cheapest_map(catalog, &name, &doc, &field.frobenius_map(1)));
    *catalog.squares.entry(key).or_insert(square)
}
