//! How `frobenius(k)` is computed for a large k. `routines/conjugates.rs` has the loops.

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::{AnyField, Construction, Field};
use gfsmith_math::formula::{Operation, Twist};
use gfsmith_math::spec::Op;

use super::helpers::{helper, there_and_back};
use super::{Plan, Resolved};
use crate::program::lanes::lanes_for;
use crate::program::{Cost, FunctionId, Kernels};
use crate::routine::Constant::{Count, Table};
use crate::routine::Routine;
use crate::strategy::choose::cheapest;

/// The largest extension that has a twist: each coefficient is an operand of one function.
const MOST_TWISTED: usize = 9;
/// Past this many bytes, a twist's table has a row for each of two digits of k, and not for each k.
const MOST_ROW_BYTES: usize = 32 << 10;
/// The most coordinates that a rotation holds on the stack, for odd p.
const MOST_RESIDUES: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    /// The basis is normal.
    Rotation,
    /// Maps to a normal basis and back.
    ViaNormal,
    /// In an extension of a normal basis: rotations, and a twist.
    Twisted,
    /// Squares in the basis for powers, and the comb's map.
    Strides,
}

impl Plan<'_> {
    /// The largest degree whose maps to a normal basis are worth their tables.
    fn most_for_normal_maps(&self, field: &AnyField) -> usize {
        let is_polynomial =
            |field: &Field| matches!(field.level().construction(), Construction::Polynomial { .. });
        match self.machine.kernels() {
            // A large polynomial basis has the comb's map already, and its squares are quick.
            Kernels::Lanes(_) if field.binary().is_some_and(is_polynomial) => 256,
            Kernels::Lanes(_) => 1024,
            Kernels::Words(_) | Kernels::Residues(_) => 128,
        }
    }

    pub(super) fn lower_conjugates(&mut self) {
        let (Resolved { options, target, .. }, field) = (self.resolved, self.stored_field());
        let (m, is_binary) = (field.degree(), field.binary().is_some());
        if !options.ops.contains(&Op::Frobenius) || options.is_small || m <= 2 {
            return;
        }
        let step = self.latency_of("conjugate").unwrap_or(self.latency(self.basics[1]));
        // A rotation by a variable takes about 20 operations, and four more for each word.
        let unit =
            if let Kernels::Words(_) = self.machine.kernels() { 4 } else { target.issue.sum };
        let rotation = unit * (20 + 4 * if is_binary { 3 * m.div_ceil(64) } else { m / 2 } as u64);
        let twist = field.binary().and_then(|field| Twist::of(field, MOST_TWISTED));
        let radix = twist.as_ref().map_or(0, |twist| radix(twist, m));
        let two_maps = match self.machine.kernels() {
            Kernels::Lanes(_) if m > 128 => {
                Cost::of_matrix(m.div_ceil(64), lanes_for(m), target).time_on(target)
            }
            _ => 0,
        };
        let offers = [
            (field.is_normal() && (is_binary || m <= MOST_RESIDUES), Way::Rotation, 0),
            (twist.is_some(), Way::Twisted, 0),
            (
                !field.is_normal() && m <= self.most_for_normal_maps(&field),
                Way::ViaNormal,
                two_maps,
            ),
            (is_binary && self.helpers.flags.contains(&"tabled"), Way::Strides, rotation),
        ];
        let offers = offers.into_iter().filter(|offer| offer.0).map(|(_, way, floor)| (way, floor));
        let choice = cheapest(offers, |way| {
            let helpers: Vec<(Operation, FunctionId)> = match way {
                Way::Rotation => Vec::new(),
                Way::Strides => return Some((Vec::new(), self.time_by_strides(m)?)),
                Way::ViaNormal => {
                    let maps = there_and_back("normal", "a normal basis", m, field.normal_maps());
                    maps.map(|map| (map.clone(), self.machine.lower(&map))).into()
                }
                Way::Twisted => {
                    let (twist, result) = (
                        twist.as_ref()?,
                        "a, with these conjugates in the place of its basis vectors",
                    );
                    let operation = helper("twist", result, twist.formula(field.binary()?));
                    let function = self.machine.lower_twist(&operation, twist)?;
                    vec![(operation, function)]
                }
            };
            let time = rotation + helpers.iter().map(|helper| self.latency(helper.1)).sum::<u64>();
            Some((helpers, if way == Way::Twisted && radix < m { 2 * time } else { time }))
        });
        let Some(choice) = choice else { return };
        let time = choice.bids.iter().find(|bid| bid.way == choice.way).map_or(0, |bid| bid.cost);
        // Single steps are quicker below this k. Another way must gain for most k to be worth its code.
        let far = (time / step + 1) as usize;
        if far > m / 2 + 1 {
            return;
        }
        let words = m.div_ceil(64);
        let size = match (choice.way, twist) {
            (Way::Twisted, Some(twist)) => {
                self.offer_alone(&choice.built[0].0, choice.built[0].1);
                self.tabulate(&twist, radix);
                twist.base.degree()
            }
            _ => {
                choice
                    .built
                    .iter()
                    .for_each(|(operation, function)| self.offer(operation, *function));
                m
            }
        };
        self.helpers.flags.extend(match choice.way {
            Way::Rotation => &["rotates", "whole", "normal"][..],
            Way::ViaNormal => &["rotates", "whole", "via_normal"],
            Way::Twisted => &["rotates", "twists"],
            Way::Strides => &["strides"],
        });
        let order = if field.binary().is_some_and(Field::is_msb) { "msb" } else { "lsb" };
        self.helpers.flags.extend(["far", order]);
        self.helpers.flags.extend(is_binary.then_some(if words == 1 {
            "one_word"
        } else {
            "many_words"
        }));
        let counts = [("FAR", far), ("SIZE", size), ("WORDS", words), ("TOP_BITS", 64 * words - m)];
        self.helpers.constants.extend(counts.map(|(name, count)| (name, Count(count))));
    }

    /// The time for an average k in the basis for powers, unless that is only the field's own squares.
    fn time_by_strides(&self, m: usize) -> Option<u64> {
        let [enter, leave, stride] =
            ["to_quick", "from_quick", "quick_stride"].map(|name| self.latency_of(name));
        let squares = m as u64 / if stride.is_some() { 8 } else { 2 };
        let maps = [enter, leave, stride.map(|time| 3 * time / 2)]
            .into_iter()
            .flatten()
            .reduce(|a, b| a + b)?;
        Some(maps + squares * self.latency_of("quick_square")?)
    }

    /// The tables of a twist, and the routine that reads a row of them.
    fn tabulate(&mut self, twist: &Twist, radix: usize) {
        let (m, n) = (twist.rows.len(), twist.base.degree());
        let (words, count) = (m.div_ceil(64), twist.rows[0].len());
        let words_of = |value: &Poly| (0..words).map(|i| value.word(i)).collect::<Vec<u64>>();
        let steps: Vec<usize> =
            (0..radix.min(m)).chain((0..m).step_by(radix).filter(|_| radix < m)).collect();
        let rotation = |k: &usize| if twist.base.is_msb() { (n - k % n) % n } else { k % n } as u64;
        let low_bits = |k: usize| words_of(&Poly::concat(&vec![Poly::all_ones(k); m / n], n));
        self.helpers.constants.extend([
            ("RADIX", Count(radix)),
            ("ROTATIONS", Table(16, steps.iter().map(rotation).collect())),
            ("LOW_BITS", Table(64, (0..n).flat_map(low_bits).collect())),
        ]);
        let entry = |j: usize| {
            format!("Self::__from_words(&ROWS[{} * row + {}..])", count * words, j * words)
        };
        let text = format!(
            "/// Returns a, with the conjugates that a row of the table has in the place of its basis vectors.\n\
             fn __twist_by_row(self, row: usize) -> Self {{\nself.__twist({})\n}}",
            (0..count).map(entry).collect::<Vec<_>>().join(", ")
        );
        let rows = steps.iter().flat_map(|&k| &twist.rows[k]).flat_map(words_of).collect();
        self.helpers.routines.extend(Routine::read(&text, &[], &vec![("ROWS", Table(64, rows))]));
    }
}

/// The base in which k has one digit, or two if a row for each k would be too large a table.
fn radix(twist: &Twist, m: usize) -> usize {
    let bytes = 8 * m * m.div_ceil(64) * twist.rows[0].len();
    if bytes <= MOST_ROW_BYTES { m } else { m.isqrt() + 1 }.next_power_of_two()
}
