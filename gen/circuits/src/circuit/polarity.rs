//! Constants, which go into a finished circuit as XNORs wherever an XOR can take them.

use gfsmith_math::algebra::Poly;

use super::{Bit, Circuit, Gate, Gates};

impl Circuit {
    /// A circuit that had no NOT, now on operands plus `before` and with `after` added to its
    /// result. Both count the bits of all operands or outputs in one row. Only the first `operands`
    /// stay, and the bits of the others are zero before they are complemented.
    pub fn complemented(&self, operands: usize, before: &Poly, after: &Poly) -> Self {
        let kept = &self.operands[..operands];
        let inputs = kept.iter().sum::<usize>();
        // Each node is an input, an AND or a sum of those, or zero; and perhaps its complement.
        let mut plain: Vec<(usize, bool)> = vec![(0, false)];
        plain.extend(
            (1..self.first_gate()).map(|i| (if i <= inputs { i } else { 0 }, before.bit(i - 1))),
        );
        // Whether an AND or an output reads each of those as it is, and complemented.
        let mut wanted = vec![[false; 2]; self.nodes.len()];
        for (bit, gate) in self.gates() {
            let (Gate::Xor(x, y) | Gate::And(x, y)) = gate else { unreachable!("there is no NOT") };
            let pair @ [x, y] = [x, y].map(|read| plain[read.index()]);
            plain.push(match (gate, pair) {
                (Gate::Xor(..), [(0, _), (other, _)] | [(other, _), (0, _)]) => (other, x.1 ^ y.1),
                (Gate::Xor(..), _) => (bit.index(), x.1 ^ y.1),
                (_, [(0, is_one), other] | [other, (0, is_one)]) => {
                    if is_one {
                        other
                    } else {
                        (0, false)
                    }
                }
                _ => {
                    pair.into_iter()
                        .for_each(|(node, flip)| wanted[node][usize::from(flip)] = true);
                    (bit.index(), false)
                }
            });
        }
        let output = |(i, bit): (usize, &Bit)| {
            let (node, flip) = plain[bit.index()];
            (node, flip ^ after.bit(i))
        };
        let outputs: Vec<_> = self.outputs.iter().enumerate().map(output).collect();
        outputs.iter().for_each(|&(node, flip)| wanted[node][usize::from(flip)] = true);

        Gates::wired(kept, |b, _| {
            // Each node as it is, and complemented. A gate that nothing reads is dropped.
            let with_not = |b: &mut Gates, bit: Bit| [bit, b.intern(Gate::Not(bit))];
            let mut names: Vec<[Bit; 2]> =
                (0..=inputs as u32).map(|i| with_not(b, Bit(i))).collect();
            names.resize(self.nodes.len(), [Bit::ZERO; 2]);
            let is_sum = |node: usize| matches!(self.nodes[node], Gate::Xor(..));
            // What other sums read: the one that is there anyway.
            let side = |node: usize| is_sum(node) && wanted[node] == [false, true];
            for (bit, gate) in self.gates().filter(|(bit, _)| plain[bit.index()].0 == bit.index()) {
                let reads: Vec<_> = gate.reads().map(|read| plain[read.index()]).collect();
                names[bit.index()] = if is_sum(bit.index()) {
                    let [x, y] = [0, 1].map(|i| names[reads[i].0][usize::from(side(reads[i].0))]);
                    let mut both = [Gate::Xor(x, y), Gate::Xnor(x, y)].map(|gate| b.intern(gate));
                    both.rotate_left(usize::from(side(reads[0].0) != side(reads[1].0)));
                    both
                } else {
                    let [x, y] = [0, 1].map(|i| names[reads[i].0][usize::from(reads[i].1)]);
                    let and = b.and(x, y);
                    with_not(b, and)
                };
            }
            outputs.iter().map(|&(node, flip)| names[node][usize::from(flip)]).collect()
        })
    }
}
