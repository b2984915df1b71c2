//! Builds the entrants into one program, runs it, and reads its times.

use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gfsmith_files::render;
use gfsmith_math::spec::Error;
use gfsmith_templates::{Page, Templates};
use indicatif::ProgressFinish;
use rayon::prelude::*;

use super::compiler::Compiler;
use super::entrants::Entrant;
use crate::cli::progress_bar;

const PASSES: usize = 41;

/// Nanoseconds for one operation.
#[derive(Clone, Copy)]
pub struct Time {
    pub median: f64,
    /// The distance between the quartiles, as a part of the median.
    pub spread: f64,
}

impl Time {
    fn of(mut samples: Vec<f64>) -> Self {
        samples.sort_by(f64::total_cmp);
        let quartile = |i: usize| samples[i * samples.len() / 4];
        Self { median: quartile(2), spread: (quartile(3) - quartile(1)) / quartile(2) }
    }
}

fn failed(error: io::Error) -> Error {
    Error::failure(format!("cannot build or run the benchmark: {error}"))
        .help("set TMPDIR to a directory where programs can be written and run")
}

/// The times of each entrant's loops. Its files go away whatever happens.
pub fn run(entrants: &[&Entrant], compiler: &Compiler) -> Result<Vec<Vec<Time>>, Error> {
    let stopped = Arc::new(AtomicBool::new(false));
    for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, stopped.clone()).map_err(failed)?;
        signal_hook::flag::register(signal, stopped.clone()).map_err(failed)?;
    }
    let directory = tempfile::Builder::new().prefix("gfsmith-bench-").tempdir().map_err(failed)?;
    let race = Race { entrants, compiler, directory: directory.path(), stopped: &stopped };
    let times = race.build().and_then(|program| race.time(&program));
    let outcome = race.go_on().and(times);
    drop(directory);
    // From here on, a signal ends the process at once.
    stopped.store(true, Ordering::Relaxed);
    outcome
}

struct Race<'a> {
    entrants: &'a [&'a Entrant],
    compiler: &'a Compiler,
    directory: &'a Path,
    stopped: &'a AtomicBool,
}

impl Race<'_> {
    fn go_on(&self) -> Result<(), Error> {
        if self.stopped.load(Ordering::Relaxed) {
            Err(Error::failure("interrupted"))
        } else {
            Ok(())
        }
    }

    /// Writes the pages, and compiles the last.
    fn object(&self, pages: &[Page]) -> Result<PathBuf, Error> {
        self.go_on()?;
        let mut source = PathBuf::new();
        for file in render(pages, &Templates::default())? {
            source = self.directory.join(&file.name);
            std::fs::write(&source, file.text).map_err(failed)?;
        }
        let object = source.with_extension("o");
        self.compiler.run(&["-c"], &[source], &object).map(|()| object)
    }

    fn build(&self) -> Result<PathBuf, Error> {
        let names: Vec<String> = (0..self.entrants.len()).map(|i| format!("entrant{i}")).collect();
        let main = Page::new("main.c".to_owned(), "bench/main.c.tera");
        let loops: Vec<_> =
            self.entrants.iter().zip(&names).flat_map(|(entrant, id)| entrant.timed(id)).collect();
        let mut objects = vec![
            self.object(&[main.set("loops", &loops).set("names", &names).set("passes", &PASSES)])?,
        ];
        let bar = progress_bar(names.len())
            .with_message("compiling")
            .with_finish(ProgressFinish::AndClear);
        let object = |(entrant, name): (&&Entrant, &String)| {
            self.object(&entrant.loops(name)?).inspect(|_| bar.inc(1))
        };
        let entrants = self.entrants.par_iter().zip(&names).with_max_len(1);
        objects.extend(entrants.map(object).collect::<Result<Vec<_>, _>>()?);
        let program = self.directory.join("race").with_extension(std::env::consts::EXE_EXTENSION);
        self.compiler.run(&[], &objects, &program).map(|()| program)
    }

    fn time(&self, program: &Path) -> Result<Vec<Vec<Time>>, Error> {
        let bar = progress_bar(PASSES).with_message("timing").with_finish(ProgressFinish::AndClear);
        let mut command = Command::new(program);
        let mut child =
            command.current_dir(self.directory).stdout(Stdio::piped()).spawn().map_err(failed)?;
        let lines = child.stdout.take().into_iter().flat_map(|out| BufReader::new(out).lines());
        let lines = lines.map_while(|line| line.ok().filter(|_| self.go_on().is_ok()));
        let lines: Vec<String> = lines.inspect(|_| bar.inc(1)).collect();
        let status = child.wait().map_err(failed)?;
        let wrong = lines.iter().find_map(|line| {
            self.entrants.get(line.strip_prefix("wrong ")?.parse::<usize>().ok()?)
        });
        if let Some(Entrant { name, .. }) = wrong {
            return Err(Error::failure(format!(
                "`{name}`, built by `{}`, gives a wrong result",
                self.compiler
            ))
            .help("try without CFLAGS; if it stays wrong, please report it with the spec"));
        }
        let numbers =
            |line: &String| line.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        let passes: Vec<Vec<f64>> = lines.iter().map(numbers).collect();
        let counts: Vec<usize> =
            self.entrants.iter().map(|entrant| entrant.timed("").len()).collect();
        if !status.success()
            || passes.is_empty()
            || passes.iter().any(|pass| pass.len() != counts.iter().sum::<usize>())
        {
            return Err(Error::failure(format!("the benchmark did not finish ({status})"))
                .help("CC and CFLAGS must build programs for this machine"));
        }
        let mut columns =
            (0..).map(|i: usize| Time::of(passes.iter().map(|pass| pass[i]).collect()));
        Ok(counts.into_iter().map(|count| columns.by_ref().take(count).collect()).collect())
    }
}
