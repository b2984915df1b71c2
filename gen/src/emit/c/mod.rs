//! C: fills in the templates of a header and its self-test.

mod kernel;

use gfsmith_templates::{CCase, CField, COperation};

use super::{Dispatch, File, Module, Sample};
use crate::algebra::Poly;

/// `NAME.h` and `NAME_test.c`.
pub fn files(module: &Module, name: &str, header: &[String], samples: &[Sample]) -> Vec<File> {
    let word_bits = module.integer_bits().map_or(64, |bits| bits.min(64));
    let words = if module.degree <= 64 { 1 } else { 2 * module.lanes() };
    let initializer = |value: &Poly| (0..words).map(|i| word(value.word(i))).collect();
    let operation = |(name, doc, id): (&str, &str, _)| COperation {
        name: name.to_owned(),
        doc: doc.to_owned(),
        kernel: module.program[id].signature.name.clone(),
        binary: id == module.mul,
        dispatch: match module.dispatch(id) {
            Dispatch::Plain => "plain",
            Dispatch::Inline => "inline",
            Dispatch::Call => "call",
        },
    };
    let operations = [
        ("mul", "r = a * b.", module.mul),
        ("square", "r = a * a.", module.square),
        ("inv", "r = 1 / a, and 0 for 0.", module.inv),
    ];
    let hex = |value: &Poly| value.to_hex(module.degree);
    let case = |sample: &Sample| CCase {
        a: hex(&sample.a),
        b: hex(&sample.b),
        sum: hex(&(&sample.a + &sample.b)),
        product: hex(&sample.product),
        square: hex(&sample.square),
        trace: sample.trace,
    };
    let field = CField {
        name: name.to_owned(),
        header: header.iter().map(|line| comment_text(line)).collect(),
        spec: module.spec.replace('"', "\\\""),
        degree: module.degree,
        msb: module.msb,
        bytes: module.degree.div_ceil(8),
        digits: module.degree.div_ceil(4),
        word_bits,
        words,
        one: initializer(&module.one),
        trace_mask: initializer(&module.trace_mask),
        functions: module
            .functions()
            .into_iter()
            .map(|id| kernel::function(module, name, id))
            .collect(),
        operations: operations.map(operation).into(),
        cases: samples.iter().map(case).collect(),
    };
    vec![
        File { name: format!("{name}.h"), text: field.header_file() },
        File { name: format!("{name}_test.c"), text: field.test_file() },
    ]
}

fn word(bits: u64) -> String {
    if bits == 0 { "0".to_owned() } else { format!("{bits:#x}u") }
}

/// Keeps a line from ending its comment, opening another, or forming a trigraph.
fn comment_text(line: &str) -> String {
    line.replace("*/", "* /").replace("/*", "/ *").replace('?', "? ")
}
