//! Loops over slices. A kernel takes a *group* of elements, `K` lanes as they lie in memory.
//!
//! A *block* is one group for each copy of a lane in a register. What is left after the last whole
//! block is copied into one of zeros, so any length and alignment runs the same code.

use core::marker::PhantomData;
use core::ops::AddAssign;

use super::arch::run_widely;
use super::backend::{Backend, Kernel, Task};
use super::bits::Bits;
use super::lane::Lane;

/// A generated type.
///
/// # Safety
/// It has no padding, and no bit pattern is invalid for the language. Its size is a power of two
/// or a multiple of 16, and its alignment is at most 16.
pub unsafe trait Element: Copy + AddAssign {
    /// The total degree.
    const DEGREE: usize;

    /// One for zero, and zero for anything else, without a branch.
    fn one_if_zero(self) -> Self;
}

#[track_caller]
#[inline]
pub(super) fn check_lengths(first: usize, second: usize) {
    assert!(first == second, "the slices have different lengths: {first} and {second}");
}

/// `acc[i] += b[i]`.
#[track_caller]
#[inline]
pub fn add<T: Element>(acc: &mut [T], b: &[T]) {
    check_lengths(acc.len(), b.len());
    acc.iter_mut().zip(b).for_each(|(acc, &b)| *acc += b);
}

/// `out[i] = a[i] * b[i]`, or a variant of it.
pub struct Job<'a, T> {
    pub(super) streams: Streams,
    /// What stands for every `b[i]`.
    pub(super) scalar: Option<T>,
    borrows: PhantomData<&'a mut [T]>,
}

/// `out` can be written, and `a` and `b` read, for `bytes` bytes. Two of them are equal, or apart.
#[derive(Clone, Copy)]
pub(super) struct Streams {
    out: *mut u8,
    a: *const u8,
    b: *const u8,
    pub bytes: usize,
    /// Whether the products are added to `out`.
    adds: bool,
    /// Whether `b` is instead one block, which serves for all.
    repeats: bool,
}

impl<'a, T: Element> Job<'a, T> {
    #[track_caller]
    #[inline]
    fn new(out: &'a mut [T], a: Option<&'a [T]>, b: Option<&'a [T]>) -> Self {
        let (length, bytes, out) = (out.len(), size_of_val(out), out.as_mut_ptr().cast::<u8>());
        check_lengths(length, a.map_or(length, <[T]>::len));
        check_lengths(length, b.map_or(length, <[T]>::len));
        let [a, b] = [a, b].map(|slice| slice.map_or(out.cast_const(), |s| s.as_ptr().cast()));
        let streams = Streams { out, a, b, bytes, adds: false, repeats: false };
        Self { streams, scalar: None, borrows: PhantomData }
    }

    /// `out[i] = a[i] * b[i]`.
    #[track_caller]
    #[inline]
    pub fn mul(out: &'a mut [T], a: &'a [T], b: &'a [T]) -> Self {
        Self::new(out, Some(a), Some(b))
    }

    /// `acc[i] *= b[i]`.
    #[track_caller]
    #[inline]
    pub fn mul_assign(acc: &'a mut [T], b: &'a [T]) -> Self {
        Self::new(acc, None, Some(b))
    }

    /// `values[i] *= scalar`.
    #[inline]
    pub fn scale(values: &'a mut [T], scalar: T) -> Self {
        Self { scalar: Some(scalar), ..Self::new(values, None, None) }
    }

    /// `acc[i] += src[i] * scalar`.
    #[track_caller]
    #[inline]
    pub fn mul_add(acc: &'a mut [T], src: &'a [T], scalar: T) -> Self {
        let job = Self::new(acc, Some(src), None);
        Self { scalar: Some(scalar), streams: Streams { adds: true, ..job.streams }, ..job }
    }
}

/// Room for the widest block.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub(super) struct Block<const K: usize>(pub [[[u64; 2]; K]; 2]);

impl<const K: usize> Block<K> {
    pub const ZERO: Self = Self([[[0; 2]; K]; 2]);

    /// Its bytes, as elements.
    #[inline]
    pub fn elements<T: Element>(&mut self) -> &mut [T] {
        // SAFETY: by the contract of `Element`, any bits will do, and the block is aligned for it.
        unsafe { core::slice::from_raw_parts_mut(self.bytes().cast(), 32 * K / size_of::<T>()) }
    }

