//! A program on words, as C. One word is passed and returned as a `uint32_t`, two as a `uint64_t`,
//! and more as an array.

use gfsmith_software::emit::words::{Argument, Statement, Syntax, statements, unread};
use gfsmith_software::emit::{Module, Operation, operand};
use gfsmith_software::program::words::{Body, Code, Program, words_for};
use gfsmith_software::program::{FunctionId, Kernels};
use gfsmith_templates::{CFunction, CTable, CWords, CWordsOperation};

use super::{comment_text, word};

struct C<'a> {
    name: &'a str,
    program: &'a Program,
}

impl Syntax for C<'_> {
    fn number(&self, value: u32) -> String {
        word(value.into())
    }

    fn primitive(&self, name: &str) -> String {
        format!("gfsmith2_{name}32")
    }

    fn word(&self, array: &str, index: usize, words: usize) -> String {
        match words {
            1 => array.to_owned(),
            2 => format!("gfsmith2_{}32({array})", ["low", "high"][index]),
            _ => format!("{array}[{index}]"),
        }
    }
}

/// The type of a value that is passed whole.
fn integer(words: usize) -> Option<String> {
    (words <= 2).then(|| format!("uint{}_t", 32 * words))
}

/// Such a value, from its words.
fn joined(words: &[String]) -> String {
    if let [word] = words { word.clone() } else { format!("gfsmith2_join32({})", words.join(", ")) }
}

