//! The gates and the flip-flops of a machine.

use super::machine::{Flag, Machine, Source, Value};
use crate::circuit::{Counts, Gate};

/// An OR counts as an AND, and a NOT as nothing.
fn gates_of(flag: &Flag) -> usize {
    match flag {
        Flag::Not(plain) => gates_of(plain),
        Flag::Both(sides) | Flag::Either(sides) => 1 + sides.iter().map(gates_of).sum::<usize>(),
        _ => 0,
    }
}

impl Machine {
    /// Adds the gates of a value to `total`, and returns the depth of its data.
    fn count(&self, value: &Value, total: &mut Counts, depths: &[u32]) -> u32 {
        match value {
            Value::View(view) => return depths[view.0.0],
            Value::Flag(flag) => total.and += gates_of(flag),
            Value::Less(_) => {
                let bits = self.width(value).unwrap_or(1);
                (total.xor, total.and) = (total.xor + bits - 1, total.and + bits.saturating_sub(2));
            }
            Value::Number(..) => {}
        }
        0
    }

    /// The whole module. A multiplexer with a zero on one side is an AND. The depth is that of the
    /// data's longest path between ports and registers.
    pub fn counts(&self) -> Counts {
        let (mut total, mut depths) = (Counts::default(), Vec::<u32>::new());
        for net in &self.nets {
            let depth = match &net.source {
                Source::Input => 0,
                Source::Register => {
                    total.flip_flops += net.bits.unwrap_or(1);
                    0
                }
                Source::Below(counter, _) => {
                    total.and += self.whole(*counter).1.len() - 1;
                    0
                }
                Source::Choice(arms, other) => {
                    let mut depth = self.count(other, &mut total, &depths);
                    for (flag, value) in arms.iter().rev() {
                        total.and += gates_of(flag);
                        depth = 1 + depth.max(self.count(value, &mut total, &depths));
                        let (Value::View(high), Value::View(low)) = (value, other) else {
                            total.mux += net.bits.unwrap_or(1);
                            continue;
                        };
                        for (x, y) in high
                            .1
                            .iter()
                            .zip(&low.1)
                            .filter(|(x, y)| x != y || x.is_some() && high.0 != low.0)
                        {
                            *if x.and(*y).is_some() { &mut total.mux } else { &mut total.and } += 1;
                        }
                    }
                    depth
                }
                Source::Gates(circuit, operands, _) => {
                    total = total.beside(circuit.counts);
                    let mut levels = vec![0];
                    for (operand, &bits) in operands.iter().zip(&circuit.operands) {
                        levels.extend(vec![depths[operand.0]; bits]);
                    }
                    for (_, gate) in circuit.gates() {
                        levels.push(
                            1 + Gate::reads(gate).map(|x| levels[x.index()]).max().unwrap_or(0),
                        );
                    }
                    circuit.outputs.iter().map(|output| levels[output.index()]).max().unwrap_or(0)
                }
            };
            depths.push(depth);
        }
        self.registers
            .iter()
            .for_each(|register| _ = self.count(&register.next, &mut total, &depths));
        Counts { depth: depths.into_iter().max().unwrap_or(0), ..total }
    }
}
