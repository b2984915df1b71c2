//! A dense linear map, stored by diagonals so that it needs no single bit of its operand.
//!
//! Every loop has a fixed length, and no address depends on the operand.

use super::arch::run_widely;
use super::backend::{Backend, Task};
use super::lane::Lane;
use super::pass::WideTask;

/// What one word adds to one lane. The word, in both halves of a lane and rotated left by k, is
/// masked by entry `[k][j]`, and then rotated left by 8 j more.
#[repr(C, align(64))]
pub struct Diagonals(pub [[u128; 8]; 8]);

/// Applies a linear map to the first `WORDS` words of `a`.
#[inline(always)]
pub fn apply_matrix<L: Lane, const IN: usize, const WORDS: usize, const OUT: usize>(
    matrix: &[[Diagonals; WORDS]; OUT],
    a: &[L; IN],
) -> [L; OUT] {
    let (mut operands, mut images) = ([[[0; 2]; IN]; 4], [[[0; 2]; OUT]; 4]);
    for (i, lane) in a.iter().enumerate() {
        // SAFETY: there is an operand for each copy of the lane.
        unsafe { lane.store(operands.as_mut_ptr().cast::<u8>().add(16 * i), 16 * IN) };
    }
    for (operand, image) in operands.iter().zip(&mut images).take(L::COPIES) {
        apply_to_words(matrix.as_flattened(), &operand.as_flattened()[..WORDS], image);
    }
    let mut result = [a[0]; OUT];
    for (i, lane) in result.iter_mut().enumerate() {
        // SAFETY: there is an image for each copy of the lane.
        *lane = unsafe { L::load(images.as_ptr().cast::<u8>().add(16 * i), 16 * OUT) };
    }
    result
}

/// One text serves every map, and picks its own registers: a wide one holds the sums for several j.
fn apply_to_words(matrix: &[Diagonals], words: &[u64], image: &mut [[u64; 2]]) {
    run_widely(Map { matrix, words, image });
}

struct Map<'a> {
    matrix: &'a [Diagonals],
    words: &'a [u64],
    image: &'a mut [[u64; 2]],
}

impl WideTask for Map<'_> {
    const WIDEST: usize = 4;
}

impl Task for Map<'_> {
    type Output = ();

    #[inline(always)]
    fn run<B: Backend>(self, cpu: B) {
        let Self { mut matrix, words, image } = self;
        cpu.outlined(
            #[inline(always)]
            move || {
                for lane in image {
                    let row;
                    (row, matrix) = matrix.split_at(words.len());
                    *lane = lane_of_image::<B::Lane>(row, words);
                }
            },
        );
    }
}

#[inline(always)]
fn lane_of_image<L: Lane>(row: &[Diagonals], words: &[u64]) -> [u64; 2] {
    let (zero, registers) = (L::from_words([0; 2]), 8 / L::COPIES);
    let mut sums = [zero; 8];
    for (diagonals, &word) in row.iter().zip(words) {
        for (k, masks) in (0..).zip(&diagonals.0) {
            let word = rotated(L::from_words([word; 2]), k);
            for i in 0..registers {
                sums[i] = sums[i] ^ (word & L::from_copies(&masks[i * L::COPIES..]));
            }
        }
    }
    let mut sum = sums[0];
    for (i, &term) in (1..).zip(&sums[1..registers]) {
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
