//! The strategies by name: which there are for a field, and what one gives once it is built.

use std::fmt;

use gfsmith_math::field::{Construction, Field, Gaussian};

use super::level;
use crate::program::FunctionId;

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
                let side_by_side = has_normal_base(field).then_some(Self::SideBySide);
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

/// A way to lay out a group of a slice's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    AesPlanes,
    Columns,
    SubfieldHalves,
    Words,
    OneByOne,
    WordPlanes,
    CoefficientPlanes,
    Planes,
    Evaluation,
}

impl Grouping {
    /// The layout's name in `gfsmith info`, and what it does.
    pub fn describe(self) -> [&'static str; 2] {
        match self {
            Self::AesPlanes => {
                ["aes-planes", "a plane of bytes of the AES field for each coefficient"]
            }
            Self::Columns => {
                ["columns", "each bit of one factor masks a byte shuffle of the other"]
            }
            Self::SubfieldHalves => ["halves", "two bytes in the subfield of half the degree"],
            Self::Words => ["words", "an element in each word of a lane"],
            Self::OneByOne => ["one-by-one", "the product of single elements"],
            Self::WordPlanes => ["word-planes", "the same word of two elements in each lane"],
            Self::CoefficientPlanes => [
                "coefficient-planes",
                "planes of bytes take each coefficient to a polynomial basis",
            ],
            Self::Planes => ["planes", "planes of bytes take 16 elements to a polynomial basis"],
            Self::Evaluation => ["evaluation", "the values at some points of the AES field"],
        }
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
    pub fn new(strategy: Strategy, mul: FunctionId, square: FunctionId) -> Self {
        Self { strategy, mul, square, base_counts: None }
    }
}

/// How a product is split at the top. Below that, Karatsuba takes the cheapest at each size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Split {
    Schoolbook,
    TwoWay,
    ThreeWay,
}

impl Split {
    pub const ALL: [Self; 3] = [Self::Schoolbook, Self::TwoWay, Self::ThreeWay];

    pub fn name(self) -> &'static str {
        match self {
            Self::Schoolbook => "schoolbook",
            Self::TwoWay => "karatsuba",
            Self::ThreeWay => "karatsuba3",
        }
    }
}

/// How a product is reduced by the modulus P = x^m + U.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// The quotient and its multiple of P, by a shift for each term.
    Shift,
    /// Each excess word times U, by clmul.
    Fold,
    /// The quotient by a product with the reciprocal of P. It suits any modulus.
    Barrett,
}

impl Reduction {
    pub const ALL: [Self; 3] = [Self::Shift, Self::Fold, Self::Barrett];

    pub fn name(self) -> &'static str {
        match self {
            Self::Shift => "shift",
            Self::Fold => "fold",
            Self::Barrett => "barrett",
        }
    }
}

/// What a product costs in the base field of its formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BaseCounts {
    /// The degree of that field.
    pub degree: usize,
    /// Products.
    pub products: usize,
    /// Sums.
    pub sums: usize,
    /// Products by the generator, which over a normal basis is a.
    pub times_a: usize,
    /// Products by other constants.
    pub times_constant: usize,
}

impl fmt::Display for BaseCounts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { degree, products, sums, times_a, times_constant } = self;
        write!(f, "in GF(2^{degree}): {products} products, {sums} sums, {times_a} times-a")?;
        if *times_constant == 0 { Ok(()) } else { write!(f, ", {times_constant} times a constant") }
    }
}

/// Whether a field's base has a normal basis.
pub fn has_normal_base(field: &Field) -> bool {
    matches!(field.level().base().construction(), Construction::Normal(_))
}

/// The Gaussian basis of a field that has `Convolution` among its candidates.
pub fn gaussian(field: &Field) -> &Gaussian {
    let Construction::Normal(normal) = field.level().construction() else {
        unreachable!("the basis is normal")
    };
    normal.gaussian.as_ref().expect("the basis is Gaussian")
}
