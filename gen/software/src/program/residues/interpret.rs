//! Running a program on residues, and finding its degree in each operand.

use gfsmith_math::algebra::dense::{Scalars, product};

use super::{Binary, Body, Loop, Program, Unary};
use crate::program::{Flaw, FunctionId};

/// The degree of every term of a value in a and in b.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Degree {
    /// The value is zero, and has no term.
    Any,
    Of([u32; 2]),
    Mixed,
}

impl Degree {
    fn of_sum(self, other: Self) -> Self {
        match (self, other) {
            (Self::Any, only) | (only, Self::Any) => only,
            _ if self == other => self,
            _ => Self::Mixed,
        }
    }

    fn of_product(self, other: Self) -> Self {
        match (self, other) {
            (Self::Mixed, _) | (_, Self::Mixed) => Self::Mixed,
            (Self::Of(a), Self::Of(b)) => Self::Of([0, 1].map(|i| a[i].saturating_add(b[i]))),
            _ => Self::Any,
        }
    }

    fn of_all(degrees: &[Self]) -> Self {
        degrees.iter().copied().fold(Self::Any, Self::of_sum)
    }
}

impl Unary {
    fn apply(self, a: u64, p: u64) -> u64 {
        match self {
            Self::Scale(factor) => a.wrapping_mul(factor.into()),
            Self::Negate(from) => from.wrapping_sub(a),
            Self::Reduce(_) => a % p,
            Self::Raise { shift, .. } => a << shift,
            Self::High(shift) => a >> shift,
            Self::Low(width) => a & ((1 << width) - 1),
        }
    }
}

impl Program {
    pub fn run(&self, function: FunctionId, operands: &[Vec<u64>]) -> Vec<u64> {
        match &self[function].body {
            Body::Code(code) => code.run(
                operands,
                &u64::from,
                |op, &a| op.apply(a, self.prime.0.into()),
                |op, &a, &b| if op == Binary::Add { a.wrapping_add(b) } else { a.wrapping_mul(b) },
                &|callee, operands| self.run(callee, operands),
            ),
            Body::Loop(body) => {
                let narrow = |values: &Vec<u64>| values.iter().map(|&value| value as u32).collect();
                let operands: Vec<Vec<u32>> = operands.iter().map(narrow).collect();
                let result = self.run_loop(body, &operands, self[function].signature.result);
                result.into_iter().map(u64::from).collect()
            }
        }
    }

    /// What a loop means: its `length` results, by plain arithmetic modulo p.
    fn run_loop(&self, body: &Loop, operands: &[Vec<u32>], length: usize) -> Vec<u32> {
        let (k, a) = (&self.prime, &operands[0]);
        let n = (length / k.0 as usize).max(1);
        let point = |i: usize| (i * n % k.0 as usize) as u32;
        match body {
            Loop::Convolution(_) => product(k, a, &operands[1])
                .into_iter()
                .chain(std::iter::repeat(0))
                .take(length)
                .collect(),
            Loop::Matrix(rows) => {
                let entry = |sum: u32, &(i, c): &(u16, u32)| {
                    if a[usize::from(i)] == 0 {
                        sum
                    } else {
                        k.add(&sum, &k.mul(&a[usize::from(i)], &c))
                    }
                };
                rows.iter().map(|row| row.iter().fold(0, entry)).collect()
            }
            Loop::Evaluation => {
                let horner = |i: usize| {
                    a[i % n..]
                        .iter()
                        .step_by(n)
                        .rev()
                        .fold(0, |sum, c| k.add(&k.mul(&sum, &point(i / n)), c))
                };
                (0..length).map(horner).collect()
            }
            Loop::Interpolation => {
                let mut result = [&a[..n], &vec![0; length - n]].concat();
                for (i, &value) in a.iter().enumerate() {
                    let terms = result[n + i % n..].iter_mut().step_by(n).rev();
                    terms.fold(value, |term, c| {
                        *c = k.sub(c, &term);
                        k.mul(&term, &point(i / n))
                    });
                }
                result
            }
        }
    }

    /// Checks that every term of the result has these degrees in the operands.
    pub fn check_degree(&self, function: FunctionId, degrees: &[u32]) -> Result<(), Flaw> {
        let operands = [[1, 0], [0, 1]].map(Degree::Of);
        let wanted = Degree::Of([0, 1].map(|i| degrees.get(i).copied().unwrap_or(0)));
        (self.degree(function, &operands).of_sum(wanted) == wanted)
            .then_some(())
            .ok_or(Flaw::NotLinear)
    }

    fn degree(&self, function: FunctionId, operands: &[Degree]) -> Degree {
        let code = match &self[function].body {
            Body::Code(code) => code,
            Body::Loop(Loop::Convolution(_)) => return operands[0].of_product(operands[1]),
            Body::Loop(_) => return operands[0],
        };
        let lengths = operands.iter().zip(&self[function].signature.operands);
        let operands: Vec<Vec<Degree>> = lengths.map(|(&degree, &n)| vec![degree; n]).collect();
        let call = |callee: FunctionId, operands: &[Vec<Degree>]| {
            let operands: Vec<Degree> = operands.iter().map(|all| Degree::of_all(all)).collect();
            vec![self.degree(callee, &operands); self[callee].signature.result]
        };
        Degree::of_all(&code.run(
            &operands,
            &|constant| if constant == 0 { Degree::Any } else { Degree::Of([0, 0]) },
            |_, &a| a,
            |op, &a, &b| if op == Binary::Add { a.of_sum(b) } else { a.of_product(b) },
            &call,
        ))
    }
}
