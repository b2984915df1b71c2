//! Builds strategies for one field and the levels below it, each once, and chooses between them.

use std::collections::BTreeMap;
use std::sync::Arc;

use gfsmith_math::algebra::dense::Prime;
use gfsmith_math::field::Field;

use super::basis_change::{self, Change};
use super::polynomial::{self, Ring};
use super::product::Products;
use super::{
    Arithmetic, Declined, Strategy, extension, gaussian, gfni, level, one_product, rotations,
    shift_add, sparse_table, subfield, tables,
};
use crate::program::FunctionId;
use crate::program::lanes::Program;
use crate::target::Target;

/// A level's degree, and whether GFNI is allowed.
type Key = (usize, bool);

/// The strategies that have been built. They share functions.
#[derive(Clone)]
pub(super) struct Catalog {
    pub program: Program,
    /// Whether branches and addresses may depend on operands.
    pub may_leak: bool,
    pub products: Products,
    /// The change to a polynomial basis for each level.
    pub changes: BTreeMap<Key, Arc<Change>>,
    /// The square in each level, as one linear map.
    pub squares: BTreeMap<Key, FunctionId>,
    /// What `auto` chose for each level.
    chosen: BTreeMap<Key, Arithmetic>,
    /// The formula for each level, and whether its basis is normal over the last.
    formulas: BTreeMap<(Key, bool), Result<Arithmetic, Declined>>,
}

impl Catalog {
    pub fn new(constant_time: bool, target: &'static Target) -> Self {
        let (products, changes, squares, chosen, formulas) = Default::default();
        Self {
            program: Program::new(Prime(2), target),
            may_leak: !constant_time,
            products,
            changes,
            squares,
            chosen,
            formulas,
        }
    }

    pub fn key(&self, field: &Field) -> Key {
        (field.degree(), self.program.has_gfni)
    }

    /// Builds one of the field's [candidates](Strategy::candidates), or a [leaky](Strategy::LEAKY) one.
    pub fn build(&mut self, field: &Field, strategy: Strategy) -> Result<Arithmetic, Declined> {
        match strategy {
            Strategy::Clmul(split, reduction) => {
                polynomial::build(self, &Ring::of(field), split, reduction)
            }
            Strategy::ShiftAdd => Ok(shift_add::build(&mut self.program, &Ring::of(field))),
            Strategy::SparseTable => sparse_table::build(self, field),
            Strategy::Convolution => gaussian::convolution(self, field),
            Strategy::OneProduct => one_product::build(self, field),
            Strategy::Karatsuba => {
                let level = (self.key(field), field.in_powers().is_some());
                let formula = self
                    .formulas
                    .get(&level)
                    .cloned()
                    .unwrap_or_else(|| extension::build(self, field));
                self.formulas.insert(level, formula.clone());
                formula
            }
            Strategy::SideBySide => rotations::side_by_side(self, field),
            Strategy::Subfield(n) => subfield::build(self, field, n),
            Strategy::BasisChange => Ok(basis_change::build(self, field)),
            Strategy::BasisTables | Strategy::LogTable if !self.may_leak => Err(Declined(
                "its operands index tables, so it needs `constant_time = false`".to_owned(),
            )),
            Strategy::BasisTables => basis_change::by_tables(self, field),
            Strategy::LogTable => tables::logarithms(&mut self.program, field),
        }
    }

    /// The strategy that the cost model expects to be fastest.
    pub fn auto(&mut self, field: &Field) -> Arithmetic {
        if let Some(chosen) = self.chosen.get(&self.key(field)) {
            return *chosen;
        }
        // Bytes of the AES field beat all else.
        let bytes = level::levels(field)
            .find(|level| 8 % level.degree() == 0)
            .filter(|_| self.program.has_gfni);
        let by_bytes = bytes
            .and_then(|level| gfni::arithmetic(self, &level::Over::new(field, level.degree())));
        let mut built = Vec::from_iter(by_bytes);
        if built.is_empty() && basis_change::applies(field) {
            let ways =
                Strategy::candidates(field).into_iter().filter(|&way| self.could_win(field, way));
            built = ways
                .collect::<Vec<_>>()
                .into_iter()
                .flat_map(|way| self.build(field, way))
                .collect();
            if built.iter().all(|direct| self.time(direct) > basis_change::least_time(self, field))
            {
                built.push(basis_change::build(self, field));
            }
        } else if built.is_empty() {
            built.push(polynomial::auto(self, &Ring::of(field), Self::time));
        }
        built.extend(Strategy::LEAKY.into_iter().flat_map(|way| self.build(field, way)));
        let chosen = built.into_iter().min_by_key(|arithmetic| self.time(arithmetic));
        *self.chosen.entry(self.key(field)).or_insert(chosen.expect("some strategy applies"))
    }

    /// Spares the work of building what has never been the fastest.
    fn could_win(&self, field: &Field, strategy: Strategy) -> bool {
        let (m, target) = (field.degree(), self.program.target);
        let has_shuffles = target.issue.byte_shuffle < target.issue.call;
        let step = field.below().map_or(1, |below| m / below.degree());
        match strategy {
            Strategy::SparseTable => m <= 64 || !has_shuffles,
            Strategy::Convolution => gaussian::is_gathered(field),
            Strategy::Karatsuba => {
                !has_shuffles
                    || field
                        .below()
                        .is_some_and(|below| below.degree() < 4 || !basis_change::applies(&below))
            }
            Strategy::SideBySide => m <= 32 || !has_shuffles,
            Strategy::Subfield(n) => {
                m == step * n
                    || n <= 64 && m <= 8 * n && level::Over::new(field, n).products() <= 18
            }
            Strategy::BasisChange => false,
            _ => true,
        }
    }

    /// What `auto` goes by: the time between independent products, and a little of their latency.
    pub fn time(&self, arithmetic: &Arithmetic) -> u64 {
        let (time, latency) = (self.throughput(arithmetic), self.program.latency(arithmetic.mul));
        let (target, mul) = (self.program.target, &self.program[arithmetic.mul]);
        let share = if matches!(arithmetic.strategy, Strategy::Clmul(..)) {
            target.delay.share
        } else {
            target.delay.share / 2
        };
        let call = if mul.is_inline() && mul.cost.wide == 0 { 0 } else { target.issue.call };
        // Its products and its maps run in different units, and overlap more than the model has it.
        let overlap =
            if matches!(arithmetic.strategy, Strategy::Subfield(_)) { time / 6 } else { 0 };
        time - overlap
            + (latency - time) / share
            + if matches!(arithmetic.strategy, Strategy::Clmul(..)) { 0 } else { call }
    }

    /// The time between independent products.
    pub fn throughput(&self, arithmetic: &Arithmetic) -> u64 {
        self.program.time(arithmetic.mul)
    }

    /// Declines functions that are past the ceiling on straight-line code.
    pub fn check_size(&self, functions: &[FunctionId]) -> Result<(), Declined> {
        let fits = functions.iter().all(|&function| self.program.fits(&[function]));
        fits.then_some(())
            .ok_or_else(|| Declined("its code would be too long to compile".to_owned()))
    }
}
