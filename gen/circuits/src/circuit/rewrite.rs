//! Changes to a whole circuit that keep its ANDs.

use super::builder::cancelled;
use super::{Bit, Circuit, Form, Gate, Gates, Tuning};

impl Circuit {
    /// How many XORs read each node. Any other reader counts as two.
    pub(super) fn reads(&self) -> Vec<u32> {
        let mut reads = vec![0u32; self.nodes.len()];
        self.outputs.iter().for_each(|output| reads[output.index()] += 2);
        for (_, gate) in self.gates() {
            let count = if matches!(gate, Gate::Xor(..)) { 1 } else { 2 };
            gate.reads().for_each(|read| reads[read.index()] += count);
        }
        reads
    }

    /// Rebuilds each tree of XORs at its least depth.
    pub(super) fn balanced(&self) -> Self {
        self.with_trees(|b, _, leaves| b.sum(leaves.iter().map(|leaf| leaf.1).collect()))
    }

    /// Rebuilds each tree of XORs by `sum`, from its root and the old and the new name of each leaf. A
    /// tree ends where a value is read twice.
    pub(super) fn with_trees(
        &self,
        mut sum: impl FnMut(&mut Gates, Bit, &[(Bit, Bit)]) -> Bit,
    ) -> Self {
        let reads = self.reads();
        let is_inner =
            |bit: Bit| reads[bit.index()] == 1 && matches!(self.nodes[bit.index()], Gate::Xor(..));
        Gates::wired(&self.operands, |b, _| {
            let mut names: Vec<Bit> = (0..self.first_gate() as u32).map(Bit).collect();
            for (bit, gate) in self.gates() {
                names.push(match gate {
                    Gate::Xor(..) if is_inner(bit) => Bit::ZERO,
                    Gate::Xor(x, y) => {
                        let (mut stack, mut leaves) = (vec![x, y], Vec::new());
                        while let Some(top) = stack.pop() {
                            if is_inner(top) {
                                stack.extend(self.nodes[top.index()].reads());
                            } else {
                                leaves.push((top, names[top.index()]));
                            }
                        }
                        sum(b, bit, &leaves)
                    }
                    Gate::And(x, y) => b.and(names[x.index()], names[y.index()]),
                    other => b.intern(other.renamed(|read| names[read.index()])),
                });
            }
            self.outputs.iter().map(|output| names[output.index()]).collect()
        })
    }

    /// Forgets the XORs of a small circuit that has no NOT, and minimises all that lies between one
    /// round of ANDs and the next as one layer.
    pub fn relayered(&self, tuning: Tuning) -> Self {
        // Each node as a sum of inputs and ANDs, and the ANDs on its longest path.
        let mut sums: Vec<Form> = (0..self.first_gate() as u32).map(|i| vec![Bit(i)]).collect();
        let mut rounds = vec![0; sums.len()];
        let mut wanted = self.outputs.clone();
        for (bit, gate) in self.gates() {
            let is_and = matches!(gate, Gate::And(..));
            let round = gate.reads().map(|read| rounds[read.index()]).max().unwrap_or(0);
            let terms = gate.reads().flat_map(|read| sums[read.index()].clone());
            sums.push(if is_and { vec![bit] } else { cancelled(terms.collect()) });
            rounds.push(round + usize::from(is_and));
            wanted.extend(gate.reads().filter(|_| is_and));
        }
        let last = rounds.iter().copied().max().unwrap_or(0);
        let circuit = Gates::verbatim(tuning, &self.operands, |b, _| {
            let mut names: Vec<Bit> = (0..self.nodes.len() as u32).map(Bit).collect();
            for round in 0..=last {
                for (bit, gate) in self.gates().filter(|(bit, _)| rounds[bit.index()] == round) {
                    if let Gate::And(x, y) = gate {
                        names[bit.index()] = b.and(names[x.index()], names[y.index()]);
                    }
                }
                let due = || wanted.iter().filter(|bit| rounds[bit.index()] == round);
                let form = |bit: &Bit| sums[bit.index()].iter().map(|x| names[x.index()]).collect();
                let forms: Vec<Form> = due().map(form).collect();
                let made = if round == last { b.settle_last(forms) } else { b.settle(forms) };
                due().zip(made).for_each(|(bit, name)| names[bit.index()] = name);
            }
            self.outputs.iter().map(|output| names[output.index()]).collect()
        });
        circuit.balanced()
    }

    /// This circuit, and then `next` on its result.
    pub fn then(&self, next: &Self) -> Self {
        Gates::wired(&self.operands, |b, x| {
            let result = b.call(self, &[&x.concat()]);
            b.call(next, &[&result])
        })
    }

    /// This circuit with the same row of bits cut into operands of other lengths.
    pub fn regrouped(&self, operands: &[usize]) -> Self {
        let inputs = (0..).zip(operands).flat_map(|(operand, &bits)| {
            (0..bits as u32).map(move |bit| Gate::Input { operand, bit })
        });
        let mut circuit = Self { operands: operands.to_vec(), ..self.clone() };
        circuit.nodes.splice(1..self.first_gate(), inputs);
        circuit
    }

    /// This circuit with the bits of each operand and of the result in reverse order.
    pub fn reversed(&self) -> Self {
        Gates::wired(&self.operands, |b, x| {
            let operands: Vec<Bit> = x.iter().flat_map(|x| x.iter().rev()).copied().collect();
            b.call(self, &[&operands]).into_iter().rev().collect()
        })
    }
}
