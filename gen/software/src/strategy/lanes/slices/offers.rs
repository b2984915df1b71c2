//! Which layouts a field can have, what each is expected to cost, and so which one it gets.

use gfsmith_math::field::{Field, Operator};
use gfsmith_math::formula::{Node, Sweep};

use super::layout::Layout;
use super::pass::Draft;
use super::{byte_planes, evaluation, planes, scaling, small, winograd, word_planes, words};
use crate::program::Rounds;
use crate::strategy::choose::{Choice, cheapest};
use crate::strategy::kind::{Arithmetic, Grouping, Reduction, Strategy};
use crate::strategy::lanes::catalog::{Catalog, Change};
use crate::strategy::lanes::polynomial::by_clmul;
use crate::strategy::lanes::unary::inverse;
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
        (is_flat && !is_pinned && word_planes::DEGREES.contains(&m), Grouping::WordPlanes, 0),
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
            Grouping::WordPlanes => {
                // A finer model tells these two apart, so this one's bid is in proportion to the other's.
                let (single, paired) = (
                    one_by_one(catalog, field, arithmetic, false),
                    on_word_planes(catalog, field)?,
                );
                let [whole, part] =
                    [single, paired].map(|layout| word_planes::time(&catalog.program, &layout));
                return Some((paired, single.time(&catalog.program) * part / whole));
            }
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
    singly(catalog, field, &arithmetic)
}

fn singly(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> Layout {
    let halves = halves::build(catalog, field, arithmetic);
    let square = Some(arithmetic.square).filter(|&square| catalog.program[square].cost.leaks == 0);
    Layout { late: Some(halves), square, ..Layout::new(1, arithmetic.mul, Some(halves)) }
}

/// A polynomial basis on planes of words. Barrett's reduction has nothing to gain there.
pub fn on_word_planes(catalog: &mut Catalog, field: &Field) -> Option<Layout> {
    let mut contenders = by_clmul::contenders(catalog, &Ring::of(field));
    contenders.retain(|each| !matches!(each.strategy, Strategy::Clmul(_, Reduction::Barrett)));
    let singles = Vec::from_iter(contenders.iter().map(|each| singly(catalog, field, each)));
    word_planes::quickest(&mut catalog.program, field.degree(), &singles)
}

/// The layout for one sweep, given that of the field's `products`; and the function of each node that is no
/// sum or product. `None` if one has none.
pub fn for_sweep(
    catalog: &mut Catalog,
    field: &Field,
    sweep: &Sweep,
    products: Layout,
    is_pinned: bool,
) -> Option<(Layout, Vec<Rounds>)> {
    let calls = calls(catalog, field, sweep, &products)?;
    let (fixed, nodes) = (sweep.fixed(), sweep.operation.meaning.nodes());
    let scales = |node: &Node| {
        matches!(node.operator, Operator::Mul)
            && node.operands.iter().filter(|term| fixed[term.index()]).count() == 1
    };
    if !nodes.iter().any(scales) {
        return Some((products, calls));
    }
    let scalings = of_scalings(catalog, field, products, sweep.has_nibbles, is_pinned);
    if sweep.only_scales() {
        return Some((scalings, calls));
    }
    // Both kinds of product can serve one sweep if they have one working form. A scalar's is not reduced together with others.
    let form = |layout: &Layout| (layout.count, layout.maps, layout.kept);
    let both = (scalings.prepare.is_some() && form(&scalings) == form(&products))
        .then_some(Layout { prepare: scalings.prepare, scale: Some(scalings.mul), ..products });
    let time = |layout: &Layout| {
        Draft::new(&mut catalog.program, sweep, (field, layout), &calls).time(&catalog.program)
    };
    let layout = both.and_then(|both| [products, both].into_iter().min_by_key(time));
    Some((layout.unwrap_or(products), calls))
}

/// The quickest layout for products by scalars alone.
fn of_scalings(
    catalog: &mut Catalog,
    field: &Field,
    products: Layout,
    has_nibbles: bool,
    is_pinned: bool,
) -> Layout {
    let (m, is_resident) = (field.degree(), products.kept.is_some());
    // GFNI multiplies in the AES field with no table.
    let is_aes = products.inverse.is_some() && products.maps.is_none();
    if is_aes {
        return products;
    }
    if is_resident && !is_polynomial(field) {
        return byte_planes::by_scalar(&mut catalog.program, field, &products).unwrap_or(products);
    }
    if m <= scaling::MOST_DEGREE {
        return scaling::by_tables(&mut catalog.program, m, &products, has_nibbles);
    }
    if !winograd::DEGREES.contains(&m) || !is_polynomial(field) || is_pinned {
        return products;
    }
    let single = by_clmul::auto(catalog, &Ring::of(field), Catalog::time).mul;
    let mut all = winograd::layouts(catalog, field, single);
    let paired = word_planes::quickest(&mut catalog.program, m, &all);
    all.retain(|_| !is_resident);
    all.extend(paired.map(|paired| if is_resident { paired.resident() } else { paired }));
    let time = |layout: &Layout| word_planes::time(&catalog.program, layout);
    [products].into_iter().chain(all).min_by_key(time).unwrap_or(products)
}

fn calls(catalog: &Catalog, field: &Field, sweep: &Sweep, layout: &Layout) -> Option<Vec<Rounds>> {
    let squarings = |k: usize| {
        let (square, count) = (layout.square?, layout.count as u64);
        let each = catalog.program.latency(square) / count;
        let is_short = k == 1
            || is_polynomial(field)
                && k as u64 * each <= inverse::frobenius_time(catalog, field, each);
        is_short.then_some((square, k))
    };
    let call = |(node, &is_fixed): (&Node, &bool)| match node.operator {
        _ if is_fixed => Some(None),
        Operator::Mul if node.is_square() => Some(squarings(1)),
        Operator::Frobenius(k) => squarings(k).map(Some),
        Operator::Add | Operator::Sub | Operator::Neg | Operator::Mul => Some(None),
        Operator::IfZero | Operator::TraceTo(_) => Some(None),
        Operator::Inverse => layout.inverse.map(|inverse| Some((inverse, 1))),
        _ => None,
    };
    let (formula, fixed) = (&sweep.operation.meaning, sweep.fixed());
    formula.nodes().iter().zip(&fixed[formula.inputs.len()..]).map(call).collect()
}
