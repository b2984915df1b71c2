//! C: fills in the templates of a header and its self-test.

#[cfg(feature = "cli")]
pub mod gates;
mod kernel;
mod loops;
mod residues;

use gfsmith_templates::{
    CCase, CConstant, CConversion, CField, CLoop, CModule, COperation, CSlices, Page,
};

use super::{Constant, Facts, Module, Operation, Sample, Size};
use crate::algebra::Poly;
use crate::program::{Body, Dispatch, FunctionId, Kernels, Loop};
use crate::spec::Op;

/// The register that a kernel is printed for.
#[derive(Clone, Copy)]
struct Width {
    /// What the names of its primitives start with.
    lanes: &'static str,
    /// What the names of its kernels end with.
    suffix: &'static str,
    words: usize,
}

const SINGLE: Width = Width { lanes: "gfsmith2", suffix: "", words: 2 };
const PAIR: Width = Width { lanes: "gfsmith2_pair", suffix: "_pair", words: 4 };

/// A field's `NAME.h` and `NAME_test.c`.
pub fn field(
    module: &Module,
    facts: &Facts,
    name: &str,
    header: &[String],
    samples: &[Sample],
) -> Vec<Page> {
    let case = |Sample { values, trace }: &Sample| CCase { values: values.to_vec(), trace: *trace };
    let cases: Vec<CCase> = samples.iter().map(case).collect();
    let Some(packed) = &facts.packed else {
        return residues::field(module, facts, name, header, &cases);
    };
    let code = code(module, name, header);
    let initializer = |value: &Poly| (0..code.words).map(|i| word(value.word(i))).collect();
    let constant = |Constant { name, doc: meaning, value }: &Constant| CConstant {
        name: name.clone(),
        doc: meaning.clone(),
        words: initializer(value),
    };
    let one = Constant {
        name: "one".to_owned(),
        doc: "r = 1.".to_owned(),
        value: facts.constants[0].value.clone(),
    };
    let field = CField {
        spec: facts.spec.replace('"', "\\\""),
        msb: packed.msb,
        working: packed.storage.is_some(),
        digits: module.degree.div_ceil(4),
        has: has(facts.ops),
        constants: [&one].into_iter().chain(&facts.constants[1..]).map(constant).collect(),
        trace_mask: initializer(&packed.trace_mask),
        wide: module.sums.halves.map(|halves| module.shape(halves.wide)[1]),
        slices: slices(module),
        cases,
    };
    pages(name, ["c/field.h.tera", "c/field_test.c.tera"])
        .map(|p| p.with(&code).with(&field))
        .into()
}

/// Whether a spec asks for each operation that the templates know.
fn has(wanted: &[Op]) -> std::collections::BTreeMap<&'static str, bool> {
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
    ops.into_iter().map(|(op, name)| (name, wanted.contains(&op))).collect()
}

fn slices(module: &Module) -> Option<CSlices> {
    let slices = module.sums.slices?;
    let [lanes, sum_lanes] = module.shape(slices.dot.wide);
    let loops = [("group_mul", "ZIP", slices.mul), ("group_dot", "DOT", slices.dot.wide)];
    let loops = loops.map(|(name, kind, id)| CLoop {
        name,
        kind,
        kernel: module.program()[id].signature.name.clone(),
        result: module.shape(id)[1],
        takes_cpu: module.program()[id].cost.needs_cpu(),
        clmul: module.program()[id].cost.clmul > 0,
        splits: module.program()[id].cost.splits(),
    });
    let (shuffles, inverse_block) =
        (module.sums.shuffled_bytes.is_some(), module.sums.inverse_block);
    Some(CSlices { lanes, sum_lanes, shuffles, inverse_block, loops })
}

