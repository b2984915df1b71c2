//! Programs on 32-bit words, for binary fields on small CPUs.
//!
//! An operand of b bits takes ceil(b/32) words, least significant first, and its bits from b up are
//! zero. An integer product stands in for a carry-less one, where its factors have enough holes.

mod builder;
mod interpret;
mod linear;

use gfsmith_math::algebra::LinearMap;

use super::lanes::Logs;
use super::{Call, Cost, FunctionId, Isa, Signature, Spelling, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OnWords;

pub type Body = super::Body<OnWords>;
pub type Builder<'p> = super::Builder<'p, OnWords>;
pub type Code = super::Code<OnWords>;
pub type Node = super::Node<OnWords>;
pub type Program = super::Program<OnWords>;

/// What a call costs beside its operands, in instructions.
const CALL: u64 = 6;

pub fn words_for(bits: usize) -> usize {
    bits.div_ceil(32)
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
    /// The operand, which a compiler must have before it goes on. That bounds the values it holds.
    Keep,
    /// The operand, whose making a compiler cannot see.
    Hide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Xor,
    And,
    /// A word of the integer product: the high one if this is true.
    Mul(bool),
    /// A word of the carry-less product: the high one if this is true.
    Clmul(bool),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Loop {
    /// Each bit of the operand masks its image, from a table.
    Map(LinearMap),
    /// A product by logarithms, whose addresses depend on the operands.
    Logs(Logs),
}

impl Code {
    /// The most values that are needed at once, in the order of the nodes.
    fn pressure(&self) -> usize {
        let (mut readers, mut held, mut most) = (self.readers(), 0, 0);
        let is_held =
            |value: usize| !matches!(self.nodes[value], Node::Const(_) | Node::Output { .. });
        for (i, node) in self.nodes.iter().enumerate() {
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

impl Isa for OnWords {
    const COORDINATES: usize = 32;
    const LONGEST: usize = 7;

    type Const = u32;
    type Unary = Unary;
    type Binary = Binary;
    type Loop = Loop;
    /// The bits that can be set.
    type Known = u32;

    fn add(builder: &mut Builder, a: &[Value], b: &[Value]) -> Vec<Value> {
        builder.add(a, b)
    }

    fn of_any(_: &Builder, _: &Node, bits: usize) -> u32 {
        u32::MAX.unbounded_shr(32 - bits as u32)
    }

    fn is_barrier(op: Unary) -> bool {
        op == Unary::Keep
    }

    fn spell(nodes: &[Node]) -> Spelling {
        let plain = |name: &str| Spelling::new(name, &nodes[0].reads());
        let carryless = |is_high: bool| if is_high { "clmulh" } else { "clmul" };
        let half = |then: &'static str| Spelling { then: Some(then), ..plain("long") };
        match nodes[0] {
            Node::Unary(op, a) => match op {
                Unary::Shl(bits) => plain("shl").or("<<").and(bits.into()),
                Unary::Shr(bits) => plain("shr").or(">>").and(bits.into()),
                Unary::Bit(bit) => plain("bit").and(bit.into()),
                Unary::Fill(bits) => plain("fill").and(bits.into()),
                Unary::Square(is_high) => Spelling::new(carryless(is_high), &[a, a]),
                Unary::Keep => plain("keep"),
                Unary::Hide => plain("hide"),
            },
            Node::Binary(op, a, b) => match op {
                Binary::Xor => plain("xor").or("^"),
                Binary::And => plain("and").or("&"),
                Binary::Clmul(is_high) => plain(carryless(is_high)),
                Binary::Mul(true) => half("high"),
                // A compiler multiplies once only if both words are written as halves of one product.
                Binary::Mul(false)
                    if nodes.get(1) == Some(&Node::Binary(Binary::Mul(true), a, b)) =>
                {
                    half("low")
                }
                Binary::Mul(false) => plain("short"),
            },
            _ => unreachable!("only an operation is spelt"),
        }
    }

    fn measure(program: &Program, _: &Signature, body: &Body) -> (Cost, usize) {
        let code = match body {
            Body::Code(code) => code,
            Body::Loop(Loop::Logs(_)) => {
                return (Cost { leaks: 3, moves: 10, ..Cost::default() }, 10);
            }
            Body::Loop(Loop::Map(map)) => {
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
        for node in &code.nodes {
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
                Node::Call(call) => {
                    let Call { function, operands, rounds } = &**call;
                    cost.add(&program[*function].cost, *rounds as u64);
                    cost.moves += *rounds as u64 * (CALL + operands.concat().len() as u64);
                }
            }
        }
        (cost, code.nodes.len())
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
            Body::Loop(Loop::Logs(logs)) => logs.tables().map(size_of_val).iter().sum(),
            Body::Loop(Loop::Map(map)) => 4 * map.inputs() * words_for(map.outputs()),
            Body::Code(_) => 0,
        };
        self.reachable(roots).into_iter().map(bytes).sum()
    }

    /// An estimate of the bytes of code and tables that a function needs.
    pub fn code_bytes(&self, function: FunctionId) -> usize {
        const LOOP: usize = 60;
        let bytes = |id: FunctionId| match &self[id].body {
            Body::Code(code) => 3 * code.nodes.len(),
            Body::Loop(_) => LOOP,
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
        let arrays = |call: &Call| {
            call.operands.concat().len() + words_for(self[call.function].signature.result)
        };
        let mut callees = self[function].body.callees();
        callees.sort();
        callees.dedup();
        let deepest = callees.into_iter().map(|id| self.stack_bytes(id)).max().unwrap_or(0);
        4 * (SAVED_REGISTERS
            + code.calls().into_iter().map(arrays).sum::<usize>()
            + 2 * code.pressure())
            + deepest
    }
}
