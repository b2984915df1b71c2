//! The buffers through which one stage of a formula hands its values to the next.

use core::mem::MaybeUninit;

/// Gives `each` the start and the length of every block of up to `BLOCK` among `count` elements, with
/// `BUFFERS` slices of that length. Only as much of those is filled with `zero` as will be used.
#[inline]
pub fn each_stretch<T: Copy, const BUFFERS: usize, const BLOCK: usize>(
    count: usize,
    zero: T,
    mut each: impl FnMut(usize, usize, [&mut [T]; BUFFERS]),
) {
    let mut room = MaybeUninit::<[[T; BLOCK]; BUFFERS]>::uninit();
    let (first, used) = (room.as_mut_ptr().cast::<T>(), count.min(BLOCK));
    // SAFETY: there is room for `BUFFERS` times `used` values.
    (0..BUFFERS * used).for_each(|i| unsafe { first.add(i).write(zero) });
    for start in (0..count).step_by(BLOCK) {
        let size = BLOCK.min(count - start);
        // SAFETY: `size` is at most `used`, so the slices have been filled, and do not overlap.
        let buffer =
            |i: usize| unsafe { core::slice::from_raw_parts_mut(first.add(i * used), size) };
        each(start, size, core::array::from_fn(buffer));
    }
}
