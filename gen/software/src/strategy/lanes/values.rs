//! Two small things that many strategies do with values of several lanes.

use gfsmith_math::algebra::Poly;

use crate::program::Value;
use crate::program::lanes::{Builder, Half, Unary, Word, lanes_for};

/// The lanes of a constant of this many bits.
pub fn constant(b: &mut Builder, value: &Poly, bits: usize) -> Vec<Value> {
    value.lanes(lanes_for(bits)).into_iter().map(|lane| b.constant(lane)).collect()
}

/// `sum` + `addend` * bit `index` of `source`, by a mask and not a branch.
pub fn add_if(
    b: &mut Builder,
    sum: &[Value],
    addend: &[Value],
    source: &[Value],
    index: usize,
) -> Vec<Value> {
    let on_top = b.shift(source[index / 128], 63 - (index % 64) as isize);
    let word = Word { lane: b.unary(Unary::Sign, on_top), half: Half::of(index / 64) };
    let mask = b.pack(word, word);
    let masked: Vec<Value> = addend.iter().map(|&lane| b.and(lane, mask)).collect();
    b.add(sum, &masked)
}
