//! The proof that a function equals a linear or a bilinear map on all inputs.
//!
//! If every product joins a value that is linear in a with one that is linear in b, or with a
//! constant, and sums join only values of one kind, then the function is bilinear. Two bilinear
//! maps are equal when they agree on all pairs of basis vectors. Both parts run the function
//! itself, and take only the meaning of each operation for granted.

use std::fmt;
use std::rc::Rc;

use super::interpret::{Domain, Whole, run};
use super::{Binary, FunctionId, Program, Unary, lanes_for, nibble_table};
use crate::algebra::Poly;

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

/// How a value depends on the operands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Constant(u128),
    /// Linear in each operand whose bit is set, and free of the others.
    LinearIn(u128),
    Other,
}

impl Shape {
    const ZERO: Self = Self::Constant(0);
}

impl Domain for Shape {
    fn constant(bits: u128) -> Self {
        Self::Constant(bits)
    }

    fn unary(op: Unary, a: &Self) -> Self {
        if let Self::Constant(bits) = a { Self::Constant(op.apply(*bits)) } else { *a }
    }

    fn whole(function: &Whole, operands: &[Vec<Self>]) -> Vec<Self> {
        if operands.iter().flatten().all(|lane| matches!(lane, Self::Constant(_))) {
            let bits = |lane: &Self| if let Self::Constant(bits) = lane { *bits } else { 0 };
            return function.at(operands, bits).into_iter().map(Self::Constant).collect();
        }
        let joined = |lanes: &Vec<Self>| {
            lanes.iter().fold(Self::ZERO, |all, lane| Self::binary(Binary::Xor, &all, lane))
        };
        let product = operands.iter().map(joined).reduce(|a, b| Self::binary(Binary::And, &a, &b));
        vec![product.filter(|_| (function.is_linear)()).unwrap_or(Self::Other); function.lanes]
    }

    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        use Shape::{Constant, LinearIn};
        let if_so = |holds: bool| if holds { *a } else { Self::Other };
        match (op, *a, *b) {
            (_, Constant(a), Constant(b)) => Constant(op.apply(a, b)),
            (Binary::Xor | Binary::Pack(..), Self::ZERO, other)
            | (Binary::Xor | Binary::Pack(..), other, Self::ZERO) => other,
            (Binary::Xor | Binary::Pack(..), ..) => if_so(a == b),
            (Binary::Test, _, Constant(mask)) => {
                if_so(mask.to_le_bytes().iter().all(|byte| byte.is_power_of_two()))
            }
            (Binary::Lookup, _, Constant(table)) => {
                if_so(table == nibble_table([8, 16, 32, 64].map(|bit| (table >> bit) as u8)))
            }
            (Binary::Permute, _, Constant(_)) => *a,
            (Binary::Test | Binary::Lookup | Binary::Permute, ..) => Self::Other,
            (_, Self::ZERO, _) | (_, _, Self::ZERO) => Self::ZERO,
            (_, Constant(_), other) | (_, other, Constant(_)) => other,
            (_, LinearIn(a), LinearIn(b)) if a & b == 0 => LinearIn(a | b),
            _ => Self::Other,
        }
    }
}

/// Checks that `function` is linear in each of its operands.
pub fn check_shape(program: &Program, function: FunctionId) -> Result<(), Flaw> {
    let lengths = &program[function].signature.operands;
    let operand = |(i, &bits): (usize, &usize)| vec![Shape::LinearIn(1 << i); lanes_for(bits)];
    let operands: Vec<Vec<Shape>> = lengths.iter().enumerate().map(operand).collect();
    let wanted = [Shape::ZERO, Shape::LinearIn((1 << operands.len()) - 1)];
    let linear = run(program, function, &operands).iter().all(|shape| wanted.contains(shape));
    linear.then_some(()).ok_or(Flaw::NotLinear)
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
        values[row % rows * columns + column % columns]
    }

    fn new(rows: usize, columns: usize, values: Vec<u128>) -> Self {
        if values.iter().all(|&value| value == values[0]) {
            return Self::Constant(values[0]);
        }
        Self::Varying { rows, columns, values: Rc::new(values) }
    }

    fn zip(a: &Self, b: &Self, op: impl Fn(u128, u128) -> u128) -> Self {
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
            (Binary::And | Binary::Clmul(..), Constant(0), _)
            | (Binary::And | Binary::Clmul(..), _, Constant(0)) => Constant(0),
            (Binary::Xor, ..) => Self::zip(a, b, |x, y| x ^ y),
            (Binary::And, ..) => Self::zip(a, b, |x, y| x & y),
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
    for (row, a) in lefts.iter().enumerate() {
        for (column, b) in rights.iter().enumerate() {
            let lanes: Vec<u128> = result.iter().map(|lane| lane.at(row, column)).collect();
            if !holds(a, b, &Poly::from_lanes(&lanes)) {
                return Err(Flaw::Wrong(vec![a.clone(), b.clone()]));
            }
        }
    }
    Ok(())
}
