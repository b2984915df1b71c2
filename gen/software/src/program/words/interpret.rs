//! What a program on words computes, and the check that it is linear in each operand.

use gfsmith_math::algebra::{LinearMap, Poly, clmul};

use super::{Binary, Body, Loop, Program, Unary, words_for};
use crate::program::lanes::Logs;
use crate::program::{Flaw, FunctionId};

fn half(wide: u64, is_high: bool) -> u32 {
    (wide >> (32 * u8::from(is_high))) as u32
}

impl Unary {
    pub(super) fn apply(self, a: u32) -> u32 {
        match self {
            Self::Shl(bits) => a << bits,
            Self::Shr(bits) => a >> bits,
            Self::Bit(bit) => (a >> bit & 1).wrapping_neg(),
            Self::Keep | Self::Hide => a,
            Self::Square(is_high) => Binary::Clmul(is_high).apply(a, a),
            Self::Fill(bits) => (a << bits).wrapping_sub(a),
        }
    }

    /// The bits that can be set, and those among them that a carry can reach.
    pub(super) fn reach(self, a: u32) -> [u32; 2] {
        match self {
            Self::Fill(bits) => Binary::Mul(false).reach(a, (1 << bits) - 1),
            _ => [self.apply(a), 0],
        }
    }
}

impl Binary {
    pub(super) fn apply(self, a: u32, b: u32) -> u32 {
        match self {
            Self::Xor => a ^ b,
            Self::And => a & b,
            Self::Mul(is_high) => half(u64::from(a) * u64::from(b), is_high),
            Self::Clmul(is_high) => half(clmul(a.into(), b.into()) as u64, is_high),
        }
    }

    /// Evaluates an instruction of two operands. Where no carry can arrive, an integer product's bit is the parity
    /// of its column, as in a carry-less one.
    pub(super) fn reach(self, a: u32, b: u32) -> [u32; 2] {
        let (Self::Mul(is_high) | Self::Clmul(is_high)) = self else {
            return [if self == Self::Xor { a | b } else { a & b }, 0];
        };
        let (mut columns, mut carried, mut carry) = (0, 0, 0);
        for k in 0..63 {
            let count = (u64::from(a) & u64::from(b).reverse_bits() >> (63 - k)).count_ones();
            columns |= u64::from(count > 0) << k;
            carry = if self == Self::Mul(is_high) { (count + carry) / 2 } else { 0 };
            carried |= u64::from(carry > 0) << (k + 1);
        }
        [columns | carried, carried].map(|bits| half(bits, is_high))
    }
}

/// A kind of value that a program can run on.
trait Domain: Clone {
    fn constant(bits: u32) -> Self;
    fn unary(op: Unary, a: &Self) -> Self;
    fn binary(op: Binary, a: &Self, b: &Self) -> Self;
    fn map(map: &LinearMap, a: &[Self]) -> Vec<Self>;
    /// The product of two elements of one word.
    fn by_logs(logs: &Logs, a: &Self, b: &Self) -> Self;

    /// The result of any linear map to this many bits, if that is all that this domain needs to know.
    fn any_map(_bits: usize, _a: &[Self]) -> Option<Vec<Self>> {
        None
    }
}

impl Domain for u32 {
    fn by_logs(logs: &Logs, a: &Self, b: &Self) -> Self {
        logs.apply(&u64::from(*a).into(), &u64::from(*b).into()).word(0) as u32
    }

    fn constant(bits: u32) -> Self {
        bits
    }

    fn unary(op: Unary, a: &Self) -> Self {
        op.apply(*a)
    }

    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        op.apply(*a, *b)
    }

    fn map(map: &LinearMap, a: &[Self]) -> Vec<Self> {
        map.apply(&Poly::from_digits(a).slice(0, map.inputs())).digits(words_for(map.outputs()))
    }
}

/// A word in each of several runs, so that the runs share the cost of reading the program.
type Batch = [u32; BATCH];
const BATCH: usize = 32;

