//! The expressions on residues that C and Rust share.

use crate::program::residues::{Code, Node, Reduction, Value};

/// The leaves of an expression in one language. The operators are the same in both.
pub trait Syntax {
    fn input(&self, operand: &str, index: usize) -> String;
    fn number(&self, value: u64) -> String;
    fn reduce(&self, way: Reduction, argument: String) -> String;
    /// The product of a value and another, or a constant.
    fn product(&self, a: String, b: String, is_constant: bool) -> String;
}

/// Each statement's comment, and its expression. The variable of statement i is `t{i}`; and last,
/// the variable of each output.
pub fn statements<'a>(
    code: &'a Code,
    syntax: &impl Syntax,
) -> (Vec<(Option<&'a str>, String)>, Vec<usize>) {
    let (schedule, mut numbers) = (code.schedule(), vec![None; code.nodes.len()]);
    let mut lines = Vec::new();
    for (i, &(value, comment)) in schedule.iter().enumerate() {
        lines.push((comment, expression(code, &numbers, syntax, value)));
        numbers[value.index()] = Some(i);
    }
    (lines, code.result.iter().filter_map(|value| numbers[value.index()]).collect())
}

fn expression(
    code: &Code,
    numbers: &[Option<usize>],
    syntax: &impl Syntax,
    value: Value,
) -> String {
    if let Some(number) = numbers[value.index()] {
        return format!("t{number}");
    }
    let outer = code.nodes[value.index()];
    let read = |value: Value| {
        let text = expression(code, numbers, syntax, value);
        match (outer, code.nodes[value.index()]) {
            _ if numbers[value.index()].is_some() => text,
            // These are calls, which need no brackets inside or around them.
            (Node::Reduce(..) | Node::Mul(..) | Node::Scale(..), _)
            | (_, Node::Zero | Node::Reduce(..) | Node::Mul(..) | Node::Scale(..)) => text,
            (Node::Add(..) | Node::Negate(..), Node::Input { .. })
            | (Node::Add(..), Node::Add(..))
            | (Node::Pack { .. }, Node::Pack { .. }) => text,
            _ => format!("({text})"),
        }
    };
    match outer {
        Node::Zero => syntax.number(0),
        Node::Input { operand, index } => syntax.input(&super::operand(operand), index),
        Node::Add(a, b) => format!("{} + {}", read(a), read(b)),
        Node::Mul(a, b) => syntax.product(read(a), read(b), false),
        Node::Scale(a, factor) => syntax.product(read(a), syntax.number(factor.into()), true),
        Node::Negate(a, from) => format!("{} - {}", syntax.number(from), read(a)),
        Node::Reduce(a, way) => syntax.reduce(way, read(a)),
        Node::Pack { low, high, shift, .. } => {
            format!("{} | ({} << {shift})", read(low), read(high))
        }
        Node::High(a, shift) => format!("{} >> {shift}", read(a)),
        Node::Low(a, width) => format!("{} & {}", read(a), syntax.number((1 << width) - 1)),
    }
}
