//! Slices in a polynomial basis of one word, two elements to a lane.

use gfsmith_math::field::Field;

use super::layout::{Layout, dot_signature, mul_signature};
use crate::program::lanes::{Builder, Half, Pair, Word, low_bits, repeated, run_paired};
use crate::program::{Halves, Value, stored_bits};
use crate::strategy::kind::Arithmetic;
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::polynomial::by_clmul;
use crate::strategy::ring::Ring;

/// A polynomial basis in a word: one element of each word at a time, reduced together.
pub fn build(catalog: &mut Catalog, field: &Field) -> Layout {
    let (m, slot) = (field.degree(), stored_bits(field.degree()));
    let (group, element) = (128 / slot, repeated(low_bits(m), 64));
    let pick = |b: &mut Builder, operands: &[Vec<Value>], start: usize| {
        [0, 1].map(|i| {
            b.assume(operands[i][0], repeated(low_bits(m), slot));
            let shifted = b.shift(operands[i][0], -(start as isize));
            b.mask(shifted, element)
        })
    };
    let pair = |catalog: &mut Catalog, scalar: Arithmetic| {
        let mul = catalog.program.define(mul_signature(m, group), |b, operands| {
            let mut result = Builder::ZERO;
            for start in (0..64).step_by(slot) {
                b.phase("p", format!("The products of the elements at bit {start} of each word."));
                let factors = pick(b, operands, start);
                let factors = factors.map(|lane| vec![Pair::of_words([lane, Builder::ZERO])]);
                let products = run_paired(b, scalar.mul, &factors)[0].words[0];
                let placed = b.shift(products, start as isize);
                result = b.xor(result, placed);
            }
            vec![result]
        });
        (mul, scalar)
    };
    let contenders = by_clmul::contenders(catalog, &Ring::of(field));
    let paired: Vec<_> = contenders.into_iter().map(|scalar| pair(catalog, scalar)).collect();
    let fastest = paired.into_iter().min_by_key(|(mul, _)| catalog.program.time(*mul));
    let (mul, scalar) = fastest.expect("Barrett's reduction suits any modulus");

    // A one-word product, unreduced, is one clmul.
    let wide = catalog.program.define(dot_signature(m, group, 128), |b, operands| {
        let mut sum = Builder::ZERO;
        for start in (0..64).step_by(slot) {
            let factors = pick(b, operands, start);
            for half in [Half::Low, Half::High] {
                let [x, y] = factors.map(|lane| Word { lane, half });
                let product = b.clmul(x, y);
                sum = b.xor(sum, product);
            }
        }
        vec![sum]
    });
    let reduce = by_clmul::halves(catalog, field, &scalar).reduce;
    Layout::new(group, mul, Some(Halves { wide, reduce }))
}
