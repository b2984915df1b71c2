//! One function of a program, as C statements over the header's lane primitives.

use gfsmith_templates::{CFunction, CTable};

use super::word;
use crate::emit::{Array, Module, OPERANDS, letter};
use crate::program::{
    Binary, Body, Call, Code, FunctionId, Node, Schedule, Statement, Unary, Value, lanes_for,
};

pub(super) fn function(module: &Module, prefix: &str, id: FunctionId) -> CFunction {
    let function = &module.program[id];
    let lanes = lanes_for(function.signature.result);
    let table = |name, element, values: Vec<String>, per_row| CTable {
        name,
        element,
        rows: values.chunks(per_row).map(|row| row.join(", ")).collect(),
    };
    let (tables, lines) = match &function.body {
        Body::Code(code) => {
            let printer = Printer { module, prefix, id, code, schedule: Schedule::new(code) };
            (Vec::new(), printer.lines())
        }
        Body::Matrix(matrix) => {
            let masks = matrix.masks.iter().flatten().flatten();
            let values =
                masks.flat_map(|&mask| [word(mask as u64), word((mask >> 64) as u64)]).collect();
            let call = format!(
                "GFSMITH1_APPLY_MATRIX(r, diagonals, a, {}, {lanes});",
                matrix.masks[0].len()
            );
            (vec![table("diagonals", "uint64_t", values, 4)], vec![call])
        }
        Body::Windows(windows) => {
            let sizes = windows.groups.iter().map(|group| group.len().to_string()).collect();
            let offsets = windows.groups.iter().flatten().map(u16::to_string).collect();
            let call = format!(
                "GFSMITH1_SUM_WINDOWS(r, sizes, offsets, a, b, {}, {lanes});",
                windows.groups.len()
            );
            (
                vec![
                    table("sizes", "uint16_t", sizes, 16),
                    table("offsets", "uint16_t", offsets, 16),
                ],
                vec![call],
            )
        }
    };
    CFunction {
        name: function.signature.name.clone(),
        doc: function.signature.doc.replacen("Returns", "r =", 1),
        operands: function.signature.operands.len(),
        clmul: function.cost.clmul > 0,
        outlined: module.is_outlined(id),
        tables,
        lines,
    }
}

struct Printer<'a> {
    module: &'a Module<'a>,
    prefix: &'a str,
    id: FunctionId,
    code: &'a Code,
    schedule: Schedule<'a>,
}

impl Printer<'_> {
    fn lines(&self) -> Vec<String> {
        let tail = self.module.tail_call(self.id, self.code);
        let operands = 0..self.module.program[self.id].signature.operands.len();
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
                _ => {
                    lines.push(format!("const gfsmith1_lane {name} = {};", self.expression(*value)))
                }
            }
        }
        if tail.is_none() {
            self.store(&mut lines, "r", &self.code.result);
        }
        lines
    }

    fn store(&self, lines: &mut Vec<String>, array: &str, lanes: &[Value]) {
        let store = |(i, &lane)| format!("gfsmith1_store({array}, {i}, {});", self.read(lane));
        lines.extend(lanes.iter().enumerate().map(store));
    }

    /// Calls into a new array `name`, or straight into the function's own result.
    fn call(&self, lines: &mut Vec<String>, call: &Call, name: &str, is_tail: bool) {
        let callee = &self.module.program[call.function];
        let result = if is_tail { "r" } else { name };
        if !is_tail {
            lines.push(format!("uint64_t {name}[{}];", 2 * lanes_for(callee.signature.result)));
        }
        let mut arguments: Vec<String> =
            (callee.cost.clmul > 0).then(|| "cpu".to_owned()).into_iter().collect();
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
                    lines.push(format!("uint64_t {array}[{}];", 2 * lanes.len()));
                    self.store(lines, &array, lanes);
                    array
                }
            });
        }
        let statement =
            format!("{}_{}({});", self.prefix, callee.signature.name, arguments.join(", "));
        lines.push(match call.rounds {
            1 => statement,
            rounds => format!("for (int i = 0; i < {rounds}; i++) {statement}"),
        });
    }

    fn read(&self, value: Value) -> String {
        self.schedule.name(value).map_or_else(|| self.expression(value), str::to_owned)
    }

    fn expression(&self, value: Value) -> String {
        let read = |value: Value| self.read(value);
        let (primitive, arguments) = match self.code.nodes[value.index()] {
            Node::Input { operand, lane } => {
                ("load".to_owned(), format!("{}, {lane}", OPERANDS[operand]))
            }
            Node::Output { call, lane } => ("load".to_owned(), format!("{}, {lane}", read(call))),
            Node::Const(bits) => {
                ("make".to_owned(), format!("{}, {}", word(bits as u64), word((bits >> 64) as u64)))
            }
            Node::Call(_) => return read(value),
            Node::Unary(op, a) => match op {
                Unary::Shl(bits) => ("shl".to_owned(), format!("{}, {bits}", read(a))),
                Unary::Shr(bits) => ("shr".to_owned(), format!("{}, {bits}", read(a))),
                Unary::Sign => ("sign".to_owned(), read(a)),
                Unary::Square(i) => (format!("square_{}", letter(i)), format!("cpu, {}", read(a))),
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
        format!("gfsmith1_{primitive}({arguments})")
    }
}
