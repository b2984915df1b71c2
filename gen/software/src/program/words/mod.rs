//! Programs on 32-bit words, for binary fields on small CPUs.
//!
//! An operand of b bits takes ceil(b/32) words, least significant first, and its bits from b up are
//! zero. An integer product stands in for a carry-less one, where its factors have enough holes.

mod builder;
mod interpret;
mod linear;

use gfsmith_math::algebra::LinearMap;

use super::{Cost, Definition, FunctionId, Signature};

pub use builder::Builder;

/// What a call costs beside its operands, in instructions.
const CALL: u64 = 6;

pub fn words_for(bits: usize) -> usize {
    bits.div_ceil(32)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Shl(u32),
    Shr(u32),
    /// All ones if this bit is set, and else zero.
    Bit(u32),
    /// The integer product by 2^n - 1, which turns a lone bit into n of them.
    Fill(u32),
    /// A word of the carry-less square: the high one if this is true.
    Square(bool),
    /// The same word, which a compiler must have before it goes on. That bounds the values it holds.
    Keep,
    /// The same word, whose making a compiler cannot see.
    Hide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Xor,
    And,
    /// A word of the integer product: the high one if this is true.
    Mul(bool),
    /// The same of the carry-less product.
    Clmul(bool),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Const(u32),
    Input {
        operand: usize,
        index: usize,
    },
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    /// After the first round, each takes the last one's result as its first operand.
    Call {
        function: FunctionId,
        operands: Vec<Vec<Value>>,
        rounds: usize,
    },
    Output {
        call: Value,
        index: usize,
    },
}

impl Node {
    pub fn reads(&self) -> Vec<Value> {
        match *self {
            Self::Const(_) | Self::Input { .. } => Vec::new(),
            Self::Unary(_, a) | Self::Output { call: a, .. } => vec![a],
            Self::Binary(_, a, b) => vec![a, b],
            Self::Call { ref operands, .. } => operands.concat(),
        }
    }
}

/// Straight-line code. Each node reads only earlier ones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code {
    pub nodes: Vec<Node>,
    /// The first node of each phase, and its comment.
    pub comments: Vec<(usize, String)>,
    pub result: Vec<Value>,
    /// Whether it is the field's product of a by itself. That is linear once the product is proved,
    /// though its form does not show it.
    pub is_square: bool,
}

impl Code {
    /// How often each node is read by the result, or by a node that the result needs.
    pub fn readers(&self) -> Vec<usize> {
        let mut readers = vec![0; self.nodes.len()];
        self.result.iter().for_each(|value| readers[value.index()] += 1);
        for i in (0..readers.len()).rev() {
            let reads = if readers[i] > 0 { self.nodes[i].reads() } else { Vec::new() };
            reads.iter().for_each(|read| readers[read.index()] += 1);
        }
        readers
    }

    /// The nodes that the result needs.
    fn live(&self) -> impl Iterator<Item = &Node> {
        self.nodes
            .iter()
            .zip(self.readers())
            .filter(|(_, readers)| *readers > 0)
            .map(|(node, _)| node)
    }

    /// The most values that are needed at once, in the order of the nodes.
    fn pressure(&self) -> usize {
        let (mut readers, mut held, mut most) = (self.readers(), 0, 0);
        let is_held =
            |value: usize| !matches!(self.nodes[value], Node::Const(_) | Node::Output { .. });
        for (i, node) in self.nodes.iter().enumerate() {
            if readers[i] == 0 {
                continue;
            }
            held += usize::from(is_held(i));
            most = most.max(held);
            for read in node.reads().into_iter().map(Value::index) {
                readers[read] -= 1;
                held -= usize::from(readers[read] == 0 && is_held(read));
            }
        }
        most
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    Code(Code),
    /// A loop in which each bit of the operand masks its image, from a table.
    Matrix(LinearMap),
}

pub type Program = super::Program<Body>;

impl Definition for Body {
    fn callees(&self) -> Vec<FunctionId> {
        let Self::Code(code) = self else { return Vec::new() };
        let callee = |node: &Node| {
            if let Node::Call { function, .. } = node { Some(*function) } else { None }
        };
        code.live().filter_map(callee).collect()
    }

