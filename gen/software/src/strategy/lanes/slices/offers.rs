//! Which layouts a field can have, what each is expected to cost, and so which one it gets.

use gfsmith_math::field::Field;

use super::layout::Layout;
use super::{byte_planes, evaluation, planes, small, words};
use crate::strategy::choose::{Choice, cheapest};
use crate::strategy::kind::{Arithmetic, Grouping, Strategy};
use crate::strategy::lanes::catalog::{Catalog, Change};
use crate::strategy::lanes::polynomial::by_clmul;
use crate::strategy::lanes::{basis_change, halves};
use crate::strategy::ring::{Ring, is_polynomial};

/// The layout in which products of slices should be quickest. If `is_pinned`, the user has named
/// the strategy of `arithmetic`, and an element of more than a word keeps to it.
pub fn choose(
    catalog: &mut Catalog,
    field: &Field,
    arithmetic: &Arithmetic,
    is_pinned: bool,
) -> Choice<Grouping, Layout> {
    let (m, program) = (field.degree(), &catalog.program);
    let (issue, has_gfni, is_flat) =
        (&program.target.issue, program.has_gfni, is_polynomial(field));
    let leaks = program[arithmetic.mul].cost.leaks > 0;
    let is_kept = is_pinned && m > 64 && arithmetic.strategy != Strategy::BasisChange && !leaks;
    let has_planes = !is_flat && !is_kept && m <= planes::MOST_FOR_PLANES;
    // An element's share of some byte shuffles, or GFNI's maps, on 16 elements, each with its sum.
    let shuffles = |count: usize| 10 * count as u64 * (issue.byte_shuffle + issue.logic) / 16;
    let bytes = m.div_ceil(8);
    let by_planes = shuffles(3 * bytes * bytes * if has_gfni { 1 } else { 2 });
    let offers = [
        (has_gfni, Grouping::AesPlanes, 0),
        (m <= 8, Grouping::Columns, shuffles(m)),
        (m > 8 && m <= 16 && m.is_multiple_of(2), Grouping::SubfieldHalves, shuffles(14)),
        (is_flat && m <= 64, Grouping::Words, 10 * issue.multiplier),
        // A pass takes whole lanes.
        (
            m > 64,
            Grouping::OneByOne,
            if is_flat || leaks { 0 } else { 10 * program.time(arithmetic.mul) },
        ),
        (has_planes, Grouping::CoefficientPlanes, by_planes / 2 + 30 * issue.multiplier),
        (has_planes, Grouping::Planes, by_planes + 10 * issue.multiplier),
        (
            has_gfni && m <= evaluation::MOST_DEGREE,
            Grouping::Evaluation,
            shuffles(3 * bytes * (2 * m - 1).div_ceil(8)),
        ),
    ];
    let offers = offers.into_iter().filter(|offer| offer.0).map(|(_, way, floor)| (way, floor));
    let inner = |catalog: &mut Catalog, change: &Change| {
        choose(catalog, &change.field, &change.arithmetic, false).built
    };
    cheapest(offers, |way| {
        let layout = match way {
            Grouping::AesPlanes => byte_planes::build(catalog, field)?,
            Grouping::Columns => small::by_columns(catalog, field),
            Grouping::SubfieldHalves => small::by_halves(catalog, field),
            Grouping::Words => words::build(catalog, field),
            Grouping::OneByOne => one_by_one(catalog, field, arithmetic, is_pinned),
            Grouping::CoefficientPlanes => planes::below(catalog, field, inner)?,
            Grouping::Planes => planes::whole(catalog, field, inner),
            Grouping::Evaluation => evaluation::build(catalog, field),
        };
        Some((layout, layout.time(&catalog.program)))
    })
    .expect("every field has a layout")
}

/// Groups of one, by the product of single elements if that suits a pass.
fn one_by_one(catalog: &mut Catalog, field: &Field, own: &Arithmetic, is_pinned: bool) -> Layout {
    let arithmetic = if is_polynomial(field) && !is_pinned {
        // The single product was chosen partly for its latency, which a slice does not feel.
        by_clmul::auto(catalog, &Ring::of(field), Catalog::throughput)
    } else if catalog.program[own.mul].cost.leaks > 0 {
        basis_change::build(catalog, field)
    } else {
        *own
    };
    let halves = halves::build(catalog, field, &arithmetic);
    Layout { late: Some(halves), ..Layout::new(1, arithmetic.mul, Some(halves)) }
}
