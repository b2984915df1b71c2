//! Running a program, on numbers or on anything else that has the operations.

use gfsmith_math::algebra::{Poly, clmul};

use super::loops::euclid;
use super::{Binary, Body, Half, Loop, Matrix, Program, Unary, Windows, lanes_for, low_bits};
use crate::program::FunctionId;

const EACH_BYTE: u128 = u128::MAX / 0xff;

fn join(low: u64, high: u64) -> u128 {
    u128::from(low) | u128::from(high) << 64
}

fn each_byte(lane: u128, f: impl Fn(u8) -> u8) -> u128 {
    u128::from_le_bytes(lane.to_le_bytes().map(f))
}

impl Unary {
    #[inline]
    pub fn apply(self, a: u128) -> u128 {
        let (low, high) = (a as u64, (a >> 64) as u64);
        match self {
            Self::Shl(bits) => join(low << bits, high << bits),
            Self::Shr(bits) => join(low >> bits, high >> bits),
            Self::Sign => join((low >> 63).wrapping_neg(), (high >> 63).wrapping_neg()),
            Self::Square(half) => clmul(half.pick(a), half.pick(a)),
            Self::Times(half, factor) => clmul(half.pick(a), factor),
        }
    }

    /// The bits of the result that can be set, if only those of `support` can be in the operand.
    pub fn reach(self, support: u128) -> u128 {
        match self {
            Self::Times(half, factor) => {
                let bits = (0..64).filter(|bit| factor >> bit & 1 == 1);
                bits.fold(0, |reach, bit| reach | u128::from(half.pick(support)) << bit)
            }
            // Each of the others moves or copies bits.
            _ => self.apply(support),
        }
    }
}

impl Binary {
    #[inline]
    pub fn apply(self, a: u128, b: u128) -> u128 {
        match self {
            Self::Xor => a ^ b,
            Self::Integer(op) => op.apply(a, b),
            Self::And => a & b,
            Self::Pack(i, j) => join(i.pick(a), j.pick(b)),
            Self::Zip(half) => super::lane_of(|i| half.pick([a, b][i % 2]).to_le_bytes()[i / 2]),
            Self::Clmul(i, j) => clmul(i.pick(a), j.pick(b)),
            Self::ShlBy => join((a as u64) << (b % 64), ((a >> 64) as u64) << ((b >> 64) % 64)),
            Self::ShrBy => join(a as u64 >> (b % 64), (a >> 64) as u64 >> ((b >> 64) % 64)),
            Self::Affine => (0..8).fold(0, |image, i| {
                // Row i of each word's matrix, in every byte of that word.
                let mut bits = a & ((b >> (56 - 8 * i) & join(0xff, 0xff)) * (EACH_BYTE >> 64));
                [4, 2, 1].into_iter().for_each(|half| bits ^= bits >> half);
                image | (bits & EACH_BYTE) << i
            }),
            Self::AffineInverse => {
                let square = |a| Self::MulBytes.apply(a, a);
                Self::Affine.apply(
                    square((0..6).fold(a, |power, _| Self::MulBytes.apply(square(power), a))),
                    b,
                )
            }
            Self::MulBytes => (0..8).rev().fold(0, |sum, k| {
                let doubled = ((sum << 1) & !EACH_BYTE) ^ ((sum >> 7 & EACH_BYTE) * 0x1b);
                doubled ^ (a & ((b >> k & EACH_BYTE) * 0xff))
            }),
            Self::Test => each_byte(a & b, |byte| if byte == 0 { 0 } else { 0xff }),
            Self::Lookup => each_byte(a, |byte| b.to_le_bytes()[usize::from(byte % 16)]),
            Self::Pick => (0..128)
                .step_by(32)
                .fold(0, |all, at| all | (b >> (32 * (a >> at & 3)) & low_bits(32)) << at),
            Self::Permute => each_byte(b, |i| *a.to_le_bytes().get(usize::from(i)).unwrap_or(&0)),
        }
    }

