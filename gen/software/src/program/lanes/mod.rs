//! Programs on 128-bit lanes, for binary fields on 64-bit CPUs.
//!
//! A lane is two 64-bit words. An operand of b bits takes ceil(b/128) lanes, least significant
//! first, and its bits from b up are zero. No operation branches, or picks an address, by data: only
//! the [loops](Loop) that say so do.

mod builder;
mod bytes;
mod cost;
mod integers;
mod interpret;
mod linear;
mod loops;
mod paired;
mod passes;
mod planes;
mod proof;
mod rows;
mod slots;
mod verdicts;
mod wide;

pub use bytes::{IDENTITY, lane_of, matrix_of};
pub use integers::Integer;
pub use interpret::Concrete;
pub use linear::{apply_map, apply_twice};
pub use loops::{Logs, Loop, Matrix, Planes, Tables, Windows, nibble_table};
pub use paired::{Pair, can_pair, run_paired};
pub use proof::{Flaw, check_shape, prove_bilinear};
pub use rows::Rows;
pub use wide::Wide;

use super::{Cost, FunctionId, Isa, Signature, Spelling, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OnLanes;

pub type Body = super::Body<OnLanes>;
pub type Builder<'p> = super::Builder<'p, OnLanes>;
pub type Code = super::Code<OnLanes>;
pub type Function = super::Function<OnLanes>;
pub type Node = super::Node<OnLanes>;
pub type Program = super::Program<OnLanes>;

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
    /// Replaces each *slot* of 32 bits by the slot of the second that its low two bits name. That too is
    /// a linear table.
    Pick,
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
    /// Arithmetic on unsigned integers, for odd p.
    Integer(Integer),
}

impl Isa for OnLanes {
    const COORDINATES: usize = 128;
    const LONGEST: usize = 6;

    type Const = u128;
    type Unary = Unary;
    type Binary = Binary;
    type Loop = Loop;
    type Known = builder::Known;

    fn add(builder: &mut Builder, a: &[Value], b: &[Value]) -> Vec<Value> {
        builder.add(a, b)
    }

    fn of_any(builder: &Builder, node: &Node, bits: usize) -> builder::Known {
        builder::Known { support: low_bits(bits), ready: builder.ready_time(node) }
    }

    fn callee(body: &Loop) -> Option<FunctionId> {
        if let Loop::Rows(rows) = body { Some(rows.term) } else { None }
    }

    fn measure(program: &Program, signature: &Signature, body: &Body) -> (Cost, usize) {
        cost::measure(program, signature, body)
    }

    fn spell(nodes: &[Node]) -> Spelling {
        let letter = |half: Half| if half == Half::Low { 'l' } else { 'h' };
        let plain = |name: &str| Spelling::new(name, &nodes[0].reads());
        let by_cpu = |name: &str| Spelling { takes_cpu: true, ..plain(name) };
        match nodes[0] {
            Node::Unary(op, _) => match op {
                Unary::Shl(bits) => plain("shl").and(bits.into()),
                Unary::Shr(bits) => plain("shr").and(bits.into()),
                Unary::Sign => plain("sign"),
                Unary::Square(i) => by_cpu(&format!("square_{}", letter(i))),
                Unary::Times(i, factor) => by_cpu(&format!("times_{}", letter(i))).and(factor),
            },
            Node::Binary(op, ..) => match op {
                Binary::Xor => plain("xor").or("^"),
                Binary::And => plain("and").or("&"),
                Binary::Pack(i, j) => plain(&format!("pack_{}{}", letter(i), letter(j))),
                Binary::Zip(i) => plain(&format!("zip_{}", letter(i))),
                Binary::Clmul(i, j) => by_cpu(&format!("clmul_{}{}", letter(i), letter(j))),
                Binary::Test => plain("test"),
                Binary::Lookup => by_cpu("lookup"),
                Binary::Pick => by_cpu("pick"),
                Binary::Permute => by_cpu("permute"),
                Binary::ShlBy => by_cpu("shl_by"),
                Binary::ShrBy => by_cpu("shr_by"),
                Binary::Affine => by_cpu("affine"),
                Binary::AffineInverse => by_cpu("affine_inverse"),
                Binary::MulBytes => by_cpu("mul_bytes"),
                Binary::Integer(op) => plain(op.name()),
            },
            _ => unreachable!("only an operation is spelt"),
        }
    }
}
