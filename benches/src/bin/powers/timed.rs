//! What is timed in each field.

use std::hint::black_box;
use std::num::Wrapping;
use std::ops::{BitAnd, BitOrAssign, Neg};

use gfsmith::Field;
use gfsmith_benches::Run;

const COUNT: usize = 64;

fn elements<F: Field>() -> Vec<F> {
    let mut coords = F::ZERO.to_coords();
    for (i, c) in (1u32..).zip(coords.as_mut()) {
        *c = (i.wrapping_mul(0x9e37_79b9) >> 13) % F::CHARACTERISTIC;
    }
    let seed = F::from_coords(coords).unwrap();
    std::iter::successors(Some(seed), |&power| Some(power * seed + F::ONE)).take(COUNT).collect()
}

/// An entry, as the sum of all of them under masks. An element is a whole number of aligned words `W`.
#[inline(always)]
fn pick<F: Field, W>(table: &[F; 16], index: u8) -> F
where
    W: Copy + From<bool> + BitAnd<Output = W> + BitOrAssign,
    Wrapping<W>: Neg<Output = Wrapping<W>>,
{
    let (mut entry, count) = (F::ZERO, size_of::<F>() / size_of::<W>());
    // Hidden masks keep the compiler from indexing the table.
    let masks: [W; 16] =
        black_box(std::array::from_fn(|j| (-Wrapping(W::from(j as u8 == index))).0));
    for (other, mask) in table.iter().zip(masks) {
        for i in 0..count {
            // SAFETY: both words lie in their elements, and in the end `entry` has one element's bits.
            unsafe {
                *(&raw mut entry).cast::<W>().add(i) |=
                    *(&raw const *other).cast::<W>().add(i) & mask
            };
        }
    }
    entry
}

/// The yardstick W: a power by windows of four bits, in constant time.
#[inline(never)]
fn by_windows<F: Field>(a: F, exponent: &[u8]) -> F {
    let mut table = [F::ONE; 16];
    for j in 1..16 {
        table[j] = table[j - 1] * a;
    }
    let mut power = F::ONE;
    for digit in exponent.iter().rev().flat_map(|byte| [byte >> 4, byte & 15]) {
        let entry = match size_of::<F>() {
            size if size.is_multiple_of(8) && align_of::<F>() >= 8 => pick::<F, u64>(&table, digit),
            size if size.is_multiple_of(4) && align_of::<F>() >= 4 => pick::<F, u32>(&table, digit),
            size if size.is_multiple_of(2) && align_of::<F>() >= 2 => pick::<F, u16>(&table, digit),
            _ => pick::<F, u8>(&table, digit),
        };
        power = power.square().square().square().square() * entry;
    }
    power
}

fn each<F: Field>(count: usize, operation: impl Fn(F, F) -> F + 'static) -> Run {
    let (a, mut results) = (elements::<F>(), elements::<F>());
    let b: Vec<F> = a.iter().rev().copied().collect();
    let run = move || {
        let operands = black_box(&a).iter().zip(black_box(&b));
        for (result, (&a, &b)) in black_box(&mut results[..count]).iter_mut().zip(operands) {
            *result = operation(a, b);
        }
    };
    (count, Box::new(run))
}

/// An exponent as long as an element.
fn exponent<F: Field>() -> &'static [u8] {
    let byte = |i: u32| (i.wrapping_mul(0x9e37_79b9) >> 13) as u8;
    Vec::from_iter((1..=F::BYTES as u32).map(byte)).leak()
}

fn frobenius<F: Field>(k: usize) -> Run {
    let a = elements::<F>()[1];
    assert!(a.frobenius(k) == (0..k).fold(a, |a, _| a.pow(F::CHARACTERISTIC.into())));
    each::<F>(COUNT, move |a, _| a.frobenius(k))
}

/// A product, a power, a square, an inverse, and a Frobenius by about half the degree.
pub fn operations<F: Field>() -> Vec<Run> {
    let (a, exponent) = (elements::<F>()[1], exponent::<F>());
    assert!(a.pow_le_bytes(exponent) == by_windows(a, exponent));
    vec![
        each::<F>(COUNT, |a, b| a * b),
        each::<F>(2, |a, _| a.pow_le_bytes(black_box(exponent))),
        each::<F>(COUNT, |a, _| a.square()),
        each::<F>(8, |a, _| a.inv_or_zero()),
        frobenius::<F>(F::DEGREE / 2 + 1),
    ]
}

/// A product and a power in `F`, W in `P`, and then `frobenius(k)` in `F` for many k.
pub fn beside_yardstick<F: Field, P: Field>() -> Vec<Run> {
    let (mut runs, exponent) = (operations::<F>(), exponent::<F>());
    runs.truncate(2);
    runs.push(each::<P>(2, |a, _| by_windows(a, black_box(exponent))));
    let is_timed = |&k: &usize| k <= 32 || k + 1 == F::DEGREE || k % (F::DEGREE / 8) == 7;
    runs.extend((1..F::DEGREE).filter(is_timed).map(frobenius::<F>));
    runs
}
