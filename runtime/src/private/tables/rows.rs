//! One element across a wide register: a sum of the same code on each row of a table.

use crate::__private::kernel::backend::Backend;
use crate::__private::kernel::lane::Lane;

/// Four rows of `C` constants, with those of a column side by side.
#[repr(C, align(64))]
pub struct Rows<const C: usize>(pub [[u128; 4]; C]);

/// The sum of `term` on `a` and each of the first `count` rows. A wide register does several at
/// once, and a row past those adds nothing.
#[inline(always)]
pub fn sum_rows<B: Backend, const A: usize, const C: usize, const R: usize, const FOURS: usize>(
    cpu: B,
    table: &[Rows<C>; FOURS],
    count: usize,
    a: &[B::Lane; A],
    term: impl Fn(B::Wide, &[WideLane<B>; A], &[WideLane<B>; C]) -> [WideLane<B>; R],
) -> [B::Lane; R] {
    let (zero, at_once) = (cpu.wide().constant(0), WideLane::<B>::COPIES / B::Lane::COPIES);
    let (mut spread, mut row, mut sums) = ([zero; A], [zero; C], [zero; R]);
    for (wide, &lane) in spread.iter_mut().zip(a) {
        *wide = cpu.spread(lane);
    }
    for first in (0..count.div_ceil(at_once)).map(|step| step * at_once) {
        for (lane, column) in row.iter_mut().zip(&table[first / 4].0) {
            let entries = &column[first % 4..];
            *lane = if at_once == 1 {
                cpu.wide().constant(entries[0])
            } else {
                Lane::from_copies(entries)
            };
        }
        for (sum, &term) in sums.iter_mut().zip(&term(cpu.wide(), &spread, &row)) {
            *sum = *sum ^ term;
        }
    }
    let mut result = [a[0]; R];
    for (lane, &sum) in result.iter_mut().zip(&sums) {
        *lane = cpu.fold(sum);
    }
    result
}

type WideLane<B> = <<B as Backend>::Wide as Backend>::Lane;

/// [`sum_rows`] for a function, which then inlines into the copy for its CPU.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_sum_rows {
    ($cpu:ident, $term:ident, $table:expr, $count:literal, $a:ident) => {
        $crate::__private::sum_rows(
            $cpu,
            $table,
            $count,
            $a,
            #[inline(always)]
            |cpu, a, row| $term(cpu, a, row),
        )
    };
}
