//! What a generated file says about itself.

use super::{Mapping, Plan};
use crate::field::{Construction, Field};
use crate::program::Cost;
use crate::spec::{Key, Spec, Value};

const WIDTH: usize = 84;

/// What the bits of an element mean.
pub(super) fn encoding(field: &Field) -> String {
    let (m, base) = (field.degree(), field.level().base());
    let vector = match base.construction() {
        Construction::Polynomial { shift: 0 } => "x^i".to_owned(),
        Construction::Polynomial { shift } => format!("x^(i-{shift})"),
        _ => "a^(2^i), where a is the normal element".to_owned(),
    };
    let place = if field.is_msb() { format!("bit {} - i", m - 1) } else { "bit i".to_owned() };
    sentence(&place, &vector, base.degree(), m)
}

/// Where coordinate i is, and what it multiplies in a base field of degree `n`, of `m` in all.
pub(super) fn sentence(place: &str, vector: &str, n: usize, m: usize) -> String {
    if n == m {
        return format!("Coordinate i is {place} of the encoding, and multiplies {vector}.");
    }
    let base = match n {
        1 => String::new(),
        n => format!(" For i below {n}, it multiplies {vector}."),
    };
    format!(
        "Coordinate i is {place} of the encoding.{base} Each step's coefficients follow one another, \
         in the order of its basis: the powers of its root, or the conjugates in a normal step."
    )
}

/// What the comment at the top of a field's file says.
pub(super) struct Summary<'a> {
    pub title: String,
    pub spec: &'a Spec,
    pub encoding: String,
    pub strategy: String,
    pub product: Vec<String>,
    pub square: Cost,
    pub timing: &'static str,
    /// What the form of the code shows.
    pub form: &'static str,
}

impl Summary<'_> {
    pub fn header(self, typed: &Spec, language: &str, name: &str) -> Vec<String> {
        let checked = format!(
            "{}, by the form of the code, and both match a reference on dense and random operands. \
             `gfsmith verify` with the same spec proves them for all operands.",
            self.form
        );
        let sections = [
            (
                "Command",
                vec![format!("gfsmith gen {} --lang {language} --name {name}", flags(typed))],
            ),
            ("Spec", self.spec.lines()),
            ("Encoding", wrap(&self.encoding)),
            ("Strategy", vec![self.strategy]),
            ("Product", self.product),
            ("Square", wrap(&self.square.to_string())),
            ("Timing", wrap(self.timing)),
            ("Checked", wrap(&checked)),
        ];
        lay_out(format!("{name}: arithmetic in {}.", self.title), &sections)
    }
}

/// That of a binary field.
pub(super) fn summary<'a>(plan: &Plan<'a>) -> Summary<'a> {
    let (field, arithmetic) = (&plan.resolved.field, &plan.arithmetic);
    let how = if plan.resolved.options.strategy.is_some() { "" } else { ", chosen by auto" };
    let stored = if plan.storage.is_some() { "; elements are stored in that basis" } else { "" };
    let mut product = wrap(&plan.program()[arithmetic.mul].cost.to_string());
    product.extend(arithmetic.base_counts.map(|counts| counts.to_string()));
    let timing = if plan.resolved.options.constant_time {
        "In the arithmetic, no branch or address depends on an operand. Text, and Rust's \
         comparisons and `Option`s, are not covered. The portable path relies on a constant-time \
         integer multiplier."
    } else {
        "NOT constant time: branches and addresses may depend on operands. Keep secrets out of it."
    };
    Summary {
        title: format!("GF(2^{})", field.degree()),
        spec: &plan.resolved.spec,
        encoding: encoding(field),
        strategy: plan.name() + how + stored,
        product,
        square: plan.program()[arithmetic.square].cost,
        timing,
        form: "The product is bilinear and the square is linear",
    }
}

/// The start of a conversion's command, with the resolved specs and every root.
pub(super) fn conversion_command(mapping: &Mapping) -> String {
    let [source, target] = mapping.specs.each_ref().map(|spec| shell_word(&spec.to_string()));
    let roots: String = mapping.root_flags().iter().map(|flag| format!(" {flag}")).collect();
    format!("gfsmith convert --from {source} --to {target}{roots}")
}

/// The comment at the top of a conversion's file.
pub(super) fn conversion_header(mapping: &Mapping, language: &str, name: &str) -> Vec<String> {
    let (command, [source, target]) =
        (conversion_command(mapping), mapping.fields.each_ref().map(|f| f.title()));
    let sections = [
        ("Command", vec![format!("{command} --lang {language} --name {name}")]),
        ("Source", mapping.specs[0].lines()),
        ("Target", mapping.specs[1].lines()),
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

pub(super) fn lay_out(title: String, sections: &[(&str, Vec<String>)]) -> Vec<String> {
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

pub(super) fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.len() + 1 + word.len() <= WIDTH) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

/// The spec as it was typed, as flags: a file's path would tie the output to one machine.
pub(super) fn flags(typed: &Spec) -> String {
    let flag = |key: Key, text: &str| format!("--{} {}", key.flag(), shell_word(text));
    let typed = typed.sorted();
    let flags = typed.entries().iter().flat_map(|(key, value)| match (key, value) {
        (Key::Extension, Value::List(steps)) => steps.iter().map(|step| flag(*key, step)).collect(),
        _ => vec![flag(*key, &value.items().join(","))],
    });
    flags.collect::<Vec<String>>().join(" ")
}

/// One word for a shell, on one line, and with no character that is invisible or turns text round.
pub(super) fn shell_word(text: &str) -> String {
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