impl C<'_> {
    fn call(
        &self,
        lines: &mut Vec<String>,
        name: &str,
        function: FunctionId,
        arguments: Vec<Argument>,
        rounds: usize,
    ) {
        let signature = &self.program[function].signature;
        let (words, callee) =
            (words_for(signature.result), format!("{}_{}", self.name, signature.name));
        lines.extend(integer(words).is_none().then(|| format!("uint32_t {name}[{words}];")));
        let text = |(i, argument): (usize, Argument)| match argument {
            Argument::Array(array) => array,
            Argument::Words(words) if words.len() <= 2 => joined(&words),
            Argument::Words(values) => {
                // An operand can be in the place of the result.
                let is_shared = i == 0 && values.len() == words;
                let array =
                    if is_shared { name.to_owned() } else { format!("{name}{}", operand(i)) };
                lines.extend((!is_shared).then(|| format!("uint32_t {array}[{}];", values.len())));
                lines.extend(
                    values.iter().enumerate().map(|(k, value)| format!("{array}[{k}] = {value};")),
                );
                array
            }
        };
        let mut texts: Vec<String> = arguments.into_iter().enumerate().map(text).collect();
        let call = |texts: &[String]| match integer(words) {
            Some(_) => format!("{name} = {callee}({});", texts.join(", ")),
            None => format!("{callee}({name}, {});", texts.join(", ")),
        };
        // A loop has the only call, if its first operand starts in the place of its result.
        let start = match integer(words) {
            Some(kind) if rounds > 1 => Some(format!("{kind} {name} = {};", texts[0])),
            Some(kind) => Some(format!("const {kind} {}", call(&texts))),
            None => (texts[0] != name || rounds == 1).then(|| call(&texts)),
        };
        let done = usize::from(start.is_some() && (rounds == 1 || words > 2));
        lines.extend(start);
        texts[0] = name.to_owned();
        lines.extend(
            (rounds > done)
                .then(|| format!("for (int i = {done}; i < {rounds}; i++) {}", call(&texts))),
        );
    }

    fn code(&self, id: FunctionId, code: &Code) -> Vec<String> {
        let ((body, result), words) = (statements(self.program, id, code, self), code.result.len());
        let mut lines: Vec<String> =
            unread(self.program, id, code).iter().map(|name| format!("(void){name};")).collect();
        for statement in body {
            match statement {
                Statement::Comment(text) => lines.push(format!("/* {} */", comment_text(text))),
                Statement::Long { name, value } => {
                    lines.push(format!("const uint64_t {name} = {value};"))
                }
                Statement::Let { name, value } => {
                    lines.push(format!("const uint32_t {name} = {value};"))
                }
                Statement::Call { name, function, arguments, rounds } => {
                    self.call(&mut lines, &name, function, arguments, rounds)
                }
            }
        }
        match result {
            Argument::Array(array) if words <= 2 => lines.push(format!("return {array};")),
            Argument::Words(values) if words <= 2 => {
                lines.push(format!("return {};", joined(&values)))
            }
            Argument::Array(array) => {
                lines.push(format!("GFSMITH2_UP_TO(i, {words}) r[i] = {array}[i];"))
            }
            Argument::Words(values) => {
                // r may be an operand, so every word is found before any is stored.
                lines.extend(
                    values
                        .iter()
                        .enumerate()
                        .map(|(i, value)| format!("const uint32_t r{i} = {value};")),
                );
                let stores: Vec<String> = (0..words).map(|i| format!("r[{i}] = r{i};")).collect();
                lines.extend(stores.chunks(6).map(|stores| stores.join(" ")));
            }
        }
        lines
    }

    fn function(&self, id: FunctionId) -> CFunction {
        let (signature, mut tables) = (&self.program[id].signature, Vec::new());
        let (name, words) =
            (format!("{}_{}", self.name, signature.name), words_for(signature.result));
        let lines = match &self.program[id].body {
            Body::Code(code) => self.code(id, code),
            Body::Matrix(map) => {
                let entries: Vec<String> = map
                    .images()
                    .iter()
                    .flat_map(|image| image.digits(words))
                    .map(|bits| word(bits.into()))
                    .collect();
                let rows = entries.chunks(8).map(|row| row.join(", ")).collect();
                tables.push(CTable { name: format!("{name}_images"), element: "uint32_t", rows });
                let inputs = words_for(map.inputs());
                let read = if inputs == 2 {
                    "i < 32 ? gfsmith2_low32(a) : gfsmith2_high32(a)".to_owned()
                } else if inputs == 1 {
                    "a".to_owned()
                } else {
                    "a[i >> 5]".to_owned()
                };
                let sums: Vec<String> = (0..words).map(|i| format!("sum[{i}]")).collect();
                vec![
                    format!(
                        "GFSMITH2_SUM_IMAGES(sum, {name}_images, {read}, {}, {words})",
                        map.inputs()
                    ),
                    if words <= 2 {
                        format!("return {};", joined(&sums))
                    } else {
                        format!("GFSMITH2_UP_TO(i, {words}) r[i] = sum[i];")
                    },
                ]
            }
        };
        let parameter = |(i, &bits): (usize, &usize)| {
            format!(
                "{}{}",
                integer(words_for(bits)).map_or("const uint32_t *".to_owned(), |kind| kind + " "),
                operand(i)
            )
        };
        let result = integer(words).is_none().then(|| "uint32_t *r".to_owned());
        let parameters: Vec<String> = result
            .into_iter()
            .chain(signature.operands.iter().enumerate().map(parameter))
            .collect();
        CFunction {
            name: format!(
                "{} {name}({})",
                integer(words).unwrap_or("void".to_owned()),
                parameters.join(", ")
            ),
            doc: comment_text(&if words <= 2 {
                signature.doc.clone()
            } else {
                signature.doc.replacen("Returns", "r =", 1)
            }),
            tables,
            lines,
            ..CFunction::default()
        }
    }
}

/// The kernels and operations of a module on words, or `None` for any other.
pub(super) fn code(module: &Module, name: &str) -> Option<CWords> {
    let Kernels::Words(program) = module.kernels else { return None };
    let operation = |operation: &Operation| CWordsOperation {
        name: operation.name.clone(),
        result: operation.result.clone(),
        kernel: program[operation.function].signature.name.clone(),
        operands: (0..operation.operands.len()).map(operand).collect(),
    };
    let (c, first) = (C { name, program }, module.product());
    let rest = module.functions().into_iter().rev().filter(|id| !first.contains(id));
    Some(CWords {
        words: words_for(module.degree),
        functions: first.iter().copied().chain(rest).map(|id| c.function(id)).collect(),
        operations: module.operations.iter().map(operation).collect(),
    })
}
