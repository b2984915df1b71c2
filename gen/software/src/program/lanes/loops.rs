//! The functions that are a fixed loop over constant tables, and what each computes.

use gfsmith_math::algebra::{LinearMap, Modulus, Poly};
use gfsmith_math::field::Field;

use super::lanes_for;
use crate::program::stored_bits;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Loop {
    Matrix(Matrix),
    Rows(super::Rows),
    Windows(Windows),
    Planes(Planes),
    /// A sum of table entries, whose addresses depend on the operand.
    Tables(Tables),
    /// A product by logarithms, whose addresses depend on the operands.
    Logs(Logs),
    /// The inverse modulo this polynomial, or zero for zero. It branches on the operand.
    Euclid(Poly),
}

/// A linear map, stored by diagonals. Word w of the operand, in both halves of a lane and rotated
/// left by k, is masked by `masks[l][8 w + k][j]`, rotated left by 8 j more, and added to lane l.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    pub masks: Vec<Vec<[u128; 8]>>,
    /// The operands, one or two. Their images follow each other, in whole lanes.
    pub vectors: usize,
}

impl Matrix {
    /// The words of an operand.
    pub fn words(&self) -> usize {
        self.masks[0].len() / 8
    }

    pub fn new(map: &LinearMap) -> Self {
        let (words, lanes) = (map.inputs().div_ceil(64), lanes_for(map.outputs()));
        let mut masks = vec![vec![[0; 8]; 8 * words]; lanes];
        for (word, images) in map.images().chunks(64).enumerate() {
            for target in 0..2 * lanes {
                // After this rotation, bit d of row p says whether bit p moves d places.
                let mut block = [0; 64];
                for (p, image) in images.iter().enumerate() {
                    block[p] = image.word(target).rotate_right(p as u32);
                }
                transpose(&mut block);
                for (d, mask) in block.into_iter().enumerate() {
                    masks[target / 2][8 * word + d % 8][d / 8] |=
                        u128::from(mask.rotate_left(d as u32 % 8)) << (target % 2 * 64);
                }
            }
        }
        Self { masks, vectors: 1 }
    }
}

/// Transposes a 64 by 64 bit matrix by exchanging ever smaller off-diagonal blocks.
fn transpose(rows: &mut [u64; 64]) {
    for size in [32, 16, 8, 4, 2, 1] {
        let low_columns = u64::MAX / ((1 << size) + 1);
        let mut row = 0;
        while row < 64 {
            let difference = ((rows[row] >> size) ^ rows[row + size]) & low_columns;
            rows[row] ^= difference << size;
            rows[row + size] ^= difference;
            row = (row + size + 1) & !size;
        }
    }
}

/// The sum over j of `window(a, j) & (the sum of window(b, k) for k in groups[j])`.
/// `window(v, k)` starts at bit k of v, is as long as the result, and ends a word before v.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Windows {
    pub groups: Vec<Vec<u16>>,
}

/// The 16 bytes that are the sums of four images: entry i has those that the bits of i pick.
pub fn nibble_table(images: [u8; 4]) -> u128 {
    // Byte i of each of these is bit k of i.
    const PICKS: [u128; 4] = [
        0x01000100_01000100_01000100_01000100,
        0x01010000_01010000_01010000_01010000,
        0x01010101_00000000_01010101_00000000,
        0x01010101_01010101_00000000_00000000,
    ];
    let term = |k: usize| PICKS[k] * images[k] as u128;
    term(0) ^ term(1) ^ term(2) ^ term(3)
}

/// A linear map of each of 16 elements, as they lie in memory. They are transposed so that a lane
/// holds one byte of each, and then a byte shuffle looks up one nibble of all 16.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Planes {
    map: LinearMap,
}

impl Planes {
    /// The elements of a group.
    pub const GROUP: usize = 16;

    /// For a map from a space to itself.
    pub fn new(map: &LinearMap) -> Self {
        Self { map: map.clone() }
    }

    /// The bytes of an element that can be set.
    pub fn bytes(&self) -> usize {
        self.map.inputs().div_ceil(8)
    }

    /// For each byte of a result and each nibble of an operand, the table of a shuffle.
    pub fn tables(&self) -> Vec<Vec<u128>> {
        let mut columns: Vec<Vec<u8>> = (self.map.images().iter())
            .map(|image| image.words().iter().flat_map(|word| word.to_le_bytes()).collect())
            .collect();
        columns.resize(8 * self.bytes(), Vec::new());
        columns.iter_mut().for_each(|column| column.resize(self.bytes(), 0));
        let table = |c: &[Vec<u8>], i: usize| nibble_table([c[0][i], c[1][i], c[2][i], c[3][i]]);
        (0..self.bytes()).map(|i| columns.chunks(4).map(|c| table(c, i)).collect()).collect()
    }

    pub(super) fn apply(&self, group: &Poly) -> Poly {
        let (m, slot) = (self.map.inputs(), stored_bits(self.map.inputs()));
        let image = |i: usize| self.map.apply(&group.slice(i * slot, m));
        Poly::concat(&(0..Self::GROUP).map(image).collect::<Vec<_>>(), slot)
    }
}

