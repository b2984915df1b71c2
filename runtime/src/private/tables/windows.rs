//! The sparse-table product, as a loop, for fields where it is too long to unroll.
//!
//! Every loop has a fixed length, and every address depends on the tables alone.

use crate::__private::kernel::backend::Backend;
use crate::__private::kernel::lane::Lane;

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
    let (a, b) = (at_each_word(a), at_each_word(b));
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
        for i in 0..OUT {
            sum[i] = sum[i] ^ (left[i] & right[i]);
        }
    }
    sum
}

/// The lane that starts at each word. The last wraps round, and is never read.
#[inline(always)]
fn at_each_word<L: Lane, const IN: usize>(a: &[L; IN]) -> [[L; 2]; IN] {
    let mut lanes = [[a[0]; 2]; IN];
    for i in 0..IN {
        lanes[i] = [a[i], a[i].pack_hl(a[(i + 1) % IN])];
    }
    lanes
}

#[inline(always)]
fn add_window<L: Lane, const OUT: usize>(sum: &mut [L; OUT], at_word: &[L], offset: usize) {
    let lanes = &at_word[offset / 64..][..2 * OUT];
    let shift = (offset % 64) as u32;
    for (i, lane) in sum.iter_mut().enumerate() {
        *lane = *lane ^ lanes[2 * i].shr(shift) ^ lanes[2 * i + 1].shl(1).shl(63 - shift);
    }
}
