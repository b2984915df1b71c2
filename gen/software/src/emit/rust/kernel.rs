//! One function of a program, as safe Rust on arrays. On lanes it is generic over the back ends.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;

use super::{Reader, loops, tokens};
use crate::emit::listing::{Array, Line, Listing, Syntax, Term};
use crate::emit::{Module, operand};
use crate::program::{FunctionId, Kernels, Spelling};

/// At each call of a method, clippy follows every variable back to its value, as often as it is read. That takes
/// exponential time in a deep function. It stops at a pattern, so one stands wherever it would read more than this.
const MOST_UNFOLDED: usize = 400;

struct Rust<'a> {
    module: &'a Module<'a>,
    reader: Reader,
}

impl Syntax for Rust<'_> {
    fn constant(&self, bits: u128) -> String {
        match self.module.kernels {
            Kernels::Lanes(_) => format!("cpu.constant({bits:#x})"),
            _ => self.number(bits as u64, false),
        }
    }

    fn number(&self, value: u64, is_count: bool) -> String {
        let is_decimal = is_count || matches!(self.module.kernels, Kernels::Residues(_));
        if is_decimal { value.to_string() } else { format!("{value:#x}") }
    }

    fn load(&self, array: &str, index: usize, _: usize) -> Term {
        match self.module.kernels {
            Kernels::Residues(_) => {
                Term { text: format!("{array}[{index}] as u64"), operator: Some("as") }
            }
            _ => format!("{array}[{index}]").into(),
        }
    }

    fn operation(&self, spelling: &Spelling, operands: Vec<Term>) -> Term {
        let (name, all) = (&spelling.name, || Term::list(&operands));
        Term::from(match (spelling.operator, self.module.kernels) {
            (Some(operator), _) => return Term::joined(operator, &operands),
            (_, Kernels::Lanes(_)) if spelling.takes_cpu => format!("cpu.{name}({})", all()),
            (_, Kernels::Lanes(_)) => {
                format!("{}.{name}({})", operands[0].within("."), Term::list(&operands[1..]))
            }
            (_, Kernels::Words(_)) => format!("word::{name}({})", all()),
            (_, Kernels::Residues(_)) => {
                format!("{}::<P>({})", name.trim_start_matches("mod_"), all())
            }
        })
    }
}

impl Rust<'_> {
    /// The type of a value in an array, and what follows the name of a variable.
    fn types(&self) -> (String, &'static str) {
        match self.module.kernels {
            Kernels::Lanes(_) => ("B::Lane".to_owned(), ""),
            Kernels::Words(_) => ("u32".to_owned(), ": u32"),
            Kernels::Residues(_) => (format!("u{}", self.module.word_bits), ": u64"),
        }
    }

    fn owned(&self, array: &Array) -> String {
        match (array, self.module.kernels) {
            (Array::Operand(name), _) => format!("*{name}"),
            (Array::Local(name), _) => name.clone(),
            (Array::Values(values), Kernels::Residues(_)) => {
                let narrowed =
                    |value: &Term| format!("{} as {}", value.within("as"), self.types().0);
                format!("[{}]", values.iter().map(narrowed).collect::<Vec<_>>().join(", "))
            }
            (Array::Values(values), _) => format!("[{}]", Term::list(values)),
        }
    }

    fn borrowed(&self, array: &Array) -> String {
        if let Array::Operand(name) = array {
            name.clone()
        } else {
            format!("&{}", self.owned(array))
        }
    }

    fn call(&self, function: FunctionId, first: String, rest: &[Array]) -> String {
        let cpu = if matches!(self.module.kernels, Kernels::Lanes(_)) { "cpu, " } else { "" };
        let rest: String = rest.iter().map(|array| format!(", {}", self.borrowed(array))).collect();
        format!("{}({cpu}{first}{rest})", self.module.kernels.signature(function).name)
    }

    fn body(&self, listing: &Listing) -> String {
        let (mut text, annotation) = (String::new(), self.types().1);
        let mut unfolded = BTreeMap::<&str, usize>::new();
        for (i, line) in listing.lines.iter().enumerate() {
            text += &match line {
                Line::Comment(comment) => self.reader.comment(comment),
                Line::Let { name, value } => {
                    let words = value.split(|c: char| !c.is_ascii_alphanumeric());
                    let size = 1 + words.filter_map(|word| unfolded.get(word)).sum::<usize>();
                    if size > MOST_UNFOLDED && annotation.is_empty() {
                        format!("let [{name}] = [{value}];")
                    } else {
                        unfolded.insert(name, size);
                        format!("let {name}{annotation} = {value};")
                    }
                }
                Line::Call { name, function, operands, rounds: 1 } => {
                    let call = self.call(*function, self.borrowed(&operands[0]), &operands[1..]);
                    if listing.ends_in_call && i + 1 == listing.lines.len() {
                        return text + &call;
                    }
                    format!("let {name} = {call};")
                }
                Line::Call { name, function, operands, rounds } => {
                    let round = self.call(*function, format!("&{name}"), &operands[1..]);
                    let start = format!("let mut {name} = {};", self.owned(&operands[0]));
                    start
                        + &match self.module.kernels {
                            // A `const fn` has no `for`.
                            Kernels::Residues(_) => format!(
                                "let mut round = 0; while round < {rounds} {{ {name} = {round}; round += 1; }}"
                            ),
                            _ => format!("for _ in 0..{rounds} {{ {name} = {round}; }}"),
                        }
                }
            };
        }
        text + &self.owned(&listing.result)
    }
}

pub(super) fn function(module: &Module, id: FunctionId, reader: Reader) -> TokenStream {
    let (rust, kernels) = (Rust { module, reader }, module.kernels);
    let (signature, listing) = (kernels.signature(id), Listing::of(kernels, id, &rust));
    let is_const = matches!(kernels, Kernels::Residues(_));
    let (mut body, mut lints) = (listing.as_ref().map(|listing| rust.body(listing)), "");
    if let Some(routine) = kernels.routine(id) {
        body = Some(super::routine::body(&routine, reader, is_const, &|_| String::new()));
        lints = "#[allow(clippy::all)]";
    }
    let mut body = body.unwrap_or_else(|| loops::driven(module.program(), id, reader).to_string());
    let array = |length: usize| format!("[{}; {}]", rust.types().0, kernels.values_for(length));
    let mut parameters = String::new();
    for (i, &length) in signature.operands.iter().enumerate() {
        let is_read = listing.as_ref().is_none_or(|listing| listing.reads[i]);
        parameters +=
            &format!("{}: &{}, ", if is_read { operand(i) } else { "_".to_owned() }, array(length));
    }
    let (name, doc, result) =
        (&signature.name, format!(" {}", signature.doc), array(signature.result));
    let head = match kernels {
        Kernels::Lanes(_) => {
            if !kernels.is_inline(id) {
                body = format!("cpu.outlined(#[inline(always)] move || {{ {body} }})");
            }
            let cpu = if body.contains("cpu.") || body.contains("(cpu") { "cpu" } else { "_cpu" };
            format!("#[inline(always)] fn {name}<B: Backend>({cpu}: B, ")
        }
        Kernels::Words(_) => format!("#[inline] pub fn {name}("),
        Kernels::Residues(_) => format!("#[inline] pub const fn {name}("),
    };
    tokens(&format!("#[doc = {doc:?}] {lints} {head}{parameters}) -> {result} {{ {body} }}"))
}