    /// The bits of a product that can be set, if only these can be in its operands.
    pub fn reach(self, a: u128, b: u128) -> u128 {
        let bytes = |lane: u128| Self::Test.apply(lane, u128::MAX);
        match self {
            Self::Clmul(i, j) => match (i.pick(a), j.pick(b)) {
                (0, _) | (_, 0) => 0,
                (x, y) => {
                    let bottom = (x.trailing_zeros() + y.trailing_zeros()) as usize;
                    low_bits((x.ilog2() + y.ilog2() + 1) as usize) & !low_bits(bottom)
                }
            },
            Self::And => a & b,
            Self::MulBytes => bytes(a) & bytes(b),
            _ => bytes(a) * u128::from(b != 0),
        }
    }

    /// The bits that can be set by an operation that is linear in `a`, and whose other operand is known.
    pub fn reach_by(self, a: u128, control: u128) -> u128 {
        match self {
            Self::Lookup | Self::Pick | Self::Affine | Self::MulBytes => {
                (0..8).fold(0, |all, k| all | self.apply(a & EACH_BYTE << k, control))
            }
            // Each of the others moves or copies bits.
            _ => self.apply(a, control),
        }
    }
}

/// What a program can be run on.
pub(super) trait Domain: Clone {
    fn constant(bits: u128) -> Self;
    fn unary(op: Unary, a: &Self) -> Self;
    fn binary(op: Binary, a: &Self, b: &Self) -> Self;
    fn whole(function: &Whole, operands: &[Vec<Self>]) -> Vec<Self>;
}

/// A function that is known by its values, and not by operations on lanes.
pub(super) struct Whole<'a> {
    pub value: &'a dyn Fn(&[Poly]) -> Poly,
    /// Whether it is linear in each operand.
    pub is_linear: &'a dyn Fn() -> bool,
    /// The lanes of its result.
    pub lanes: usize,
}

impl Whole<'_> {
    pub fn at<D>(&self, operands: &[Vec<D>], bits: impl Fn(&D) -> u128) -> Vec<u128> {
        let poly = |lanes: &Vec<D>| Poly::from_lanes(&lanes.iter().map(&bits).collect::<Vec<_>>());
        (self.value)(&operands.iter().map(poly).collect::<Vec<_>>()).lanes(self.lanes)
    }
}

/// A lane with known bits.
#[derive(Clone, Copy)]
pub struct Concrete(u128);

impl Domain for Concrete {
    fn constant(bits: u128) -> Self {
        Self(bits)
    }

    fn unary(op: Unary, a: &Self) -> Self {
        Self(op.apply(a.0))
    }

    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        Self(op.apply(a.0, b.0))
    }

    fn whole(function: &Whole, operands: &[Vec<Self>]) -> Vec<Self> {
        function.at(operands, |lane| lane.0).into_iter().map(Self).collect()
    }
}

impl Concrete {
    /// The result of `function` on these operands.
    pub fn run(program: &Program, function: FunctionId, operands: &[&Poly]) -> Poly {
        let lengths = &program[function].signature.operands;
        let lanes = |(operand, &bits): (&&Poly, _)| {
            operand.lanes(lanes_for(bits)).into_iter().map(Self).collect()
        };
        let operands: Vec<Vec<Self>> = operands.iter().zip(lengths).map(lanes).collect();
        let result: Vec<u128> =
            run(program, function, &operands).iter().map(|lane| lane.0).collect();
        Poly::from_lanes(&result)
    }
}

