//! A circuit as C: one statement a gate, over a lane type that the user picks.

use std::fmt::Write;

use gfsmith_templates::Page;
use serde_json::json;

use super::{bytes, comment_text};
use crate::emit::{Design, Facts, Module};
use crate::program::gates::{Bit, Gate, Part, Parts, Source};

/// `NAME.h`, its self-test, and the two sides of its DPI-C wrapper. With a field, the header has
/// that field's type as well.
pub fn pages(design: &Design, field: Option<(&Module, &Facts)>) -> Vec<Page> {
    let Design { name, circuit, .. } = *design;
    let Parts { parts, scratch, outputs } = Parts::new(circuit);
    let read = |source: &Source| match *source {
        Source::Zero => "zero".to_owned(),
        Source::Input { operand, bit } => format!("{}[{bit}]", crate::emit::operand(operand)),
        Source::Local(number) => format!("t{number}"),
        Source::Scratch(slot) => format!("s[{slot}]"),
    };
    let part = |part: &Part| {
        let mut text = String::new();
        for (number, gate, operands) in &part.gates {
            let operands: Vec<String> = operands.iter().map(read).collect();
            // C widens a narrow operand first, so a NOT sets bits that the lane does not have.
            let cast =
                if let Gate::Not(_) = gate { format!("({name}_lane)") } else { String::new() };
            let value = gate.infix(&operands);
            let _ = writeln!(text, "    const {name}_lane t{number} = {cast}{value};");
        }
        text.extend(
            part.stores.iter().map(|(slot, number)| format!("    s[{slot}] = t{number};\n")),
        );
        text
    };
    // An operand that is an output is copied before any output is written.
    let (mut ending, mut stores) = (String::new(), String::new());
    for (i, output) in outputs.iter().enumerate() {
        let mut value = read(output);
        if let Source::Input { .. } = output {
            let _ = writeln!(ending, "    const {name}_lane y{i} = {value};");
            value = format!("y{i}");
        }
        let _ = writeln!(stores, "    y[{i}] = {value};");
    }
    let has_zero = circuit.outputs.contains(&Bit::ZERO)
        || circuit.gates().any(|(_, gate)| gate == Gate::Not(Bit::ZERO));
    let header: Vec<String> = design.header.iter().map(|line| comment_text(line)).collect();
    let context = json!({"name": name, "header": header, "circuit": {
        "op": design.op, "result": design.result, "binary": circuit.operands.len() == 2,
        "inputs": circuit.operands[0], "outputs": outputs.len(), "scratch": scratch,
        "parts": parts.iter().map(part).collect::<Vec<_>>(), "ending": ending + &stores,
        "has_zero": has_zero,
    }});
    let columns = ["a", "b"].iter().zip(circuit.operands.iter().copied());
    let column = |(i, (name, bits)): (usize, (&&str, usize))| {
        let rows: Vec<_> = design.cases.iter().map(|case| bytes(&case[i], bits)).collect();
        json!({"name": name, "rows": rows})
    };
    let columns: Vec<_> = columns.chain([(&"y", outputs.len())]).enumerate().map(column).collect();
    let pages = [
        match field {
            Some((module, facts)) => {
                super::field(module, None, facts, name, &[], &[]).swap_remove(0)
            }
            None => Page::new(format!("{name}.h"), "c/circuit_conversion.h.tera"),
        },
        Page::new(format!("{name}_test.c"), "c/circuit_test.c.tera").set("columns", &columns),
        Page::new(format!("{name}_dpi.c"), "c/dpi.c.tera"),
        Page::new(format!("{name}_dpi.sv"), "verilog/dpi.sv.tera"),
    ];
    pages.map(|page| page.with(&context)).into()
}
