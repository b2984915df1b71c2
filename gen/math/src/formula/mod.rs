//! Arithmetic over a field, above any machine: what each operation means, and the rewrites that
//! lanes, residues and gates all share.

mod chain;
mod exponent;
mod linear;
mod operations;
mod root;
mod stages;
mod step;
mod sweep;
mod twist;
mod user;

use crate::algebra::Poly;
use crate::field::{AnyField, Operator};

pub use chain::Chains;
pub use operations::{Operation, Role, of_conversion, of_field};
pub use stages::{Cut, Stages};
pub use step::StepProduct;
pub use sweep::{Sweep, of_blocks, of_slices, of_subfield};
pub use twist::{Factor, Twist};
pub use user::{Parameter, UserFormula};

/// An input, or the value of a node, in the formula at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term(usize);

impl Term {
    /// The inputs come first.
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub operator: Operator,
    pub operands: Vec<Term>,
    /// A comment for the code that starts here.
    pub note: Option<String>,
}

impl Node {
    pub fn is_square(&self) -> bool {
        matches!((&self.operator, &self.operands[..]), (Operator::Mul, [a, b]) if a == b)
    }
}

/// Straight-line arithmetic. Each node reads only inputs and earlier nodes.
#[derive(Clone, Debug)]
pub struct Formula {
    /// The coordinates of each input.
    pub inputs: Vec<usize>,
    nodes: Vec<Node>,
    results: Vec<Term>,
}

impl Formula {
    /// The formula whose results `build` makes from inputs of these lengths.
    pub fn new(inputs: &[usize], build: impl FnOnce(&mut Self, &[Term]) -> Vec<Term>) -> Self {
        let mut formula = Self { inputs: inputs.to_vec(), nodes: Vec::new(), results: Vec::new() };
        formula.results = build(&mut formula, &(0..inputs.len()).map(Term).collect::<Vec<_>>());
        formula
    }

    /// One operator on the inputs.
    pub fn of(operator: Operator, inputs: &[usize]) -> Self {
        Self::new(inputs, |f, x| vec![f.push(operator, x)])
    }

    pub fn product(m: usize) -> Self {
        Self::of(Operator::Mul, &[m, m])
    }

    pub fn square(m: usize) -> Self {
        Self::new(&[m], |f, x| vec![f.push(Operator::Mul, &[x[0], x[0]])])
    }

    /// This formula, computed in another basis: each input enters it, and each result leaves it.
    pub fn in_other_basis(&self) -> Self {
        Self::new(&self.inputs, |f, x| {
            let entered: Vec<Term> = x.iter().map(|&a| f.push(Operator::Enter, &[a])).collect();
            f.note(entered[0], "Change the basis, compute there, and change back.");
            let results = f.include(self, &entered);
            results.into_iter().map(|result| f.push(Operator::Leave, &[result])).collect()
        })
    }

    /// The results of another formula, on these terms.
    pub fn include(&mut self, other: &Self, inputs: &[Term]) -> Vec<Term> {
        other.run(inputs, |node, x| {
            self.push(node.operator.clone(), &x.iter().copied().copied().collect::<Vec<_>>())
        })
    }

    /// This formula without the nodes that no result needs.
    pub fn pruned(&self) -> Self {
        let mut needed = vec![false; self.inputs.len() + self.nodes.len()];
        self.results.iter().for_each(|term| needed[term.0] = true);
        for (i, node) in self.nodes.iter().enumerate().rev() {
            let is_needed = needed[self.inputs.len() + i];
            node.operands.iter().for_each(|term| needed[term.0] |= is_needed);
        }
        let mut needed = needed.into_iter().skip(self.inputs.len());
        self.rewritten(|f, node, x| {
            if needed.next() == Some(true) { f.push(node.operator.clone(), x) } else { Term(0) }
        })
    }

