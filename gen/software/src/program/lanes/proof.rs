//! The proof that a function equals a linear or a bilinear map on all inputs.
//!
//! If each bit of the result is reached only by terms that are products of a value linear in a and
//! one linear in b, then the function is bilinear. Two bilinear
//! maps are equal when they agree on all pairs of basis vectors. Both parts run the function
//! itself, and take only the meaning of each operation for granted.

use std::fmt;
use std::rc::Rc;

use gfsmith_math::algebra::Poly;

use super::interpret::{Domain, Whole, run};
use super::slots::slot_table;
use super::{Binary, Program, Unary, lanes_for, low_bits, nibble_table};
use crate::program::FunctionId;

/// Why a function is not what it should be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// It is not linear in each operand.
    NotLinear,
    /// One of its integers can overflow.
    Overflow,
    /// It gives a wrong result for these operands.
    Wrong(Vec<Poly>),
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotLinear => f.write_str("the program is not linear in each operand"),
            Self::Overflow => f.write_str("a value of the program can overflow"),
            Self::Wrong(operands) => {
                write!(f, "the program is wrong for the operands {operands:?}")
            }
        }
    }
}

impl std::error::Error for Flaw {}

/// How a value depends on the operands: it is a constant, and a sum of terms of several kinds.
#[derive(Clone, Default)]
struct Shape {
    constant: u128,
    /// For each kind, the bits that such terms can reach. A term is linear in each operand whose bit
    /// its kind has, and free of the others; or it is of the kind [`OTHER`].
    terms: Vec<(u128, u128)>,
}

const OTHER: u128 = u128::MAX;

impl Shape {
    fn add(&mut self, kind: u128, bits: u128) {
        match self.terms.iter_mut().find(|term| term.0 == kind) {
            Some(term) => term.1 |= bits,
            None => self.terms.extend((bits != 0).then_some((kind, bits))),
        }
    }

    /// Adds the terms of `a`, after a linear map that takes some bits to those that `reach` gives.
    fn with(mut self, a: &Self, reach: impl Fn(u128) -> u128) -> Self {
        a.terms.iter().for_each(|&(kind, bits)| self.add(kind, reach(bits)));
        self
    }

    /// Adds the products of a term of `a` and one of `b`.
    fn with_products(mut self, a: &Self, b: &Self, reach: impl Fn(u128, u128) -> u128) -> Self {
        for (&(i, x), &(j, y)) in a.terms.iter().flat_map(|x| b.terms.iter().map(move |y| (x, y))) {
            self.add(if i & j == 0 { i | j } else { OTHER }, reach(x, y));
        }
        self
    }
}

impl Domain for Shape {
    fn constant(constant: u128) -> Self {
        Self { constant, terms: Vec::new() }
    }

    fn unary(op: Unary, a: &Self) -> Self {
        Self::constant(op.apply(a.constant)).with(a, |bits| op.reach(bits))
    }

    fn whole(function: &Whole, operands: &[Vec<Self>]) -> Vec<Self> {
        if operands.iter().flatten().all(|lane| lane.terms.is_empty()) {
            return function
                .at(operands, |lane| lane.constant)
                .into_iter()
                .map(Self::constant)
                .collect();
        }
        let joined = |lanes: &Vec<Self>| {
            lanes.iter().fold(Self::default(), |all, lane| all.with(lane, |_| u128::MAX))
        };
        // A function that is linear in each operand stays so in the rest where one is a constant.
        let varying =
            || operands.iter().filter(|lanes| lanes.iter().any(|lane| !lane.terms.is_empty()));
        let product = varying().map(joined).reduce(|a, b| Self::binary(Binary::And, &a, &b));
        let is_linear =
            varying().flatten().all(|lane| lane.constant == 0) && (function.is_linear)();
        let other = Self { constant: 0, terms: vec![(OTHER, u128::MAX)] };
        vec![product.filter(|_| is_linear).unwrap_or(other); function.lanes]
    }

    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        let (mut result, control) = (Self::constant(op.apply(a.constant, b.constant)), b.constant);
        let is_linear = match op {
            Binary::Xor | Binary::Pack(..) | Binary::Zip(_) => {
                return result.with(a, |bits| op.apply(bits, 0)).with(b, |bits| op.apply(0, bits));
            }
            Binary::And | Binary::Clmul(..) | Binary::Affine | Binary::MulBytes => {
                let linear =
                    result.with(a, |x| op.reach(x, control)).with(b, |y| op.reach(a.constant, y));
                return linear.with_products(a, b, |x, y| op.reach(x, y));
            }
            Binary::Test => control.to_le_bytes().iter().all(|byte| byte.is_power_of_two()),
            Binary::Lookup => {
                control == nibble_table([8, 16, 32, 64].map(|bit| (control >> bit) as u8))
            }
            Binary::Pick => control == slot_table([32, 64].map(|bit| (control >> bit) as u32)),
            Binary::Permute | Binary::ShlBy | Binary::ShrBy => true,
            Binary::AffineInverse | Binary::Integer(_) => a.terms.is_empty(),
        };
        if is_linear && b.terms.is_empty() {
            return result.with(a, |bits| op.reach_by(bits, control));
        }
        result.add(OTHER, u128::MAX);
        result
    }
}

