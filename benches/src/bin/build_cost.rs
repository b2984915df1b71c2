//! Prints what the attribute adds to a debug build, for docs/performance.md.
//!
//! A library crate is rebuilt from nothing with and without the attribute; its dependencies are
//! built beforehand. With the attribute, the crate uses the product, square, inverse and power.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const SPECS: [&str; 14] = [
    r#"preset = "aes""#,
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

/// The seconds that `cargo build` takes, and the peak megabytes of its largest process.
fn build(directory: &Path, source: &str) -> (f64, f64) {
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
    (start.elapsed().as_secs_f64(), usage.ru_maxrss as f64 * unit / 1e6)
}

fn main() {
    let (directory, root) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    let directory = directory.path();
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\ngfsmith.path = {:?}\n[workspace]\n",
        root.join("runtime")
    );
    fs::create_dir(directory.join("src")).unwrap();
    fs::write(directory.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();

    // The least of three builds, or one if it is long.
    let least = |source: &str| {
        let first = build(directory, source);
        let more = (0..2).take_while(|_| first.0 < 5.0).map(|_| build(directory, source));
        more.fold(first, |best, next| if next.0 < best.0 { next } else { best })
    };
    let row = |label: &str, without: (f64, f64), source: &str| {
        let (seconds, megabytes) = least(source);
        println!(
            "| {label} | {:.2} | {:.0} | {megabytes:.0} |",
            seconds - without.0,
            megabytes - without.1
        );
    };
    build(directory, "");
    let empty = least("pub use gfsmith::Field;\n");
    println!("Without the attribute: {:.2} s, {:.0} MB.\n", empty.0, empty.1);
    println!("| Spec | Seconds added | MB added | Peak MB |\n|---|---|---|---|");
    for spec in SPECS {
        let uses = "pub fn f(a: F, b: F) -> F { (a * b).square().inv_or_zero().pow(3) + a }";
        row(
            &format!("`{spec}`"),
            empty,
            &format!("#[gfsmith::field({spec})] pub struct F;\n{uses}\n"),
        );
    }
    for [source, target] in MAPS {
        let types = format!(
            "#[gfsmith::field({source})] pub struct S; #[gfsmith::field({target})] pub struct T;"
        );
        let uses = "pub fn f(a: S, b: T) -> S { (b * a + T::from(a)).norm_to() }";
        let with = format!("{types} gfsmith::embed!(S({source}) => T({target})); {uses}");
        row(&format!("`embed!`, `{source}` to `{target}`"), least(&types), &with);
    }
}