    /// The formula in which `rewrite` stands for each node, on the new terms of its operands.
    pub fn rewritten(&self, mut rewrite: impl FnMut(&mut Self, &Node, &[Term]) -> Term) -> Self {
        Self::new(&self.inputs, |f, x| {
            self.run(x, |node, x| {
                rewrite(f, node, &x.iter().map(|term| **term).collect::<Vec<_>>())
            })
        })
    }

    pub fn note(&mut self, term: Term, text: impl Into<String>) {
        self.nodes[term.0 - self.inputs.len()].note = Some(text.into());
    }

    /// How often the value of each node is read.
    pub fn readers(&self) -> Vec<usize> {
        let mut readers = vec![0; self.inputs.len() + self.nodes.len()];
        let reads = self.nodes.iter().flat_map(|node| &node.operands).chain(&self.results);
        reads.for_each(|term| readers[term.0] += 1);
        readers.split_off(self.inputs.len())
    }

    pub fn push(&mut self, operator: Operator, operands: &[Term]) -> Term {
        self.nodes.push(Node { operator, operands: operands.to_vec(), note: None });
        Term(self.inputs.len() + self.nodes.len() - 1)
    }

    /// The inputs, and then the nodes.
    pub fn terms(&self) -> impl Iterator<Item = Term> + use<> {
        (0..self.inputs.len() + self.nodes.len()).map(Term)
    }

    /// Whether it is one operator on its inputs, in their order.
    pub fn is_one_node(&self) -> bool {
        let [node] = &self.nodes[..] else { return false };
        let mut terms = [&node.operands[..], &self.results].concat();
        terms.dedup();
        self.results.len() == 1
            && self.terms().eq(terms)
            && node.is_square() == (node.operands.len() > self.inputs.len())
    }

    pub fn results(&self) -> &[Term] {
        &self.results
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The results on any kind of value. `step` gets each node, and the values of its operands.
    pub fn run<V: Clone>(&self, inputs: &[V], mut step: impl FnMut(&Node, &[&V]) -> V) -> Vec<V> {
        let mut values = inputs.to_vec();
        for node in &self.nodes {
            let value =
                step(node, &node.operands.iter().map(|term| &values[term.0]).collect::<Vec<_>>());
            values.push(value);
        }
        self.results.iter().map(|term| values[term.0].clone()).collect()
    }

    /// The results by the reference arithmetic, if they exist.
    pub fn evaluate(&self, field: &AnyField, inputs: &[Poly]) -> Option<Vec<Poly>> {
        let mut exists = true;
        let results = self.run(inputs, |node, operands| {
            let value = field.apply(&node.operator, operands);
            exists &= value.is_some();
            value.unwrap_or_default()
        });
        exists.then_some(results)
    }

    /// The degree in each input that all terms of its results have, if it is made of sums,
    /// products and linear maps and they have one. For p = 2 a square is linear.
    pub fn degrees(&self, p: u32) -> Option<Vec<u32>> {
        let input = |i| Some((0..self.inputs.len()).map(|j| u32::from(i == j)).collect());
        let inputs: Vec<Option<Vec<u32>>> = (0..self.inputs.len()).map(input).collect();
        let results = self.run(&inputs, |node, x| match node.operator {
            Operator::Add | Operator::Sub => x[0].clone().filter(|_| x[0] == x[1]),
            Operator::Mul if p == 2 && node.is_square() => x[0].clone(),
            Operator::Frobenius(_) if p == 2 => x[0].clone(),
            Operator::Mul => {
                Some(x[0].as_ref()?.iter().zip(x[1].as_ref()?).map(|(a, b)| a + b).collect())
            }
            Operator::Neg
            | Operator::Enter
            | Operator::Leave
            | Operator::Times(_)
            | Operator::Map(_)
            | Operator::Trace
            | Operator::TraceTo(_) => x[0].clone(),
            _ => None,
        });
        results.into_iter().reduce(|a, b| a.filter(|a| Some(a) == b.as_ref()))?
    }
}
