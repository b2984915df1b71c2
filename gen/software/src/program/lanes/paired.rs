//! A function on two sets of operands at once, one in each half of a lane.

use super::{Binary, Body, Builder, Half, Node, Unary, Word, repeated};
use crate::program::{FunctionId, Value};

/// Writes out `function`, whose operands and result fit a word, for the low words of `operands`
/// and for their high words. It has no call and no operation on bytes.
///
/// Each of its words becomes a lane. So its shifts serve two elements, and its shuffles are free.
pub fn run_paired(b: &mut Builder, function: FunctionId, operands: &[Value]) -> Value {
    let Body::Code(code) = b.program[function].body.clone() else {
        unreachable!("a one-word product is straight-line")
    };
    let mut words: Vec<[Value; 2]> = Vec::new();
    for node in &code.nodes {
        let word = |value: Value, half: Half| words[value.index()][half as usize];
        let both = [Half::Low, Half::High];
        words.push(match *node {
            Node::Input { operand, .. } => [operands[operand], Builder::ZERO],
            Node::Const(bits) => both.map(|half| b.constant(repeated(half.pick(bits).into(), 64))),
            Node::Unary(op @ (Unary::Shl(_) | Unary::Shr(_) | Unary::Sign), a) => {
                both.map(|half| b.unary(op, word(a, half)))
            }
            Node::Binary(Binary::Xor, x, y) => both.map(|half| b.xor(word(x, half), word(y, half))),
            Node::Binary(Binary::And, x, y) => both.map(|half| b.and(word(x, half), word(y, half))),
            Node::Binary(Binary::Pack(i, j), x, y) => [word(x, i), word(y, j)],
            Node::Binary(Binary::Clmul(i, j), x, y) => clmul(b, word(x, i), word(y, j)),
            Node::Unary(Unary::Times(i, factor), x) => {
                let factor = b.constant(repeated(factor.into(), 64));
                clmul(b, word(x, i), factor)
            }
            _ => unreachable!("a one-word product has no {node:?}"),
        });
    }
    words[code.result[0].index()][0]
}

/// The low words and the high words of both products.
fn clmul(b: &mut Builder, x: Value, y: Value) -> [Value; 2] {
    let both = [Half::Low, Half::High];
    let [first, second] = both.map(|half| b.clmul(Word { lane: x, half }, Word { lane: y, half }));
    both.map(|half| b.pack(Word { lane: first, half }, Word { lane: second, half }))
}