impl Domain for Batch {
    fn by_logs(logs: &Logs, a: &Self, b: &Self) -> Self {
        std::array::from_fn(|i| u32::by_logs(logs, &a[i], &b[i]))
    }

    fn constant(bits: u32) -> Self {
        [bits; BATCH]
    }

    fn unary(op: Unary, a: &Self) -> Self {
        match op {
            Unary::Shl(bits) => a.map(|a| a << bits),
            Unary::Shr(bits) => a.map(|a| a >> bits),
            Unary::Bit(bit) => a.map(|a| Unary::Bit(bit).apply(a)),
            _ => a.map(|a| op.apply(a)),
        }
    }

    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        match op {
            Binary::Xor => std::array::from_fn(|i| a[i] ^ b[i]),
            Binary::And => std::array::from_fn(|i| a[i] & b[i]),
            _ => std::array::from_fn(|i| op.apply(a[i], b[i])),
        }
    }

    fn map(map: &LinearMap, a: &[Self]) -> Vec<Self> {
        let run = |i: usize| u32::map(map, &a.iter().map(|word| word[i]).collect::<Vec<_>>());
        let runs: [Vec<u32>; BATCH] = std::array::from_fn(run);
        (0..runs[0].len()).map(|k| runs.each_ref().map(|words| words[k])).collect()
    }
}

/// How each bit of a word depends on two operands. It is a sum of terms, and entry i has the bits
/// that a term of kind i can reach: a constant, linear in a, linear in b, bilinear, or anything else.
#[derive(Clone, Copy, Default)]
struct Shape([u32; 5]);

const OTHER: usize = 4;

impl Shape {
    fn support(&self) -> u32 {
        self.0.iter().fold(0, |all, bits| all | bits)
    }
}

impl Domain for Shape {
    fn by_logs(logs: &Logs, a: &Self, b: &Self) -> Self {
        let all = logs.tables()[0].len() as u32 - 1;
        let [a, b] = [a, b].map(|x| Self(x.0.map(|bits| if bits == 0 { 0 } else { all })));
        if logs.is_bilinear() { Self::binary(Binary::And, &a, &b) } else { Self([0, 0, 0, 0, all]) }
    }

    fn constant(bits: u32) -> Self {
        Self([bits, 0, 0, 0, 0])
    }

    fn unary(op: Unary, a: &Self) -> Self {
        let mut shape = Self(a.0.map(|bits| op.reach(bits)[0]));
        shape.0[OTHER] |= op.reach(a.support())[1];
        shape
    }

    fn binary(op: Binary, a: &Self, b: &Self) -> Self {
        if op == Binary::Xor {
            return Self(std::array::from_fn(|kind| a.0[kind] | b.0[kind]));
        }
        let mut shape = Self([0, 0, 0, 0, op.reach(a.support(), b.support())[1]]);
        for (i, j) in (0..25).map(|k| (k / 5, k % 5)).filter(|&(i, j)| a.0[i] != 0 && b.0[j] != 0) {
            shape.0[if i & j == 0 { OTHER.min(i | j) } else { OTHER }] |=
                op.reach(a.0[i], b.0[j])[0];
        }
        shape
    }

    fn map(map: &LinearMap, a: &[Self]) -> Vec<Self> {
        Self::any_map(map.outputs(), a).unwrap_or_default()
    }

    fn any_map(bits: usize, a: &[Self]) -> Option<Vec<Self>> {
        let all = Poly::all_ones(bits).digits(words_for(bits));
        let word = |bits| {
            Self(std::array::from_fn(
                |kind| if a.iter().any(|a| a.0[kind] != 0) { bits } else { 0 },
            ))
        };
        Some(all.into_iter().map(word).collect())
    }
}

/// Gives the result of some calls, which are then not run.
type StandIn<'a, D> = dyn Fn(FunctionId, &[Vec<D>]) -> Option<Vec<D>> + 'a;

