//! Builds a circuit: folds zeros, shares equal gates, and minimises each linear layer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gfsmith_math::algebra::LinearMap;
use rustc_hash::FxHashMap;

use super::layer::Layer;
use super::{Bit, Circuit, Gate};

/// A sum of bits that has no gates yet. A bit that is there twice cancels.
pub type Form = Vec<Bit>;

/// Each bit as a form of its own.
pub fn forms(bits: &[Bit]) -> Vec<Form> {
    bits.iter().map(|&bit| vec![bit]).collect()
}

/// The image of a vector of forms.
pub fn apply(map: &LinearMap, vector: &[Form]) -> Vec<Form> {
    let mut image = vec![Form::new(); map.outputs()];
    for (column, form) in map.images().iter().zip(vector) {
        column.exponents().into_iter().for_each(|row| image[row].extend(form));
    }
    image.into_iter().map(cancelled).collect()
}

/// A sum in order, without zeros and repeats.
pub(super) fn cancelled(mut form: Form) -> Form {
    form.sort_unstable();
    let odd = form.chunk_by(Bit::eq).filter(|run| run.len() % 2 == 1 && run[0] != Bit::ZERO);
    odd.map(|run| run[0]).collect()
}

/// How linear layers are minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tuning {
    /// The budget of every search is a multiple of this.
    pub effort: usize,
    /// The tries of a further search, which varies a network that has been found.
    pub variations: usize,
    /// With a bound, no layer gets deeper than it must, but that the last may reach the bound.
    pub bound: Option<u32>,
}

/// The tuning of a builder that makes no layers.
const NO_LAYERS: Tuning = Tuning { effort: 1, variations: 0, bound: None };

/// A circuit under construction.
pub struct Gates {
    tuning: Tuning,
    nodes: Vec<Gate>,
    depths: Vec<u32>,
    interned: FxHashMap<Gate, Bit>,
}

impl Gates {
    /// The circuit whose last layer is the forms that `build` makes from operands of these lengths.
    pub fn build(
        tuning: Tuning,
        operands: &[usize],
        build: impl FnOnce(&mut Self, &[Vec<Bit>]) -> Vec<Form>,
    ) -> Circuit {
        let circuit = Self::verbatim(tuning, operands, |b, inputs| {
            let outputs = build(b, inputs);
            b.settle_last(outputs)
        });
        circuit.balanced()
    }

    /// The circuit that has just the gates that `build` makes, which are in no layers.
    pub fn wired(
        operands: &[usize],
        build: impl FnOnce(&mut Self, &[Vec<Bit>]) -> Vec<Bit>,
    ) -> Circuit {
        Self::verbatim(NO_LAYERS, operands, build)
    }

    /// The circuit that has just the gates that `build` makes.
    pub(super) fn verbatim(
        tuning: Tuning,
        operands: &[usize],
        build: impl FnOnce(&mut Self, &[Vec<Bit>]) -> Vec<Bit>,
    ) -> Circuit {
        let mut b =
            Self { tuning, nodes: Vec::new(), depths: Vec::new(), interned: FxHashMap::default() };
        b.intern(Gate::Zero);
        let input = |(operand, &bits): (u32, &usize)| {
            (0..bits as u32).map(|bit| b.intern(Gate::Input { operand, bit })).collect()
        };
        let inputs: Vec<Vec<Bit>> = (0..).zip(operands).map(input).collect();
        let outputs = build(&mut b, &inputs);
        Circuit::new(operands, &b.nodes, &outputs)
    }

