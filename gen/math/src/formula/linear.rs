//! For p = 2, the part of a formula that is linear in the bits of its inputs, but for constants.

use super::{Formula, Node, Term};
use crate::field::Operator;

impl Node {
    /// Whether it multiplies two values that may differ.
    pub fn is_product(&self) -> bool {
        matches!(self.operator, Operator::Mul) && !self.is_square()
    }

    pub fn is_linear(&self) -> bool {
        !self.is_product() && !matches!(self.operator, Operator::Inverse | Operator::IfZero)
    }
}

impl Formula {
    /// Two formulas that make this one. The first has all that is linear, and its results are the
    /// inputs of the second.
    pub fn split_linear(&self) -> [Self; 2] {
        let (first, length) = (self.inputs.len(), self.inputs[0]);
        let mut is_linear = vec![true; first];
        for node in &self.nodes {
            is_linear.push(node.is_linear() && node.operands.iter().all(|term| is_linear[term.0]));
        }
        let is_constant = |term: &Term| {
            term.0.checked_sub(first).is_some_and(|i| self.nodes[i].operands.is_empty())
        };
        let later =
            self.nodes.iter().zip(&is_linear[first..]).filter(|(_, is_linear)| !**is_linear);
        let reads = later.flat_map(|(node, _)| &node.operands).chain(&self.results).copied();
        let mut passed =
            Vec::from_iter(reads.filter(|term| is_linear[term.0] && !is_constant(term)));
        passed.sort_unstable();
        passed.dedup();
        let rest = Self::new(&vec![length; passed.len()], |f, x| {
            let mut names: Vec<Term> = Vec::new();
            for term in self.terms() {
                let made = term
                    .0
                    .checked_sub(first)
                    .filter(|_| !is_linear[term.0] || is_constant(&term))
                    .map(|i| {
                        let node = &self.nodes[i];
                        f.push(
                            node.operator.clone(),
                            &Vec::from_iter(node.operands.iter().map(|term| names[term.0])),
                        )
                    });
                // Nothing later reads a linear term that is not passed on.
                names.push(
                    made.or_else(|| passed.binary_search(&term).ok().map(|i| x[i])).unwrap_or(term),
                );
            }
            self.results.iter().map(|term| names[term.0]).collect()
        });
        [Self { results: passed, ..self.clone() }.pruned(), rest.pruned()]
    }
}