    #[inline]
    fn bytes(&mut self) -> *mut u8 {
        core::ptr::from_mut(self).cast()
    }

    /// # Safety
    /// `bytes` bytes can be read at `from`, and they fit.
    #[inline]
    unsafe fn padded(from: *const u8, bytes: usize) -> Self {
        let mut block = Self::ZERO;
        // SAFETY: the caller vouches for `from`, and the block is new.
        unsafe { block.bytes().copy_from_nonoverlapping(from, bytes) };
        block
    }
}

/// # Safety
/// A block can be read at `at`.
#[inline(always)]
unsafe fn load<L: Lane, const K: usize>(at: *const u8, size: usize) -> [L; K] {
    let (mut lanes, (step, stride)) = ([L::from_words([0; 2]); K], spacing::<L, K>(size));
    for (i, lane) in lanes.iter_mut().enumerate() {
        // SAFETY: with either spacing, the copies of the lanes tile the block.
        *lane = unsafe { L::load(at.add(i * step), stride) };
    }
    lanes
}

/// The bytes between the lanes of a group, and between the copies of a lane. Elements of `size`
/// bytes that fit a lane can go to any group, so their loads are whole registers.
#[inline(always)]
fn spacing<L: Lane, const K: usize>(size: usize) -> (usize, usize) {
    if size <= 16 { (16 * L::COPIES, 16) } else { (16, 16 * K) }
}

/// What a loop does to each group.
pub(super) trait Step<const K: usize>: Copy {
    /// The bytes in an element.
    const SIZE: usize;

    fn apply<B: Backend>(&self, cpu: B, a: &[B::Lane; K], b: &[B::Lane; K]) -> [B::Lane; K];
}

struct ByKernel<G, T>(PhantomData<(G, T)>);

impl<G, T> Clone for ByKernel<G, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G, T> Copy for ByKernel<G, T> {}

impl<G: Kernel<K>, T, const K: usize> Step<K> for ByKernel<G, T> {
    const SIZE: usize = size_of::<T>();

    #[inline(always)]
    fn apply<B: Backend>(&self, cpu: B, a: &[B::Lane; K], b: &[B::Lane; K]) -> [B::Lane; K] {
        G::run(cpu, a, b)
    }
}

/// Runs a step over the streams.
pub(super) struct Zip<S, const K: usize>(pub S, pub Streams);

impl<S: Step<K>, const K: usize> Zip<S, K> {
    /// Runs over as many whole blocks as the streams have.
    #[inline(always)]
    fn blocks<B: Backend>(cpu: B, step: &S, streams: &Streams) {
        cpu.outlined(
            #[inline(always)]
            move || {
                // Copies, which no store can change, so that they stay in registers.
                let (step, Streams { out, a, mut b, bytes, adds, repeats }) = (*step, *streams);
                let (block, spacing) = (16 * K * B::Lane::COPIES, spacing::<B::Lane, K>(S::SIZE));
                for start in (0..bytes / block).map(|i| i * block) {
                    // SAFETY: this block lies within each stream, and is read before it is written.
                    unsafe {
                        let products =
                            step.apply(cpu, &load(a.add(start), S::SIZE), &load(b, S::SIZE));
                        for (i, &lane) in products.iter().enumerate() {
                            let at = out.add(start + i * spacing.0);
                            let sum = if adds { lane ^ Lane::load(at, spacing.1) } else { lane };
                            sum.store(at, spacing.1);
                        }
                        b = b.add(if repeats { 0 } else { block });
                    }
                }
            },
        );
    }
}

impl<S: Step<K>, const K: usize> Task for Zip<S, K> {
    type Output = ();

