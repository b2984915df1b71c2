//! A circuit against its task's meaning.

use gfsmith_math::algebra::{Poly, Random};
use gfsmith_math::field::Operator;
use gfsmith_math::spec::Error;
use gfsmith_software::pipeline::check::SAMPLES;
use gfsmith_software::program::{Flaw, Subject};

use super::circuit_task::{Kind, Task};
use crate::circuit::{Circuit, Pairs, Reach};
use crate::recipe::Variant;

/// Up to this many input bits, every input is tried.
const MOST_EXHAUSTIVE: usize = 16;
/// The most inputs times nodes of the formula that a proof may take at every generation.
const QUICK: usize = 1 << 18;
/// The random inputs for a circuit that has no proof.
const MANY: usize = 2048;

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

impl Task {
    fn bits(&self) -> usize {
        self.meaning.inputs[0]
    }

    fn results(&self, operands: &[Poly]) -> Vec<Poly> {
        self.meaning.evaluate(&self.reference, operands).unwrap_or_default()
    }

    /// The operands that lie in a row in `all`.
    fn operands(&self, all: &Poly) -> Vec<Poly> {
        all.split(self.bits(), self.meaning.inputs.len())
    }

    /// Dense and extreme operands, and then random ones.
    fn samples(&self) -> impl Iterator<Item = Vec<Poly>> {
        let (bits, count, mut random) = (self.bits(), self.meaning.inputs.len(), Random::new(0));
        let first = self.reference.samples(bits).take(SAMPLES);
        let more =
            std::iter::repeat_with(move || (0..count.max(2)).map(|_| random.poly(bits)).collect());
        first
            .map(Vec::from)
            .chain(more)
            .map(move |some: Vec<Poly>| some.into_iter().cycle().take(count).collect())
    }

    /// Some operands, or all if they are few; each set with its results last.
    pub fn cases(&self) -> &[Vec<Poly>] {
        self.cases.get_or_init(|| {
            let all = self.bits() * self.meaning.inputs.len();
            let counted = |i: u64| self.operands(&Poly::from(i)).into_iter().rev().collect();
            let cases: Vec<Vec<Poly>> = match all {
                ..=MOST_EXHAUSTIVE => (0..1 << all).map(counted).collect(),
                _ => self.samples().take(if self.bits() <= 64 { 200 } else { 48 }).collect(),
            };
            cases
                .into_iter()
                .map(|case| [self.results(&case), case])
                .map(|[y, x]| [x, y].concat())
                .collect()
        })
    }

    /// The pairs of operands that the meaning multiplies, if it has degree 2 at most.
    fn joined_operands(&self) -> Option<Pairs> {
        let (mut pairs, count) = (Pairs::new(), self.meaning.inputs.len());
        let inputs: Vec<_> = (0..count).map(|i| Some(Reach::of(i))).collect();
        let results = self.meaning.run(&inputs, |node, x| match node.operator {
            Operator::Inverse | Operator::IfZero => None,
            Operator::Mul if !node.is_square() => (*x[0])?.times((*x[1])?, &mut pairs),
            _ => x.iter().map(|reach| **reach).collect::<Option<Vec<_>>>().map(Reach::sum),
        });
        results.iter().all(Option::is_some).then_some(pairs)
    }

    fn evidence(&self, circuit: &Circuit) -> Evidence {
        if let Kind::Product = self.kind {
            return Evidence::Bilinear;
        }
        match self.joined_operands().and_then(|pairs| Some(&pairs | &circuit.joined_operands()?)) {
            Some(pairs) => Evidence::Quadratic(pairs),
            None if circuit.first_gate() <= 1 + MOST_EXHAUSTIVE => Evidence::Exhaustive,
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

    /// Whether [`prove`](Self::prove) is a proof, and not only a test.
    pub fn has_proof(&self, variant: &Variant) -> bool {
        !matches!(self.evidence(&variant.circuit), Evidence::Samples)
    }

    /// What [`check`](Self::check) shows.
    pub fn checked(&self, variant: &Variant) -> String {
        let evidence = self.evidence(&variant.circuit);
        let later = "and matches a reference on dense and random operands. `gfsmith verify` with \
                     the same flags proves it for all operands.";
        match &evidence {
            Evidence::Bilinear => format!("The circuit is bilinear by its form, {later}"),
            _ if self.is_slow(&evidence) => {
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
                    "Tested, and not proved: it matches a reference on {MANY} dense and random inputs."
                )
            }
        }
    }

    fn flawed(&self, variant: &Variant, flaw: &Flaw) -> Error {
        Error::failure(format!(
            "the circuit `{}` for `{}` fails its check: {flaw}",
            variant.name, self.op
        ))
        .help("this is a bug in gfsmith: report the command, and choose another variant meanwhile")
    }

    fn compare(
        &self,
        circuit: &Circuit,
        sets: impl Iterator<Item = Vec<Poly>>,
    ) -> Result<(), Flaw> {
        let (mut sets, bits) = (sets.peekable(), circuit.outputs.len() / self.outputs.len());
        while sets.peek().is_some() {
            let some: Vec<Vec<Poly>> = sets.by_ref().take(1024).collect();
            let is_wrong = |(set, found): &(&Vec<Poly>, Poly)| {
                Poly::concat(&self.results(set), bits) != *found
            };
            if let Some((set, _)) = some.iter().zip(circuit.run(&some)).find(is_wrong) {
                return Err(Flaw::Wrong(set.clone()));
            }
        }
        Ok(())
    }

    /// What every generation runs: the proof, or its cheap part.
    pub fn check(&self, variant: &Variant) -> Result<(), Error> {
        let (circuit, evidence) = (&variant.circuit, self.evidence(&variant.circuit));
        if !self.is_slow(&evidence) {
            return self.prove(variant);
        }
        let sets = self.cases().iter().map(|case| case[..self.inputs.len()].to_vec());
        let form = if let Evidence::Bilinear = evidence { circuit.check_shape() } else { Ok(()) };
        form.and_then(|()| self.compare(circuit, sets)).map_err(|flaw| self.flawed(variant, &flaw))
    }

    pub fn prove(&self, variant: &Variant) -> Result<(), Error> {
        let (circuit, bits, all) =
            (&variant.circuit, self.bits(), variant.circuit.first_gate() - 1);
        let compare = |rows: &mut dyn Iterator<Item = Poly>| {
            self.compare(circuit, rows.map(|row| self.operands(&row)))
        };
        let product =
            |k: usize| self.field.mul(&Poly::monomial(k / bits), &Poly::monomial(k % bits));
        let proved = match self.evidence(circuit) {
            Evidence::Bilinear => circuit.prove_bilinear(
                self.products.get_or_init(|| (0..bits * bits).map(product).collect()),
            ),
            Evidence::Quadratic(pairs) => {
                let twos = pairs.into_iter().flat_map(|[i, j]| {
                    (0..bits * bits).map(move |k| {
                        Poly::from_exponents([i * bits + k / bits, j * bits + k % bits])
                    })
                });
                compare(
                    &mut [Poly::ZERO].into_iter().chain((0..all).map(Poly::monomial)).chain(twos),
                )
            }
            Evidence::Exhaustive => compare(&mut (0..1 << all).map(Poly::from)),
            Evidence::Samples => self.compare(circuit, self.samples().take(MANY)),
        };
        proved.map_err(|flaw| self.flawed(variant, &flaw))
    }
}
