//! What the end-to-end tests share.

pub mod bare;
pub mod c;
pub mod drivers;
pub mod formulas;
pub mod mutants;
pub mod naive;
pub mod programs;
pub mod random;
pub mod rust;
pub mod suite;
pub mod tensor;

/// Runs the Rust examples of the manual.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/walkthroughs.md")]
#[doc = include_str!("../../docs/rust.md")]
#[doc = include_str!("../../docs/formulas.md")]
#[doc = include_str!("../../docs/packed.md")]
struct Manual;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use gfsmith_gen::Spec;
use num_bigint::BigUint;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A directory under `target/` that lasts between runs, so that builds in it are incremental.
pub fn scratch(name: &str) -> PathBuf {
    let executable = std::env::current_exe().unwrap();
    let path = executable.ancestors().nth(3).unwrap().join("tmp").join(name);
    std::fs::create_dir_all(&path).unwrap();
    path
}

/// The text of a file in `tests/data/`.
pub fn data(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/data").join(name)).unwrap()
}

/// The rows of a table, without its comments and its heading.
pub fn rows(table: &str) -> Vec<Vec<&str>> {
    table
        .lines()
        .filter(|line| !line.starts_with('#'))
        .skip(1)
        .map(|line| line.split('\t').collect())
        .collect()
}

/// A spec from TOML or the attribute's form.
pub fn spec(text: &str) -> Spec {
    text.parse().unwrap()
}

/// The fields of the files of vectors in `tests/data/` that have these names.
pub fn fields(files: &[&str]) -> Vec<serde_json::Value> {
    let read = |name| serde_json::from_str::<Vec<_>>(&data(&format!("{name}.json"))).unwrap();
    files.iter().flat_map(read).collect()
}

/// The files of vectors for characteristic 2.
pub const BINARY: [&str; 4] = ["polynomial", "normal", "gaussian", "tower"];

/// A number from hex digits, with or without `0x`.
pub fn hex(text: &str) -> BigUint {
    BigUint::parse_bytes(text.trim().trim_start_matches("0x").as_bytes(), 16).unwrap()
}

/// Runs a tool on some input, and returns its output. Panics if it is missing or fails.
pub fn run(command: &mut Command, input: &str) -> String {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_bytes()).unwrap();
    std::io::Seek::rewind(&mut stdin).unwrap();
    let output = command.stdin(Stdio::from(stdin)).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed with {}:\n{errors}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

/// Writes a file unless it has that text already, which would make Cargo rebuild.
pub fn write(path: &Path, text: &str) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    if std::fs::read_to_string(path).ok().as_deref() != Some(text) {
        std::fs::write(path, text).unwrap();
    }
}
