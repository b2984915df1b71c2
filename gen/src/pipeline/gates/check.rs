//! A circuit against its task's meaning.

use super::task::{Kind, Task};
use crate::algebra::{Poly, Random};
use crate::pipeline::check::{Claim, SAMPLES};
use crate::program::gates::Gate;
use crate::program::{Flaw, Subject};
use crate::spec::Error;
use crate::strategy::gates::Variant;

impl Task {
    fn claim(&self) -> Claim<'_> {
        Claim::new(&self.reference, self.meaning.clone())
    }

    /// Dense and random operands, or all if they are few; each with its result last.
    pub fn cases(&self) -> Vec<Vec<Poly>> {
        let (bits, count, mut random) =
            (self.meaning.inputs[0], self.meaning.inputs.len(), Random::new(0));
        let mut cases: Vec<Vec<Poly>> = if bits * count <= 8 {
            (0..1 << (bits * count)).map(|all| Poly::from(all).split(bits, count)).collect()
        } else {
            let more = std::iter::repeat_with(|| [random.poly(bits), random.poly(bits)]);
            let all = self.reference.samples(bits).take(SAMPLES).chain(more);
            all.take(if bits <= 64 { 200 } else { 48 }).map(|pair| pair[..count].to_vec()).collect()
        };
        cases.iter_mut().for_each(|case| {
            case.extend(self.meaning.evaluate(&self.reference, case).unwrap_or_default())
        });
        cases
    }

    /// What [`check`](Self::check) shows.
    pub fn checked(&self) -> &'static str {
        match self.kind {
            Kind::Product => {
                "The circuit is bilinear by its form, and matches a reference on dense and random \
                 operands. `gfsmith verify` with the same flags proves it for all operands."
            }
            Kind::Inverse => "Proved: it matches a reference on every operand.",
            Kind::Linear(_) => {
                "Proved: it has no AND, and matches a reference on zero and on a basis."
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

    /// What every generation runs: the proof, or for a product its cheap part.
    pub fn check(&self, variant: &Variant, cases: &[Vec<Poly>]) -> Result<(), Error> {
        let Kind::Product = self.kind else { return self.prove(variant) };
        let (claim, circuit) = (self.claim(), &variant.circuit);
        let checked = circuit
            .check_form(claim.degrees().as_deref())
            .and_then(|()| claim.compare(circuit, cases));
        checked.map_err(|flaw| self.flawed(variant, &flaw))
    }

    pub fn prove(&self, variant: &Variant) -> Result<(), Error> {
        let (circuit, bits) = (&variant.circuit, self.meaning.inputs[0]);
        let compare = |operands: &mut dyn Iterator<Item = Poly>| {
            self.claim().compare(circuit, &operands.map(|a| vec![a]).collect::<Vec<_>>())
        };
        let product =
            |k: usize| self.field.mul(&Poly::monomial(k / bits), &Poly::monomial(k % bits));
        let proved = match self.kind {
            Kind::Product => circuit.prove_bilinear(
                self.products.get_or_init(|| (0..bits * bits).map(product).collect()),
            ),
            Kind::Inverse => compare(&mut (0..1 << bits).map(Poly::from)),
            _ if circuit.gates().any(|(_, gate)| matches!(gate, Gate::And(..))) => {
                Err(Flaw::NotLinear)
            }
            Kind::Linear(_) => compare(&mut (0..bits).map(Poly::monomial).chain([Poly::ZERO])),
        };
        proved.map_err(|flaw| self.flawed(variant, &flaw))
    }
}
