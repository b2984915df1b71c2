//! From a field of odd characteristic to a program on residues.

mod conversion;
mod formula;
mod inverse;
mod machine;
mod packed;
mod slots;
pub mod vectors;

use gfsmith_math::algebra::dense::{Matrix, Scalars};
use gfsmith_math::field::odd::{Construction, Field};
use gfsmith_math::formula::Formula;

use super::kind::Declined;
use crate::program::residues::{Body, Builder, Loop, Packing, Program};
use crate::program::{FunctionId, Signature, Value};

pub use conversion::conversion;
use inverse::frobenius;
pub(super) use machine::{all, pick};

/// A way to multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Schoolbook,
    Karatsuba,
    /// In a normal basis: one product for each pair of basis vectors, spread by the table.
    SparseTable,
    /// Several coefficients to a word.
    Packed,
    /// Loops, which are short at any degree.
    Loop,
    BasisChange,
}

/// The functions that a strategy made.
#[derive(Clone, Copy)]
pub struct Arithmetic {
    pub strategy: Strategy,
    pub mul: FunctionId,
    pub square: FunctionId,
}

/// Whether coordinate i multiplies x^i or y^i, but for a factor that all share.
fn is_polynomial(field: &Field) -> bool {
    matches!(field.construction(), Construction::Polynomial { .. }) || field.flat_maps().is_none()
}

fn signatures(field: &Field) -> [Signature; 2] {
    let (m, title) = (field.degree(), field.title());
    let suffix = if is_polynomial(field) { "" } else { "_own" };
    [
        Signature::new(format!("mul{m}{suffix}"), format!("Returns a * b in {title}."), &[m, m], m),
        Signature::new(format!("square{m}{suffix}"), format!("Returns a^2 in {title}."), &[m], m),
    ]
}

impl Strategy {
    /// The strategies for fields built like this one. Each can still decline it.
    pub fn candidates(field: &Field) -> Vec<Self> {
        match (is_polynomial(field), field.is_normal()) {
            (true, _) => vec![Self::Schoolbook, Self::Karatsuba, Self::Packed, Self::Loop],
            (_, true) => vec![Self::SparseTable, Self::BasisChange],
            _ if field.below().is_none() => vec![Self::BasisChange],
            _ => vec![Self::Schoolbook, Self::Karatsuba, Self::BasisChange],
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Schoolbook => "schoolbook",
            Self::Karatsuba => "karatsuba",
            Self::SparseTable => "sparse-table",
            Self::Packed => "packed",
            Self::Loop => "loop",
            Self::BasisChange => "basis-change",
        }
    }

    /// The strategy that the cost model expects to be fastest.
    pub fn auto(program: &mut Program, field: &Field) -> Arithmetic {
        let built: Vec<_> =
            Self::candidates(field).into_iter().flat_map(|way| way.build(program, field)).collect();
        let cheapest = built.into_iter().min_by_key(|built| program.time(built.mul));
        cheapest.expect("loops, and a change of basis to them, always apply")
    }

    pub fn build(self, program: &mut Program, field: &Field) -> Result<Arithmetic, Declined> {
        let (m, [mul, square]) = (field.degree(), signatures(field));
        let packing = Packing::new(field.characteristic(), m, program.target.word_bits);
        let [mul, square] = match self {
            Self::Karatsuba if m == 1 => {
                return Err(Declined("one coefficient does not split".to_owned()));
            }
            Self::Schoolbook | Self::Karatsuba | Self::SparseTable => {
                let splits = self != Self::Schoolbook;
                straight(program, field, formula::products(field, splits), |b, x, y| {
                    formula::multiply(b, field, splits, x, y)
                })?
            }
            Self::Packed => {
                let packing = packing.ok_or_else(|| {
                    Declined("a word has no room for two coefficients".to_owned())
                })?;
                straight(program, field, m.div_ceil(packing.slots).pow(2), |b, x, y| {
                    packed::multiply(b, field, packing, x, y)
                })?
            }
            Self::Loop => {
                let doc = "Returns the product of the polynomials a and b.";
                let product = program.add(
                    Signature::new("product", doc, &[m, m], 2 * m - 1),
                    Body::Loop(Loop::Convolution(packing)),
                );
                let reduction = Matrix::from_columns(&field.prime(), &formula::powers(field));
                let reduce = program.map(
                    "fold",
                    "Returns the element for a product of polynomials.",
                    &reduction,
                );
                let mul = program.define(mul, |b, x| {
                    let product = b.call(product, &[&x[0], &x[1]]);
                    b.call(reduce, &[&product])
                });
                [mul, program.define(square, |b, x| b.call(mul, &[&x[0], &x[0]]))]
            }
            Self::BasisChange => {
                let (inner, maps) = change(program, field);
                [
                    program.in_basis(mul, &Formula::product(m), maps, inner.mul),
                    program.in_basis(square, &Formula::square(m), maps, inner.square),
                ]
            }
        };
        Ok(Arithmetic { strategy: self, mul, square })
    }
}

/// The arithmetic of the field's flat basis, and the maps to that and back.
fn change(program: &mut Program, field: &Field) -> (Arithmetic, [FunctionId; 2]) {
    let [enter, leave] = field.flat_maps().expect("only a polynomial basis has no maps");
    let maps = [
        program.map("to_polynomial", "Returns a in a polynomial basis.", enter),
        program.map(
            "from_polynomial",
            "Returns a, which is in that basis, in the field's own.",
            leave,
        ),
    ];
    (Strategy::auto(program, &Field::polynomial(field.flat().clone())), maps)
}

/// The product and the square by a formula of about this many products, if that is not too long.
fn straight(
    program: &mut Program,
    field: &Field,
    products: usize,
    formula: impl Fn(&mut Builder, &[Value], &[Value]) -> Vec<Value>,
) -> Result<[FunctionId; 2], Declined> {
    let mut define = |signature: Signature| {
        let build = || {
            Builder::build(program, &signature.operands, |b, x| formula(b, &x[0], &x[x.len() - 1]))
        };
        let code = (2 * products <= crate::program::MOST_OPERATIONS)
            .then(build)
            .filter(|code| code.fits());
        let code =
            code.ok_or_else(|| Declined("its code would be too long to compile".to_owned()))?;
        Ok(program.add(signature, Body::Code(code)))
    };
    let [mul, square] = signatures(field);
    Ok([define(mul)?, define(square)?])
}
