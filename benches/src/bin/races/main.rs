//! Whole loops against their peers. Ours is the default build, and each peer a native one.
//!
//! Arguments keep only the races whose work contains one of them.

mod codes;
mod formulas;
mod packed;
mod slices;
mod subfields;

use std::hint::black_box;
use std::ops::Range;
use std::time::{Duration, Instant};

use gfsmith::Field;
use gfsmith_benches::{Twin, aligned, elements, least_time, pin, publish, table};

const ROUNDS: usize = 10;
const TURN: Duration = Duration::from_millis(20);

/// Two loops that have been seen to give the same results.
struct Race {
    work: String,
    peer: &'static str,
    /// Ours, and the peer's.
    runs: [Box<dyn FnMut()>; 2],
}

/// Runs both sides once, each on its own state, and compares what `results` reads from those.
fn race<A: 'static, B: 'static>(
    work: impl Into<String>,
    peer: &'static str,
    (mut ours, mut run_ours): (A, impl FnMut(&mut A) + 'static),
    (mut theirs, mut run_theirs): (B, impl FnMut(&mut B) + 'static),
    agree: impl Fn(&A, &B) -> bool,
) -> Race {
    let work = work.into();
    run_ours(&mut ours);
    run_theirs(&mut theirs);
    assert!(agree(&ours, &theirs), "{peer} differs in {work}");
    let runs: [Box<dyn FnMut()>; 2] = [
        Box::new(move || run_ours(black_box(&mut ours))),
        Box::new(move || run_theirs(black_box(&mut theirs))),
    ];
    Race { work, peer, runs }
}

/// Aligned elements that look random. A few thousand repeat.
fn values<F: Field>(count: usize, seed: u64) -> &'static mut [F] {
    aligned(&elements::<F>(count.min(8191), seed), count)
}

/// Some elements, each mapped to another type.
fn mapped<F: Copy, T: Copy>(values: &[F], map: impl Fn(F) -> T) -> &'static mut [T] {
    aligned(&values.iter().copied().map(map).collect::<Vec<T>>(), values.len())
}

fn turn(round: usize, run: &mut dyn FnMut()) -> f64 {
    pin(round);
    // Shards of a megabyte take dozens of passes to settle in the last cache.
    let (start, mut least) = (Instant::now(), f64::INFINITY);
    while start.elapsed() < TURN {
        least = least.min(least_time(1, run));
    }
    least
}

fn main() {
    let mut races: Vec<Race> =
        [slices::races(), codes::races(), subfields::races(), formulas::races()]
            .into_iter()
            .flatten()
            .collect();
    let on_slices = races.len();
    races.extend(packed::races());
    let (flags, words): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with("--"));
    if flags == ["--serve"] {
        for line in std::io::stdin().lines().map(Result::unwrap) {
            let (round, index) = line.split_once(' ').unwrap();
            let runs = races[index.parse::<usize>().unwrap()].runs.each_mut();
            let [ours, theirs] = runs.map(|run| turn(round.parse().unwrap(), run));
            println!("{ours} {theirs}");
        }
        return;
    }
    let mut native = Twin::start("native", "-C target-cpu=native", "races");
    // Nothing is timed while it is still being built.
    native.turn(0, "0");
    let mut least = vec![[f64::NAN; 3]; races.len()];
    let is_wanted =
        |race: &Race| words.is_empty() || words.iter().any(|word| race.work.contains(word));
    for round in 0..ROUNDS {
        for (i, race) in races.iter_mut().enumerate().filter(|(_, race)| is_wanted(race)) {
            let times =
                [vec![turn(round, &mut race.runs[0])], native.turn(round, &i.to_string())].concat();
            least[i].iter_mut().zip(times).for_each(|(least, time)| *least = least.min(time));
        }
    }
    native.finish();
    let row = |(race, [ours, native, theirs]): (&Race, [f64; 3])| {
        let Race { work, peer, .. } = race;
        format!(
            "{work} | {peer} | {:.2} | {:.2} | {:.3}",
            theirs / ours,
            ours / native,
            ours / 1000.0
        )
    };
    // A table that is to be written must be whole, so it keeps the rows that were not timed.
    let is_shown = |(race, _): &(&Race, _)| is_wanted(race) || !flags.is_empty();
    let heading =
        "Work | Peer | Its time over ours | Our default over our native | Our microseconds";
    let rows = |part: Range<usize>| {
        races[part.clone()].iter().zip(least[part].to_vec()).filter(is_shown).map(row)
    };
    let class = if gfsmith::backend().contains("gfni") { "" } else { " without GFNI" };
    publish(&format!("Slices and formulas{class}"), &table(heading, rows(0..on_slices)));
    publish(&format!("Packed types{class}"), &table(heading, rows(on_slices..races.len())));
}
