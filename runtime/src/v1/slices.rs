//! The first release's loops over slices, as passes of `__v2`. A kernel takes a group of `K` lanes.

use core::marker::PhantomData;

use super::kernels::Kernel;
use crate::__v2::{
    self, Backend, Bits, Block, Element, Lane, PORTABLE, Pair, Pass, Stream, apply_planes, length,
    pass, to_planes,
};

/// `out[i] = a[i] * b[i]`, or a variant of it.
pub struct Job<'a, T> {
    streams: [Stream<'a, T>; 3],
    /// What stands for every `b[i]`, and whether the products are then added to `out`.
    scalar: Option<(T, bool)>,
}

impl<'a, T: Element> Job<'a, T> {
    #[track_caller]
    #[inline]
    fn new(streams: [Stream<'a, T>; 3], scalar: Option<(T, bool)>) -> Self {
        length(&streams);
        Self { streams, scalar }
    }

    /// `out[i] = a[i] * b[i]`.
    #[track_caller]
    #[inline]
    pub fn mul(out: &'a mut [T], a: &'a [T], b: &'a [T]) -> Self {
        Self::new([Stream::of_mut(out), Stream::of(a), Stream::of(b)], None)
    }

    /// `acc[i] *= b[i]`.
    #[track_caller]
    #[inline]
    pub fn mul_assign(acc: &'a mut [T], b: &'a [T]) -> Self {
        let acc = Stream::of_mut(acc);
        Self::new([acc, acc, Stream::of(b)], None)
    }

    /// `values[i] *= scalar`.
    #[inline]
    pub fn scale(values: &'a mut [T], scalar: T) -> Self {
        Self::new([Stream::of_mut(values); 3], Some((scalar, false)))
    }

    /// `acc[i] += src[i] * scalar`.
    #[track_caller]
    #[inline]
    pub fn mul_add(acc: &'a mut [T], src: &'a [T], scalar: T) -> Self {
        let acc = Stream::of_mut(acc);
        Self::new([acc, Stream::of(src), acc], Some((scalar, true)))
    }
}

/// A group's bytes, as elements.
fn elements<T: Element, const K: usize>(group: &mut Bits<K>) -> &mut [T] {
    // SAFETY: by the contract of `Element`, any bits will do, and the group is aligned for it.
    unsafe { core::slice::from_raw_parts_mut(group.0.as_mut_ptr().cast(), 16 * K / size_of::<T>()) }
}

/// Writes the products of a block, after adding the old values if `adds`.
#[inline(always)]
fn finish<P: Pass<3, 0>, L: Lane, const K: usize>(
    block: Block<P, 3, 0>,
    mut products: [L; K],
    adds: bool,
) -> [L; 0] {
    if adds {
        for (product, old) in products.iter_mut().zip(block.read::<L, K>(0)) {
            *product = *product ^ old;
        }
    }
    block.write::<L, K>(0, &products, 0);
    []
}

/// The kernel `G` on groups of `T`. With a scalar, it has a group of those, and whether it adds.
struct Products<G, T, const K: usize, const CLMUL: bool, const SPLITS: bool>(
    Option<(Bits<K>, bool)>,
    PhantomData<(G, T)>,
);

impl<G, T, const K: usize, const CLMUL: bool, const SPLITS: bool> Copy
    for Products<G, T, K, CLMUL, SPLITS>
{
}

impl<G, T, const K: usize, const CLMUL: bool, const SPLITS: bool> Clone
    for Products<G, T, K, CLMUL, SPLITS>
{
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Kernel<K>, T, const K: usize, const CLMUL: bool, const SPLITS: bool> Pass<3, 0>
    for Products<G, T, K, CLMUL, SPLITS>
{
    const GROUP: usize = 16 * K / size_of::<T>();
    const SIZES: [usize; 3] = [size_of::<T>(); 3];
    const OUTPUTS: usize = 1;
    const CLMUL: bool = CLMUL;
    const SPLITS: bool = SPLITS;
    const WIDEST: usize = 2;

    #[inline(always)]
    fn step<B: Backend>(&self, cpu: B, block: Block<Self, 3, 0>) -> [B::Lane; 0] {
        let (b, adds) = match &self.0 {
            Some((scalars, adds)) => (scalars.spread(), *adds),
            None => (block.read(2), false),
        };
        finish(block, G::run(cpu, &block.read(1), &b), adds)
    }
}

impl<G: Kernel<K, W>, T, const K: usize, const W: usize, const CLMUL: bool, const SPLITS: bool>
    Pass<2, W> for Products<G, T, K, CLMUL, SPLITS>
{
    const GROUP: usize = 16 * K / size_of::<T>();
    const SIZES: [usize; 2] = [size_of::<T>(); 2];
    const OUTPUTS: usize = 0;
    const CLMUL: bool = CLMUL;
    const SPLITS: bool = SPLITS;
    const WIDEST: usize = 2;

    #[inline(always)]
    fn step<B: Backend>(&self, cpu: B, block: Block<Self, 2, W>) -> [B::Lane; W] {
        G::run(cpu, &block.read(0), &block.read(1))
    }
}

/// Does a job with the kernel `G`. `CLMUL` and `SPLITS` are those of [`Pass`].
pub fn multiply<G: Kernel<K>, T: Element, const K: usize, const CLMUL: bool, const SPLITS: bool>(
    job: Job<T>,
) {
    let scalars = job.scalar.map(|(scalar, adds)| {
        let mut group = Bits::ZERO;
        elements(&mut group).fill(scalar);
        (group, adds)
    });
    pass::<_, 3, 0>(
        Products::<G, T, K, CLMUL, SPLITS>(scalars, PhantomData),
        job.streams.map(Stream::bytes),
    );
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
    pass(
        Products::<G, T, K, CLMUL, SPLITS>(None, PhantomData),
        [a, b].map(|slice| Stream::of(slice).bytes()),
    )
}

/// The tables of a product by a scalar, for elements of `K` bytes; and whether it adds.
#[derive(Clone, Copy)]
struct ByTables<const K: usize, const NIBBLES: usize>([[u128; NIBBLES]; K], bool);

impl<const K: usize, const NIBBLES: usize> Pass<3, 0> for ByTables<K, NIBBLES> {
    const GROUP: usize = 16;
    const SIZES: [usize; 3] = [K; 3];
    const OUTPUTS: usize = 1;
    const WIDEST: usize = 2;

    #[inline(always)]
    fn step<B: Backend>(&self, cpu: B, block: Block<Self, 3, 0>) -> [B::Lane; 0] {
        finish::<_, _, K>(block, apply_planes(cpu, &self.0, &block.read(1)), self.1)
    }
}

/// Does a job on elements of `K` bytes: by tables if it has a scalar and is long enough to pay for
/// them, and else by `multiply`. A table is the products of each value of a nibble.
#[inline]
pub fn scale<T: Element, const K: usize, const NIBBLES: usize>(job: Job<T>, multiply: fn(Job<T>)) {
    const { assert!(size_of::<T>() == K && NIBBLES == 2 * K && K <= 4) };
    let Some((scalar, adds)) = job.scalar.filter(|_| job.streams[0].count() > 128 * K) else {
        return multiply(job);
    };
    let mut tables = [[0; NIBBLES]; K];
    for nibble in 0..NIBBLES {
        let mut group = Bits::<K>::ZERO;
        for i in 0..16 {
            let value = (i as u64) << (4 * nibble) & ((1 << T::DEGREE) - 1);
            group.0.as_flattened_mut()[i * K / 8] |= value << (i * K % 8 * 8);
        }
        multiply(Job::scale(elements(&mut group), scalar));
        for (row, plane) in
            tables.iter_mut().zip(to_planes(PORTABLE, &group.0.map(Pair::from_words)))
        {
            row[nibble] = Bits([plane.words()]).low();
        }
    }
    pass(ByTables(tables, adds), job.streams.map(Stream::bytes));
}

/// Inverts each value, with one call of `inverse` for each `BLOCK` of them.
pub fn invert<T: Element, const BLOCK: usize>(
    values: &mut [T],
    multiply: fn(Job<T>),
    inverse: fn(T) -> T,
) {
    __v2::invert::<T, BLOCK>(values, &|streams| multiply(Job::new(streams, None)), inverse);
}
