//! Verilog-2005: one wire a gate, with a test bench and its vectors.

use std::fmt::Write;

use gfsmith_templates::Page;

use super::Design;
use super::hdl::{self, Dialect, Timing};
use crate::circuit::Gate;

/// `NAME_OP.v`, its bench and its vectors; with `dpi`, also a bench against the C model.
pub fn pages(design: &Design, dpi: bool) -> Vec<Page> {
    let (circuit, common) = (design.circuit, hdl::context(design));
    let mut is_read = vec![false; circuit.nodes.len()];
    let reads = circuit.gates().flat_map(|(_, gate)| gate.reads());
    reads.chain(circuit.outputs.iter().copied()).for_each(|bit| is_read[bit.index()] = true);
    let template = match design.clocking.timing {
        Timing::Serial(..) => "verilog/serial.v.tera",
        _ => "verilog/module.v.tera",
    };
    let page = |suffix: &str, template| Page::new(design.module() + suffix, template).with(&common);
    let vectors: String =
        design.cases.iter().map(|case| hdl::in_hex(design, case).join(" ") + "\n").collect();
    let mut pages = vec![
        page(".v", template)
            .set("gates", &hdl::body::<Verilog>(design).0)
            .set("has_unused", &is_read[1..circuit.first_gate()].contains(&false)),
        page("_tb.v", "verilog/bench.v.tera"),
        page("_vectors.txt", "verilog/vectors.txt.tera").set("vectors", &vectors),
    ];
    pages.extend(dpi.then(|| page("_dpi_tb.sv", "verilog/dpi_bench.sv.tera")));
    pages
}

#[derive(Default)]
struct Verilog(String);

impl Verilog {
    fn line(&mut self, text: std::fmt::Arguments) {
        let _ = writeln!(self.0, "  {text}");
    }
}

impl Dialect for Verilog {
    const ZERO: &str = "1'b0";

    fn bit(vector: &str, index: usize) -> String {
        format!("{vector}[{index}]")
    }

    fn runs(vector: &str, runs: &[(Option<usize>, usize)]) -> String {
        let run = |run: &(Option<usize>, usize)| match *run {
            (None, count) => format!("{count}'b0"),
            (Some(low), 1) => Self::bit(vector, low),
            (Some(low), count) => format!("{vector}[{}:{low}]", low + count - 1),
        };
        let runs: Vec<String> = runs.iter().map(run).collect();
        let lines: Vec<String> = runs.chunks(8).map(|line| line.join(", ")).collect();
        if let [only] = &runs[..] { only.clone() } else { format!("{{{}}}", lines.join(",\n    ")) }
    }

    fn choice(select: &str, high: &str, low: &str) -> String {
        format!("{select} ? {high} : {low}")
    }

    fn comment(&mut self, text: &str) {
        self.line(format_args!("\n  // {text}"));
    }

    fn gate(&mut self, name: &str, gate: Gate, operands: &[String]) {
        let value = match gate {
            Gate::And(..) => operands.join(" & "),
            Gate::Xor(..) => operands.join(" ^ "),
            Gate::Xnor(..) => operands.join(" ~^ "),
            _ => format!("~{}", operands[0]),
        };
        self.line(format_args!("wire {name} = {value};"));
    }

    fn vector(&mut self, name: &str, bits: usize, value: Option<&str>) {
        let value = value.map(|value| format!(" = {value}")).unwrap_or_default();
        self.line(format_args!("wire [{}:0] {name}{value};", bits - 1));
    }

    fn register(&mut self, name: &str, bits: Option<usize>) {
        let range = bits.map(|bits| format!("[{}:0] ", bits - 1)).unwrap_or_default();
        self.line(format_args!("reg {range}{name};"));
    }

    fn assign(&mut self, target: &str, value: &str) {
        self.line(format_args!("assign {target} = {value};"));
    }

    fn clocked(&mut self, condition: Option<&str>, stores: &[[String; 2]]) {
        let condition = condition.map(|signal| format!("if ({signal}) ")).unwrap_or_default();
        self.line(format_args!("always @(posedge clk) {condition}begin"));
        stores
            .iter()
            .for_each(|[register, value]| self.line(format_args!("  {register} <= {value};")));
        self.line(format_args!("end"));
    }
}
