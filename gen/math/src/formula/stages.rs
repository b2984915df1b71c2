//! A formula along slices, cut into stages that each run on a whole block of elements.
//!
//! Between two stages a block of values can be inverted at once. What depends on the scalars alone is
//! computed before the first.

use std::collections::{BTreeMap, BTreeSet};

use super::{Formula, Node, Operation, Role, Sweep, Term};
use crate::field::Operator;

/// One stage: some nodes of the whole formula, as a formula of their own.
pub struct Cut {
    pub sweep: Sweep,
    /// The terms of the whole formula that are its operands, its scalars and its results.
    pub operands: Vec<Term>,
    pub scalars: Vec<Term>,
    pub results: Vec<Term>,
}

pub struct Stages<'a> {
    whole: &'a Sweep,
    fixed: Vec<bool>,
}

impl<'a> Stages<'a> {
    pub fn new(whole: &'a Sweep) -> Self {
        Self { whole, fixed: whole.fixed() }
    }

    fn formula(&self) -> &'a Formula {
        &self.whole.operation.meaning
    }

    /// The node that a term is, unless it is an input.
    pub fn node(&self, term: Term) -> Option<&'a Node> {
        term.0.checked_sub(self.formula().inputs.len()).map(|index| &self.formula().nodes[index])
    }

    /// Whether this term is the inverse of a value that varies along the slices.
    pub fn is_inverse(&self, term: Term) -> bool {
        !self.fixed[term.0]
            && self.node(term).is_some_and(|node| matches!(node.operator, Operator::Inverse))
    }

    /// Whether anything is computed from the scalars alone.
    pub fn has_fixed_work(&self) -> bool {
        let is_work = |node: &Node| !node.operands.is_empty();
        self.formula()
            .terms()
            .any(|term| self.fixed[term.0] && self.node(term).is_some_and(is_work))
    }

    /// The nodes that vary, in *rounds*. A round needs only the inverses of earlier ones, and there
    /// is one at least. The last has no inverse.
    pub fn rounds(&self) -> Vec<Vec<Term>> {
        let (mut ready, mut rounds) = (vec![0; self.fixed.len()], vec![Vec::new()]);
        for term in self.formula().terms().filter(|term| !self.fixed[term.0]) {
            let Some(node) = self.node(term) else { continue };
            let round = node.operands.iter().map(|operand| ready[operand.0]).max().unwrap_or(0);
            ready[term.0] = round + usize::from(self.is_inverse(term));
            rounds.resize(rounds.len().max(ready[term.0] + 1), Vec::new());
            rounds[round].push(term);
        }
        rounds
    }

    /// The terms that some nodes read.
    fn reads(&self, nodes: &[Term]) -> BTreeSet<Term> {
        nodes
            .iter()
            .filter_map(|&term| self.node(term))
            .flat_map(|node| node.operands.clone())
            .collect()
    }

    /// The stage that computes `nodes`, of which later ones read those that are `wanted`. In the place
    /// of an inverse it gives what is to be inverted. With no `wanted`, it gives the formula's results.
    pub fn cut(&self, name: String, nodes: &[Term], wanted: Option<&BTreeSet<Term>>) -> Cut {
        let results: Vec<Term> = match wanted {
            Some(wanted) => nodes.iter().copied().filter(|term| wanted.contains(term)).collect(),
            None => self.formula().results.clone(),
        };
        let mut read = self.reads(nodes);
        read.extend(&results);
        let is_constant =
            |term: &Term| self.node(*term).is_some_and(|node| node.operands.is_empty());
        let constants: Vec<Term> = read.iter().copied().filter(is_constant).collect();
        read.retain(|term| !nodes.contains(term) && !is_constant(term));
        let (scalars, mut operands): (Vec<Term>, Vec<Term>) =
            read.into_iter().partition(|term| self.fixed[term.0]);
        operands.extend(operands.is_empty().then_some(Term(0)));

        let inputs = [&operands[..], &scalars].concat();
        let meaning = Formula::new(&vec![self.whole.operation.length; inputs.len()], |f, x| {
            let mut renamed: BTreeMap<Term, Term> =
                inputs.iter().copied().zip(x.iter().copied()).collect();
            for (&term, node) in
                constants.iter().chain(nodes).filter_map(|term| Some((term, self.node(*term)?)))
            {
                let operands: Vec<Term> =
                    node.operands.iter().map(|operand| renamed[operand]).collect();
                let own = if self.is_inverse(term) {
                    operands[0]
                } else {
                    f.push(node.operator.clone(), &operands)
                };
                renamed.insert(term, own);
            }
            results.iter().map(|term| renamed[term]).collect()
        });
        let sums =
            if wanted.is_some() { vec![false; results.len()] } else { self.whole.sums.clone() };
        let operation = Operation::new(&name, "the results of a stage", Role::Formula, meaning);
        let sweep = Sweep { name, operation, scalars: scalars.len(), sums, has_nibbles: false };
        Cut { sweep, operands, scalars, results }
    }

    /// The formula from the scalars to some fixed terms. It runs on single elements alone.
    pub fn prelude(&self, name: String, terms: &[Term]) -> Sweep {
        let meaning = self.whole.of_scalars(terms).meaning;
        let operation =
            Operation::new(&name, "the values that do not vary", Role::Formula, meaning.pruned());
        Sweep { name, operation, scalars: 0, sums: vec![false; terms.len()], has_nibbles: false }
    }
}
