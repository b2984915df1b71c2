//! Operands for a task, and their results by the reference arithmetic.

use gfsmith_math::algebra::{Poly, Random};
use gfsmith_software::pipeline::check::SAMPLES;

use super::circuit_task::{Kind, Task};
use crate::circuit::Port;

/// Up to this many input bits, every input is tried.
pub(super) const MOST_EXHAUSTIVE: usize = 16;
/// Up to this many input bits, a serial inverse's bench tries every input. Each takes many cycles.
const MOST_EXHAUSTIVE_INVERSES: usize = 10;

/// The value of each port, from those of its elements.
pub(super) fn by_port(ports: &[Port], mut elements: &[Poly]) -> Vec<Poly> {
    let value = |port: &Port| {
        let own;
        (own, elements) = elements.split_at(port.elements());
        Poly::concat(own, port.bits)
    };
    ports.iter().map(value).collect()
}

impl Task {
    pub(super) fn bits(&self) -> usize {
        self.meaning.inputs[0]
    }

    pub(super) fn all_bits(&self) -> usize {
        self.meaning.inputs.iter().sum()
    }

    pub(super) fn results(&self, operands: &[Poly]) -> Vec<Poly> {
        self.meaning.evaluate(&self.reference, operands).unwrap_or_default()
    }

    /// The operands that lie in a row in `all`.
    pub(super) fn operands(&self, all: &Poly) -> Vec<Poly> {
        all.split(self.bits(), self.meaning.inputs.len())
    }

    /// Dense and extreme operands, and then random ones.
    pub(super) fn samples(&self) -> impl Iterator<Item = Vec<Poly>> {
        let (bits, count, mut random) = (self.bits(), self.meaning.inputs.len(), Random::new(0));
        let first = self.reference.samples(bits).take(SAMPLES);
        let more =
            std::iter::repeat_with(move || (0..count.max(2)).map(|_| random.poly(bits)).collect());
        first
            .map(Vec::from)
            .chain(more)
            .map(move |some: Vec<Poly>| some.into_iter().cycle().take(count).collect())
    }

    /// As many samples as a bench has.
    pub(super) fn some_samples(&self) -> impl Iterator<Item = Vec<Poly>> {
        self.samples().take(if self.bits() <= 64 { 200 } else { 48 })
    }

    /// The value of each input and then of each output, for some operands, or for all if they are few.
    pub fn cases(&self) -> Vec<Vec<Poly>> {
        let (all, [inputs, outputs]) =
            (self.all_bits(), [&self.clocking.inputs, &self.clocking.outputs]);
        let is_slow = matches!(self.kind, Kind::Inverse) && self.request.digit.is_some();
        let most = if is_slow { MOST_EXHAUSTIVE_INVERSES } else { MOST_EXHAUSTIVE };
        let counted = |i: u64| self.operands(&Poly::from(i)).into_iter().rev().collect();
        let sets: Vec<Vec<Poly>> = if all <= most && inputs.iter().all(|port| port.elements() == 1)
        {
            (0..1 << all).map(counted).collect()
        } else {
            self.some_samples().collect()
        };
        sets.iter()
            .map(|set| [by_port(inputs, set), by_port(outputs, &self.results(set))].concat())
            .collect()
    }

    /// A run of a module with a state, from its reset on. Each step has `clear`, the inputs that are
    /// ports, and the outputs.
    pub fn steps(&self) -> Vec<Vec<Poly>> {
        let (clocking, mut random) = (&self.clocking, Random::new(1));
        let mut results = vec![Poly::ZERO; clocking.outputs.len()];
        let step = |(i, set): (usize, Vec<Poly>)| {
            let (clears, mut inputs) =
                (i > 1 && random.word().is_multiple_of(5), by_port(&clocking.inputs, &set));
            for &[input, result] in &clocking.state {
                inputs[input] = if clears { Poly::ZERO } else { results[result].clone() };
            }
            let elements = inputs
                .iter()
                .zip(&clocking.inputs)
                .flat_map(|(value, port)| value.split(port.bits, port.elements()));
            results = by_port(&clocking.outputs, &self.results(&Vec::from_iter(elements)));
            let given = inputs
                .into_iter()
                .enumerate()
                .filter(|(i, _)| !clocking.is_state(*i))
                .map(|input| input.1);
            [Poly::from(u64::from(clears))]
                .into_iter()
                .chain(given)
                .chain(results.clone())
                .collect()
        };
        self.some_samples().enumerate().map(step).collect()
    }
}
