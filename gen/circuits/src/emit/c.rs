//! Circuits as C: one statement a gate, over a lane type that the user picks.

use std::fmt::Write;

use gfsmith_files::c::{bytes, comment_text};
use gfsmith_software::emit::{Facts, Module, operand};
use gfsmith_templates::Page;
use serde_json::{Value as Json, json};

use super::Design;
use crate::circuit::{Bit, Circuit, Gate, Part, Parts, Port, Source};

/// `NAME.h`, its self-test, and the two sides of its DPI-C wrapper. With a field, the header has
/// that field's type as well.
pub fn pages(designs: &[Design], header: &[String], field: Option<(&Module, &Facts)>) -> Vec<Page> {
    let name = designs[0].name;
    let header: Vec<String> = header.iter().map(|line| comment_text(line)).collect();
    let circuits: Vec<Json> = designs.iter().map(described).collect();
    let context =
        json!({"name": name, "header": header, "circuit": circuits[0], "circuits": circuits});
    let absent = field.map_or(&[][..], |(module, _)| gfsmith_files::c::absent(module));
    let pages = [
        match field {
            Some((module, facts)) => {
                gfsmith_files::c::field(module, None, facts, name, &[], &[]).swap_remove(0)
            }
            None => Page::new(format!("{name}.h"), "c/circuit_alone.h.tera"),
        },
        Page::new(format!("{name}_test.c"), "c/circuit_test.c.tera").without(absent),
        Page::new(format!("{name}_dpi.c"), "c/dpi.c.tera"),
        Page::new(format!("{name}_dpi.sv"), "verilog/dpi.sv.tera"),
    ];
    pages.map(|page| page.with(&context)).into()
}

/// A serial design is a loop over its round, and any other is one function.
fn described(design: &Design) -> Json {
    let Design { name, op, clocking, .. } = *design;
    let operands: Vec<String> = (0..clocking.inputs.len()).map(operand).collect();
    let results = Vec::from_iter(
        design
            .results()
            .iter()
            .zip(&clocking.outputs)
            .map(|(name, port)| Port { name: name.clone(), ..port.clone() }),
    );
    let (circuits, rounds) = match design.core.phases(clocking) {
        Some(phases) => (
            Vec::from_iter(["load", "round", "finish"].into_iter().zip(phases.circuits)),
            Some(phases.rounds),
        ),
        None => (vec![("sliced", design.circuit())], None),
    };
    let state = [Port::new("state", circuits[0].1.outputs.len())];
    let functions = circuits.iter().map(|(phase, circuit)| {
        function(
            name,
            &format!("{op}_{phase}"),
            circuit,
            if ["load", "round"].contains(phase) { &state } else { &results },
        )
    });
    let column = |(i, (name, port)): (usize, (&String, &Port))| {
        let elements =
            design.cases.iter().flat_map(|case| case[i].split(port.bits, port.elements()));
        let values = Vec::from_iter(elements.map(|element| bytes(&element, port.bits)));
        let rows = values.chunks((16 / port.bits.div_ceil(8)).max(1)).map(|row| row.join(", "));
        json!({"name": name, "rows": rows.collect::<Vec<_>>()})
    };
    let names = operands.iter().chain(results.iter().map(|port| &port.name));
    let columns = names.clone().zip(design.ports()).enumerate();
    let columns = columns.skip(if design.is_exhaustive() { operands.len() } else { 0 }).map(column);
    let port = |(name, port): (&String, &Port)| json!({"name": name, "elements": port.elements()});
    let ports = Vec::from_iter(names.zip(design.ports()).map(port));
    json!({
        "op": op, "result": design.result, "inputs": clocking.inputs[0].bits, "outputs": results[0].bits,
        "operands": ports[..operands.len()], "results": ports[operands.len()..], "columns": columns.collect::<Vec<_>>(),
        "functions": functions.collect::<Vec<_>>(), "is_serial": rounds.is_some(), "rounds": rounds, "state": state[0].bits,
        "has_arrays": design.ports().any(|port| port.length.is_some()),
        "count": design.cases.len(), "is_exhaustive": design.is_exhaustive(),
        "has_one": circuits.iter().any(|(_, circuit)| circuit.nodes.contains(&Gate::Not(Bit::ZERO))),
    })
}

fn function(name: &str, suffix: &str, circuit: &Circuit, results: &[Port]) -> Json {
    let Parts { parts, scratch, outputs } = Parts::new(circuit);
    let read = |source: &Source| match *source {
        Source::Zero => "zero".to_owned(),
        Source::Input { operand: index, bit } => format!("{}[{bit}]", operand(index)),
        Source::Local(number) => format!("t{number}"),
        Source::Scratch(slot) => format!("s[{slot}]"),
    };
    let part = |part: &Part| {
        let mut text = String::new();
        for (number, gate, operands) in &part.gates {
            let operands: Vec<String> = operands.iter().map(read).collect();
            // C widens a narrow operand first, so a NOT sets bits that the lane does not have.
            let value = match gate {
                Gate::And(..) => operands.join(" & "),
                Gate::Xor(..) => operands.join(" ^ "),
                Gate::Xnor(..) => format!("({name}_lane)~({})", operands.join(" ^ ")),
                Gate::Not(Bit::ZERO) => format!("({name}_lane)~{name}_no_lanes"),
                _ => format!("({name}_lane)~{}", operands[0]),
            };
            let _ = writeln!(text, "    const {name}_lane t{number} = {value};");
        }
        text.extend(
            part.stores.iter().map(|(slot, number)| format!("    s[{slot}] = t{number};\n")),
        );
        text
    };
    // An operand that is an output is copied before any output is written.
    let (mut ending, mut stores) = (String::new(), String::new());
    let places =
        results.iter().flat_map(|port| (0..port.width()).map(move |bit| (&port.name, bit)));
    for (i, (output, (result, bit))) in outputs.iter().zip(places).enumerate() {
        let mut value = read(output);
        if let Source::Input { .. } = output {
            let _ = writeln!(ending, "    const {name}_lane u{i} = {value};");
            value = format!("u{i}");
        }
        let _ = writeln!(stores, "    {result}[{bit}] = {value};");
    }
    json!({
        "name": suffix, "operands": (0..circuit.operands.len()).map(operand).collect::<Vec<_>>(),
        "results": results.iter().map(|port| &port.name).collect::<Vec<_>>(),
        "scratch": scratch, "parts": parts.iter().map(part).collect::<Vec<_>>(), "ending": ending + &stores,
        "has_zero": circuit.outputs.contains(&Bit::ZERO),
    })
}
