//! The ports and the control that clocked modules share, and the two that need no more: a pipeline's
//! valid bits, and a circuit around a state.

use super::machine::{Flag, Machine, Signal, Source, View};
use crate::circuit::{Circuit, Port};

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

    pub fn port(self) -> &'static str {
        if self.is_high { "rst" } else { "rst_n" }
    }
}

/// A module's ports, and how its caller works them.
#[derive(Clone, Default)]
pub struct Clocking {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    /// The input and the result of each register of the state.
    pub state: Vec<[usize; 2]>,
    /// The inputs that the caller keeps steady.
    pub held: Vec<usize>,
    pub handshake: bool,
    pub enable: bool,
    pub reset: Reset,
}

/// The control of a unit that works on one set of operands at a time.
pub(super) struct Turns {
    /// Whether this edge takes operands.
    pub start: Flag,
    done: Signal,
    /// Whether the caller has yet to take the result, where it says so.
    waits: Option<Flag>,
}

impl Turns {
    /// The edges at which the unit `runs` find out whether it `finishes`.
    pub fn end(self, machine: &mut Machine, runs: &Flag, finishes: Flag) {
        let port = if self.waits.is_some() { "out_valid" } else { "done" };
        match self.waits {
            Some(waits) => {
                machine.store(self.done, runs.clone() & finishes | waits, &Flag::Always(true), true)
            }
            None => machine.store(self.done, finishes, runs, true),
        }
        machine.outputs.push((port.to_owned(), Flag::Is(self.done).into()));
    }
}

impl Clocking {
    /// The same module with no state and no stalls, which computes the task as it is written.
    pub fn plain(&self) -> Self {
        Self { state: Vec::new(), handshake: false, enable: false, ..self.clone() }
    }

    pub fn is_state(&self, input: usize) -> bool {
        self.state.iter().any(|ends| ends[0] == input)
    }

    /// The inputs that are ports, which a state is not.
    pub fn given(&self) -> impl Iterator<Item = &Port> {
        self.inputs.iter().enumerate().filter(|(i, _)| !self.is_state(*i)).map(|input| input.1)
    }

    pub(super) fn begin(&self) -> Machine {
        Machine::new(self.inputs.iter().chain(&self.outputs).map(|port| &port.name))
    }

    /// Each operand: a port, or else that part of the `state` which is cleared on demand.
    pub(super) fn operands(
        &self,
        machine: &mut Machine,
        state: impl Fn(usize) -> View,
    ) -> Vec<Signal> {
        let clear = (!self.state.is_empty()).then(|| machine.pin("clear"));
        let operand =
            |(i, port): (usize, &Port)| match (self.state.iter().find(|ends| ends[0] == i), &clear)
            {
                (Some(&[_, result]), Some(clear)) => {
                    machine
                        .either(
                            &format!("{}_seen", port.name),
                            clear,
                            [state(result).zeros(), state(result)],
                        )
                        .0
                }
                _ => machine.add(&port.name, Some(port.width()), Source::Input),
            };
        self.inputs.iter().enumerate().map(operand).collect()
    }

    /// While it is `busy`, only a unit with no state and no handshake may start afresh.
    pub(super) fn turns(&self, machine: &mut Machine, busy: &Flag) -> Turns {
        let done = machine.add("finished", None, Source::Register);
        let (start, waits) = if self.handshake {
            let (offered, waits) =
                (machine.pin("in_valid"), Flag::Is(done) & !machine.pin("out_ready"));
            let waits = machine.flag("waits", waits);
            let accepts = machine.flag("accepts", !busy.clone() & !waits.clone());
            machine.outputs.push(("in_ready".to_owned(), accepts.clone().into()));
            (offered & accepts, Some(waits))
        } else {
            (machine.pin("start") & (!busy.clone() | Flag::Always(self.state.is_empty())), None)
        };
        Turns { start: machine.flag("begins", start), done, waits }
    }

    /// Gives each result its view, and every register the enable.
    pub(super) fn end(
        &self,
        mut machine: Machine,
        results: impl IntoIterator<Item = View>,
    ) -> Machine {
        let named =
            self.outputs.iter().zip(results).map(|(port, view)| (port.name.clone(), view.into()));
        machine.outputs.extend(named);
        if self.enable {
            let enable = machine.pin("en");
            machine
                .registers
                .iter_mut()
                .for_each(|register| register.when = enable.clone() & register.when.clone());
        }
        machine
    }

    /// The valid bits of a pipeline. Its data moves when they do, so a stall stops every stage.
    pub fn pipeline(&self, stages: usize) -> Machine {
        let mut machine = self.begin();
        let stage = |i: usize| machine.add(&format!("valid{}", i + 1), None, Source::Register);
        let valid: Vec<Signal> = (0..stages).map(stage).collect();
        let (mut last, mut advances) = (machine.pin("in_valid"), Flag::Always(true));
        if self.handshake {
            let is_free = !Flag::Is(valid[stages - 1]) | machine.pin("out_ready");
            advances = machine.flag("advances", is_free);
            machine.outputs.push(("in_ready".to_owned(), advances.clone().into()));
        }
        for signal in valid {
            machine.store(signal, std::mem::replace(&mut last, Flag::Is(signal)), &advances, true);
        }
        machine.outputs.push(("out_valid".to_owned(), last.into()));
        self.end(machine, [])
    }

    /// A circuit whose state goes round. With a handshake its other results are stored too.
    pub fn with_state(&self, circuit: &Circuit) -> Machine {
        let mut machine = self.begin();
        let is_state = |result: usize| self.state.iter().any(|ends| ends[1] == result);
        let register = |(i, port): (usize, &Port)| {
            (self.handshake || is_state(i))
                .then(|| machine.register(&format!("{}_held", port.name), port.width()))
        };
        let registers: Vec<Option<View>> = self.outputs.iter().enumerate().map(register).collect();
        let stores = if self.handshake {
            let turns = self.turns(&mut machine, &Flag::Always(false));
            let start = turns.start.clone();
            turns.end(&mut machine, &start, Flag::Always(true));
            start
        } else {
            machine.pin("in_valid")
        };
        let operands = self
            .operands(&mut machine, |result| registers[result].clone().expect("a state is stored"));
        let all = machine.through("results", circuit, &operands, "The formula.");
        let mut results = Vec::new();
        for (i, (register, place)) in
            registers.into_iter().zip(Port::places(&self.outputs)).enumerate()
        {
            register.iter().for_each(|register| {
                machine.store(register.0, all.part(place.clone()), &stores, is_state(i))
            });
            results.push(register.unwrap_or_else(|| all.part(place)));
        }
        self.end(machine, results)
    }
}
