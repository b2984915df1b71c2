//! `gfsmith verify`.

use gfsmith_circuits::task::{MOST_GATE_DEGREE, MOST_INVERSE_DEGREE, Request, Task, unrolled};
use gfsmith_math::spec::Error;
use gfsmith_software::pipeline::Resolved;
use rayon::prelude::*;

use super::gates::Hardware;
use super::source::Source;
use super::{print, progress_bar, spinner};
use crate::verify::Purpose;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    hardware: Hardware,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let request = self.hardware.request()?;
        self.source.with_spec(|spec| {
            if let Some(request) = &request {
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
    let variants = match task.request.digit {
        Some(digit) => vec![unrolled(&task.serial(digit)?)],
        None => task.variants()?,
    };
    variants.par_iter().find_map_first(|variant| task.prove(variant).err()).map_or(Ok(()), Err)?;
    drop(spinner);
    variants.iter().try_for_each(|variant| {
        let how = if task.has_proof(variant) { "proved" } else { "tested" };
        print(&format!("circuit {} {} {how}: {}", task.op, variant.name, variant.circuit.counts))
    })
}
