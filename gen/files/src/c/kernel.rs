//! The statements of one function of a program, in C.
//!
//! An operand is an array, and the result goes to the array `r`, which may be an operand. On words,
//! one or two of them are instead passed and returned as an integer.

use gfsmith_software::emit::listing::{Array, Line, Listing, Syntax, Term};
use gfsmith_software::emit::{Module, operand};
use gfsmith_software::program::{FunctionId, Kernels, Spelling};
use gfsmith_software::routine::Routine;
use gfsmith_templates::CTable;

use super::{Width, comment_text, loops, routine, word};
use crate::routine::Library;

pub(super) struct C<'a> {
    pub module: &'a Module<'a>,
    pub prefix: &'a str,
    pub width: Width,
    /// Whether the second operand is a row of a table.
    pub reads_rows: bool,
}

impl Syntax for C<'_> {
    fn constant(&self, bits: u128) -> String {
        let (v, [low, high]) = (self.width.lanes, [bits as u64, (bits >> 64) as u64]);
        match self.module.kernels {
            Kernels::Lanes(_) if low != 0 && low == high => format!("{v}_both({})", word(low)),
            Kernels::Lanes(_) => format!("{v}_make({}, {})", word(low), word(high)),
            _ => self.number(low, false),
        }
    }

    fn number(&self, value: u64, is_count: bool) -> String {
        match self.module.kernels {
            _ if is_count => value.to_string(),
            Kernels::Residues(_) => format!("{value}u"),
            _ => word(value),
        }
    }

    fn load(&self, array: &str, index: usize, length: usize) -> Term {
        let v = self.width.lanes;
        Term::from(match (self.module.kernels, length) {
            (Kernels::Lanes(_), _) if self.reads_rows && array == "b" => {
                format!("{v}_row(cpu, b, {index})")
            }
            (Kernels::Lanes(_), _) => format!("{v}_load({array}, {index})"),
            (Kernels::Words(_), 1) => array.to_owned(),
            (Kernels::Words(_), 2) => format!("gfsmith2_{}32({array})", ["low", "high"][index]),
            (Kernels::Words(_), _) => format!("{array}[{index}]"),
            (Kernels::Residues(_), _) => format!("(uint64_t){array}[{index}]"),
        })
    }

    fn operation(&self, spelling: &Spelling, operands: Vec<Term>) -> Term {
        let (name, cpu) = (&spelling.name, if spelling.takes_cpu { "cpu, " } else { "" });
        let function = match (self.module.kernels, spelling.operator) {
            (Kernels::Lanes(_), _) => format!("{}_{name}", self.width.lanes),
            (_, Some(operator)) => return Term::joined(operator, &operands),
            (Kernels::Words(_), _) => format!("gfsmith2_{name}32"),
            (Kernels::Residues(_), _) if name.starts_with("mod_") => {
                format!("{}_{name}", self.prefix)
            }
            (Kernels::Residues(_), _) => format!("gfsmith2_{name}"),
        };
        format!("{function}({cpu}{})", Term::list(&operands)).into()
    }
}

