//! A dense linear map, stored by diagonals so that it needs no single bit of its operand.
//!
//! Every loop has a fixed length, and no address depends on the operand.

use crate::__private::kernel::arch;
use crate::__private::kernel::backend::{Backend, Cpus, Task};
use crate::__private::kernel::lane::Lane;
use crate::__private::kernel::portable::PORTABLE;
use crate::__private::slices::pass::WideTask;

/// What one word adds to one lane. The word, in both halves of a lane and rotated left by k, is
/// masked by entry `[k][j]`, and then rotated left by 8 j more.
#[repr(C, align(64))]
pub struct Diagonals(pub [[u128; 8]; 8]);

/// The back ends that a map may use, as the bits of a [`Cpus`].
pub struct Within<const CPUS: u8>;

/// For each k, one word of each of `N` vectors, rotated left by k.
type Turns<const N: usize> = [[u64; N]; 8];

/// Applies a linear map to the first `WORDS` words of each vector, and gives the images one after
/// another. The matrix is read once for all, since a large one does not fit the first cache.
#[inline(always)]
pub fn apply_matrix<
    L: Lane,
    const CPUS: u8,
    const N: usize,
    const IN: usize,
    const WORDS: usize,
    const LANES: usize,
    const OUT: usize,
>(
    _: Within<CPUS>,
    matrix: &[[Diagonals; WORDS]; LANES],
    vectors: [&[L; IN]; N],
) -> [L; OUT] {
    let (mut operands, mut images) = ([[[[0; 2]; IN]; N]; 4], [[[0; 2]; OUT]; 4]);
    for (i, lane) in vectors.into_iter().flatten().enumerate() {
        // SAFETY: there are operands for each copy of the lane.
        unsafe { lane.store(operands.as_mut_ptr().cast::<u8>().add(16 * i), 16 * IN * N) };
    }
    for (vectors, images) in operands.iter().zip(&mut images).take(L::COPIES) {
        let mut words = [[[0; N]; 8]; WORDS];
        for (i, turns) in words.iter_mut().enumerate() {
            for (k, turn) in (0..).zip(turns) {
                for (word, vector) in turn.iter_mut().zip(vectors) {
                    *word = u64::rotate_left(vector[i / 2][i % 2], k);
                }
            }
        }
        apply_to_words::<CPUS, N>(matrix.as_flattened(), &words, images);
    }
    let mut result = [vectors[0][0]; OUT];
    for (i, lane) in result.iter_mut().enumerate() {
        // SAFETY: there are images for each copy of the lane.
        *lane = unsafe { L::load(images.as_ptr().cast::<u8>().add(16 * i), 16 * OUT) };
    }
    result
}

/// One text serves every map, and picks its own registers: a wide one holds the sums for several j.
fn apply_to_words<const CPUS: u8, const N: usize>(
    matrix: &[Diagonals],
    words: &[Turns<N>],
    images: &mut [[u64; 2]],
) {
    let map = Map::<CPUS, N> { matrix, words, images };
    if const { Cpus(CPUS).has(arch::CPU) } { arch::run_widely(map) } else { map.run(PORTABLE) }
}

struct Map<'a, const CPUS: u8, const N: usize> {
    matrix: &'a [Diagonals],
    words: &'a [Turns<N>],
    images: &'a mut [[u64; 2]],
}

impl<const CPUS: u8, const N: usize> WideTask for Map<'_, CPUS, N> {
    const WIDEST: usize = if Cpus(CPUS).has(Cpus::AVX512) { 4 } else { 2 };
}

impl<const CPUS: u8, const N: usize> Task for Map<'_, CPUS, N> {
    type Output = ();

    #[inline(always)]
    fn run<B: Backend>(self, cpu: B) {
        let Self { mut matrix, words, images } = self;
        cpu.outlined(
            #[inline(always)]
            move || {
                let lanes = images.len() / N;
                for lane in 0..lanes {
                    let row;
                    (row, matrix) = matrix.split_at(words.len());
                    for (i, sums) in sums_of_row::<B::Lane, N>(row, words).iter().enumerate() {
                        images[i * lanes + lane] = lane_of_image(sums);
                    }
                }
            },
        );
    }
}

/// For each vector, the sums for all j, in as many registers as they take.
#[inline(always)]
fn sums_of_row<L: Lane, const N: usize>(row: &[Diagonals], words: &[Turns<N>]) -> [[L; 8]; N] {
    let mut sums = [[L::from_words([0; 2]); 8]; N];
    for (diagonals, turns) in row.iter().zip(words) {
        for (masks, turn) in diagonals.0.iter().zip(turns) {
            for i in 0..8 / L::COPIES {
                let mask = L::from_copies(&masks[i * L::COPIES..]);
                for (sums, &word) in sums.iter_mut().zip(turn) {
                    sums[i] = sums[i] ^ (L::from_words([word; 2]) & mask);
                }
            }
        }
    }
    sums
}

#[inline(always)]
fn lane_of_image<L: Lane>(sums: &[L; 8]) -> [u64; 2] {
    let mut sum = sums[0];
    for (i, &term) in (1..).zip(&sums[1..8 / L::COPIES]) {
        sum = sum ^ rotated(term, 8 * L::COPIES as u32 * i);
    }
    let mut copies = [[0; 2]; 4];
    // SAFETY: there is room for each copy of the lane.
    unsafe { sum.store(copies.as_mut_ptr().cast(), 16) };
    let turned = |word: usize| {
        (0..L::COPIES).fold(0, |all, i| all ^ u64::rotate_left(copies[i][word], 8 * i as u32))
    };
    [turned(0), turned(1)]
}

/// Rotates each word left.
#[inline(always)]
fn rotated<L: Lane>(a: L, bits: u32) -> L {
    if bits == 0 { a } else { a.shl(bits) ^ a.shr(64 - bits) }
}
