//! Straight-line code, whatever its values are.

use std::fmt::Debug;
use std::hash::Hash;

use super::{Builder, Cost, FunctionId, Program, Signature};

/// Gives the result of a function on its operands.
type Callee<'a, D> = dyn Fn(FunctionId, &[Vec<D>]) -> Vec<D> + 'a;

/// The instructions of one kind of value: a lane, a word or a residue.
pub trait Isa: Copy + Eq + Hash + Debug {
    /// The coordinates that one value holds.
    const COORDINATES: usize;
    /// The most operations in one printed statement.
    const LONGEST: usize;

    /// A constant. Its default is zero.
    type Const: Copy + Eq + Hash + Debug + Default + Into<u128>;
    type Unary: Copy + Eq + Hash + Debug;
    type Binary: Copy + Eq + Hash + Debug;
    /// A function that is not straight-line.
    type Loop: Clone + Eq + Debug;
    /// What a builder tracks about each value, in order to fold operations away.
    type Known;

    /// What is known of a call, or of a value that comes from memory and holds `coordinates`.
    fn of_any(builder: &Builder<Self>, node: &Node<Self>, coordinates: usize) -> Self::Known;

    /// The sum of two elements. A shorter one counts as padded with zeros.
    fn add(builder: &mut Builder<Self>, a: &[Value], b: &[Value]) -> Vec<Value>;

    /// A value in the form that a function's result must have.
    fn settle(_builder: &mut Builder<Self>, value: Value) -> Value {
        value
    }

    /// The function that a loop calls in each round, if it calls one.
    fn callee(_body: &Self::Loop) -> Option<FunctionId> {
        None
    }

    /// The cost of one call, and the length of its text once its short callees are inlined.
    fn measure(program: &Program<Self>, signature: &Signature, body: &Body<Self>) -> (Cost, usize);

    /// How the first of `nodes`, which is unary or binary, is written in any language.
    fn spell(nodes: &[Node<Self>]) -> Spelling;

    /// Whether a compiler must finish this operation before it goes on to the next statement.
    fn is_barrier(_op: Self::Unary) -> bool {
        false
    }

    /// The values that hold an operand or a result of so many coordinates.
    fn values_for(coordinates: usize) -> usize {
        coordinates.div_ceil(Self::COORDINATES)
    }
}

/// A node of the function at hand, and the value that it computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub(super) u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub function: FunctionId,
    pub operands: Vec<Vec<Value>>,
    /// After the first round, each takes the last one's result as its first operand.
    pub rounds: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node<I: Isa> {
    Input {
        operand: usize,
        index: usize,
    },
    Const(I::Const),
    Unary(I::Unary, Value),
    Binary(I::Binary, Value, Value),
    /// No value itself: [`Node::Output`] picks the values of its result.
    Call(Box<Call>),
    Output {
        call: Value,
        index: usize,
    },
}

impl<I: Isa> Node<I> {
    /// The values that this node reads, with repeats.
    pub fn reads(&self) -> Vec<Value> {
        match self {
            Self::Input { .. } | Self::Const(_) => Vec::new(),
            Self::Unary(_, a) | Self::Output { call: a, .. } => vec![*a],
            Self::Binary(_, a, b) => vec![*a, *b],
            Self::Call(call) => call.operands.concat(),
        }
    }
}

/// An operation as the printers write it: by an operator, or by a primitive of the support code.
#[derive(Default)]
pub struct Spelling {
    /// The primitive's name, without a prefix.
    pub name: String,
    /// The operator that does the same, where a language has it for this kind of value.
    pub operator: Option<&'static str>,
    /// Whether the primitive takes a back end.
    pub takes_cpu: bool,
    pub values: Vec<Value>,
    /// A further operand that is a number. It comes last, but first in a difference.
    pub number: Option<u64>,
    /// A primitive that the result goes through afterwards.
    pub then: Option<&'static str>,
}

