//! Running a program on residues, and finding its degree in each operand.

use gfsmith_math::algebra::dense::{Scalars, product};

use super::{Body, Code, Node, Program, Step};
use crate::program::{Flaw, FunctionId};

/// The degree of every term of a value in a and in b; `None` for zero.
type Degree = Option<[u32; 2]>;

fn joined(a: Degree, b: Degree) -> Result<Degree, Flaw> {
    a.zip(b).is_none_or(|(a, b)| a == b).then_some(a.or(b)).ok_or(Flaw::NotLinear)
}

fn multiplied(a: Degree, b: Degree) -> Degree {
    a.zip(b).map(|(a, b)| [0, 1].map(|i| a[i].saturating_add(b[i])))
}

/// Runs calls on vectors, or on anything that stands for them.
fn run_calls<T: Clone, E>(
    steps: &[Step],
    operands: &[T],
    call: impl Fn(FunctionId, &[T]) -> Result<T, E>,
) -> Result<T, E> {
    let mut values = operands.to_vec();
    for step in steps {
        let mut operands: Vec<T> = step.operands.iter().map(|&i| values[i].clone()).collect();
        for _ in 0..step.rounds {
            operands[0] = call(step.function, &operands)?;
        }
        values.push(operands.swap_remove(0));
    }
    Ok(values.swap_remove(values.len() - 1))
}

impl Program {
    pub fn run(&self, function: FunctionId, operands: &[Vec<u32>]) -> Vec<u32> {
        let (k, a, length) = (&self.prime, &operands[0], self[function].signature.result);
        let n = (length / k.0 as usize).max(1);
        let point = |i: usize| (i * n % k.0 as usize) as u32;
        match &self[function].body {
            Body::Code(code) => run_code(k.0.into(), code, operands),
            Body::Calls(steps) => {
                let Ok(result) =
                    run_calls::<_, std::convert::Infallible>(steps, operands, |f, x| {
                        Ok(self.run(f, x))
                    });
                result
            }
            Body::Convolution(_) => product(k, a, &operands[1])
                .into_iter()
                .chain(std::iter::repeat(0))
                .take(length)
                .collect(),
            Body::Matrix(rows) => {
                let entry = |sum: u32, &(i, c): &(u16, u32)| {
                    if a[usize::from(i)] == 0 {
                        sum
                    } else {
                        k.add(&sum, &k.mul(&a[usize::from(i)], &c))
                    }
                };
                rows.iter().map(|row| row.iter().fold(0, entry)).collect()
            }
            Body::Evaluation => {
                let horner = |i: usize| {
                    a[i % n..]
                        .iter()
                        .step_by(n)
                        .rev()
                        .fold(0, |sum, c| k.add(&k.mul(&sum, &point(i / n)), c))
                };
                (0..length).map(horner).collect()
            }
            Body::Interpolation => {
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
        let operands = &[Some([1, 0]), Some([0, 1])][..self[function].signature.operands.len()];
        joined(
            self.degree(function, operands)?,
            Some([0, 1].map(|i| degrees.get(i).copied().unwrap_or(0))),
        )
        .map(drop)
    }

    fn degree(&self, function: FunctionId, operands: &[Degree]) -> Result<Degree, Flaw> {
        let code = match &self[function].body {
            Body::Code(code) => code,
            Body::Calls(steps) => return run_calls(steps, operands, |f, x| self.degree(f, x)),
            Body::Convolution(_) => return Ok(multiplied(operands[0], operands[1])),
            Body::Matrix(_) | Body::Evaluation | Body::Interpolation => return Ok(operands[0]),
        };
        let mut degrees: Vec<Degree> = Vec::with_capacity(code.nodes.len());
        for node in &code.nodes {
            degrees.push(match *node {
                Node::Input { operand, .. } => operands[operand],
                Node::Mul(a, b) => multiplied(degrees[a.index()], degrees[b.index()]),
                _ => node
                    .reads()
                    .iter()
                    .try_fold(None, |all, read| joined(all, degrees[read.index()]))?,
            });
        }
        code.result.iter().try_fold(None, |all, value| joined(all, degrees[value.index()]))
    }
}

fn run_code(p: u64, code: &Code, operands: &[Vec<u32>]) -> Vec<u32> {
    let mut values: Vec<u64> = Vec::with_capacity(code.nodes.len());
    for node in &code.nodes {
        let of = |value: super::Value| values[value.index()];
        values.push(match *node {
            Node::Zero => 0,
            Node::Input { operand, index } => operands[operand][index].into(),
            Node::Add(a, b) => of(a).wrapping_add(of(b)),
            Node::Mul(a, b) => of(a).wrapping_mul(of(b)),
            Node::Scale(a, factor) => of(a).wrapping_mul(factor.into()),
            Node::Negate(a, from) => from.wrapping_sub(of(a)),
            Node::Reduce(a, _) => of(a) % p,
            Node::Pack { low, high, shift, .. } => of(low) | of(high) << shift,
            Node::High(a, shift) => of(a) >> shift,
            Node::Low(a, width) => of(a) & ((1 << width) - 1),
        });
    }
    code.result.iter().map(|value| values[value.index()] as u32).collect()
}
