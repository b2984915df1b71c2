//! The kernels and operations of a program on words.

use gfsmith_software::emit::{Entry, Module, operand};
use gfsmith_software::program::words::words_for;
use gfsmith_software::program::{FunctionId, Kernels};
use gfsmith_templates::{CFunction, CWords, CWordsOperation};

use super::kernel::C;
use super::{SINGLE, comment_text};

fn function(c: &C, id: FunctionId) -> CFunction {
    let (signature, (tables, lines)) = (c.module.kernels.signature(id), c.body(id));
    let parameter = |(i, &bits): (usize, &usize)| match c.integer(words_for(bits)) {
        Some(integer) => format!("{integer} {}", operand(i)),
        None => format!("const uint32_t *{}", operand(i)),
    };
    let parameters =
        signature.operands.iter().enumerate().map(parameter).collect::<Vec<_>>().join(", ");
    let name = format!("{}_{}", c.prefix, signature.name);
    let (name, doc) = match c.integer(words_for(signature.result)) {
        Some(integer) => (format!("{integer} {name}({parameters})"), signature.doc.clone()),
        None => (
            format!("void {name}(uint32_t *r, {parameters})"),
            signature.doc.replacen("Returns", "r =", 1),
        ),
    };
    CFunction { name, doc: comment_text(&doc), tables, lines, ..CFunction::default() }
}

/// The kernels and operations of a module on words, or `None` for any other.
pub(super) fn code(module: &Module, name: &str) -> Option<CWords> {
    let Kernels::Words(program) = module.kernels else { return None };
    let operation = |operation: &Entry| CWordsOperation {
        name: super::entry_name(&operation.name, operation.role),
        result: operation.result.clone(),
        is_public: operation.role.is_public(),
        kernel: program[operation.function].signature.name.clone(),
        operands: (0..operation.operands.len()).map(operand).collect(),
    };
    let (c, first) =
        (C { module, prefix: name, width: SINGLE, reads_rows: false }, module.product());
    let rest = module.functions().into_iter().rev().filter(|id| !first.contains(id));
    Some(CWords {
        words: words_for(module.degree),
        functions: first.iter().copied().chain(rest).map(|id| function(&c, id)).collect(),
        operations: module.operations.iter().map(operation).collect(),
        loops: module.loops.iter().map(|each| super::along_slices(module, each)).collect(),
    })
}
