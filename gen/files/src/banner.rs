//! What a generated file says about itself.

use gfsmith_math::spec::{Key, Op, Spec, Value};
use gfsmith_software::emit::{LoweredFormula, Single};
use gfsmith_software::pipeline::{Conversion, Plan};
use gfsmith_software::program::{Kernels, stored_bits};

const WIDTH: usize = 84;
/// The bytes of stack that the routines on slices and matrices take, beside their block.
const SLICE_FRAMES: usize = 256;

/// The comment at the top of a field's file.
pub(super) fn of_field(plan: &Plan, typed: &Spec, language: &str, name: &str) -> Vec<String> {
    let (resolved, machine, [mul, square]) = (plan.resolved, &plan.machine, plan.costs());
    let how = if resolved.options.strategy.is_some() { "" } else { ", chosen by auto" };
    let stored =
        if machine.storage().is_some() { "; elements are stored in that basis" } else { "" };
    let mut product = wrap(&mul.to_string());
    product
        .extend(plan.cost_with_gfni().iter().flat_map(|cost| wrap(&format!("with GFNI: {cost}"))));
    product.extend(machine.base_counts().map(|counts| counts.to_string()));
    let (timing, form) = match resolved.field.characteristic() {
        2 if resolved.options.constant_time => (
            "In the arithmetic, no branch or address depends on an operand. Text, and whether \
             a Rust `Option` has a value, are not covered. On a 64-bit CPU, the portable path relies \
             on a constant-time integer multiplier.",
            "The product is bilinear and the square is linear",
        ),
        2 => (
            "NOT constant time: branches and addresses may depend on operands. Keep secrets out of it.",
            "The product is bilinear and the square is linear",
        ),
        _ => (
            "In the arithmetic there is no division, and no branch or address depends on an operand. \
             Text, and whether a Rust `Option` has a value, are not covered. It uses only those \
             integer products that take constant time on the target.",
            "No value can overflow, by its bound. The product is bilinear and the square is quadratic",
        ),
    };
    let checked = format!(
        "{form}, by their form. Both match a reference on dense and random operands, and \
         `gfsmith verify` proves them for all."
    );
    let module = plan.module();
    let (timing, memory) = match module.kernels {
        Kernels::Words(program) => {
            let (roots, element) = (module.roots(), stored_bits(module.degree) / 8);
            let kernels = roots.iter().map(|&id| program.stack_bytes(id)).max().unwrap_or(0);
            // A wrapper holds its operands, and a function on slices a few elements or a block more.
            let block = if resolved.options.ops.contains(&Op::Slices) {
                plan.inverse_block() + SLICE_FRAMES.div_ceil(element)
            } else {
                0
            };
            // A power holds its table, and the routines that it calls a few elements more.
            let block = block.max(plan.power_table() + 6);
            let frames = |formula: &LoweredFormula| {
                let staged = formula.staged.iter().map(|staged| {
                    let parts =
                        staged.stages.iter().map(|stage| stage.formula).chain(staged.prelude);
                    let parts = parts.map(|index| formula_frames(&module.formulas[index], element));
                    let fixed =
                        staged.prelude.map_or(0, |index| module.formulas[index].sweep.sums.len());
                    (staged.buffers * staged.block + fixed) * element
                        + parts.fold(block * element, usize::max)
                });
                formula_frames(formula, element) + staged.sum::<usize>()
            };
            let formulas = module.formulas.iter().map(frames);
            let packed = if resolved.options.is_packed { 256 } else { 0 };
            let stack =
                kernels + 192 + packed + 7 * element + formulas.fold(block * element, usize::max);
            let tables = program.table_bytes(&roots);
            let memory = format!(
                "{tables} bytes of tables. An optimised call takes at most {stack} bytes of stack."
            );
            (
                if resolved.options.constant_time {
                    "In the arithmetic, no branch or address depends on an operand. Text is not covered."
                } else {
                    timing
                },
                if language == "c" { vec![memory] } else { Vec::new() },
            )
        }
        _ => (timing, Vec::new()),
    };
    let sections = [
        ("Command", vec![format!("gfsmith gen {} --lang {language} --name {name}", flags(typed))]),
        ("Spec", resolved.spec.lines()),
        ("Encoding", wrap(&resolved.field.legend())),
        ("Strategy", vec![machine.strategy() + how + stored]),
        ("Product", product),
        ("Square", wrap(&square.to_string())),
        ("Memory", memory),
        ("Timing", wrap(timing)),
        ("Checked", wrap(&checked)),
    ];
    lay_out(format!("{name}: arithmetic in {}.", resolved.field.title()), &sections)
}

