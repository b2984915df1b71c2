//! Which routines on elements a plan has, and with which constants.

use gfsmith_math::spec::Op;

use super::{Languages, Plan, Resolved};
use crate::emit::Single;
use crate::program::{Class, Kernels};
use crate::routine::Constant::{Count, Element, Table};
use crate::routine::{Routine, YIELDING};
use crate::target::Target;

/// Up to this many values, a running product inverts more quickly than passes do.
const SHORT_CHAIN: usize = 4;

impl Plan<'_> {
    /// The bytes of an element in memory.
    pub fn element_bytes(&self) -> usize {
        self.module().element_bytes()
    }

    /// The elements that fill the target's block on the stack, as a power of two.
    fn fitting(&self, target: &Target) -> usize {
        target.memory.block / self.element_bytes().next_power_of_two()
    }

    /// The elements that `inv_slice` inverts at once.
    pub fn inverse_block(&self) -> usize {
        let Resolved { field, options, target, .. } = self.resolved;
        match field.binary() {
            _ if options.is_small => (self.fitting(&Target::RV32I) / 4).clamp(1, 16),
            _ if target.word_bits == 32 => self.fitting(target).clamp(4, 64),
            Some(_) => self.fitting(target).clamp(64, 1024),
            None if self.parts.vectors.is_some() => (self.fitting(target) / 4).clamp(64, 256),
            None => 64,
        }
    }

    /// The routines that the spec asks for, with their tests.
    pub fn routines(&self, languages: Languages) -> Vec<Routine> {
        let Resolved { field, options, target, .. } = self.resolved;
        let (is_odd, has) = (field.binary().is_none(), |op| options.ops.contains(&op));
        let has_passes = matches!(self.machine.kernels(), Kernels::Lanes(_))
            || self.parts.formulas.iter().any(|formula| formula.sweep.name == "mul");
        let [has_mul_matrices, has_row_reduce] =
            YIELDING.map(|name| !self.spec_names().iter().any(|taken| taken == name));
        let formulas = self.parts.formulas.iter().flat_map(|formula| &formula.single);
        // Rust's trait has square roots even where the spec does not name them.
        let has_roots =
            is_odd && (has(Op::Sqrt) || languages != Languages::C && options.has_all_of_trait());
        let has_driver = self.parts.matrix_passes().is_some();
        let inverts_by_pass = self
            .parts
            .loops
            .iter()
            .any(|each| each.name == "inv" && each.passes.own(Class::Gfni).is_some());
        let inverse = self.parts.operations.iter().find(|entry| entry.name == "inv_or_zero");
        let is_quick = inverse
            .is_some_and(|entry| self.latency(entry.function) <= 3 * self.latency(self.basics[0]));
        let chain = SHORT_CHAIN * if is_quick { 8 } else { 1 };
        let flags = [
            ("quick_inverse", is_quick),
            ("mul", has(Op::Mul)),
            ("square", has(Op::Square)),
            ("inv", has(Op::Inv)),
            ("pow", has(Op::Pow)),
            ("frobenius", has(Op::Frobenius)),
            ("slices", has(Op::Slices)),
            ("roots", has_roots),
            ("bitwise", !self.helpers.flags.contains(&"tabled")),
            ("c", languages != Languages::Rust),
            ("rust", languages != Languages::C),
            (if is_odd { "odd" } else { "binary" }, true),
            (if has_passes { "passes" } else { "plain" }, true),
            (if has(Op::Sqrt) { "known_unity" } else { "unknown_unity" }, true),
            (if has_driver { "driven_matrix" } else { "plain_matrix" }, true),
            ("has_mul_matrices", has_mul_matrices),
            ("has_row_reduce", has_row_reduce),
            ("if_zero", formulas.into_iter().any(Single::tests_for_zero)),
            ("long_block", has_passes && self.inverse_block() > 8 * chain),
            ("packing", has_passes && self.parts.has_packing()),
            ("inverts_by_pass", inverts_by_pass),
        ];
        let flags: Vec<&str> = flags
            .iter()
            .filter(|flag| flag.1)
            .map(|flag| flag.0)
            .chain(self.helpers.flags.iter().copied())
            .collect();
        let mut constants = vec![
            ("DEGREE", Count(field.degree())),
            ("BLOCK", Count(self.inverse_block())),
            ("CHAIN", Count(if has_passes { chain } else { self.inverse_block() })),
            ("FACTORS", Count(self.inverse_block().min(128))),
            ("DOTS_FROM", Count(if has_driver { 2 } else { 0 })),
            ("POWERS", Count(self.fitting(target).clamp(4, 128))),
            ("LANES", Count(self.lanes().unwrap_or(1))),
            ("PACKED_BLOCK", Count(2 * self.inverse_block())),
            ("STRETCH", Count(self.fitting(&Target::ANY).max(64))),
        ];
        if has_roots {
            let (twos, t) = field.odd_part_of_order();
            let non_square = field.non_square();
            constants.extend(has(Op::Sqrt).then(|| ("UNITY", Element(field.pow(&non_square, &t)))));
            let half = (t >> 1u8).to_bytes_le().into_iter().map(u64::from).collect();
            constants.extend([
                ("TWOS", Count(twos)),
                ("HALF_T", Table(8, half)),
                ("NON_SQUARE", Element(non_square)),
            ]);
        }
        constants.extend(self.helpers.constants.iter().cloned());
        [self.helpers.routines.clone(), Routine::on_elements(&flags, &constants)].concat()
    }
}
