//! A matrix of scalars times slices, with one pass over the inputs for several outputs.

use core::marker::PhantomData;
use core::mem::MaybeUninit;

use super::block::Block;
use super::pass::{Pass, WideTask};
use super::shapes::Matrices;
use super::stream::Element;
use crate::__private::kernel::arch;
use crate::__private::kernel::backend::{Backend, Cpus, Task};
use crate::__private::kernel::lane::Lane;
use crate::__private::kernel::portable::PORTABLE;

/// The lanes of prepared scalars that are kept on the stack. A larger matrix is applied in tiles.
const ROOM: usize = if cfg!(target_pointer_width = "64") { 1024 } else { 128 };

/// The most inputs in a tile.
const MOST_INPUTS: usize = ROOM / 8;

/// From this many entries in a row, they are quicker to prepare as a group.
const LEAST_FOR_GROUP: usize = 6;

/// How many bytes ahead each input is prefetched. One instruction reads all the inputs in turn, so
/// the CPU sees no stride in it.
const AHEAD: usize = 512;

/// The parts of a pass that multiplies groups of `K` lanes by a scalar, which it prepares as `T` lanes.
pub trait Scaling<const K: usize, const T: usize>: Pass<2, 0> {
    /// Whether `prepare` has carry-less products.
    const PREPARES_BY_CLMUL: bool;

    /// A scalar, as `times` takes it.
    fn prepare<B: Backend>(cpu: B, a: &[B::Lane; 1]) -> [B::Lane; T];

    /// Whether it has `prepare_group`.
    const PREPARES_GROUPS: bool = false;

    /// Gives `keep` each of a group of 16 scalars, as `times` takes it.
    #[inline(always)]
    fn prepare_group<B: Backend>(_cpu: B, _a: &[B::Lane; K], _keep: impl FnOnce(&[B::Lane])) {}

    /// The product of a group in its working form.
    fn times<B: Backend>(cpu: B, a: &[B::Lane; K], b: &[B::Lane; T]) -> [B::Lane; K];

    /// A group in that form.
    #[inline(always)]
    fn enter<B: Backend>(_cpu: B, a: &[B::Lane; K]) -> [B::Lane; K] {
        *a
    }

    /// A group as it lies in memory.
    #[inline(always)]
    fn leave<B: Backend>(_cpu: B, a: &[B::Lane; K]) -> [B::Lane; K] {
        *a
    }
}

/// Sets each output to a row of the matrix times the inputs, or adds that to it.
#[inline]
pub fn apply_scalings<S: Scaling<K, T>, E: Element, const K: usize, const T: usize>(
    matrices: Matrices<E>,
) {
    let task = Product::<S, E, K, T>(matrices, PhantomData);
    if const { S::CPUS.has(arch::CPU) } { arch::run_widely(task) } else { task.run(PORTABLE) }
}

/// The work of [`apply_scalings`].
pub(crate) struct Product<'a, 'b, S, E, const K: usize, const T: usize>(
    pub Matrices<'a, 'b, E>,
    pub PhantomData<S>,
);

#[inline(always)]
fn add<L: Lane, const K: usize>(sums: &mut [L; K], terms: [L; K]) {
    for (sum, &term) in sums.iter_mut().zip(&terms) {
        *sum = *sum ^ term;
    }
}

/// `R` outputs, some of the inputs, and the prepared entries where they meet, a column at a time.
#[derive(Clone, Copy)]
struct Tile<'a, E, const R: usize, const T: usize> {
    outputs: [*mut E; R],
    inputs: &'a [&'a [E]],
    columns: &'a [[[[u64; 2]; T]; R]],
    adds: bool,
}

impl<S: Scaling<K, T>, E: Element, const K: usize, const T: usize> Product<'_, '_, S, E, K, T> {
    /// Does `R` outputs at a time from `first` on, and returns the first that is left.
    #[inline(always)]
    fn rows<B: Backend, const R: usize>(&mut self, cpu: B, mut first: usize) -> usize {
        assert!(S::SIZES == [size_of::<E>(); 2]);
        let (mut room, mut listed) =
            ([MaybeUninit::uninit(); ROOM], [MaybeUninit::<&[E]>::uninit(); MOST_INPUTS]);
        let Matrices { matrix, rows, inner: all, count, adds, .. } = self.0;
        let (whole, most) = (S::GROUP * B::Lane::COPIES, MOST_INPUTS.min(ROOM / (R * T)));
        let width = if most >= whole { most - most % whole } else { most };
        while rows - first >= R {
            // With no inputs there is one tile all the same, which writes zeros.
            for start in (0..all.max(1)).step_by(width) {
                let taken = width.min(all - start);
                for (j, input) in listed[..taken].iter_mut().enumerate() {
                    input.write(self.0.input(start + j));
                }
                // SAFETY: that many have just been written.
                let inputs = unsafe { core::slice::from_raw_parts(listed.as_ptr().cast(), taken) };
                for r in 0..R {
                    let (entries, room) =
                        (&matrix[(first + r) * all + start..], &mut room[r * T..]);
                    if S::PREPARES_GROUPS && most >= whole && taken >= LEAST_FOR_GROUP {
                        Self::prepare_groups(cpu, entries, taken, room, R * T);
                        continue;
                    }
                    for (j, entry) in entries[..taken].iter().enumerate() {
                        let prepared = S::prepare(cpu, &[Lane::from_words([entry.low_word(), 0])]);
                        for (words, lane) in room[j * R * T..][..T].iter_mut().zip(prepared) {
                            words.write(lane.words());
                        }
                    }
                }
                let tile = Tile::<E, R, T> {
                    outputs: self.0.outputs(first),
                    inputs,
                    // SAFETY: the loop above has written that many lanes.
                    columns: unsafe {
                        core::slice::from_raw_parts(room.as_ptr().cast(), inputs.len())
                    },
                    adds: adds || start > 0,
                };
                // Two short blocks share the reading of the entries.
                let stride = if K == 1 { 2 * whole } else { whole };
                let done = if cfg!(debug_assertions) { 0 } else { count - count % stride };
                for at in (0..done / stride).map(|i| i * stride) {
                    // SAFETY: every slice has `count` elements, and these are among them.
                    unsafe {
                        if const { K == 1 } {
                            Self::blocks(cpu, tile, [at, at + whole], whole);
                        } else {
                            Self::blocks(cpu, tile, [at], whole);
                        }
                    }
                }
                for at in (done..count).step_by(whole) {
                    // SAFETY: every slice has `count` elements, and these are among them.
                    unsafe { Self::blocks(cpu, tile, [at], whole.min(count - at)) };
                }
            }
            first += R;
        }
        first
    }

