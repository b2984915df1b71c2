//! Polynomial bases on clmul: a product of words, then a reduction made for the modulus.

use gfsmith_math::field::Field;

use super::shift_add;
use crate::program::Halves;
use crate::program::lanes::{Body, Builder, Unary, Wide, Word};
use crate::strategy::kind::{Arithmetic, Declined, Reduction, Split, Strategy};
use crate::strategy::lanes::catalog::{Catalog, unsplit};
use crate::strategy::lanes::clmul::product::{Cut, describe};
use crate::strategy::ring::Ring;
use crate::strategy::signatures::{
    halves_signatures, mul_signature, named_apart, square_signature,
};

pub fn build(
    catalog: &mut Catalog,
    ring: &Ring,
    split: Split,
    reduction: Reduction,
) -> Result<Arithmetic, Declined> {
    let words = ring.words();
    let cut =
        catalog.products.cheapest(&mut catalog.program, words, &[split]).ok_or_else(|| {
            let size = if words == 1 { "one word".to_owned() } else { format!("{words} words") };
            Declined(format!("an element of {size} does not split that way"))
        })?;
    with_cut(catalog, ring, cut, reduction)
}

/// The split and the reduction that take the least `time`.
pub fn auto(
    catalog: &mut Catalog,
    ring: &Ring,
    time: impl Fn(&Catalog, &Arithmetic) -> u64,
) -> Arithmetic {
    let cheapest = contenders(catalog, ring).into_iter().min_by_key(|built| time(catalog, built));
    cheapest.unwrap_or_else(|| shift_add::build(&mut catalog.program, ring))
}

/// The strategies on clmul that could be the fastest.
pub fn contenders(catalog: &mut Catalog, ring: &Ring) -> Vec<Arithmetic> {
    // A short product overlaps its reduction, so the two must be timed together.
    let splits = match ring.words() {
        _ if ring.degree() == 1 => Vec::new(),
        ..=6 => Split::ALL.to_vec(),
        words => vec![catalog.products.best(&mut catalog.program, words).split],
    };
    let pairs = splits.into_iter().flat_map(|split| Reduction::ALL.map(|way| (split, way)));
    pairs.flat_map(|(split, reduction)| build(catalog, ring, split, reduction)).collect()
}

/// The product before its reduction, and that reduction.
pub fn halves(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> Halves {
    let Strategy::Clmul(split, reduction) = arithmetic.strategy else {
        return unsplit(catalog, arithmetic);
    };
    let ring = &Ring::of(field);
    let (m, words, Catalog { program, products, .. }) = (ring.degree(), ring.words(), catalog);
    let cut = products.cheapest(program, words, &[split]).expect("the strategy has been built");
    let mut layout = Vec::new();
    let code = Builder::build(program, &[m, m], |b, operands| {
        b.phase("p", describe(words, cut));
        let [x, y] = [0, 1].map(|i| Word::all(&operands[i], words));
        let mut product = products.multiply(b, &x, &y, cut);
        // Overlapping terms can be added up as they are, while they fit in registers.
        if words > 2 {
            product = Wide::from_lanes(&product.exact(b, 2 * m - 1));
        }
        layout = product.terms().map(|(offset, lane)| (offset, b.support(lane))).collect();
        product.terms().map(|(_, lane)| lane).collect()
    });
    let [wide, reduce] = halves_signatures(m, 128 * layout.len()).map(named_apart);
    let reduce = program.define(reduce, |b, operands| {
        let mut product = Wide::default();
        for (&lane, &(offset, support)) in operands[0].iter().zip(&layout) {
            b.assume(lane, support);
            product.add_lane(b, lane, offset);
        }
        reduction.reduce(b, products, ring, product)
    });
    Halves { wide: program.add(wide, Body::Code(code)), reduce }
}

fn with_cut(
    catalog: &mut Catalog,
    ring: &Ring,
    cut: Cut,
    reduction: Reduction,
) -> Result<Arithmetic, Declined> {
    reduction.suits(ring)?;
    let (m, words) = (ring.degree(), ring.words());
    let Catalog { program, products, .. } = catalog;
    let mul = program.define(named_apart(mul_signature(m)), |b, operands| {
        b.phase("p", describe(words, cut));
        let [x, y] = [0, 1].map(|i| Word::all(&operands[i], words));
        let product = products.multiply(b, &x, &y, cut);
        reduction.reduce(b, products, ring, product)
    });
    let square = program.define(named_apart(square_signature(m)), |b, operands| {
        b.phase("p", "The carry-less square: cross terms cancel, so each word squares alone.");
        let mut square = Wide::default();
        for (i, word) in Word::all(&operands[0], words).into_iter().enumerate() {
            let spread = b.unary(Unary::Square(word.half), word.lane);
            square.add_lane(b, spread, 2 * i as isize);
        }
        reduction.reduce(b, products, ring, square)
    });
    catalog.check_size(&[mul, square])?;
    Ok(Arithmetic::new(Strategy::Clmul(cut.split, reduction), mul, square))
}
