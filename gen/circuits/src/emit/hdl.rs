//! What Verilog and VHDL share: the names of a module's signals, their order, and its ports.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde_json::{Value as Json, json};

use super::Design;
use crate::circuit::{Bit, Circuit, Gate, Port, Stages};
use crate::clocked::{
    Core, Flag, Loading, Machine, Net, Register, Reset, Signal, Source, Value, View,
};

/// A register, what it takes, and what a reset makes it.
pub(super) type Store = [String; 3];

/// How a language spells the parts of a module's body, which it collects.
pub(super) trait Dialect: Default {
    /// Zero and one.
    const BITS: [&str; 2];
    /// Not, and, or: of conditions.
    const LOGIC: [&str; 3];
    fn bit(vector: &str, index: usize) -> String;
    /// The vector of these runs, from the top. Each is some bits of `vector`, or so many zeros.
    fn runs(vector: &str, runs: &[(Option<usize>, usize)]) -> String;
    fn number(number: usize, bits: usize) -> String;
    fn less(counter: &str, bits: usize) -> String;
    fn below(counter: &str, bound: usize, bits: usize) -> String;
    /// A value under a condition, up to where the other value follows.
    fn arm(condition: &str, value: &str) -> String;

    fn comment(&mut self, text: &str);
    /// One that `is_kept` is the output of a lookup table, which synthesis must not dissolve.
    fn gate(&mut self, name: &str, gate: Gate, operands: &[String], is_kept: bool);
    /// Declares one bit or a vector that is no register, perhaps with its value.
    fn wire(&mut self, name: &str, bits: Option<usize>, value: Option<&str>);
    fn register(&mut self, name: &str, bits: Option<usize>);
    /// Makes a declaration that has bits which nothing reads.
    fn partly_read(&mut self, declare: impl FnOnce(&mut Self)) {
        declare(self);
    }
    fn assign(&mut self, target: &str, value: &str);
    /// What some registers take at each clock edge, or only at those where `condition` holds.
    fn clocked(&mut self, reset: Option<Reset>, condition: Option<&str>, stores: &[Store]);
}

/// The signals of one circuit.
struct Netlist<'a> {
    circuit: &'a Circuit,
    operands: Vec<&'a str>,
    results: &'a [Port],
    /// What the names of its gates start with.
    prefix: String,
    table: Option<usize>,
}

impl Netlist<'_> {
    /// The gates of each stage, then its registers; and last the outputs.
    fn write<D: Dialect>(&self, body: &mut D, stages: Option<&Stages>, condition: Option<&str>) {
        let Self { circuit, operands, results, prefix, table } = self;
        let kept: FxHashSet<Bit> = table.iter().flat_map(|&width| circuit.kept(width)).collect();
        let stage_of = |bit: Bit| stages.map_or(0, |stages| stages.stage_of(bit));
        // A value's name where a stage reads it. The register after stage s ends in _s.
        let name = |bit: Bit, stage: u32| match (circuit.nodes[bit.index()], stage_of(bit) == stage)
        {
            (Gate::Zero, _) => D::BITS[0].to_owned(),
            (Gate::Input { operand, bit }, true) => {
                D::bit(operands[operand as usize], bit as usize)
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
                body.gate(&name(bit, stage), gate, &operands, kept.contains(&bit));
            }
            let stored = stages.into_iter().flat_map(|stages| stages.stored(stage));
            let stores = Vec::from_iter(
                stored.map(|bit| [name(bit, stage + 1), name(bit, stage), String::new()]),
            );
            stores.iter().for_each(|[register, ..]| body.register(register, None));
            if !stores.is_empty() {
                body.clocked(None, condition, &stores);
            }
        }
        for (result, place) in results.iter().zip(Port::places(results)) {
            let bits = circuit.outputs[place].iter().enumerate();
            bits.for_each(|(i, &bit)| body.assign(&D::bit(&result.name, i), &name(bit, count)));
        }
    }
}

/// A module, with its machine if it has a clock.
pub(super) struct Printer<'a> {
    design: &'a Design<'a>,
    machine: Machine,
}

impl<'a> Printer<'a> {
    pub fn new(design: &'a Design) -> Self {
        Self { design, machine: design.core.machine(design.clocking).unwrap_or_default() }
    }

    fn name(&self, signal: Signal) -> &str {
        &self.machine.nets[signal.0].name
    }