    pub(super) fn intern(&mut self, gate: Gate) -> Bit {
        *self.interned.entry(gate).or_insert_with(|| {
            let depth = gate.reads().map(|read| self.depths[read.index()] + 1).max();
            self.depths.push(depth.unwrap_or(0));
            self.nodes.push(gate);
            Bit(self.nodes.len() as u32 - 1)
        })
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            _ if a == b => Bit::ZERO,
            (Bit::ZERO, other) => other,
            (one, other) | (other, one) if self.known(one).is_some() => self.not(other),
            (a, b) => self.intern(Gate::Xor(a, b)),
        }
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (first, _) if a == b || first == Bit::ZERO => first,
            (one, other) | (other, one) if self.known(one).is_some() => other,
            (a, b) => self.intern(Gate::And(a, b)),
        }
    }

    pub fn not(&mut self, a: Bit) -> Bit {
        match self.nodes[a.index()] {
            Gate::Not(plain) => plain,
            Gate::Xor(x, y) => self.intern(Gate::Xnor(x, y)),
            _ => self.intern(Gate::Not(a)),
        }
    }

    /// The value of a bit that is a constant.
    pub fn known(&self, a: Bit) -> Option<bool> {
        match self.nodes[a.index()] {
            Gate::Zero => Some(false),
            Gate::Not(Bit::ZERO) => Some(true),
            _ => None,
        }
    }

    /// A tree of the least depth: it joins the two shallowest bits first.
    pub fn sum(&mut self, form: Form) -> Bit {
        let entry = |b: &Self, bit: Bit| Reverse((b.depths[bit.index()], bit));
        let mut heap: BinaryHeap<_> = cancelled(form).into_iter().map(|x| entry(self, x)).collect();
        loop {
            match [heap.pop(), heap.pop()].map(|top| top.map(|Reverse((_, bit))| bit)) {
                [Some(a), Some(b)] => {
                    let sum = self.xor(a, b);
                    heap.push(entry(self, sum));
                }
                [last, _] => return last.unwrap_or(Bit::ZERO),
            }
        }
    }

    /// Makes the gates of a linear layer, as few as the tuning finds.
    pub fn settle(&mut self, forms: Vec<Form>) -> Vec<Bit> {
        self.layer(forms, false)
    }

    pub(super) fn settle_last(&mut self, forms: Vec<Form>) -> Vec<Bit> {
        self.layer(forms, true)
    }

    fn layer(&mut self, forms: Vec<Form>, is_last: bool) -> Vec<Bit> {
        let forms: Vec<Form> = forms.into_iter().map(cancelled).collect();
        let mut made: FxHashMap<&[Bit], Bit> = FxHashMap::default();
        let least = |form: &Form| Layer::least_depth(form.iter().map(|x| self.depths[x.index()]));
        let bound = self.tuning.bound.filter(|_| is_last);
        let shared = bound.map(|bound| forms.iter().map(least).fold(bound, u32::max));
        for (inputs, rows) in components(&forms) {
            let place = |bit: &Bit| inputs.partition_point(|input| input < bit) as u32;
            let mut layer = Layer {
                depths: inputs.iter().map(|input| self.depths[input.index()]).collect(),
                rows: rows.iter().map(|row| row.iter().map(place).collect()).collect(),
                deadlines: None,
            };
            layer.deadlines = self.tuning.bound.map(|_| {
                let least = |row: &Vec<u32>| {
                    Layer::least_depth(row.iter().map(|&i| layer.depths[i as usize]))
                };
                layer.rows.iter().map(|row| shared.unwrap_or_else(|| least(row))).collect()
            });
            let (network, mut signals) =
                (layer.minimise(self.tuning.effort, self.tuning.variations), inputs);
            for terms in &network.sums {
                let sum = self.sum(terms.iter().map(|&i| signals[i as usize]).collect());
                signals.push(sum);
            }
            made.extend(rows.into_iter().zip(network.outputs.iter().map(|&i| signals[i as usize])));
        }
        let bit = |form: &Form| *made.get(&form[..]).or(form.first()).unwrap_or(&Bit::ZERO);
        forms.iter().map(bit).collect()
    }

    /// Copies a circuit in, and returns its outputs.
    pub fn call(&mut self, circuit: &Circuit, operands: &[&[Bit]]) -> Vec<Bit> {
        let mut names: Vec<Bit> = [&[Bit::ZERO][..], &operands.concat()].concat();
        for (_, gate) in circuit.gates() {
            names.push(match gate.renamed(|read| names[read.index()]) {
                Gate::Xor(a, b) => self.xor(a, b),
                Gate::And(a, b) => self.and(a, b),
                Gate::Not(a) => self.not(a),
                other => self.intern(other),
            });
        }
        circuit.outputs.iter().map(|output| names[output.index()]).collect()
    }
}

/// The distinct forms that need gates, in groups that share no bit, each with its bits in order.
fn components(forms: &[Form]) -> Vec<(Vec<Bit>, Vec<&[Bit]>)> {
    let mut rows: Vec<&[Bit]> = forms.iter().filter(|f| f.len() > 1).map(|f| &f[..]).collect();
    rows.sort_unstable();
    rows.dedup();
    // Each row leads to an earlier one of its group, and the first leads to itself.
    let mut leaders: Vec<usize> = (0..rows.len()).collect();
    let root = |leaders: &mut [usize], mut row: usize| {
        while leaders[row] != row {
            leaders[row] = leaders[leaders[row]];
            row = leaders[row];
        }
        row
    };
    let mut first_rows: FxHashMap<Bit, usize> = FxHashMap::default();
    for (i, row) in rows.iter().enumerate() {
        for &bit in *row {
            let [a, b] = [*first_rows.entry(bit).or_insert(i), i].map(|r| root(&mut leaders, r));
            leaders[a.max(b)] = a.min(b);
        }
    }
    let mut groups: Vec<(Vec<Bit>, Vec<&[Bit]>)> = vec![Default::default(); rows.len()];
    rows.iter().enumerate().for_each(|(i, row)| groups[root(&mut leaders, i)].1.push(row));
    first_rows.into_iter().for_each(|(bit, row)| groups[root(&mut leaders, row)].0.push(bit));
    groups.retain(|group| !group.1.is_empty());
    groups.iter_mut().for_each(|group| group.0.sort_unstable());
    groups
}