/// A conversion's `NAME.h` and `NAME_test.c`. Each sample is an element of the source and its image.
pub fn conversion(
    module: &Module,
    sizes: [Size; 2],
    name: &str,
    header: &[String],
    samples: &[[Poly; 2]],
) -> Vec<Page> {
    if let Kernels::Residues(_) = module.kernels {
        return residues::conversion(module, sizes, name, header, samples);
    }
    let source = sizes[0].degree;
    let case = |[a, image]: &[Poly; 2]| vec![bytes(a, source), bytes(image, module.degree)];
    let conversion = CConversion {
        source,
        source_bytes: source.div_ceil(8),
        cases: samples.iter().map(case).collect(),
    };
    // The public functions work on bytes, and take the plain names.
    let mut code = code(module, name, header);
    let operations = code.operations.iter_mut().chain(&mut code.word_operations);
    operations.for_each(|operation| operation.name += "_padded");
    let pages = pages(name, ["c/conversion.h.tera", "c/conversion_test.c.tera"]);
    pages.map(|page| page.with(&code).with(&conversion)).into()
}

fn pages(name: &str, [header, test]: [&'static str; 2]) -> [Page; 2] {
    [Page::new(format!("{name}.h"), header), Page::new(format!("{name}_test.c"), test)]
}

fn code(module: &Module, name: &str, header: &[String]) -> CModule {
    let operation = |name: &str, doc: String, function: FunctionId| COperation {
        name: name.to_owned(),
        doc,
        kernel: module.program()[function].signature.name.clone(),
        binary: module.is_binary(function),
        lanes: module.shape(function),
        dispatch: match module.program()[function].dispatch() {
            Dispatch::Plain => "plain",
            Dispatch::Inline => "inline",
            Dispatch::Call => "call",
        },
    };
    let plain = |Operation { name, result, function, .. }: &Operation| {
        operation(name, format!("r = {result}."), *function)
    };
    // An element of one lane travels in a register, and not as words.
    let by_lane = if module.lanes() == 1 { module.operations.len() } else { 0 };
    let on_words = module.named().into_iter().skip(by_lane);
    let on_words = on_words.filter(|(name, _)| !name.starts_with("group_"));
    let paired = module.sums.slices.map_or(Vec::new(), |s| vec![s.mul, s.dot.wide]);
    let print = |ids: Vec<FunctionId>, width: Width| {
        ids.into_iter().map(|id| kernel::function(module, name, id, width)).collect()
    };
    let has_loop = |is_wanted: fn(&Loop) -> bool| {
        let mut bodies = module.functions().into_iter().map(|id| &module.program()[id].body);
        bodies.any(|body| matches!(body, Body::Loop(body) if is_wanted(body)))
    };
    CModule {
        name: name.to_owned(),
        header: header.iter().map(|line| comment_text(line)).collect(),
        degree: module.degree,
        bytes: module.degree.div_ceil(8),
        word_bits: module.integer_bits().map_or(64, |bits| bits.min(64)),
        words: if module.degree <= 64 { 1 } else { 2 * module.lanes() },
        functions: print(module.functions(), SINGLE),
        pair_functions: print(module.program().reachable(&paired), PAIR),
        operations: module.operations.iter().map(plain).collect(),
        word_operations: on_words.map(|(name, id)| operation(name, String::new(), id)).collect(),
        has_matrix: has_loop(|body| matches!(body, Loop::Matrix(_))),
        has_loops: has_loop(|body| matches!(body, Loop::Windows(_) | Loop::Planes(_)))
            || !paired.is_empty() && module.sums.shuffled_bytes.is_some(),
        has_leaks: has_loop(|body| {
            matches!(body, Loop::Tables(_) | Loop::Logs(_) | Loop::Euclid(_))
        }),
    }
}

/// The initialiser of a value's little-endian bytes.
fn bytes(value: &Poly, bits: usize) -> String {
    let bytes = value.split(8, bits.div_ceil(8));
    bytes.iter().map(|byte| byte.to_hex(8)).collect::<Vec<_>>().join(", ")
}

fn word(bits: u64) -> String {
    if bits == 0 { "0".to_owned() } else { format!("{bits:#x}u") }
}

/// Keeps a line from ending its comment, opening another, or forming a trigraph.
fn comment_text(line: &str) -> String {
    line.replace("*/", "* /").replace("/*", "/ *").replace('?', "? ")
}
