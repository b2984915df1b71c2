//! Small coefficients, several to a word: one product of integers is then one of short
//! polynomials (Kronecker's substitution).

use gfsmith_math::field::odd::Field;

use super::formula::{combine, powers};
use crate::program::Value;
use crate::program::residues::{Binary, Builder, Packing, Unary};

pub(super) fn multiply(
    b: &mut Builder,
    field: &Field,
    Packing { slots, width }: Packing,
    x: &[Value],
    y: &[Value],
) -> Vec<Value> {
    b.phase("t", format!("{slots} coefficients to a word, in slots of {width} bits."));
    let [x_words, y_words]: [Vec<Value>; 2] = [x, y].map(|v| {
        let word = |chunk: &[Value]| {
            let rest = (1..).zip(&chunk[1..]);
            rest.fold(chunk[0], |low, (i, &high)| {
                let high = b.unary(Unary::Raise { shift: i * width, width }, high);
                b.binary(Binary::Add, low, high)
            })
        };
        v.chunks(slots).map(word).collect()
    });
    b.phase(
        "t",
        "Each column of word products, with the last one's upper slots. No slot overflows.",
    );
    let (mut coefficients, mut carry) = (Vec::new(), Builder::ZERO);
    for column in 0..2 * x_words.len() {
        let rows = (column + 1).saturating_sub(y_words.len())..x_words.len().min(column + 1);
        let sum = rows.fold(carry, |sum, i| {
            let product = b.binary(Binary::Mul, x_words[i], y_words[column - i]);
            b.binary(Binary::Add, sum, product)
        });
        let from = |b: &mut Builder, slot: usize| match slot {
            0 => sum,
            _ if slot < b.slots(sum) => b.unary(Unary::High(slot as u32 * width), sum),
            _ => Builder::ZERO,
        };
        for slot in 0..slots {
            let rest = from(b, slot);
            coefficients.push(if b.slots(rest) > 1 {
                b.unary(Unary::Low(width), rest)
            } else {
                rest
            });
        }
        carry = from(b, slots);
    }
    b.phase("t", "Replace the high powers, and reduce each coordinate.");
    combine(b, field, coefficients.into_iter().map(|c| vec![c]).zip(powers(field)))
}
