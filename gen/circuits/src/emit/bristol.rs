//! Bristol Fashion: numbered wires, with the operands first and the results last. It has no comments.

use gfsmith_templates::Page;
use serde_json::json;

use super::Design;
use crate::circuit::{Bit, Gate, Port};

/// `NAME_OP.txt`.
pub fn page(design: &Design) -> Page {
    let circuit = &design.circuit();
    let inputs = circuit.first_gate() - 1;
    // Each gate's name and operands. Until the results get their places, gate i drives wire `inputs` + i.
    let mut gates: Vec<(&str, Vec<usize>)> = Vec::new();
    let mut push = |name, reads: &[usize]| {
        gates.push((name, reads.to_vec()));
        inputs + gates.len() - 1
    };
    let mut is_taken = vec![false; circuit.nodes.len()];
    is_taken[..=inputs].fill(true);
    // A result that is an operand, zero or another result needs a gate of its own.
    let is_copy = |bit: &Bit| std::mem::replace(&mut is_taken[bit.index()], true);
    let copies: Vec<bool> = circuit.outputs.iter().map(is_copy).collect();
    let needs_zero = copies.contains(&true) || circuit.nodes.contains(&Gate::Not(Bit::ZERO));
    let zero = if needs_zero { push("XOR", &[0, 0]) } else { 0 };
    let mut wires: Vec<usize> = [zero].into_iter().chain(0..inputs).collect();
    for (_, gate) in circuit.gates() {
        let reads: Vec<usize> = gate.reads().map(|read| wires[read.index()]).collect();
        wires.push(match gate {
            Gate::And(..) => push("AND", &reads),
            Gate::Xor(..) => push("XOR", &reads),
            Gate::Xnor(..) => {
                let sum = push("XOR", &reads);
                push("INV", &[sum])
            }
            _ => push("INV", &reads),
        });
    }
    let result = |(bit, is_copy): (&Bit, bool)| {
        if is_copy { push("XOR", &[wires[bit.index()], zero]) } else { wires[bit.index()] }
    };
    let results: Vec<usize> = circuit.outputs.iter().zip(copies).map(result).collect();

    let count = inputs + gates.len();
    let mut numbers = vec![None; count];
    results
        .iter()
        .zip(count - results.len()..)
        .for_each(|(&wire, number)| numbers[wire] = Some(number));
    let mut others = 0..;
    let numbers: Vec<usize> =
        numbers.into_iter().filter_map(|number| number.or_else(|| others.next())).collect();
    let line = |((name, reads), wire): (&(&str, Vec<usize>), usize)| {
        let wires: String =
            reads.iter().chain([&wire]).map(|&wire| format!(" {}", numbers[wire])).collect();
        format!("{} 1{wires} {name}\n", reads.len())
    };
    Page::new(design.module() + ".txt", "bristol/circuit.txt.tera").with(&json!({
        "count": gates.len(), "wires": count, "operands": circuit.operands,
        "results": Port::widths(&design.clocking.outputs),
        "gates": gates.iter().zip(inputs..).map(line).collect::<String>(),
    }))
}
