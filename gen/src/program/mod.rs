//! Programs: straight-line functions over 128-bit lanes, and in two submodules over bits and residues.
//!
//! A lane is two 64-bit words. An operand of b bits takes ceil(b/128) lanes, least significant
//! first, and its bits from b up are zero. No operation branches, or picks an address, by data: only
//! the [loops](Loop) that say so do.

mod builder;
mod cost;
mod forms;
#[cfg(feature = "cli")]
pub mod gates;
mod interpret;
mod linear;
mod loops;
mod paired;
mod proof;
pub mod residues;
mod schedule;
mod wide;

use std::collections::BTreeMap;

pub use builder::Builder;
pub use cost::Cost;
pub use forms::{Halves, Slices};
pub use interpret::Concrete;
pub use linear::apply_map;
pub use loops::{Logs, Loop, Matrix, Planes, Tables, Windows};
pub use paired::run_paired;
pub use proof::{Flaw, check_shape, prove_bilinear, prove_linear};
pub use schedule::{Schedule, Statement};
pub use wide::Wide;

/// The number of lanes that hold `bits` bits.
pub fn lanes_for(bits: usize) -> usize {
    bits.div_ceil(128)
}

/// The low `bits` bits of a lane, or all of them.
pub fn low_bits(bits: usize) -> u128 {
    if bits >= 128 { u128::MAX } else { (1 << bits) - 1 }
}

/// The bits that an element of `bits` bits takes in memory: an integer, or whole lanes.
pub fn stored_bits(bits: usize) -> usize {
    if bits <= 128 { bits.next_power_of_two().max(8) } else { 128 * lanes_for(bits) }
}

/// The lane that has `value` in each slot of `slot` bits.
pub fn repeated(value: u128, slot: usize) -> u128 {
    value * (u128::MAX / low_bits(slot))
}

/// A node of the function at hand, and the lane that it computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A function of the program at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Half {
    Low,
    High,
}

impl Half {
    /// The half that holds word `index` of an operand.
    pub fn of(index: usize) -> Self {
        if index.is_multiple_of(2) { Self::Low } else { Self::High }
    }

    pub fn pick(self, lane: u128) -> u64 {
        match self {
            Self::Low => lane as u64,
            Self::High => (lane >> 64) as u64,
        }
    }
}

/// One word of a lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word {
    pub lane: Value,
    pub half: Half,
}

impl Word {
    pub fn low(lane: Value) -> Self {
        Self { lane, half: Half::Low }
    }

    pub fn high(lane: Value) -> Self {
        Self { lane, half: Half::High }
    }

    /// The first `count` words of an operand.
    pub fn all(lanes: &[Value], count: usize) -> Vec<Self> {
        (0..count).map(|i| Self { lane: lanes[i / 2], half: Half::of(i) }).collect()
    }
}

/// An operation on one lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// Shifts each word left.
    Shl(u32),
    /// Shifts each word right.
    Shr(u32),
    /// Fills each word with its top bit.
    Sign,
    /// The carry-less square of one word. Unlike a product, it is linear.
    Square(Half),
    /// The carry-less product of one word and a constant with few bits. Without clmul, it is shifts.
    Times(Half, u64),
    /// Fills each byte with the one bit of it that this mask has.
    Test(u128),
    /// Replaces each byte by a linear map of its low four bits, whose images these are.
    Lookup([u8; 4]),
    /// Byte i is the byte that byte i of this constant names, or zero for 0x80.
    Permute(u128),
}

/// An operation on two lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Xor,
    And,
    /// A word of the first as the low word, and a word of the second as the high word.
    Pack(Half, Half),
    /// The carry-less product of a word of each.
    Clmul(Half, Half),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub function: FunctionId,
    pub operands: Vec<Vec<Value>>,
    /// After the first round, each takes the last one's result as its first operand.
    pub rounds: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Input {
        operand: usize,
        lane: usize,
    },
    Const(u128),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    /// No lane itself: [`Node::Output`] picks the lanes of its result.
    Call(Box<Call>),
    Output {
        call: Value,
        lane: usize,
    },
}

impl Node {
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

/// A stretch of a function that gets a comment of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phase {
    /// What the names of its variables start with.
    pub prefix: &'static str,
    pub comment: String,
}

/// Straight-line code. Each node reads only earlier ones, and is needed for the result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    pub nodes: Vec<Node>,
    /// For each node, its index in `phases`.
    pub phase_of: Vec<usize>,
    pub phases: Vec<Phase>,
    pub result: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    Code(Code),
    Loop(Loop),
}

/// What a function is called, takes and gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub name: String,
    /// The postcondition, in terms of the operands `a`, `b` and `c`.
    pub doc: String,
    /// The length of each operand, in bits.
    pub operands: Vec<usize>,
    /// The length of the result, in bits.
    pub result: usize,
}

