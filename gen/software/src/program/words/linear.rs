//! Linear maps on words. The share of one word in another is a sum of terms, each of which masks
//! some bits, shifts them, and gives each the same *pattern* as its image.

use std::collections::BTreeMap;

use gfsmith_math::algebra::LinearMap;

use super::{Binary, Body, Builder, Program, Unary, words_for};
use crate::program::{FunctionId, Signature, Value};
use crate::target::Multiplier;

/// A map with more entries than this is always a loop.
const MOST_WEIGHT: usize = 3000;

/// For each shift and odd pattern, the bits that have it, after that shift.
type Terms = BTreeMap<(isize, u32), u32>;

impl Builder<'_> {
    /// Each bit of `lone` as a copy of `pattern`. The copies do not overlap.
    pub fn spread(&mut self, lone: Value, pattern: u32) -> Value {
        let (support, width) = (self.support(lone), pattern.ilog2() + 1);
        if pattern == 1 {
            return lone;
        }
        if self.program.target.multiplier == Multiplier::None || support.is_power_of_two() {
            let filled = match support.is_power_of_two() {
                true => self.unary(Unary::Bit(support.ilog2()), lone),
                false => self.unary(Unary::Fill(width), lone),
            };
            return self.mask(filled, support.wrapping_mul(pattern));
        }
        let pattern = self.constant(pattern);
        self.binary(Binary::Mul(false), lone, pattern)
    }

    /// The share of `word`, whose bits have these images, by diagonals or else by columns.
    fn share(&mut self, word: Value, images: &[u32]) -> Value {
        let (mut diagonals, mut columns) = (Terms::new(), Terms::new());
        for (i, &image) in images
            .iter()
            .enumerate()
            .filter(|(i, image)| **image != 0 && self.support(word) >> i & 1 == 1)
        {
            for k in (0..32).filter(|k| image >> k & 1 == 1) {
                *diagonals.entry((k - i as isize, 1)).or_default() |= 1 << k;
            }
            let k = image.trailing_zeros();
            *columns.entry((k as isize - i as isize, image >> k)).or_default() |= 1 << k;
        }
        let is_apart = |(&(_, pattern), &bits): (&(isize, u32), &u32)| {
            (1..=pattern.ilog2()).all(|gap| bits & bits >> gap == 0)
        };
        let by_columns = 5 * columns.len() < 4 * diagonals.len() && columns.iter().all(is_apart);
        let terms = if by_columns { columns } else { diagonals };
        terms.into_iter().fold(Self::ZERO, |sum, ((shift, pattern), bits)| {
            let term = if pattern > 1 && bits.is_power_of_two() {
                let filled = self.unary(Unary::Bit((bits.ilog2() as isize - shift) as u32), word);
                self.mask(filled, bits * pattern)
            } else {
                let moved = self.shift(word, shift);
                let lone = self.mask(moved, bits);
                self.spread(lone, pattern)
            };
            self.xor(sum, term)
        })
    }

    /// The image of `a`, in straight-line code.
    pub fn map(&mut self, map: &LinearMap, a: &[Value]) -> Vec<Value> {
        let word = |out: usize| {
            map.images().chunks(32).zip(a).fold(Self::ZERO, |sum, (images, &word)| {
                let images: Vec<u32> = images
                    .iter()
                    .map(|image| (image.word(out / 2) >> (out % 2 * 32)) as u32)
                    .collect();
                let share = self.share(word, &images);
                self.xor(sum, share)
            })
        };
        (0..words_for(map.outputs())).map(word).collect()
    }
}

impl Program {
    /// The function for a linear map: the quicker of straight-line code and a loop, or with
    /// `is_small` the shorter.
    pub fn map(&mut self, name: &str, doc: &str, map: &LinearMap, is_small: bool) -> FunctionId {
        let signature = Signature::new(name, doc, &[map.inputs()], map.outputs());
        let looped = self.add(signature.clone(), Body::Loop(super::Loop::Map(map.clone())));
        if map.weight() > MOST_WEIGHT {
            return looped;
        }
        let straight = self.define(signature, |b, x| b.map(map, &x[0]));
        let price = |id| if is_small { self.code_bytes(id) as u64 } else { self.instructions(id) };
        std::cmp::min_by_key(straight, looped, |&id| price(id))
    }
}