    fn measure(&self, program: &Program, _: &Signature) -> (Cost, usize) {
        let code = match self {
            Self::Code(code) => code,
            Self::Matrix(map) => {
                let (bits, and) =
                    (map.inputs() as u64, (map.inputs() * words_for(map.outputs())) as u64);
                return (
                    Cost {
                        and,
                        xor: and,
                        shift: 2 * bits,
                        moves: and + 3 * bits,
                        ..Cost::default()
                    },
                    usize::MAX,
                );
            }
        };
        let mut cost = Cost::default();
        for node in code.live() {
            match node {
                Node::Const(0..=0xff) => {}
                Node::Const(_) | Node::Input { .. } | Node::Output { .. } => cost.moves += 1,
                Node::Unary(Unary::Bit(_) | Unary::Fill(_), _) => cost.shift += 2,
                Node::Unary(Unary::Square(_), _) => cost.clmul += 1,
                Node::Unary(Unary::Keep | Unary::Hide, _) => {}
                Node::Unary(..) => cost.shift += 1,
                Node::Binary(Binary::Xor, ..) => cost.xor += 1,
                Node::Binary(Binary::And, ..) => cost.and += 1,
                Node::Binary(Binary::Mul(_), ..) => cost.products += 1,
                Node::Binary(Binary::Clmul(_), ..) => cost.clmul += 1,
                Node::Call { function, operands, rounds } => {
                    cost.add(&program[*function].cost, *rounds as u64);
                    cost.moves += *rounds as u64 * (CALL + operands.concat().len() as u64);
                }
            }
        }
        (cost, code.live().count())
    }
}

impl Program {
    /// An estimate of the instructions that one call runs.
    pub fn instructions(&self, function: FunctionId) -> u64 {
        let cost = self[function].cost;
        cost.operations() + cost.products + cost.moves
    }

    /// The bytes of the tables that these functions read.
    pub fn table_bytes(&self, roots: &[FunctionId]) -> usize {
        let bytes = |id: FunctionId| match &self[id].body {
            Body::Matrix(map) => 4 * map.inputs() * words_for(map.outputs()),
            Body::Code(_) => 0,
        };
        self.reachable(roots).into_iter().map(bytes).sum()
    }

    /// An estimate of the bytes of code and tables that a function needs.
    pub fn code_bytes(&self, function: FunctionId) -> usize {
        const LOOP: usize = 60;
        let bytes = |id: FunctionId| match &self[id].body {
            Body::Code(code) => 3 * code.live().count(),
            Body::Matrix(_) => LOOP,
        };
        self.reachable(&[function]).into_iter().map(bytes).sum::<usize>()
            + self.table_bytes(&[function])
    }

    /// A bound on the bytes of stack that an optimised call takes. A frame has the saved registers,
    /// every array, and twice the values that are needed at once, since a compiler reorders them.
    pub fn stack_bytes(&self, function: FunctionId) -> usize {
        const SAVED_REGISTERS: usize = 16;
        let Body::Code(code) = &self[function].body else {
            return 4 * (SAVED_REGISTERS + words_for(self[function].signature.result));
        };
        let arrays = |node: &Node| match node {
            Node::Call { function, operands, .. } => {
                operands.concat().len() + words_for(self[*function].signature.result)
            }
            _ => 0,
        };
        let mut callees = self[function].body.callees();
        callees.sort();
        callees.dedup();
        let deepest = callees.into_iter().map(|id| self.stack_bytes(id)).max().unwrap_or(0);
        4 * (SAVED_REGISTERS + code.live().map(arrays).sum::<usize>() + 2 * code.pressure())
            + deepest
    }
}
