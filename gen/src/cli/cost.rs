//! `gfsmith cost`.

use std::path::PathBuf;

use serde_json::{Value as Json, json};

use super::gates::Circuit;
use super::json::to_json;
use super::report::{Report, Row, Section};
use super::source::Sources;
use super::{print, spinner};
use crate::pipeline::gates::{Counts, Task};
use crate::spec::{Error, Spec};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also write a page that plots area against depth
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    sources: Sources,
    #[command(flatten)]
    circuit: Circuit,
}

/// A resolved spec, and its variants.
type Costs = (Spec, Vec<(String, Counts)>);

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        Report::check_path(self.html.as_deref())?;
        let request = self.circuit.request()?;
        let tasks = self.sources.with_each(|spec| {
            let resolved = Task::resolve(spec)?;
            Ok((Task::new(&resolved, &request)?, resolved.spec))
        })?;
        let costs = |(task, spec): (Task, Spec)| {
            let _spinner = spinner("building circuits");
            let (variants, cases) = (task.variants()?, task.cases());
            variants.iter().try_for_each(|variant| task.check(variant, &cases))?;
            let mut rows: Vec<_> =
                variants.into_iter().map(|v| (v.name, v.circuit.counts)).collect();
            rows.sort_by_key(|(_, counts)| (counts.gates(), counts.depth));
            Ok((spec, rows))
        };
        let all: Vec<Costs> = tasks.into_iter().map(costs).collect::<Result<_, Error>>()?;
        let is_on_front = |counts: &Counts| {
            let point = |counts: &Counts| (counts.gates(), counts.depth);
            let (gates, depth) = point(counts);
            let mut others = all.iter().flat_map(|(_, rows)| rows).map(|(_, other)| point(other));
            !others.any(|other| other != (gates, depth) && other.0 <= gates && other.1 <= depth)
        };
        let report = report(&all, is_on_front);
        self.html.map(|path| report.write_html(&path)).transpose()?;
        print(&if self.json { format!("{:#}", as_json(&all, is_on_front)) } else { report.text() })
    }
}

fn report(all: &[Costs], is_on_front: impl Fn(&Counts) -> bool) -> Report {
    let row = |(name, counts): &(String, Counts)| {
        let figures = [counts.and, counts.xor, counts.not, counts.gates(), counts.depth as usize];
        Row {
            cells: [name.clone()].into_iter().chain(figures.map(|n| n.to_string())).collect(),
            point: (counts.depth.into(), counts.gates() as f64),
            is_marked: is_on_front(counts),
        }
    };
    let section = |(spec, rows): &Costs| Section {
        title: spec.to_string(),
        rows: rows.iter().map(&row).collect(),
        footer: String::new(),
    };
    Report {
        title: "Area and depth",
        about: "{mark} is on the Pareto front: no circuit here is both as small and as shallow. \
                To emit a row, give its name to --variant."
            .to_owned(),
        headings: &["variant", "AND", "XOR", "NOT", "gates", "depth"],
        axes: ["Depth, in gates", "Area, in gates"],
        has_front: true,
        sections: all.iter().map(section).collect(),
    }
}

fn as_json(all: &[Costs], is_on_front: impl Fn(&Counts) -> bool) -> Json {
    let variants = all.iter().flat_map(|(spec, rows)| {
        rows.iter().map(|(name, counts)| {
            json!({
                "name": name, "and": counts.and, "xor": counts.xor, "not": counts.not,
                "depth": counts.depth, "pareto": is_on_front(counts), "spec": to_json(spec),
            })
        })
    });
    json!({"spec": to_json(&all[0].0), "variants": variants.collect::<Vec<_>>()})
}
