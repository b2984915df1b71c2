//! `gfsmith bench`.

mod compiler;
mod criterion;
mod entrants;
mod operations;
mod race;

use std::path::PathBuf;

use gfsmith_math::spec::{Error, Key};
use gfsmith_software::pipeline::Resolved;
use serde_json::{Value as Json, json};

use super::json::to_json;
use super::report::{Report, Row, Section};
use super::source::Sources;
use super::{note, print};

use entrants::{Entrant, entrants, formula_entrants, operation_entrants};

use compiler::Compiler;
use race::Time;

#[derive(clap::Args)]
pub struct Arguments {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also write a page with charts
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a criterion crate that times the Rust output. C is then timed only for --json or --html
    #[arg(long, value_name = "DIR")]
    criterion: Option<PathBuf>,
    #[command(flatten)]
    sources: Sources,
}

/// One spec's entrants, each with its latency and throughput, the fastest first.
struct Ranking<'a>(Vec<(&'a Entrant, [Time; 2])>);

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        Report::check_path(self.html.as_deref())?;
        let both = self.sources.with_each(|spec| {
            Resolved::new(spec)?
                .plan()?
                .working_gain()
                .inspect(|&gain| note(&super::info::advice(gain)));
            Ok((entrants(spec)?, (formula_entrants(spec)?, operation_entrants(spec)?)))
        })?;
        let (fields, (formulas, bases)): (Vec<_>, (Vec<_>, Vec<_>)) = both.into_iter().unzip();
        if let Some(directory) = &self.criterion {
            criterion::write(directory, &fields)?;
            if !self.json && self.html.is_none() {
                return print(&format!("Run `cargo bench` in {}", directory.display()));
            }
        }
        let (compiler, all) = (
            Compiler::from_environment()?,
            fields.iter().chain(&formulas).chain(&bases).flatten().collect::<Vec<_>>(),
        );
        note(&format!("timing {} variants, built by {compiler}", all.len()));
        let mut times = race::run(&all, &compiler)?.into_iter();
        let mut pairs = times.by_ref().map(|times| [times[0], times[1]]);
        let rankings: Vec<Ranking> =
            fields.iter().map(|field| Ranking::new(field, &mut pairs)).collect();
        let formulas: Vec<_> = formulas.iter().flatten().zip(pairs).collect();
        let bases: Vec<_> = bases.iter().flatten().zip(times).collect();
        let report = Report {
            title: "Time of a product",
            about: format!(
                "{{mark}} is the strategy with the best throughput. Times are medians, in \
                 nanoseconds, and a spread is the distance between the quartiles. The speed-up \
                 is in throughput, over the generic path. Built by {compiler}"
            ),
            headings: &["variant", "latency", "spread", "throughput", "spread", "speed-up"],
            axes: ["Latency, in nanoseconds", "Throughput, in nanoseconds"],
            has_front: false,
            sections: rankings.iter().map(Ranking::section).collect(),
        };
        // The results come first, so that a page that cannot be written does not lose them.
        print(&if self.json {
            let mut json = as_json(&rankings, &formulas, &compiler);
            json["operations"] = operations::json(&bases);
            format!("{json:#}")
        } else {
            report.text() + &operations::text(&bases) + &formulas_text(&formulas)
        })?;
        self.html.map_or(Ok(()), |path| report.write_html(&path))
    }
}

impl<'a> Ranking<'a> {
    fn new(entrants: &'a [Entrant], times: impl Iterator<Item = [Time; 2]>) -> Self {
        let mut rows: Vec<_> = entrants.iter().zip(times).collect();
        rows.sort_by(|(_, [_, a]), (_, [_, b])| a.median.total_cmp(&b.median));
        Self(rows)
    }

    /// The first row that is the generic path, or else the first that is not.
    fn first(&self, is_generic: bool) -> &(&'a Entrant, [Time; 2]) {
        self.0.iter().find(|row| row.0.is_generic() == is_generic).unwrap_or(&self.0[0])
    }

    fn section(&self) -> Section {
        let ((winner, _), (generic, [_, baseline])) = (self.first(false), self.first(true));
        let row = |(entrant, times @ [latency, throughput]): &(&Entrant, [Time; 2])| {
            let figures = times
                .iter()
                .flat_map(|t| [format!("{:.2}", t.median), format!("{:.0}%", 100.0 * t.spread)]);
            let speed_up = format!("{:.2}x", baseline.median / throughput.median);
            Row {
                cells: [entrant.name.clone()]
                    .into_iter()
                    .chain(figures)
                    .chain([speed_up])
                    .collect(),
                point: (latency.median, throughput.median),
                is_marked: entrant.name == winner.name,
            }
        };
        Section {
            title: winner.spec.without(Key::Strategy).to_string(),
            rows: self.0.iter().map(row).collect(),
            footer: format!(
                "The generic path ran on {}. \
                 To pin the winner, add this line to the spec:\n\nstrategy = \"{}\"",
                generic.spec, winner.name
            ),
        }
    }
}

/// Each formula, with its time by operators and on slices.
type Formulas<'a> = [(&'a Entrant, [Time; 2])];

fn formulas_text(formulas: &Formulas) -> String {
    let row = |(entrant, [operators, slices]): &(&Entrant, [Time; 2])| {
        let (name, plain, own) = (&entrant.name, operators.median, slices.median);
        format!("\n  {name:20}{plain:12.2}{own:12.2}{:11.2}x", plain / own)
    };
    let heading = format!(
        "\n\nFormulas, in nanoseconds an element:\n\n  {:20}{:>12}{:>12}{:>12}",
        "formula", "operators", "slices", "speed-up"
    );
    formulas
        .first()
        .map_or(String::new(), |_| heading + &formulas.iter().map(row).collect::<String>())
}

fn as_json(rankings: &[Ranking], formulas: &Formulas, compiler: &Compiler) -> Json {
    let variants = rankings.iter().flat_map(|ranking| &ranking.0).map(|(entrant, [latency, throughput])| {
        json!({
            "name": entrant.name, "latency_ns": latency.median, "throughput_ns": throughput.median,
            "latency_spread": latency.spread, "throughput_spread": throughput.spread,
            "spec": to_json(&entrant.spec),
        })
    });
    let winners: Vec<Json> =
        rankings.iter().map(|ranking| to_json(&ranking.first(false).0.spec)).collect();
    let formulas = formulas.iter().map(|(entrant, [operators, slices])| {
        json!({"name": entrant.name, "operators_ns": operators.median, "slices_ns": slices.median})
    });
    json!({
        "formulas": formulas.collect::<Vec<_>>(),
        "spec": to_json(&rankings[0].first(false).0.spec.without(Key::Strategy)),
        "compiler": compiler.to_string(), "winners": winners, "variants": variants.collect::<Vec<_>>(),
    })
}
