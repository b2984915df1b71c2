//! A routine as C.
//!
//! An element is passed by pointer, and a result that is one goes to `r`. A slice is a pointer, and a
//! last parameter `count` is the length of all of them.

use std::collections::BTreeMap;

use gfsmith_math::algebra::Poly;
use gfsmith_software::routine::{Constant, Routine};
use gfsmith_templates::{CFunction, CTable};

use super::{comment_text, word};
use crate::routine::{Expr, Function, Kind, Library, Statement, Type};

/// A loop on lanes of at most this many rounds is unrolled, so that its arrays stay in registers.
const MOST_UNROLLED: u64 = 64;

pub(super) struct Printer<'a> {
    pub library: &'a Library,
    /// What the field's names start with.
    pub prefix: &'a str,
    /// What the names of the routine's tables start with.
    pub stem: String,
    /// What the names of the primitives on lanes start with, in a kernel on lanes.
    pub lanes: Option<&'a str>,
    /// The words of a constant element.
    pub words: &'a dyn Fn(&Poly) -> Vec<String>,
    /// How a name is written, where that is not as it is: the pointer to an element, or a row's count.
    pub names: BTreeMap<String, String>,
    pub lines: Vec<String>,
    pub depth: usize,
    pub temporaries: usize,
}

/// Whether a function's slices share a last parameter for their length.
fn takes_count(function: &Function) -> bool {
    let mut parameters = function.parameters.iter();
    // The primitives on words and lanes read a fixed number of entries.
    parameters.clone().all(|parameter| parameter.ty.entry() != Some(&Type::Integer(64)))
        && parameters.clone().all(|parameter| !["count", "columns"].contains(&&*parameter.name))
        && parameters.any(|parameter| parameter.ty.entry().is_some())
}

/// A function's name after the field's prefix. A hidden one keeps an underscore in front, which the
/// name of a user's formula cannot have.
pub(super) fn suffix(name: &str, is_public: bool) -> &str {
    if is_public { name.trim_start_matches('_') } else { name.strip_prefix('_').unwrap_or(name) }
}

fn is_nested(ty: &Type) -> bool {
    ty.entry().and_then(Type::entry).is_some()
}

/// The tables of a routine, under names that start with `stem`.
pub(super) fn tables(routine: &Routine, stem: &str) -> Vec<CTable> {
    let table = |(name, constant): &(&str, Constant)| {
        let Constant::Table(bits, values) = constant else { return None };
        let entry = |&value: &u64| if *bits < 32 { value.to_string() } else { word(value) };
        let entries: Vec<String> = values.iter().map(entry).collect();
        let rows = entries.chunks((256 / bits).min(16)).map(|row| row.join(", ")).collect();
        Some(CTable {
            name: format!("{stem}_{}", name.to_lowercase()),
            element: format!("uint{bits}_t"),
            rows,
        })
    };
    routine.constants.iter().filter_map(table).collect()
}

impl<'a> Printer<'a> {
    pub fn new(
        library: &'a Library,
        prefix: &'a str,
        stem: String,
        words: &'a dyn Fn(&Poly) -> Vec<String>,
    ) -> Self {
        let (names, lines, depth, temporaries) = Default::default();
        Self { library, prefix, stem, lanes: None, words, names, lines, depth, temporaries }
    }

    /// A routine on elements. The result's name is its whole declaration.
    pub fn function(mut self, routine: &Routine, function: &Function) -> CFunction {
        let has_result = matches!(function.result, Type::Element | Type::MaybeElement);
        let mut parameters = Vec::from_iter(has_result.then(|| format!("{}_t *r", self.prefix)));
        let writes = function
            .parameters
            .iter()
            .any(|parameter| matches!(parameter.ty, Type::Slice { is_mut: true, .. }));
        for parameter in &function.parameters {
            let name = &parameter.name;
            parameters.push(match parameter.ty {
                Type::Element => format!("const {}_t *{name}", self.prefix),
                _ => self.declared(&parameter.ty, name),
            });
            parameters.extend(is_nested(&parameter.ty).then(|| format!("size_t {name}_count")));
            if parameter.ty == Type::Element {
                self.names.insert(name.clone(), name.clone());
            }
            // A copy may be changed, and does not change when it lies in a slice that does.
            if parameter.ty == Type::Element && (parameter.is_mut || writes) {
                self.line(format!("{}_t own_{name};", self.prefix));
                self.line(format!("GFSMITH2_ASSIGN(own_{name}, *{name});"));
                self.names.insert(name.clone(), format!("&own_{name}"));
            }
            if is_nested(&parameter.ty) {
                self.names.insert(format!("{name}.len"), format!("{name}_count"));
            }
        }
        parameters.extend(takes_count(function).then(|| "size_t count".to_owned()));
        function.body.iter().flatten().for_each(|statement| self.statement(statement));
        if takes_count(function) && !self.lines.iter().any(|line| line.contains("count")) {
            self.lines.insert(0, "(void)count;".to_owned());
        }
        let (result, doc) = match function.result {
            Type::Element => ("void".to_owned(), routine.doc.replacen("Returns", "r =", 1)),
            Type::MaybeElement => (
                "int".to_owned(),
                routine.doc.replacen("Returns", "r =", 1)
                    + " Returns 1, or else 0 with r set to zero.",
            ),
            ref ty => (self.name_of(ty), routine.doc.clone()),
        };
        CFunction {
            // A routine on integers alone is a few instructions.
            outlined: function
                .parameters
                .iter()
                .any(|parameter| !matches!(parameter.ty, Type::Integer(_))),
            name: format!("{result} {}({})", self.stem, parameters.join(", ")),
            doc: comment_text(&doc.replace('`', "")),
            is_public: function.is_public,
            tables: tables(routine, &self.stem),
            lines: self.lines,
            ..CFunction::default()
        }
    }

