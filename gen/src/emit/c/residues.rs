//! A field of odd characteristic, or a map between two, as C functions on arrays.

use gfsmith_templates::{CCase, CConstant, CFunction, COperation, CTable, Page};

use super::{comment_text, has, pages};
use crate::emit::residues::{Syntax, statements};
use crate::emit::{Constant, Facts, Module, OPERANDS, Operation, Size};
use crate::program::residues::{Body, Function, Reduction, Step};

struct C<'a> {
    name: &'a str,
    module: &'a Module<'a>,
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
}

impl C<'_> {
    fn function(&self, function: &Function) -> CFunction {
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
        CFunction {
            name: signature.name.clone(),
            doc: signature.doc.replacen("Returns", "r =", 1),
            operands: signature.operands.len(),
            takes_cpu: false,
            has_clmul: false,
            outlined: !function.is_inline(),
            tables,
            lines,
        }
    }

    fn calls(&self, operands: usize, steps: &[Step]) -> Vec<String> {
        let read = |&i: &usize| {
            i.checked_sub(operands)
                .map_or_else(|| OPERANDS[i].to_owned(), |step| format!("t{step}"))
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

/// A header and its self-test, with what a field's and a conversion's share.
fn files(
    module: &Module,
    name: &str,
    header: &[String],
    templates: [&'static str; 2],
) -> [Page; 2] {
    let (printer, functions) = (C { name, module }, module.residues());
    let kernels: Vec<CFunction> =
        module.functions().into_iter().map(|id| printer.function(&functions[id])).collect();
    let operation = |Operation { name, result, function, .. }: &Operation| {
        let signature = &functions[*function].signature;
        COperation {
            name: name.clone(),
            doc: result.clone(),
            kernel: signature.name.clone(),
            binary: signature.operands.len() == 2,
            lanes: [signature.operands[0], signature.result],
            dispatch: "plain",
        }
    };
    let operations: Vec<COperation> = module.operations.iter().map(operation).collect();
    let (p, (shift, reciprocals)) = (functions.prime.0, functions.reciprocals());
    let reciprocals = reciprocals.map(|reciprocal| format!("{reciprocal:#x}u"));
    let header: Vec<String> = header.iter().map(|line| comment_text(line)).collect();
    pages(name, templates).map(|page| {
        let page = page.set("name", name).set("header", &header).set("odd", &true);
        let page =
            page.set("characteristic", &p).set("shift", &shift).set("reciprocals", &reciprocals);
        page.set("word_bits", &module.word_bits)
            .set("functions", &kernels)
            .set("operations", &operations)
    })
}

/// A field's `NAME.h` and `NAME_test.c`.
pub fn field(
    module: &Module,
    facts: &Facts,
    name: &str,
    header: &[String],
    cases: &[CCase],
) -> Vec<Page> {
    let (degree, bits) = (module.degree, facts.bits);
    let constant = |Constant { name, doc: meaning, value }: &Constant| CConstant {
        name: if name == "ONE" { "one".to_owned() } else { name.clone() },
        doc: meaning.clone(),
        words: value.digits(degree).iter().map(|c| format!("{c}u")).collect(),
    };
    let constants: Vec<CConstant> = facts.constants.iter().map(constant).collect();
    let [has_wide, has_slices] =
        [crate::spec::Op::Wide, crate::spec::Op::Slices].map(|op| facts.ops.contains(&op));
    let with_facts = |page: Page| {
        let page = page
            .set("degree", &degree)
            .set("words", &degree)
            .set("bits", &bits)
            .set("bytes", &bits.div_ceil(8));
        let page =
            page.set("digits", &bits.div_ceil(4)).set("spec", &facts.spec.replace('"', "\\\""));
        let page =
            page.set("has", &has(facts.ops)).set("wide", &has_wide).set("slices", &has_slices);
        page.set("constants", &constants).set("cases", cases)
    };
    files(module, name, header, ["c/field.h.tera", "c/field_test.c.tera"]).map(with_facts).into()
}

/// A conversion's `NAME.h` and `NAME_test.c`. Each case is the bytes of an element and of its image.
pub fn conversion(
    module: &Module,
    sizes: [Size; 2],
    name: &str,
    header: &[String],
    cases: &[[crate::algebra::Poly; 2]],
) -> Vec<Page> {
    let cases: Vec<_> =
        cases.iter().map(|case| [0, 1].map(|i| super::bytes(&case[i], sizes[i].bits))).collect();
    let with_sizes = |page: Page| {
        let page =
            page.set("source", &sizes[0].degree).set("source_bytes", &sizes[0].bits.div_ceil(8));
        page.set("degree", &sizes[1].degree)
            .set("bytes", &sizes[1].bits.div_ceil(8))
            .set("cases", &cases)
    };
    files(module, name, header, ["c/odd_conversion.h.tera", "c/conversion_test.c.tera"])
        .map(with_sizes)
        .into()
}
