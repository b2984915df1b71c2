//! Linear maps on whole bytes: for several vectors side by side, for one dense map, and for a
//! permutation of bits.

use gfsmith_math::algebra::LinearMap;

use super::{Binary, Builder, Half, Word, lanes_for, low_bits, nibble_table, repeated};
use crate::program::Value;

/// The lane that has these bytes.
pub fn lane_of(byte: impl FnMut(usize) -> u8) -> u128 {
    u128::from_le_bytes(std::array::from_fn(byte))
}

/// What [`Binary::Permute`] takes to bring those bytes `from(i)` of a value that are in `lane`.
pub fn picks(lane: usize, from: impl Fn(usize) -> Option<usize>) -> u128 {
    lane_of(|i| from(i).filter(|byte| byte / 16 == lane).map_or(0x80, |byte| byte as u8 % 16))
}

/// The matrix that changes no byte.
pub const IDENTITY: u64 = 0x0102_0408_1020_4080;

/// Byte `to` of the image of bit `bit`.
fn column(map: &LinearMap, bit: usize, to: usize) -> u8 {
    map.images().get(bit).map_or(0, |image| (image.word(to / 8) >> (to % 8 * 8)) as u8)
}

/// The word that [`Binary::Affine`] takes for the part of a map from byte `from` to byte `to`.
pub fn matrix_of(map: &LinearMap, from: usize, to: usize) -> u64 {
    let spread = |k: usize| {
        (0..8).fold(0, |all, i| {
            all | u64::from(column(map, 8 * from + k, to) >> i & 1) << (56 - 8 * i)
        })
    };
    (0..8).fold(0, |matrix, k| matrix | spread(k) << k)
}

