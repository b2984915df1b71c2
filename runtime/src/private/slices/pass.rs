//! The one loop over slices, for any number of them and registers of any width.

use core::hint::black_box;
use core::mem::MaybeUninit;

use super::block::Block;
use super::stream::{Stream, check_lengths};
use crate::__private::Bits;
use crate::__private::kernel::arch;
use crate::__private::kernel::backend::{Backend, Cpus, Task};
use crate::__private::kernel::lane::Lane;
use crate::__private::kernel::portable::PORTABLE;

/// From this many bytes in a slice, long blocks are prefetched. Their loads come in bursts, which the CPU
/// does not foresee.
const FAR: usize = 1 << 19;

/// What a loop over `N` slices does to each *group* of elements, as they lie in memory. Its value
/// holds the scalars, and the loop adds up its results of `W` lanes.
pub trait Pass<const N: usize, const W: usize>: Copy {
    /// The elements in a group.
    const GROUP: usize;
    /// The bytes of an element of each slice.
    const SIZES: [usize; N];
    /// How many of the slices are written. They come first.
    const OUTPUTS: usize;
    /// Whether it has carry-less products.
    const CLMUL: bool = false;
    /// Whether wide registers pay even where those products must go a lane at a time.
    const SPLITS: bool = false;
    /// Whether memory holds planes that are as wide as a register, so that every block is whole.
    const PLANES: bool = false;
    /// Whether the words of its results are added up as integers, and not as polynomials.
    const INTEGERS: bool = false;
    /// The back ends that it may use.
    const CPUS: Cpus = Cpus::ANY;

    /// The scalars in registers of some width.
    type Spread<L: Lane>;

    /// Spreads the scalars, once for a loop. Done in each step, a long list would be copied for every block.
    fn spread<'a, L: Lane>(
        &self,
        room: &'a mut MaybeUninit<Self::Spread<L>>,
    ) -> &'a Self::Spread<L>;

    /// Reads one block, and writes its results.
    fn step<B: Backend>(
        scalars: &Self::Spread<B::Lane>,
        cpu: B,
        block: Block<Self, N, W>,
    ) -> [B::Lane; W];
}

/// Runs a pass in the widest registers.
#[inline]
#[track_caller]
pub fn pass<P: Pass<N, W>, const N: usize, const W: usize>(
    pass: P,
    streams: [Stream<u8>; N],
) -> Bits<W> {
    let sweep = Sweep::new(pass, streams);
    if const { P::CPUS.has(arch::CPU) } { arch::run_widely(&sweep) } else { sweep.run(PORTABLE) }
}

/// Whether a pass on residues can take `count` elements on this CPU. The terms of a sum have up to
/// 32 bits, so a word holds the total of this many.
#[inline(always)]
pub fn has_vectors<P: Pass<N, W>, const N: usize, const W: usize>(count: usize) -> bool {
    (const { P::CPUS.has(arch::CPU) }) && (W == 0 || count as u64 >> 31 == 0) && arch::has_vectors()
}

/// Runs a pass on residues, where [`has_vectors`] allows it.
#[inline]
#[track_caller]
pub fn pass_on_vectors<P: Pass<N, W>, const N: usize, const W: usize>(
    pass: P,
    streams: [Stream<u8>; N],
) -> Option<Bits<W>> {
    arch::run_on_vectors(&Sweep::new(pass, streams))
}

/// Work on wide registers, with the constants of [`Pass`] that pick them.
pub(crate) trait WideTask: Task {
    const CLMUL: bool = false;
    const SPLITS: bool = false;
    const WIDEST: usize = 2;
}

/// A pass with its slices, each of which has `count` elements.
#[derive(Clone, Copy)]
pub(crate) struct Sweep<P, const N: usize, const W: usize> {
    pass: P,
    starts: [*mut u8; N],
    count: usize,
}

impl<P: Pass<N, W>, const N: usize, const W: usize> Sweep<P, N, W> {
    /// Whether whole blocks get code of their own. For long ones a branch costs next to nothing.
    const IS_SHORT: bool = !cfg!(debug_assertions) && P::GROUP * P::SIZES[0] <= 64;

    #[inline(always)]
    #[track_caller]
    pub fn new(pass: P, streams: [Stream<u8>; N]) -> Self {
        let (count, mut starts) = (streams[0].count / P::SIZES[0], [streams[0].start; N]);
        for (i, stream) in streams.iter().enumerate() {
            check_lengths(count, stream.count / P::SIZES[i]);
            assert!(stream.is_output || i >= P::OUTPUTS);
            starts[i] = stream.start;
        }
        Self { pass, starts, count }
    }

