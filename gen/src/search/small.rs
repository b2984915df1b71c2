//! The weights of a small field's normal bases, with an element in one machine word.

use gfsmith_math::algebra::Random;
use rayon::prelude::*;

/// The largest degree.
pub const MOST: usize = 32;

/// The normal bases modulo `modulus`, each as its weight and its least element: all of them, or
/// those met in a seeded sample of `sample` elements.
pub fn normal_elements(modulus: u64, sample: Option<u64>) -> Vec<(usize, u64)> {
    let size = 1 << modulus.ilog2();
    let element = |i: u64| if sample.is_some() { Random::new(i).word() % size } else { i };
    let elements = (0..sample.unwrap_or(size)).into_par_iter().map(element);
    let mut found: Vec<(usize, u64)> =
        elements.filter_map(|a| Some((weight(modulus, a)?, a))).collect();
    found.sort_unstable();
    found.dedup();
    found
}

fn mul(modulus: u64, a: u64, b: u64) -> u64 {
    let n = modulus.ilog2();
    (0..n).rev().fold(0, |product: u64, i| {
        (product << 1) ^ ((product >> (n - 1)) * modulus) ^ ((b >> i & 1) * a)
    })
}

/// The weight of a's basis, if a is normal and is the least of its conjugates.
fn weight(modulus: u64, a: u64) -> Option<usize> {
    let n = modulus.ilog2() as usize;
    let mut conjugates = [a; MOST];
    for i in 1..n {
        conjugates[i] =
            Some(mul(modulus, conjugates[i - 1], conjugates[i - 1])).filter(|&c| c > a)?;
    }
    // A row holds a vector in its high half, and the conjugates that add up to it in its low half.
    let mut rows = [0; MOST];
    let reduce = |rows: &[u64; MOST], row: u64| {
        (0..n).rev().fold(row, |row, i| row ^ ((row >> (32 + i) & 1) * rows[i]))
    };
    for (i, conjugate) in conjugates[..n].iter().enumerate() {
        let row = reduce(&rows, conjugate << 32 | 1 << i);
        rows[(row >> 32).checked_ilog2()? as usize] = row;
    }
    Some(
        conjugates[..n]
            .iter()
            .map(|&c| reduce(&rows, mul(modulus, a, c) << 32).count_ones() as usize)
            .sum(),
    )
}
