//! Programs on single bits: circuits of two-input gates.
//!
//! A circuit can have millions of gates, so a node is three machine words at most, and has no phase
//! or call as a node on lanes does.

mod anneal;
mod boyar_peralta;
mod builder;
mod layer;
mod luts;
mod paar;
mod parts;
mod polarity;
mod proof;
mod rewrite;
mod stages;

use std::borrow::Borrow;
use std::fmt;
use std::ops::Range;

use gfsmith_math::algebra::Poly;
use gfsmith_software::program::{Flaw, Subject};

pub use boyar_peralta::estimate;
pub use builder::{Form, Gates, Tuning, apply, forms};
pub use parts::{Part, Parts, Source};
pub use proof::{Pairs, Reach, Term};
pub use stages::Stages;

/// A node of the circuit at hand, and the bit that it computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(u32);

impl Bit {
    pub const ZERO: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    Zero,
    Input { operand: u32, bit: u32 },
    Xor(Bit, Bit),
    Xnor(Bit, Bit),
    And(Bit, Bit),
    Not(Bit),
}

impl Gate {
    pub fn reads(self) -> impl Iterator<Item = Bit> {
        let (bits, count) = match self {
            Self::Zero | Self::Input { .. } => ([Bit::ZERO; 2], 0),
            Self::Not(a) => ([a; 2], 1),
            Self::Xor(a, b) | Self::Xnor(a, b) | Self::And(a, b) => ([a, b], 2),
        };
        bits.into_iter().take(count)
    }

    fn renamed(self, name: impl Fn(Bit) -> Bit) -> Self {
        match self {
            Self::Zero | Self::Input { .. } => self,
            Self::Not(a) => Self::Not(name(a)),
            Self::Xor(a, b) => Self::Xor(name(a), name(b)),
            Self::Xnor(a, b) => Self::Xnor(name(a), name(b)),
            Self::And(a, b) => Self::And(name(a), name(b)),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub and: usize,
    /// An XNOR is one of these.
    pub xor: usize,
    pub not: usize,
    pub mux: usize,
    pub flip_flops: usize,
    /// The lookup tables that it should take, or zero where nothing has asked for them.
    pub luts: usize,
    /// The most gates on a path from an input to an output.
    pub depth: u32,
}

/// A flip-flop has the area of about this many gates.
const FLIP_FLOP: usize = 3;

impl Counts {
    /// The counts of two parts, side by side.
    pub fn beside(self, other: Self) -> Self {
        Self {
            and: self.and + other.and,
            xor: self.xor + other.xor,
            not: self.not + other.not,
            mux: self.mux + other.mux,
            flip_flops: self.flip_flops + other.flip_flops,
            luts: self.luts + other.luts,
            depth: self.depth.max(other.depth),
        }
    }

    /// The area of the gates and the flip-flops, in gates.
    pub fn area(&self) -> usize {
        self.gates() + FLIP_FLOP * self.flip_flops
    }

    pub fn gates(&self) -> usize {
        self.and + self.xor + self.not + self.mux
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { and, xor, not, mux, flip_flops, depth, .. } = *self;
        write!(f, "{and} AND, {xor} XOR")?;
        let others = [(not, "NOT"), (mux, "MUX"), (flip_flops, "flip-flops")];
        for (count, kind) in others.into_iter().filter(|(count, _)| *count > 0) {
            write!(f, ", {count} {kind}")?;
        }
        write!(f, ", depth {depth}")
    }
}

/// An operand or a result: one element, or an array of them with the first at the bottom.
#[derive(Clone)]
pub struct Port {
    pub name: String,
    pub length: Option<usize>,
    /// Of one element.
    pub bits: usize,
}

impl Port {
    pub fn new(name: &str, bits: usize) -> Self {
        Self { name: name.to_owned(), length: None, bits }
    }

    pub fn elements(&self) -> usize {
        self.length.unwrap_or(1)
    }

    pub fn width(&self) -> usize {
        self.elements() * self.bits
    }

    pub fn widths(ports: &[Self]) -> Vec<usize> {
        ports.iter().map(Self::width).collect()
    }

    /// The bits of some ports together.
    pub fn total(ports: &[Self]) -> usize {
        ports.iter().map(Self::width).sum()
    }

    /// The place of each port's bits, where all lie in a row.
    pub fn places(ports: &[Self]) -> Vec<Range<usize>> {
        let place =
            |end: &mut usize, port: &Self| Some(std::mem::replace(end, *end + port.width())..*end);
        ports.iter().scan(0, place).collect()
    }
}

/// Zero, the bits of each operand, and then gates, each of which reads only earlier nodes and is
/// needed for an output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Circuit {
    /// The length of each operand.
    pub operands: Vec<usize>,
    pub nodes: Vec<Gate>,
    pub outputs: Vec<Bit>,
    pub counts: Counts,
}

impl Circuit {
    /// Keeps the gates that `outputs` need, each as near to its first reader as it can be.
    fn new(operands: &[usize], nodes: &[Gate], outputs: &[Bit]) -> Self {
        let first = 1 + operands.iter().sum::<usize>();
        let mut names: Vec<Option<Bit>> = (0..first as u32).map(|i| Some(Bit(i))).collect();
        names.resize(nodes.len(), None);
        let mut kept = nodes[..first].to_vec();
        let mut stack: Vec<Bit> = outputs.iter().rev().copied().collect();
        while let Some(&top) = stack.last() {
            let gate = nodes[top.index()];
            if let Some(missing) = gate.reads().find(|read| names[read.index()].is_none()) {
                stack.push(missing);
                continue;
            }
            stack.pop();
            if names[top.index()].is_none() {
                names[top.index()] = Some(Bit(kept.len() as u32));
                kept.push(gate.renamed(|read| names[read.index()].unwrap_or(Bit::ZERO)));
            }
        }
        let outputs = outputs.iter().filter_map(|output| names[output.index()]).collect();
        let count = |is: fn(&Gate) -> bool| kept.iter().filter(|gate| is(gate)).count();
        let counts = Counts {
            and: count(|gate| matches!(gate, Gate::And(..))),
            xor: count(|gate| matches!(gate, Gate::Xor(..) | Gate::Xnor(..))),
            not: count(|gate| matches!(gate, Gate::Not(_))),
            depth: depths(&kept).into_iter().max().unwrap_or(0),
            ..Counts::default()
        };
        Self { operands: operands.to_vec(), nodes: kept, outputs, counts }
    }

