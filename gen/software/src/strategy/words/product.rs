//! Carry-less products on words, from whatever multiplier the target has.

use gfsmith_math::algebra::Poly;

use crate::program::words::{Binary, Builder, Unary};
use crate::program::{Signature, Value};
use crate::target::Multiplier;

/// Up to this many bits, masks cost no more than products with holes.
const MOST_FOR_MASKS: usize = 8;

/// Each bit of y masks x.
fn by_masks(b: &mut Builder, x: Value, y: Value) -> Vec<Value> {
    b.phase("t", "Each bit of one factor masks the other.");
    (0..b.bits(&[y])).fold(Vec::new(), |sum, i| {
        let term = b.if_bit(&[x], &[y], i);
        let term = b.shifted(&term, i as isize);
        b.add(&sum, &term)
    })
}

/// Keep one bit in `gap` of each factor. An integer product then counts each column's terms in `gap`
/// bits of its own, which hold the count if a factor has fewer than 2^`gap` bits left.
fn with_holes(b: &mut Builder, x: Value, y: Value) -> Vec<Value> {
    let shortest = b.bits(&[x]).min(b.bits(&[y]));
    let gap = (2..).find(|&gap| shortest.div_ceil(gap) < 1 << gap).unwrap_or(4);
    b.phase("t", format!("Integer products of one bit in {gap}: the holes take every carry."));
    let is_long = b.bits(&[x]) + b.bits(&[y]) > 33;
    let kept = |b: &mut Builder, words: Vec<Value>, is_kept: bool| -> Vec<Value> {
        words
            .into_iter()
            .map(|word| if is_kept { b.unary(Unary::Keep, word) } else { word })
            .collect()
    };
    let comb = |phase: usize| Poly::from_exponents((phase..64).step_by(gap));
    let [xs, ys] =
        [x, y].map(|word| (0..gap).map(|i| b.masked(&[word], &comb(i))[0]).collect::<Vec<_>>());
    (0..gap).fold(Vec::new(), |sum, phase| {
        let counts = (0..gap).fold(Vec::new(), |counts, i| {
            let halves = [false, true]
                .map(|half| b.binary(Binary::Mul(half), xs[i], ys[(phase + gap - i) % gap]));
            let counts = b.add(&counts, &halves);
            kept(b, counts, is_long && i > 0)
        });
        let parities = b.masked(&counts, &comb(phase));
        let sum = b.add(&sum, &parities);
        kept(b, sum, is_long)
    })
}

/// The product of polynomials, with Karatsuba's formula if it `splits`. Each part that is used more
/// than once is a function of its own.
pub(super) fn multiply(b: &mut Builder, x: &[Value], y: &[Value], splits: bool) -> Vec<Value> {
    let (bits, multiplier) = (b.bits(x).max(b.bits(y)), b.program.target.multiplier);
    let leaf = if multiplier == Multiplier::Short { 16 } else { 32 };
    if b.bits(x) == 0 || b.bits(y) == 0 {
        return Vec::new();
    }
    if bits <= leaf {
        return match multiplier {
            Multiplier::Carryless => {
                [false, true].map(|half| b.binary(Binary::Clmul(half), x[0], y[0])).into()
            }
            _ if multiplier == Multiplier::None || bits <= MOST_FOR_MASKS => {
                by_masks(b, x[0], y[0])
            }
            _ => with_holes(b, x[0], y[0]),
        };
    }
    let cut = bits.div_ceil(leaf).div_ceil(2) * leaf;
    let [[xl, xh], [yl, yh]] = [x, y].map(|a| [b.slice(a, 0, cut), b.slice(a, cut, bits - cut)]);
    let is_cheap = multiplier == Multiplier::Carryless;
    let part = |b: &mut Builder, x: &[Value], y: &[Value]| {
        if is_cheap && cut <= 64 || multiplier == Multiplier::Long && cut == 32 {
            return multiply(b, x, y, splits);
        }
        let bits = b.bits(x).max(b.bits(y)).max(1).next_multiple_of(leaf);
        let doc = format!("Returns the carry-less product of a and b, which have {bits} bits.");
        let name = if splits || bits == leaf { "product" } else { "schoolbook" };
        let signature = Signature::new(format!("{name}{bits}"), doc, &[bits; 2], 2 * bits - 1);
        let known = b.program.find(&signature);
        let function = known.unwrap_or_else(|| {
            b.program.define(signature, |b, x| multiply(b, &x[0], &x[1], splits))
        });
        b.call(function, &[x, y])
    };
    let (low, high) = (part(b, &xl, &yl), part(b, &xh, &yh));
    let middle = if splits && !(is_cheap && cut == 32) {
        let sums = [b.add(&xl, &xh), b.add(&yl, &yh)];
        let (product, ends) = (part(b, &sums[0], &sums[1]), b.add(&low, &high));
        b.add(&product, &ends)
    } else {
        let crossed = [part(b, &xl, &yh), part(b, &xh, &yl)];
        b.add(&crossed[0], &crossed[1])
    };
    let (middle, high) = (b.shifted(&middle, cut as isize), b.shifted(&high, 2 * cut as isize));
    let sum = b.add(&low, &middle);
    let (sum, length) = (b.add(&sum, &high), b.bits(x) + b.bits(y) - 1);
    b.assume(&sum, length)
}

/// Bit i moves to bit 2i.
pub(super) fn square(b: &mut Builder, a: &[Value]) -> Vec<Value> {
    b.phase("t", "A square has a zero after each bit.");
    let mut word = |word: Value, is_high: bool| {
        if b.program.target.multiplier == Multiplier::Carryless {
            return b.unary(Unary::Square(is_high), word);
        }
        let half = b.slice(&[word], 16 * usize::from(is_high), 16)[0];
        [8, 4, 2, 1].into_iter().fold(half, |bits, step| {
            let moved = b.unary(Unary::Shl(step), bits);
            let both = b.xor(bits, moved);
            b.mask(both, u32::MAX / ((1 << step) + 1))
        })
    };
    a.iter().flat_map(|&bits| [word(bits, false), word(bits, true)]).collect()
}