    /// `stem`, with as many `t` after it as keep the numbered gates apart from every other signal.
    fn prefix(&self, stem: &str) -> String {
        let names = || {
            self.design
                .ports()
                .map(|port| &port.name)
                .chain(self.machine.nets.iter().map(|net| &net.name))
        };
        let is_free = |prefix: &String| {
            !names().any(|name| {
                name.to_lowercase()
                    .strip_prefix(prefix)
                    .is_some_and(|rest| rest.starts_with(char::is_numeric))
            })
        };
        (1..).map(|count| stem.to_owned() + &"t".repeat(count)).find(is_free).unwrap_or_default()
    }

    fn flag<D: Dialect>(&self, flag: &Flag) -> String {
        let part = |part: &Flag| match (flag, part) {
            (Flag::Both(_), Flag::Both(_)) | (Flag::Either(_), Flag::Either(_)) => {
                self.flag::<D>(part)
            }
            (_, Flag::Both(_) | Flag::Either(_)) => format!("({})", self.flag::<D>(part)),
            _ => self.flag::<D>(part),
        };
        match flag {
            Flag::Always(value) => D::BITS[usize::from(*value)].to_owned(),
            Flag::Is(signal) => self.name(*signal).to_owned(),
            Flag::Bit(signal, i) => D::bit(self.name(*signal), *i),
            Flag::Not(plain) => D::LOGIC[0].to_owned() + &part(plain),
            Flag::Both(sides) => sides.iter().map(part).join(D::LOGIC[1]),
            Flag::Either(sides) => sides.iter().map(part).join(D::LOGIC[2]),
        }
    }

    fn condition<D: Dialect>(&self, flag: &Flag) -> Option<String> {
        (*flag != Flag::Always(true)).then(|| self.flag::<D>(flag))
    }

    fn value<D: Dialect>(&self, value: &Value) -> String {
        match value {
            Value::Flag(flag) => self.flag::<D>(flag),
            Value::View(View(signal, wires)) => {
                let runs = wires.chunk_by(|low, high| low.map(|bit| bit + 1) == *high).rev();
                D::runs(
                    self.name(*signal),
                    &runs.map(|run| (run[0], run.len())).collect::<Vec<_>>(),
                )
            }
            Value::Number(number, bits) => D::number(*number, *bits),
            Value::Less(counter) => {
                D::less(self.name(*counter), self.machine.whole(*counter).1.len())
            }
        }
    }

    fn declare<D: Dialect>(&self, body: &mut D, Net { name, bits, source }: &Net) {
        let value = match source {
            Source::Input => return,
            Source::Register => return body.register(name, *bits),
            Source::Gates(..) => None,
            Source::Below(counter, bound) => {
                Some(D::below(self.name(*counter), *bound, self.machine.whole(*counter).1.len()))
            }
            Source::Choice(arms, other) => {
                let arms = arms
                    .iter()
                    .map(|(flag, value)| D::arm(&self.flag::<D>(flag), &self.value::<D>(value)));
                let parts = Vec::from_iter(arms.chain([self.value::<D>(other)]));
                Some(parts.join(if parts.len() > 2 { "\n    " } else { " " }))
            }
        };
        body.wire(name, *bits, value.as_deref());
    }

    /// The registers, then the other nets, what the registers take, and the outputs.
    fn write_machine<D: Dialect>(&self, body: &mut D) {
        let nets = self.machine.nets.iter().zip(self.machine.has_unread_bits());
        for (net, is_partly_read) in
            nets.sorted_by_key(|(net, _)| !matches!(net.source, Source::Register))
        {
            if let Source::Gates(.., about) = net.source {
                body.comment(about);
            }
            match is_partly_read && !matches!(net.source, Source::Input) {
                true => body.partly_read(|body| self.declare(body, net)),
                false => self.declare(body, net),
            }
            if let Source::Gates(circuit, operands, _) = &net.source {
                let stem = if ["next_sum", "results"].contains(&&*net.name) {
                    String::new()
                } else {
                    format!("{}_", net.name)
                };
                let (operands, prefix) = (
                    operands.iter().map(|&signal| self.name(signal)).collect(),
                    self.prefix(&stem),
                );
                Netlist {
                    circuit,
                    operands,
                    results: &[Port::new(&net.name, circuit.outputs.len())],
                    prefix,
                    table: self.design.table,
                }
                .write(body, None, None);
            }
        }
        for group in
            self.machine.registers.chunk_by(|a, b| a.when == b.when && a.is_reset == b.is_reset)
        {
            let store = |Register { signal, next, .. }: &Register| {
                let zero = self.machine.nets[signal.0]
                    .bits
                    .map_or(D::BITS[0].to_owned(), |bits| D::runs("", &[(None, bits)]));
                [self.name(*signal).to_owned(), self.value::<D>(next), zero]
            };
            let reset = group[0].is_reset.then_some(self.design.clocking.reset);
            body.clocked(
                reset,
                self.condition::<D>(&group[0].when).as_deref(),
                &Vec::from_iter(group.iter().map(store)),
            );
        }
        self.machine
            .outputs
            .iter()
            .for_each(|(name, value)| body.assign(name, &self.value::<D>(value)));
    }

