//! A formula as one function, whose nodes are calls.

use gfsmith_math::field::Operator;
use gfsmith_math::formula::{Formula, Node};

use super::{FunctionId, Isa, Program, Signature, Value};

/// The function that computes a node, and how many times it runs. A sum needs none.
pub type Rounds = Option<(FunctionId, usize)>;

impl<I: Isa> Program<I> {
    /// `calls` has an entry for each node.
    pub fn compose(
        &mut self,
        signature: Signature,
        formula: &Formula,
        calls: &[Rounds],
    ) -> FunctionId {
        self.define(signature, |b, inputs| {
            let mut calls = calls.iter();
            let results = formula.run(inputs, |node, operands| {
                node.note.iter().for_each(|note| b.phase("t", note));
                let mut operands: Vec<&[Value]> =
                    operands.iter().map(|values| &values[..]).collect();
                // A constant's function ignores an operand.
                operands.extend(operands.is_empty().then_some(&inputs[0][..]));
                match calls.next().copied().flatten() {
                    Some((function, rounds)) => b.repeat(function, &operands, rounds),
                    None => operands.iter().fold(Vec::new(), |sum, term| I::add(b, &sum, term)),
                }
            });
            results.concat()
        })
    }

    pub fn compose_by(
        &mut self,
        signature: Signature,
        formula: &Formula,
        call: impl FnMut(&Node) -> Rounds,
    ) -> FunctionId {
        self.compose(signature, formula, &formula.nodes().iter().map(call).collect::<Vec<_>>())
    }

    /// Defines `meaning` by `inner`, which computes it in the basis that `maps` lead to and from.
    pub fn in_basis(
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
