//! The names of circuits and their ports, and the words that each hardware language keeps.

use gfsmith_math::spec::Error;
use gfsmith_software::emit::VERILOG;

use crate::circuit::Port;
use crate::clocked::Clocking;

/// Further words that Icarus Verilog or Verilator take for keywords or built-in classes.
const SIMULATORS: &str = "bool wone wreal mailbox process semaphore std";

/// The keywords of VHDL up to 2019, and the names of its library that a generated entity uses.
const VHDL: &str = "abs access after alias all and architecture array assert assume assume_guarantee \
    attribute begin block body buffer bus case component configuration constant context cover default \
    disconnect downto else elsif end entity exit fairness file for force function generate generic \
    group guarded if impure in inertial inout is label library linkage literal loop map mod nand new \
    next nor not null of on open or others out package parameter port postponed procedure process \
    property protected pure range record register reject release rem report restrict \
    restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl strong \
    subtype then to transport type unaffected units until use variable vmode vprop vunit wait when \
    while with xnor xor inherit private view vpkg ieee std work std_logic std_logic_vector rising_edge";

/// The signals that a module may have beside its operands, its results and its gates.
const CONTROL: &str = "clk rst rst_n en in_valid out_valid";

/// What the files of circuits have after `NAME_`, beside the names of each.
const BESIDE_CIRCUITS: &str =
    "dpi lane flip no_lanes slice unslice transpose_in transpose_out to_bytes";

/// Refuses circuits, each given by its name and its ports, that `language` cannot tell
/// apart from each other or from its own words.
pub fn check_circuit_names(
    name: &str,
    circuits: &[(&str, &Clocking)],
    language: &str,
    dpi: bool,
    [is_serial, has_tables]: [bool; 2],
) -> Result<(), Error> {
    let is_in = |list: &str, name: &str| list.split_whitespace().any(|word| word == name);
    let refuse = |name: &str, reason: &str| {
        Err(Error::new(format!("the name `{name}` {reason}"))
            .help("choose another, with --name or in the formula"))
    };
    let is_reserved = |name: &str| match language {
        "verilog" => (is_in(VERILOG, name) || is_in(SIMULATORS, name))
            .then_some("is a keyword in Verilog, or in a simulator"),
        "vhdl" if name.contains("__") || name.ends_with('_') => {
            Some("has two underscores in a row or one at its end, which VHDL forbids")
        }
        "vhdl" => {
            is_in(VHDL, &name.to_lowercase()).then_some("is a keyword or is reserved in VHDL")
        }
        _ => None,
    };
    let has_model = dpi || ["c", "rust"].contains(&language);
    let mut taken: Vec<String> =
        BESIDE_CIRCUITS.split(' ').filter(|_| has_model).map(str::to_owned).collect();
    for (op, clocking) in circuits {
        let outputs = clocking.outputs.iter().filter(|_| ["verilog", "vhdl"].contains(&language));
        let ports =
            Vec::from_iter(clocking.inputs.iter().chain(outputs).map(|port| port.name.clone()));
        let further = [
            ("start done", is_serial),
            ("unsigned", is_serial && language == "vhdl"),
            ("keep string", has_tables && language == "vhdl"),
            ("clear", !clocking.state.is_empty()),
            ("in_ready out_ready", clocking.handshake),
        ];
        let is_control = |name: &str| {
            is_in(CONTROL, name) || further.iter().any(|&(list, has)| has && is_in(list, name))
        };
        let phases = ["_load", "_round", "_finish"].into_iter().filter(|_| is_serial && dpi);
        for suffix in
            ["", "_tb", "_dpi_tb", "_sliced", "_bytes", "_model"].into_iter().chain(phases)
        {
            let next = op.to_lowercase() + suffix;
            if taken.contains(&next) {
                return refuse(&format!("{name}_{op}{suffix}"), "would stand for two things");
            }
            taken.push(next);
        }
        let is_result = |port: &&Port| {
            ports[clocking.inputs.len()..]
                .iter()
                .any(|result| result.eq_ignore_ascii_case(&port.name))
        };
        if let Some(port) = clocking.given().find(is_result) {
            return refuse(&port.name, "is kept for a result");
        }
        let module = format!("{name}_{op}");
        let is_module = |port: &&String| match language {
            "vhdl" => port.eq_ignore_ascii_case(&module),
            _ => language == "verilog" && **port == module,
        };
        if let Some(port) = ports.iter().find(is_module) {
            return refuse(port, "is that of the module too");
        }
        for word in ports.iter().chain([&module]) {
            let is_port =
                ["verilog", "vhdl"].contains(&language) && is_control(&word.to_lowercase());
            if let Some(reason) = is_reserved(word).or(is_port
                .then_some("is kept for a control signal, or for a word that the module uses"))
            {
                return refuse(word, reason);
            }
        }
    }
    Ok(())
}