impl Signature {
    pub fn new(
        name: impl Into<String>,
        doc: impl Into<String>,
        operands: &[usize],
        result: usize,
    ) -> Self {
        Self { name: name.into(), doc: doc.into(), operands: operands.to_vec(), result }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub signature: Signature,
    pub body: Body,
    /// The operations that one call runs, those of its callees included.
    pub cost: Cost,
    /// The operations in its text, with those of the callees that inline.
    size: usize,
}

impl Function {
    /// Short functions are inlined into their callers. Longer ones would bloat a debug build.
    pub fn is_inline(&self) -> bool {
        self.size <= 120
    }

    fn calls(&self) -> impl Iterator<Item = &Call> {
        let nodes = if let Body::Code(code) = &self.body { &code.nodes[..] } else { &[] };
        nodes
            .iter()
            .filter_map(|node| if let Node::Call(call) = node { Some(&**call) } else { None })
    }
}

/// Functions, each of which calls only earlier ones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    functions: Vec<Function>,
}

impl Program {
    /// Adds a function, or finds an equal one.
    pub fn add(&mut self, signature: Signature, body: Body) -> FunctionId {
        let same = |function: &Function| function.signature == signature && function.body == body;
        if let Some(index) = self.functions.iter().position(same) {
            return FunctionId(index);
        }
        let (cost, size) = cost::measure(self, &signature, &body);
        self.functions.push(Function { signature, body, cost, size });
        FunctionId(self.functions.len() - 1)
    }

    /// Builds a straight-line function. `build` gets the lanes of each operand.
    pub fn define(
        &mut self,
        signature: Signature,
        build: impl FnOnce(&mut Builder, &[Vec<Value>]) -> Vec<Value>,
    ) -> FunctionId {
        let code = Builder::build(self, &signature.operands, build);
        self.add(signature, Body::Code(code))
    }

    /// Numbers the functions that `roots` need and that share a name. Callers keep theirs.
    pub fn name_apart(&mut self, roots: &[FunctionId]) {
        let mut uses = BTreeMap::new();
        for id in self.reachable(roots).into_iter().rev() {
            let name = &mut self.functions[id.0].signature.name;
            let number = uses.entry(name.clone()).and_modify(|number| *number += 1).or_insert(1);
            if *number > 1 {
                *name += &format!("_{number}");
            }
        }
    }

    /// The functions that `roots` need, themselves included, with callees first.
    pub fn reachable(&self, roots: &[FunctionId]) -> Vec<FunctionId> {
        let mut needed = vec![false; self.functions.len()];
        roots.iter().for_each(|root| needed[root.0] = true);
        for index in (0..needed.len()).rev() {
            if needed[index] {
                self.functions[index].calls().for_each(|call| needed[call.function.0] = true);
            }
        }
        (0..needed.len()).filter(|&index| needed[index]).map(FunctionId).collect()
    }
}

impl std::ops::Index<FunctionId> for Program {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.0]
    }
}

#[cfg(test)]
impl Program {
    /// Every program that differs from this one in one operation that `root` runs.
    pub fn mutants(&self, root: FunctionId) -> impl Iterator<Item = Self> {
        let other = |half| if half == Half::Low { Half::High } else { Half::Low };
        let wrong = move |node: &Node| match *node {
            Node::Unary(Unary::Shl(k), a) => Some(Node::Unary(Unary::Shl(k - 1), a)),
            Node::Unary(Unary::Shr(k), a) => Some(Node::Unary(Unary::Shr(k - 1), a)),
            Node::Unary(Unary::Times(i, k), a) => Some(Node::Unary(Unary::Times(other(i), k), a)),
            Node::Binary(Binary::Xor, a, _) => Some(Node::Unary(Unary::Shl(0), a)),
            Node::Binary(Binary::And, a, b) => Some(Node::Binary(Binary::Xor, a, b)),
            Node::Binary(Binary::Clmul(i, j), a, b) => {
                Some(Node::Binary(Binary::Clmul(i, other(j)), a, b))
            }
            _ => None,
        };
        let sites = self.reachable(&[root]).into_iter().flat_map(move |id| {
            let nodes = if let Body::Code(code) = &self[id].body { &code.nodes[..] } else { &[] };
            nodes
                .iter()
                .enumerate()
                .filter_map(move |(index, node)| Some((id, index, wrong(node)?)))
        });
        sites.map(|(id, index, node)| self.with_node(id, index, node))
    }

    /// This program with one node replaced.
    pub fn with_node(&self, id: FunctionId, index: usize, node: Node) -> Self {
        let mut changed = self.clone();
        if let Body::Code(code) = &mut changed.functions[id.0].body {
            code.nodes[index] = node;
        }
        changed
    }
}
