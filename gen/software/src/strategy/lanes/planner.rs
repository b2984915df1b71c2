//! Builds a strategy by its name, and finds the one that should be fastest.

use gfsmith_math::field::Field;

use super::basis_change;
use super::catalog::{Catalog, Planner};
use super::linear::tables;
use super::normal::{gaussian, one_product, rotations, sparse_table};
use super::polynomial::{by_clmul, shift_add};
use super::tower::{extension, gfni, subfield};
use crate::strategy::choose::cheapest;
use crate::strategy::kind::{Arithmetic, Declined, Strategy};
use crate::strategy::level;
use crate::strategy::ring::{Ring, is_polynomial};
use crate::target::Target;

/// An empty catalog, through which a strategy can ask this planner for a level below its field.
pub fn catalog(constant_time: bool, target: &'static Target) -> Catalog {
    Catalog::new(constant_time, target, Planner { build, fastest })
}

/// Builds one of the field's [candidates](Strategy::candidates), or a [leaky](Strategy::LEAKY) one.
fn build(catalog: &mut Catalog, field: &Field, strategy: Strategy) -> Result<Arithmetic, Declined> {
    match strategy {
        Strategy::Clmul(split, reduction) => {
            by_clmul::build(catalog, &Ring::of(field), split, reduction)
        }
        Strategy::ShiftAdd => Ok(shift_add::build(&mut catalog.program, &Ring::of(field))),
        Strategy::SparseTable => sparse_table::build(catalog, field),
        Strategy::Convolution => gaussian::convolution(catalog, field),
        Strategy::OneProduct => one_product::build(catalog, field),
        Strategy::Karatsuba => extension::build(catalog, field),
        Strategy::SideBySide => rotations::side_by_side(catalog, field),
        Strategy::Subfield(n) => subfield::build(catalog, field, n),
        Strategy::BasisChange => Ok(basis_change::build(catalog, field)),
        Strategy::BasisTables | Strategy::LogTable if !catalog.may_leak => Err(Declined(
            "its operands index tables, so it needs `constant_time = false`".to_owned(),
        )),
        Strategy::BasisTables => basis_change::by_tables(catalog, field),
        Strategy::LogTable => tables::logarithms(&mut catalog.program, field),
    }
}

/// The strategy that the cost model expects to be fastest.
fn fastest(catalog: &mut Catalog, field: &Field) -> Arithmetic {
    // With GFNI, a level that lies in the AES field takes the place of every other constant-time way.
    let bytes =
        level::levels(field).find(|level| catalog.program.has_gfni && 8 % level.degree() == 0);
    let direct = bytes
        .and_then(|level| gfni::arithmetic(catalog, &level::Over::new(field, level.degree())))
        .or_else(|| {
            is_polynomial(field).then(|| by_clmul::auto(catalog, &Ring::of(field), Catalog::time))
        });
    let others = if direct.is_some() { Vec::new() } else { offers(catalog.program.target, field) };
    let named = others.into_iter().chain(Strategy::LEAKY.map(|way| (way, 1)));
    let all = direct.iter().map(|_| (None, 0)).chain(named.map(|(way, floor)| (Some(way), floor)));
    let choice = cheapest(all, |way| {
        let built = way.map_or(direct, |way| catalog.build(field, way).ok())?;
        Some((built, catalog.time(&built)))
    });
    choice.expect("some strategy applies").built
}

/// The constant-time strategies of a field outside a polynomial basis, each with a time that it is
/// not expected to beat.
fn offers(target: &Target, field: &Field) -> Vec<(Strategy, u64)> {
    let (m, issue) = (field.degree() as u64, &target.issue);
    // Two maps into a polynomial basis and one back, for elements of n bits.
    let maps = |n: u64| issue.logic * n * n / (32 * target.copies as u64);
    let floor = |strategy: Strategy| match strategy {
        Strategy::BasisChange => Some(40 * issue.logic + maps(m)),
        Strategy::SparseTable if m <= rotations::MOST_DEGREE as u64 => Some(0),
        // Each coordinate takes an AND, and three rotations with their sums.
        Strategy::SparseTable => Some(10 * issue.logic * m * m.div_ceil(128)),
        Strategy::SideBySide => Some(8 * issue.logic * m),
        // Bits that are not gathered by shuffles take maps that are larger than a change of basis.
        Strategy::Convolution if !gaussian::is_gathered(field) => None,
        Strategy::Convolution | Strategy::OneProduct => Some(issue.logic * m),
        Strategy::Subfield(n) => {
            let over = level::Over::new(field, n);
            let changes = if is_polynomial(over.level()) { 0 } else { over.count as u64 };
            Some(
                over.products() as u64 * (issue.multiplier + 4 * issue.logic)
                    + changes * maps(n as u64),
            )
        }
        Strategy::Karatsuba => {
            let below = field.below()?;
            // Any other product in the field below is a call, between maps of its own.
            let is_inlined = is_polynomial(&below) || below.degree() < 4;
            let floors = if is_inlined { Vec::new() } else { offers(target, &below) };
            let each = floors.iter().map(|offer| offer.1 + 4 * issue.call).min().unwrap_or(0);
            Some(level::Over::new(field, below.degree()).products() as u64 * each)
        }
        _ => Some(0),
    };
    Strategy::candidates(field).into_iter().filter_map(|way| Some((way, floor(way)?))).collect()
}
