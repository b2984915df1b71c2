//! Arithmetic over a field, above any machine: what each operation means, and the rewrites that
//! lanes, residues and gates all share.

mod operations;

use crate::algebra::Poly;
use crate::field::{AnyField, Operator};

pub use operations::{Operation, Role, of_conversion, of_field};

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

    pub fn push(&mut self, operator: Operator, operands: &[Term]) -> Term {
        self.nodes.push(Node { operator, operands: operands.to_vec() });
        Term(self.inputs.len() + self.nodes.len() - 1)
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
            Operator::Mul => {
                Some(x[0].as_ref()?.iter().zip(x[1].as_ref()?).map(|(a, b)| a + b).collect())
            }
            Operator::Times(_) | Operator::Map(_) | Operator::Trace | Operator::TraceTo(_) => {
                x[0].clone()
            }
            _ => None,
        });
        results.into_iter().reduce(|a, b| a.filter(|a| Some(a) == b.as_ref()))?
    }
}