/// A bound on the stack of a formula's C functions on blocks, on slices and on single elements,
/// which call one another. Each has the pointers twice, as it takes them and as it passes them on.
fn formula_frames(formula: &LoweredFormula, element: usize) -> usize {
    const SAVED_REGISTERS: usize = 64;
    let (sweep, inputs) = (&formula.sweep, formula.sweep.operation.meaning.inputs.len());
    let places =
        if let Some(Single::Steps { places, .. }) = formula.single { places } else { inputs };
    let (held, pointers) =
        (sweep.scalars + 2 * (sweep.sums.len() - sweep.outputs()), inputs + sweep.sums.len());
    let planes = if formula.single.is_none() { 32 * element * pointers } else { 0 };
    planes + element.max(4) * (places + held) + 3 * (SAVED_REGISTERS + 2 * 4 * pointers)
}

/// The start of a conversion's command, with the resolved specs and every root.
pub fn conversion_command(conversion: &Conversion) -> String {
    let [source, target] =
        [&conversion.from, &conversion.to].map(|end| shell_word(&end.spec.to_string()));
    let roots: String = conversion.root_flags().iter().map(|flag| format!(" {flag}")).collect();
    format!("gfsmith convert --from {source} --to {target}{roots}")
}

/// The comment at the top of a conversion's file.
pub(super) fn conversion_header(
    conversion: &Conversion,
    language: &str,
    name: &str,
) -> Vec<String> {
    let (command, [source, target]) = (
        conversion_command(conversion),
        [&conversion.from, &conversion.to].map(|end| end.field.title()),
    );
    let sections = [
        ("Command", vec![format!("{command} --lang {language} --name {name}")]),
        ("Source", conversion.from.spec.lines()),
        ("Target", conversion.to.spec.lines()),
        ("Encoding", wrap("Each value is the little-endian bytes of an element's encoding.")),
        (
            "Timing",
            wrap("No branch or address depends on an operand, but for whether there is a result."),
        ),
        (
            "Checked",
            wrap(
                "The map keeps products, and each function matches a reference, on dense and random operands.",
            ),
        ),
    ];
    lay_out(format!("{name}: a map from {source} to {target}."), &sections)
}

pub fn lay_out(title: String, sections: &[(&str, Vec<String>)]) -> Vec<String> {
    let version = env!("CARGO_PKG_VERSION");
    let mut lines = vec![
        title,
        format!("Generated by gfsmith {version}. Do not edit: run the command again."),
        String::new(),
    ];
    for (title, section) in sections {
        let titles = std::iter::once(*title).chain(std::iter::repeat(""));
        lines.extend(titles.zip(section).map(|(title, line)| format!("{title:10}{line}")));
    }
    lines
}

pub fn wrap(text: &str) -> Vec<String> {
    let options = textwrap::Options::new(WIDTH)
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(text, options).into_iter().map(String::from).collect()
}

/// The spec as it was typed, as flags: a file's path would tie the output to one machine.
pub fn flags(typed: &Spec) -> String {
    let flag = |key: Key, text: &str| format!("--{} {}", key.flag(), shell_word(text));
    let typed = typed.sorted();
    let flags = typed.entries().iter().flat_map(|(key, value)| match (key, value) {
        (Key::Extension | Key::Formulas, Value::List(steps)) => {
            steps.iter().map(|step| flag(*key, step)).collect()
        }
        _ => vec![flag(*key, &value.items().join(","))],
    });
    flags.collect::<Vec<String>>().join(" ")
}

/// One word for a shell, on one line, and with no character that is invisible or turns text round.
pub fn shell_word(text: &str) -> String {
    let is_invisible = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{200b}'..='\u{206f}' | '\u{feff}') && c != '\u{2013}'
    };
    let text =
        text.split(is_invisible).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "-_,.".contains(c));
    if is_plain && !text.is_empty() { text } else { format!("'{}'", text.replace('\'', "'\\''")) }
}
