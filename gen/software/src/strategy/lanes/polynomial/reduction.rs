//! Reductions made for one modulus P = x^m + U.
//!
//! The result is c / x^s mod P. A multiple of P first clears the s bits that the division would
//! drop (Montgomery), and another then clears the bits from m up. A plain basis needs only the
//! second, and a bit-reversed one only the first.

use gfsmith_math::algebra::Poly;

use crate::program::Value;
use crate::program::lanes::{Builder, Wide, Word};
use crate::strategy::kind::{Declined, Reduction};
use crate::strategy::lanes::clmul::product::{Products, constant_words};
use crate::strategy::ring::Ring;

/// Shifts suit a modulus of up to this many terms.
const MOST_TERMS: usize = 15;
/// Folding suits a modulus that needs up to this many rounds.
const MOST_FOLDS: usize = 4;
/// This many shifts cost less than a fold.
const MOST_GAPS: usize = 3;

/// A polynomial of at most `bits` bits.
struct Bounded {
    value: Wide,
    bits: usize,
}

impl Bounded {
    /// The polynomial with its terms merged, so that a shift by bits moves each lane once.
    fn merged(&self, b: &mut Builder) -> Wide {
        Wide::from_lanes(&self.value.exact(b, self.bits))
    }
}

impl Reduction {
    pub fn suits(self, ring: &Ring) -> Result<(), Declined> {
        let (m, terms) = (ring.degree(), ring.modulus.weight());
        let excess = (m as isize - 1 - ring.shift).max(0) as usize;
        let folds = excess.div_ceil(m - ring.tail().degree());
        match self {
            Self::Shift if terms > MOST_TERMS => {
                Err(Declined(format!("the modulus has {terms} terms, and each costs shifts")))
            }
            Self::Fold if folds > MOST_FOLDS && word_fold(ring).is_none() => {
                Err(Declined(format!("the modulus would need {folds} rounds of folding")))
            }
            _ => Ok(()),
        }
    }

    /// Reduces a product of two elements.
    pub fn reduce(
        self,
        b: &mut Builder,
        products: &mut Products,
        ring: &Ring,
        value: Wide,
    ) -> Vec<Value> {
        self.reduce_from(b, products, ring, value, 2 * ring.degree() - 1)
    }

    /// Reduces a polynomial of `bits` bits.
    pub fn reduce_from(
        self,
        b: &mut Builder,
        products: &mut Products,
        ring: &Ring,
        value: Wide,
        bits: usize,
    ) -> Vec<Value> {
        let m = ring.degree();
        let mut c = Bounded { value, bits };
        // Line the bits to be dropped up with whole words, unless everything fits in one.
        let aligned = self != Self::Shift || m > 32;
        let padding = match ring.shift {
            shift @ ..=0 => -shift,
            shift if aligned => (-shift).rem_euclid(64),
            _ => 0,
        };
        if padding > 0 {
            let merged = c.merged(b);
            b.phase("s", format!("Times x^{padding}, to line the result up with whole words."));
            c = Bounded { value: merged.shifted(b, padding), bits: c.bits + padding as usize };
        }
        let dropped = (ring.shift + padding) as usize;
        if dropped > 0 {
            let cleared = match self {
                Self::Shift => clear_low_by_shifts(b, ring, &c, dropped),
                Self::Fold => clear_low_by_words(b, ring, c.value, dropped),
                Self::Barrett => clear_low_at_once(b, products, ring, &c, dropped),
            };
            let bits = c.bits.saturating_sub(dropped).max(m);
            c = Bounded { value: cleared.shifted(b, -(dropped as isize)), bits };
        }
        if c.bits == m {
            return c.value.exact(b, m);
        }
        let congruent = match self {
            Self::Shift => shift_high(b, ring, &c),
            Self::Fold => fold_high(b, products, ring, c),
            Self::Barrett => barrett_high(b, products, ring, &c),
        };
        congruent.low(b, m)
    }
}

/// 1 / `poly` modulo x^`bits`, for an odd polynomial.
fn series_inverse(poly: &Poly, bits: usize) -> Poly {
    // Newton: if v is right to k bits, poly * v^2 is right to 2k.
    (0..=bits.ilog2()).fold(Poly::one(), |v, _| (&v.square().slice(0, bits) * poly).slice(0, bits))
}

