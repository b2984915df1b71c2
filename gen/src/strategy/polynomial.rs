//! Polynomial bases on clmul: a product of words, then a reduction made for the modulus.

use super::product::{Cut, Split, describe};
use super::reduction::Reduction;
use super::{Arithmetic, Declined, Strategy, Workshop, mul_signature, shift_add, square_signature};
use crate::algebra::Poly;
use crate::field::{Construction, Field};
use crate::program::{Unary, Wide, Word};

/// Polynomials modulo `modulus`, whose product is a * b / x^shift.
pub(super) struct Ring {
    pub modulus: Poly,
    pub shift: isize,
}

impl Ring {
    /// The ring whose bits are the encodings of a field in a polynomial basis.
    pub fn of(field: &Field) -> Self {
        let modulus = field.level().flat().modulus.poly().clone();
        let shift = match field.level().construction() {
            Construction::Polynomial { shift } => *shift as isize,
            _ => 0,
        };
        if !field.is_msb() {
            return Self { modulus, shift };
        }
        // Bit j multiplies x^(m-1-j-s), which is z^(j-(m-1-s)) for z = 1/x: a shifted basis of the
        // reciprocal modulus. So no bit is ever reversed at run time.
        let m = field.degree();
        Self { modulus: modulus.reversed(m + 1), shift: m as isize - 1 - shift }
    }

    pub fn degree(&self) -> usize {
        self.modulus.degree()
    }

    /// The modulus without its leading term.
    pub fn tail(&self) -> Poly {
        self.modulus.slice(0, self.degree())
    }

    fn words(&self) -> usize {
        self.degree().div_ceil(64)
    }
}

pub(super) fn build(
    shop: &mut Workshop,
    ring: &Ring,
    split: Split,
    reduction: Reduction,
) -> Result<Arithmetic, Declined> {
    let words = ring.words();
    let cut = shop.products.cheapest(&mut shop.program, words, &[split]).ok_or_else(|| {
        let size = if words == 1 { "one word".to_owned() } else { format!("{words} words") };
        Declined(format!("an element of {size} does not split that way"))
    })?;
    with_cut(shop, ring, cut, reduction)
}

/// The cheapest split, with the cheapest reduction.
pub(super) fn auto(shop: &mut Workshop, ring: &Ring) -> Arithmetic {
    if ring.degree() == 1 {
        return shift_add::build(shop, ring);
    }
    let cut = shop.products.best(&mut shop.program, ring.words());
    let built = Reduction::ALL.map(|reduction| with_cut(shop, ring, cut, reduction));
    let cheapest = built.into_iter().flatten().min_by_key(|arithmetic| shop.time(arithmetic));
    cheapest.unwrap_or_else(|| shift_add::build(shop, ring))
}

fn with_cut(
    shop: &mut Workshop,
    ring: &Ring,
    cut: Cut,
    reduction: Reduction,
) -> Result<Arithmetic, Declined> {
    reduction.suits(ring)?;
    let (m, words) = (ring.degree(), ring.words());
    let Workshop { program, products, .. } = shop;
    let mul = program.define(mul_signature(m), |b, operands| {
        b.phase("p", describe(words, cut));
        let [x, y] = [0, 1].map(|i| Word::all(&operands[i], words));
        let product = products.multiply(b, &x, &y, cut);
        reduction.reduce(b, products, ring, product)
    });
    let square = program.define(square_signature(m), |b, operands| {
        b.phase("p", "The carry-less square: cross terms cancel, so each word squares alone.");
        let mut square = Wide::default();
        for (i, word) in Word::all(&operands[0], words).into_iter().enumerate() {
            let spread = b.unary(Unary::Square(word.half), word.lane);
            square.add_lane(b, spread, 2 * i as isize);
        }
        reduction.reduce(b, products, ring, square)
    });
    shop.check_size(&[mul, square])?;
    Ok(shop.complete(Strategy::Clmul(cut.split, reduction), mul, square))
}
