//! From a field to a program: one file an algorithm, and a cost model to choose between them.

mod basis_change;
mod extension;
mod inverse;
mod karatsuba;
mod polynomial;
mod product;
mod reduction;
mod shift_add;
mod sparse_table;

use std::collections::BTreeMap;

use crate::field::{Construction, Field};
use crate::program::{FunctionId, Program, Signature};

pub use extension::BaseCounts;
use polynomial::Ring;
use product::{Products, Split};
use reduction::Reduction;

/// A way to multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// In a polynomial basis: a carry-less product, then a reduction.
    Clmul(Split, Reduction),
    ShiftAdd,
    SparseTable,
    /// In an extension: a formula over the field below.
    Karatsuba,
    BasisChange,
}

impl Strategy {
    /// The strategies for fields built like this one. Each can still decline it.
    pub fn candidates(field: &Field) -> Vec<Self> {
        match field.level().construction() {
            Construction::Polynomial { .. } => {
                let with_split =
                    |split| Reduction::ALL.map(|reduction| Self::Clmul(split, reduction));
                Split::ALL.into_iter().flat_map(with_split).chain([Self::ShiftAdd]).collect()
            }
            Construction::Normal(_) => vec![Self::SparseTable, Self::BasisChange],
            Construction::Extension(_) => vec![Self::Karatsuba, Self::BasisChange],
        }
    }

    /// The value of the key `strategy`.
    pub fn name(self) -> String {
        match self {
            Self::Clmul(split, reduction) => format!("{}-{}", split.name(), reduction.name()),
            Self::ShiftAdd => "shift-add".to_owned(),
            Self::SparseTable => "sparse-table".to_owned(),
            Self::Karatsuba => "karatsuba".to_owned(),
            Self::BasisChange => "basis-change".to_owned(),
        }
    }

    /// Whether `name` is this strategy's name, or that of its split or its reduction alone.
    pub fn answers_to(self, name: &str) -> bool {
        self.name() == name
            || matches!(self, Self::Clmul(split, reduction) if [split.name(), reduction.name()].contains(&name))
    }
}

/// Why a strategy is absurd for a field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declined(pub String);

/// The functions that a strategy made.
#[derive(Clone, Copy, Debug)]
pub struct Arithmetic {
    pub strategy: Strategy,
    pub mul: FunctionId,
    pub square: FunctionId,
    /// Gives zero for zero.
    pub inv: FunctionId,
    /// For a formula over a subfield, its operations there.
    pub base_counts: Option<BaseCounts>,
}

impl Arithmetic {
    pub fn roots(&self) -> [FunctionId; 3] {
        [self.mul, self.square, self.inv]
    }
}

fn mul_signature(m: usize) -> Signature {
    Signature::new(format!("mul{m}"), format!("Returns a * b in GF(2^{m})."), &[m, m], m)
}

fn square_signature(m: usize) -> Signature {
    Signature::new(format!("square{m}"), format!("Returns a^2 in GF(2^{m})."), &[m], m)
}

/// Where strategies are tried for one field and the levels below it. They share functions.
#[derive(Default)]
pub struct Workshop {
    pub program: Program,
    products: Products,
    /// What `auto` chose for each level, by its degree.
    chosen: BTreeMap<usize, Arithmetic>,
}

impl Workshop {
    /// Builds one of the field's [candidates](Strategy::candidates).
    pub fn build(&mut self, field: &Field, strategy: Strategy) -> Result<Arithmetic, Declined> {
        match strategy {
            Strategy::Clmul(split, reduction) => {
                polynomial::build(self, &Ring::of(field), split, reduction)
            }
            Strategy::ShiftAdd => Ok(shift_add::build(self, &Ring::of(field))),
            Strategy::SparseTable => sparse_table::build(self, field),
            Strategy::Karatsuba => extension::build(self, field),
            Strategy::BasisChange => Ok(basis_change::build(self, field)),
        }
    }

    /// The strategy that the cost model expects to be fastest.
    pub fn auto(&mut self, field: &Field) -> Arithmetic {
        if let Some(chosen) = self.chosen.get(&field.degree()) {
            return *chosen;
        }
        let chosen = match Strategy::candidates(field)[..] {
            // A change of basis takes a matrix inversion, so it is built only if it could win.
            [direct, Strategy::BasisChange] => match self.build(field, direct) {
                Ok(direct) if self.time(&direct) <= basis_change::least_time(field) => direct,
                direct => {
                    let changed = basis_change::build(self, field);
                    direct
                        .ok()
                        .filter(|direct| self.time(direct) <= self.time(&changed))
                        .unwrap_or(changed)
                }
            },
            _ => polynomial::auto(self, &Ring::of(field)),
        };
        self.chosen.insert(field.degree(), chosen);
        chosen
    }

    /// The estimated time of a product.
    pub fn time(&self, arithmetic: &Arithmetic) -> u64 {
        self.program[arithmetic.mul].cost.time()
    }

    /// Completes a product and a square with the inverse that they give.
    fn complete(&mut self, strategy: Strategy, mul: FunctionId, square: FunctionId) -> Arithmetic {
        let inv = inverse::itoh_tsujii(&mut self.program, mul, square);
        Arithmetic { strategy, mul, square, inv, base_counts: None }
    }

    /// Declines functions that are past the ceiling on straight-line code.
    fn check_size(&self, functions: &[FunctionId]) -> Result<(), Declined> {
        let fits = functions.iter().all(|&function| self.program.fits(&[function]));
        fits.then_some(())
            .ok_or_else(|| Declined("its code would be too long to compile".to_owned()))
    }
}
