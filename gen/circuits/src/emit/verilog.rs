//! Verilog-2005: one wire a gate, with a test bench and its vectors.

use std::fmt::Write;

use gfsmith_templates::Page;

use super::Design;
use super::bench::Bench;
use super::hdl::{Dialect, Printer, Store};
use crate::circuit::Gate;
use crate::clocked::Reset;

/// `NAME_OP.v`, its bench and its vectors; with `dpi`, also a bench against the C model.
pub fn pages(design: &Design, dpi: bool) -> Vec<Page> {
    let (printer, bench) = (Printer::new(design), Bench::new(design));
    let (common, driven, cases) = (printer.context(), bench.context(), bench.in_hex());
    let page = |suffix: &str, template| Page::new(design.module() + suffix, template).with(&common);
    let vectors: String = cases.iter().map(|case| case.join(" ") + "\n").collect();
    let own = page("_tb.v", "verilog/bench.v.tera").with(&driven);
    let mut pages = vec![
        page(".v", "verilog/module.v.tera")
            .set("gates", &printer.body::<Verilog>().0)
            .set("has_unused", &printer.has_unread_input()),
        if driven["table"].is_null() {
            own.set("cases", &cases)
        } else {
            own.set("rows", &bench.rows())
        },
        page("_vectors.txt", "verilog/vectors.txt.tera").set("vectors", &vectors),
    ];
    pages.extend(dpi.then(|| page("_dpi_tb.sv", "verilog/dpi_bench.sv.tera").with(&driven)));
    pages
}

fn range(bits: Option<usize>) -> String {
    bits.map(|bits| format!("[{}:0] ", bits - 1)).unwrap_or_default()
}

#[derive(Default)]
struct Verilog(String);

impl Verilog {
    fn line(&mut self, text: std::fmt::Arguments) {
        let _ = writeln!(self.0, "  {text}");
    }
}

impl Dialect for Verilog {
    const BITS: [&str; 2] = ["1'b0", "1'b1"];
    const LOGIC: [&str; 3] = ["!", " && ", " || "];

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

    fn number(number: usize, bits: usize) -> String {
        format!("{bits}'d{number}")
    }

    fn less(counter: &str, bits: usize) -> String {
        format!("{counter} - {bits}'d1")
    }

    fn below(counter: &str, bound: usize, bits: usize) -> String {
        match bound {
            1 => format!("{counter} == {bits}'d0"),
            _ => format!("{counter} < {bits}'d{bound}"),
        }
    }

    fn arm(condition: &str, value: &str) -> String {
        format!("{condition} ? {value} :")
    }

    fn comment(&mut self, text: &str) {
        let _ = writeln!(self.0, "\n  // {text}");
    }

    fn gate(&mut self, name: &str, gate: Gate, operands: &[String], is_kept: bool) {
        let value = match gate {
            Gate::And(..) => operands.join(" & "),
            Gate::Xor(..) => operands.join(" ^ "),
            Gate::Xnor(..) => operands.join(" ~^ "),
            _ => format!("~{}", operands[0]),
        };
        if is_kept {
            self.line(format_args!("(* keep *) wire {name}; assign {name} = {value};"));
        } else {
            self.line(format_args!("wire {name} = {value};"));
        }
    }

    fn wire(&mut self, name: &str, bits: Option<usize>, value: Option<&str>) {
        let value = value.map(|value| format!(" = {value}")).unwrap_or_default();
        self.line(format_args!("wire {}{name}{value};", range(bits)));
    }

    fn register(&mut self, name: &str, bits: Option<usize>) {
        self.line(format_args!("reg {}{name};", range(bits)));
    }

    fn partly_read(&mut self, declare: impl FnOnce(&mut Self)) {
        self.line(format_args!("/* verilator lint_off UNUSED */"));
        declare(self);
        self.line(format_args!("/* verilator lint_on UNUSED */"));
    }

    fn assign(&mut self, target: &str, value: &str) {
        self.line(format_args!("assign {target} = {value};"));
    }

    fn clocked(&mut self, reset: Option<Reset>, condition: Option<&str>, stores: &[Store]) {
        let condition = condition.map(|signal| format!("if ({signal}) ")).unwrap_or_default();
        let write = |body: &mut Self, column: usize| {
            stores
                .iter()
                .for_each(|store| body.line(format_args!("  {} <= {};", store[0], store[column])));
        };
        if let Some(reset) = reset {
            let (port, [edge, sign]) =
                (reset.port(), if reset.is_high { ["posedge", ""] } else { ["negedge", "!"] });
            let wakes = if reset.is_async { format!(" or {edge} {port}") } else { String::new() };
            self.line(format_args!("always @(posedge clk{wakes}) if ({sign}{port}) begin"));
            write(self, 2);
            self.line(format_args!("end else {condition}begin"));
        } else {
            self.line(format_args!("always @(posedge clk) {condition}begin"));
        }
        write(self, 1);
        self.line(format_args!("end"));
    }
}
