//! Which of a module's ports are its state, and which the caller holds.

use gfsmith_math::spec::{Error, quoted, suggestion};

use super::Request;
use crate::circuit::Port;
use crate::clocked::Clocking;

fn place(ports: &[Port], name: &str) -> Option<usize> {
    ports.iter().position(|port| port.name.eq_ignore_ascii_case(name))
}

fn input(op: &str, inputs: &[Port], name: &str) -> Result<usize, Error> {
    place(inputs, name).ok_or_else(|| {
        let names = Vec::from_iter(inputs.iter().map(|port| &port.name));
        Error::new(format!("`{op}` has no input {}", quoted(name))).help(suggestion(name, &names))
    })
}

/// The input and the result of this name.
fn state(op: &str, [inputs, outputs]: [&[Port]; 2], name: &str) -> Result<[usize; 2], Error> {
    let input = input(op, inputs, name)?;
    let result = place(outputs, name).ok_or_else(|| {
        Error::new(format!("`{op}` has no result {}", quoted(name)))
            .help(format!("a state is an input and a result of one name, as in f({name}, x) -> {name} = {name} + x"))
    })?;
    match [inputs[input].elements(), outputs[result].elements()] {
        [read, written] if read == written => Ok([input, result]),
        [read, written] => Err(Error::new(format!(
            "the input `{name}` has {read} elements, and the result has {written}"
        ))
        .help("give both one length; a range such as 0..30 leaves out its end")),
    }
}

impl Request {
    /// A result that is given an input's name, and is no state, gets `_next` after it.
    pub(super) fn clocking(
        &self,
        op: &str,
        inputs: Vec<Port>,
        mut outputs: Vec<Port>,
    ) -> Result<Clocking, Error> {
        let state = self.state.iter().map(|name| state(op, [&inputs, &outputs], name));
        let mut state =
            state.collect::<Result<Vec<_>, _>>().map_err(|error| error.located("--state"))?;
        state.sort_unstable();
        state.dedup();
        let is_port = |input: &usize| state.iter().all(|ends| ends[0] != *input);
        let mut held = Vec::new();
        for name in &self.hold {
            if name.eq_ignore_ascii_case("both") && place(&inputs, name).is_none() {
                held.extend((0..inputs.len()).filter(is_port));
                continue;
            }
            let is_state = || {
                Error::new(format!("`{name}` is the state, which no caller can hold"))
                    .help("name another input")
            };
            let found = input(op, &inputs, name)
                .and_then(|input| Some(input).filter(is_port).ok_or_else(is_state));
            held.push(found.map_err(|error| error.located("--hold"))?);
        }
        held.sort_unstable();
        held.dedup();
        for i in (0..outputs.len()).filter(|&i| state.iter().all(|ends| ends[1] != i)) {
            let is_taken = |outputs: &[Port]| {
                let name = &outputs[i].name;
                [&inputs, &outputs[..i], &outputs[i + 1..]]
                    .iter()
                    .any(|ports| place(ports, name).is_some())
            };
            while outputs[i].name != format!("y{i}") && is_taken(&outputs) {
                outputs[i].name += "_next";
            }
        }
        let (handshake, enable, reset) =
            (self.handshake, self.enable, self.reset.unwrap_or_default());
        Ok(Clocking { inputs, outputs, state, held, handshake, enable, reset })
    }
}
