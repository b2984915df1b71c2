//! `gfsmith verify`.

use rayon::prelude::*;

use super::source::Source;
use super::{print, progress_bar};
use crate::pipeline::Resolved;
use crate::spec::Error;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        self.source.with_spec(|spec| {
            let resolved = Resolved::new(spec)?;
            let m = resolved.field.degree();
            for plan in resolved.plans_to_prove()? {
                let bar = progress_bar(plan.proof_steps());
                bar.set_message(plan.name());
                // The first failure in order, so that the report is the same on every run.
                let steps = (0..plan.proof_steps()).into_par_iter().inspect(|_| bar.inc(1));
                let failure = steps.find_map_first(|step| plan.prove(step).err());
                bar.finish_and_clear();
                failure.map_or(Ok(()), Err)?;
                print(&format!(
                    "{:20} product proved (bilinear; {} basis pairs), square proved, the rest tested",
                    plan.name(),
                    m * m
                ))?;
            }
            Ok(())
        })
    }
}
