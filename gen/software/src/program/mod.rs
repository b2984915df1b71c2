//! Programs: straight-line functions over 128-bit lanes, and in submodules over words, bits and residues.
//!
//! A lane is two 64-bit words. An operand of b bits takes ceil(b/128) lanes, least significant
//! first, and its bits from b up are zero. No operation branches, or picks an address, by data: only
//! the [loops](Loop) that say so do.

mod builder;
mod bytes;
mod cost;
mod forms;
mod function;
mod interpret;
mod kernels;
mod linear;
mod loops;
mod paired;
mod planes;
mod proof;
pub mod residues;
mod rows;
mod schedule;
mod wide;
pub mod words;

pub use builder::Builder;
pub use bytes::{IDENTITY, lane_of, matrix_of};
pub use cost::Cost;
pub use forms::{Halves, Pass, Scaling};
pub use function::{Definition, Dispatch, Function, FunctionId, Program, Signature};
pub use interpret::Concrete;
pub use kernels::{Kernels, Subject};
pub use linear::{apply_map, apply_twice};
pub use loops::{Logs, Loop, Matrix, Planes, Tables, Windows, nibble_table};
pub use paired::run_paired;
pub use proof::{Flaw, check_shape, prove_bilinear};
pub use rows::Rows;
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
}

/// An operation on two lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Xor,
    And,
    /// A word of the first as the low word, and a word of the second as the high word.
    Pack(Half, Half),
    /// The bytes of one word of each, in turn.
    Zip(Half),
    /// The carry-less product of a word of each.
    Clmul(Half, Half),
    /// Fills each byte with the one bit of it that the second has.
    Test,
    /// Replaces each byte by the byte of the second that its low four bits name. That is a linear
    /// table: the entry for a sum is the sum of the entries.
    Lookup,
    /// Byte i is the byte that byte i of the second names, or zero for 0x80. The second is no secret.
    Permute,
    /// Shifts each word by the same word of the second, which is below 64 and no secret.
    ShlBy,
    ShrBy,
    /// GFNI: bit i of each byte becomes the parity of its AND with byte 7 - i of the second's word.
    Affine,
    /// GFNI: the same on the inverse of each byte in the AES field.
    AffineInverse,
    /// GFNI: the products of bytes in the AES field.
    MulBytes,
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

impl Definition for Body {
    fn callees(&self) -> Vec<FunctionId> {
        if let Self::Loop(Loop::Rows(rows)) = self {
            return vec![rows.term];
        }
        let nodes = if let Self::Code(code) = self { &code.nodes[..] } else { &[] };
        nodes
            .iter()
            .filter_map(|node| if let Node::Call(call) = node { Some(call.function) } else { None })
            .collect()
    }

    fn measure(&self, program: &Program, signature: &Signature) -> (Cost, usize) {
        cost::measure(program, signature, self)
    }
}

impl Program {
    /// Builds a straight-line function. `build` gets the lanes of each operand.
    pub fn define(
        &mut self,
        signature: Signature,
        build: impl FnOnce(&mut Builder, &[Vec<Value>]) -> Vec<Value>,
    ) -> FunctionId {
        let code = Builder::build(self, &signature.operands, build);
        self.add(signature, Body::Code(code))
    }
}
