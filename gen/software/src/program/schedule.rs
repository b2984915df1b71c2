//! Orders code into statements, for the printers.
//!
//! Nodes keep the order in which the formula made them, which finishes one part of a product
//! before it starts the next. A value with one reader is folded into that reader's expression, so
//! that it is computed when it is needed and holds no register until then.

use std::collections::BTreeMap;

use super::{Code, Isa, Node, Value};

/// rustc crashes in a debug build at about 2,950 `let`s in one function, and slows long before.
const MOST_STATEMENTS: usize = 1000;
/// The most operations in the text of one field's product.
pub const MOST_OPERATIONS: usize = 5000;

/// A value that gets a variable.
pub struct Statement<'a> {
    pub value: Value,
    /// The comment of the phase that this statement opens.
    pub comment: Option<&'a str>,
}

pub struct Schedule<'a> {
    pub statements: Vec<Statement<'a>>,
    names: Vec<Option<String>>,
}

impl<'a> Schedule<'a> {
    pub fn new<I: Isa>(code: &'a Code<I>) -> Self {
        let (count, mut readers) = (code.nodes.len(), code.readers());
        // A value of the result gets a variable, as does anything that is read twice.
        code.result.iter().for_each(|value| readers[value.index()] += 1);

        let (mut named, mut length) = (vec![false; count], vec![0; count]);
        for (index, node) in code.nodes.iter().enumerate() {
            match node {
                // An operand that is part of the result is read before any of the result is stored.
                Node::Input { .. } | Node::Output { .. } => {
                    let is_input = matches!(node, Node::Input { .. });
                    named[index] = is_input && code.result.contains(&Value(index as u32));
                    continue;
                }
                Node::Const(_) => {
                    named[index] = readers[index] > 1;
                    continue;
                }
                Node::Call(_) => named[index] = true,
                Node::Unary(op, _) if I::is_barrier(*op) => named[index] = true,
                Node::Unary(..) | Node::Binary(..) => named[index] = readers[index] > 1,
            }
            length[index] = 1;
            for read in node.reads().into_iter().map(Value::index) {
                if !named[read] && length[read] > 0 {
                    let apart = code.phase_of[read] != code.phase_of[index];
                    named[read] = apart || length[index] + length[read] > I::LONGEST;
                    length[index] += if named[read] { 0 } else { length[read] };
                }
            }
        }

        let mut schedule = Self { statements: Vec::new(), names: vec![None; count] };
        let (mut numbers, mut last_phase) = (BTreeMap::new(), None);
        for index in (0..count).filter(|&index| named[index]) {
            let phase = &code.phases[code.phase_of[index]];
            let mut numbered = |prefix| {
                let number = numbers.entry(prefix).and_modify(|number| *number += 1).or_insert(0);
                format!("{prefix}{number}")
            };
            schedule.names[index] = Some(match code.nodes[index] {
                Node::Const(bits) if bits == I::Const::default() => "zero".to_owned(),
                Node::Const(_) => numbered("k"),
                _ => numbered(phase.prefix),
            });
            let opens = last_phase.replace(code.phase_of[index]) != last_phase;
            let comment = Some(&*phase.comment).filter(|comment| opens && !comment.is_empty());
            schedule.statements.push(Statement { value: Value(index as u32), comment });
        }
        schedule
    }

    /// The variable that holds `value`, unless it is written in place.
    pub fn name(&self, value: Value) -> Option<&str> {
        self.names[value.index()].as_deref()
    }
}

impl<I: Isa> Code<I> {
    /// Whether it has more statements than a compiler can take in one function.
    pub fn is_too_long(&self) -> bool {
        self.nodes.len() > MOST_STATEMENTS && Schedule::new(self).statements.len() > MOST_STATEMENTS
    }
}
