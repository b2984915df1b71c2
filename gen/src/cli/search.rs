//! `gfsmith search`.

use clap::value_parser;
use gfsmith_math::spec::{Error, MAX_DEGREE};
use serde_json::json;

use super::json::to_json;
use super::{print, progress_bar, self_dual};
use crate::search::basis::{Candidate, base_degrees, bases};

#[derive(clap::Subcommand)]
pub enum Arguments {
    /// Rank normal bases of GF(2^M), and their extensions, by density
    Basis {
        /// The total degree
        #[arg(long, value_name = "M", value_parser = value_parser!(u16).range(1..=MAX_DEGREE as i64))]
        degree: u16,
        /// The most elements to try in each base field. A field of no more is searched in full
        #[arg(long, value_name = "N", default_value_t = 1 << 22, value_parser = value_parser!(u64).range(1..=1 << 32))]
        budget: u64,
        /// The most bases to print
        #[arg(long, value_name = "N", default_value_t = 10, value_parser = value_parser!(u16).range(1..))]
        top: u16,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Find the lightest self-dual normal bases of GF(Q^N) over GF(Q)
    SelfDual(self_dual::Arguments),
    /// Join the shards of a search for self-dual bases
    Merge(self_dual::Merge),
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let (degree, budget, top, json) = match self {
            Self::Basis { degree, budget, top, json } => (degree, budget, top, json),
            Self::SelfDual(arguments) => return arguments.run(),
            Self::Merge(arguments) => return arguments.run(),
        };
        let bar = progress_bar(base_degrees(degree.into()).len());
        let candidates = bases(degree.into(), budget, top.into(), |n| {
            bar.set_message(format!("bases of degree {n}"));
            bar.inc(1);
        });
        bar.finish_and_clear();
        if json {
            let candidate = |Candidate { spec, density, family, proved }: &Candidate| {
                json!({
                    "spec": to_json(spec), "density": density, "family": family,
                    "proved_least": proved,
                })
            };
            return print(&format!(
                "{:#}",
                json!({"candidates": candidates.iter().map(candidate).collect::<Vec<_>>()})
            ));
        }
        let block = |Candidate { spec, density, family, proved }: &Candidate| {
            let how = if *proved { "proved least" } else { "the least found" };
            format!("# density {density}: {how} for {family}\n{}", spec.lines().join("\n"))
        };
        print(&candidates.iter().map(block).collect::<Vec<_>>().join("\n\n"))
    }
}
