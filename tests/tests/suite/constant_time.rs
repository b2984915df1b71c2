//! Compiled code under valgrind, with its operands marked undefined. Valgrind then reports every
//! branch and every address that depends on them.

use std::path::{Path, PathBuf};
use std::process::Command;

use gfsmith_gen::{Key, Language, Spec, generate};
use gfsmith_tests::rust::{Crate, PORTABLE, RELEASE};
use gfsmith_tests::{c, root, run, scratch, spec, write};
use rayon::prelude::*;

/// Between them, these have every primitive, every loop, and every kind of slice.
const CONSTANT_TIME: [&str; 12] = [
    "preset = 'aes'",
    "degree = 13, strategy = 'shift-add'",
    "degree = 64",
    "preset = 'ghash'",
    "preset = 'nist-233'",
    "preset = 'binius-16', storage = 'working'",
    "degree = 65, gaussian_type = 2, strategy = 'one-product'",
    "degree = 66, basis = 'normal', modulus = [66, 3, 0], strategy = 'sparse-table'",
    "degree = 10, basis = 'normal', extension = 'artin-schreier', strategy = 'basis-change'",
    "degree = 18, basis = 'normal', extension = 'artin-schreier'",
    "characteristic = 3, degree = 9, strategy = 'packed'",
    "characteristic = 4294967291, degree = 2",
];

/// Logarithms, tables for a change of basis, and Euclid's algorithm.
const LEAKY: [&str; 3] = [
    "preset = 'aes', constant_time = false, strategy = 'log-table'",
    "preset = 'binius-8', constant_time = false, strategy = 'basis-tables'",
    "degree = 61, constant_time = false, strategy = 'shift-add'",
];

/// A formula with each operator that one bit decides, and a quotient.
const GATED: &str = "gated(a, b) = select(a, trace(b), is_zero(b)) / a";

fn specs() -> impl Iterator<Item = (usize, Spec)> {
    let texts = CONSTANT_TIME.iter().chain(&LEAKY);
    texts
        .map(|text| spec(&format!("{text}, constants = {{ c = 0xd }}, formulas = ['{GATED}']")))
        .enumerate()
}

fn marks(directory: &Path) -> PathBuf {
    let object = directory.join("marks.o");
    let source = root().join("tests/drivers/marks.c");
    run(Command::new("gcc").args(["-c", "-fPIC"]).arg(source).arg("-o").arg(&object), "");
    object
}

fn check(program: &Path, build: &str) {
    let output =
        run(Command::new("valgrind").args(["--quiet", "--error-limit=no"]).arg(program), "");
    let counts: Vec<u32> = output.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(counts.len(), CONSTANT_TIME.len() + LEAKY.len());
    for (text, count) in CONSTANT_TIME.iter().zip(&counts) {
        assert_eq!(
            *count,
            0,
            "{text} leaks when built by {build}: run valgrind {}",
            program.display()
        );
    }
    for (text, count) in LEAKY.iter().zip(&counts[CONSTANT_TIME.len()..]) {
        assert_ne!(*count, 0, "the check misses {text} when built by {build}");
    }
}

#[test]
#[ignore = "needs valgrind, gcc and clang"]
fn c_leaks_only_where_the_spec_allows() {
    let (directory, mut includes, mut names) = (scratch("secrets-c"), String::new(), String::new());
    for (i, spec) in specs() {
        c::write_files(&spec, &format!("f{i}"), &directory);
        includes += &format!("#include \"f{i}.h\"\n");
        let roots = if spec.get(Key::Characteristic).is_some() { "ODD" } else { "ROOTS" };
        names += &format!(" EACH(f{i}, {roots})");
    }
    let (source, marks) = (directory.join("secrets.c"), marks(&directory));
    write(
        &source,
        &format!(
            "{includes}#define FIELDS(EACH){names}\n{}",
            include_str!("../../drivers/secrets.c")
        ),
    );
    let portable = "-O2 -DGFSMITH_PORTABLE";
    let builds =
        [("gcc", "-O2"), ("gcc", "-Os"), ("gcc", portable), ("clang", "-O3"), ("clang", portable)];
    builds.par_iter().enumerate().for_each(|(i, (compiler, level))| {
        let flags: Vec<&str> = level.split(' ').chain(marks.to_str()).collect();
        let program = directory.join(format!("secrets{i}"));
        c::compile(compiler, &flags, &source, &program);
        check(&program, &format!("{compiler} {level}"));
    });
}

#[test]
#[ignore = "needs valgrind and gcc"]
fn rust_leaks_only_where_the_spec_allows() {
    let mut calls = String::new();
    let mut source = include_str!("../../drivers/secrets.rs").to_owned();
    for (i, spec) in specs() {
        source += &generate(&spec, Language::Rust, &format!("F{i}")).unwrap()[0].text;
        calls += &format!("run(F{i}::mul_c, F{i}::gated_slices);");
    }
    let package = Crate::new("secrets", &format!("{source}fn main() {{ {calls} }}\n"));
    let link = format!("-Clink-arg={}", marks(&package.path).display());
    for flags in [RELEASE, "-Copt-level=s", &format!("{RELEASE} {PORTABLE}")] {
        run(package.rustc(flags).arg(&link), "");
        check(&package.path.join("root"), &format!("rustc {flags}"));
    }
}
