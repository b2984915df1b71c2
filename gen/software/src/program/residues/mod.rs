//! Programs on residues modulo an odd prime.
//!
//! A function takes and gives vectors of reduced residues. Within straight-line code a value is a
//! 64-bit integer that is reduced only when it must be, and may hold several residues in slots.

mod bounds;
mod builder;
mod interpret;

use gfsmith_math::algebra::dense::{Matrix, Prime};

use super::{Cost, Definition, FunctionId, Signature};

pub use builder::{Builder, Form};

/// rustc's ceilings, as for lanes.
const MOST_STATEMENTS: usize = 1000;
pub const MOST_OPERATIONS: usize = 5000;
/// The most operations in one statement.
const LONGEST: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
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
pub enum Node {
    Zero,
    Input {
        operand: usize,
        index: usize,
    },
    Add(Value, Value),
    /// On values in slots, the product of polynomials.
    Mul(Value, Value),
    Scale(Value, u32),
    /// This multiple of p, less the value.
    Negate(Value, u64),
    Reduce(Value, Reduction),
    /// `low + (high << shift)`: one more slot, of `width` bits.
    Pack {
        low: Value,
        high: Value,
        shift: u32,
        width: u32,
    },
    /// The slots from this bit up.
    High(Value, u32),
    /// The first slot, which has this width.
    Low(Value, u32),
}

impl Node {
    pub fn reads(self) -> Vec<Value> {
        match self {
            Self::Zero | Self::Input { .. } => Vec::new(),
            Self::Scale(a, _)
            | Self::Negate(a, _)
            | Self::Reduce(a, _)
            | Self::High(a, _)
            | Self::Low(a, _) => vec![a],
            Self::Add(a, b) | Self::Mul(a, b) | Self::Pack { low: a, high: b, .. } => vec![a, b],
        }
    }
}

/// Straight-line code. Each node reads only earlier ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    pub nodes: Vec<Node>,
    /// The first node of each phase, and its comment.
    pub comments: Vec<(usize, String)>,
    pub result: Vec<Value>,
}

/// A value that gets a variable, and the comment of the phase that it opens.
pub type Statement<'a> = (Value, Option<&'a str>);

impl Code {
    /// How often each node is read. An output counts twice, and one that is not needed has none.
    fn readers(&self) -> Vec<usize> {
        let mut readers = vec![0; self.nodes.len()];
        self.result.iter().for_each(|value| readers[value.index()] += 2);
        for i in (0..readers.len()).rev() {
            let reads = if readers[i] > 0 { self.nodes[i].reads() } else { Vec::new() };
            reads.iter().for_each(|read| readers[read.index()] += 1);
        }
        readers
    }

    /// The statements. A value with one reader is folded into that reader's expression, and every
    /// output has a variable, so that it is computed before any is stored.
    pub fn schedule(&self) -> Vec<Statement<'_>> {
        let (readers, phase) =
            (self.readers(), |i: usize| self.comments.partition_point(|c| c.0 <= i));
        let (mut named, mut lengths) = (vec![false; readers.len()], vec![0; readers.len()]);
        for (i, node) in self.nodes.iter().enumerate().filter(|(i, _)| readers[*i] > 0) {
            let is_leaf = node.reads().is_empty();
            named[i] =
                if is_leaf { self.result.contains(&Value(i as u32)) } else { readers[i] > 1 };
            lengths[i] = usize::from(!is_leaf);
            for read in node.reads().into_iter().map(Value::index) {
                named[read] |= lengths[read] > 0
                    && (phase(read) != phase(i) || lengths[i] + lengths[read] > LONGEST);
                lengths[i] += if named[read] { 0 } else { lengths[read] };
            }
        }
        let mut last = 0;
        let statement = |i: usize| {
            let opens = std::mem::replace(&mut last, phase(i)) != last;
            (Value(i as u32), opens.then(|| &*self.comments[last - 1].1))
        };
        (0..named.len()).filter(|&i| named[i]).map(statement).collect()
    }

    fn cost(&self) -> Cost {
        let mut cost = Cost::default();
        for (node, _) in self.nodes.iter().zip(self.readers()).filter(|(_, readers)| *readers > 0) {
            match node {
                Node::Zero | Node::Input { .. } => {}
                Node::Mul(..) | Node::Scale(_, 10..) => cost.products += 1,
                Node::Reduce(..) => cost.reductions += 1,
                _ => cost.sums += 1,
            }
        }
        cost
    }

    /// Whether it is under the ceiling on straight-line code.
    pub fn fits(&self) -> bool {
        let Cost { products, sums, reductions, .. } = self.cost();
        products + sums + reductions <= MOST_OPERATIONS as u64
            && self.schedule().len() <= MOST_STATEMENTS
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

/// A call. Operand i is the function's own while there are such, and then each step's result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub function: FunctionId,
    pub operands: Vec<usize>,
    /// After the first round, each takes the last one's result as its first operand.
    pub rounds: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    Code(Code),
    /// Calls, of which the last gives the result.
    Calls(Vec<Step>),
    /// A loop for the product of two polynomials.
    Convolution(Option<Packing>),
    /// A loop over the entries of each row that are not zero, as columns and values.
    Matrix(Vec<Vec<(u16, u32)>>),
    /// A polynomial of p coefficients in GF(p^n), at 0, n, 2n, ..., with no table.
    Evaluation,
    /// Undoes that, with none either.
    Interpolation,
}

