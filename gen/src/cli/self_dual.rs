//! `gfsmith search self-dual`, and the merge of its shards.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::value_parser;
use gfsmith_math::spec::{Error, MAX_DEGREE, Spec};
use indicatif::{HumanCount, HumanDuration};
use rayon::prelude::*;
use serde_json::{Value as Json, json};

use super::checkpoint::{Checkpoint, Lightest};
use super::json::to_json;
use super::{note, print, progress_bar, spinner};
use crate::search::self_dual::{Best, Problem, Search};

/// How long a round of work should take. The checkpoint is written after each.
const ROUND: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Arguments {
    /// The order of the field below: a prime power
    #[arg(long, value_name = "Q")]
    q: u64,
    /// The degree over that field
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_DEGREE as i64))]
    degree: u16,
    /// Construct one basis, and do not search
    #[arg(long, conflicts_with_all = ["checkpoint", "shard"])]
    one: bool,
    /// Save progress here every second, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Do only part I of N, counted from 1, and print its checkpoint for `gfsmith search merge`
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(u64, u64)>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(i, n)| i.trim().parse().ok().zip(n.trim().parse().ok()));
    numbers.filter(|(i, n)| (1..=*n).contains(i)).ok_or("write I/N, with I from 1 to N")
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let problem = Problem::new(self.q, self.degree.into())?;
        if self.one {
            let spinner = spinner("constructing a basis");
            let (weight, spec) = problem.one();
            drop(spinner);
            return report(&problem, &[("weight", weight as u64)], &spec, self.json);
        }
        let mut state = Checkpoint::new(self.q, self.degree, self.shard.unwrap_or((1, 1)))?;
        if let Some(path) = self.checkpoint.as_deref().filter(|path| path.exists()) {
            let stored = Checkpoint::read(path)?;
            if (stored.search(), stored.shard) != (state.search(), state.shard) {
                let (name, shard, search) = (path.display(), stored.shard, stored.search());
                return Err(Error::new(format!(
                    "`{name}` is of another search: shard {shard} of {search}"
                ))
                .help("it was left as it is; give those arguments, or another file"));
            }
            state = stored;
        }
        let search = start(&problem);
        self.walk(&*search, &mut state)?;
        match self.shard {
            Some(_) => print(&state.to_json()),
            None => conclude(&problem, &*search, state.best.map(|best| best.0), self.json),
        }
    }

    fn walk(&self, search: &dyn Search, state: &mut Checkpoint) -> Result<(), Error> {
        let save =
            |state: &Checkpoint| self.checkpoint.iter().try_for_each(|path| state.write(path));
        save(state)?;
        let (end, start, pieces) =
            (state.range().end, state.next, 8 * rayon::current_num_threads() as u64);
        let bar = progress_bar((end - start) as usize);
        let (mut piece, mut bound, mut has_estimate) = (256, search.bound(), false);
        while state.next < end {
            let (clock, best, from) = (Instant::now(), state.best.map(|best| best.0), state.next);
            bound = best.map_or(bound, |best| best.weight.min(bound));
            let edge = |i: u64| end.min(from + i * piece);
            let ranges =
                (0..pieces).into_par_iter().map(|i| edge(i)..edge(i + 1)).filter(|r| !r.is_empty());
            let found = ranges.map(|range| search.scan(range, bound)).reduce(|| None, Best::merge);
            (state.next, state.best) = (edge(pieces), Best::merge(best, found).map(Lightest));
            let elapsed = clock.elapsed();
            if !has_estimate && (elapsed > ROUND / 50 || state.next == end) {
                let left =
                    elapsed.as_secs_f64() * (end - start) as f64 / (state.next - from) as f64;
                let (count, time) = (
                    HumanCount(end - start),
                    HumanDuration(Duration::from_secs_f64(left.max(1.0))),
                );
                note(&format!("weighing {count} bases, in about {time} at most"));
                has_estimate = true;
            }
            save(state)?;
            bar.set_position(state.next - start);
            piece = (piece as f64 * ROUND.div_duration_f64(elapsed).min(8.0)).ceil() as u64;
        }
        bar.finish_and_clear();
        Ok(())
    }
}

fn start(problem: &Problem) -> Box<dyn Search> {
    let _spinner = spinner("constructing a first basis");
    problem.start(true)
}

#[derive(clap::Args)]
pub struct Merge {
    /// The checkpoint or the output of every shard
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Merge {
    pub fn run(self) -> Result<(), Error> {
        let shards: Vec<Checkpoint> =
            self.files.iter().map(|path| Checkpoint::read(path)).collect::<Result<_, _>>()?;
        let (first, mut seen) = (&shards[0], std::collections::BTreeSet::new());
        for (path, shard) in self.files.iter().zip(&shards) {
            let (problem, help) = match () {
                () if shard.search() != first.search() => (
                    format!("is of {}, and the first file of {}", shard.search(), first.search()),
                    "give the shards of one search",
                ),
                () if !seen.insert(shard.shard) => {
                    (format!("repeats shard {}", shard.shard), "give each shard once")
                }
                () if shard.next < shard.range().end => {
                    ("is not finished".to_owned(), "resume it with --checkpoint")
                }
                () => continue,
            };
            return Err(Error::new(format!("`{}` {problem}", path.display())).help(help));
        }
        let missing: Vec<String> = (1..=first.shards)
            .filter(|i| !seen.contains(i))
            .take(10)
            .map(|i| i.to_string())
            .collect();
        if !missing.is_empty() {
            let count = first.shards - seen.len() as u64;
            return Err(Error::new(format!(
                "{count} of {} shards are missing, first {}",
                first.shards,
                missing.join(", ")
            ))
            .help(format!("run each with `--shard I/{}`, and give its file too", first.shards)));
        }
        let problem = Problem::new(first.q, first.degree.into())?;
        let best = shards.iter().map(|shard| shard.best.map(|best| best.0)).fold(None, Best::merge);
        conclude(&problem, &*start(&problem), best, self.json)
    }
}

fn conclude(
    problem: &Problem,
    search: &dyn Search,
    best: Option<Best>,
    json: bool,
) -> Result<(), Error> {
    let found = best.map(|best| (best, search.basis(Some(best.first))));
    let (best, (_, spec)) =
        found.filter(|(best, (weight, _))| best.weight == *weight).ok_or_else(|| {
            Error::new("a checkpoint is damaged: the basis that it names does not have its weight")
                .help("search again, with a new file")
        })?;
    report(problem, &[("min_weight", best.weight as u64), ("multiplier", best.count)], &spec, json)
}

/// The figures are comments, so that all the text is a spec to paste.
fn report(
    problem: &Problem,
    figures: &[(&str, u64)],
    spec: &Spec,
    as_json: bool,
) -> Result<(), Error> {
    let generators = problem.generators();
    let mut json: serde_json::Map<_, _> =
        figures.iter().map(|&(name, value)| (name.to_owned(), value.into())).collect();
    json.insert(
        "generators".to_owned(),
        u64::try_from(&generators).map_or_else(|_| json!(generators.to_string()), Json::from),
    );
    if !as_json {
        let comments = json.iter().map(|(name, value)| {
            format!("# {}: {}", name.replace("min_", "least "), value.to_string().trim_matches('"'))
        });
        return print(&comments.chain(spec.lines()).collect::<Vec<_>>().join("\n"));
    }
    json.insert("spec".to_owned(), to_json(spec));
    print(&format!("{:#}", Json::from(json)))
}
