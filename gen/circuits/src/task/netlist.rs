//! Somebody else's circuit against a task's meaning.

use gfsmith_math::algebra::{LinearMap, Poly, Random};
use gfsmith_math::field::Operator;
use gfsmith_math::spec::Error;
use gfsmith_software::program::{Flaw, Subject};
use itertools::Itertools;

use super::cases::{MOST_EXHAUSTIVE, by_port};
use super::check::MANY;
use super::circuit_task::{Kind, Task};
use crate::circuit::{Bit, Circuit, Gates, Port, apply, forms};
use crate::netlist::{self, Degrees, MOST_DEGREE, inputs_that_set};

/// The most inputs that a proof runs the reference arithmetic on, as a power of two.
pub(super) const MOST_TRIED: usize = 24;

impl Task {
    /// A bound on the degree of the results, as polynomials in the bits of the inputs.
    fn degree(&self) -> Option<usize> {
        let degrees =
            self.meaning.run(&vec![Some(1usize); self.meaning.inputs.len()], |node, x| match node
                .operator
            {
                Operator::Inverse | Operator::IfZero => None,
                _ if node.is_product() => (*x[0])?.checked_add((*x[1])?),
                _ => x.iter().try_fold(0, |most, degree| Some((**degree)?.max(most))),
            });
        degrees.into_iter().try_fold(1, |most, degree| Some(degree?.max(most)))
    }

    /// Why a circuit is right, if that can be shown.
    fn prove_circuit(&self, circuit: &Circuit) -> Result<Option<String>, Flaw> {
        let (all, run) = (self.all_bits(), &|sets: &[Vec<Poly>]| circuit.run(sets));
        self.compare(run, self.samples().take(MANY))?;
        if all <= MOST_EXHAUSTIVE {
            return self
                .compare(run, self.every_input())
                .map(|()| Some("it is right on every input".to_owned()));
        }
        let is_affordable = |degree: usize| {
            (0..degree).fold(1, |count: u128, k| count * (all - k) as u128 / (k + 1) as u128)
                >> MOST_TRIED
                == 0
        };
        let degree = self
            .degree()
            .filter(|&degree| degree <= 2 || degree <= MOST_DEGREE && is_affordable(degree));
        let degrees = Degrees::new(circuit, degree.unwrap_or(1));
        if let Some((degree, recovered)) =
            degree.and_then(|degree| Some((degree, degrees.recovered()?)))
        {
            // A polynomial of degree d is decided by its values on the inputs of d bits at most.
            let light = (0..=degree)
                .flat_map(|weight| (0..all).combinations(weight))
                .map(Poly::from_exponents);
            match self.joined_operands(&recovered) {
                Some(pairs) => self.compare(run, self.deciding(pairs)),
                None => self.compare(run, light.map(|row| self.operands(&row))),
            }?;
            return Ok(Some(format!(
                "it has degree {degree} at most, and is right on the inputs that decide such a function"
            )));
        }
        let mut random = Random::new(0);
        let rare = degrees.rare.iter().rev().cycle().take(MANY);
        let aimed = rare.map(|&(node, value)| inputs_that_set(circuit, node, !value, &mut random));
        self.compare(run, aimed.map(|row| self.operands(&row)))?;
        let why =
            "each result depends on a few sums of inputs, and is right for every value of those";
        Ok(self.prove_by_few_forms(circuit, &degrees)?.then(|| why.to_owned()))
    }

    /// Why a solver is right. It may give either root, and anything where there is none. So this
    /// takes each input to one that has a root, and checks that z^2 + z gives that back.
    fn prove_solver(&self, circuit: &Circuit) -> Result<Option<String>, Flaw> {
        let (field, m, odd) = (&self.field, self.field.degree(), self.field.odd_element());
        let solvable =
            LinearMap::from_fn(m, |a| if field.trace(a) == 1 { a + &odd } else { a.clone() });
        let back = LinearMap::from_fn(m, |z| &field.mul(z, z) + z);
        let through = |b: &mut Gates, map: &LinearMap, bits: &[Bit]| {
            Vec::from_iter(apply(map, &forms(bits)).into_iter().map(|form| b.sum(form)))
        };
        let wrapped = Gates::wired(&[m], |b, x| {
            let operand = through(b, &solvable, &x[0]);
            let root = b.call(circuit, &[&operand]);
            through(b, &back, &root)
        });
        let task = Self::with(field, "", "", Kind::Linear(solvable.clone()), &Default::default())
            .expect("a linear map is a task");
        task.prove_circuit(&wrapped).map_err(|flaw| match flaw {
            Flaw::Wrong(set) => Flaw::Wrong(vec![solvable.apply(&set[0])]),
            other => other,
        })
    }

    /// Says why the circuit in an AIGER file is right, or fails with operands for which it is not.
    pub fn prove_netlist(&self, file: &[u8]) -> Result<String, Error> {
        let (inputs, outputs) = (&self.clocking.inputs, &self.clocking.outputs);
        let circuit = netlist::read(file, inputs, outputs)?.regrouped(&self.meaning.inputs);
        let is_solver =
            self.op == "solve" && self.formula.is_none() && self.request.affine == [None, None];
        let outcome =
            if is_solver { self.prove_solver(&circuit) } else { self.prove_circuit(&circuit) };
        let set = match outcome {
            Ok(Some(why)) => return Ok(why),
            Err(Flaw::Wrong(set)) => set,
            _ => {
                return Err(Error::failure("the netlist passes every test, but resists proof")
                    .help(format!(
                        "it may still be wrong on rare operands. Verify it in smaller parts: a result of degree over {MOST_DEGREE} may depend on {MOST_TRIED} sums of input bits"
                    )));
            }
        };
        let listed = |ports: &[Port], elements: &[Poly]| {
            let values = ports.iter().zip(by_port(ports, elements));
            values
                .map(|(port, value)| format!("{} = {}", port.name, value.to_hex(port.width())))
                .join(", ")
        };
        let found = circuit.run(std::slice::from_ref(&set))[0]
            .split(outputs[0].bits, self.meaning.results().len());
        Err(Error::failure(format!(
            "the netlist is wrong: for {} it gives {}, and should give {}",
            listed(inputs, &set),
            listed(outputs, &found),
            listed(outputs, &self.results(&set))
        )))
    }
}
