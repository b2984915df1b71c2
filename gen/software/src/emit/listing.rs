//! A function's straight-line code as statements, whose expressions a language has written.

use super::operand;
use crate::program::{
    Body, Code, FunctionId, Isa, Kernels, Node, Program, Schedule, Spelling, Value, on_program,
};

/// An expression, and its outermost operator if it has one.
pub struct Term {
    pub text: String,
    pub operator: Option<&'static str>,
}

impl From<String> for Term {
    fn from(text: String) -> Self {
        Self { text, operator: None }
    }
}

impl Term {
    /// The expression as an operand of `outer`, with brackets unless the order does not matter.
    pub fn within(&self, outer: &str) -> String {
        match self.operator {
            Some(inner) if inner != outer || !["^", "&", "+"].contains(&inner) => {
                format!("({})", self.text)
            }
            _ => self.text.clone(),
        }
    }

    pub fn joined(operator: &'static str, operands: &[Self]) -> Self {
        let [a, b] = [0, 1].map(|i| operands[i].within(operator));
        Self { text: format!("{a} {operator} {b}"), operator: Some(operator) }
    }

    /// The arguments of a call.
    pub fn list(terms: &[Self]) -> String {
        terms.iter().map(|term| &*term.text).collect::<Vec<_>>().join(", ")
    }
}

/// How one language writes expressions on one kind of value.
pub trait Syntax {
    fn constant(&self, bits: u128) -> String;
    /// A number that an operation takes: a count of bits, or else a factor or a mask.
    fn number(&self, value: u64, is_count: bool) -> String;
    /// A value of an array that has `length` of them.
    fn load(&self, array: &str, index: usize, length: usize) -> Term;
    fn operation(&self, spelling: &Spelling, operands: Vec<Term>) -> Term;
}

/// An operand of a call, or a function's result.
pub enum Array {
    /// One of the function's own operands, by its name.
    Operand(String),
    /// The variable that holds a call's result.
    Local(String),
    Values(Vec<Term>),
}

pub enum Line {
    Comment(String),
    Let { name: String, value: String },
    Call { name: String, function: FunctionId, operands: Vec<Array>, rounds: usize },
}

pub struct Listing {
    pub lines: Vec<Line>,
    pub result: Array,
    /// Whether the last line is a call, of one round, that gives the whole result.
    pub ends_in_call: bool,
    /// For each operand, whether it is read. A product by zero reads none.
    pub reads: Vec<bool>,
}

impl Listing {
    /// `None` for a function that is a loop.
    pub fn of(kernels: Kernels, function: FunctionId, syntax: &dyn Syntax) -> Option<Self> {
        on_program!(kernels, program => Writer::new(program, function, syntax).map(Writer::listing))
    }
}

struct Writer<'a, I: Isa> {
    program: &'a Program<I>,
    function: FunctionId,
    code: &'a Code<I>,
    schedule: Schedule<'a>,
    syntax: &'a dyn Syntax,
}

impl<'a, I: Isa> Writer<'a, I> {
    fn new(program: &'a Program<I>, function: FunctionId, syntax: &'a dyn Syntax) -> Option<Self> {
        let Body::Code(code) = &program[function].body else { return None };
        Some(Self { program, function, code, schedule: Schedule::new(code), syntax })
    }

    fn listing(self) -> Listing {
        let mut lines = Vec::new();
        for statement in &self.schedule.statements {
            lines.extend(statement.comment.map(|comment| Line::Comment(comment.to_owned())));
            let name = self.read(statement.value).text;
            lines.push(match &self.code.nodes[statement.value.index()] {
                Node::Call(call) => {
                    let operands = call.operands.iter().map(|values| self.array(values)).collect();
                    Line::Call { name, function: call.function, operands, rounds: call.rounds }
                }
                _ => Line::Let { name, value: self.expression(statement.value).text },
            });
        }
        let mut reads = vec![false; self.program[self.function].signature.operands.len()];
        for node in &self.code.nodes {
            if let Node::Input { operand, .. } = node {
                reads[*operand] = true;
            }
        }
        let result = self.array(&self.code.result);
        let ends_in_call = match (lines.last(), &result) {
            (Some(Line::Call { name, rounds: 1, .. }), Array::Local(result)) => name == result,
            _ => false,
        };
        Listing { lines, result, ends_in_call, reads }
    }

    /// The array that a value lies in, with the value's index there and the array's length.
    fn place(&self, value: Value) -> Option<(String, usize, usize)> {
        let (name, index, length) = match self.code.nodes[value.index()] {
            Node::Input { operand: i, index } => {
                (operand(i), index, self.program[self.function].signature.operands[i])
            }
            Node::Output { call, index } => {
                let Node::Call(site) = &self.code.nodes[call.index()] else { return None };
                (self.read(call).text, index, self.program[site.function].signature.result)
            }
            _ => return None,
        };
        Some((name, index, I::values_for(length)))
    }

    /// An array that holds exactly these values is passed as it is.
    fn array(&self, values: &[Value]) -> Array {
        let first = values.first().filter(|&&first| self.schedule.name(first).is_none());
        if let Some((name, 0, length)) = first.and_then(|&first| self.place(first)) {
            let is_in_place = |(i, &value): (usize, &Value)| {
                self.place(value).is_some_and(|place| place.0 == name && place.1 == i)
            };
            if length == values.len() && values.iter().enumerate().all(is_in_place) {
                let is_operand = matches!(self.code.nodes[values[0].index()], Node::Input { .. });
                return if is_operand { Array::Operand(name) } else { Array::Local(name) };
            }
        }
        Array::Values(values.iter().map(|&value| self.read(value)).collect())
    }

    fn read(&self, value: Value) -> Term {
        self.schedule
            .name(value)
            .map_or_else(|| self.expression(value), |name| name.to_owned().into())
    }

    fn expression(&self, value: Value) -> Term {
        if let Some((array, index, length)) = self.place(value) {
            return self.syntax.load(&array, index, length);
        }
        if let Node::Const(bits) = self.code.nodes[value.index()] {
            return self.syntax.constant(bits.into()).into();
        }
        let spelling = I::spell(&self.code.nodes[value.index()..]);
        let operands = spelling.values.iter().map(|&value| self.read(value)).collect();
        written(self.syntax, &spelling, operands)
    }
}

fn written(syntax: &dyn Syntax, spelling: &Spelling, mut operands: Vec<Term>) -> Term {
    if let Some(number) = spelling.number {
        let is_count = ["shl", "shr", "bit", "fill"].contains(&&*spelling.name);
        let at = if spelling.operator == Some("-") { 0 } else { operands.len() };
        operands.insert(at, syntax.number(number, is_count).into());
    }
    let term = syntax.operation(spelling, operands);
    match spelling.then {
        Some(name) => syntax.operation(&Spelling::new(name, &[]), vec![term]),
        None => term,
    }
}
