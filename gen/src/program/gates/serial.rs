//! A digit-serial design: the circuit of one round, and the wiring of its registers.

use super::Circuit;

/// Bit i of the result is this bit of the operand, or zero.
pub type Wires = Vec<Option<usize>>;

pub struct Serial {
    /// The next sum, from a, a digit and the sum so far.
    pub round: Circuit,
    pub rounds: usize,
    /// What the first round takes for a; and what each later one takes, from what the last did.
    pub first_a: Wires,
    pub next_a: Wires,
    /// The digits of b, the last round's first.
    pub digits: Wires,
    /// The product, from the last sum.
    pub result: Wires,
}
