//! What a test bench drives and expects. It has all operands in one vector, and all results in another,
//! with the first at the top.

use gfsmith_math::algebra::Poly;
use serde_json::{Value as Json, json};

use super::Design;
use crate::circuit::Port;

/// A row of a table that has this many bits fits a line.
const ROW: usize = 256;

pub(super) struct Bench<'a> {
    design: &'a Design<'a>,
    /// With a state, `clear` is the first, and the state is none.
    operands: Vec<Port>,
    cases: &'a [Vec<Poly>],
}

/// Some values as one number, with the first at the top.
fn joined<'a>(values: impl IntoIterator<Item = (&'a Poly, &'a Port)>) -> String {
    let join = |(all, bits): (Poly, usize), (value, port): (&Poly, &Port)| {
        (&all.shl(port.width()) + value, bits + port.width())
    };
    let (all, bits) = values.into_iter().fold((Poly::ZERO, 0), join);
    all.to_hex(bits)[2..].to_owned()
}

impl<'a> Bench<'a> {
    pub fn new(design: &'a Design) -> Self {
        let clear = design.steps.iter().map(|_| Port::new("clear", 1));
        let operands = clear.chain(design.clocking.given().cloned()).collect();
        Self { design, operands, cases: design.steps.as_ref().unwrap_or(&design.cases) }
    }

    fn ports(&self) -> impl Iterator<Item = &Port> {
        self.operands.iter().chain(&self.design.clocking.outputs)
    }

    /// The hex digits of each value of each case.
    pub fn in_hex(&self) -> Vec<Vec<String>> {
        self.cases
            .iter()
            .map(|case| case.iter().zip(self.ports()).map(|value| joined([value])).collect())
            .collect()
    }

    /// Where the cases are every input in order, how many results a row of their table has.
    fn per_row(&self) -> Option<usize> {
        let bits = Port::total(&self.design.clocking.outputs);
        (self.design.steps.is_none() && self.design.is_exhaustive())
            .then(|| (ROW / bits.next_power_of_two()).clamp(1, self.cases.len()))
    }

    /// The rows of that table, with the first case at the bottom; or else each case as one number.
    pub fn rows(&self) -> Vec<String> {
        let results = |case: &'a Vec<Poly>| {
            case[self.operands.len()..].iter().zip(&self.design.clocking.outputs)
        };
        match self.per_row() {
            Some(count) => self
                .cases
                .chunks(count)
                .map(|cases| joined(cases.iter().rev().flat_map(results)))
                .collect(),
            None => self.cases.iter().map(|case| joined(case.iter().zip(self.ports()))).collect(),
        }
    }

    pub fn context(&self) -> Json {
        let clocking = self.design.clocking;
        let described = |ports: &[Port]| {
            let all = Port::total(ports);
            let port = |(port, place): (&Port, std::ops::Range<usize>)| {
                let is_it = |&i: &usize| clocking.inputs[i].name.eq_ignore_ascii_case(&port.name);
                json!({
                    "name": port.name, "bits": port.width(), "low": all - place.end, "high": all - place.start - 1,
                    "is_held": clocking.held.iter().any(is_it), "is_state": clocking.state.iter().any(|ends| is_it(&ends[0])),
                })
            };
            (Vec::from_iter(ports.iter().zip(Port::places(ports)).map(port)), all)
        };
        let [(operands, operand_bits), (results, result_bits)] =
            [&self.operands, &clocking.outputs].map(|ports| described(ports));
        // The C model takes every input: an operand, or else the result that is that state.
        let mut given = operands.iter().skip(self.design.steps.iter().count());
        let argument = |i: usize| {
            clocking
                .state
                .iter()
                .find(|ends| ends[0] == i)
                .map_or_else(|| given.next(), |ends| results.get(ends[1]))
        };
        let arguments = Vec::from_iter((0..clocking.inputs.len()).map(argument));
        let table =
            self.per_row().map(|count| json!({"per_row": count, "bits": count * result_bits}));
        json!({
            "operands": operands, "results": results, "operand_bits": operand_bits, "result_bits": result_bits,
            "arguments": arguments, "table": table, "count": self.cases.len(),
        })
    }
}
