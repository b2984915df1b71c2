//! How a field's powers are computed: in which basis, and whether by a comb. `routines/powers.rs` has the loops.

use gfsmith_math::field::Operator;
use gfsmith_math::formula::{Formula, Operation};
use gfsmith_math::spec::Op;

use super::helpers::{helper, there_and_back};
use super::{Plan, Resolved};
use crate::program::{FunctionId, Kernels};
use crate::routine::Constant::{Count, Element};
use crate::strategy::choose::cheapest;

/// The most bytes of stack for a table of 16 powers on a 32-bit CPU. Larger elements get four.
const MOST_TABLE_ON_WORDS: usize = 2048;
/// Above this degree the comb's map, unless it is a rotation, is too large a table.
const MOST_FOR_COMB: usize = 1024;

/// The product and the square in one basis, and the maps into it and back if it is not the stored one.
struct Basis {
    basics: [FunctionId; 2],
    maps: Option<[(Operation, FunctionId); 2]>,
}

impl Plan<'_> {
    /// The entries of the table that a power keeps on the stack.
    pub fn power_table(&self) -> usize {
        let Resolved { options, target, .. } = self.resolved;
        match 16 * self.element_bytes() {
            _ if options.is_small || !options.ops.contains(&Op::Pow) => 0,
            bytes if target.word_bits == 32 && bytes > MOST_TABLE_ON_WORDS => 4,
            _ => 16,
        }
    }

    pub(super) fn lower_powers(&mut self) {
        let (entries, field) = (self.power_table(), self.stored_field());
        if entries == 0 {
            return;
        }
        let (m, chunk) = (field.degree(), field.bits().div_ceil(8));
        let (stride, on_lanes) = (2 * chunk, matches!(self.machine.kernels(), Kernels::Lanes(_)));
        let may_comb = |is_own: bool| {
            on_lanes && stride < m && (m <= MOST_FOR_COMB || is_own && field.is_normal())
        };
        let product = helper("quick_mul", "a * b, in the basis for powers", Formula::product(m));
        let square = helper("quick_square", "a * a, in the basis for powers", Formula::square(m));
        let result = format!("a^(2^{stride}), in the basis for powers");
        let leap = helper("quick_stride", &result, Formula::of(Operator::Frobenius(stride), &[m]));

        // A power as long as an element has a digit for each column, and 11 products for its table.
        let choice = cheapest([(true, 0), (false, 0)], |is_own| {
            let basis = if is_own {
                Basis { basics: [self.basics[0], self.basics[1]], maps: None }
            } else {
                let maps =
                    there_and_back("quick", "the basis for powers", m, self.machine.quick_basis()?);
                let basics =
                    [&product, &square].map(|operation| self.machine.lower_quickly(operation));
                Basis {
                    basics,
                    maps: Some(maps.map(|map| (map.clone(), self.machine.lower(&map)))),
                }
            };
            let [mul, squaring] = basis.basics.map(|function| self.latency(function));
            let maps = basis.maps.iter().flatten().map(|map| self.latency(map.1)).sum::<u64>();
            let (squares, maps) = if may_comb(is_own) { (1, 5 * maps / 2) } else { (4, maps) };
            Some((basis, stride as u64 * (squares * squaring + mul) + 11 * mul + maps))
        });
        let Basis { basics, maps } = choice.expect("the field's own basis always serves").built;

        let mut helpers = vec![(product, basics[0]), (square, basics[1])];
        let leap_function = may_comb(maps.is_none()).then(|| match maps {
            None => self.machine.lower(&leap),
            Some(_) => self.machine.lower_quickly(&leap),
        });
        let [mul, squaring] = basics.map(|function| self.latency(function));
        let by_comb =
            leap_function.map(|leap| stride as u64 * (squaring + mul) + 3 * self.latency(leap));
        let from = by_comb.map(|time| time.div_ceil(2 * (4 * squaring + mul)) as usize);
        let from = from.filter(|&bytes| bytes <= chunk);
        helpers.extend(from.and(leap_function).map(|function| (leap, function)));

        let mut one = field.integer(1);
        if let Some([(enter, _), (leave, _)]) = &maps {
            one = enter.meaning.evaluate(&field, &[one]).unwrap_or_default().remove(0);
            for (mut operation, function) in helpers {
                operation.meaning = Formula::new(&operation.meaning.inputs, |f, x| {
                    let own: Vec<_> =
                        x.iter().flat_map(|&a| f.include(&leave.meaning, &[a])).collect();
                    let results = f.include(&operation.meaning, &own);
                    f.include(&enter.meaning, &results)
                });
                self.offer_alone(&operation, function);
            }
        } else {
            helpers.iter().for_each(|(operation, function)| self.offer(operation, *function));
        }
        maps.iter().flatten().for_each(|(operation, function)| self.offer(operation, *function));
        self.helpers.flags.extend(["tabled", if entries == 4 { "four" } else { "sixteen" }]);
        self.helpers.flags.extend(from.map(|_| "comb"));
        self.helpers.flags.extend(maps.map(|_| "quick"));
        self.helpers.constants.extend([
            ("QUICK_ONE", Element(one)),
            ("ENTRIES", Count(entries)),
            ("WINDOW", Count(entries.ilog2() as usize)),
            ("CHUNK", Count(chunk)),
            ("STRIDE", Count(stride)),
            ("SPARE_BITS", Count(8 * chunk % m)),
            ("COMB_FROM", Count(from.unwrap_or(0).max(1))),
        ]);
    }
}
