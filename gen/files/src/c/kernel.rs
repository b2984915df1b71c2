//! One function of a program, as C statements over the header's lane primitives.

use gfsmith_software::emit::{Array, Module, Primitive, operand};
use gfsmith_software::program::{
    Body, Call, Code, Function, FunctionId, Node, Schedule, Statement, Value, lanes_for,
};
use gfsmith_templates::CTable;

use super::{Width, loops, word};

/// The tables and the statements of a function.
pub(super) fn body(
    module: &Module,
    prefix: &str,
    id: FunctionId,
    width: Width,
) -> (Vec<CTable>, Vec<String>) {
    let Function { signature, body, .. } = &module.program()[id];
    let is_term = module
        .functions()
        .into_iter()
        .any(|sum| module.rows(sum).is_some_and(|rows| rows.term == id));
    match body {
        Body::Code(code) => (
            Vec::new(),
            Printer { module, prefix, id, code, width, is_term, schedule: Schedule::new(code) }
                .lines(),
        ),
        Body::Loop(body) => loops::body(
            module.program(),
            body,
            [prefix, &format!("{prefix}_{}", signature.name)],
            signature.result,
            width,
        ),
    }
}

struct Printer<'a> {
    module: &'a Module<'a>,
    prefix: &'a str,
    id: FunctionId,
    code: &'a Code,
    width: Width,
    /// Whether its second operand is a row of a table.
    is_term: bool,
    schedule: Schedule<'a>,
}

impl Printer<'_> {
    fn lines(&self) -> Vec<String> {
        let tail = self.module.tail_call(self.id, self.code);
        let operands = 0..self.module.program()[self.id].signature.operands.len();
        let unread = operands.filter(|&i| !self.module.reads(self.id, i));
        let mut lines: Vec<String> = unread.map(|i| format!("(void){};", operand(i))).collect();
        for Statement { value, comment } in &self.schedule.statements {
            if let Some(comment) = comment {
                lines.extend((!lines.is_empty()).then(String::new));
                lines.push(format!("/* {comment} */"));
            }
            let name = self.read(*value);
            match &self.code.nodes[value.index()] {
                Node::Call(call) => self.call(&mut lines, call, &name, tail == Some(*value)),
                _ => lines.push(format!(
                    "const {}_lane {name} = {};",
                    self.width.lanes,
                    self.expression(*value)
                )),
            }
        }
        if tail.is_none() {
            self.store(&mut lines, "r", &self.code.result);
        }
        lines
    }

    fn store(&self, lines: &mut Vec<String>, array: &str, lanes: &[Value]) {
        let store =
            |(i, &lane)| format!("{}_store({array}, {i}, {});", self.width.lanes, self.read(lane));
        lines.extend(lanes.iter().enumerate().map(store));
    }

    /// Calls into a new array `name`, or straight into the function's own result.
    fn call(&self, lines: &mut Vec<String>, call: &Call, name: &str, is_tail: bool) {
        let callee = &self.module.program()[call.function];
        let result = if is_tail { "r" } else { name };
        if !is_tail {
            lines.push(format!(
                "uint64_t {name}[{}];",
                self.width.words * lanes_for(callee.signature.result)
            ));
        }
        let mut arguments: Vec<String> =
            callee.cost.needs_cpu().then(|| "cpu".to_owned()).into_iter().collect();
        arguments.push(result.to_owned());
        for (i, lanes) in call.operands.iter().enumerate() {
            arguments.push(match self.module.array_of(self.id, self.code, lanes) {
                _ if i == 0 && call.rounds > 1 => {
                    self.store(lines, name, lanes);
                    name.to_owned()
                }
                Some(Array::Operand(index)) => operand(index),
                Some(Array::Result(call)) => self.read(call),
                None => {
                    let array = format!("{name}{}", operand(i));
                    lines.push(format!("uint64_t {array}[{}];", self.width.words * lanes.len()));
                    self.store(lines, &array, lanes);
                    array
                }
            });
        }
        let statement = format!(
            "{}_{}{}({});",
            self.prefix,
            callee.signature.name,
            self.width.suffix,
            arguments.join(", ")
        );
        lines.push(match call.rounds {
            1 => statement,
            rounds => format!("for (int i = 0; i < {rounds}; i++) {statement}"),
        });
    }

    fn read(&self, value: Value) -> String {
        self.schedule.name(value).map_or_else(|| self.expression(value), str::to_owned)
    }

    fn expression(&self, value: Value) -> String {
        let (primitive, arguments) = match self.code.nodes[value.index()] {
            Node::Input { operand: 1, lane } if self.is_term => {
                ("row".to_owned(), format!("cpu, b, {lane}"))
            }
            Node::Const(bits) if bits != 0 && bits == bits.rotate_left(64) => {
                ("both".to_owned(), word(bits as u64))
            }
            Node::Input { operand: index, lane } => {
                ("load".to_owned(), format!("{}, {lane}", operand(index)))
            }
            Node::Output { call, lane } => {
                ("load".to_owned(), format!("{}, {lane}", self.read(call)))
            }
            Node::Const(bits) => {
                ("make".to_owned(), format!("{}, {}", word(bits as u64), word((bits >> 64) as u64)))
            }
            ref node => {
                let Primitive { name, takes_cpu, number } = Primitive::of(node);
                let last = number.map(|n| if takes_cpu { word(n) } else { n.to_string() });
                let reads = node.reads().into_iter().map(|read| self.read(read)).chain(last);
                (
                    name,
                    takes_cpu
                        .then(|| "cpu".to_owned())
                        .into_iter()
                        .chain(reads)
                        .collect::<Vec<_>>()
                        .join(", "),
                )
            }
        };
        format!("{}_{primitive}({arguments})", self.width.lanes)
    }
}