    /// The statements of a kernel, up to the array that it gives. That has no statement yet.
    pub fn kernel(&mut self, function: &Function) -> String {
        let Some((Statement::Return(Some(result)), rest)) =
            function.body.as_ref().and_then(|body| body.split_last())
        else {
            unreachable!("a kernel ends in its result")
        };
        for operand in function.parameters.iter().filter(|_| self.lanes.is_some()) {
            self.names.insert(format!("{}.in_memory", operand.name), String::new());
        }
        rest.iter().for_each(|statement| self.statement(statement));
        if let Kind::Filled(_) = result.kind {
            self.statement(&Statement::Let {
                name: "result".to_owned(),
                is_mut: true,
                value: result.clone(),
            });
            return "result".to_owned();
        }
        self.text(result)
    }

    fn line(&mut self, line: String) {
        self.lines.push("    ".repeat(self.depth) + &line);
    }

    fn name_of(&self, ty: &Type) -> String {
        match ty {
            Type::Nothing => "void".to_owned(),
            Type::Bool | Type::MaybeElement => "int".to_owned(),
            Type::Integer(bits) => format!("uint{bits}_t"),
            Type::Index => "size_t".to_owned(),
            Type::Element => format!("{}_t", self.prefix),
            Type::Lane => format!("{}_lane", self.lanes.unwrap_or("gfsmith2")),
            Type::Slice { of, .. } if of.entry().is_some() => {
                format!("{}const *", self.name_of(of))
            }
            Type::Slice { of, is_mut, .. } => {
                format!("{}{} *", if *is_mut { "" } else { "const " }, self.name_of(of))
            }
        }
    }

    /// A variable's declaration. A lone `u8` is a bit, which C holds in an `int`.
    fn declared(&self, ty: &Type, name: &str) -> String {
        let ty = if *ty == Type::Integer(8) { "int".to_owned() } else { self.name_of(ty) };
        format!("{ty}{}{name}", if ty.ends_with('*') { "" } else { " " })
    }

    fn block(&mut self, head: String, body: &[Statement]) {
        self.line(format!("{head} {{"));
        self.depth += 1;
        body.iter().for_each(|statement| self.statement(statement));
        self.depth -= 1;
        self.line("}".to_owned());
    }

