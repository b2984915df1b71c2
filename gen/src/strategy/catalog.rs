//! Builds strategies for one field and the levels below it, each once, and chooses between them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::basis_change::{self, Change};
use super::polynomial::{self, Ring};
use super::product::Products;
use super::{
    Arithmetic, Declined, Strategy, extension, gaussian, one_product, shift_add, sparse_table,
    tables,
};
use crate::algebra::dense::Prime;
use crate::field::Field;
use crate::program::{FunctionId, Program};
use crate::target::Target;

/// The strategies that have been built. They share functions.
#[derive(Clone)]
pub(super) struct Catalog {
    pub program: Program,
    /// Whether branches and addresses may depend on operands.
    pub may_leak: bool,
    pub products: Products,
    /// The change to a polynomial basis for each level, by its degree.
    pub changes: BTreeMap<usize, Arc<Change>>,
    /// What `auto` chose for each level, by its degree.
    chosen: BTreeMap<usize, Arithmetic>,
    /// The formula for each level, by its degree and whether its basis is normal over the last.
    formulas: BTreeMap<(usize, bool), Result<Arithmetic, Declined>>,
}

impl Catalog {
    pub fn new(constant_time: bool, target: &'static Target) -> Self {
        let (products, changes, chosen, formulas) = Default::default();
        Self {
            program: Program::new(Prime(2), target),
            may_leak: !constant_time,
            products,
            changes,
            chosen,
            formulas,
        }
    }

    /// Builds one of the field's [candidates](Strategy::candidates), or a [leaky](Strategy::LEAKY) one.
    pub fn build(&mut self, field: &Field, strategy: Strategy) -> Result<Arithmetic, Declined> {
        match strategy {
            Strategy::Clmul(..) | Strategy::Convolution | Strategy::OneProduct
                if !self.program.target.has_clmul =>
            {
                Err(Declined("the target has no carry-less product".to_owned()))
            }
            Strategy::Clmul(split, reduction) => {
                polynomial::build(self, &Ring::of(field), split, reduction)
            }
            Strategy::ShiftAdd => Ok(shift_add::build(&mut self.program, &Ring::of(field))),
            Strategy::SparseTable => sparse_table::build(self, field),
            Strategy::Convolution => gaussian::convolution(self, field),
            Strategy::OneProduct => one_product::build(self, field),
            Strategy::Karatsuba => {
                let level = (field.degree(), field.in_powers().is_some());
                let formula = self
                    .formulas
                    .get(&level)
                    .cloned()
                    .unwrap_or_else(|| extension::build(self, field));
                self.formulas.insert(level, formula.clone());
                formula
            }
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
        if let Some(chosen) = self.chosen.get(&field.degree()) {
            return *chosen;
        }
        let mut built = match Strategy::candidates(field)[..] {
            // A convolution needs maps as dense as a change of basis, and longer ones.
            [ref direct @ .., Strategy::BasisChange] => {
                let direct = direct.iter().filter(|&&strategy| strategy != Strategy::Convolution);
                let mut built: Vec<_> = direct.flat_map(|&way| self.build(field, way)).collect();
                // A change of basis is built only if it could win.
                if built
                    .iter()
                    .all(|direct| self.time(direct) > basis_change::least_time(self, field))
                {
                    built.push(basis_change::build(self, field));
                }
                built
            }
            _ => vec![polynomial::auto(self, &Ring::of(field), Self::time)],
        };
        built.extend(Strategy::LEAKY.into_iter().flat_map(|way| self.build(field, way)));
        let chosen = built.into_iter().min_by_key(|arithmetic| self.time(arithmetic));
        *self.chosen.entry(field.degree()).or_insert(chosen.expect("some strategy applies"))
    }

    /// What `auto` goes by: the time between independent products, and a little of their latency.
    pub fn time(&self, arithmetic: &Arithmetic) -> u64 {
        let (time, latency) = (self.throughput(arithmetic), self.program.latency(arithmetic.mul));
        time + (latency - time) / self.program.target.delay.share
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
