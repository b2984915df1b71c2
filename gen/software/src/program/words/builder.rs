//! The operations on words, with the rules that fold them by the bits that each value can have.
//! A list of words is a polynomial.

use gfsmith_math::algebra::Poly;

use super::{Binary, Body, Builder, Code, Node, Program, Unary, words_for};
use crate::program::{FunctionId, Signature, Value};
use crate::target::Multiplier;

impl Program {
    /// Adds the square by the field's product `mul`.
    pub fn square_by(&mut self, signature: Signature, mul: FunctionId) -> FunctionId {
        let plain = self.define(signature.clone(), |b, x| b.call(mul, &[&x[0], &x[0]]));
        let Body::Code(code) = self[plain].body.clone() else {
            unreachable!("it has just been defined")
        };
        self.add(signature, Body::Code(Code { is_square: true, ..code }))
    }
}

impl Builder<'_> {
    fn intern(&mut self, node: Node, support: u32) -> Value {
        if support == 0 {
            return Self::ZERO;
        }
        self.find(&node).unwrap_or_else(|| self.push(node, support))
    }

    /// The bits that a value can have.
    pub fn support(&self, a: Value) -> u32 {
        self.known[a.index()]
    }

    /// The length that a polynomial can have.
    pub fn bits(&self, a: &[Value]) -> usize {
        Poly::from_digits(&a.iter().map(|&word| self.support(word)).collect::<Vec<_>>()).bits()
    }

    fn as_constant(&self, a: Value) -> Option<u32> {
        if let Node::Const(bits) = self.nodes[a.index()] { Some(bits) } else { None }
    }

    pub fn constant(&mut self, bits: u32) -> Value {
        self.intern(Node::Const(bits), bits)
    }

    /// The words of a constant polynomial.
    pub fn polynomial(&mut self, value: &Poly, bits: usize) -> Vec<Value> {
        value.digits(words_for(bits)).into_iter().map(|word| self.constant(word)).collect()
    }

    pub fn unary(&mut self, op: Unary, a: Value) -> Value {
        match (op, self.as_constant(a)) {
            (Unary::Shl(0) | Unary::Shr(0) | Unary::Fill(1), _) => a,
            (_, Some(a)) => self.constant(op.apply(a)),
            _ => self.intern(Node::Unary(op, a), op.reach(self.support(a))[0]),
        }
    }

    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        match (op, self.as_constant(a), self.as_constant(b)) {
            (_, Some(a), Some(b)) => self.constant(op.apply(a, b)),
            (_, Some(_), None) => self.binary(op, b, a),
            (Binary::Xor, _, Some(0)) => a,
            (Binary::Xor, ..) if a == b => Self::ZERO,
            (Binary::And, _, Some(mask)) if self.support(a) & !mask == 0 => a,
            _ => self.intern(Node::Binary(op, a, b), op.reach(self.support(a), self.support(b))[0]),
        }
    }

    pub fn xor(&mut self, a: Value, mut b: Value) -> Value {
        // clang makes shifted copies that do not overlap into a product, and calls its library for that.
        let is_copy = matches!(self.nodes[b.index()], Node::Unary(Unary::Shl(_), _));
        let is_apart = a != Self::ZERO && self.support(a) & self.support(b) == 0;
        if is_copy && is_apart && self.program.target.multiplier == Multiplier::None {
            b = self.unary(Unary::Hide, b);
        }
        self.binary(Binary::Xor, a, b)
    }

    pub fn mask(&mut self, a: Value, mask: u32) -> Value {
        let mask = self.constant(mask);
        self.binary(Binary::And, a, mask)
    }

    /// To the left, or for a negative number of bits to the right.
    pub fn shift(&mut self, a: Value, bits: isize) -> Value {
        match bits {
            0..32 => self.unary(Unary::Shl(bits as u32), a),
            -31..0 => self.unary(Unary::Shr(-bits as u32), a),
            _ => Self::ZERO,
        }
    }

    pub fn add(&mut self, a: &[Value], b: &[Value]) -> Vec<Value> {
        let word = |words: &[Value], i: usize| words.get(i).copied().unwrap_or(Self::ZERO);
        (0..a.len().max(b.len())).map(|i| self.xor(word(a, i), word(b, i))).collect()
    }

    /// `a` times x^`bits`, without what falls below x^0.
    pub fn shifted(&mut self, a: &[Value], bits: isize) -> Vec<Value> {
        let (whole, rest) = (bits.div_euclid(32), bits.rem_euclid(32));
        let at = |i: isize| {
            usize::try_from(i).ok().and_then(|i| a.get(i)).copied().unwrap_or(Self::ZERO)
        };
        let length = words_for(self.bits(a).saturating_add_signed(bits)) as isize;
        let word = |i: isize| {
            let (own, carried) =
                (self.shift(at(i - whole), rest), self.shift(at(i - whole - 1), rest - 32));
            self.xor(own, carried)
        };
        (0..length).map(word).collect()
    }

    /// The bits of `a` that `mask` has.
    pub fn masked(&mut self, a: &[Value], mask: &Poly) -> Vec<Value> {
        a.iter().zip(mask.digits(a.len())).map(|(&word, mask)| self.mask(word, mask)).collect()
    }

    /// `bits` bits of `a` from bit `from` on, in exactly the words that they take.
    pub fn slice(&mut self, a: &[Value], from: usize, bits: usize) -> Vec<Value> {
        let mut words = self.shifted(a, -(from as isize));
        words.resize(words_for(bits), Self::ZERO);
        self.masked(&words, &Poly::all_ones(bits))
    }

    /// The words of a polynomial that is known to have `bits` bits at most.
    pub fn assume(&mut self, a: &[Value], bits: usize) -> Vec<Value> {
        let words = a.iter().zip(Poly::all_ones(bits).digits(words_for(bits)));
        words
            .map(|(&word, mask)| {
                self.known[word.index()] &= mask;
                if self.support(word) == 0 { Self::ZERO } else { word }
            })
            .collect()
    }

    /// `sum` and `a` times a sparse constant: by shifts, or by a carry-less product for a word of several terms.
    pub fn add_multiple(&mut self, sum: &[Value], a: &[Value], factor: &Poly) -> Vec<Value> {
        let mut sum = sum.to_vec();
        for (i, digit) in factor.digits(words_for(factor.bits())).into_iter().enumerate() {
            if digit.count_ones() > 1 && self.program.target.multiplier == Multiplier::Carryless {
                let digit = self.constant(digit);
                for (k, &word) in a.iter().enumerate() {
                    let halves =
                        [false, true].map(|half| self.binary(Binary::Clmul(half), word, digit));
                    sum = self.add(&sum, &[&vec![Self::ZERO; i + k][..], &halves].concat());
                }
                continue;
            }
            for bit in (0..32).filter(|bit| digit >> bit & 1 == 1) {
                let term = self.shifted(a, (32 * i + bit) as isize);
                sum = self.add(&sum, &term);
            }
        }
        sum
    }

    /// `a` if bit `bit` of `b` is set, and else zero.
    pub fn if_bit(&mut self, a: &[Value], b: &[Value], bit: usize) -> Vec<Value> {
        let mask = self.unary(Unary::Bit(bit as u32 % 32), b[bit / 32]);
        a.iter().map(|&word| self.binary(Binary::And, word, mask)).collect()
    }
}
