//! Counting the ones in a basis's structure tensor.

use std::collections::BTreeMap;

use super::level::{Construction, Level};
use super::{Extension, Normal};
use crate::algebra::{LinearMap, Poly};

/// S(c): the number of ones in c * e_i * e_j, over all pairs of basis vectors.
pub(super) fn weighted(level: &Level, c: &Poly) -> u64 {
    total(level, BTreeMap::from([(c.clone(), 1)]))
}

/// The sum of count * S(c) over `factors`.
fn total(level: &Level, factors: BTreeMap<Poly, u64>) -> u64 {
    let each = |s: &dyn Fn(&Poly) -> u64| factors.iter().map(|(c, count)| count * s(c)).sum();
    match level.construction() {
        Construction::Polynomial { .. } => each(&|c| polynomial(level, c)),
        Construction::Normal(normal) => each(&|c| self::normal(level, normal, c)),
        Construction::NormalStep(_) | Construction::Vectors(..) => each(&|c| {
            level.times(c).images().iter().map(|product| level.times(product).weight() as u64).sum()
        }),
        Construction::Extension(step) => total(&step.below, coefficients(level, step, &factors)),
    }
}

/// The number of pairs i, j below `size` with i + j = `sum`.
fn pairs(size: usize, sum: usize) -> u64 {
    (size - sum.abs_diff(size - 1)) as u64
}

fn polynomial(level: &Level, c: &Poly) -> u64 {
    let (m, first) = (level.degree(), Poly::one());
    let products = level.flat().modulus.multiples(level.mul(&level.mul(c, &first), &first));
    products.take(2 * m - 1).enumerate().map(|(k, v)| pairs(m, k) * v.weight() as u64).sum()
}

fn normal(level: &Level, normal: &Normal, c: &Poly) -> u64 {
    let n = level.degree();
    if c == level.one() {
        return (n * normal.weight()) as u64;
    }
    // a_i * a_(i+k) is row k of the table, rotated by i; and k and n - k give the same products.
    let times_c = ByteTables::new(&level.times(c));
    let diagonal = |k: usize| {
        let row = &normal.table.images()[k];
        let ones: u64 = (0..n).map(|i| times_c.weight_of_image(&row.rotated(i, n))).sum();
        if k == 0 || 2 * k == n { ones } else { 2 * ones }
    };
    (0..=n / 2).map(diagonal).sum()
}

/// For a step, S(c) adds up S one level down over the coefficients of each c * y^i * y^j.
fn coefficients(
    level: &Level,
    step: &Extension,
    factors: &BTreeMap<Poly, u64>,
) -> BTreeMap<Poly, u64> {
    let (n, d) = (step.below.degree(), step.degree());
    let mut below = BTreeMap::new();
    for (c, count) in factors {
        let mut product = c.clone();
        for k in 0..2 * d - 1 {
            for coefficient in product.split(n, d).into_iter().filter(|c| !c.is_zero()) {
                *below.entry(coefficient).or_default() += count * pairs(d, k);
            }
            product = level.mul(&product, level.generator());
        }
    }
    below
}

/// A linear map with the image of each byte worked out, for applying it many times.
struct ByteTables {
    tables: Vec<Vec<Poly>>,
    words: usize,
}

impl ByteTables {
    fn new(map: &LinearMap) -> Self {
        let table = |images: &[Poly]| {
            images.iter().fold(vec![Poly::ZERO], |without, image| {
                let with = without.iter().map(|sum| sum + image).collect();
                [without, with].concat()
            })
        };
        Self {
            tables: map.images().chunks(8).map(table).collect(),
            words: map.outputs().div_ceil(64),
        }
    }

    fn weight_of_image(&self, vector: &Poly) -> u64 {
        let mut image = vec![0; self.words];
        let bytes = vector.words().iter().flat_map(|word| word.to_le_bytes());
        for (table, byte) in self.tables.iter().zip(bytes).filter(|(_, byte)| *byte != 0) {
            image.iter_mut().zip(table[usize::from(byte)].words()).for_each(|(sum, w)| *sum ^= w);
        }
        image.iter().map(|word| u64::from(word.count_ones())).sum()
    }
}
