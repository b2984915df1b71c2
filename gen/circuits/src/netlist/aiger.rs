//! A combinational circuit in AIGER, ASCII or binary, whose symbols name the bits of the ports.

use flussab_aiger::aig::{Aig, OrderedAig, Renumber, RenumberConfig, SymbolTarget};
use flussab_aiger::{ascii, binary};
use gfsmith_math::spec::{Error, quoted};

use crate::circuit::{Bit, Circuit, Gates, Port};

/// The longest file.
pub const MOST_BYTES: usize = 1 << 28;

const COMMAND: &str = "Yosys writes it: yosys -p 'read_verilog FILE.v; synth -flatten -auto-top; aigmap; write_aiger -symbols FILE.aig'";

fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the netlist is no valid AIGER: {cause}")).help(COMMAND)
}

/// The parser makes room for whatever the header says, so that must fit the file.
fn check_header(bytes: &[u8]) -> Result<(), Error> {
    let line =
        String::from_utf8_lossy(bytes.split(|&byte| byte == b'\n').next().unwrap_or_default());
    let counts =
        Vec::from_iter(line.split_whitespace().skip(2).map(|count| count.parse().unwrap_or(0u64)));
    match counts[..] {
        _ if counts.iter().any(|&count| count > bytes.len() as u64) => {
            Err(malformed("its header counts more than the file holds"))
        }
        [_, latches, ..] if latches > 0 => Err(Error::new(format!(
            "the netlist has {latches} latches, and only a combinational circuit can be verified"
        ))
        .help("synthesise the logic between the registers as a module of its own")),
        _ if counts.iter().skip(4).any(|&count| count > 0) => {
            Err(Error::new("the netlist has assertions or assumptions")
                .help("remove them, in Yosys by `chformal -remove`"))
        }
        _ => Ok(()),
    }
}

/// The graph, with each AND after those that it reads.
fn parse(bytes: &[u8]) -> Result<OrderedAig<u32>, Error> {
    if bytes.starts_with(b"aig ") {
        check_header(bytes)?;
        return binary::Parser::from_read(bytes, Default::default())
            .and_then(binary::Parser::parse)
            .map_err(malformed);
    }
    let text = String::from_utf8_lossy(bytes);
    let lines = text.trim_start_matches('\u{feff}').trim().lines();
    let text: String = lines.flat_map(|line| [line.trim_end(), "\n"]).collect();
    if !text.starts_with("aag ") {
        return Err(malformed("it starts with neither `aag` nor `aig`"));
    }
    check_header(text.as_bytes())?;
    let graph: Aig<u32> = ascii::Parser::from_read(text.as_bytes(), Default::default())
        .and_then(ascii::Parser::parse)
        .map_err(malformed)?;
    Renumber::renumber_aig(RenumberConfig::default(), &graph)
        .map(|ordered| ordered.0)
        .map_err(malformed)
}

/// Where `a[3]` lies in the row of all bits of some ports. A port of one bit needs no subscript.
fn place(symbol: &str, ports: &[Port]) -> Option<usize> {
    let (name, bit) = match symbol.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) {
        Some((name, bit)) => (name, Some(bit.parse().ok()?)),
        None => (symbol, None),
    };
    let (_, mut bits) = ports
        .iter()
        .zip(Port::places(ports))
        .find(|(port, _)| port.name.eq_ignore_ascii_case(name))?;
    bit.or((bits.len() == 1).then_some(0)).and_then(|bit| bits.nth(bit))
}

/// For each bit of some ports, which of the netlist's inputs or outputs it is. `symbols` has their names.
fn matched(symbols: &[Option<&str>], ports: &[Port], kind: &str) -> Result<Vec<usize>, Error> {
    let declared =
        Vec::from_iter(ports.iter().map(|port| format!("{}[{}:0]", port.name, port.width() - 1)));
    let refuse = |message: String| {
        Error::new(message)
            .help(format!("the {kind}s of this operation are {}", declared.join(", ")))
    };
    let mut found = vec![None; Port::total(ports)];
    for (i, symbol) in symbols.iter().enumerate() {
        let symbol = symbol.ok_or_else(|| {
            Error::new(format!("{kind} {i} of the netlist has no symbol")).help(COMMAND)
        })?;
        // Yosys lists every name that a wire has.
        let places =
            Vec::from_iter(symbol.split_whitespace().filter_map(|name| place(name, ports)));
        if places.is_empty() {
            return Err(refuse(format!(
                "the netlist has an {kind} {}, which the operation lacks",
                quoted(symbol)
            )));
        } else if places
            .into_iter()
            .any(|place| found[place].replace(i).is_some_and(|other| other != i))
        {
            return Err(refuse(format!("the netlist has two {kind}s {}", quoted(symbol))));
        }
    }
    let names = ports.iter().flat_map(|port| (0..port.width()).map(move |bit| (&port.name, bit)));
    let each = |(found, (name, bit)): (Option<usize>, _)| {
        found.ok_or_else(|| refuse(format!("the netlist has no {kind} `{name}[{bit}]`")))
    };
    found.into_iter().zip(names).map(each).collect()
}

/// The circuit in a file, with an operand for each input, and the outputs in a row.
pub fn read(bytes: &[u8], inputs: &[Port], outputs: &[Port]) -> Result<Circuit, Error> {
    let graph = parse(bytes)?;
    let mut symbols = [vec![None; graph.input_count], vec![None; graph.outputs.len()]];
    for symbol in &graph.symbols {
        let entry = match symbol.target {
            SymbolTarget::Input(i) => symbols[0].get_mut(i),
            SymbolTarget::Output(i) => symbols[1].get_mut(i),
            _ => None,
        };
        *entry.ok_or_else(|| malformed("a symbol names no input or output"))? = Some(&*symbol.name);
    }
    let (reads, writes) =
        (matched(&symbols[0], inputs, "input")?, matched(&symbols[1], outputs, "output")?);
    let mut is_whole = true;
    let circuit = Gates::wired(&Port::widths(inputs), |b, x| {
        let mut nodes = vec![Bit::ZERO; 1 + graph.input_count];
        reads.iter().zip(x.concat()).for_each(|(&input, bit)| nodes[1 + input] = bit);
        let mut literal = |b: &mut Gates, nodes: &[Bit], code: u32| {
            let node = nodes.get(code as usize / 2).copied();
            is_whole &= node.is_some();
            node.map_or(Bit::ZERO, |node| if code % 2 == 1 { b.not(node) } else { node })
        };
        for gate in &graph.and_gates {
            let [x, y] = gate.inputs.map(|code| literal(b, &nodes, code));
            nodes.push(b.and(x, y));
        }
        writes.iter().map(|&output| literal(b, &nodes, graph.outputs[output])).collect()
    });
    is_whole.then_some(circuit).ok_or_else(|| malformed("it reads a node that it does not define"))
}