impl Program {
    fn evaluate<D: Domain>(
        &self,
        function: FunctionId,
        operands: &[Vec<D>],
        known: &StandIn<D>,
    ) -> Vec<D> {
        let code = match &self[function].body {
            Body::Code(code) => code,
            Body::Loop(Loop::Map(map)) => return D::map(map, &operands[0]),
            Body::Loop(Loop::Logs(logs)) => {
                return vec![D::by_logs(logs, &operands[0][0], &operands[1][0])];
            }
        };
        if let Some(result) = code
            .is_square
            .then(|| D::any_map(self[function].signature.result, &operands[0]))
            .flatten()
        {
            return result;
        }
        let call = |callee: FunctionId, operands: &[Vec<D>]| {
            known(callee, operands).unwrap_or_else(|| self.evaluate(callee, operands, known))
        };
        code.run(operands, &D::constant, D::unary, D::binary, &call)
    }

    fn words(&self, function: FunctionId, operands: &[Poly]) -> Vec<Vec<u32>> {
        let operands = operands.iter().zip(&self[function].signature.operands);
        operands.map(|(value, &bits)| value.digits(words_for(bits))).collect()
    }

    /// The result for each set of operands.
    pub fn run(&self, function: FunctionId, sets: &[Vec<Poly>]) -> Vec<Poly> {
        let some = |sets: &[Vec<Poly>]| -> Vec<Poly> {
            let runs: Vec<_> = sets.iter().map(|set| self.words(function, set)).collect();
            if let [operands] = &runs[..] {
                return vec![Poly::from_digits(&self.evaluate(function, operands, &|_, _| None))];
            }
            let word = |i: usize, k: usize| std::array::from_fn(|run| runs[run % runs.len()][i][k]);
            let operand =
                |(i, words): (usize, &Vec<u32>)| (0..words.len()).map(|k| word(i, k)).collect();
            let operands: Vec<Vec<Batch>> = runs[0].iter().enumerate().map(operand).collect();
            let result = self.evaluate(function, &operands, &|_, _| None);
            let of_run = |run: usize| result.iter().map(|word| word[run]).collect::<Vec<_>>();
            (0..runs.len()).map(|run| Poly::from_digits(&of_run(run))).collect()
        };
        // A few runs are quicker one by one, most of all in an unoptimised build.
        sets.chunks(if sets.len() > 16 { BATCH } else { 1 }).flat_map(some).collect()
    }

    /// The result for one set of operands, with `stand_in` run for each call of one of `functions`.
    pub fn run_with(
        &self,
        function: FunctionId,
        operands: &[Poly],
        functions: &[FunctionId],
        stand_in: &dyn Fn(&[Poly]) -> Poly,
    ) -> Poly {
        let known = |callee: FunctionId, operands: &[Vec<u32>]| {
            functions.contains(&callee).then(|| {
                let operands: Vec<Poly> =
                    operands.iter().map(|words| Poly::from_digits(words)).collect();
                stand_in(&operands).digits(words_for(self[callee].signature.result))
            })
        };
        Poly::from_digits(&self.evaluate(function, &self.words(function, operands), &known))
    }

    /// Checks that each term of the result is linear in each of the one or two operands.
    pub fn check_shape(&self, function: FunctionId) -> Result<(), Flaw> {
        let lengths = &self[function].signature.operands;
        let operand = |(i, &bits): (usize, &usize)| {
            let word = |support| {
                Shape(std::array::from_fn(|kind| if kind == 1 << i { support } else { 0 }))
            };
            Poly::all_ones(bits).digits(words_for(bits)).into_iter().map(word).collect()
        };
        let operands: Vec<Vec<Shape>> = lengths.iter().enumerate().map(operand).collect();
        let result = self.evaluate(function, &operands, &|_, _| None);
        let is_linear = |word: &Shape| {
            (0..=OTHER).all(|kind| word.0[kind] == 0 || kind + 1 == 1 << lengths.len())
        };
        result.iter().all(is_linear).then_some(()).ok_or(Flaw::NotLinear)
    }
}
