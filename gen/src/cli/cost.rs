//! `gfsmith cost`.

use std::path::PathBuf;

use gfsmith_circuits::clocked::Module;
use gfsmith_circuits::task::{Counts, Goal, Task};
use gfsmith_math::spec::{Error, Spec};
use serde_json::{Value as Json, json};

use super::gates::Hardware;
use super::json::to_json;
use super::report::{Report, Row, Section};
use super::source::Sources;
use super::{print, spinner};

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
    hardware: Hardware,
}

/// The variants of one operation of a resolved spec.
struct Costs {
    spec: Spec,
    op: String,
    rows: Vec<(String, Counts)>,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        Report::check_path(self.html.as_deref())?;
        let request = self.hardware.request()?.unwrap_or_default();
        let area = Area(request.goal.and_then(Goal::table));
        let tasks = self.sources.with_each(|spec| {
            request.check_default(spec)?;
            let resolved = Task::resolve(spec)?;
            let tasks = Task::all(&resolved, &request)?;
            Ok(tasks.into_iter().map(|task| (task, resolved.spec.clone())).collect::<Vec<_>>())
        })?;
        let costs = |(task, spec): (Task, Spec)| {
            let _spinner = spinner("building circuits");
            let row =
                |module: Module| task.check(&module, false).map(|_| (module.name, module.counts));
            let mut rows = task
                .modules(Some(area.table()))?
                .into_iter()
                .map(row)
                .collect::<Result<Vec<_>, _>>()?;
            rows.sort_by_key(|(_, counts)| (area.of(counts), counts.depth));
            Ok(Costs { spec, op: task.op, rows })
        };
        let all: Vec<Costs> =
            tasks.into_iter().flatten().map(costs).collect::<Result<_, Error>>()?;
        let report = report(&all, area);
        self.html.map(|path| report.write_html(&path)).transpose()?;
        print(&if self.json { format!("{:#}", as_json(&all, area)) } else { report.text() })
    }
}

/// What area is measured in: lookup tables of so many inputs where those are the goal, and else gates.
#[derive(Clone, Copy)]
struct Area(Option<usize>);

impl Area {
    fn table(self) -> usize {
        self.0.unwrap_or(6)
    }

    fn of(self, counts: &Counts) -> usize {
        self.0.map_or(counts.gates(), |_| counts.luts)
    }

    /// Whether no other circuit for the operation is as small and as shallow, with as few flip-flops.
    fn is_on_front(self, all: &[Costs], op: &str, counts: &Counts) -> bool {
        let point = |counts: &Counts| [self.of(counts), counts.depth as usize, counts.flip_flops];
        let (own, rows) = (
            point(counts),
            all.iter().filter(|costs| costs.op == op).flat_map(|costs| &costs.rows),
        );
        !rows
            .map(|row| point(&row.1))
            .any(|other| other != own && other.iter().zip(own).all(|(&a, b)| a <= b))
    }
}

fn report(all: &[Costs], area: Area) -> Report {
    let is_clocked = all[0].rows[0].1.flip_flops > 0;
    let has_several = all.iter().any(|costs| costs.op != all[0].op);
    let row = |op: &str, (name, counts): &(String, Counts)| {
        let mut figures = vec![counts.and, counts.xor, counts.not];
        figures.extend(is_clocked.then_some(counts.mux));
        figures.extend([counts.gates(), counts.depth as usize]);
        figures.extend(is_clocked.then_some(counts.flip_flops));
        figures.push(counts.luts);
        Row {
            cells: [name.clone()].into_iter().chain(figures.iter().map(usize::to_string)).collect(),
            point: (counts.depth.into(), area.of(counts) as f64),
            is_marked: area.is_on_front(all, op, counts),
        }
    };
    let section = |Costs { spec, op, rows }: &Costs| Section {
        title: if has_several { format!("{op}: {spec}") } else { spec.to_string() },
        rows: rows.iter().map(|each| row(op, each)).collect(),
        footer: String::new(),
    };
    Report {
        title: "Area and depth",
        about: format!(
            "{{mark}} is on the Pareto front: no circuit here is both as small and as shallow{}. \
             LUTs are an estimate, for tables of {} inputs. To emit a row, give its name to --variant.",
            if is_clocked { ", with as few flip-flops" } else { "" },
            area.table()
        ),
        headings: match is_clocked {
            true => {
                &["variant", "AND", "XOR", "NOT", "MUX", "gates", "depth", "flip-flops", "LUTs"]
            }
            false => &["variant", "AND", "XOR", "NOT", "gates", "depth", "LUTs"],
        },
        axes: ["Depth, in gates", area.0.map_or("Area, in gates", |_| "Area, in LUTs")],
        has_front: !has_several,
        sections: all.iter().map(section).collect(),
    }
}

fn as_json(all: &[Costs], area: Area) -> Json {
    let variants = all.iter().flat_map(|Costs { spec, op, rows }| {
        rows.iter().map(move |(name, counts)| {
            json!({
                "name": name, "op": op, "and": counts.and, "xor": counts.xor, "not": counts.not,
                "mux": counts.mux, "gates": counts.gates(), "flip_flops": counts.flip_flops,
                "luts": counts.luts, "depth": counts.depth, "pareto": area.is_on_front(all, op, counts), "spec": to_json(spec),
            })
        })
    });
    json!({"spec": to_json(&all[0].spec), "lut_inputs": area.table(), "variants": variants.collect::<Vec<_>>()})
}
