//! What Verilog and VHDL share: the names of a module's signals, their order, and its ports.

use gfsmith_math::algebra::Poly;
use serde_json::{Value as Json, json};

use super::Design;
use crate::circuit::{Bit, Circuit, Gate, Net, Select, Serial, Stages, View};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Reset {
    pub is_async: bool,
    pub is_high: bool,
}

impl Reset {
    pub const NAMES: [&str; 4] = ["sync-low", "sync-high", "async-low", "async-high"];

    pub fn name(self) -> &'static str {
        Self::NAMES[2 * usize::from(self.is_async) + usize::from(self.is_high)]
    }
}

pub enum Timing<'a> {
    Combinational,
    Pipelined(&'a Stages),
    /// With whether the caller holds a, and b.
    Serial(&'a Serial, [bool; 2]),
}

/// How a circuit is clocked.
pub struct Clocking<'a> {
    pub timing: Timing<'a>,
    pub enable: bool,
    pub reset: Reset,
}

/// How a language spells the parts of a module's body, which it collects.
pub(super) trait Dialect: Default {
    const ZERO: &str;
    fn bit(vector: &str, index: usize) -> String;
    /// The vector of these runs, from the top. Each is some bits of `vector`, or so many zeros.
    fn runs(vector: &str, runs: &[(Option<usize>, usize)]) -> String;
    fn choice(select: &str, high: &str, low: &str) -> String;

    fn comment(&mut self, text: &str);
    fn gate(&mut self, name: &str, gate: Gate, operands: &[String]);
    /// Declares a vector that is no register, perhaps with its value.
    fn vector(&mut self, name: &str, bits: usize, value: Option<&str>);
    /// Declares a register of one bit, or of a vector.
    fn register(&mut self, name: &str, bits: Option<usize>);
    fn assign(&mut self, target: &str, value: &str);
    /// What some registers take at each clock edge, or only at those where `condition` is high.
    fn clocked(&mut self, condition: Option<&str>, stores: &[[String; 2]]);
}

fn view<D: Dialect>(View(vector, wires): &View) -> String {
    let runs = wires.chunk_by(|low, high| low.map(|bit| bit + 1) == *high).rev();
    D::runs(vector, &runs.map(|run| (run[0], run.len())).collect::<Vec<_>>())
}

/// The signals of one circuit.
struct Netlist<'a> {
    circuit: &'a Circuit,
    operands: &'a [String],
    results: &'a [String],
    /// What the names of its gates start with.
    prefix: String,
}

impl Netlist<'_> {
    /// The gates of each stage, then its registers; and last the outputs.
    fn write<D: Dialect>(&self, body: &mut D, stages: Option<&Stages>, condition: Option<&str>) {
        let Self { circuit, operands, results, prefix } = self;
        let stage_of = |bit: Bit| stages.map_or(0, |stages| stages.stage_of(bit));
        // A value's name where a stage reads it. The register after stage s ends in _s.
        let name = |bit: Bit, stage: u32| match (circuit.nodes[bit.index()], stage_of(bit) == stage)
        {
            (Gate::Zero, _) => D::ZERO.to_owned(),
            (Gate::Input { operand, bit }, true) => {
                D::bit(&operands[operand as usize], bit as usize)
            }
            (Gate::Input { operand, bit }, _) => format!("{prefix}{operand}_in{bit}_{stage}"),
            (_, true) => format!("{prefix}{}", bit.index() - circuit.first_gate()),
            _ => format!("{prefix}{}_{stage}", bit.index() - circuit.first_gate()),
        };
        let count = stages.map_or(0, |stages| stages.count);
        for stage in 0..count.max(1) {
            stages.inspect(|_| body.comment(&format!("Stage {}.", stage + 1)));
            for (bit, gate) in circuit.gates().filter(|&(bit, _)| stage_of(bit) == stage) {
                let operands: Vec<String> = gate.reads().map(|read| name(read, stage)).collect();
                body.gate(&name(bit, stage), gate, &operands);
            }
            let stored = stages.into_iter().flat_map(|stages| stages.stored(stage));
            let stores: Vec<_> =
                stored.map(|bit| [name(bit, stage + 1), name(bit, stage)]).collect();
            stores.iter().for_each(|[register, _]| body.register(register, None));
            if !stores.is_empty() {
                body.clocked(condition, &stores);
            }
        }
        for (result, bits) in
            results.iter().zip(circuit.outputs.chunks(circuit.outputs.len() / results.len()))
        {
            bits.iter()
                .enumerate()
                .for_each(|(i, &bit)| body.assign(&D::bit(result, i), &name(bit, count)));
        }
    }
}

