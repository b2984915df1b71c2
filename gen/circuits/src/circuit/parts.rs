//! Cuts a circuit into functions that a compiler can take, which pass values in a scratch array.

use super::{Bit, Circuit, Gate};

/// The most gates in one function. With its stores, that is under the ceiling of 1,000 statements.
const MOST_GATES: usize = 480;

/// Where a function finds a value.
#[derive(Clone, Copy)]
pub enum Source {
    Zero,
    Input {
        operand: usize,
        bit: usize,
    },
    /// A variable of its own, with this number.
    Local(usize),
    Scratch(usize),
}

pub struct Part {
    /// Each variable's number, with its operator and operands.
    pub gates: Vec<(usize, Gate, Vec<Source>)>,
    /// After the gates: a place in the scratch array, and the variable that goes there.
    pub stores: Vec<(usize, usize)>,
}

pub struct Parts {
    pub parts: Vec<Part>,
    /// The length of the scratch array. With none, the one part is the whole function.
    pub scratch: usize,
    pub outputs: Vec<Source>,
}

impl Parts {
    pub fn new(circuit: &Circuit) -> Self {
        let (first, gates) = (circuit.first_gate(), circuit.gates().collect::<Vec<_>>());
        let part_of = |bit: Bit| (bit.index() - first) / MOST_GATES;
        // The outputs are read after all parts, unless there is only one.
        let end = if gates.len() <= MOST_GATES { 0 } else { usize::MAX };
        let mut last_read = vec![0; circuit.nodes.len()];
        for &(bit, gate) in &gates {
            gate.reads().for_each(|read| last_read[read.index()] = part_of(bit));
        }
        circuit.outputs.iter().for_each(|output| last_read[output.index()] = end);

        let source = |slots: &[usize], bit: Bit, part: usize| match circuit.nodes[bit.index()] {
            Gate::Zero => Source::Zero,
            Gate::Input { operand, bit } => {
                Source::Input { operand: operand as usize, bit: bit as usize }
            }
            _ if part_of(bit) == part => Source::Local(bit.index() - first),
            _ => Source::Scratch(slots[bit.index()]),
        };
        let (mut slots, mut scratch) = (vec![0; circuit.nodes.len()], 0);
        let (mut free, mut parts) = (Vec::new(), Vec::new());
        let mut freed_by = vec![Vec::new(); gates.len().div_ceil(MOST_GATES)];
        for (number, gates) in gates.chunks(MOST_GATES).enumerate() {
            let line = |&(bit, gate): &(Bit, Gate)| {
                let operands = gate.reads().map(|read| source(&slots, read, number));
                (bit.index() - first, gate, operands.collect())
            };
            let mut part = Part { gates: gates.iter().map(line).collect(), stores: Vec::new() };
            free.append(&mut freed_by[number]);
            for (bit, _) in gates.iter().filter(|(bit, _)| last_read[bit.index()] > number) {
                let slot = free.pop().unwrap_or(scratch);
                (slots[bit.index()], scratch) = (slot, scratch.max(slot + 1));
                freed_by.get_mut(last_read[bit.index()]).into_iter().for_each(|f| f.push(slot));
                part.stores.push((slot, bit.index() - first));
            }
            parts.push(part);
        }
        let outputs = circuit.outputs.iter().map(|&output| source(&slots, output, end)).collect();
        Self { parts, scratch, outputs }
    }
}
