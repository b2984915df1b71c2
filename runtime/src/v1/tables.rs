//! Loops over constant tables, for programs too long to unroll.
//!
//! Every loop has a fixed length, and every address depends on the tables alone.

use super::backend::Backend;
use super::lane::Lane;

/// Applies a linear map to the first `WORDS` words of `a`.
///
/// The map is stored by diagonals, so that it needs no single bit of `a`. Each round rotates
/// every word of the sum left by one, then adds each word of `a`, in both halves of a lane, under
/// that round's masks.
#[inline(always)]
pub fn apply_matrix<B: Backend, const IN: usize, const WORDS: usize, const OUT: usize>(
    cpu: B,
    diagonals: &[[[u128; OUT]; WORDS]; 64],
    a: &[B::Lane; IN],
) -> [B::Lane; OUT] {
    let words: [B::Lane; WORDS] = core::array::from_fn(|i| {
        let lane = a[i / 2];
        if i % 2 == 0 { lane.pack_ll(lane) } else { lane.pack_hh(lane) }
    });
    let mut sum = [cpu.constant(0); OUT];
    for round in diagonals {
        for lane in &mut sum {
            *lane = lane.shl(1) ^ lane.shr(63);
        }
        for (&word, masks) in words.iter().zip(round) {
            for (lane, &mask) in sum.iter_mut().zip(masks) {
                *lane = *lane ^ (word & cpu.constant(mask));
            }
        }
    }
    sum
}

/// The sum over j of `window(a, j) & (the sum of window(b, k) for k in group j)`.
///
/// `window(v, k)` is the `OUT` lanes that start at bit k of v. `offsets` holds the groups one
/// after another, and `sizes` their lengths.
#[inline(always)]
pub fn sum_windows<B: Backend, const IN: usize, const OUT: usize>(
    cpu: B,
    sizes: &[u16],
    offsets: &[u16],
    a: &[B::Lane; IN],
    b: &[B::Lane; IN],
) -> [B::Lane; OUT] {
    let (a, b) = (a.map(Lane::words), b.map(Lane::words));
    let (a, b) = (a.as_flattened(), b.as_flattened());
    let mut sum = [cpu.constant(0); OUT];
    let mut rest = offsets;
    for (j, &size) in sizes.iter().enumerate() {
        let group;
        (group, rest) = rest.split_at(size.into());
        let (mut left, mut right) = ([cpu.constant(0); OUT], [cpu.constant(0); OUT]);
        add_window(&mut left, a, j);
        for &offset in group {
            add_window(&mut right, b, offset.into());
        }
        for (lane, (left, right)) in sum.iter_mut().zip(left.into_iter().zip(right)) {
            *lane = *lane ^ (left & right);
        }
    }
    sum
}

#[inline(always)]
fn add_window<L: Lane, const OUT: usize>(sum: &mut [L; OUT], words: &[u64], offset: usize) {
    let words = &words[offset / 64..][..2 * OUT + 1];
    let shift = (offset % 64) as u32;
    for (i, lane) in sum.iter_mut().enumerate() {
        let low = L::from_words([words[2 * i], words[2 * i + 1]]);
        let high = L::from_words([words[2 * i + 1], words[2 * i + 2]]);
        *lane = *lane ^ low.shr(shift) ^ high.shl(1).shl(63 - shift);
    }
}