    fn statement(&mut self, statement: &Statement) {
        let line = match statement {
            Statement::Comment(text) => format!("/* {} */", comment_text(text)),
            Statement::Let { name, is_mut, value } => return self.define(name, *is_mut, value),
            Statement::Assign(place, value) if place.ty == Type::Element => {
                let place = self.pointer(place);
                return self.put(&place, value);
            }
            Statement::Assign(place, value) => {
                let (place, value) = (self.text(place), self.text(value));
                format!("{place} = {value};")
            }
            Statement::For { name: i, range, step, is_reversed, is_unrolled, body } => {
                let [start, end] = range.each_ref().map(|bound| self.text(bound));
                let is_short = matches!(
                    (&range[0].kind, &range[1].kind),
                    (Kind::Number(0), Kind::Number(..=MOST_UNROLLED))
                );
                let head = match step {
                    _ if matches!((&range[0].kind, &range[1].kind), (Kind::Number(a), Kind::Number(b)) if a >= b) =>
                    {
                        return;
                    }
                    Some(step) => format!(
                        "for (size_t {i} = {start}; {i} < {end}; {i} += {})",
                        self.text(step)
                    ),
                    None if *is_unrolled => format!("GFSMITH2_UNROLLED({i}, {end})"),
                    None if *is_reversed => format!("for (size_t {i} = {end}; {i}-- > {start};)"),
                    None if is_short && self.lanes.is_some() && !body.iter().any(has_open_loop) => {
                        format!("GFSMITH2_EACH({i}, {end})")
                    }
                    None => format!("for (size_t {i} = {start}; {i} < {end}; {i}++)"),
                };
                return self.block(head, body);
            }
            Statement::While(condition, body) | Statement::If(condition, body) => {
                let keyword = if let Statement::If(..) = statement { "if" } else { "while" };
                let head = format!("{keyword} ({})", self.text(condition));
                return self.block(head, body);
            }
            Statement::Do(Expr { kind: Kind::Call(name, _), .. }) if name == "check_lengths" => {
                return;
            }
            Statement::Do(call) => self.text(call) + ";",
            Statement::Break => "break;".to_owned(),
            Statement::Return(Some(value)) if value.ty == Type::Element => {
                self.put("r", value);
                if self.depth == 0 {
                    return;
                }
                "return;".to_owned()
            }
            Statement::Return(Some(value)) => format!("return {};", self.text(value)),
            Statement::Return(None) => "return;".to_owned(),
            Statement::Assert(_) => unreachable!("a test is not printed"),
        };
        self.line(line);
    }

    fn define(&mut self, name: &str, is_mut: bool, value: &Expr) {
        if let (Kind::Filled(entry), Some(length)) = (&value.kind, value.length()) {
            let length = self.text(length);
            let array = if name == "out" { "r" } else { name };
            self.names.insert(name.to_owned(), array.to_owned());
            if array == name {
                self.line(format!("{} {name}[{length}];", self.name_of(&entry.ty)));
            }
            if entry.kind != Kind::Unset {
                let (each, entry) =
                    (if self.lanes.is_some() { "EACH" } else { "UP_TO" }, self.text(entry));
                self.line(format!(
                    "GFSMITH2_{each}(each, {length}) {{ {array}[each] = {entry}; }}"
                ));
            }
        } else if value.ty == Type::Element {
            self.line(format!("{}_t {name};", self.prefix));
            self.put(&format!("&{name}"), value);
        } else {
            let (text, is_pointer) = (self.text(value), value.ty.entry().is_some());
            let declared = self.declared(
                &value.ty,
                &if is_pointer { format!("const {name}") } else { name.to_owned() },
            );
            self.line(format!(
                "{}{declared} = {text};",
                if is_mut || is_pointer { "" } else { "const " }
            ));
        }
    }

    /// Computes an element into the place that `pointer` points to.
    fn put(&mut self, pointer: &str, value: &Expr) {
        let pointee = |pointer: &str| {
            pointer.strip_prefix('&').map_or_else(|| format!("*{pointer}"), str::to_owned)
        };
        let line = match &value.kind {
            Kind::Call(name, arguments) => self.call(name, Some(pointer), arguments) + ";",
            _ => {
                format!("GFSMITH2_ASSIGN({}, {});", pointee(pointer), pointee(&self.pointer(value)))
            }
        };
        self.line(line);
    }

    /// A pointer to an element, which is computed first if it has no place yet.
    fn pointer(&mut self, value: &Expr) -> String {
        match &value.kind {
            Kind::Name(name) => {
                return self.names.get(name).cloned().unwrap_or_else(|| format!("&{name}"));
            }
            Kind::At(_) => return format!("&{}", self.text(value)),
            _ => self.temporaries += 1,
        }
        let name = format!("t{}", self.temporaries - 1);
        if let Kind::Element(constant) = &value.kind {
            let words = (self.words)(constant).join(", ");
            self.line(format!("static const {}_t {name} = {{ {{ {words} }} }};", self.prefix));
        } else {
            self.define(&name, true, value);
        }
        format!("&{name}")
    }

    fn call(&mut self, name: &str, result: Option<&str>, arguments: &[Expr]) -> String {
        let (function, mut texts) =
            (self.library.functions.get(name), Vec::from_iter(result.map(str::to_owned)));
        for argument in arguments {
            texts.push(if argument.ty == Type::Element {
                self.pointer(argument)
            } else {
                self.text(argument)
            });
        }
        let length =
            arguments.iter().find_map(Expr::length).filter(|_| function.is_some_and(takes_count));
        texts.extend(length.map(|length| self.text(length)));
        let own = function.and_then(|function| function.c_name.clone());
        let is_public = function.is_some_and(|function| function.is_public);
        let name = own.unwrap_or_else(|| format!("@_{}", suffix(name, is_public)));
        let name = name.replace('$', self.lanes.unwrap_or_default()).replace('@', self.prefix);
        format!("{name}({})", texts.join(", "))
    }

