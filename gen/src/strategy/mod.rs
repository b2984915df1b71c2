//! From a field to a program: one file an algorithm, and a cost model to choose between them.

mod basis_change;
mod conversion;
mod extension;
mod gaussian;
mod inverse;
mod karatsuba;
mod linear_ops;
mod polynomial;
mod product;
mod quadratic;
mod reduction;
mod shift_add;
mod sparse_table;

use std::collections::BTreeMap;

use crate::algebra::LinearMap;
use crate::field::{Construction, Field};
use crate::program::{FunctionId, Program, Signature, Value, apply_map};

pub use basis_change::working_basis;
pub use extension::BaseCounts;
use polynomial::Ring;
use product::{Products, Split};
use quadratic::Quadratic;
use reduction::Reduction;

/// A way to multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// In a polynomial basis: a carry-less product, then a reduction.
    Clmul(Split, Reduction),
    ShiftAdd,
    SparseTable,
    /// In a Gaussian basis: a cyclic product of the roots of unity.
    Convolution,
    /// In a Gaussian basis of type 2: one product of n bits.
    OneProduct,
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
            Construction::Normal(normal) => {
                let kind = normal.gaussian.as_ref().map(|gaussian| gaussian.kind);
                let gaussian = [
                    kind.map(|_| Self::Convolution),
                    kind.filter(|&t| t == 2).map(|_| Self::OneProduct),
                ];
                [Self::SparseTable]
                    .into_iter()
                    .chain(gaussian.into_iter().flatten())
                    .chain([Self::BasisChange])
                    .collect()
            }
            Construction::Extension(_) | Construction::NormalStep(_) => {
                vec![Self::Karatsuba, Self::BasisChange]
            }
        }
    }

    /// The value of the key `strategy`.
    pub fn name(self) -> String {
        match self {
            Self::Clmul(split, reduction) => format!("{}-{}", split.name(), reduction.name()),
            Self::ShiftAdd => "shift-add".to_owned(),
            Self::SparseTable => "sparse-table".to_owned(),
            Self::Convolution => "convolution".to_owned(),
            Self::OneProduct => "one-product".to_owned(),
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

fn mul_signature(m: usize) -> Signature {
    Signature::new(format!("mul{m}"), format!("Returns a * b in GF(2^{m})."), &[m, m], m)
}

fn square_signature(m: usize) -> Signature {
    Signature::new(format!("square{m}"), format!("Returns a^2 in GF(2^{m})."), &[m], m)
}

/// Defines `leave(inner(enter(a), ...))`, for the maps `[enter, leave]`.
fn in_basis(
    program: &mut Program,
    signature: Signature,
    maps: [FunctionId; 2],
    inner: FunctionId,
) -> FunctionId {
    program.define(signature, |b, operands| {
        b.phase("t", "Change the basis, compute there, and change back.");
        let entered: Vec<Vec<Value>> = operands.iter().map(|a| b.call(maps[0], &[a])).collect();
        let result = b.call(inner, &entered.iter().map(Vec::as_slice).collect::<Vec<_>>());
        b.call(maps[1], &[&result])
    })
}

/// Defines the maps into the basis that is called `name` and back. `basis` describes it.
fn basis_maps(
    program: &mut Program,
    name: &str,
    basis: &str,
    [enter, leave]: &[LinearMap; 2],
) -> [FunctionId; 2] {
    let [to, from] = ["to", "from"].map(|way| format!("{way}_{name}{}", enter.inputs()));
    [
        apply_map(program, &to, &format!("Returns a in {basis}."), enter),
        apply_map(
            program,
            &from,
            &format!("Returns a, which is in {basis}, in the field's own."),
            leave,
        ),
    ]
}

/// Where strategies are tried for one field and the levels below it. They share functions.
#[derive(Clone, Default)]
pub struct Workshop {
    pub program: Program,
    products: Products,
    /// What `auto` chose for each level, by its degree.
    chosen: BTreeMap<usize, Arithmetic>,
    /// The formula for each level, by its degree and whether its basis is normal over the last.
    formulas: BTreeMap<(usize, bool), Result<Arithmetic, Declined>>,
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
            Strategy::Convolution => gaussian::convolution(self, field),
            Strategy::OneProduct => Ok(gaussian::one_product(self, field)),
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
        }
    }

    /// The strategy that the cost model expects to be fastest.
    pub fn auto(&mut self, field: &Field) -> Arithmetic {
        if let Some(chosen) = self.chosen.get(&field.degree()) {
            return *chosen;
        }
        let chosen = match Strategy::candidates(field)[..] {
            // A change of basis is built only if it could win. The Gaussian forms need maps as
            // dense as its own, and longer ones, so they cannot.
            [direct, .., Strategy::BasisChange] => match self.build(field, direct) {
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

    /// The same arithmetic with its best inverse, which is worth finding only for a final choice.
    pub fn finish(&mut self, field: &Field, arithmetic: Arithmetic) -> Arithmetic {
        let by_norm = Quadratic::of(self, field, &arithmetic).map(|step| step.inverse(self));
        Arithmetic { inv: by_norm.unwrap_or(arithmetic.inv), ..arithmetic }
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
