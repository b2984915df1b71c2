//! What is timed in each field.

use std::hint::black_box;
use std::num::Wrapping;
use std::ops::{BitAnd, BitOrAssign, Neg};

use gfsmith::Field;

const COUNT: usize = 64;

/// A loop, and the operations in it.
pub type Run = (usize, Box<dyn FnMut()>);

/// A field, with the loops for its product, power and Frobenius, and for W in the polynomial basis.
pub struct Basis {
    pub label: &'static str,
    pub bits: usize,
    /// The product, the power, W, and then `frobenius(k)` for some k.
    pub runs: Vec<Run>,
}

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
    let masks: [W; 16] = black_box(std::array::from_fn(|j| (-Wrapping(W::from(j as u8 == index))).0));
    for (other, mask) in table.iter().zip(masks) {
        for i in 0..count {
            // SAFETY: both words lie in their elements, and in the end `entry` has one element's bits.
            unsafe { *(&raw mut entry).cast::<W>().add(i) |= *(&raw const *other).cast::<W>().add(i) & mask };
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

/// `P` is the default polynomial basis of `F`'s size.
pub fn basis<F: Field, P: Field>(label: &'static str) -> Basis {
    let exponent: &[u8] = (1..=F::BYTES as u32).map(|i| (i.wrapping_mul(0x9e37_79b9) >> 13) as u8).collect::<Vec<_>>().leak();
    let a = elements::<F>()[1];
    assert!(a.pow_le_bytes(exponent) == by_windows(a, exponent), "{label}");
    let mut runs = vec![
        each::<F>(COUNT, |a, b| a * b),
        each::<F>(2, |a, _| a.pow_le_bytes(black_box(exponent))),
        each::<P>(2, |a, _| by_windows(a, black_box(exponent))),
    ];
    let steps = (1..F::DEGREE).filter(|&k| k <= 32 || k + 1 == F::DEGREE || k % (F::DEGREE / 8) == 7);
    for k in steps {
        assert!(a.frobenius(k) == (0..k).fold(a, |a, _| a.pow(F::CHARACTERISTIC.into())), "{label}");
        runs.push(each::<F>(COUNT, move |a, _| a.frobenius(k)));
    }
    Basis { label, bits: 8 * F::BYTES, runs }
}
