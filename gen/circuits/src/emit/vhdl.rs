//! VHDL-93: one signal a gate, with a test bench.

use std::fmt::Write;

use gfsmith_templates::Page;

use super::Design;
use super::bench::Bench;
use super::hdl::{Dialect, Printer, Store};
use crate::circuit::Gate;
use crate::clocked::Reset;

/// `NAME_OP.vhd` and its bench.
pub fn pages(design: &Design) -> Vec<Page> {
    let (printer, bench) = (Printer::new(design), Bench::new(design));
    let (common, Vhdl { mut signals, bits, kept, statements }) =
        (printer.context(), printer.body());
    signals.extend(
        bits.chunks(10).map(|names| format!("  signal {} : std_logic;\n", names.join(", "))),
    );
    signals.extend(kept.first().map(|_| "  attribute keep : string;\n"));
    signals.extend(
        kept.chunks(10).map(|names| {
            format!("  attribute keep of {} : signal is \"true\";\n", names.join(", "))
        }),
    );
    // VHDL-93 takes only some bytes, even in a comment.
    let plain = |c: char| if c.is_ascii() { c.to_string() } else { c.escape_unicode().to_string() };
    let header: Vec<String> =
        design.header.iter().map(|line| line.chars().map(plain).collect()).collect();
    let page = |suffix: &str, template| {
        Page::new(design.module() + suffix, template).with(&common).set("header", &header)
    };
    vec![
        page(".vhd", "vhdl/entity.vhd.tera").set("signals", &signals).set("gates", &statements),
        page("_tb.vhd", "vhdl/bench.vhd.tera").with(&bench.context()).set("rows", &bench.rows()),
    ]
}

fn is_high(condition: &str) -> String {
    if condition.contains(' ') {
        format!("({condition}) = '1'")
    } else {
        format!("{condition} = '1'")
    }
}

#[derive(Default)]
struct Vhdl {
    /// The declarations of vectors, and the names of single bits.
    signals: String,
    bits: Vec<String>,
    /// The names of the bits that synthesis must keep.
    kept: Vec<String>,
    statements: String,
}

impl Dialect for Vhdl {
    const BITS: [&str; 2] = ["'0'", "'1'"];
    const LOGIC: [&str; 3] = ["not ", " and ", " or "];

    fn bit(vector: &str, index: usize) -> String {
        format!("{vector}({index})")
    }

    fn runs(vector: &str, runs: &[(Option<usize>, usize)]) -> String {
        let run = |run: &(Option<usize>, usize)| match *run {
            (None, _) if runs.len() == 1 => "(others => '0')".to_owned(),
            (None, count) => format!("\"{}\"", "0".repeat(count)),
            (Some(low), 1) if runs.len() > 1 => Self::bit(vector, low),
            (Some(low), count) => format!("{vector}({} downto {low})", low + count - 1),
        };
        let line = |runs: &[_]| runs.iter().map(run).collect::<Vec<_>>().join(" & ");
        runs.chunks(8).map(line).collect::<Vec<_>>().join("\n    & ")
    }

    fn number(number: usize, bits: usize) -> String {
        format!("\"{number:0bits$b}\"")
    }

    fn less(counter: &str, _: usize) -> String {
        format!("std_logic_vector(unsigned({counter}) - 1)")
    }

    // Vectors of one length compare as numbers do, and this way an unknown bit draws no warning.
    fn below(counter: &str, bound: usize, bits: usize) -> String {
        let (relation, number) = if bound == 1 { ("=", 0) } else { ("<", bound) };
        format!("'1' when {counter} {relation} {} else '0'", Self::number(number, bits))
    }

    fn arm(condition: &str, value: &str) -> String {
        format!("{value} when {} else", is_high(condition))
    }

    fn comment(&mut self, text: &str) {
        let _ = writeln!(self.statements, "\n  -- {text}");
    }

    fn gate(&mut self, name: &str, gate: Gate, operands: &[String], is_kept: bool) {
        self.kept.extend(is_kept.then(|| name.to_owned()));
        let value = match gate {
            Gate::And(..) => operands.join(" and "),
            Gate::Xor(..) => operands.join(" xor "),
            Gate::Xnor(..) => operands.join(" xnor "),
            _ => format!("not {}", operands[0]),
        };
        self.bits.push(name.to_owned());
        self.assign(name, &value);
    }

    fn wire(&mut self, name: &str, bits: Option<usize>, value: Option<&str>) {
        self.register(name, bits);
        value.inspect(|value| self.assign(name, value));
    }

    fn register(&mut self, name: &str, bits: Option<usize>) {
        match bits {
            Some(bits) => {
                _ = writeln!(
                    self.signals,
                    "  signal {name} : std_logic_vector({} downto 0);",
                    bits - 1
                )
            }
            None => self.bits.push(name.to_owned()),
        }
    }

    fn assign(&mut self, target: &str, value: &str) {
        let _ = writeln!(self.statements, "  {target} <= {value};");
    }

    fn clocked(&mut self, reset: Option<Reset>, condition: Option<&str>, stores: &[Store]) {
        let lines = |column: usize| -> String {
            stores
                .iter()
                .map(|store| format!("      {} <= {};\n", store[0], store[column]))
                .collect()
        };
        let edge = "rising_edge(clk)".to_owned()
            + &condition.map(|signal| format!(" and {}", is_high(signal))).unwrap_or_default();
        let resets = |reset: Reset| format!("{} = '{}'", reset.port(), u8::from(reset.is_high));
        self.statements += &match reset {
            None => format!("  process (clk) begin\n    if {edge} then\n{}", lines(1)),
            Some(reset) if reset.is_async => format!(
                "  process (clk, {}) begin\n    if {} then\n{}    elsif {edge} then\n{}",
                reset.port(),
                resets(reset),
                lines(2),
                lines(1)
            ),
            Some(reset) => format!(
                "  process (clk) begin\n    if rising_edge(clk) then\n      if {} then\n{}      {}\n{}      end if;\n",
                resets(reset),
                textwrap::indent(&lines(2), "  "),
                condition
                    .map_or("else".to_owned(), |signal| format!("elsif {} then", is_high(signal))),
                textwrap::indent(&lines(1), "  ")
            ),
        };
        self.statements += "    end if;\n  end process;\n";
    }
}
