//! Prints the tables of docs/performance.md, or with `--all` every time that it measured.
//!
//! It builds two more copies of itself, one for this CPU and one on the portable path. They take
//! turns on each field, so that every ratio comes from one run.

mod report;

use gfsmith_benches::{Group, Twin, groups, least_time, pin};

const ROUNDS: usize = 30;

/// The builds, in the order of a case's times.
#[derive(Clone, Copy)]
enum Build {
    Default,
    Native,
    Portable,
}

/// Nanoseconds an element, for each build.
type Times = [f64; 3];

fn turn(round: usize, group: &mut Group) -> Vec<f64> {
    pin(round);
    group.cases.iter_mut().map(|case| least_time(case.count, &mut case.run)).collect()
}

/// A copy's part: for each round and label that it reads, it takes a turn on that field, if it has it.
fn serve(mut groups: Vec<Group>) {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let (round, label) = line.split_once(' ').unwrap();
        let times = groups
            .iter_mut()
            .filter(|group| group.label == label)
            .flat_map(|group| turn(round.parse().unwrap(), group));
        println!("{}", times.map(|time| format!("{time} ")).collect::<String>());
    }
}

fn measure(groups: &mut [Group]) -> Vec<Vec<Times>> {
    let mut copies = [
        Twin::start("native", "-C target-cpu=native", ""),
        Twin::start("portable", "", "portable"),
    ];
    // Nothing is timed while a copy is still being built.
    copies.iter_mut().for_each(|copy| drop(copy.turn(0, "")));
    let mut times: Vec<Vec<Times>> =
        groups.iter().map(|g| vec![[f64::NAN; 3]; g.cases.len()]).collect();
    for round in 0..ROUNDS {
        for (group, times) in groups.iter_mut().zip(&mut times) {
            let turns = [
                turn(round, group),
                copies[0].turn(round, group.label),
                copies[1].turn(round, group.label),
            ];
            for (build, turn) in turns.into_iter().enumerate() {
                times
                    .iter_mut()
                    .zip(turn)
                    .for_each(|(least, time)| least[build] = least[build].min(time));
            }
        }
    }
    copies.into_iter().for_each(Twin::finish);
    times
}

fn main() {
    let (mut groups, has_flag) = (groups(), |flag| std::env::args().any(|word| word == flag));
    if has_flag("--serve") {
        return serve(groups);
    }
    if cfg!(any(debug_assertions, target_feature = "avx")) {
        eprintln!("error: run this with --release and no RUSTFLAGS");
        std::process::exit(2);
    }
    let times = measure(&mut groups);
    let report = report::Report { groups: &groups, times: &times };
    report.tables();
    if has_flag("--all") {
        report.all();
    }
}
