//! A circuit against its task's meaning.

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::Operator;
use gfsmith_math::spec::Error;
use gfsmith_software::program::{Flaw, Subject};
use rayon::prelude::*;

use super::cases::{MOST_EXHAUSTIVE, by_port};
use super::circuit_task::{Kind, Task};
use crate::circuit::{Circuit, Pairs, Reach};
use crate::clocked::Module;

/// The most inputs times nodes of the formula that a proof may take at every generation.
const QUICK: usize = 1 << 18;
/// The random inputs for a circuit that has no proof.
pub(super) const MANY: usize = 2048;

/// Why a circuit equals its meaning.
enum Evidence {
    /// The circuit's terms, read off its wires, give the product of each pair of basis vectors.
    Bilinear,
    /// Both have degree 2 at most, with products only between these operands. So inputs of no bit,
    /// of one, and of two from such a pair decide them.
    Quadratic(Pairs),
    Exhaustive,
    Samples,
}

/// The results, in one row, for each set of operands.
pub(super) type Runner<'a> = &'a (dyn Fn(&[Vec<Poly>]) -> Vec<Poly> + Sync);

impl Task {
    /// The pairs of operands that the meaning or a circuit multiplies, if both have degree 2 at most.
    pub(super) fn joined_operands(&self, circuit: &Circuit) -> Option<Pairs> {
        let (mut pairs, count) = (Pairs::new(), self.meaning.inputs.len());
        let inputs: Vec<_> = (0..count).map(|i| Some(Reach::of(i))).collect();
        let results = self.meaning.run(&inputs, |node, x| match node.operator {
            Operator::Inverse | Operator::IfZero => None,
            _ if node.is_product() => x[0].as_ref()?.times(x[1].as_ref()?, &mut pairs),
            _ => x.iter().map(|reach| reach.as_ref()).collect::<Option<Vec<_>>>().map(Reach::sum),
        });
        results.iter().all(Option::is_some).then(|| Some(&pairs | &circuit.joined_operands()?))?
    }

    /// Without a circuit, nothing is known of the form.
    fn evidence(&self, circuit: Option<&Circuit>) -> Evidence {
        if let Kind::Product = self.kind {
            return Evidence::Bilinear;
        }
        match circuit.and_then(|circuit| self.joined_operands(circuit)) {
            Some(pairs) => Evidence::Quadratic(pairs),
            None if self.all_bits() <= MOST_EXHAUSTIVE => Evidence::Exhaustive,
            None => Evidence::Samples,
        }
    }

    /// Whether only `verify` has time for the proof.
    fn is_slow(&self, evidence: &Evidence) -> bool {
        match evidence {
            Evidence::Bilinear => true,
            Evidence::Quadratic(pairs) => {
                pairs.len() * self.bits().pow(2) * self.meaning.nodes().len() > QUICK
            }
            _ => false,
        }
    }

    /// What a check shows, short of a slow proof.
    fn described(&self, evidence: &Evidence, samples: usize) -> String {
        let later = "and matches a reference on dense and random operands. `gfsmith verify` with \
                     the same flags proves it for all operands.";
        match evidence {
            Evidence::Bilinear => format!("The circuit is bilinear by its form, {later}"),
            _ if self.is_slow(evidence) => {
                format!("The circuit has degree 2 by its form, {later}")
            }
            Evidence::Quadratic(pairs) if pairs.is_empty() => {
                "Proved: it has no AND, and matches a reference on zero and on a basis.".to_owned()
            }
            Evidence::Quadratic(_) => {
                "Proved: it has degree 2 by its form, and matches a reference \
                on zero, on a basis and on sums of two basis vectors."
                    .to_owned()
            }
            Evidence::Exhaustive => "Proved: it matches a reference on every operand.".to_owned(),
            Evidence::Samples => {
                format!(
                    "Tested, and not proved: it matches a reference on {samples} dense and random inputs."
                )
            }
        }
    }

    fn flawed(&self, variant: &str, flaw: &Flaw) -> Error {
        Error::failure(format!("the circuit `{variant}` for `{}` fails its check: {flaw}", self.op))
            .help("this is a bug in gfsmith: report the command, and choose another variant meanwhile")
    }