impl C<'_> {
    /// The integer type that holds so many values, if they are passed as one.
    pub fn integer(&self, length: usize) -> Option<String> {
        let is_short = matches!(self.module.kernels, Kernels::Words(_)) && length <= 2;
        is_short.then(|| format!("uint{}_t", 32 * length))
    }

    fn value_type(&self) -> String {
        match self.module.kernels {
            Kernels::Lanes(_) => format!("{}_lane", self.width.lanes),
            Kernels::Words(_) => "uint32_t".to_owned(),
            Kernels::Residues(_) => "uint64_t".to_owned(),
        }
    }

    fn declaration(&self, name: &str, length: usize) -> String {
        match self.module.kernels {
            Kernels::Lanes(_) => format!("uint64_t {name}[{}];", self.width.words * length),
            Kernels::Words(_) => format!("uint32_t {name}[{length}];"),
            Kernels::Residues(_) => format!("uint{}_t {name}[{length}];", self.module.word_bits),
        }
    }

    /// The statements that fill the array `to` with `length` values.
    fn stores(&self, to: &str, from: &Array, length: usize) -> Vec<String> {
        let store = |(i, value): (usize, &Term)| match self.module.kernels {
            Kernels::Lanes(_) => format!("{}_store({to}, {i}, {});", self.width.lanes, value.text),
            Kernels::Words(_) => format!("{to}[{i}] = {};", value.text),
            Kernels::Residues(_) => {
                format!("{to}[{i}] = (uint{}_t){};", self.module.word_bits, value.within("cast"))
            }
        };
        match (from, self.module.kernels) {
            (Array::Values(values), _) => values.iter().enumerate().map(store).collect(),
            (Array::Operand(name) | Array::Local(name), Kernels::Lanes(_)) => {
                (0..length).map(|i| store((i, &self.load(name, i, length)))).collect()
            }
            (Array::Operand(name) | Array::Local(name), _) => {
                vec![format!("GFSMITH2_UP_TO(i, {length}) {{ {to}[i] = {name}[i]; }}")]
            }
        }
    }

    /// An array as one expression, where that needs no statement.
    fn whole(&self, array: &Array) -> Option<String> {
        match array {
            Array::Operand(name) | Array::Local(name) => Some(name.clone()),
            Array::Values(values) => self.integer(values.len()).map(|_| match &values[..] {
                [only] => only.text.clone(),
                _ => format!("gfsmith2_join32({})", Term::list(values)),
            }),
        }
    }

    /// A call whose result goes to `name`: a new variable, or the function's own `r`.
    fn call(
        &self,
        name: &str,
        function: FunctionId,
        operands: &[Array],
        rounds: usize,
    ) -> Vec<String> {
        let (kernels, signature) = (self.module.kernels, self.module.kernels.signature(function));
        let (length, mut lines, mut arguments) =
            (kernels.values_for(signature.result), Vec::new(), Vec::new());
        let integer = self.integer(length);
        lines.extend((name != "r" && integer.is_none()).then(|| self.declaration(name, length)));
        for (i, array) in operands.iter().enumerate() {
            let (whole, own) = (self.whole(array), kernels.values_for(signature.operands[i]));
            // The first operand starts in the place of the result where it must, or where that saves an array.
            let saves = whole.is_none()
                && own == length
                && name != "r"
                && matches!(kernels, Kernels::Words(_));
            arguments.push(match (whole, &integer) {
                (Some(whole), Some(kind)) if i == 0 && rounds > 1 => {
                    lines.push(format!("{kind} {name} = {whole};"));
                    name.to_owned()
                }
                _ if i == 0 && (rounds > 1 || saves) => {
                    lines.extend(self.stores(name, array, length));
                    name.to_owned()
                }
                (Some(whole), _) => whole,
                (None, _) => {
                    let copy = format!("{name}{}", operand(i));
                    lines.push(self.declaration(&copy, own));
                    lines.extend(self.stores(&copy, array, own));
                    copy
                }
            });
        }
        let callee = format!("{}_{}{}", self.prefix, signature.name, self.width.suffix);
        let is_on_lanes = matches!(kernels, Kernels::Lanes(_));
        let cpu = if is_on_lanes && kernels.cost(function).needs_cpu() { "cpu, " } else { "" };
        let arguments = arguments.join(", ");
        let statement = match &integer {
            Some(_) if name == "r" => format!("return {callee}({arguments});"),
            Some(kind) if rounds == 1 => format!("const {kind} {name} = {callee}({arguments});"),
            Some(_) => format!("{name} = {callee}({arguments});"),
            None => format!("{callee}({cpu}{name}, {arguments});"),
        };
        lines.push(match rounds {
            1 => statement,
            _ => format!("for (int i = 0; i < {rounds}; i++) {{ {statement} }}"),
        });
        lines
    }

    /// The tables and the statements of a function.
    pub fn body(&self, function: FunctionId) -> (Vec<CTable>, Vec<String>) {
        let stem = format!("{}_{}", self.prefix, self.module.kernels.signature(function).name);
        let (tables, lines) = match (self.lines(function), self.module.kernels.routine(function)) {
            (Some(lines), _) => (Vec::new(), lines),
            (_, Some(routine)) => {
                (routine::tables(&routine, &stem), self.looped(function, &routine, stem))
            }
            _ => loops::driven(self.module.program(), function, self.prefix, self.width),
        };
        // A copy for wide registers shares the tables.
        (if self.width.suffix.is_empty() { tables } else { Vec::new() }, lines)
    }

    fn looped(&self, function: FunctionId, routine: &Routine, stem: String) -> Vec<String> {
        let (kernels, mut library) = (self.module.kernels, Library::new(self.module.word_bits));
        let (parsed, signature) = (library.add(routine), kernels.signature(function));
        let mut printer = routine::Printer::new(&library, self.prefix, stem, &|_| Vec::new());
        printer.lanes = matches!(kernels, Kernels::Lanes(_)).then_some(self.width.lanes);
        let [inputs, outputs] =
            [signature.operands[0], signature.result].map(|length| kernels.values_for(length));
        for name in
            (0..signature.operands.len()).map(operand).filter(|_| self.integer(inputs).is_some())
        {
            let words: Vec<Term> = (0..inputs).map(|i| self.load(&name, i, inputs)).collect();
            printer
                .lines
                .push(format!("const uint32_t {name}_words[] = {{ {} }};", Term::list(&words)));
            printer.names.insert(name.clone(), format!("{name}_words"));
        }
        let result = printer.kernel(&parsed);
        let values = Array::Values((0..outputs).map(|i| format!("{result}[{i}]").into()).collect());
        printer.lines.extend(match (self.whole(&values), kernels) {
            (Some(whole), _) => vec![format!("return {whole};")],
            _ if result == "r" => Vec::new(),
            (_, Kernels::Lanes(_)) => self.stores("r", &values, outputs),
            _ => self.stores("r", &Array::Local(result), outputs),
        });
        printer.lines
    }

    /// `None` for a function that is a loop.
    fn lines(&self, function: FunctionId) -> Option<Vec<String>> {
        let kernels = self.module.kernels;
        let Listing { lines: body, result, ends_in_call, reads } =
            Listing::of(kernels, function, self)?;
        let unread = (0..reads.len()).filter(|&i| !reads[i]);
        let mut lines: Vec<String> = unread.map(|i| format!("(void){};", operand(i))).collect();
        for (i, line) in body.iter().enumerate() {
            match line {
                Line::Comment(comment) => {
                    lines.extend((!lines.is_empty()).then(String::new));
                    lines.push(format!("/* {} */", comment_text(comment)));
                }
                Line::Let { name, value } => {
                    lines.push(format!("const {} {name} = {value};", self.value_type()))
                }
                Line::Call { name, function, operands, rounds } => {
                    let name = if ends_in_call && i + 1 == body.len() { "r" } else { name };
                    lines.extend(self.call(name, *function, operands, *rounds));
                }
            }
        }
        let length = kernels.values_for(kernels.signature(function).result);
        match self.integer(length).and(self.whole(&result)) {
            _ if ends_in_call => {}
            Some(whole) => lines.push(format!("return {whole};")),
            None => lines.extend(self.stores("r", &result, length)),
        }
        Some(lines)
    }
}
