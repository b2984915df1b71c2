//! Prints what the attribute adds to a debug build, for docs/performance.md.
//!
//! A library crate is rebuilt from nothing with and without the attribute; its dependencies are
//! built beforehand. With the attribute, the crate uses the product, square, inverse and power.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use gfsmith_benches::{publish, table};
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

/// An empty library that depends on this checkout, and the cost of its first build.
fn project() -> (TempDir, Cost) {
    let (project, checkout) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    let (directory, runtime) = (project.path(), checkout.join("runtime").canonicalize().unwrap());
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\ngfsmith.path = {runtime:?}\n[workspace]\n"
    );
    fs::create_dir(directory.join("src")).unwrap();
    fs::write(directory.join("Cargo.toml"), manifest).unwrap();
    fs::copy(checkout.join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();
    let first = build(directory, "");
    (project, first)
}

/// The least of three builds, or one if it is long.
fn least(project: &TempDir, source: &str) -> Cost {
    let first = build(project.path(), source);
    let more = (0..2).filter(|_| first.seconds < 3.0).map(|_| build(project.path(), source));
    more.fold(first, |best, next| if next.seconds < best.seconds { next } else { best })
}

fn main() {
    let ((project, first), mut rows) = (project(), Vec::new());
    let mut row = |label: &str, without: &Cost, source: &str| {
        let Cost { seconds, megabytes, .. } = least(&project, source);
        let added = [seconds - without.seconds, megabytes - without.megabytes];
        rows.push(format!("{label} | {:.2} | {:.0} | {megabytes:.0}", added[0], added[1]));
    };
    let empty = least(&project, "pub use gfsmith::Field;\n");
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
        row(&format!("`embed!`, `{source}` to `{target}`"), &least(&project, &types), &with);
    }
    let text = format!(
        "The first build takes {:.0} s of CPU time. A rebuild without the attribute takes {:.2} s and {:.0} MB.\n\n",
        first.cpu, empty.seconds, empty.megabytes
    );
    publish("Build time", &(text + &table("Spec | Seconds added | MB added | Peak MB", rows)));
}
