//! VHDL-93: one signal a gate, with a test bench.

use std::fmt::Write;

use gfsmith_math::algebra::Poly;
use gfsmith_templates::Page;

use super::Design;
use super::hdl::{self, Dialect, Timing};
use crate::circuit::Gate;

/// `NAME_OP.vhd` and its bench.
pub fn pages(design: &Design) -> Vec<Page> {
    let (common, Vhdl { mut signals, bits, statements }) =
        (hdl::context(design), hdl::body(design));
    signals.extend(
        bits.chunks(10).map(|names| format!("  signal {} : std_logic;\n", names.join(", "))),
    );
    // VHDL-93 takes only some bytes, even in a comment.
    let plain = |c: char| if c.is_ascii() { c.to_string() } else { c.escape_unicode().to_string() };
    let header: Vec<String> =
        design.header.iter().map(|line| line.chars().map(plain).collect()).collect();
    // A case is one number, with its first value at the top.
    let widths = design.case_widths();
    let row = |values: &Vec<Poly>| {
        let all = values
            .iter()
            .zip(&widths)
            .fold(Poly::ZERO, |all, (value, &bits)| &all.shl(bits) + value);
        all.to_hex(widths.iter().sum())[2..].to_owned()
    };
    let rows = common["table"].get("rows").cloned();
    let rows = rows.unwrap_or_else(|| design.cases.iter().map(row).collect());
    let template = match design.clocking.timing {
        Timing::Serial(..) => "vhdl/serial.vhd.tera",
        _ => "vhdl/entity.vhd.tera",
    };
    let page = |suffix: &str, template| {
        Page::new(design.module() + suffix, template).with(&common).set("header", &header)
    };
    vec![
        page(".vhd", template).set("signals", &signals).set("gates", &statements),
        page("_tb.vhd", "vhdl/bench.vhd.tera").set("rows", &rows),
    ]
}

#[derive(Default)]
struct Vhdl {
    /// The declarations of vectors, and the names of single bits.
    signals: String,
    bits: Vec<String>,
    statements: String,
}

impl Dialect for Vhdl {
    const ZERO: &str = "'0'";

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

    fn choice(select: &str, high: &str, low: &str) -> String {
        format!("{high} when {select} = '1' else {low}")
    }

    fn comment(&mut self, text: &str) {
        let _ = writeln!(self.statements, "\n  -- {text}");
    }

    fn gate(&mut self, name: &str, gate: Gate, operands: &[String]) {
        let value = match gate {
            Gate::And(..) => operands.join(" and "),
            Gate::Xor(..) => operands.join(" xor "),
            Gate::Xnor(..) => operands.join(" xnor "),
            _ => format!("not {}", operands[0]),
        };
        self.bits.push(name.to_owned());
        self.assign(name, &value);
    }

    fn vector(&mut self, name: &str, bits: usize, value: Option<&str>) {
        let _ =
            writeln!(self.signals, "  signal {name} : std_logic_vector({} downto 0);", bits - 1);
        value.inspect(|value| self.assign(name, value));
    }

    fn register(&mut self, name: &str, bits: Option<usize>) {
        match bits {
            Some(bits) => self.vector(name, bits, None),
            None => self.bits.push(name.to_owned()),
        }
    }

    fn assign(&mut self, target: &str, value: &str) {
        let _ = writeln!(self.statements, "  {target} <= {value};");
    }

    fn clocked(&mut self, condition: Option<&str>, stores: &[[String; 2]]) {
        let condition = condition.map(|signal| format!(" and {signal} = '1'")).unwrap_or_default();
        let _ = writeln!(
            self.statements,
            "  process (clk) begin\n    if rising_edge(clk){condition} then"
        );
        self.statements.extend(
            stores.iter().map(|[register, value]| format!("      {register} <= {value};\n")),
        );
        self.statements += "    end if;\n  end process;\n";
    }
}