    /// The index of the first node that is a gate.
    pub fn first_gate(&self) -> usize {
        1 + self.operands.iter().sum::<usize>()
    }

    /// Each gate, with the bit that it computes.
    pub fn gates(&self) -> impl DoubleEndedIterator<Item = (Bit, Gate)> {
        (self.first_gate()..self.nodes.len()).map(|i| (Bit(i as u32), self.nodes[i]))
    }

    /// Whether a gate or an output reads each bit of the operands, in one row.
    pub fn reads_inputs(&self) -> Vec<bool> {
        let mut is_read = vec![false; self.nodes.len()];
        let reads = self.gates().flat_map(|(_, gate)| gate.reads());
        reads.chain(self.outputs.iter().copied()).for_each(|bit| is_read[bit.index()] = true);
        is_read[1..self.first_gate()].to_vec()
    }

    /// Every node on 64 inputs at once. Each of `lanes` has one bit of each input.
    pub fn values(&self, lanes: &[u64]) -> Vec<u64> {
        let mut values = Vec::with_capacity(self.nodes.len());
        values.push(0);
        values.extend(lanes);
        for gate in &self.nodes[1 + lanes.len()..] {
            values.push(match *gate {
                Gate::Zero | Gate::Input { .. } => 0,
                Gate::Xor(a, b) => values[a.index()] ^ values[b.index()],
                Gate::Xnor(a, b) => !(values[a.index()] ^ values[b.index()]),
                Gate::And(a, b) => values[a.index()] & values[b.index()],
                Gate::Not(a) => !values[a.index()],
            });
        }
        values
    }

    /// The outputs on 64 inputs at once.
    pub fn on_lanes(&self, lanes: &[u64]) -> Vec<u64> {
        let values = self.values(lanes);
        self.outputs.iter().map(|output| values[output.index()]).collect()
    }
}

/// Up to 64 values of so many bits: bit k of lane i is bit i of value k.
pub fn to_lanes(values: impl IntoIterator<Item: Borrow<Poly>>, bits: usize) -> Vec<u64> {
    let mut lanes = vec![0; bits];
    for (k, value) in values.into_iter().enumerate() {
        value.borrow().exponents().into_iter().for_each(|i| lanes[i] |= 1 << k);
    }
    lanes
}

/// The result of a function on lanes for each set of operands of these lengths.
pub fn by_lanes(
    operands: &[usize],
    sets: &[Vec<Poly>],
    function: impl Fn(&[u64]) -> Vec<u64>,
) -> Vec<Poly> {
    let mut results = Vec::new();
    for sets in sets.chunks(64) {
        let lanes = operands
            .iter()
            .enumerate()
            .flat_map(|(i, &bits)| to_lanes(sets.iter().map(|set| &set[i]), bits));
        let outputs = function(&Vec::from_iter(lanes));
        let result =
            |k| Poly::from_exponents((0..outputs.len()).filter(|&i| outputs[i] >> k & 1 == 1));
        results.extend((0..sets.len()).map(result));
    }
    results
}

impl Subject for Circuit {
    fn check_form(&self, degrees: Option<&[u32]>) -> Result<(), Flaw> {
        if degrees == Some(&[1, 1]) { self.check_shape() } else { Ok(()) }
    }

    fn run(&self, sets: &[Vec<Poly>]) -> Vec<Poly> {
        by_lanes(&self.operands, sets, |lanes| self.on_lanes(lanes))
    }
}

fn depths(nodes: &[Gate]) -> Vec<u32> {
    let mut depths: Vec<u32> = Vec::with_capacity(nodes.len());
    for gate in nodes {
        depths.push(gate.reads().map(|read| depths[read.index()] + 1).max().unwrap_or(0));
    }
    depths
}
