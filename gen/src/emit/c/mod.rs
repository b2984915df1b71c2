//! C: fills in the templates of a header and its self-test.

mod kernel;

use gfsmith_templates::{CCase, CConstant, CConversion, CField, CModule, COperation};

use super::{Dispatch, Facts, File, Module, Operation, Sample};
use crate::algebra::Poly;
use crate::spec::Op;

/// A field's `NAME.h` and `NAME_test.c`.
pub fn field(
    module: &Module,
    facts: &Facts,
    name: &str,
    header: &[String],
    samples: &[Sample],
) -> Vec<File> {
    let code = code(module, name, header);
    let initializer = |value: &Poly| (0..code.words).map(|i| word(value.word(i))).collect();
    let constant = |(name, meaning, value): &(String, String, Poly)| CConstant {
        name: name.clone(),
        doc: meaning.clone(),
        words: initializer(value),
    };
    let one = ("one".to_owned(), "r = 1.".to_owned(), facts.one.clone());
    let hex = |value: &Poly| value.to_hex(module.degree);
    let case = |Sample { a, b, product, square, trace }: &Sample| CCase {
        values: [a, b, &(a + b), product, square].map(hex).into(),
        trace: *trace,
    };
    let ops = [
        (Op::Mul, "mul"),
        (Op::Square, "square"),
        (Op::Inv, "inv"),
        (Op::Pow, "pow"),
        (Op::Frobenius, "frobenius"),
        (Op::Trace, "trace"),
        (Op::Sqrt, "sqrt"),
        (Op::Solve, "solve"),
    ];
    let field = CField {
        spec: facts.spec.replace('"', "\\\""),
        msb: facts.msb,
        working: facts.storage.is_some(),
        digits: module.degree.div_ceil(4),
        has: ops.into_iter().map(|(op, name)| (name, facts.ops.contains(&op))).collect(),
        constants: [&one].into_iter().chain(&facts.constants).map(constant).collect(),
        trace_mask: initializer(&facts.trace_mask),
        cases: samples.iter().map(case).collect(),
    };
    files(name, code.field_files(&field))
}

/// A conversion's `NAME.h` and `NAME_test.c`. Each sample is an element of the source and its image.
pub fn conversion(
    module: &Module,
    source: usize,
    name: &str,
    header: &[String],
    samples: &[[Poly; 2]],
) -> Vec<File> {
    let bytes = |value: &Poly, bits: usize| {
        let bytes: Vec<String> =
            value.split(8, bits.div_ceil(8)).iter().map(|byte| byte.to_hex(8)).collect();
        bytes.join(", ")
    };
    let case = |[a, image]: &[Poly; 2]| vec![bytes(a, source), bytes(image, module.degree)];
    let conversion = CConversion {
        source,
        source_bytes: source.div_ceil(8),
        cases: samples.iter().map(case).collect(),
    };
    // The public functions work on bytes, and take the plain names.
    let mut code = code(module, name, header);
    code.operations.iter_mut().for_each(|operation| operation.name += "_words");
    files(name, code.conversion_files(&conversion))
}

fn files(name: &str, [header, test]: [String; 2]) -> Vec<File> {
    vec![
        File { name: format!("{name}.h"), text: header },
        File { name: format!("{name}_test.c"), text: test },
    ]
}

fn code(module: &Module, name: &str, header: &[String]) -> CModule {
    let operation = |Operation { name, result, function }: &Operation| COperation {
        name: name.clone(),
        doc: format!("r = {result}."),
        kernel: module.program[*function].signature.name.clone(),
        binary: module.is_binary(*function),
        dispatch: match module.dispatch(*function) {
            Dispatch::Plain => "plain",
            Dispatch::Inline => "inline",
            Dispatch::Call => "call",
        },
    };
    CModule {
        name: name.to_owned(),
        header: header.iter().map(|line| comment_text(line)).collect(),
        degree: module.degree,
        bytes: module.degree.div_ceil(8),
        word_bits: module.integer_bits().map_or(64, |bits| bits.min(64)),
        words: if module.degree <= 64 { 1 } else { 2 * module.lanes() },
        functions: module
            .functions()
            .into_iter()
            .map(|id| kernel::function(module, name, id))
            .collect(),
        operations: module.operations.iter().map(operation).collect(),
    }
}

fn word(bits: u64) -> String {
    if bits == 0 { "0".to_owned() } else { format!("{bits:#x}u") }
}

/// Keeps a line from ending its comment, opening another, or forming a trigraph.
fn comment_text(line: &str) -> String {
    line.replace("*/", "* /").replace("/*", "/ *").replace('?', "? ")
}