/// With P = 1 + u, the quotient is c (1 + u)(1 + u^2)(1 + u^4)..., and each factor is sparse.
fn clear_low_by_shifts(b: &mut Builder, ring: &Ring, c: &Bounded, bits: usize) -> Wide {
    let mut sum = c.merged(b);
    b.phase("q", format!("q = c / P mod x^{bits}, by shifts."));
    let mut quotient = Wide::from_lanes(&sum.low(b, bits));
    let mut u = (&ring.modulus + &Poly::one()).slice(0, bits);
    while !u.is_zero() {
        let mut next = quotient.clone();
        next.add_multiple(b, &quotient, &u, 0);
        quotient = Wide::from_lanes(&next.low(b, bits));
        u = u.square().slice(0, bits);
    }
    b.phase("r", format!("c + q P is a multiple of x^{bits}: divide by that."));
    sum.add_multiple(b, &quotient, &ring.modulus, 0);
    sum
}

fn clear_low_by_words(b: &mut Builder, ring: &Ring, mut c: Wide, bits: usize) -> Wide {
    b.phase(
        "r",
        format!("Multiples of P clear the low {bits} bits, a word at a time; drop those."),
    );
    let inverse = series_inverse(&ring.modulus, 64);
    // If P = 1 mod x^64, each word is its own quotient, and P's low word would only cancel it.
    let skipped = usize::from(inverse.is_one());
    let (inverse, modulus) = (constant_words(b, &inverse)[0], constant_words(b, &ring.modulus));
    for index in 0..bits / 64 {
        let word = c.word(b, index);
        let quotient = Word::low(b.clmul(word, inverse));
        for (offset, &factor) in modulus.iter().enumerate().skip(skipped) {
            let term = b.clmul(quotient, factor);
            c.add_lane(b, term, (index + offset) as isize);
        }
    }
    c
}

fn clear_low_at_once(
    b: &mut Builder,
    products: &mut Products,
    ring: &Ring,
    c: &Bounded,
    bits: usize,
) -> Wide {
    let merged = c.merged(b);
    b.phase("q", format!("q = c / P mod x^{bits}."));
    let low = merged.unmasked(b, bits);
    let quotient =
        products.by_constant(b, &low, bits, &series_inverse(&ring.modulus, bits)).low(b, bits);
    b.phase("r", format!("c + q P is a multiple of x^{bits}: divide by that."));
    let mut sum = products.by_constant(b, &quotient, bits, &ring.modulus);
    sum.add_shifted(b, &merged, 0);
    sum
}

/// How far each term of U lies below x^m, where that is less than `excess`.
fn gaps(ring: &Ring, excess: usize) -> Vec<usize> {
    let gaps = ring.tail().exponents().into_iter().map(|exponent| ring.degree() - exponent);
    gaps.filter(|&gap| gap < excess).collect()
}

/// With P = x^m (1 + u), the quotient is (c / x^m)(1 + u)(1 + u^2)(1 + u^4)..., without fractions.
fn quotient_by_shifts(b: &mut Builder, ring: &Ring, c: &Wide, excess: usize) -> Vec<Value> {
    b.phase("q", "q = floor(c / P), by shifts.");
    let (mut source, mut start, mut gaps) = (c.clone(), ring.degree(), gaps(ring, excess));
    loop {
        let mut sum = Wide::default();
        for gap in [0].iter().chain(&gaps) {
            sum.add_shifted(b, &source, -((start + gap) as isize));
        }
        let quotient = sum.exact(b, excess);
        gaps = gaps.iter().map(|gap| 2 * gap).filter(|&gap| gap < excess).collect();
        if gaps.is_empty() {
            return quotient;
        }
        (source, start) = (Wide::from_lanes(&quotient), 0);
    }
}

fn remainder_phase(b: &mut Builder, m: usize) {
    b.phase(
        "r",
        format!("The remainder c + q P lies in the low {m} bits, where x^{m} adds nothing."),
    );
}

fn shift_high(b: &mut Builder, ring: &Ring, c: &Bounded) -> Wide {
    let mut sum = c.merged(b);
    let quotient = quotient_by_shifts(b, ring, &sum, c.bits - ring.degree());
    remainder_phase(b, ring.degree());
    let (quotient, mut tail) = (Wide::from_lanes(&quotient), ring.tail());
    // Within a word nothing carries, so pairs of terms that are equally far apart share a shift.
    if let Some((gap, pairs)) = shared_gap(&tail).filter(|_| ring.degree() <= 64) {
        let binomial = Poly::from_exponents([0, gap]);
        let mut both = Wide::default();
        both.add_multiple(b, &quotient, &binomial, 0);
        let both = Wide::from_lanes(&both.low(b, 64));
        sum.add_multiple(b, &both, &pairs, 0);
        tail += &(&pairs * &binomial);
    }
    sum.add_multiple(b, &quotient, &tail, 0);
    sum
}

