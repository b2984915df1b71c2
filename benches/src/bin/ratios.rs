//! Prints the tables of docs/performance.md.
//!
//! It builds a second copy of itself for this CPU, and the two take turns on every case, so that
//! each ratio comes from one run. A time is the least of many short loops.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use gfsmith_benches::{COUNT, Group, Kind, Mode, groups};

const ROUNDS: usize = 25;
const SLICE: Duration = Duration::from_micros(800);

/// Nanoseconds a product: for the default and the native build, in each mode.
type Times = [[f64; 3]; 2];

/// One turn of one case, in each mode.
fn turn(groups: &mut [Group], group: usize, case: usize) -> [f64; 3] {
    let run = &mut groups[group].cases[case].run;
    Mode::ALL.map(|mode| {
        let (start, mut least) = (Instant::now(), f64::NAN);
        while mode.is_available() && start.elapsed() < SLICE {
            let before = Instant::now();
            run(mode);
            least = least.min(before.elapsed().as_secs_f64() * 1e9 / COUNT as f64);
        }
        least
    })
}

/// The native copy: takes a turn for each line `group case`.
fn serve(mut groups: Vec<Group>) {
    for line in std::io::stdin().lines() {
        let indices: Vec<usize> =
            line.unwrap().split(' ').map(|word| word.parse().unwrap()).collect();
        println!(
            "{}",
            turn(&mut groups, indices[0], indices[1]).map(|time| time.to_string()).join(" ")
        );
    }
}

fn measure(groups: &mut [Group]) -> Vec<Vec<Times>> {
    let executable = std::env::current_exe().unwrap();
    let mut native = Command::new(env!("CARGO"))
        .args(["run", "--release", "--manifest-path", env!("CARGO_MANIFEST_PATH"), "--target-dir"])
        .arg(executable.ancestors().nth(2).unwrap().join("native"))
        .args(["--", "--serve"])
        .env("RUSTFLAGS", "-C target-cpu=native")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut requests = native.stdin.take().unwrap();
    let mut replies = BufReader::new(native.stdout.take().unwrap()).lines();
    let mut times: Vec<Vec<Times>> =
        groups.iter().map(|g| vec![[[f64::NAN; 3]; 2]; g.cases.len()]).collect();
    for _ in 0..ROUNDS {
        for (group, times) in times.iter_mut().enumerate() {
            for (case, times) in times.iter_mut().enumerate() {
                writeln!(requests, "{group} {case}").unwrap();
                let reply = replies.next().expect("the native build runs").unwrap();
                let theirs = reply.split(' ').map(|word| word.parse().unwrap());
                let new = turn(groups, group, case).into_iter().chain(theirs);
                times
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(new)
                    .for_each(|(least, time)| *least = least.min(time));
            }
        }
    }
    drop(requests);
    assert!(native.wait().unwrap().success());
    times
}

fn table(title: &str, heading: &str, rows: impl Iterator<Item = String>) {
    println!("\n### {title}\n\n| {heading} |\n|{}", "---|".repeat(heading.split('|').count()));
    rows.for_each(|row| println!("| {row} |"));
}

fn report(groups: &[Group], times: &[Vec<Times>]) {
    let cases = |kinds: &'static [Kind]| {
        groups.iter().zip(times).flat_map(move |(group, times)| {
            let own = group.cases.iter().zip(times).filter(|(case, _)| kinds.contains(&case.kind));
            own.map(move |(case, time)| (group.label, case.name, *time, times[0]))
        })
    };
    let over = |theirs: [f64; 3], ours: [f64; 3]| {
        format!("{:.2} / {:.2}", theirs[0] / ours[0], theirs[1] / ours[1])
    };
    let ns = |time: [f64; 3]| format!("{:.1} / {:.1}", time[0], time[1]);

    let rows = cases(&[Kind::Peer]).map(|(field, name, peer, ours)| {
        format!(
            "{field} | {name} | {} | {} | {}",
            ns(peer[0]),
            over(peer[0], ours[0]),
            over(peer[1], ours[1])
        )
    });
    table(
        "Peers",
        "Field | Peer | Its ns, default | Its time over ours, default | Both native",
        rows,
    );

    let rows = cases(&[Kind::Auto, Kind::C])
        .filter(|row| ["2^64", "2^128", "2^233", "2^571"].contains(&row.0));
    let rows = rows.map(|(field, name, [default, native], _)| {
        let output = if name.contains('-') { "Rust".to_owned() } else { format!("C, {name} -O2") };
        format!(
            "{field} | {output} | {} | {} | {:.2}",
            ns(default),
            over(default, native),
            default[2] / native[2]
        )
    });
    table(
        "Default against native",
        "Field | Output | ns, default | Default over native | The same within AVX2",
        rows,
    );

    let rows = groups.iter().zip(times).map(|(group, times)| {
        let generic =
            times[group.cases.iter().position(|case| case.kind == Kind::Generic).unwrap()][0];
        let others = group.cases.iter().zip(times).filter(|(case, _)| case.kind == Kind::Strategy);
        let others: Vec<String> =
            others.map(|(case, t)| format!("{} {:.2}", case.name, generic[1] / t[0][1])).collect();
        let (name, ours) = (group.cases[0].name, times[0][0]);
        format!(
            "{} | {name} | {} | {} | {} | {}",
            group.label,
            ns(ours),
            ns(generic),
            over(generic, ours),
            others.join(", ")
        )
    });
    let heading = "Field | `auto` | ns | Generic, ns | Generic over `auto` | Generic over the others, throughput";
    table("Strategies against the generic path", heading, rows);
}

fn main() {
    let mut groups = groups();
    if std::env::args().any(|argument| argument == "--serve") {
        return serve(groups);
    }
    assert!(
        !cfg!(any(debug_assertions, target_feature = "avx")),
        "run this with --release and no RUSTFLAGS"
    );
    let times = measure(&mut groups);
    println!("Back end: {}. Pairs are latency / throughput.", gfsmith::backend());
    report(&groups, &times);
}
