//! A linear map of 16 elements at once, by byte shuffles.
//!
//! The elements fill `K` lanes, so each has `K` bytes. A *plane* is a lane that holds one byte of
//! every element. A shuffle then looks up one nibble of all 16 in a table.

use crate::__private::kernel::backend::Backend;
use crate::__private::kernel::lane::Lane;

/// Applies the map whose table for byte i of a result and nibble j of an operand is `tables[i][j]`.
#[inline(always)]
pub fn apply_planes<B: Backend, const K: usize, const NIBBLES: usize, const BYTES: usize>(
    cpu: B,
    tables: &[[u128; NIBBLES]; BYTES],
    a: &[B::Lane; K],
) -> [B::Lane; K] {
    let planes = to_planes(cpu, a);
    let mut mapped = [cpu.constant(0); K];
    // A few sums at a time stay in registers, and share the work on each nibble.
    let (blocks, rest) = tables.as_chunks::<8>();
    let (sums, last) = mapped.split_at_mut(8 * blocks.len());
    for (sums, tables) in sums.as_chunks_mut::<8>().0.iter_mut().zip(blocks) {
        map_planes(cpu, tables, &planes, sums);
    }
    map_planes(cpu, rest, &planes, last);
    from_planes(&mapped)
}

/// The planes of the result for up to 8 rows of tables.
#[inline(always)]
fn map_planes<B: Backend, const NIBBLES: usize>(
    cpu: B,
    tables: &[[u128; NIBBLES]],
    planes: &[B::Lane],
    result: &mut [B::Lane],
) {
    let mut sums = [cpu.constant(0); 8];
    for (j, &plane) in planes[..NIBBLES / 2].iter().enumerate() {
        for (sum, row) in sums.iter_mut().zip(tables) {
            let low = cpu.lookup(plane, cpu.constant(row[2 * j]));
            *sum = *sum ^ low ^ cpu.lookup(plane.shr(4), cpu.constant(row[2 * j + 1]));
        }
    }
    result[..tables.len()].copy_from_slice(&sums[..tables.len()]);
}

/// Interleaves the bytes of the first half of the first `count` lanes with those of the second.
/// One round rotates the bits of every byte's index left by one.
#[inline(always)]
fn riffle<L: Lane>(lanes: &[L; 16], count: usize) -> [L; 16] {
    let mut riffled = *lanes;
    for i in 0..count / 2 {
        [riffled[2 * i], riffled[2 * i + 1]] = lanes[i].zip(lanes[i + count / 2]);
    }
    riffled
}

#[inline(always)]
pub(crate) fn to_planes<B: Backend, const K: usize>(cpu: B, a: &[B::Lane; K]) -> [B::Lane; K] {
    let (mut planes, count, columns) = (*a, K.min(16), K.div_ceil(16));
    if let [low, high] = &mut planes[..] {
        // Sorting each lane's bytes into even and odd takes half the shuffles.
        let sort = cpu.constant(0x0f0d0b09_07050301_0e0c0a08_06040200);
        let (first, second) = (cpu.permute(*low, sort), cpu.permute(*high, sort));
        (*low, *high) = (first.pack_ll(second), first.pack_hh(second));
        return planes;
    }
    for column in 0..columns {
        let mut lanes = [a[0]; 16];
        for i in 0..count {
            lanes[i] = a[i * columns + column];
        }
        for _ in 0..4 {
            lanes = riffle(&lanes, count);
        }
        planes[16 * column..][..count].copy_from_slice(&lanes[..count]);
    }
    planes
}

#[inline(always)]
fn from_planes<L: Lane, const K: usize>(planes: &[L; K]) -> [L; K] {
    let (mut a, count, columns) = (*planes, K.min(16), K.div_ceil(16));
    for column in 0..columns {
        let mut lanes = [planes[0]; 16];
        lanes[..count].copy_from_slice(&planes[16 * column..][..count]);
        for _ in 0..count.ilog2() {
            lanes = riffle(&lanes, count);
        }
        for i in 0..count {
            a[i * columns + column] = lanes[i];
        }
    }
    a
}
