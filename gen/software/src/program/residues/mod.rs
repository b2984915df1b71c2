//! Programs on residues modulo an odd prime.
//!
//! A function takes and gives vectors of reduced residues. Within straight-line code a value is a
//! 64-bit integer that is reduced only when it must be, and may hold several residues in slots.

mod bounds;
mod builder;
mod interpret;

use gfsmith_math::algebra::dense::{Matrix, Prime};

use super::{Cost, FunctionId, Isa, MOST_OPERATIONS, Signature, Spelling, Value};

use bounds::Bound;
pub use builder::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OnResidues;

pub type Body = super::Body<OnResidues>;
pub type Builder<'p> = super::Builder<'p, OnResidues>;
pub type Code = super::Code<OnResidues>;
pub type Node = super::Node<OnResidues>;
pub type Program = super::Program<OnResidues>;

/// The width of the least integer type that holds a residue.
pub fn word_bits(p: u32) -> usize {
    (p.ilog2() as usize + 1).next_power_of_two().max(8)
}

/// How a remainder is found: by a product with a reciprocal, which is exact up to a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reduction {
    /// Below 2^31, by one product of 64 bits.
    Short,
    /// Below 2^63, by the high half of a product.
    Long,
    Full,
}

impl Reduction {
    pub fn name(self) -> &'static str {
        match self {
            Self::Short => "short",
            Self::Long => "long",
            Self::Full => "full",
        }
    }

    fn for_bound(bound: u64) -> Self {
        if bound >> 31 == 0 {
            Self::Short
        } else if bound >> 63 == 0 {
            Self::Long
        } else {
            Self::Full
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Scale(u32),
    /// This multiple of p, less the value.
    Negate(u64),
    Reduce(Reduction),
    /// The slots from this bit up.
    High(u32),
    /// The first slot, which has this width.
    Low(u32),
    /// The value in a slot of its own, which starts at bit `shift` and has `width` bits.
    Raise {
        shift: u32,
        width: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    /// On values in slots, the product of polynomials.
    Mul,
}

impl Code {
    /// The cost of its own operations, without those of the functions that it calls.
    fn own_cost(&self) -> Cost {
        let mut cost = Cost::default();
        for node in &self.nodes {
            match node {
                Node::Binary(Binary::Mul, ..) | Node::Unary(Unary::Scale(10..), _) => {
                    cost.products += 1
                }
                Node::Unary(Unary::Reduce(_), _) => cost.reductions += 1,
                // The sum that takes a raised value counts for both.
                Node::Unary(Unary::Raise { .. }, _) => {}
                Node::Unary(..) | Node::Binary(..) => cost.sums += 1,
                _ => {}
            }
        }
        cost
    }

    /// Whether it is under the ceiling on straight-line code.
    pub fn fits(&self) -> bool {
        let Cost { products, sums, reductions, .. } = self.own_cost();
        products + sums + reductions <= MOST_OPERATIONS as u64 && !self.is_too_long()
    }
}

/// How coefficients share a word, so that one product of words is one of short polynomials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    pub slots: usize,
    pub width: u32,
}

impl Packing {
    /// The most slots that no coefficient of a product of `length` by `length` can overflow.
    pub fn new(p: u32, length: usize, word_bits: usize) -> Option<Self> {
        let width = (u128::from(p - 1).pow(2) * length as u128).ilog2() + 1;
        // Whole bytes pack by a plain load.
        let slots = |width: u32| (word_bits as u32 / width).div_ceil(2).min(length as u32) as usize;
        let width = if width < 8 && slots(8) == slots(width) { 8 } else { width };
        (slots(width) > 1).then_some(Self { slots: slots(width), width })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Loop {
    /// A loop for the product of two polynomials.
    Convolution(Option<Packing>),
    /// A loop over the entries of each row that are not zero, as columns and values.
    Matrix(Vec<Vec<(u16, u32)>>),
    /// A polynomial of p coefficients in GF(p^n), at 0, n, 2n, ..., with no table.
    Evaluation,
    /// The polynomial that has given values at those points, with no table either.
    Interpolation,
}

/// A function that takes longer than this is kept out of its callers.
const MOST_INLINE_TIME: u64 = 1000;

impl Isa for OnResidues {
    const COORDINATES: usize = 1;
    const LONGEST: usize = 8;

    type Const = u32;
    type Unary = Unary;
    type Binary = Binary;
    type Loop = Loop;
    type Known = Bound;

    fn add(builder: &mut Builder, a: &[Value], b: &[Value]) -> Vec<Value> {
        let sum = |i: usize| {
            let sum = builder.sum([a, b].iter().filter_map(|x| Some((*x.get(i)?, 1))).collect());
            builder.reduce(sum)
        };
        (0..a.len().max(b.len())).map(sum).collect()
    }

    fn of_any(builder: &Builder, _: &Node, residues: usize) -> Bound {
        Bound::plain(residues as u64 * (builder.p() - 1))
    }

    fn settle(builder: &mut Builder, value: Value) -> Value {
        builder.reduce(value)
    }

    fn spell(nodes: &[Node]) -> Spelling {
        let plain = |name: &str| Spelling::new(name, &nodes[0].reads());
        match nodes[0] {
            Node::Unary(op, _) => match op {
                Unary::Scale(factor) => plain("scaled").and(factor.into()),
                Unary::Negate(from) => plain("negate").or("-").and(from),
                Unary::Reduce(way) => plain(&format!("mod_{}", way.name())),
                Unary::High(shift) => plain("shr").or(">>").and(shift.into()),
                Unary::Low(width) => plain("and").or("&").and((1 << width) - 1),
                Unary::Raise { shift, .. } => plain("shl").or("<<").and(shift.into()),
            },
            Node::Binary(Binary::Add, ..) => plain("add").or("+"),
            _ => plain("times"),
        }
    }

    fn measure(program: &Program, signature: &Signature, body: &Body) -> (Cost, usize) {
        let (inputs, outputs) = (signature.operands[0] as u64, signature.result as u64);
        // A loop also loads, and keeps its sum in two halves.
        let looped = |products: u64| Cost {
            products,
            sums: 3 * products,
            reductions: 2 * outputs,
            ..Cost::default()
        };
        let cost = match body {
            Body::Code(code) => code.calls().into_iter().fold(code.own_cost(), |mut cost, call| {
                cost.add(&program[call.function].cost, call.rounds as u64);
                cost
            }),
            Body::Loop(Loop::Convolution(packing)) => {
                looped(inputs.div_ceil(packing.map_or(1, |p| p.slots as u64)).pow(2))
            }
            Body::Loop(Loop::Matrix(rows)) => looped(rows.iter().map(|row| row.len() as u64).sum()),
            Body::Loop(_) => looped(inputs * u64::from(program.prime.0)),
        };
        (cost, if cost.time_on(program.target) > MOST_INLINE_TIME { usize::MAX } else { 0 })
    }
}

impl Program {
    /// The length of p, and its reciprocals for each [`Reduction`] (Granlund and Montgomery).
    pub fn reciprocals(&self) -> (u32, [u64; 3]) {
        let shift = self.prime.0.ilog2() + 1;
        (
            shift,
            [31, 63, 64].map(|bits| (1u128 << (bits + shift)).div_ceil(self.prime.0.into()) as u64),
        )
    }

    /// A linear map: straight-line while that is short, and else a loop over its entries.
    pub fn map(&mut self, name: &str, doc: &str, matrix: &Matrix<Prime>) -> FunctionId {
        let signature = Signature::new(name, doc, &[matrix.rows[0].len()], matrix.rows.len());
        let entries =
            |row: &Vec<u32>| (0..).zip(row.iter().copied()).filter(|e| e.1 != 0).collect();
        let rows: Vec<Vec<(u16, u32)>> = matrix.rows.iter().map(entries).collect();
        let code = (matrix.weight() <= MOST_OPERATIONS / 8).then(|| {
            Builder::build(self, &signature.operands, |b, x| {
                let form = |row: &[(u16, u32)]| {
                    row.iter().map(|&(i, c)| (x[0][usize::from(i)], c)).collect()
                };
                rows.iter().map(|row| b.sum(form(row))).collect()
            })
        });
        self.add(
            signature,
            code.filter(Code::fits).map_or(Body::Loop(Loop::Matrix(rows)), Body::Code),
        )
    }
}