/// The module's data. Its template has the rest: the valid bits of a pipeline, or a counter that
/// gives `left` and `runs`.
pub(super) fn body<D: Dialect>(design: &Design) -> D {
    let (mut body, Clocking { timing, enable, .. }) = (D::default(), &design.clocking);
    let Timing::Serial(serial, held) = timing else {
        let is_free = |prefix: &String| {
            let rests = design.inputs.iter().map(|port| port.to_lowercase());
            !rests.into_iter().any(|port| {
                port.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(char::is_numeric))
            })
        };
        let prefix = (1..).map(|count| "t".repeat(count)).find(is_free).unwrap_or_default();
        let stages = if let Timing::Pipelined(stages) = timing { Some(*stages) } else { None };
        let netlist = Netlist {
            circuit: design.circuit,
            operands: design.inputs,
            results: design.outputs,
            prefix,
        };
        netlist.write(&mut body, stages, enable.then_some("en"));
        return body;
    };
    let path = serial.datapath(*held);
    path.registers.iter().for_each(|(name, next)| body.register(name, Some(next.1.len())));
    for (name, net) in &path.nets {
        match net {
            Net::View(bits) if name == "y" => body.assign(name, &view::<D>(bits)),
            Net::View(bits) => body.vector(name, net.width(), Some(&view::<D>(bits))),
            Net::Choice(select, [high, low]) => {
                let select = match *select {
                    Select::Start => "start".to_owned(),
                    Select::Left(bit) => D::bit("left_over", bit as usize),
                };
                body.vector(
                    name,
                    net.width(),
                    Some(&D::choice(&select, &view::<D>(high), &view::<D>(low))),
                );
            }
            Net::Gates(circuit, operands) => {
                let is_round = operands.len() > 1;
                body.comment(if is_round {
                    "One round of Horner's rule."
                } else {
                    "A linear map."
                });
                body.vector(name, net.width(), None);
                let prefix = if is_round { "t".to_owned() } else { format!("{name}_t") };
                Netlist { circuit, operands, results: std::slice::from_ref(name), prefix }
                    .write(&mut body, None, None);
            }
        }
    }
    let store = |(name, next): &(String, View)| [name.clone(), view::<D>(next)];
    body.clocked(Some("runs"), &path.registers.iter().map(store).collect::<Vec<_>>());
    body
}

/// The hex digits of each value of a case.
pub(super) fn in_hex(design: &Design, case: &[Poly]) -> Vec<String> {
    case.iter()
        .zip(design.case_widths())
        .map(|(value, bits)| value.to_hex(bits)[2..].to_owned())
        .collect()
}

/// Where the cases are every input in order, their results alone, several to a row.
fn table(design: &Design) -> Option<Json> {
    /// A row of this many bits fits a line.
    const ROW: usize = 256;
    let (inputs, [_, width]) = (design.inputs.len(), design.widths());
    let result_bits = design.circuit.outputs.len();
    let per_row = (ROW / result_bits.next_power_of_two()).clamp(1, design.cases.len());
    let row = |cases: &[Vec<Poly>]| {
        let results = cases.iter().flat_map(|case| case[inputs..].iter().rev().cloned());
        Poly::concat(&results.collect::<Vec<_>>(), width).to_hex(per_row * result_bits)[2..]
            .to_owned()
    };
    design.is_exhaustive().then(|| {
        let rows: Vec<String> = design.cases.chunks(per_row).map(row).collect();
        json!({"per_row": per_row, "bits": per_row * result_bits, "rows": rows})
    })
}

/// What the templates of a module and of its benches see. A bench has all operands in one vector,
/// and all results in another, with the first at the top.
pub(super) fn context(design: &Design) -> Json {
    let (Clocking { timing, enable, reset }, [bits, out_bits]) =
        (&design.clocking, design.widths());
    let (cycles, counter, held) = match *timing {
        Timing::Combinational => (0, 0, [false; 2]),
        Timing::Pipelined(stages) => (stages.count as usize, 0, [false; 2]),
        Timing::Serial(serial, held) => (serial.rounds, serial.counter(), held),
    };
    let is_serial = matches!(timing, Timing::Serial(..));
    let ports = |names: &[String], bits: usize| -> Vec<Json> {
        let lows = (0..names.len()).rev().map(|place| place * bits);
        names
            .iter()
            .zip(lows)
            .map(|(name, low)| json!({"name": name, "low": low, "high": low + bits - 1}))
            .collect()
    };
    let table = table(design);
    let cases = design.cases.iter().filter(|_| table.is_none()).map(|case| in_hex(design, case));
    let loose =
        design.inputs.iter().zip(held).filter(|(_, is_held)| !is_held).map(|(name, _)| name);
    json!({
        "name": design.name, "module": design.module(), "header": design.header, "result": design.result,
        "inputs": bits, "outputs": out_bits,
        "operands": ports(design.inputs, bits), "results": ports(design.outputs, out_bits),
        "operand_bits": bits * design.inputs.len(), "result_bits": design.circuit.outputs.len(),
        "cycles": cycles, "serial": is_serial, "counter": counter, "enable": enable,
        "loose": loose.collect::<Vec<_>>(),
        "held": (["", "a", "b", "a and b"][usize::from(held[0]) + 2 * usize::from(held[1])]),
        "go": if is_serial { "start" } else { "in_valid" },
        "ready": if is_serial { "done" } else { "out_valid" },
        "reset": {
            "port": if reset.is_high { "rst" } else { "rst_n" },
            "level": u8::from(reset.is_high), "is_async": reset.is_async,
        },
        "cases": cases.collect::<Vec<_>>(), "table": table,
    })
}