    /// An operand of `outer`. It has brackets wherever a reader, or gcc's warnings, could doubt the order.
    fn operand(&mut self, value: &Expr, outer: &str, is_left: bool) -> String {
        let rank = |operator: &str| {
            ["* / %", "+ -", "< <= > >= == !=", "&&"]
                .iter()
                .position(|all| all.split(' ').any(|own| own == operator))
        };
        let needs_brackets = match &value.kind {
            Kind::Binary(inner, _) if value.ty != Type::Lane && long_shift(value).is_none() => {
                match (rank(inner), rank(outer)) {
                    (Some(inner), Some(outer)) => inner > outer || inner == outer && !is_left,
                    _ => true,
                }
            }
            Kind::Choice(_) | Kind::Part(_) => true,
            _ => false,
        };
        let text = self.text(value);
        if needs_brackets && text.contains(' ') { format!("({text})") } else { text }
    }

    /// Any expression but an element that has no place.
    fn text(&mut self, value: &Expr) -> String {
        match &value.kind {
            Kind::Number(number) if *number < 1 << 15 => number.to_string(),
            Kind::Number(number) => word(*number),
            Kind::Name(name) if name.starts_with(char::is_uppercase) => {
                format!("{}_{}", self.stem, name.to_lowercase())
            }
            Kind::Name(name) => self.names.get(name).unwrap_or(name).clone(),
            Kind::Length(name) => {
                self.names.get(&format!("{name}.len")).map_or("count", String::as_str).to_owned()
            }
            Kind::Not(operand) => format!("!{}", self.operand(operand, "!", false)),
            Kind::Binary(operator, pair) => {
                let on_lanes = (value.ty == Type::Lane).then(|| {
                    format!(
                        "{}_{}",
                        self.lanes.unwrap_or_default(),
                        if operator == "^" { "xor" } else { "and" }
                    )
                });
                match on_lanes.or(long_shift(value).map(str::to_owned)) {
                    Some(function) => {
                        format!("{function}({}, {})", self.text(&pair[0]), self.text(&pair[1]))
                    }
                    None => format!(
                        "{} {operator} {}",
                        self.operand(&pair[0], operator, true),
                        self.operand(&pair[1], operator, false)
                    ),
                }
            }
            Kind::Cast(operand) => {
                format!("({}){}", self.name_of(&value.ty), self.operand(operand, "cast", false))
            }
            Kind::Choice(choice) => {
                let [condition, first, second] =
                    choice.each_ref().map(|part| self.operand(part, "&&", true));
                format!("{condition} ? {first} : {second}")
            }
            Kind::At(entry) => {
                let (whole, index) = (self.operand(&entry[0], "[", true), self.text(&entry[1]));
                match self.lanes.filter(|_| self.names.contains_key(&format!("{whole}.in_memory")))
                {
                    Some(lanes) => format!("{lanes}_load({whole}, {index})"),
                    None => format!("{whole}[{index}]"),
                }
            }
            Kind::Part(part) if part[1].kind == Kind::Number(0) => self.text(&part[0]),
            Kind::Part(part) => {
                format!("{} + {}", self.text(&part[0]), self.operand(&part[1], "+", false))
            }
            Kind::Call(name, arguments) => {
                self.call(name, (value.ty == Type::MaybeElement).then_some("r"), arguments)
            }
            Kind::Element(_) | Kind::Unset | Kind::Filled(_) => {
                unreachable!("{value:?} is no expression in C")
            }
        }
    }
}

/// Whether a statement is a loop whose rounds are not a short constant number.
fn has_open_loop(statement: &Statement) -> bool {
    matches!(statement, Statement::For { range, .. } if !matches!(range[1].kind, Kind::Number(..=MOST_UNROLLED)))
}

/// The function for a shift of 64 bits by a variable, for which a 32-bit compiler would call its library.
fn long_shift(value: &Expr) -> Option<&'static str> {
    let Kind::Binary(operator, pair) = &value.kind else { return None };
    let is_long = value.ty == Type::Integer(64) && !matches!(pair[1].kind, Kind::Number(_));
    [("<<", "gfsmith2_up"), (">>", "gfsmith2_down")]
        .into_iter()
        .find(|own| is_long && own.0 == operator)
        .map(|own| own.1)
}