/// The sum of one entry from each table. Each word of the operand is cut into windows, which
/// index the tables in turn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables {
    window: usize,
    entries: Vec<Vec<Poly>>,
}

impl Tables {
    /// Where the windows of an operand of `bits` bits start, and where they end.
    fn windows(bits: usize, window: usize) -> impl Iterator<Item = (usize, usize)> {
        let starts = (0..bits).filter(move |bit| (bit % 64).is_multiple_of(window));
        starts.map(move |start| (start, bits.min(start + window).min((start | 63) + 1)))
    }

    /// The words in an entry of `bits` bits: one, or whole lanes.
    pub fn words(bits: usize) -> usize {
        stored_bits(bits).div_ceil(64)
    }

    /// The size in bytes of the tables of a map between vectors of these lengths.
    pub fn size(inputs: usize, outputs: usize, window: usize) -> usize {
        (8 * Self::words(outputs) * Self::windows(inputs, window).count()) << window
    }

    pub fn of_map(map: &LinearMap, window: usize) -> Self {
        let table = |(start, end): (usize, usize)| {
            let mut sums = vec![Poly::ZERO];
            for bit in start..start + window {
                let image = if bit < end { &map.images()[bit] } else { &Poly::ZERO };
                sums.extend(sums.iter().map(|sum| sum + image).collect::<Vec<_>>());
            }
            sums
        };
        Self { window, entries: Self::windows(map.inputs(), window).map(table).collect() }
    }

    /// One table, with any function's values.
    pub fn of_values(values: Vec<Poly>) -> Self {
        Self { window: values.len().ilog2() as usize, entries: vec![values] }
    }

    pub fn window(&self) -> usize {
        self.window
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// The words of each entry of each table, for results of `bits` bits.
    pub fn entries(&self, bits: usize) -> Vec<u64> {
        let entries = self.entries.iter().flatten();
        entries.flat_map(|entry| (0..Self::words(bits)).map(|i| entry.word(i))).collect()
    }

    pub(super) fn is_linear(&self) -> bool {
        self.entries.iter().all(|table| is_linear(table.len(), |i| table[i].clone()))
    }

    pub(super) fn apply(&self, a: &Poly) -> Poly {
        let windows = Self::windows(usize::MAX, self.window).zip(&self.entries);
        windows.fold(Poly::ZERO, |sum, ((start, _), table)| {
            &sum + &table[(a.word(start / 64) >> (start % 64)) as usize % table.len()]
        })
    }
}

/// Whether `f` is linear on the integers below `count`, a power of two.
fn is_linear(count: usize, f: impl Fn(usize) -> Poly) -> bool {
    (1..count).all(|i| f(i) == &f(i & (i - 1)) + &f(i & i.wrapping_neg()))
}

/// The product `powers[logs[a] + logs[b]]`. The logarithm of zero leads past the last power, to
/// zeros.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Logs {
    logs: Vec<u16>,
    powers: Vec<u16>,
}

impl Logs {
    /// The tables of a field of degree 2 to 12.
    pub fn new(field: &Field) -> Self {
        let period = &Self::period(field);
        let zero = 2 * period.len() - 1;
        let mut logs = vec![zero as u16; period.len() + 1];
        period.iter().zip(0..).for_each(|(&power, log)| logs[usize::from(power)] = log);
        let mut powers: Vec<u16> = period.iter().copied().cycle().take(zero).collect();
        powers.resize(4 * logs.len(), 0);
        Self { logs, powers }
    }

    /// The encodings of the powers of a generator, from one on.
    pub fn period(field: &Field) -> Vec<u16> {
        let times_generator = field.times(&field.reorder(&field.least_primitive()));
        let powers =
            std::iter::successors(Some(field.one()), |power| Some(times_generator.apply(power)));
        powers.take((1 << field.degree()) - 1).map(|power| power.word(0) as u16).collect()
    }

    pub fn tables(&self) -> [&[u16]; 2] {
        [&self.logs, &self.powers]
    }

    /// The product by the generator is linear, so those by its powers are, and the operands commute.
    pub(crate) fn is_bilinear(&self) -> bool {
        let times_generator =
            |a: usize| Poly::from(u64::from(self.powers[self.logs[a] as usize + 1]));
        let has_log = |(a, &log): (usize, &u16)| usize::from(self.powers[usize::from(log)]) == a;
        self.logs.iter().enumerate().all(has_log) && is_linear(self.logs.len(), times_generator)
    }

    pub(crate) fn apply(&self, a: &Poly, b: &Poly) -> Poly {
        let [a, b] = [a, b].map(|x| self.logs[x.word(0) as usize % self.logs.len()]);
        Poly::from(u64::from(self.powers[usize::from(a + b)]))
    }
}

pub(super) fn euclid(modulus: &Poly, a: &Poly) -> Poly {
    Modulus::new(modulus.clone()).inv(a).unwrap_or(Poly::ZERO)
}
