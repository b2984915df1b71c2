//! From a field to a program: one file an algorithm, and a cost model to choose between them.

mod basis_change;
mod byte_planes;
mod catalog;
mod conversion;
mod evaluation;
mod extension;
mod gaussian;
mod gfni;
mod halves;
mod inverse;
mod karatsuba;
mod lanes;
mod level;
mod linear_ops;
mod machine;
mod mixed;
pub mod odd;
mod one_product;
mod pass;
mod planes;
mod polynomial;
mod product;
mod quadratic;
mod reduction;
mod rotations;
mod scaling;
mod shift_add;
mod slices;
mod sparse_table;
mod subfield;
mod tables;
mod words;

use gfsmith_math::algebra::LinearMap;
use gfsmith_math::field::{Construction, Field};

use crate::program::{FunctionId, Halves, Signature};

pub use basis_change::working_basis;
use catalog::Catalog;
pub use conversion::conversion;
pub use extension::BaseCounts;
pub use machine::{Machine, all, pick};
use product::Split;
use reduction::Reduction;
pub use words::conversion as conversion_on_words;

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
    /// In an extension of a normal basis: the products of that formula, side by side.
    SideBySide,
    /// In an extension: a change of basis for the level of this degree alone.
    Subfield(usize),
    BasisChange,
    /// A change of basis by tables that the operands index.
    BasisTables,
    /// Logarithms, by tables that the operands index.
    LogTable,
}

impl Strategy {
    /// The strategies for any field that `constant_time = false` allows as well.
    pub const LEAKY: [Self; 2] = [Self::BasisTables, Self::LogTable];

    /// The constant-time strategies for fields built like this one. Each can still decline it.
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
            Construction::Vectors(..) => vec![Self::BasisChange],
            Construction::Extension(_) | Construction::NormalStep(_) => {
                let degrees = level::levels(field).skip(1).map(|level| level.degree());
                let subfields =
                    degrees.filter(|&n| n >= 4 && field.degree() <= 16 * n).map(Self::Subfield);
                let side_by_side = rotations::has_normal_base(field).then_some(Self::SideBySide);
                [Self::Karatsuba]
                    .into_iter()
                    .chain(side_by_side)
                    .chain(subfields)
                    .chain([Self::BasisChange])
                    .collect()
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
            Self::SideBySide => "side-by-side".to_owned(),
            Self::Subfield(n) => format!("subfield-{n}"),
            Self::BasisChange => "basis-change".to_owned(),
            Self::BasisTables => "basis-tables".to_owned(),
            Self::LogTable => "log-table".to_owned(),
        }
    }

    /// Whether `name` is this strategy's name, or that of its split, its reduction or its family alone.
    pub fn answers_to(self, name: &str) -> bool {
        self.name() == name
            || matches!(self, Self::Subfield(_) if name == "subfield")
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
    /// For a formula over a subfield, its operations there.
    pub base_counts: Option<BaseCounts>,
}

impl Arithmetic {
    fn new(strategy: Strategy, mul: FunctionId, square: FunctionId) -> Self {
        Self { strategy, mul, square, base_counts: None }
    }
}

fn mul_signature(m: usize) -> Signature {
    Signature::new(format!("mul{m}"), format!("Returns a * b in GF(2^{m})."), &[m, m], m)
}

fn square_signature(m: usize) -> Signature {
    Signature::new(format!("square{m}"), format!("Returns a^2 in GF(2^{m})."), &[m], m)
}

/// Defines the maps into the basis that is called `name` and back. `basis` describes it, and
/// `lower` defines a map from its name and its postcondition.
fn basis_maps(
    name: &str,
    basis: &str,
    [enter, leave]: &[LinearMap; 2],
    mut lower: impl FnMut(&str, &str, &LinearMap) -> FunctionId,
) -> [FunctionId; 2] {
    let [to, from] = ["to", "from"].map(|way| format!("{way}_{name}{}", enter.inputs()));
    [
        lower(&to, &format!("Returns a in {basis}."), enter),
        lower(&from, &format!("Returns a, which is in {basis}, in the field's own."), leave),
    ]
}