    #[inline]
    fn run<B: Backend>(self, cpu: B) {
        let (Self(step, streams), block) = (self, 16 * K * B::Lane::COPIES);
        Self::blocks(cpu, &step, &streams);
        let (Streams { out, a, b, bytes, repeats, .. }, rest) = (streams, streams.bytes % block);
        if rest > 0 {
            let start = bytes - rest;
            // SAFETY: the rest lies within each stream, and is shorter than a block.
            unsafe {
                let mut last = Block::<K>::padded(out.add(start), rest);
                let mut a = Block::<K>::padded(a.add(start), rest);
                let mut b = Block::<K>::padded(b.add(if repeats { 0 } else { start }), rest);
                let (a, b) = (a.bytes(), b.bytes());
                Self::blocks(
                    cpu,
                    &step,
                    &Streams { out: last.bytes(), a, b, bytes: block, ..streams },
                );
                out.add(start).copy_from_nonoverlapping(last.bytes(), rest);
            }
        }
    }
}

/// Does a job with the kernel `G`. `CLMUL` is whether that has a carry-less product, and `SPLITS`
/// whether wide registers pay even if that must go a lane at a time.
pub fn multiply<G: Kernel<K>, T: Element, const K: usize, const CLMUL: bool, const SPLITS: bool>(
    job: Job<T>,
) {
    const { assert!((16 * K).is_multiple_of(size_of::<T>())) };
    let (mut streams, mut scalars) = (job.streams, None);
    if let Some(scalar) = job.scalar {
        let block = scalars.insert(Block::<K>::ZERO);
        block.elements().fill(scalar);
        (streams.b, streams.repeats) = (block.bytes(), true);
    }
    run_widely::<_, CLMUL, SPLITS>(Zip(ByKernel::<G, T>(PhantomData), streams));
}

struct Dot<'a, G, T, const K: usize, const W: usize>(&'a [T], &'a [T], PhantomData<G>);

impl<G: Kernel<K, W>, T: Element, const K: usize, const W: usize> Dot<'_, G, T, K, W> {
    /// The sum over as many whole blocks as the slices have, which are equally long.
    #[inline(always)]
    fn blocks<B: Backend>(cpu: B, a: &[T], b: &[T]) -> Bits<W> {
        cpu.outlined(
            #[inline(always)]
            move || {
                let (mut sum, size) = ([cpu.constant(0); W], size_of::<T>());
                let count = 16 * K * B::Lane::COPIES / size;
                for (a, b) in a.chunks_exact(count).zip(b.chunks_exact(count)) {
                    // SAFETY: each chunk is a block.
                    let (a, b) =
                        unsafe { (load(a.as_ptr().cast(), size), load(b.as_ptr().cast(), size)) };
                    for (sum, &term) in sum.iter_mut().zip(&G::run(cpu, &a, &b)) {
                        *sum = *sum ^ term;
                    }
                }
                let mut copies = Block::<W>::ZERO;
                for (i, &lane) in sum.iter().enumerate() {
                    // SAFETY: the block has room for two copies of W lanes.
                    unsafe { lane.store(copies.bytes().add(16 * i), 16 * W) };
                }
                Bits(copies.0[0]).xor(&Bits(copies.0[1]))
            },
        )
    }
}

impl<G: Kernel<K, W>, T: Element, const K: usize, const W: usize> Task for Dot<'_, G, T, K, W> {
    type Output = Bits<W>;

    #[inline]
    fn run<B: Backend>(self, cpu: B) -> Bits<W> {
        let (Self(a, b, _), count) = (self, 16 * K * B::Lane::COPIES / size_of::<T>());
        let (sum, rest) = (Self::blocks(cpu, a, b), a.len() % count);
        if rest == 0 {
            return sum;
        }
        let [mut a, mut b] = [a, b].map(|slice| {
            let mut block = Block::<K>::ZERO;
            block.elements()[..rest].copy_from_slice(&slice[slice.len() - rest..]);
            block
        });
        sum.xor(&Self::blocks(cpu, &a.elements()[..count], &b.elements()[..count]))
    }
}

/// The sum of the kernel `G` over all groups. The flags are those of [`multiply`].
#[track_caller]
pub fn sum_products<
    G: Kernel<K, W>,
    T: Element,
    const K: usize,
    const W: usize,
    const CLMUL: bool,
    const SPLITS: bool,
>(
    a: &[T],
    b: &[T],
) -> Bits<W> {
    const { assert!((16 * K).is_multiple_of(size_of::<T>())) };
    check_lengths(a.len(), b.len());
    run_widely::<_, CLMUL, SPLITS>(Dot::<G, T, K, W>(a, b, PhantomData))
}