/// The d for which most terms x^e of `poly` pair off with x^(e+d), and those x^e, if two or more do.
fn shared_gap(poly: &Poly) -> Option<(usize, Poly)> {
    let pairs = |gap: usize| {
        let mut lower: Vec<usize> = Vec::new();
        for e in poly.exponents() {
            if poly.bit(e + gap) && !lower.iter().any(|earlier| earlier + gap == e) {
                lower.push(e);
            }
        }
        (gap, Poly::from_exponents(lower))
    };
    (1..poly.bits().min(64))
        .rev()
        .map(pairs)
        .max_by_key(|(_, lower)| lower.weight())
        .filter(|(_, lower)| lower.weight() >= 2)
}

/// What x^(64 words) is congruent to, if a word times that always lands below the word itself.
fn word_fold(ring: &Ring) -> Option<Poly> {
    let bits = ring.degree().next_multiple_of(64);
    Some(ring.tail().shl(bits - ring.degree())).filter(|factor| factor.degree() + 64 <= bits)
}

fn fold_high(b: &mut Builder, products: &mut Products, ring: &Ring, mut c: Bounded) -> Wide {
    let (m, words, tail) = (ring.degree(), ring.degree().div_ceil(64), ring.tail());
    let factor = word_fold(ring).filter(|_| c.bits > 64 * words);
    let folded_words = factor.is_some();
    let mut sum = if let Some(factor) = factor {
        b.phase(
            "f",
            format!(
                "Fold whole words, from the top: x^{} = {} mod P.",
                64 * words,
                factor.to_hex(0)
            ),
        );
        let factor = constant_words(b, &factor);
        for index in (words..c.bits.div_ceil(64)).rev() {
            let word = c.value.word(b, index);
            for (offset, &factor) in factor.iter().enumerate() {
                let term = b.clmul(word, factor);
                c.value.add_lane(b, term, (index - words + offset) as isize);
            }
        }
        c.bits = 64 * words;
        Wide::from_lanes(&c.value.unmasked(b, c.bits))
    } else {
        c.merged(b)
    };
    let (mut last, mut excess) = (sum.clone(), c.bits - m);
    // A few shifts can say what the first fold would push back over x^m, and so save the second.
    let gaps = gaps(ring, excess);
    let is_short =
        (1..=MOST_GAPS).contains(&gaps.len()) && gaps.iter().all(|gap| 2 * gap >= excess);
    if is_short && !folded_words {
        let quotient = quotient_by_shifts(b, ring, &sum, excess);
        remainder_phase(b, m);
        let multiple = products.by_constant(b, &quotient, excess, &tail);
        sum.add_shifted(b, &multiple, 0);
        return sum;
    }
    while excess > 0 {
        b.phase(
            "r",
            format!("Fold the {excess} bits from x^{m} up: x^{m} = {} mod P.", tail.to_hex(0)),
        );
        let high = last.slice(b, m, excess);
        last = products.by_constant(b, &high, excess, &tail);
        sum.add_shifted(b, &last, 0);
        excess = (excess + tail.degree()).saturating_sub(m);
    }
    sum
}

/// floor(c / P) = floor(floor(c / x^a) floor(x^(a+k) / P) / x^k), if a <= m and c < x^(a+k).
fn barrett_high(b: &mut Builder, products: &mut Products, ring: &Ring, c: &Bounded) -> Wide {
    let (m, excess) = (ring.degree(), c.bits - ring.degree());
    let k = excess.next_multiple_of(64);
    // Cutting at a whole word saves a shift, if the part above is no longer for it.
    let a = if c.bits - m / 64 * 64 <= k { m / 64 * 64 } else { m };
    let merged = c.merged(b);
    b.phase("q", "q = floor(c / P), by a product with the reciprocal of P (Barrett).");
    let (high, reciprocal) =
        (merged.slice(b, a, c.bits - a), Poly::monomial(a + k).div_rem(&ring.modulus).0);
    let estimate = products.by_constant(b, &high, c.bits - a, &reciprocal);
    let quotient = estimate.shifted(b, -(k as isize)).exact(b, excess);
    remainder_phase(b, m);
    let mut sum = products.by_constant(b, &quotient, excess, &ring.tail());
    sum.add_shifted(b, &merged, 0);
    sum
}
