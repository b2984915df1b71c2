//! A function on two sets of operands at once, one in each half of a lane.

use super::{Binary, Body, Builder, Half, Node, Program, Unary, Word, repeated};
use crate::program::{FunctionId, Value};

const HALVES: [Half; 2] = [Half::Low, Half::High];

/// One lane of each of two elements.
#[derive(Clone, Copy)]
pub struct Pair {
    /// Their low words as one lane, and their high words as another.
    pub words: [Value; 2],
    /// The two lanes themselves, where those came first. Their sums then need no shuffle.
    lanes: Option<[Value; 2]>,
}

impl Pair {
    pub fn of_words(words: [Value; 2]) -> Self {
        Self { words, lanes: None }
    }

    pub fn of_lanes(b: &mut Builder, lanes: [Value; 2]) -> Self {
        Self { words: transposed(b, lanes), lanes: Some(lanes) }
    }

    /// The sum of the two lanes, if that needs no shuffle.
    pub fn plain_sum(self, b: &mut Builder) -> Option<Value> {
        self.lanes.map(|lanes| b.sum(&lanes))
    }

    pub fn lanes(self, b: &mut Builder) -> [Value; 2] {
        self.lanes.unwrap_or_else(|| transposed(b, self.words))
    }
}

fn transposed(b: &mut Builder, lanes: [Value; 2]) -> [Value; 2] {
    HALVES.map(|half| b.pack(Word { lane: lanes[0], half }, Word { lane: lanes[1], half }))
}

/// Whether [`run_paired`] can write a function out: it has no loop, and no operation on bytes.
pub fn can_pair(program: &Program, function: FunctionId) -> bool {
    let is_on_words = |node: &Node| match node {
        Node::Binary(op, ..) => {
            matches!(op, Binary::Xor | Binary::And | Binary::Pack(..) | Binary::Clmul(..))
        }
        Node::Call(call) => call.rounds == 1,
        _ => true,
    };
    let is_code =
        |id| matches!(&program[id].body, Body::Code(code) if code.nodes.iter().all(is_on_words));
    program.reachable(&[function]).into_iter().all(is_code)
}

/// Writes out `function` for two sets of operands.
///
/// Each of its words becomes a lane. So its shifts serve two elements, and its shuffles are free.
pub fn run_paired(b: &mut Builder, function: FunctionId, operands: &[Vec<Pair>]) -> Vec<Pair> {
    let Body::Code(code) = b.program[function].body.clone() else {
        unreachable!("only straight-line code is paired")
    };
    let mut values: Vec<Vec<Pair>> = Vec::new();
    for node in &code.nodes {
        let at = |value: &Value| values[value.index()][0];
        let word = |value: &Value, half: &Half| at(value).words[*half as usize];
        let pair = match node {
            Node::Call(call) => {
                let operand = |lanes: &Vec<Value>| lanes.iter().map(at).collect();
                let operands: Vec<Vec<Pair>> = call.operands.iter().map(operand).collect();
                values.push(run_paired(b, call.function, &operands));
                continue;
            }
            Node::Output { call, index } => values[call.index()][*index],
            Node::Input { operand, index } => operands[*operand][*index],
            Node::Const(bits) => {
                Pair::of_words(HALVES.map(|half| b.constant(repeated(half.pick(*bits).into(), 64))))
            }
            Node::Unary(Unary::Square(i), x) => {
                let squares = HALVES.map(|half| b.unary(Unary::Square(half), word(x, i)));
                Pair::of_lanes(b, squares)
            }
            Node::Unary(Unary::Times(i, factor), x) => {
                let factor = b.constant(repeated((*factor).into(), 64));
                clmul(b, word(x, i), factor)
            }
            Node::Unary(op, x) => Pair::of_words(at(x).words.map(|word| b.unary(*op, word))),
            Node::Binary(Binary::Xor, x, y) => sum(b, at(x), at(y)),
            Node::Binary(Binary::And, x, y) => {
                Pair::of_words(HALVES.map(|half| b.and(word(x, &half), word(y, &half))))
            }
            Node::Binary(Binary::Pack(i, j), x, y) => Pair::of_words([word(x, i), word(y, j)]),
            Node::Binary(Binary::Clmul(i, j), x, y) => clmul(b, word(x, i), word(y, j)),
            Node::Binary(op, ..) => unreachable!("{op:?} cannot be paired"),
        };
        values.push(vec![pair]);
    }
    code.result.iter().map(|value| values[value.index()][0]).collect()
}

fn sum(b: &mut Builder, x: Pair, y: Pair) -> Pair {
    let Some((first, second)) = x.lanes.zip(y.lanes) else {
        return Pair::of_words([0, 1].map(|i| b.xor(x.words[i], y.words[i])));
    };
    let lanes = [0, 1].map(|i| b.xor(first[i], second[i]));
    Pair::of_lanes(b, lanes)
}

fn clmul(b: &mut Builder, x: Value, y: Value) -> Pair {
    let products = HALVES.map(|half| b.clmul(Word { lane: x, half }, Word { lane: y, half }));
    Pair::of_lanes(b, products)
}
