//! Any basis on clmul: map linearly to a polynomial basis, compute there, and map back.

use std::sync::Arc;

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;
use gfsmith_math::formula::Formula;

use super::catalog::{Catalog, Change};
use super::linear::{square, tables};
use super::polynomial::by_clmul;
use super::tower::subfield;
use super::values::constant;
use crate::program::lanes::{Builder, Wide, Word, apply_map, apply_twice, lanes_for};
use crate::program::{FunctionId, Halves, Value};
use crate::strategy::kind::{Arithmetic, Declined, Strategy};
use crate::strategy::ring::{Ring, flat_basis, is_polynomial, working_basis};
use crate::strategy::signatures::{basis_maps, mul_signature, square_signature};

/// Up to this degree a sparse modulus is worth a root finding, where each product pays for maps too.
const MOST_FOR_ROOTS_BETWEEN_MAPS: usize = 128;
/// Above this degree, the one map that squares in an extension is too large a table.
const MOST_FOR_SQUARE_MAPS: usize = 600;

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

pub fn change(catalog: &mut Catalog, field: &Field) -> Arc<Change> {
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
    let arithmetic = by_clmul::auto(catalog, &Ring::of(&field), Catalog::time);
    let lowered =
        lower(&field, &maps, |name, doc, map| apply_map(&mut catalog.program, name, doc, map));
    let change = Arc::new(Change { field, arithmetic, maps, lowered });
    catalog.changes.entry(key).or_insert(change).clone()
}

pub fn build(catalog: &mut Catalog, field: &Field) -> Arithmetic {
    between_maps(catalog, field, Strategy::BasisChange)
}

pub fn by_tables(catalog: &mut Catalog, field: &Field) -> Result<Arithmetic, Declined> {
    if is_polynomial(field) {
        return Err(Declined("it is in a polynomial basis already".to_owned()));
    }
    if tables::window(catalog.program.target, field.degree(), field.degree()).is_none() {
        return Err(Declined("its tables would not fit a cache".to_owned()));
    }
    let whole = between_maps(catalog, field, Strategy::BasisTables);
    Ok(Arithmetic { mul: by_coefficients(catalog, field).unwrap_or(whole.mul), ..whole })
}

/// For a last step y^2 = s y + c over a field that changes its basis: c and s + 1, in the new one.
pub fn step_factors(catalog: &mut Catalog, field: &Field, below: &Field) -> Option<[Poly; 2]> {
    let [c, s] = &field.level().extension()?.tail[..] else { return None };
    let change = (!is_polynomial(below)).then(|| change(catalog, below))?;
    Some([c.clone(), s + below.level().one()].map(|v| change.maps[0].apply(&below.reorder(&v))))
}

/// Where the last step is y^2 = s y + c and an element is two words, only the field below changes
/// its basis. Its tables are a quarter of the size, and stay in the first-level cache.
fn by_coefficients(catalog: &mut Catalog, field: &Field) -> Option<FunctionId> {
    let below = field.below().filter(|below| (33..=64).contains(&below.degree()))?;
    let factors = step_factors(catalog, field, &below)?;
    let (n, change) = (below.degree(), change(catalog, &below));
    let [enter, leave] = change.functions(catalog, Strategy::BasisTables);
    let Halves { wide, reduce, .. } = by_clmul::halves(catalog, &change.field, &change.arithmetic);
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
    if strategy == Strategy::BasisChange
        && let Some(in_slots) = subfield::whole_in_slots(catalog, field)
    {
        mul = catalog.program.cheaper(mul, in_slots);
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
        Some(_) if m > MOST_FOR_SQUARE_MAPS => {
            let mapped = catalog.program.in_basis(
                square_signature(m),
                &Formula::square(m),
                maps,
                inner.square,
            );
            let formula = catalog.build(field, Strategy::Karatsuba).ok();
            formula.map_or(mapped, |formula| catalog.program.cheaper(formula.square, mapped))
        }
        _ => square::by_map(catalog, field),
    };
    Arithmetic::new(strategy, mul, square)
}