pub(super) fn run<D: Domain>(
    program: &Program,
    function: FunctionId,
    operands: &[Vec<D>],
) -> Vec<D> {
    let lanes = lanes_for(program[function].signature.result);
    let whole = |value: &dyn Fn(&[Poly]) -> Poly, is_linear: &dyn Fn() -> bool| {
        D::whole(&Whole { value, is_linear, lanes }, operands)
    };
    match &program[function].body {
        Body::Code(code) => {
            code.run(operands, &D::constant, D::unary, D::binary, &|callee, operands| {
                run(program, callee, operands)
            })
        }
        Body::Loop(Loop::Rows(rows)) => {
            let term = |row: &[u128]| {
                run(
                    program,
                    rows.term,
                    &[operands[0].clone(), row.iter().copied().map(D::constant).collect()],
                )
            };
            let add =
                |sum: Vec<D>, term: Vec<D>| sum.iter().zip(&term).map(|(a, b)| xor(a, b)).collect();
            rows.rows.iter().map(|row| term(row)).reduce(add).unwrap_or_default()
        }
        Body::Loop(Loop::Matrix(matrix)) => {
            operands.iter().flat_map(|a| run_matrix(matrix, a)).collect()
        }
        Body::Loop(Loop::Windows(windows)) => {
            run_windows(windows, &operands[0], &operands[1], lanes)
        }
        Body::Loop(Loop::Planes(planes)) => whole(&|x| planes.apply(&x[0]), &|| true),
        Body::Loop(Loop::Tables(tables)) => whole(&|x| tables.apply(&x[0]), &|| tables.is_linear()),
        Body::Loop(Loop::Logs(logs)) => {
            whole(&|x| logs.apply(&x[0], &x[1]), &|| logs.is_bilinear())
        }
        Body::Loop(Loop::Euclid(modulus)) => whole(&|x| euclid(modulus, &x[0]), &|| false),
    }
}

fn xor<D: Domain>(a: &D, b: &D) -> D {
    D::binary(Binary::Xor, a, b)
}

fn run_matrix<D: Domain>(matrix: &Matrix, a: &[D]) -> Vec<D> {
    let rotated = |v: &D, k: usize| match k as u32 {
        0 => v.clone(),
        k => xor(&D::unary(Unary::Shl(k), v), &D::unary(Unary::Shr(64 - k), v)),
    };
    let doubled =
        |i: usize| D::binary(Binary::Pack(Half::of(i), Half::of(i)), &a[i / 2], &a[i / 2]);
    let words: Vec<D> = (0..8 * matrix.words()).map(|i| rotated(&doubled(i / 8), i % 8)).collect();
    let lane = |masks: &Vec<[u128; 8]>| {
        let mut lane = D::constant(0);
        for j in 0..8 {
            let mut sum = D::constant(0);
            for (word, masks) in words.iter().zip(masks) {
                sum = xor(&sum, &D::binary(Binary::And, word, &D::constant(masks[j])));
            }
            lane = xor(&lane, &rotated(&sum, 8 * j));
        }
        lane
    };
    matrix.masks.iter().map(lane).collect()
}

fn run_windows<D: Domain>(windows: &Windows, a: &[D], b: &[D], lanes: usize) -> Vec<D> {
    // The lane at every bit offset that a window can reach.
    let all_lanes = |v: &[D]| -> Vec<D> {
        let at_word = |i: usize| {
            D::binary(Binary::Pack(Half::of(i), Half::of(i + 1)), &v[i / 2], &v[i.div_ceil(2)])
        };
        let at_bit = |offset: usize| {
            let (low, high, shift) =
                (at_word(offset / 64), at_word(offset / 64 + 1), offset as u32 % 64);
            let high = D::unary(Unary::Shl(63 - shift), &D::unary(Unary::Shl(1), &high));
            xor(&D::unary(Unary::Shr(shift), &low), &high)
        };
        (0..128 * (v.len() - 1)).map(at_bit).collect()
    };
    let (a, b) = (all_lanes(a), all_lanes(b));
    let lane = |lane: usize| {
        windows.groups.iter().enumerate().fold(D::constant(0), |sum, (j, group)| {
            let right =
                group.iter().fold(D::constant(0), |s, &k| xor(&s, &b[usize::from(k) + 128 * lane]));
            xor(&sum, &D::binary(Binary::And, &a[j + 128 * lane], &right))
        })
    };
    (0..lanes).map(lane).collect()
}