pub type Program = super::Program<Body>;
pub type Function = super::Function<Body>;

/// A function that takes longer than this is kept out of its callers.
const MOST_INLINE_TIME: u64 = 1000;

impl Definition for Body {
    fn callees(&self) -> Vec<FunctionId> {
        let steps = if let Self::Calls(steps) = self { &steps[..] } else { &[] };
        steps.iter().map(|step| step.function).collect()
    }

    fn measure(&self, program: &Program, signature: &Signature) -> (Cost, usize) {
        let (inputs, outputs) = (signature.operands[0] as u64, signature.result as u64);
        // A loop also loads, and keeps its sum in two halves.
        let looped = |products: u64| Cost {
            products,
            sums: 3 * products,
            reductions: 2 * outputs,
            ..Cost::default()
        };
        let cost = match self {
            Body::Code(code) => code.cost(),
            Body::Calls(steps) => steps.iter().fold(Cost::default(), |mut cost, step| {
                cost.add(&program[step.function].cost, step.rounds as u64);
                cost
            }),
            Body::Convolution(packing) => {
                looped(inputs.div_ceil(packing.map_or(1, |p| p.slots as u64)).pow(2))
            }
            Body::Matrix(rows) => looped(rows.iter().map(|row| row.len() as u64).sum()),
            Body::Evaluation | Body::Interpolation => looped(inputs * u64::from(program.prime.0)),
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

    /// A function that calls others. Each step is a function, its operands, and its rounds.
    pub fn calls(
        &mut self,
        signature: Signature,
        steps: &[(FunctionId, &[usize], usize)],
    ) -> FunctionId {
        let step = |&(function, operands, rounds): &(FunctionId, &[usize], usize)| Step {
            function,
            operands: operands.to_vec(),
            rounds,
        };
        self.add(signature, Body::Calls(steps.iter().map(step).collect()))
    }

    /// A linear map: straight-line while that is short, and else a loop over its entries.
    pub fn map(&mut self, name: &str, doc: &str, matrix: &Matrix<Prime>) -> FunctionId {
        let signature = Signature::new(name, doc, &[matrix.rows[0].len()], matrix.rows.len());
        let entries =
            |row: &Vec<u32>| (0..).zip(row.iter().copied()).filter(|e| e.1 != 0).collect();
        let rows: Vec<Vec<(u16, u32)>> = matrix.rows.iter().map(entries).collect();
        let code = (matrix.weight() <= MOST_OPERATIONS / 8).then(|| {
            Builder::build(self.prime, &signature.operands, |b, x| {
                let form = |row: &[(u16, u32)]| {
                    row.iter().map(|&(i, c)| (x[0][usize::from(i)], c)).collect()
                };
                rows.iter().map(|row| b.sum(form(row))).collect()
            })
        });
        self.add(signature, code.filter(Code::fits).map_or(Body::Matrix(rows), Body::Code))
    }
}
