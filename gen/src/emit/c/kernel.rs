//! One function of a program, as C statements over the header's lane primitives.

use gfsmith_templates::CFunction;

use super::{Width, loops, word};
use crate::emit::{Array, Module, OPERANDS, letter};
use crate::program::{
    Binary, Body, Call, Code, FunctionId, Node, Schedule, Statement, Unary, Value, lanes_for,
};

pub(super) fn function(module: &Module, prefix: &str, id: FunctionId, width: Width) -> CFunction {
    let function = &module.program()[id];
    let name = &function.signature.name;
    let (tables, lines) = match &function.body {
        Body::Code(code) => {
            let printer =
                Printer { module, prefix, id, code, width, schedule: Schedule::new(code) };
            (Vec::new(), printer.lines())
        }
        Body::Loop(body) => {
            loops::body(body, &format!("{prefix}_{name}"), function.signature.result, width)
        }
    };
    CFunction {
        name: format!("{name}{}", width.suffix),
        doc: function.signature.doc.replacen("Returns", "r =", 1),
        operands: function.signature.operands.len(),
        takes_cpu: function.cost.needs_cpu(),
        has_clmul: function.cost.clmul > 0,
        outlined: !function.is_inline(),
        tables,
        lines,
    }
}

struct Printer<'a> {
    module: &'a Module<'a>,
    prefix: &'a str,
    id: FunctionId,
    code: &'a Code,
    width: Width,
    schedule: Schedule<'a>,
}

impl Printer<'_> {
    fn lines(&self) -> Vec<String> {
        let tail = self.module.tail_call(self.id, self.code);
        let operands = 0..self.module.program()[self.id].signature.operands.len();
        let unread = operands.filter(|&i| !self.module.reads(self.id, i));
        let mut lines: Vec<String> = unread.map(|i| format!("(void){};", OPERANDS[i])).collect();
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
                Some(Array::Operand(index)) => OPERANDS[index].to_owned(),
                Some(Array::Result(call)) => self.read(call),
                None => {
                    let array = format!("{name}{}", OPERANDS[i]);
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

    fn constant(&self, bits: u128) -> String {
        format!("{}_make({}, {})", self.width.lanes, word(bits as u64), word((bits >> 64) as u64))
    }

    fn expression(&self, value: Value) -> String {
        let read = |value: Value| self.read(value);
        let (primitive, arguments) = match self.code.nodes[value.index()] {
            Node::Input { operand, lane } => {
                ("load".to_owned(), format!("{}, {lane}", OPERANDS[operand]))
            }
            Node::Output { call, lane } => ("load".to_owned(), format!("{}, {lane}", read(call))),
            Node::Const(bits) => return self.constant(bits),
            Node::Call(_) => return read(value),
            Node::Unary(op, a) => match op {
                Unary::Shl(bits) => ("shl".to_owned(), format!("{}, {bits}", read(a))),
                Unary::Shr(bits) => ("shr".to_owned(), format!("{}, {bits}", read(a))),
                Unary::Sign => ("sign".to_owned(), read(a)),
                Unary::Square(i) => (format!("square_{}", letter(i)), format!("cpu, {}", read(a))),
                Unary::Times(i, factor) => {
                    (format!("times_{}", letter(i)), format!("cpu, {}, {}", read(a), word(factor)))
                }
                Unary::Test(_) | Unary::Lookup(_) | Unary::Permute(_) => {
                    let constant = self.constant(op.constant().unwrap_or_default());
                    match op {
                        Unary::Test(_) => ("test".to_owned(), format!("{}, {constant}", read(a))),
                        Unary::Lookup(_) => {
                            ("lookup".to_owned(), format!("cpu, {}, {constant}", read(a)))
                        }
                        _ => ("permute".to_owned(), format!("cpu, {}, {constant}", read(a))),
                    }
                }
            },
            Node::Binary(op, a, b) => {
                let both = format!("{}, {}", read(a), read(b));
                match op {
                    Binary::Xor => ("xor".to_owned(), both),
                    Binary::And => ("and".to_owned(), both),
                    Binary::Pack(i, j) => (format!("pack_{}{}", letter(i), letter(j)), both),
                    Binary::Clmul(i, j) => {
                        (format!("clmul_{}{}", letter(i), letter(j)), format!("cpu, {both}"))
                    }
                }
            }
        };
        format!("{}_{primitive}({arguments})", self.width.lanes)
    }
}
