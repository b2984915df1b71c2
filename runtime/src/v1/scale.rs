//! A small field's slice times one scalar. That is a linear map, whose tables for byte shuffles are
//! themselves a short slice of products.

use super::arch::run_widely;
use super::backend::Backend;
use super::lane::Lane;
use super::planes::{apply_planes, to_planes};
use super::portable::{PORTABLE, Pair};
use super::slices::{Block, Element, Job, Step, Zip};

/// The tables for elements of `K` bytes, which have `NIBBLES` nibbles.
#[derive(Clone, Copy)]
struct ByTables<const K: usize, const NIBBLES: usize>([[u128; NIBBLES]; K]);

impl<const K: usize, const NIBBLES: usize> Step<K> for ByTables<K, NIBBLES> {
    const SIZE: usize = K;

    #[inline(always)]
    fn apply<B: Backend>(&self, cpu: B, a: &[B::Lane; K], _: &[B::Lane; K]) -> [B::Lane; K] {
        apply_planes(cpu, &self.0, a)
    }
}

/// Does a job on elements of `K` bytes: by tables if it has a scalar and is long enough to pay for
/// them, and else by `multiply`.
#[inline]
pub fn scale<T: Element, const K: usize, const NIBBLES: usize>(job: Job<T>, multiply: fn(Job<T>)) {
    const { assert!(size_of::<T>() == K && NIBBLES == 2 * K && K <= 4) };
    let Some(scalar) = job.scalar.filter(|_| job.streams.bytes > 128 * K * K) else {
        return multiply(job);
    };
    let mut tables = [[0; NIBBLES]; K];
    for byte in 0..K {
        // Two groups: every value of this byte's low nibble, and of its high one.
        let mut block = Block::<K>::ZERO;
        for (nibble, group) in (2 * byte..).zip(&mut block.0) {
            for i in 0..16 {
                let value = (i as u64) << (4 * nibble) & ((1 << T::DEGREE) - 1);
                group.as_flattened_mut()[i * K / 8] |= value << (i * K % 8 * 8);
            }
        }
        multiply(Job::scale(block.elements(), scalar));
        for (nibble, group) in (2 * byte..).zip(block.0) {
            for (row, plane) in
                tables.iter_mut().zip(to_planes(PORTABLE, &group.map(Pair::from_words)))
            {
                row[nibble] = u128::from(plane.words()[0]) | u128::from(plane.words()[1]) << 64;
            }
        }
    }
    run_widely::<_, false, false>(Zip(ByTables(tables), job.streams));
}
