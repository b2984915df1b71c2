//! The flags that choose a circuit.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;
use gfsmith_circuits::clocked::Reset;
use gfsmith_circuits::task::{DEFAULT_EFFORT, Goal, Request, Task};
use gfsmith_math::spec::Error;

use super::source::Sources;

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Circuit")]
struct Circuit {
    /// mul (the default), square, sqrt, inv, trace, solve, mul_NAME for a constant, or a formula's
    /// name; in convert, forward or back. Repeat it for several
    #[arg(long)]
    op: Vec<String>,
    /// What to have least of [default: area]
    #[arg(long, ignore_case = true, value_parser = goal())]
    goal: Option<Goal>,
    /// The most gates on any path: with --stages in a stage, and with --digit in a round
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(..=1000))]
    max_depth: Option<u32>,
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=100),
        help = format!("How long to search. The same N always gives the same circuit [default: {DEFAULT_EFFORT}]"))]
    effort: Option<u8>,
    /// One row of `gfsmith cost`
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,
    /// Compute in this other basis, with the changes of basis merged in
    #[arg(long, value_name = "SPEC")]
    via: Option<PathBuf>,
    /// A map to merge before the operation: the image of each bit from bit 0, as in 0x1,0x2,... + 0x63,
    /// or GFNI's 64-bit matrix
    #[arg(long, value_name = "MAP")]
    affine_in: Option<String>,
    /// A map to merge after the operation
    #[arg(long, value_name = "MAP")]
    affine_out: Option<String>,
}

fn goal() -> impl TypedValueParser<Value = Goal> {
    PossibleValuesParser::new(Goal::NAMED.map(|named| named.0)).map(|name| {
        Goal::NAMED
            .iter()
            .find(|named| named.0.eq_ignore_ascii_case(&name))
            .map_or(Goal::Area, |named| named.1)
    })
}

impl Circuit {
    fn request(&self) -> Result<Request, Error> {
        let via = |path: &PathBuf| {
            Sources::of(&[path]).with_each(Task::resolve).map(|mut one| one.remove(0).spec)
        };
        Ok(Request {
            ops: self.op.clone(),
            goal: self.goal,
            max_depth: self.max_depth,
            effort: self.effort.map(usize::from),
            variant: self.variant.clone(),
            via: self.via.as_ref().map(via).transpose()?,
            affine: [self.affine_in.clone(), self.affine_out.clone()],
            ..Request::default()
        })
    }
}

/// The flags that shape a circuit, and those for how it is clocked.
#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Circuit")]
pub struct Hardware {
    /// Work on gates, as Verilog, VHDL and Bristol Fashion always do. Any flag below implies it
    #[arg(long)]
    gates: bool,
    #[command(flatten)]
    circuit: Circuit,
    /// A pipeline, with a latency of N cycles
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=256))]
    stages: Option<u32>,
    /// A digit-serial product, inverse or formula of one product, which takes D bits of b in each cycle
    #[arg(long, value_name = "D", value_parser = value_parser!(u16).range(1..),
        conflicts_with_all = ["stages", "via"])]
    digit: Option<u16>,
    /// The formula's input and result of this name are one register, and an output. Repeat it for several
    #[arg(long, value_name = "NAME")]
    state: Vec<String>,
    /// The ports in_valid, in_ready, out_valid and out_ready, by AXI-Stream's rules
    #[arg(long)]
    handshake: bool,
    /// An input `en`. While it is low, no register changes
    #[arg(long)]
    enable: bool,
    /// The kind of reset [default: sync-low]
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = Reset::NAMES)]
    reset: Option<String>,
    /// With --digit: the caller keeps this input steady, so it needs no register. Repeat it, or give `both` for all
    #[arg(long, value_name = "INPUT")]
    hold: Vec<String>,
    /// With Verilog, also the C model, its DPI-C wrapper, and a bench that compares the two
    #[arg(long)]
    dpi: bool,
}

impl Hardware {
    /// `None` if none of the flags is given.
    pub fn request(&self) -> Result<Option<Request>, Error> {
        let (stages, digit, dpi) = (self.stages, self.digit.map(usize::from), self.dpi);
        let reset = self.reset.as_ref().map(|name| name.to_lowercase());
        let reset = reset.map(|name| Reset {
            is_async: name.starts_with("async"),
            is_high: name.ends_with("high"),
        });
        let request = Request {
            stages,
            digit,
            enable: self.enable,
            reset,
            hold: self.hold.clone(),
            state: self.state.clone(),
            handshake: self.handshake,
            dpi,
            ..self.circuit.request()?
        };
        Ok((*self != Self::default()).then_some(request))
    }
}
