//! Rust programs that answer the questions of [`crate::suite`] for many fields at once.

use std::path::PathBuf;

use gfsmith_gen::{Language, generate};
use rayon::prelude::*;

use crate::rust::Crate;
use crate::suite::{Cpu, Variant, is_full};
use crate::{run, scratch};

/// The variants in one driver.
const CHUNK: usize = 14;

/// How a field's code gets into a driver.
#[derive(PartialEq)]
enum Route {
    Attribute,
    File,
}

/// The full matrix takes each variant both ways, and the sample takes them in turn.
fn routes(index: usize, has_attribute: bool) -> &'static [Route] {
    let both = &[Route::Attribute, Route::File];
    match (has_attribute, is_full()) {
        (true, true) => both,
        (true, false) => &both[index % 2..][..1],
        (false, _) => &both[1..],
    }
}

/// One program, and the variant of each of its types.
struct Driver<'a> {
    package: Crate,
    types: Vec<&'a Variant>,
    program: PathBuf,
}

/// The drivers of some variants.
pub struct Drivers<'a>(Vec<Driver<'a>>);

impl<'a> Drivers<'a> {
    /// Writes drivers that have fields by the attribute and from files, and that check slices too.
    pub fn new(name: &str, variants: &'a [Variant]) -> Self {
        Self::write(name, variants, true, true)
    }

    /// Writes drivers that have fields from files alone.
    pub fn of_files(name: &str, variants: &'a [Variant]) -> Self {
        Self::write(name, variants, true, false)
    }

    /// Writes drivers that check single elements alone, and so compile several times faster.
    pub fn without_slices(name: &str, variants: &'a [Variant]) -> Self {
        Self::write(name, variants, false, false)
    }

    fn write(name: &str, variants: &'a [Variant], slices: bool, has_attribute: bool) -> Self {
        let driver = |(number, chunk): (usize, &'a [Variant])| {
            let mut main = include_str!("../drivers/driver.rs").to_owned();
            let (mut table, mut types) = (String::new(), Vec::new());
            for (i, variant) in chunk.iter().enumerate() {
                for route in routes(i, has_attribute) {
                    let (spec, name) = (&variant.spec, format!("F{}", types.len()));
                    main += &match route {
                        Route::Attribute => format!("#[gfsmith::field({spec})]\nstruct {name};\n"),
                        Route::File => {
                            generate(spec, Language::Rust, &name).unwrap().remove(0).text
                        }
                    };
                    table += &format!("answer::<{name}, {slices}>, ");
                    types.push(variant);
                }
            }
            let source = format!("{main}const ANSWERS: &[Answer] = &[{table}];\n");
            let package = Crate::new(&format!("{name}{number}"), &source);
            Driver { program: package.path.join("root"), package, types }
        };
        Self(variants.par_chunks(CHUNK).enumerate().map(driver).collect())
    }

    /// Compiles them. Each has its questions built in, for an emulator that passes on no input.
    pub fn build(self, flags: &str) -> Self {
        self.0.par_iter().for_each(|Driver { package, types, .. }| {
            let mut rustc = package.rustc(flags);
            if flags.contains("crt-static") {
                rustc.env("QUESTIONS", Cpu::HOST.questions(types));
            }
            run(&mut rustc, "");
        });
        self
    }

    /// Compiles them for Linux on AArch64, in a release build.
    pub fn build_for_aarch64(mut self) -> Self {
        let target = "aarch64-unknown-linux-gnu";
        for Driver { package, program, .. } in &mut self.0 {
            run(&mut package.cross_cargo(&["build", "--release", "--target", target]), "");
            let name = package.path.file_name().unwrap();
            *program = scratch("cross-target").join(target).join("release").join(name);
        }
        self
    }

    /// Runs the compiled drivers on each CPU, and checks every answer.
    pub fn check(&self, cpus: &[Cpu]) {
        for Driver { program, types, .. } in &self.0 {
            cpus.iter().for_each(|cpu| cpu.check(program, types));
        }
    }

    /// What Clippy says of them.
    pub fn lints(&self) -> String {
        self.0.iter().map(|driver| driver.package.messages("clippy-driver")).collect()
    }
}
