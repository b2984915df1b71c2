//! The operations on residues. Each value has a bound, and is reduced only where the next
//! operation could overflow.

use gfsmith_math::algebra::dense::Scalars;

use super::bounds::Bound;
use super::{Binary, Builder, Node, Reduction, Unary};
use crate::program::Value;

/// A linear combination that has no operations yet: values, each with its factor.
pub type Form = Vec<(Value, u32)>;

impl Builder<'_> {
    pub(super) fn p(&self) -> u64 {
        self.program.prime.0.into()
    }

    fn intern(&mut self, node: Node, bound: Option<Bound>) -> Value {
        self.find(&node).unwrap_or_else(|| self.push(node, bound.expect("the builder leaves room")))
    }

    /// An operation with no reduction before it. It must not be able to overflow.
    pub fn unary(&mut self, op: Unary, a: Value) -> Value {
        match (op, a) {
            (Unary::Scale(1), _) | (Unary::Negate(_), Self::ZERO) => a,
            _ => self.intern(Node::Unary(op, a), self.known[a.index()].unary(op, self.p())),
        }
    }

    /// An operation with no reduction before it. It must not be able to overflow.
    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let (a, b) = match (op, a, b) {
            (Binary::Add, Self::ZERO, other) | (Binary::Add, other, Self::ZERO) => return other,
            (Binary::Add, ..) => (a, b),
            (Binary::Mul, Self::ZERO, _) | (Binary::Mul, _, Self::ZERO) => return Self::ZERO,
            (Binary::Mul, ..) => (a.min(b), a.max(b)),
        };
        self.intern(
            Node::Binary(op, a, b),
            self.known[a.index()].binary(op, &self.known[b.index()]),
        )
    }

    fn bound(&self, value: Value) -> u64 {
        self.known[value.index()].slots[0]
    }

    pub fn slots(&self, value: Value) -> usize {
        self.known[value.index()].slots.len()
    }

    pub fn reduce(&mut self, value: Value) -> Value {
        match self.bound(value) {
            bound if bound < self.p() => value,
            bound => self.unary(Unary::Reduce(Reduction::for_bound(bound)), value),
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
        self.binary(Binary::Mul, a, b)
    }

    fn scale(&mut self, value: Value, factor: u32) -> Value {
        let fits = self.has_room(u128::from(self.bound(value)) * u128::from(factor));
        let value = if fits { value } else { self.reduce(value) };
        self.unary(Unary::Scale(factor), value)
    }

    fn add(&mut self, mut a: Value, mut b: Value) -> Value {
        while self.bound(a).checked_add(self.bound(b)).is_none() {
            let larger = if self.bound(a) >= self.bound(b) { &mut a } else { &mut b };
            *larger = self.reduce(*larger);
        }
        self.binary(Binary::Add, a, b)
    }

    /// The value of a form. Terms of one factor are added first, and each factor is taken as
    /// positive or negative, whichever is smaller.
    pub fn sum(&mut self, mut form: Form) -> Value {
        let k = self.program.prime;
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
            self.unary(Unary::Negate(self.bound(negative).next_multiple_of(self.p())), negative);
        self.add(sums[0], negated)
    }
}
