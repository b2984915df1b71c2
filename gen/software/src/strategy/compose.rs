//! A formula as one function, whose nodes are calls: on lanes, and on residues.

use gfsmith_math::field::Operator;
use gfsmith_math::formula::{Formula, Node};

use crate::program::residues::{self, Step};
use crate::program::{FunctionId, Program, Signature, Value};

/// The function that computes a node, and how many times it runs. On lanes, a sum needs none.
pub type Call = Option<(FunctionId, usize)>;

pub trait Compose {
    /// `calls` has an entry for each node.
    fn compose(&mut self, signature: Signature, formula: &Formula, calls: &[Call]) -> FunctionId;

    fn compose_by(
        &mut self,
        signature: Signature,
        formula: &Formula,
        call: impl FnMut(&Node) -> Call,
    ) -> FunctionId {
        self.compose(signature, formula, &formula.nodes().iter().map(call).collect::<Vec<_>>())
    }

    /// Defines `meaning` by `inner`, which computes it in the basis that `maps` lead to and from.
    fn in_basis(
        &mut self,
        signature: Signature,
        meaning: &Formula,
        maps: [FunctionId; 2],
        inner: FunctionId,
    ) -> FunctionId {
        self.compose_by(signature, &meaning.in_other_basis(), |node| match node.operator {
            Operator::Enter => Some((maps[0], 1)),
            Operator::Leave => Some((maps[1], 1)),
            _ => Some((inner, 1)),
        })
    }
}

impl Compose for Program {
    fn compose(&mut self, signature: Signature, formula: &Formula, calls: &[Call]) -> FunctionId {
        self.define(signature, |b, inputs| {
            let mut calls = calls.iter();
            let results = formula.run(inputs, |node, operands| {
                node.note.iter().for_each(|note| b.phase("t", note));
                let mut operands: Vec<&[Value]> = operands.iter().map(|lanes| &lanes[..]).collect();
                // A constant's function ignores an operand.
                operands.extend(operands.is_empty().then_some(&inputs[0][..]));
                match calls.next().copied().flatten() {
                    Some((function, rounds)) => {
                        let count = b.program[function].signature.operands.len();
                        b.repeat(function, &operands[..count], rounds)
                    }
                    None => operands.iter().fold(Vec::new(), |sum, term| b.add(&sum, term)),
                }
            });
            results.concat()
        })
    }
}

impl Compose for residues::Program {
    /// The last node is the result.
    fn compose(&mut self, signature: Signature, formula: &Formula, calls: &[Call]) -> FunctionId {
        let (count, mut steps) = (formula.inputs.len(), Vec::new());
        formula.run(&(0..count).collect::<Vec<_>>(), |_, operands| {
            let (function, rounds) = calls[steps.len()].expect("on residues each node is a call");
            let operands = operands.iter().take(self[function].signature.operands.len());
            steps.push(Step {
                function,
                operands: operands.map(|&&index| index).collect(),
                rounds,
            });
            count + steps.len() - 1
        });
        self.add(signature, residues::Body::Calls(steps))
    }
}
