//! Programs on single bits: circuits of two-input gates.
//!
//! A circuit can have millions of gates, so a node is three machine words at most, and has no phase
//! or call as a node on lanes does.

mod anneal;
mod boyar_peralta;
mod builder;
mod layer;
mod paar;
mod parts;
mod polarity;
mod proof;
mod rewrite;
mod serial;
mod stages;

use std::fmt;

use gfsmith_math::algebra::Poly;
use gfsmith_software::program::{Flaw, Subject};

pub use boyar_peralta::estimate;
pub use builder::{Form, Gates, Tuning, apply, forms};
pub use parts::{Part, Parts, Source};
pub use proof::{Pairs, Reach, Term};
pub use serial::{Net, Select, Serial, View};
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
    /// The most gates on a path from an input to an output.
    pub depth: u32,
}

impl Counts {
    pub fn gates(&self) -> usize {
        self.and + self.xor + self.not + self.mux
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { and, xor, not, mux, flip_flops, depth } = *self;
        write!(f, "{and} AND, {xor} XOR")?;
        let others = [(not, "NOT"), (mux, "MUX"), (flip_flops, "flip-flops")];
        for (count, kind) in others.into_iter().filter(|(count, _)| *count > 0) {
            write!(f, ", {count} {kind}")?;
        }
        write!(f, ", depth {depth}")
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
}

impl Subject for Circuit {
    fn check_form(&self, degrees: Option<&[u32]>) -> Result<(), Flaw> {
        if degrees == Some(&[1, 1]) { self.check_shape() } else { Ok(()) }
    }

    /// It runs 64 sets at a time.
    fn run(&self, sets: &[Vec<Poly>]) -> Vec<Poly> {
        let mut values = vec![0u64; self.nodes.len()];
        let mut results = Vec::new();
        for sets in sets.chunks(64) {
            for (i, gate) in self.nodes.iter().enumerate() {
                values[i] = match *gate {
                    Gate::Zero => 0,
                    Gate::Input { operand, bit } => sets.iter().rev().fold(0, |lane, set| {
                        lane << 1 | u64::from(set[operand as usize].bit(bit as usize))
                    }),
                    Gate::Xor(a, b) => values[a.index()] ^ values[b.index()],
                    Gate::Xnor(a, b) => !(values[a.index()] ^ values[b.index()]),
                    Gate::And(a, b) => values[a.index()] & values[b.index()],
                    Gate::Not(a) => !values[a.index()],
                };
            }
            results.extend((0..sets.len()).map(|set| {
                let is_set = |&i: &usize| values[self.outputs[i].index()] >> set & 1 == 1;
                Poly::from_exponents((0..self.outputs.len()).filter(is_set))
            }));
        }
        results
    }
}

fn depths(nodes: &[Gate]) -> Vec<u32> {
    let mut depths: Vec<u32> = Vec::with_capacity(nodes.len());
    for gate in nodes {
        depths.push(gate.reads().map(|read| depths[read.index()] + 1).max().unwrap_or(0));
    }
    depths
}
