//! Prints what the attribute adds to a debug build, for docs/performance.md.
//!
//! A library crate is rebuilt from nothing with and without the attribute; its dependencies are
//! built beforehand. With the attribute, the crate uses the product, square, inverse and power.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const SPECS: [&str; 6] = [
    r#"preset = "aes""#,
    r#"preset = "nist-571""#,
    "degree = 571",
    r#"preset = "nist-571", basis = "normal""#,
    "modulus = [4096, 27, 15, 1, 0]",
    "degree = 4096",
];

/// The seconds that `cargo build` takes, and the peak megabytes of its largest process.
fn build(directory: &Path, source: &str) -> (f64, f64) {
    fs::write(directory.join("src/lib.rs"), source).unwrap();
    let _ = fs::remove_dir_all(directory.join("target/debug/incremental"));
    let start = Instant::now();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--target-dir", "target"]).current_dir(directory);
    #[expect(clippy::zombie_processes, reason = "wait4 reaps it")]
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

    let least = |source: &str| {
        (0..3).map(|_| build(directory, source)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
    };
    let (base_seconds, base_megabytes) = least("pub use gfsmith::Field;\n");
    println!("Without the attribute: {base_seconds:.2} s, {base_megabytes:.0} MB.\n");
    println!("| Spec | Seconds added | MB added | Peak MB |\n|---|---|---|---|");
    for spec in SPECS {
        let uses = "pub fn f(a: F, b: F) -> F { (a * b).square().inv_or_zero().pow(3) + a }";
        let (seconds, megabytes) =
            least(&format!("#[gfsmith::field({spec})]\npub struct F;\n{uses}\n"));
        println!(
            "| `{spec}` | {:.2} | {:.0} | {megabytes:.0} |",
            seconds - base_seconds,
            megabytes - base_megabytes
        );
    }
}
