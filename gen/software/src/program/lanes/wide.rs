//! Polynomials of any length, as sums of lanes.

use std::collections::BTreeMap;

use gfsmith_math::algebra::Poly;

use super::{Builder, Half, Word, lanes_for, low_bits};
use crate::program::Value;

/// The sum of `lane * x^(64 * offset)` over its terms.
///
/// Neighbouring terms overlap by a word. They are merged only when lanes are read, so a shift by
/// whole words is free, and a long sum pays for its shuffles once. Terms at negative offsets are
/// the fraction that a right shift leaves behind.
#[derive(Clone, Debug, Default)]
pub struct Wide {
    terms: BTreeMap<isize, Value>,
}

impl Wide {
    pub fn from_lanes(lanes: &[Value]) -> Self {
        Self { terms: (0..).step_by(2).zip(lanes.iter().copied()).collect() }
    }

    /// Each offset, with its lane.
    pub fn terms(&self) -> impl Iterator<Item = (isize, Value)> {
        self.terms.iter().map(|(&offset, &lane)| (offset, lane))
    }

    /// Adds `lane * x^(64 * offset)`.
    pub fn add_lane(&mut self, b: &mut Builder, lane: Value, offset: isize) {
        let sum = self.terms.remove(&offset).map_or(lane, |old| b.xor(old, lane));
        if b.support(sum) != 0 {
            self.terms.insert(offset, sum);
        }
    }

    /// Adds `other * x^shift`.
    pub fn add_shifted(&mut self, b: &mut Builder, other: &Self, shift: isize) {
        let (words, bits) = (shift.div_euclid(64), shift.rem_euclid(64));
        for (&offset, &lane) in &other.terms {
            let (stays, carries) = (b.shift(lane, bits), b.shift(lane, bits - 64));
            self.add_lane(b, stays, offset + words);
            self.add_lane(b, carries, offset + words + 1);
        }
    }

    /// `self * x^shift`.
    pub fn shifted(&self, b: &mut Builder, shift: isize) -> Self {
        let mut shifted = Self::default();
        shifted.add_shifted(b, self, shift);
        shifted
    }

    /// Adds `other * factor * x^shift`, with a shift for each term of the constant `factor`.
    pub fn add_multiple(&mut self, b: &mut Builder, other: &Self, factor: &Poly, shift: isize) {
        for exponent in factor.exponents() {
            self.add_shifted(b, other, shift + exponent as isize);
        }
    }

    fn term(&self, offset: isize) -> Value {
        self.terms.get(&offset).copied().unwrap_or(Builder::ZERO)
    }

    /// Words `offset` and `offset + 1`.
    fn lane(&self, b: &mut Builder, offset: isize) -> Value {
        let [below, here, above] = [-1, 0, 1].map(|step| self.term(offset + step));
        let straddling = b.pack(Word::high(below), Word::low(above));
        b.xor(here, straddling)
    }

    /// The lane at a word's offset, of which the half `unused` may hold anything.
    fn lane_without(&self, b: &mut Builder, offset: isize, unused: Half) -> Value {
        let other = self.term(if unused == Half::Low { offset + 1 } else { offset - 1 });
        let (here, moved) = (self.term(offset), b.swap(other));
        b.xor(here, moved)
    }

    /// Word `index`, with no operation if only one term reaches it.
    pub fn word(&self, b: &mut Builder, index: usize) -> Word {
        let offset = index as isize;
        let (below, here) = (Word::high(self.term(offset - 1)), Word::low(self.term(offset)));
        match (b.word_support(below), b.word_support(here)) {
            (0, _) => here,
            (_, 0) => below,
            // In a short sum every step counts, so the term that comes last is not shuffled.
            _ if self.terms.len() <= 4 && b.is_later(below.lane, here.lane) => {
                Word::high(self.lane_without(b, offset - 1, Half::Low))
            }
            _ if self.terms.len() <= 4 => Word::low(self.lane_without(b, offset, Half::High)),
            _ => Word { lane: self.lane(b, offset & !1), half: Half::of(index) },
        }
    }

    /// The lanes that hold the low `bits` bits, with whatever lies above them in the last.
    pub fn unmasked(&self, b: &mut Builder, bits: usize) -> Vec<Value> {
        (0..lanes_for(bits)).map(|lane| self.lane(b, 2 * lane as isize)).collect()
    }

    /// The low `bits` bits.
    pub fn low(&self, b: &mut Builder, bits: usize) -> Vec<Value> {
        let lanes = self.unmasked(b, bits).into_iter().enumerate();
        lanes.map(|(i, lane)| b.mask(lane, low_bits(bits - 128 * i))).collect()
    }

    /// The lanes of a polynomial whose bits from `bits` up are known to cancel.
    pub fn exact(&self, b: &mut Builder, bits: usize) -> Vec<Value> {
        let lanes = self.unmasked(b, bits);
        for (i, &lane) in lanes.iter().enumerate() {
            b.assume(lane, low_bits(bits - 128 * i));
        }
        lanes
    }

    /// The `bits` bits that start at `from`.
    pub fn slice(&self, b: &mut Builder, from: usize, bits: usize) -> Vec<Value> {
        self.shifted(b, -(from as isize)).low(b, bits)
    }

    /// Forgets the terms from `offset` up, which are known to be zero.
    pub fn drop_from(&mut self, offset: usize) {
        self.terms.split_off(&(offset as isize));
    }
}