impl Builder<'_> {
    /// The lane whose byte i is byte `from(i)` of `a`, or zero.
    pub fn move_bytes(&mut self, a: &[Value], from: impl Fn(usize) -> Option<usize>) -> Value {
        a.iter().enumerate().fold(Self::ZERO, |sum, (lane, &value)| {
            let moved = self.by_constant(Binary::Permute, value, picks(lane, &from));
            self.xor(sum, moved)
        })
    }

    /// The sum of `op` on each value and its control.
    fn sum_of(&mut self, op: Binary, values: &[Value], controls: &[Value]) -> Value {
        let terms: Vec<Value> =
            values.iter().zip(controls).map(|(&a, &control)| self.binary(op, a, control)).collect();
        self.sum(&terms)
    }

    /// A map of each byte of a lane.
    pub fn map_bytes(&mut self, map: &LinearMap, a: Value) -> Value {
        match matrix_of(map, 0, 0) {
            0 => return Self::ZERO,
            IDENTITY => return a,
            matrix if self.program.has_gfni => {
                return self.by_constant(Binary::Affine, a, repeated(matrix.into(), 64));
            }
            _ => {}
        }
        let tables = [0, 4].map(|first| {
            self.constant(nibble_table([0, 1, 2, 3].map(|k| column(map, first + k, 0))))
        });
        let nibbles = [a, self.shift(a, -4)];
        self.sum_of(Binary::Lookup, &nibbles, &tables)
    }

    /// Applies a map to the vectors that start at the first byte of each pair in `a`, and puts their
    /// images at the second bytes.
    ///
    /// A *plane* has the same byte of every vector. A row sums the shares that all planes have in
    /// one plane of the images, or with GFNI and at most 8 vectors in two, and moves it into place.
    pub fn map_each(
        &mut self,
        name: &str,
        map: &LinearMap,
        a: &[Value],
        places: &[[usize; 2]],
    ) -> Vec<Value> {
        if places.len() > 16 {
            let (first, rest) = (
                self.map_each(name, map, a, &places[..16]),
                self.map_each(name, map, a, &places[16..]),
            );
            return self.add(&first, &rest);
        }
        let (inputs, outputs, has_gfni) =
            (map.inputs().div_ceil(8), map.outputs().div_ceil(8), self.program.has_gfni);
        let width = if has_gfni && places.len() <= 8 { 8 } else { 16 };
        let lanes = places.iter().map(|place| (place[1] + outputs).div_ceil(16)).max().unwrap_or(0);
        let row = |first: usize| {
            let matrices = (0..inputs).map(|j| {
                u128::from(matrix_of(map, j, first))
                    | u128::from(matrix_of(map, j, first + 8 / width)) << 64
            });
            let tables = (0..map.inputs().div_ceil(4))
                .map(|j| nibble_table([0, 1, 2, 3].map(|k| column(map, 4 * j + k, first))));
            let slot = |byte: usize| {
                let has = |&slot: &usize| {
                    places
                        .get(slot % width)
                        .is_some_and(|place| place[1] + first + slot / width == byte)
                };
                (0..16).filter(|slot| first + slot / width < outputs).find(has)
            };
            let moves = (0..lanes).map(|lane| picks(0, |i| slot(16 * lane + i)));
            if has_gfni { moves.chain(matrices).collect() } else { moves.chain(tables).collect() }
        };
        let rows = (0..outputs).step_by(16 / width).map(row).collect();
        self.sum_rows(
            [name, "the images of several vectors, from their planes of bytes"],
            a,
            rows,
            &|b, a, row| {
                let plane = |j: usize| {
                    let source = |slot: usize| places.get(slot % width).map(|place| place[0] + j);
                    let [[0, _], [16, _]] = places else { return b.move_bytes(a, source) };
                    // With a word of each of two lanes in one, a plane takes one shuffle.
                    let [x, y] = [0, 1].map(|i| Word { lane: a[i], half: Half::of(j / 8) });
                    let both = b.pack(x, y);
                    b.move_bytes(&[both], |slot| source(slot).map(|byte| byte / 16 * 8 + j % 8))
                };
                let mut planes: Vec<Value> = (0..inputs).map(plane).collect();
                if !has_gfni {
                    planes = planes.iter().flat_map(|&plane| [plane, b.shift(plane, -4)]).collect();
                }
                let images = b.sum_of(
                    if has_gfni { Binary::Affine } else { Binary::Lookup },
                    &planes,
                    &row[lanes..],
                );
                row[..lanes]
                    .iter()
                    .map(|&control| b.binary(Binary::Permute, images, control))
                    .collect()
            },
        )
    }

    /// A dense map, by the byte diagonals of each tile from one lane to another.
    pub fn map_densely(&mut self, name: &str, map: &LinearMap, a: &[Value]) -> Vec<Value> {
        let lane = |to: usize| {
            let tiles: Vec<Value> = a
                .iter()
                .enumerate()
                .map(|(from, &lane)| self.tile(name, map, [from, to], lane))
                .collect();
            self.sum(&tiles)
        };
        (0..lanes_for(map.outputs())).map(lane).collect()
    }

    /// Each bit of a byte becomes a mask of a byte, with different bits in the lane's *periods* if
    /// the tile is short. A row is one rotation of a period: it has, for each mask, the byte that
    /// its bit adds there.
    fn tile(&mut self, name: &str, map: &LinearMap, [from, to]: [usize; 2], a: Value) -> Value {
        let bytes =
            |bits: usize, lane: usize| (bits - 128 * lane).div_ceil(8).min(16).next_power_of_two();
        let (inputs, outputs) = (bytes(map.inputs(), from), bytes(map.outputs(), to));
        let period = inputs.max(outputs).max(2);
        let bit = |mask: usize, slot: usize| mask * (16 / period) + slot / period;
        let row = |turn: usize| -> Vec<u128> {
            let entry = |mask: usize, slot: usize| {
                let is_spare = period > inputs.max(outputs) && slot % 2 == 1;
                let target = 16 * to + (slot + period - turn) % outputs;
                if is_spare {
                    0
                } else {
                    column(map, 128 * from + slot % inputs * 8 + bit(mask, slot), target)
                }
            };
            let rotation = lane_of(|slot| (slot / period * period + (slot + turn) % period) as u8);
            [rotation]
                .into_iter()
                .chain((0..period / 2).map(|mask| lane_of(|slot| entry(mask, slot))))
                .collect()
        };
        let rows: Vec<_> = (0..inputs.min(outputs))
            .map(row)
            .filter(|row| row[1..].iter().any(|&bits| bits != 0))
            .collect();
        if rows.is_empty() {
            return Self::ZERO;
        }
        let repeated = self.move_bytes(&[a], |slot| Some(slot % inputs));
        let about =
            [&*format!("{name}_tile"), "the share that one lane has in another, by byte diagonals"];
        let sum = self.sum_rows(about, &[repeated], rows, &|b, a, row| {
            let masks = (0..period / 2).map(|mask| {
                b.by_constant(Binary::Test, a[0], lane_of(|slot| 1 << bit(mask, slot)))
            });
            let masks: Vec<Value> = masks.collect();
            let terms: Vec<Value> =
                masks.iter().zip(&row[1..]).map(|(&mask, &bytes)| b.and(mask, bytes)).collect();
            let sum = b.sum(&terms);
            vec![b.binary(Binary::Permute, sum, row[0])]
        });
        let folded = self.fold_bytes(sum[0], 16, outputs);
        self.mask(folded, low_bits(8 * outputs))
    }

    /// Adds up the first `from` bytes in stretches of `to`. What is above the sum is left over.
    pub fn fold_bytes(&mut self, a: Value, from: usize, to: usize) -> Value {
        [8, 4, 2, 1].into_iter().filter(|half| (to..from).contains(half)).fold(a, |sum, half| {
            let upper = if half == 8 {
                self.pack(Word::high(sum), Word::low(sum))
            } else {
                self.shift(sum, -8 * half as isize)
            };
            self.xor(sum, upper)
        })
    }

    /// Bit i of the result is bit `sources[i]` of `a`, or zero. A row does one bit of each byte.
    pub fn gather(&mut self, name: &str, a: &[Value], sources: &[Option<usize>]) -> Vec<Value> {
        let row = |bit: usize| {
            let lane = |sources: &[Option<usize>]| {
                let source = |byte: usize| sources.get(8 * byte + bit).copied().flatten();
                let moves =
                    (0..a.len()).map(|lane| picks(lane, |byte| source(byte).map(|from| from / 8)));
                [lane_of(|byte| 1 << (source(byte).unwrap_or(0) % 8))]
                    .into_iter()
                    .chain(moves)
                    .collect::<Vec<_>>()
            };
            [repeated(1 << bit, 8)].into_iter().chain(sources.chunks(128).flat_map(lane)).collect()
        };
        let gathered = self.sum_rows(
            [name, "the bits of a in another order"],
            a,
            (0..8).map(row).collect(),
            &|b, a, row| {
                let lane = |controls: &[Value]| {
                    let bytes = b.sum_of(Binary::Permute, a, &controls[1..]);
                    let filled = b.binary(Binary::Test, bytes, controls[0]);
                    b.and(filled, row[0])
                };
                row[1..].chunks(1 + a.len()).map(lane).collect()
            },
        );
        gathered
            .iter()
            .enumerate()
            .for_each(|(i, &lane)| self.assume(lane, low_bits(sources.len() - 128 * i)));
        gathered
    }
}
