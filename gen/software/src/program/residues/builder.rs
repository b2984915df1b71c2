//! Builds straight-line code on residues. It tracks a bound for each value, and puts in a
//! reduction only where the next operation could overflow.

use std::collections::HashMap;

use gfsmith_math::algebra::dense::{Prime, Scalars};

use super::bounds::Bound;
use super::{Code, Node, Reduction, Value};

/// A linear combination that has no operations yet: values, each with its factor.
pub type Form = Vec<(Value, u32)>;

pub struct Builder {
    pub prime: Prime,
    code: Code,
    bounds: Vec<Bound>,
    interned: HashMap<Node, Value>,
}

impl Builder {
    pub const ZERO: Value = Value(0);

    /// The code that `build` makes from operands of these lengths. Its results are then reduced.
    pub fn build(
        prime: Prime,
        operands: &[usize],
        build: impl FnOnce(&mut Self, &[Vec<Value>]) -> Vec<Value>,
    ) -> Code {
        let code = Code { nodes: Vec::new(), comments: Vec::new(), result: Vec::new() };
        let mut b = Self { prime, code, bounds: Vec::new(), interned: HashMap::new() };
        b.node(Node::Zero);
        let input = |(operand, &length): (usize, &usize)| {
            (0..length).map(|index| b.node(Node::Input { operand, index })).collect()
        };
        let inputs: Vec<Vec<Value>> = operands.iter().enumerate().map(input).collect();
        let result = build(&mut b, &inputs);
        b.code.result = result.into_iter().map(|value| b.reduce(value)).collect();
        b.code
    }

    /// Starts a commented stretch.
    pub fn phase(&mut self, comment: impl Into<String>) {
        self.code.comments.push((self.code.nodes.len(), comment.into()));
    }

    fn p(&self) -> u64 {
        self.prime.0.into()
    }

    /// An operation as it is. It must not be able to overflow.
    pub fn node(&mut self, node: Node) -> Value {
        let node = match node {
            Node::Add(Self::ZERO, other) | Node::Add(other, Self::ZERO) | Node::Scale(other, 1) => {
                return other;
            }
            Node::Mul(Self::ZERO, _) | Node::Mul(_, Self::ZERO) | Node::Negate(Self::ZERO, _) => {
                return Self::ZERO;
            }
            Node::Mul(a, b) => Node::Mul(a.min(b), a.max(b)),
            other => other,
        };
        if let Some(&value) = self.interned.get(&node) {
            return value;
        }
        self.bounds.push(Bound::of(self.p(), node, &self.bounds).expect("the builder leaves room"));
        self.code.nodes.push(node);
        *self.interned.entry(node).or_insert(Value(self.bounds.len() as u32 - 1))
    }

    fn bound(&self, value: Value) -> u64 {
        self.bounds[value.index()].slots[0]
    }

    pub fn slots(&self, value: Value) -> usize {
        self.bounds[value.index()].slots.len()
    }

    pub fn reduce(&mut self, value: Value) -> Value {
        match self.bound(value) {
            bound if bound < self.p() => value,
            bound => self.node(Node::Reduce(value, Reduction::for_bound(bound))),
        }
    }

    /// Whether a term of this size can be negated, and then added to a reduced sum.
    fn has_room(&self, size: u128) -> bool {
        size <= u128::from(u64::MAX - 2 * self.p())
    }

    pub fn mul(&mut self, mut a: Value, mut b: Value) -> Value {
        while !self.has_room(u128::from(self.bound(a)) * u128::from(self.bound(b))) {
            let larger = if self.bound(a) >= self.bound(b) { &mut a } else { &mut b };
            *larger = self.reduce(*larger);
        }
        self.node(Node::Mul(a, b))
    }

    fn scale(&mut self, value: Value, factor: u32) -> Value {
        let fits = self.has_room(u128::from(self.bound(value)) * u128::from(factor));
        let value = if fits { value } else { self.reduce(value) };
        self.node(Node::Scale(value, factor))
    }

    fn add(&mut self, mut a: Value, mut b: Value) -> Value {
        while self.bound(a).checked_add(self.bound(b)).is_none() {
            let larger = if self.bound(a) >= self.bound(b) { &mut a } else { &mut b };
            *larger = self.reduce(*larger);
        }
        self.node(Node::Add(a, b))
    }

    /// The value of a form. Terms of one factor are added first, and each factor is taken as
    /// positive or negative, whichever is smaller.
    pub fn sum(&mut self, mut form: Form) -> Value {
        let k = self.prime;
        form.sort_unstable();
        let merge =
            |run: &[(Value, u32)]| (run.iter().fold(0, |sum, term| k.add(&sum, &term.1)), run[0].0);
        let mut terms: Vec<(u32, Value)> = form.chunk_by(|a, b| a.0 == b.0).map(merge).collect();
        terms.retain(|&(factor, value)| factor != 0 && value != Self::ZERO);
        terms.sort_unstable();
        let mut sums = [Self::ZERO; 2];
        for run in terms.chunk_by(|a, b| a.0 == b.0) {
            // Up to 9, a factor costs one instruction, as a negation does.
            let is_negative = run[0].0 > k.0 / 2 && run[0].0 > 9;
            let sum = run.iter().fold(Self::ZERO, |sum, term| self.add(sum, term.1));
            let scaled = self.scale(sum, if is_negative { k.0 - run[0].0 } else { run[0].0 });
            sums[usize::from(is_negative)] = self.add(sums[usize::from(is_negative)], scaled);
        }
        let negative = self.scale(sums[1], 1);
        let negated =
            self.node(Node::Negate(negative, self.bound(negative).next_multiple_of(self.p())));
        self.add(sums[0], negated)
    }
}