    #[inline(always)]
    fn sweep<B: Backend>(&self, cpu: B) -> Bits<W> {
        // Copies, which no store can change, so that they stay in registers.
        let (starts, count, mut room) = (self.starts, self.count, MaybeUninit::uninit());
        let scalars = self.pass.spread(&mut room);
        let whole = P::GROUP * B::Lane::COPIES;
        assert!(!P::PLANES || count.is_multiple_of(whole));
        if const { !Self::IS_SHORT } {
            // The compiler aligns a frame for a variable, but not for spills, which would each straddle two cache lines.
            black_box(&cpu.constant(0));
        }
        // Scalars that no register file holds are read where they are. The compiler would copy them first.
        let scalars = if size_of_val(scalars) > 32 * size_of::<B::Lane>() {
            black_box(scalars)
        } else {
            scalars
        };
        let (mut sums, mut done) = ([cpu.constant(0); W], 0);
        // Where an output is a slice of its own, prefetches would delay the stores to it.
        let is_far =
            count * P::SIZES[0] >= FAR && (P::OUTPUTS == 0 || starts[0] == starts[P::OUTPUTS]);
        // A long loop starts with what lies before the first boundary of a register.
        let ahead = starts[0].addr().wrapping_neg() % size_of::<B::Lane>() / P::SIZES[0];
        let mut part =
            if Self::IS_SHORT && !P::PLANES && count >= 16 * whole { ahead.min(whole) } else { 0 };
        loop {
            if const { !P::PLANES } && part > 0 {
                // SAFETY: `new` has checked the slices, and these elements are within them.
                Self::add(
                    &mut sums,
                    P::step(scalars, cpu, unsafe { Block::new(&starts, done, part) }),
                );
                done += part;
            }
            if const { Self::IS_SHORT || P::PLANES } {
                for _ in 0..(count - done) / whole {
                    if const { !Self::IS_SHORT } && is_far {
                        Self::prefetch::<B::Lane>(&starts, done + 4 * whole, whole);
                    }
                    // SAFETY: `new` has checked the slices, and this block is within them.
                    Self::add(
                        &mut sums,
                        P::step(scalars, cpu, unsafe { Block::new(&starts, done, whole) }),
                    );
                    done += whole;
                }
            }
            part = whole.min(count - done);
            if part == 0 {
                break;
            }
        }
        let mut total = Bits::ZERO;
        for (words, sum) in total.0.iter_mut().zip(sums) {
            *words = if P::INTEGERS { add_copies(sum) } else { sum.folded() };
        }
        total
    }

    /// Asks for some later elements of each input, which may lie past its end.
    #[inline(always)]
    fn prefetch<L: Lane>(starts: &[*mut u8; N], first: usize, count: usize) {
        for (start, size) in starts.iter().zip(P::SIZES).skip(P::OUTPUTS) {
            for line in 0..count * size / 64 {
                L::prefetch(start.wrapping_add(first * size + 64 * line));
            }
        }
    }

    #[inline(always)]
    fn add<L: Lane>(sums: &mut [L; W], terms: [L; W]) {
        for (sum, &term) in sums.iter_mut().zip(&terms) {
            *sum = if P::INTEGERS { sum.add64(term) } else { *sum ^ term };
        }
    }
}

/// The sum of a register's lanes, as integers.
#[inline(always)]
fn add_copies<L: Lane>(register: L) -> [u64; 2] {
    let mut copies = [[0u64; 2]; 4];
    // SAFETY: there is room for each copy.
    unsafe { register.store(copies.as_mut_ptr().cast(), 16) };
    [0, 1].map(|i| copies.iter().fold(0u64, |sum, copy| sum.wrapping_add(copy[i])))
}

impl<P: Pass<N, W>, const N: usize, const W: usize> Task for &Sweep<P, N, W> {
    type Output = Bits<W>;

    #[inline(always)]
    fn run<B: Backend>(self, cpu: B) -> Bits<W> {
        cpu.outlined(
            #[inline(always)]
            move || self.sweep(cpu),
        )
    }
}

impl<P: Pass<N, W>, const N: usize, const W: usize> WideTask for &Sweep<P, N, W> {
    const CLMUL: bool = P::CLMUL;
    const SPLITS: bool = P::SPLITS;
    const WIDEST: usize = if P::CPUS.has(Cpus::AVX512) { 4 } else { 2 };
}