impl Spelling {
    pub fn new(name: &str, values: &[Value]) -> Self {
        Self { name: name.to_owned(), values: values.to_vec(), ..Self::default() }
    }

    #[must_use]
    pub fn or(self, operator: &'static str) -> Self {
        Self { operator: Some(operator), ..self }
    }

    #[must_use]
    pub fn and(self, number: u64) -> Self {
        Self { number: Some(number), ..self }
    }
}

/// A stretch of a function that gets a comment of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phase {
    /// What the names of its variables start with.
    pub prefix: &'static str,
    pub comment: String,
}

/// Straight-line code. Each node reads only earlier ones, and is needed for the result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code<I: Isa> {
    pub nodes: Vec<Node<I>>,
    /// For each node, its index in `phases`.
    pub phase_of: Vec<usize>,
    pub phases: Vec<Phase>,
    pub result: Vec<Value>,
    /// Whether it is the field's product of a by itself. That is linear for p = 2 once the product
    /// is proved, though its form does not show it.
    pub is_square: bool,
}

impl<I: Isa> Code<I> {
    pub fn calls(&self) -> Vec<&Call> {
        let mut calls = Vec::new();
        for node in &self.nodes {
            if let Node::Call(call) = node {
                calls.push(&**call);
            }
        }
        calls
    }

    /// How often each node is read by another, or by the result.
    pub fn readers(&self) -> Vec<usize> {
        let mut readers = vec![0; self.nodes.len()];
        for node in &self.nodes {
            node.reads().iter().for_each(|read| readers[read.index()] += 1);
        }
        self.result.iter().for_each(|value| readers[value.index()] += 1);
        readers
    }

    /// Runs the code on numbers, or on anything else that has the operations: the checks run it on
    /// degrees and on bounds. `call` gives the result of one round of a call.
    pub fn run<D: Clone>(
        &self,
        operands: &[Vec<D>],
        constant: &dyn Fn(I::Const) -> D,
        unary: impl Fn(I::Unary, &D) -> D,
        binary: impl Fn(I::Binary, &D, &D) -> D,
        call: &Callee<'_, D>,
    ) -> Vec<D> {
        let mut values: Vec<D> = Vec::with_capacity(self.nodes.len());
        let mut results: Vec<(usize, Vec<D>)> = Vec::new();
        let read = |values: &[D], list: &[Value]| -> Vec<D> {
            let mut read = Vec::with_capacity(list.len());
            for value in list {
                read.push(values[value.index()].clone());
            }
            read
        };
        for node in &self.nodes {
            values.push(match node {
                Node::Input { operand, index } => operands[*operand][*index].clone(),
                Node::Const(bits) => constant(*bits),
                Node::Unary(op, a) => unary(*op, &values[a.index()]),
                Node::Binary(op, a, b) => binary(*op, &values[a.index()], &values[b.index()]),
                Node::Call(site) => {
                    let mut operands = Vec::new();
                    for list in &site.operands {
                        operands.push(read(&values, list));
                    }
                    for _ in 0..site.rounds {
                        operands[0] = call(site.function, &operands);
                    }
                    results.push((values.len(), operands.swap_remove(0)));
                    constant(I::Const::default())
                }
                Node::Output { call, index } => {
                    let found = results.partition_point(|(at, _)| *at < call.index());
                    results[found].1[*index].clone()
                }
            });
        }
        read(&values, &self.result)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body<I: Isa> {
    Code(Code<I>),
    Loop(I::Loop),
}

impl<I: Isa> Body<I> {
    pub fn as_loop(&self) -> Option<&I::Loop> {
        if let Self::Loop(body) = self { Some(body) } else { None }
    }

    pub fn callees(&self) -> Vec<FunctionId> {
        match self {
            Self::Code(code) => code.calls().iter().map(|call| call.function).collect(),
            Self::Loop(body) => I::callee(body).into_iter().collect(),
        }
    }
}
