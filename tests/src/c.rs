//! Builds generated C, with many fields to a translation unit and every warning an error.

use std::path::{Path, PathBuf};
use std::process::Command;

use gfsmith_gen::{Language, Spec, generate};
use rayon::prelude::*;

use crate::suite::{Cpu, Variant};
use crate::{run, scratch, write};

/// The variants in one driver.
const CHUNK: usize = 14;

/// The compiler that `CC` names, or `cc`.
pub fn default_compiler() -> String {
    std::env::var("CC").unwrap_or_else(|_| "cc".to_owned())
}

/// Compiles `source` into `output` as strict C99.
pub fn compile(compiler: &str, flags: &[&str], source: &Path, output: &Path) {
    let strict = [
        "-std=c99",
        "-Wall",
        "-Wextra",
        "-pedantic",
        "-Wshadow",
        "-Wconversion",
        "-Werror",
        "-Wfatal-errors",
    ];
    run(Command::new(compiler).args(strict).args(flags).arg(source).arg("-o").arg(output), "");
}

/// Writes `NAME.h` and `NAME_test.c`.
pub fn write_files(spec: &Spec, name: &str, directory: &Path) {
    for file in generate(spec, Language::C, name).unwrap() {
        write(&directory.join(file.name), &file.text);
    }
}

/// The macro `HIDE_AVX512`, which makes the directory's `f0.h` forget that the CPU has that.
pub fn hiding_avx512(directory: &Path) -> String {
    let header = std::fs::read_to_string(directory.join("f0.h")).unwrap();
    // The support code's names have a tag after their prefix, as its first guard shows.
    let tag = header.split_once("_BASE\n").unwrap().0.rsplit_once("GFSMITH").unwrap().1;
    let found = format!("gfsmith{}_found", tag.to_lowercase());
    format!("#define HIDE_AVX512 {found} &= ~(unsigned)GFSMITH{tag}_EVEX\n")
}

/// Builds a driver for some variants in a directory.
fn build(directory: &Path, chunk: &[Variant], compiler: &str, flags: &[&str]) -> PathBuf {
    let (mut includes, mut names) = (String::new(), String::new());
    for (i, variant) in chunk.iter().enumerate() {
        write_files(&variant.spec, &format!("f{i}"), directory);
        includes += &format!("#include \"f{i}.h\"\n");
        names += &format!(" EACH(f{i})");
    }
    includes += &hiding_avx512(directory);
    let (source, driver) = (directory.join("driver.c"), directory.join("driver"));
    write(
        &source,
        &format!("{includes}#define FIELDS(EACH){names}\n{}", include_str!("../drivers/driver.c")),
    );
    compile(compiler, flags, &source, &driver);
    driver
}

/// Builds drivers for the variants, and checks them on each CPU.
pub fn check(variants: &[Variant], compiler: &str, flags: &[&str], cpus: &[Cpu]) {
    variants.par_chunks(CHUNK).for_each(|chunk| {
        let directory = tempfile::tempdir().unwrap();
        let driver = build(directory.path(), chunk, compiler, flags);
        cpus.iter().for_each(|cpu| cpu.check(&driver, &chunk.iter().collect::<Vec<_>>()));
    });
}

/// Drivers that several tests share, each with its variants.
pub struct Drivers(Vec<(PathBuf, &'static [Variant])>);

impl Drivers {
    /// Builds them in scratch directories that start with `name`.
    pub fn new(name: &str, variants: &'static [Variant], compiler: &str, flags: &[&str]) -> Self {
        let one =
            |(i, chunk)| (build(&scratch(&format!("{name}-{i}")), chunk, compiler, flags), chunk);
        Self(variants.chunks(CHUNK).enumerate().map(one).collect())
    }

    /// Checks them on each CPU.
    pub fn check(&self, cpus: &[Cpu]) {
        for (driver, chunk) in &self.0 {
            cpus.iter().for_each(|cpu| cpu.check(driver, &chunk.iter().collect::<Vec<_>>()));
        }
    }
}
