//! Whether slices on 32-bit words go by several elements to a word. `routines/bundles.rs` has the loops.

use gfsmith_math::algebra::Poly;
use gfsmith_math::spec::Op;

use super::{Plan, Resolved};
use crate::program::{Kernels, stored_bits};
use crate::routine::Constant::{Count, Table};
use crate::target::Multiplier;

/// The instructions of a loop around one product.
const LOOP: u64 = 6;
/// The instructions that each bit of a bundle takes in a product of two bundles, and in one by a scalar.
const PRODUCT_BIT: u64 = 12;
const SCALING_BIT: u64 = 5;

impl Plan<'_> {
    pub(super) fn choose_bundles(&mut self) {
        let (Resolved { options, target, .. }, field) = (self.resolved, self.stored_field());
        let (m, on_words) = (field.degree(), matches!(self.machine.kernels(), Kernels::Words(_)));
        if !on_words || m > 16 || options.is_small || !options.ops.contains(&Op::Slices) {
            return;
        }
        let (slot, single) = (stored_bits(m), self.latency(self.basics[0]) + LOOP);
        let each = |bit: u64| (bit * m as u64 + 2 * LOOP) * slot as u64 / 32;
        if each(SCALING_BIT) >= single {
            return;
        }
        let (ones, has_multiplier) =
            (u64::from(u32::MAX) / ((1 << slot) - 1), target.multiplier != Multiplier::None);
        let times_x = |i: usize| field.mul(&field.unit(i), &field.unit(1));
        let by_x = m > 1 && (1..m).all(|i| times_x(i - 1) == field.unit(i));
        let tail = if by_x { times_x(m - 1) } else { Poly::ZERO };
        let preparing = m as u64 * if by_x { 2 * SCALING_BIT } else { single };
        let flags = [
            ("bundles", true),
            ("bundle_products", by_x && each(PRODUCT_BIT) < single),
            ("by_x", by_x),
            ("bytes", slot == 8),
            ("multiplier", has_multiplier),
        ];
        self.helpers.flags.extend(flags.into_iter().filter(|flag| flag.1).map(|flag| flag.0));
        self.helpers.constants.extend([
            ("BUNDLE", Count(32 / slot)),
            ("SLOT", Count(slot)),
            (
                "BUNDLES_FROM",
                Count((preparing.div_ceil(single - each(SCALING_BIT)) as usize).max(32 / slot)),
            ),
            ("ONES", Table(32, vec![ones])),
            ("FULL", Table(32, vec![((1 << slot) - 1) * if has_multiplier { 1 } else { ones }])),
            ("LOWER", Table(32, vec![ones * ((1 << (m - 1)) - 1)])),
            ("TAIL", Table(32, vec![tail.word(0) * if has_multiplier { 1 } else { ones }])),
        ]);
    }
}
