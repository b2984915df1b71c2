//! Prints what the attribute adds to a debug build, for docs/performance.md.
//!
//! A library crate is rebuilt from nothing with and without the attribute; its dependencies are
//! built beforehand. With the attribute, the crate uses the product, square, inverse and power.
//! An argument names another checkout, whose builds take turns with this one's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use tempfile::TempDir;

const SPECS: [&str; 16] = [
    r#"preset = "aes""#,
    r#"preset = "aes", normal_element = [7, 6], extension = "kummer""#,
    r#"preset = "ghash""#,
    r#"preset = "nist-571""#,
    "degree = 571",
    r#"preset = "nist-571-normal""#,
    r#"preset = "nist-571-normal", storage = "working""#,
    r#"preset = "binius-128""#,
    r#"preset = "binius-128", storage = "working""#,
    r#"preset = "nist-409""#,
    r#"preset = "nist-409-normal""#,
    "modulus = [4096, 27, 15, 1, 0]",
    "degree = 4096",
    "degree = 4094, basis = \"gaussian\"",
    r#"tower = "wiedemann", degree = 4096"#,
    r#"tower = "wiedemann", degree = 4096, ops = ["inv", "pow"]"#,
];

/// The specs of a source and a target.
const MAPS: [[&str; 2]; 3] = [
    [r#"preset = "aes""#, "degree = 128"],
    [r#"preset = "binius-64""#, r#"preset = "binius-128""#],
    [r#"preset = "binius-128""#, r#"preset = "polyval""#],
];

/// What `cargo build` takes.
#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    /// The seconds of CPU time, in all its processes.
    cpu: f64,
    /// The peak of its largest process.
    megabytes: f64,
}

fn build(directory: &Path, source: &str) -> Cost {
    fs::write(directory.join("src/lib.rs"), source).unwrap();
    let _ = fs::remove_dir_all(directory.join("target/debug/incremental"));
    let start = Instant::now();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--target-dir", "target"]).current_dir(directory);
    let id = cargo.spawn().unwrap().id() as libc::pid_t;
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, and both pointers are to live variables.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert_eq!(libc::wait4(id, &mut status, 0, &mut usage), id);
        usage
    };
    assert_eq!(status, 0, "the build fails");
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let times = [usage.ru_utime, usage.ru_stime];
    Cost {
        seconds: start.elapsed().as_secs_f64(),
        cpu: times.iter().map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6).sum(),
        megabytes: usage.ru_maxrss as f64 * unit / 1e6,
    }
}

/// An empty library that depends on a checkout, and has been built once.
fn project(checkout: PathBuf) -> TempDir {
    let project = tempfile::tempdir().unwrap();
    let (directory, runtime) = (project.path(), checkout.join("runtime").canonicalize().unwrap());
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\ngfsmith.path = {runtime:?}\n[workspace]\n"
    );
    fs::create_dir(directory.join("src")).unwrap();
    fs::write(directory.join("Cargo.toml"), manifest).unwrap();
    fs::copy(checkout.join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();
    let first = build(directory, "");
    println!("The first build on {} takes {:.1} s of CPU time.", checkout.display(), first.cpu);
    project
}

/// For each project, the least of three builds, or one if it is long.
fn least(projects: &[TempDir], source: &str) -> Vec<Cost> {
    let mut best: Vec<Cost> = projects.iter().map(|p| build(p.path(), source)).collect();
    for _ in 0..if best[0].seconds < 8.0 { 2 } else { 0 } {
        for (project, best) in projects.iter().zip(&mut best) {
            let next = build(project.path(), source);
            *best = if next.seconds < best.seconds { next } else { *best };
        }
    }
    best
}

fn main() {
    let ours = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let checkouts = [ours].into_iter().chain(std::env::args_os().nth(1).map(PathBuf::from));
    let projects: Vec<TempDir> = checkouts.map(project).collect();
    let row = |label: &str, without: &[Cost], source: &str| {
        let costs = least(&projects, source);
        let (Cost { seconds, megabytes, .. }, without) = (costs[0], without[0]);
        let ratio = costs.get(1).map(|other| format!("{:.2}", seconds / other.seconds));
        println!(
            "| {label} | {:.2} | {:.0} | {megabytes:.0} | {} |",
            seconds - without.seconds,
            megabytes - without.megabytes,
            ratio.unwrap_or_default()
        );
    };
    let empty = least(&projects, "pub use gfsmith::Field;\n");
    println!("Without the attribute: {:.2} s, {:.0} MB.\n", empty[0].seconds, empty[0].megabytes);
    println!("| Spec | Seconds added | MB added | Peak MB | Time over the other's |");
    println!("|---|---|---|---|---|");
    for spec in SPECS {
        let uses = "pub fn f(a: F, b: F) -> F { (a * b).square().inv_or_zero().pow(3) + a }";
        row(
            &format!("`{spec}`"),
            &empty,
            &format!("#[gfsmith::field({spec})] pub struct F;\n{uses}\n"),
        );
    }
    for [source, target] in MAPS {
        let types = format!(
            "#[gfsmith::field({source})] pub struct S; #[gfsmith::field({target})] pub struct T;"
        );
        let uses = "pub fn f(a: S, b: T) -> S { (b * a + T::from(a)).norm_to() }";
        let with = format!("{types} gfsmith::embed!(S({source}) => T({target})); {uses}");
        row(&format!("`embed!`, `{source}` to `{target}`"), &least(&projects, &types), &with);
    }
}
