//! A *block* of each slice of a loop: one group for each copy of a lane in a register.

use core::marker::PhantomData;

use super::pass::Pass;
use crate::__private::kernel::lane::Lane;

/// The elements that one step of the pass `P` takes. Those that the slices lack read as zero.
#[derive(Clone, Copy)]
pub struct Block<'a, P, const N: usize, const W: usize> {
    starts: &'a [*mut u8; N],
    first: usize,
    count: usize,
    pass: PhantomData<P>,
}

impl<'a, P: Pass<N, W>, const N: usize, const W: usize> Block<'a, P, N, W> {
    /// Elements of one size that fit a lane can go to any group, so their loads are whole registers.
    const IS_INTERLEAVED: bool = {
        let mut same = 0;
        while same < N && P::SIZES[same] == P::SIZES[0] {
            same += 1;
        }
        same == N && 16 % P::SIZES[0] == 0
    };

    /// # Safety
    /// Each slice has `count` elements from `first` on, and the outputs can be written.
    #[inline(always)]
    pub(crate) unsafe fn new(starts: &'a [*mut u8; N], first: usize, count: usize) -> Self {
        Self { starts, first, count, pass: PhantomData }
    }

    /// Where a slice's block starts, and how many of its bytes the slice has.
    #[inline(always)]
    fn span<L: Lane, const K: usize>(self, slice: usize) -> (*mut u8, usize) {
        let size = P::SIZES[slice];
        assert!(16 * K == P::GROUP * size);
        (
            self.starts[slice].wrapping_add(self.first * size),
            self.count.min(P::GROUP * L::COPIES) * size,
        )
    }

    /// The bytes between the lanes of a group, and between the copies of a lane.
    #[inline(always)]
    fn spacing<L: Lane, const K: usize>() -> (usize, usize) {
        if Self::IS_INTERLEAVED || K == 1 { (size_of::<L>(), 16) } else { (16, 16 * K) }
    }

    /// Whether a part of a block moves straight to registers, and not through a copy.
    const fn is_direct(lanes: usize) -> bool {
        !cfg!(debug_assertions) && (lanes == 1 || lanes <= 4 && Self::IS_INTERLEAVED)
    }

    /// The groups of one slice.
    #[inline(always)]
    pub fn read<L: Lane, const K: usize>(self, slice: usize) -> [L; K] {
        let ((mut at, bytes), (step, stride)) = (self.span::<L, K>(slice), Self::spacing::<L, K>());
        let (mut lanes, mut copy) = ([L::from_words([0; 2]); K], None);
        if bytes < size_of::<[L; K]>() {
            if const { Self::is_direct(K) } {
                for (i, lane) in lanes.iter_mut().enumerate() {
                    // SAFETY: the slice has these bytes.
                    *lane = unsafe {
                        L::load_part(at.wrapping_add(i * step), bytes.saturating_sub(i * step))
                    };
                }
                return lanes;
            }
            let copy: *mut u8 = copy.insert(lanes).as_mut_ptr().cast();
            // SAFETY: the slice has these bytes, and the copy is longer.
            unsafe { copy.copy_from_nonoverlapping(at, bytes) };
            at = copy;
        }
        for (i, lane) in lanes.iter_mut().enumerate() {
            // SAFETY: a whole block is there, and with either spacing the lanes tile it.
            *lane = unsafe { L::load(at.add(i * step), stride) };
        }
        lanes
    }

    /// Replaces the groups of one of the outputs by `K` of these lanes, from `first` on.
    #[inline(always)]
    pub fn write<L: Lane, const K: usize>(self, slice: usize, lanes: &[L], first: usize) {
        assert!(slice < P::OUTPUTS);
        let ((at, bytes), (step, stride)) = (self.span::<L, K>(slice), Self::spacing::<L, K>());
        let (lanes, is_part) = (&lanes[first..][..K], bytes < size_of::<[L; K]>());
        if const { Self::is_direct(K) } && is_part {
            for (i, lane) in lanes.iter().enumerate() {
                // SAFETY: the slice has these bytes.
                unsafe {
                    lane.store_part(at.wrapping_add(i * step), bytes.saturating_sub(i * step))
                };
            }
            return;
        }
        let mut copy = core::mem::MaybeUninit::<[L; K]>::uninit();
        let to = if is_part { copy.as_mut_ptr().cast() } else { at };
        for (i, lane) in lanes.iter().enumerate() {
            // SAFETY: a whole block is there, and with either spacing the lanes tile it.
            unsafe { lane.store(to.add(i * step), stride) };
        }
        if is_part {
            // SAFETY: the slice has these bytes, and all of the copy has been written.
            unsafe { at.copy_from_nonoverlapping(to, bytes) };
        }
    }
}