    /// Fails with the first set of operands whose results are wrong.
    pub(super) fn compare(
        &self,
        run: Runner,
        sets: impl Iterator<Item = Vec<Poly>>,
    ) -> Result<(), Flaw> {
        let (mut sets, bits) = (sets.peekable(), self.clocking.outputs[0].bits);
        let first_wrong = |some: &[Vec<Poly>]| {
            let is_wrong = |(set, found): &(&Vec<Poly>, Poly)| {
                Poly::concat(&self.results(set), bits) != *found
            };
            some.iter().zip(run(some)).find(is_wrong).map(|wrong| wrong.0.clone())
        };
        while sets.peek().is_some() {
            let some: Vec<Vec<Poly>> = sets.by_ref().take(4096).collect();
            some.par_chunks(64)
                .find_map_first(first_wrong)
                .map_or(Ok(()), |set| Err(Flaw::Wrong(set)))?;
        }
        Ok(())
    }

    /// The inputs that decide a function of degree 2 at most, whose products join these operands.
    pub(super) fn deciding(&self, pairs: Pairs) -> impl Iterator<Item = Vec<Poly>> {
        let bits = self.bits();
        let twos = pairs.into_iter().flat_map(move |[i, j]| {
            let places = (0..bits * bits).map(move |k| [i * bits + k / bits, j * bits + k % bits]);
            places.filter(|[low, high]| low < high).map(Poly::from_exponents)
        });
        let rows =
            [Poly::ZERO].into_iter().chain((0..self.all_bits()).map(Poly::monomial)).chain(twos);
        rows.map(|row| self.operands(&row))
    }

    pub(super) fn every_input(&self) -> impl Iterator<Item = Vec<Poly>> {
        (0..1 << self.all_bits()).map(|row: u64| self.operands(&row.into()))
    }

    /// The proof, or else a test on so many samples.
    fn decide(
        &self,
        evidence: Evidence,
        circuit: Option<&Circuit>,
        run: Runner,
        samples: usize,
    ) -> Result<(), Flaw> {
        let bits = self.bits();
        let product =
            |k: usize| self.field.mul(&Poly::monomial(k / bits), &Poly::monomial(k % bits));
        match (evidence, circuit) {
            (Evidence::Bilinear, Some(circuit)) => circuit.prove_bilinear(
                self.products.get_or_init(|| (0..bits * bits).map(product).collect()),
            ),
            (Evidence::Quadratic(pairs), _) => self.compare(run, self.deciding(pairs)),
            (Evidence::Exhaustive, _) => self.compare(run, self.every_input()),
            _ => self.compare(run, self.samples().take(samples)),
        }
    }

    /// Checks a design, and says how, and whether by a proof. Unless it is `thorough`, a slow proof
    /// gives way to its cheap part.
    pub fn check(&self, module: &Module, thorough: bool) -> Result<(String, bool), Error> {
        let circuit = module
            .core
            .unrolled(&self.clocking)
            .map(|circuit| circuit.regrouped(&self.meaning.inputs));
        let phases = circuit.is_none().then(|| module.core.phases(&self.clocking)).flatten();
        let run = |sets: &[Vec<Poly>]| match (&circuit, &phases) {
            (Some(circuit), _) => circuit.run(sets),
            (_, Some(phases)) => phases
                .run(&Vec::from_iter(sets.iter().map(|set| by_port(&self.clocking.inputs, set)))),
            _ => unreachable!("a design is gates, or else a loop"),
        };
        let (evidence, few) = (self.evidence(circuit.as_ref()), self.some_samples().count());
        let samples = if thorough || phases.is_none() { MANY } else { few };
        let report = (self.described(&evidence, samples), !matches!(evidence, Evidence::Samples));
        let outcome = if thorough || !self.is_slow(&evidence) {
            self.decide(evidence, circuit.as_ref(), &run, samples)
        } else {
            let form = circuit
                .as_ref()
                .filter(|_| matches!(evidence, Evidence::Bilinear))
                .map_or(Ok(()), Circuit::check_shape);
            form.and_then(|()| self.compare(&run, self.some_samples()))
        };
        outcome.map(|()| report).map_err(|flaw| self.flawed(&module.name, &flaw))
    }
}
