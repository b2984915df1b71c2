//! `gfsmith verify`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use gfsmith_circuits::netlist::MOST_BYTES;
use gfsmith_circuits::task::{MOST_GATE_DEGREE, MOST_INVERSE_DEGREE, Request, Task};
use gfsmith_math::spec::{Error, Spec};
use gfsmith_software::pipeline::Resolved;
use rayon::prelude::*;

use super::gates::Hardware;
use super::source::Source;
use super::{print, progress_bar, spinner};
use crate::verify::Purpose;

#[derive(clap::Args)]
pub struct Arguments {
    /// Check this combinational circuit instead, in AIGER with symbols
    #[arg(long, value_name = "FILE", conflicts_with_all = [
        "goal", "max_depth", "effort", "variant", "via", "stages", "digit", "state", "handshake", "enable", "reset", "hold", "dpi",
    ])]
    netlist: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    hardware: Hardware,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let request = self.hardware.request()?;
        self.source.with_spec(|spec| {
            if let Some(path) = &self.netlist {
                return prove_netlist(spec, &request.clone().unwrap_or_default(), path);
            } else if let Some(request) = &request {
                return Task::all(&Task::resolve(spec)?, request)?
                    .iter()
                    .try_for_each(prove_circuits);
            }
            let spinner = spinner("building the field");
            let resolved = Resolved::new(spec)?;
            drop(spinner);
            prove_strategies(&resolved)?;
            let m = resolved.field.degree();
            let has_circuits = resolved.options.strategy.is_none()
                && resolved.field.binary().is_some()
                && m <= MOST_GATE_DEGREE;
            let ops = ["mul", "square", "inv"].into_iter().filter(|_| has_circuits);
            ops.filter(|&op| op != "inv" || m <= MOST_INVERSE_DEGREE)
                .try_for_each(|op| prove_circuits(&Task::new(&resolved, op, &Request::default())?))
        })
    }
}

fn prove_strategies(resolved: &Resolved) -> Result<(), Error> {
    let _spinner = spinner("building and proving each strategy");
    crate::verify::prove_all(resolved, |plan, purpose| {
        let (strategy, steps) = (plan.machine.strategy(), plan.steps());
        let title = match purpose {
            Purpose::Named => strategy,
            Purpose::Auto => "auto".to_owned(),
            Purpose::SmallCpus => "C for 32-bit CPUs".to_owned(),
        };
        let bar = progress_bar(steps.len());
        bar.set_message(title.clone());
        // The first failure in order, so that the report is the same on every run.
        let steps = steps.into_par_iter().inspect(|_| bar.inc(1));
        let failure = steps.find_map_first(|step| plan.prove(step).err());
        bar.finish_and_clear();
        failure.map_or(Ok(()), Err)?;
        print(&format!(
            "{title:20} product proved (bilinear; {} basis pairs), square proved, the rest tested",
            resolved.field.degree().pow(2)
        ))
    })
}

fn prove_circuits(task: &Task) -> Result<(), Error> {
    let spinner = spinner("building and proving circuits");
    let modules = task.modules(None)?;
    let checks: Vec<_> = modules.par_iter().map(|module| task.check(module, true)).collect();
    drop(spinner);
    modules.iter().zip(checks).try_for_each(|(module, check)| {
        let how = if check?.1 { "proved" } else { "tested" };
        print(&format!("circuit {} {} {how}: {}", task.op, module.name, module.counts))
    })
}

fn prove_netlist(spec: &Spec, request: &Request, path: &Path) -> Result<(), Error> {
    request.check_default(spec)?;
    let [task] = &Task::all(&Task::resolve(spec)?, request)?[..] else {
        return Err(Error::new("a netlist is one operation")
            .help("give --op once")
            .located("--op"));
    };
    let (mut file, located) =
        (Vec::new(), |error: Error| error.located(path.display().to_string()));
    let length = File::open(path)
        .and_then(|source| source.take(MOST_BYTES as u64 + 1).read_to_end(&mut file));
    if length.map_err(|error| located(Error::new(format!("cannot read the netlist: {error}"))))?
        > MOST_BYTES
    {
        let message = format!("the netlist is past the limit of {} MiB", MOST_BYTES >> 20);
        return Err(located(Error::new(message).help("write binary AIGER, which is far shorter")));
    }
    let spinner = spinner("proving the netlist");
    let why = task.prove_netlist(&file).map_err(located)?;
    drop(spinner);
    print(&format!("netlist {} proved: {why}", task.op))
}