/// Checks that `function` is linear in each of its operands.
pub fn check_shape(program: &Program, function: FunctionId) -> Result<(), Flaw> {
    let operand = |(i, &bits): (usize, &usize)| {
        let lane =
            |lane: usize| Shape { constant: 0, terms: vec![(1 << i, low_bits(bits - 128 * lane))] };
        (0..lanes_for(bits)).map(lane).collect()
    };
    let operands: Vec<Vec<Shape>> =
        program[function].signature.operands.iter().enumerate().map(operand).collect();
    let is_linear = |shape: &Shape| {
        shape.constant == 0 && shape.terms.iter().all(|term| term.0 == low_bits(operands.len()))
    };
    run(program, function, &operands).iter().all(is_linear).then_some(()).ok_or(Flaw::NotLinear)
}

/// A lane's values on 64 basis vectors of a by 64 of b, stored once along an operand that it
/// does not depend on. With one word of each operand set, most lanes are the constant zero.
#[derive(Clone)]
enum Block {
    Constant(u128),
    Varying { rows: usize, columns: usize, values: Rc<Vec<u128>> },
}

impl Block {
    fn view(&self) -> (usize, usize, &[u128]) {
        match self {
            Self::Constant(bits) => (1, 1, std::slice::from_ref(bits)),
            Self::Varying { rows, columns, values } => (*rows, *columns, values),
        }
    }

    fn at(&self, row: usize, column: usize) -> u128 {
        let (rows, columns, values) = self.view();
        values[row.min(rows - 1) * columns + column.min(columns - 1)]
    }

    fn new(rows: usize, columns: usize, values: Vec<u128>) -> Self {
        if values.iter().all(|&value| value == values[0]) {
            return Self::Constant(values[0]);
        }
        Self::Varying { rows, columns, values: Rc::new(values) }
    }

    fn zip(a: &Self, b: &Self, mut op: impl FnMut(u128, u128) -> u128) -> Self {
        let ((a_rows, a_columns, a), (b_rows, b_columns, b)) = (a.view(), b.view());
        let (rows, columns) = (a_rows.max(b_rows), a_columns.max(b_columns));
        let mut values = Vec::with_capacity(rows * columns);
        let pairs = a.chunks(a_columns).cycle().zip(b.chunks(b_columns).cycle());
        for pair in pairs.take(rows) {
            match pair {
                (&[x], b) => values.extend(b.iter().map(|&y| op(x, y))),
                (a, &[y]) => values.extend(a.iter().map(|&x| op(x, y))),
                (a, b) => values.extend(a.iter().zip(b).map(|(&x, &y)| op(x, y))),
            }
        }
        Self::new(rows, columns, values)
    }
}

impl Domain for Block {
    fn constant(bits: u128) -> Self {
        Self::Constant(bits)
    }

    fn unary(op: Unary, a: &Self) -> Self {
        match a.view() {
            (.., &[bits]) => Self::Constant(op.apply(bits)),
            (rows, columns, values) => {
                Self::new(rows, columns, values.iter().map(|&x| op.apply(x)).collect())
            }
        }
    }

