//! One printer a language. Printers do no mathematics and make no choices.

pub mod bristol;
pub mod c;
pub mod hdl;
mod names;
pub mod rust;
pub mod verilog;
pub mod vhdl;

use gfsmith_math::algebra::Poly;

use crate::circuit::Circuit;

pub use names::check_circuit_names;

/// A circuit, as the gate-level printers need it.
pub struct Design<'a> {
    pub name: &'a str,
    /// The operation's name, and its result in terms of `a` and `b`.
    pub op: &'a str,
    pub result: &'a str,
    pub header: Vec<String>,
    pub circuit: &'a Circuit,
    /// The names of the operands and of the results, whose bits lie in a row in the circuit's outputs.
    pub inputs: &'a [String],
    pub outputs: &'a [String],
    /// Operands, and last their results by the reference arithmetic.
    pub cases: &'a [Vec<Poly>],
    pub clocking: hdl::Clocking<'a>,
}

impl Design<'_> {
    /// `NAME_OP`.
    fn module(&self) -> String {
        format!("{}_{}", self.name, self.op)
    }

    /// The bits of each operand, and of each result.
    fn widths(&self) -> [usize; 2] {
        [self.circuit.operands[0], self.circuit.outputs.len() / self.outputs.len()]
    }

    /// Whether the cases are every input, in the order of their operands with the first at the top.
    fn is_exhaustive(&self) -> bool {
        self.cases.len().ilog2() as usize == self.circuit.first_gate() - 1
    }

    /// The bits of each value of a case.
    fn case_widths(&self) -> Vec<usize> {
        let [input, output] = self.widths();
        [vec![input; self.inputs.len()], vec![output; self.outputs.len()]].concat()
    }
}
