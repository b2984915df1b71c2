//! One function on residues, as C statements on arrays.

use gfsmith_software::emit::residues::{Syntax, statements};
use gfsmith_software::emit::{Module, operand};
use gfsmith_software::program::residues::{Body, Function, Reduction, Step};
use gfsmith_templates::CTable;

pub(super) struct C<'a> {
    pub name: &'a str,
    pub module: &'a Module<'a>,
}

impl Syntax for C<'_> {
    fn input(&self, operand: &str, index: usize) -> String {
        format!("(uint64_t){operand}[{index}]")
    }

    fn number(&self, value: u64) -> String {
        format!("{value}u")
    }

    fn reduce(&self, way: Reduction, argument: String) -> String {
        format!("{}_mod_{}({argument})", self.name, way.name())
    }

    fn product(&self, a: String, b: String, is_constant: bool) -> String {
        format!("gfsmith2_{}({a}, {b})", if is_constant { "scaled" } else { "times" })
    }
}

impl C<'_> {
    /// The tables and the statements of a function.
    pub fn body(&self, function: &Function) -> (Vec<CTable>, Vec<String>) {
        let (name, signature, word) =
            (self.name, &function.signature, format!("uint{}_t", self.module.word_bits));
        let (inputs, outputs, mut tables) = (signature.operands[0], signature.result, Vec::new());
        let n = outputs / self.module.residues().prime.0 as usize;
        let lines = match &function.body {
            Body::Code(code) => {
                let (statements, result) = statements(code, self);
                let reads = statements.iter().any(|(_, expression)| expression.contains("a["));
                let mut lines: Vec<String> =
                    (!reads).then(|| "(void)a;".to_owned()).into_iter().collect();
                for (i, (comment, expression)) in statements.iter().enumerate() {
                    lines.extend(comment.map(|comment| format!("/* {comment} */")));
                    lines.push(format!("const uint64_t t{i} = {expression};"));
                }
                lines.extend(
                    result.iter().enumerate().map(|(i, t)| format!("r[{i}] = ({word})t{t};")),
                );
                lines
            }
            Body::Calls(steps) => self.calls(signature.operands.len(), steps),
            Body::Convolution(None) => {
                vec![format!("GFSMITH2_CONVOLVE({name}, {word}, {inputs});")]
            }
            Body::Convolution(Some(packing)) => {
                let (slots, width, words) =
                    (packing.slots, packing.width, inputs.div_ceil(packing.slots));
                vec![format!(
                    "GFSMITH2_CONVOLVE_PACKED({name}, {word}, {inputs}, {words}, {slots}, {width});"
                )]
            }
            Body::Matrix(rows) => {
                let table = |part: &str, element, values: Vec<String>| CTable {
                    name: format!("{name}_{}_{part}", signature.name),
                    element,
                    rows: values.chunks(16).map(|row| row.join(", ")).collect(),
                };
                let entries = rows.concat();
                tables = vec![
                    table(
                        "sizes",
                        "uint16_t",
                        rows.iter().map(|row| row.len().to_string()).collect(),
                    ),
                    table(
                        "columns",
                        "uint16_t",
                        entries.iter().map(|entry| entry.0.to_string()).collect(),
                    ),
                    table(
                        "factors",
                        "uint32_t",
                        entries.iter().map(|entry| self.number(entry.1.into())).collect(),
                    ),
                ];
                vec![format!(
                    "GFSMITH2_APPLY_ROWS({name}, {word}, {name}_{}, {outputs});",
                    signature.name
                )]
            }
            Body::Evaluation => vec![format!("GFSMITH2_EVALUATE({name}, {n});")],
            Body::Interpolation => vec![format!("GFSMITH2_INTERPOLATE({name}, {n});")],
        };
        (tables, lines)
    }

    fn calls(&self, operands: usize, steps: &[Step]) -> Vec<String> {
        let read = |&i: &usize| {
            i.checked_sub(operands).map_or_else(|| operand(i), |step| format!("t{step}"))
        };
        let mut lines = Vec::new();
        for (i, step) in steps.iter().enumerate() {
            let signature = &self.module.residues()[step.function].signature;
            let result = if i + 1 == steps.len() { "r".to_owned() } else { format!("t{i}") };
            let mut arguments: Vec<String> = step.operands.iter().map(read).collect();
            let call = |arguments: &[String]| {
                format!("{}_{}({result}, {});", self.name, signature.name, arguments.join(", "))
            };
            lines.extend((result != "r").then(|| {
                format!("uint{}_t {result}[{}];", self.module.word_bits, signature.result)
            }));
            lines.push(call(&arguments));
            arguments[0] = result.clone();
            lines.extend((step.rounds > 1).then(|| {
                format!("for (int i = 1; i < {}; i++) {}", step.rounds, call(&arguments))
            }));
        }
        lines
    }
}
