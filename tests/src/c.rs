//! Builds generated C, with many fields to a translation unit and every warning an error.

use std::path::Path;
use std::process::Command;

use gfsmith_gen::{Language, Spec, generate};
use rayon::prelude::*;

use crate::suite::{Cpu, Variant};
use crate::{run, write};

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

/// Builds drivers for the variants, and checks them on each CPU.
pub fn check(variants: &[Variant], compiler: &str, flags: &[&str], cpus: &[Cpu]) {
    variants.par_chunks(CHUNK).for_each(|chunk| {
        let directory = tempfile::tempdir().unwrap();
        let (mut includes, mut names) = (String::new(), String::new());
        for (i, variant) in chunk.iter().enumerate() {
            write_files(&variant.spec, &format!("f{i}"), directory.path());
            includes += &format!("#include \"f{i}.h\"\n");
            names += &format!(" EACH(f{i})");
        }
        let (source, driver) = (directory.path().join("driver.c"), directory.path().join("driver"));
        write(
            &source,
            &format!(
                "{includes}#define FIELDS(EACH){names}\n{}",
                include_str!("../drivers/driver.c")
            ),
        );
        compile(compiler, flags, &source, &driver);
        cpus.iter().for_each(|cpu| cpu.check(&driver, &chunk.iter().collect::<Vec<_>>()));
    });
}
