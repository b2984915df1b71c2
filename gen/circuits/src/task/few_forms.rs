//! A proof by trying everything, for results of any degree. However many inputs there are, it serves
//! where each result depends on only a few sums of them, in the formula and in the circuit.

use gfsmith_math::algebra::{Poly, Span};
use gfsmith_math::formula::Formula;
use gfsmith_software::program::{Flaw, Subject};
use rayon::prelude::*;

use super::circuit_task::Task;
use super::netlist::MOST_TRIED;
use crate::circuit::{Bit, Circuit, Gates, to_lanes};
use crate::netlist::Degrees;

/// The most gates that are run for one result, on 64 inputs each.
const MOST_WORK: usize = 1 << 33;

/// The linear nodes of a circuit, of which some outputs are a function.
fn linear_nodes(circuit: &Circuit, degrees: &Degrees, outputs: &[Bit]) -> Vec<Bit> {
    let (mut is_seen, mut stack, mut nodes) =
        (vec![false; circuit.nodes.len()], outputs.to_vec(), Vec::new());
    while let Some(bit) = stack.pop() {
        match std::mem::replace(&mut is_seen[bit.index()], true) {
            true => {}
            false if degrees.is_linear(bit) => nodes.push(bit),
            false => stack.extend(circuit.nodes[bit.index()].reads()),
        }
    }
    nodes
}

impl Task {
    /// Rows of inputs whose sums give the formula's linear values, and the circuit's linear nodes, every
    /// value that they can have together. Those of the second list leave the formula's as they are.
    fn directions(&self, values: &Formula, nodes: &Circuit) -> [Vec<Poly>; 2] {
        let rows = [Poly::ZERO].into_iter().chain((0..self.all_bits()).map(Poly::monomial));
        let sets = Vec::from_iter(rows.map(|row| self.operands(&row)));
        let width = self.bits().max(self.clocking.outputs[0].bits);
        let of_formula = |set: &Vec<Poly>| {
            Poly::concat(&values.evaluate(&self.reference, set).unwrap_or_default(), width)
        };
        let (images, others) = (Vec::from_iter(sets.iter().map(of_formula)), nodes.run(&sets));
        let size = width * values.results().len();
        let (mut joint, mut span) = (Span::new(size + nodes.outputs.len()), Span::new(size));
        let (mut seen, mut unseen) = (Vec::new(), Vec::new());
        for i in 0..self.all_bits() {
            let (image, other) = (&images[i + 1] + &images[0], &others[i + 1] + &others[0]);
            match joint.push(&image + &other.shl(size)).map(|()| span.push(image)) {
                Ok(Ok(())) => seen.push(i),
                Ok(Err(relation)) => {
                    let like =
                        relation.exponents().into_iter().filter_map(|k| seen.get(k).copied());
                    unseen.push(Poly::from_exponents(like.chain([i])));
                }
                Err(_) => {}
            }
        }
        [seen.into_iter().map(Poly::monomial).collect(), unseen]
    }

    /// Compares one result on every sum of the directions.
    fn try_all(
        &self,
        formula: &Formula,
        cone: &Circuit,
        [seen, unseen]: &[Vec<Poly>; 2],
    ) -> Result<(), Flaw> {
        let sum = |rows: &[Poly], mask: usize| {
            rows.iter()
                .enumerate()
                .filter(|(k, _)| mask >> k & 1 == 1)
                .fold(Poly::ZERO, |sum, row| &sum + row.1)
        };
        let first_wrong = |word: usize| {
            let rows = Vec::from_iter((0..64).map(|k| sum(seen, 64 * word + k)));
            let results = rows.iter().map(|row| {
                formula.evaluate(&self.reference, &self.operands(row)).unwrap_or_default().remove(0)
            });
            let (expected, mut lanes) =
                (to_lanes(results, cone.outputs.len()), to_lanes(&rows, self.all_bits()));
            // Gray's code changes one direction at each step.
            (0..1usize << unseen.len()).find_map(|step| {
                let change = unseen.get(step.trailing_zeros() as usize).map(Poly::exponents);
                change.into_iter().flatten().for_each(|i| lanes[i] = !lanes[i]);
                let wrong = cone
                    .on_lanes(&lanes)
                    .iter()
                    .zip(&expected)
                    .fold(0, |wrong, (a, b)| wrong | (a ^ b));
                (wrong != 0).then(|| {
                    &rows[wrong.trailing_zeros() as usize] + &sum(unseen, step ^ step >> 1)
                })
            })
        };
        let wrong =
            (0..(1usize << seen.len()).div_ceil(64)).into_par_iter().find_map_first(first_wrong);
        wrong.map_or(Ok(()), |row| Err(Flaw::Wrong(self.operands(&row))))
    }

    /// Whether every result is proved. It fails on one that is wrong.
    pub(super) fn prove_by_few_forms(
        &self,
        circuit: &Circuit,
        degrees: &Degrees,
    ) -> Result<bool, Flaw> {
        let part = |outputs: Vec<Bit>| {
            let part = Circuit { outputs, ..circuit.clone() };
            Gates::wired(&circuit.operands, |b, x| b.call(&part, &[&x.concat()]))
        };
        for (k, outputs) in circuit.outputs.chunks(self.clocking.outputs[0].bits).enumerate() {
            let formula =
                Formula::new(&self.meaning.inputs, |f, x| vec![f.include(&self.meaning, x)[k]])
                    .pruned();
            let (cone, nodes) =
                (part(outputs.to_vec()), part(linear_nodes(circuit, degrees, outputs)));
            let directions = self.directions(&formula.split_linear()[0], &nodes);
            let rank = directions[0].len().max(6) + directions[1].len();
            if directions[0].len() > MOST_TRIED
                || rank - 6 > (MOST_WORK / cone.nodes.len()).max(1).ilog2() as usize
            {
                return Ok(false);
            }
            self.try_all(&formula, &cone, &directions)?;
        }
        Ok(true)
    }
}