    /// Prepares the first `count` of some entries, a register of them at a time, and puts each `step`
    /// lanes after the last. What follows those is overwritten, up to the end of a register.
    #[inline(always)]
    fn prepare_groups<B: Backend>(
        cpu: B,
        entries: &[E],
        count: usize,
        room: &mut [MaybeUninit<[u64; 2]>],
        step: usize,
    ) {
        let (copies, per_lane) = (B::Lane::COPIES, 16 / size_of::<E>());
        let starts = [entries.as_ptr().cast_mut().cast::<u8>(); 2];
        for first in (0..count).step_by(16 * copies) {
            let (there, room) =
                (entries[first..].len(), &mut room[first * step..][..(16 * copies - 1) * step + T]);
            // SAFETY: the slice has these entries, and the block is only read.
            let group = unsafe { Block::<S, 2, 0>::new(&starts, first, there) }.read(1);
            S::prepare_group(
                cpu,
                &group,
                #[inline(always)]
                |lanes| {
                    for (i, table) in lanes[..16 * T].chunks_exact(T).enumerate() {
                        // A register holds neighbouring lanes of the entries, one for each copy.
                        let entry = i / per_lane * per_lane * copies + i % per_lane;
                        for (t, lane) in table.iter().enumerate() {
                            // SAFETY: the last copy's entry is below 16 `copies`, so `room` has its lanes.
                            unsafe {
                                lane.store(
                                    room.as_mut_ptr().add(entry * step + t).cast(),
                                    16 * per_lane * step,
                                )
                            };
                        }
                    }
                },
            );
        }
    }

    /// # Safety
    /// Each slice of the tile has `count` elements from each of `places` on.
    #[inline(always)]
    unsafe fn blocks<B: Backend, const R: usize, const U: usize>(
        cpu: B,
        tile: Tile<E, R, T>,
        places: [usize; U],
        count: usize,
    ) {
        let mut sums = [[[cpu.constant(0); K]; U]; R];
        for (input, column) in tile.inputs.iter().zip(tile.columns) {
            let (starts, mut groups) = ([input.as_ptr().cast_mut().cast::<u8>(); 2], sums[0]);
            let next = starts[0].wrapping_add(places[0] * size_of::<E>() + AHEAD);
            for line in 0..size_of::<[[B::Lane; K]; U]>().div_ceil(64) {
                B::Lane::prefetch(next.wrapping_add(64 * line));
            }
            for (group, at) in groups.iter_mut().zip(places) {
                // A whole register is quicker to read than a part, where the next row follows.
                let whole = S::GROUP * B::Lane::COPIES;
                let count = if count == whole || input.len() - at >= whole { whole } else { count };
                // SAFETY: the input has these elements, and this block is only read.
                *group =
                    S::enter(cpu, &unsafe { Block::<S, 2, 0>::new(&starts, at, count) }.read(1));
            }
            for (sums, entry) in sums.iter_mut().zip(column) {
                for (sum, group) in sums.iter_mut().zip(&groups) {
                    add(sum, S::times(cpu, group, &crate::__private::Bits(*entry).spread()));
                }
            }
        }
        for (sums, &output) in sums.iter().zip(&tile.outputs) {
            for (sum, at) in sums.iter().zip(places) {
                let (starts, mut result) = ([output.cast(); 2], S::leave(cpu, sum));
                // SAFETY: the caller vouches for the elements, and an output can be written.
                let block = unsafe { Block::<S, 2, 0>::new(&starts, at, count) };
                if tile.adds {
                    add(&mut result, block.read(1));
                }
                block.write::<_, K>(0, &result, 0);
            }
        }
    }
}

impl<S: Scaling<K, T>, E: Element, const K: usize, const T: usize> Task
    for Product<'_, '_, S, E, K, T>
{
    type Output = ();

    #[inline(always)]
    fn run<B: Backend>(mut self, cpu: B) {
        cpu.outlined(
            #[inline(always)]
            move || {
                // More sums than these would not stay in registers.
                let mut done = if const { K <= 2 } { self.rows::<B, 4>(cpu, 0) } else { 0 };
                done = self.rows::<B, 2>(cpu, done);
                self.rows::<B, 1>(cpu, done);
            },
        );
    }
}

impl<S: Scaling<K, T>, E: Element, const K: usize, const T: usize> WideTask
    for Product<'_, '_, S, E, K, T>
{
    const CLMUL: bool = S::PREPARES_BY_CLMUL;
    const SPLITS: bool = true;
    const WIDEST: usize = if S::CPUS.has(Cpus::AVX512) { 4 } else { 2 };
}