    fn whole(function: &Whole, operands: &[Vec<Self>]) -> Vec<Self> {
        let sizes = operands.iter().flatten().map(Self::view);
        let (rows, columns) =
            sizes.fold((1, 1), |most, size| (size.0.max(most.0), size.1.max(most.1)));
        let at = |i: usize| function.at(operands, |lane| lane.at(i / columns, i % columns));
        let results: Vec<Vec<u128>> = (0..rows * columns).map(at).collect();
        let lane = |l: usize| Self::new(rows, columns, results.iter().map(|r| r[l]).collect());
        (0..function.lanes).map(lane).collect()
    }

    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        use Block::Constant;
        match (op, a, b) {
            (_, Constant(a), Constant(b)) => Constant(op.apply(*a, *b)),
            (Binary::Xor, Constant(0), other) | (Binary::Xor, other, Constant(0)) => other.clone(),
            (Binary::And | Binary::Clmul(..) | Binary::MulBytes, Constant(0), _)
            | (Binary::And | Binary::Clmul(..) | Binary::MulBytes, _, Constant(0)) => Constant(0),
            (Binary::Xor, ..) => Self::zip(a, b, |x, y| x ^ y),
            (Binary::And, ..) => Self::zip(a, b, |x, y| x & y),
            (.., &Constant(control)) => {
                // Most values are zero.
                let at_zero = op.apply(0, control);
                Self::zip(a, b, |x, _| if x == 0 { at_zero } else { op.apply(x, control) })
            }
            _ => Self::zip(a, b, |x, y| op.apply(x, y)),
        }
    }
}

/// Checks a function of two operands on the basis vectors in one word of each: `holds` gets
/// two, and the result. [`check_shape`] and this, for every pair of words, are the proof.
pub fn prove_bilinear(
    program: &Program,
    function: FunctionId,
    words: [usize; 2],
    holds: &dyn Fn(&Poly, &Poly, &Poly) -> bool,
) -> Result<(), Flaw> {
    let lengths = &program[function].signature.operands;
    let bits = [0, 1].map(|i| 64 * words[i]..lengths[i].min(64 * words[i] + 64));
    let operands = [0, 1].map(|i| {
        let values: Vec<u128> = bits[i].clone().map(|bit| 1 << (bit % 128)).collect();
        let (rows, columns) = if i == 0 { (values.len(), 1) } else { (1, values.len()) };
        let mut lanes = vec![Block::Constant(0); lanes_for(lengths[i])];
        lanes[words[i] / 2] = Block::new(rows, columns, values);
        lanes
    });
    let result = run(program, function, &operands);
    let [lefts, rights] = bits.map(|bits| bits.map(Poly::monomial).collect::<Vec<_>>());
    let mut lanes = Vec::new();
    for (row, a) in lefts.iter().enumerate() {
        for (column, b) in rights.iter().enumerate() {
            lanes.clear();
            lanes.extend(result.iter().map(|lane| lane.at(row, column)));
            if !holds(a, b, &Poly::from_lanes(&lanes)) {
                return Err(Flaw::Wrong(vec![a.clone(), b.clone()]));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::{Kernels, Signature, Subject};
    use crate::target::Target;
    use gfsmith_math::algebra::dense::Prime;

    #[test]
    fn a_program_that_is_right_on_basis_vectors_but_not_linear_is_rejected() {
        // a & (a >> 1) is zero on every basis vector.
        let mut program: Program = Program::new(Prime(2), &Target::ANY);
        let function = program.define(Signature::new("f", "", &[8], 8), |b, x| {
            let shifted = b.shift(x[0][0], -1);
            let excess = b.and(x[0][0], shifted);
            vec![b.xor(x[0][0], excess)]
        });
        let basis: Vec<_> = (0..8).map(|i| vec![Poly::monomial(i)]).collect();
        assert_eq!((Kernels::Lanes(&program), function).run(&basis), basis.concat());
        assert_eq!(check_shape(&program, function), Err(Flaw::NotLinear));
    }
}
