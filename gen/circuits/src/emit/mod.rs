//! One printer a language. Printers do no mathematics and make no choices.

mod bench;
pub mod bristol;
pub mod c;
mod hdl;
mod names;
pub mod rust;
pub mod verilog;
pub mod vhdl;

use gfsmith_math::algebra::Poly;

use crate::circuit::{Circuit, Port};
use crate::clocked::{Clocking, Core};

pub use names::check_circuit_names;

/// A design, as the gate-level printers need it.
pub struct Design<'a> {
    pub name: &'a str,
    /// The operation's name, and its result in terms of its inputs.
    pub op: &'a str,
    pub result: &'a str,
    pub is_formula: bool,
    pub header: Vec<String>,
    pub core: &'a Core,
    pub clocking: &'a Clocking,
    /// The inputs of a lookup table, if it is made for those.
    pub table: Option<usize>,
    /// The value of each input, and then of each output by the reference arithmetic.
    pub cases: Vec<Vec<Poly>>,
    /// With a state, a run from the reset on. Each step has `clear`, the other inputs, and the outputs.
    pub steps: Option<Vec<Vec<Poly>>>,
}

impl Design<'_> {
    /// `NAME_OP`.
    fn module(&self) -> String {
        format!("{}_{}", self.name, self.op)
    }

    /// The gates of a design that is not digit-serial, with an operand for each input.
    fn circuit(&self) -> Circuit {
        self.core.unrolled(self.clocking).expect("only Verilog and VHDL have a clock")
    }

    /// The inputs, and then the outputs.
    fn ports(&self) -> impl Iterator<Item = &Port> {
        self.clocking.inputs.iter().chain(&self.clocking.outputs)
    }

    /// The names of the results in C and Rust.
    fn results(&self) -> Vec<String> {
        let name = |i: usize| if self.is_formula { format!("y{i}") } else { "y".to_owned() };
        (0..self.clocking.outputs.len()).map(name).collect()
    }

    /// Whether the cases are every input, in the order of their operands with the first at the top.
    fn is_exhaustive(&self) -> bool {
        let bits = Port::total(&self.clocking.inputs);
        self.cases.len().is_power_of_two() && self.cases.len().ilog2() as usize == bits
    }
}
