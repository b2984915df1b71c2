//! The loop over planes of bits, on 32-bit words.

use super::stream::Stream;
use crate::__private::Bits;

/// The words that a sum takes among a step's results.
const SUM_WORDS: usize = 4;

/// Runs `step` on each group of `K` words of the `I` operands, which follow the outputs among `slices`. It gives
/// each result in turn: a group of an output, or where `is_sum` says so a term of one of the `S` sums.
#[inline(always)]
pub fn on_planes<const I: usize, const K: usize, const R: usize, const S: usize>(
    slices: &[Stream<u8>],
    is_sum: &[bool],
    step: impl Fn([[u32; K]; I]) -> [u32; R],
) -> Bits<S> {
    let ((outputs, operands), mut sums) = (slices.split_at(slices.len() - I), Bits::ZERO);
    let group = |slice: &Stream<u8>, at: usize| slice.part(at, 4 * K).start.cast::<[u32; K]>();
    for at in (0..slices[0].count).step_by(4 * K) {
        let results = step(core::array::from_fn(|i| {
            let from = group(&operands[i], at);
            // SAFETY: `part` has checked that the slice has this group. A small CPU reads it far more quickly where it is aligned.
            unsafe { if from.is_aligned() { from.read() } else { from.read_unaligned() } }
        }));
        let (mut rest, mut outputs, mut sums) = (&results[..], outputs.iter(), sums.0.iter_mut());
        for &is_sum in is_sum {
            if let Some(sum) = is_sum.then(|| sums.next()).flatten() {
                sum[0] ^= u64::from(rest[0]);
                rest = &rest[SUM_WORDS..];
            } else if let (Some(output), Some((&words, later))) =
                (outputs.next(), rest.split_first_chunk::<K>())
            {
                assert!(output.is_output);
                let to = group(output, at);
                // SAFETY: `part` has checked that the slice has this group, and it can be written.
                unsafe { if to.is_aligned() { to.write(words) } else { to.write_unaligned(words) } }
                rest = later;
            }
        }
    }
    sums
}
