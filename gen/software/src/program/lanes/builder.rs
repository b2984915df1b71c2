//! The operations on lanes, with the rules that fold them.
//!
//! The builder tracks which bits of each value can be set. That lets a formula be written for any
//! size, with its empty words and idle masks folding away.

use super::cost::ready_time;
use super::{Binary, Builder, Half, Node, Unary, Word};
use crate::program::Value;

/// The permutation of bytes that moves none.
const IN_PLACE: u128 = 0x0f0e0d0c_0b0a0908_07060504_03020100;

/// What is tracked about a lane.
pub struct Known {
    /// The bits that can be set.
    pub(super) support: u128,
    /// About when it is ready.
    pub(super) ready: u64,
}

impl Builder<'_> {
    pub(super) fn ready_time(&self, node: &Node) -> u64 {
        ready_time(self.program, node, &|value| self.known[value.index()].ready)
    }

    fn intern(&mut self, node: Node, support: u128) -> Value {
        if support == 0 {
            return Self::ZERO;
        }
        self.find(&node).unwrap_or_else(|| {
            let ready = self.ready_time(&node);
            self.push(node, Known { support, ready })
        })
    }

    pub fn constant(&mut self, bits: u128) -> Value {
        self.intern(Node::Const(bits), bits)
    }

    fn as_constant(&self, value: Value) -> Option<u128> {
        match self.nodes[value.index()] {
            Node::Const(bits) => Some(bits),
            _ => (self.support(value) == 0).then_some(0),
        }
    }

    /// The bits of `value` that can be set.
    pub fn support(&self, value: Value) -> u128 {
        self.known[value.index()].support
    }

    /// Whether `a` is expected to be ready after `b`.
    pub fn is_later(&self, a: Value, b: Value) -> bool {
        self.known[a.index()].ready > self.known[b.index()].ready
    }

    /// The bits of `word` that can be set.
    pub fn word_support(&self, word: Word) -> u64 {
        word.half.pick(self.support(word.lane))
    }

    /// Notes that terms cancel, so that `value` has no bit outside `support`. The proof does not
    /// take this on trust.
    pub fn assume(&mut self, value: Value, support: u128) {
        self.known[value.index()].support &= support;
    }

    pub fn xor(&mut self, a: Value, b: Value) -> Value {
        match (self.as_constant(a), self.as_constant(b)) {
            _ if a == b => Self::ZERO,
            (Some(a), Some(b)) => self.constant(a ^ b),
            (Some(0), _) => b,
            (_, Some(0)) => a,
            _ => self.without(a, b, 2).or_else(|| self.without(b, a, 2)).unwrap_or_else(|| {
                self.intern(
                    Node::Binary(Binary::Xor, a.min(b), a.max(b)),
                    self.support(a) | self.support(b),
                )
            }),
        }
    }

    /// `sum` without its term `term`, if that is at most `depth` XORs down.
    fn without(&mut self, sum: Value, term: Value, depth: usize) -> Option<Value> {
        let Node::Binary(Binary::Xor, a, b) = self.nodes[sum.index()] else { return None };
        [(a, b), (b, a)].into_iter().find_map(|(this, other)| {
            if this == term {
                return Some(other);
            }
            let rest = if depth > 1 { self.without(this, term, depth - 1) } else { None }?;
            Some(self.xor(rest, other))
        })
    }

    /// The sum, as a balanced tree.
    pub fn sum(&mut self, terms: &[Value]) -> Value {
        if terms.len() <= 1 {
            return terms.first().copied().unwrap_or(Self::ZERO);
        }
        let (first, second) = terms.split_at(terms.len() / 2);
        let (first, second) = (self.sum(first), self.sum(second));
        self.xor(first, second)
    }

    /// The lane-wise sum. A shorter operand counts as padded with zeros.
    pub fn add(&mut self, a: &[Value], b: &[Value]) -> Vec<Value> {
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        let lane =
            |(i, &value): (usize, &Value)| short.get(i).map_or(value, |&s| self.xor(value, s));
        long.iter().enumerate().map(lane).collect()
    }

    pub fn and(&mut self, a: Value, b: Value) -> Value {
        let support = self.support(a) & self.support(b);
        match (self.as_constant(a), self.as_constant(b)) {
            (Some(a), Some(b)) => self.constant(a & b),
            (Some(_), None) => self.and(b, a),
            (None, Some(_)) if support == self.support(a) => a,
            (None, Some(_)) => self.intern(Node::Binary(Binary::And, a, b), support),
            (None, None) => self.intern(Node::Binary(Binary::And, a.min(b), a.max(b)), support),
        }
    }

    /// Keeps the bits of `a` that `mask` has.
    pub fn mask(&mut self, a: Value, mask: u128) -> Value {
        let mask = self.constant(mask);
        self.and(a, mask)
    }

    /// Shifts each word left, or right for a negative amount.
    pub fn shift(&mut self, a: Value, amount: isize) -> Value {
        match amount {
            0 => a,
            1..64 => self.unary(Unary::Shl(amount as u32), a),
            -63..0 => self.unary(Unary::Shr(-amount as u32), a),
            _ => Self::ZERO,
        }
    }

    pub fn unary(&mut self, op: Unary, a: Value) -> Value {
        match self.as_constant(a) {
            Some(bits) => self.constant(op.apply(bits)),
            None => self.intern(Node::Unary(op, a), op.reach(self.support(a))),
        }
    }

    /// An operation whose second operand says how to move or map the bits of `a`.
    pub fn binary(&mut self, op: Binary, a: Value, control: Value) -> Value {
        let support = match (self.as_constant(a), self.as_constant(control)) {
            (Some(a), Some(control)) => return self.constant(op.apply(a, control)),
            _ if matches!(op, Binary::Integer(_)) => u128::MAX,
            _ if matches!(op, Binary::Zip(_)) => op.apply(self.support(a), self.support(control)),
            (Some(0), _) => 0,
            (_, Some(0)) if matches!(op, Binary::ShlBy | Binary::ShrBy) => return a,
            (_, Some(IN_PLACE)) if op == Binary::Permute => return a,
            (_, Some(control)) if op != Binary::AffineInverse => {
                op.reach_by(self.support(a), control)
            }
            _ if matches!(op, Binary::Affine | Binary::AffineInverse | Binary::MulBytes) => {
                op.reach(self.support(a), self.support(control))
            }
            _ => u128::MAX,
        };
        self.intern(Node::Binary(op, a, control), support)
    }

    /// [`binary`](Self::binary), where the second operand is a constant.
    pub fn by_constant(&mut self, op: Binary, a: Value, control: u128) -> Value {
        let control = self.constant(control);
        self.binary(op, a, control)
    }

    /// The first place that holds the same word: packing does not have to be undone.
    fn origin(&mut self, word: Word) -> Word {
        match (&self.nodes[word.lane.index()], word.half) {
            _ if self.word_support(word) == 0 => Word::low(Self::ZERO),
            (&Node::Binary(Binary::Pack(half, _), lane, _), Half::Low)
            | (&Node::Binary(Binary::Pack(_, half), _, lane), Half::High) => Word { lane, half },
            _ => word,
        }
    }

    /// The lane `[low, high]`.
    pub fn pack(&mut self, low: Word, high: Word) -> Value {
        let (low, high) = (self.origin(low), self.origin(high));
        for lane in [low.lane, high.lane] {
            if self.origin(Word::low(lane)) == low && self.origin(Word::high(lane)) == high {
                return lane;
            }
        }
        let op = Binary::Pack(low.half, high.half);
        match (self.as_constant(low.lane), self.as_constant(high.lane)) {
            (Some(a), Some(b)) => self.constant(op.apply(a, b)),
            _ => {
                let support = op.apply(self.support(low.lane), self.support(high.lane));
                self.intern(Node::Binary(op, low.lane, high.lane), support)
            }
        }
    }

    /// The lane `[word, 0]`.
    pub fn widen(&mut self, word: Word) -> Value {
        let zero = Word::low(Self::ZERO);
        self.pack(word, zero)
    }

    /// The lanes that hold `words`.
    pub fn pack_all(&mut self, words: &[Word]) -> Vec<Value> {
        let zero = Word::low(Self::ZERO);
        words.chunks(2).map(|pair| self.pack(pair[0], *pair.get(1).unwrap_or(&zero))).collect()
    }

    /// The lane with the words of `a` exchanged.
    pub fn swap(&mut self, a: Value) -> Value {
        self.pack(Word::high(a), Word::low(a))
    }

    /// The carry-less product.
    pub fn clmul(&mut self, a: Word, b: Word) -> Value {
        let (a, b) = (self.origin(a), self.origin(b));
        let constant = |word: Word| self.as_constant(word.lane).map(|bits| word.half.pick(bits));
        let op = Binary::Clmul(a.half, b.half);
        match (constant(a), constant(b)) {
            (Some(0), _) | (_, Some(0)) => Self::ZERO,
            (Some(a), Some(b)) => {
                self.constant(Binary::Clmul(Half::Low, Half::Low).apply(a.into(), b.into()))
            }
            (Some(_), None) => self.clmul(b, a),
            (None, Some(1)) => self.widen(a),
            (None, Some(k)) if k.count_ones() <= 8 => self.unary(Unary::Times(a.half, k), a.lane),
            _ => {
                let support = op.reach(self.support(a.lane), self.support(b.lane));
                self.intern(Node::Binary(op, a.lane, b.lane), support)
            }
        }
    }
}