    /// Whether the machine has all the logic.
    fn is_all_machine(&self) -> bool {
        self.design.core.round().is_some() || !self.design.clocking.state.is_empty()
    }

    pub fn body<D: Dialect>(&self) -> D {
        let (mut body, clocking) = (D::default(), self.design.clocking);
        self.write_machine(&mut body);
        if let (Core::Gates(_, stages), false) = (self.design.core, self.is_all_machine()) {
            let (operands, prefix) =
                (clocking.inputs.iter().map(|port| &*port.name).collect(), self.prefix(""));
            let condition =
                self.machine.registers.first().and_then(|valid| self.condition::<D>(&valid.when));
            let netlist = Netlist {
                circuit: &self.design.circuit(),
                operands,
                results: &clocking.outputs,
                prefix,
                table: self.design.table,
            };
            netlist.write(&mut body, stages.as_ref(), condition.as_deref());
        }
        body
    }

    /// Whether an input has a bit that nothing reads.
    pub fn has_unread_input(&self) -> bool {
        let mut nets = self.machine.nets.iter().zip(self.machine.has_unread_bits());
        match self.design.core {
            Core::Gates(circuit, _) if !self.is_all_machine() => {
                circuit.reads_inputs().contains(&false)
            }
            _ => nets
                .any(|(net, is_partly_read)| is_partly_read && matches!(net.source, Source::Input)),
        }
    }

    /// Every port, in order.
    fn ports(&self) -> Vec<Json> {
        let (clocking, machine) = (self.design.clocking, &self.machine);
        let port = |name: &str, is_input: bool, bits: Option<usize>| json!({"name": name, "is_input": is_input, "bits": bits});
        let is_pin = |name: &&str| {
            machine.nets.iter().any(|net| {
                net.name == *name && net.bits.is_none() && matches!(net.source, Source::Input)
            })
        };
        let pins = |names: &[&str]| {
            Vec::from_iter(names.iter().copied().filter(is_pin).map(|name| port(name, true, None)))
        };
        let clock = ["clk", clocking.reset.port()].into_iter().filter(|_| !machine.nets.is_empty());
        let flags = machine.outputs.iter().filter(|output| matches!(output.1, Value::Flag(_)));
        [
            clock.map(|name| port(name, true, None)).collect(),
            pins(&["start", "in_valid", "clear"]),
            clocking
                .given()
                .map(|operand| port(&operand.name, true, Some(operand.width())))
                .collect(),
            pins(&["en", "out_ready"]),
            flags.map(|output| port(&output.0, false, None)).collect(),
            clocking
                .outputs
                .iter()
                .map(|result| port(&result.name, false, Some(result.width())))
                .collect(),
        ]
        .concat()
    }

    /// What the templates of a module and of its benches see.
    pub fn context(&self) -> Json {
        let Design { name, result, core, clocking, header, is_formula, .. } = self.design;
        let (is_serial, has_state) = (core.round().is_some(), !clocking.state.is_empty());
        let has_pins = is_serial && !clocking.handshake;
        json!({
            "name": name, "module": self.design.module(), "header": header, "result": result, "is_formula": is_formula,
            "ports": self.ports(), "outputs": clocking.outputs.iter().map(|port| &port.name).join(", "),
            "state": clocking.state.iter().map(|ends| &clocking.outputs[ends[1]].name).join(" and "),
            "held": clocking.held.iter().map(|&i| &clocking.inputs[i].name).join(" and "),
            "cycles": core.cycles(clocking), "serial": is_serial, "handshake": clocking.handshake, "enable": clocking.enable,
            "is_direct": matches!(core, Core::Product(_, Loading::Direct)),
            "go": if has_pins { "start" } else { "in_valid" },
            "ready": match core.cycles(clocking) {
                _ if has_pins => "done",
                0 => "",
                _ if has_state && !clocking.handshake => "",
                _ => "out_valid",
            },
            "reset": {"port": clocking.reset.port(), "level": u8::from(clocking.reset.is_high), "is_async": clocking.reset.is_async},
        })
    }
}
