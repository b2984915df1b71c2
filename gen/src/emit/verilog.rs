//! Verilog-2005: one wire a gate, with a test bench and its vectors.

use std::fmt::Write;

use gfsmith_templates::Page;
use serde_json::{Value as Json, json};

use super::Design;
use crate::algebra::Poly;
use crate::program::gates::{Bit, Circuit, Gate, Serial, Stages};

/// How a circuit is clocked.
pub enum Timing<'a> {
    Combinational,
    Pipelined(&'a Stages),
    Serial(&'a Serial),
}

/// `NAME_OP.v`, its bench and its vectors; with `dpi`, also a bench against the C model.
pub fn pages(design: &Design, timing: &Timing, dpi: bool) -> Vec<Page> {
    let (circuit, module) = (design.circuit, format!("{}_{}", design.name, design.op));
    let (inputs, outputs) = (circuit.operands[0], circuit.outputs.len());
    let case = |values: &Vec<Poly>| -> Vec<String> {
        let bits = circuit.operands.iter().chain([&outputs]);
        values.iter().zip(bits).map(|(value, &bits)| value.to_hex(bits)[2..].to_owned()).collect()
    };
    let (template, cycles, body) = match timing {
        Timing::Combinational => ("verilog/module.v.tera", 0, module_body(circuit, None)),
        Timing::Pipelined(stages) => {
            ("verilog/module.v.tera", stages.count as usize, module_body(circuit, Some(stages)))
        }
        Timing::Serial(serial) => ("verilog/serial.v.tera", serial.rounds, serial_body(serial)),
    };
    let common = json!({
        "name": design.name, "module": module, "header": design.header, "result": design.result,
        "inputs": inputs, "outputs": outputs, "binary": circuit.operands.len() == 2,
        "cycles": cycles, "serial": matches!(timing, Timing::Serial(_)),
        "cases": design.cases.iter().map(case).collect::<Vec<_>>(),
    });
    let page =
        |suffix: &str, template| Page::new(format!("{module}{suffix}"), template).with(&common);
    let mut pages = vec![
        page(".v", template).with(&body),
        page("_tb.v", "verilog/bench.v.tera"),
        page("_vectors.txt", "verilog/vectors.txt.tera"),
    ];
    pages.extend(dpi.then(|| page("_dpi_tb.sv", "verilog/dpi_bench.sv.tera")));
    pages
}

fn module_body(circuit: &Circuit, stages: Option<&Stages>) -> Json {
    let mut is_read = vec![false; circuit.nodes.len()];
    let reads = circuit.gates().flat_map(|(_, gate)| gate.reads());
    reads.chain(circuit.outputs.iter().copied()).for_each(|bit| is_read[bit.index()] = true);
    let has_unused = is_read[1..circuit.first_gate()].contains(&false);
    json!({"gates": gates(circuit, &["a", "b"], "y", stages), "has_unused": has_unused})
}

fn serial_body(serial: &Serial) -> Json {
    json!({
        "gates": gates(&serial.round, &["factor", "digit", "sum"], "next_sum", None),
        "digit": serial.round.operands[1],
        "counter": serial.rounds.next_power_of_two().ilog2().max(1),
        "first_a": concatenation("a", &serial.first_a),
        "next_a": concatenation("factor", &serial.next_a),
        "digits": concatenation("b", &serial.digits),
        "product": concatenation("sum_held", &serial.result),
    })
}

/// The gates of each stage, then its registers; and last the outputs.
fn gates(circuit: &Circuit, operands: &[&str], result: &str, stages: Option<&Stages>) -> String {
    let stage_of = |bit: Bit| stages.map_or(0, |stages| stages.stage_of(bit));
    // A value's name where a stage reads it. The register after stage s ends in _s.
    let name = |bit: Bit, stage: u32| match (circuit.nodes[bit.index()], stage_of(bit) == stage) {
        (Gate::Zero, _) => "1'b0".to_owned(),
        (Gate::Input { operand, bit }, true) => format!("{}[{bit}]", operands[operand as usize]),
        (Gate::Input { operand, bit }, _) => format!("{}{bit}_{stage}", operands[operand as usize]),
        (_, true) => format!("t{}", bit.index() - circuit.first_gate()),
        _ => format!("t{}_{stage}", bit.index() - circuit.first_gate()),
    };
    let (mut text, count) = (String::new(), stages.map_or(0, |stages| stages.count));
    for stage in 0..count.max(1) {
        if stages.is_some() {
            let _ = writeln!(text, "\n  // Stage {}.", stage + 1);
        }
        for (bit, gate) in circuit.gates().filter(|&(bit, _)| stage_of(bit) == stage) {
            let operands: Vec<String> = gate.reads().map(|read| name(read, stage)).collect();
            let _ = writeln!(text, "  wire {} = {};", name(bit, stage), gate.infix(&operands));
        }
        let Some(stages) = stages else { continue };
        let mut stores = String::new();
        for bit in stages.stored(stage) {
            let _ = writeln!(text, "  reg {};", name(bit, stage + 1));
            let _ = writeln!(stores, "    {} <= {};", name(bit, stage + 1), name(bit, stage));
        }
        let _ = writeln!(text, "  always @(posedge clk) begin\n{stores}  end");
    }
    for (i, &output) in circuit.outputs.iter().enumerate() {
        let _ = writeln!(text, "  assign {result}[{i}] = {};", name(output, count));
    }
    text
}

/// The vector whose bit i is bit `wires[i]` of `name`, or zero.
fn concatenation(name: &str, wires: &[Option<usize>]) -> String {
    let runs = wires.chunk_by(|low, high| low.map(|bit| bit + 1) == *high).rev();
    let run = |run: &[Option<usize>]| match run[0] {
        None => format!("{}'b0", run.len()),
        Some(low) if run.len() == 1 => format!("{name}[{low}]"),
        Some(low) => format!("{name}[{}:{low}]", low + run.len() - 1),
    };
    let runs: Vec<String> = runs.map(run).collect();
    let lines: Vec<String> = runs.chunks(8).map(|line| line.join(", ")).collect();
    if let [only] = &runs[..] { only.clone() } else { format!("{{{}}}", lines.join(",\n    ")) }
}
