//! A layer of a transform: *blocks* of `K` runs, each with `S` scalars of its own.

use core::mem::MaybeUninit;

use super::stream::{Plain, Stream};

/// The bytes of the buffer in which the runs of one operand are gathered.
const BUFFER: usize = 2048;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Buffer(
    #[allow(dead_code, reason = "it is used through a pointer")] MaybeUninit<[u8; BUFFER]>,
);

/// The number of blocks.
#[inline]
#[track_caller]
fn count<T, E>(values: &[T], runs: usize, run: usize, scalars: &[&[E]]) -> usize {
    let (length, block) = (values.len(), run.saturating_mul(runs));
    assert!(
        length.is_multiple_of(block),
        "{length} elements are no whole number of blocks of {runs} runs of {run}"
    );
    let blocks = length.checked_div(block).unwrap_or(0);
    for entries in scalars.iter().map(|slice| slice.len()) {
        assert!(
            entries >= blocks,
            "there are {blocks} blocks, but a scalar has only {entries} entries"
        );
    }
    blocks
}

/// Gives `each` the runs and the scalars of every block.
#[inline]
#[track_caller]
pub fn each_block<T: Copy, E: Copy, const K: usize, const S: usize>(
    values: &mut [T],
    run: usize,
    scalars: [&[E]; S],
    each: impl Fn([Stream<T>; K], [E; S]),
) {
    for i in 0..count(values, K, run, &scalars) {
        let block = Stream::of_mut(&mut values[i * K * run..][..K * run]);
        each(core::array::from_fn(|k| block.part(k * run, run)), scalars.map(|entries| entries[i]));
    }
}

/// Gathers runs of up to `longest` elements into long slices, with a copy of its scalars for each element. `spread` runs
/// the formula in place on those, and says whether this CPU can. Returns whether all is done.
#[inline]
#[track_caller]
pub fn short_blocks<T: Plain, const K: usize, const S: usize>(
    values: &mut [T],
    [run, longest]: [usize; 2],
    scalars: [&[T]; S],
    spread: impl Fn([Stream<u8>; K], [Stream<u8>; S], usize) -> bool,
) -> bool {
    let blocks = count(values, K, run, &scalars);
    if blocks == 0 || run > longest.min(BUFFER / size_of::<T>()) {
        return false;
    }
    let (mut operands, mut factors) =
        ([Buffer(MaybeUninit::uninit()); K], [Buffer(MaybeUninit::uninit()); S]);
    let operands = operands.each_mut().map(|buffer| (&raw mut *buffer).cast::<T>());
    let factors = factors.each_mut().map(|buffer| (&raw mut *buffer).cast::<T>());
    let (values, most, mut first) = (values.as_mut_ptr(), BUFFER / size_of::<T>() / run, 0);
    while first < blocks {
        let taken = most.min(blocks - first);
        // SAFETY: `count` has checked the slices. Each buffer is aligned and has room for `most` runs,
        // and only what has been gathered there is read.
        unsafe {
            let (at, entries) =
                (values.add(first * K * run), scalars.map(|slice| slice.as_ptr().add(first)));
            with_run(
                run,
                #[inline(always)]
                |run| {
                    for i in 0..taken {
                        (0..K).for_each(|k| {
                            operands[k]
                                .add(i * run)
                                .copy_from_nonoverlapping(at.add((i * K + k) * run), run)
                        });
                        for (factors, entries) in factors.iter().zip(entries) {
                            let scalar = *entries.add(i);
                            (0..run).for_each(|j| factors.add(i * run + j).write(scalar));
                        }
                    }
                },
            );
            let stream = |start: *mut T| {
                Stream::of_mut(core::slice::from_raw_parts_mut(start, taken * run)).bytes()
            };
            if !spread(operands.map(stream), factors.map(stream), taken * run) {
                assert!(first == 0, "a CPU has a pass for every batch, or for none");
                return false;
            }
            with_run(
                run,
                #[inline(always)]
                |run| {
                    for i in 0..taken {
                        (0..K).for_each(|k| {
                            at.add((i * K + k) * run)
                                .copy_from_nonoverlapping(operands[k].add(i * run), run)
                        });
                    }
                },
            );
        }
        first += taken;
    }
    true
}

/// Runs `body` on `run`, with a copy of its code for each small power of two.
#[inline(always)]
fn with_run(run: usize, body: impl Fn(usize)) {
    match run {
        _ if cfg!(debug_assertions) => body(run),
        1 => body(1),
        2 => body(2),
        4 => body(4),
        8 => body(8),
        16 => body(16),
        _ => body(run),
    }
}
