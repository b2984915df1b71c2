//! Builds generated Rust the way a user would: in a crate of its own, with Cargo.

use std::path::{Path, PathBuf};
use std::process::Command;

use gfsmith_gen::{Language, generate};
use rayon::prelude::*;

use crate::suite::{Cpu, Variant, is_full};
use crate::{root, run, scratch, write};

/// The variants in one driver.
const CHUNK: usize = 14;

/// A crate outside the workspace that depends on `gfsmith`.
pub struct Crate {
    /// Its directory.
    pub path: PathBuf,
}

impl Crate {
    /// Writes the manifest. `macros` is whether it has the attribute.
    pub fn new(name: &str, macros: bool) -> Self {
        let path = scratch(name);
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[workspace]\n\n\
             [dependencies]\ngfsmith = {{ path = {:?}, default-features = {macros} }}\n\n\
             [profile.dev]\nincremental = false\ndebug = false\n\n[profile.release]\ncodegen-units = 1\n",
            root().join("runtime")
        );
        write(&path.join("Cargo.toml"), &manifest);
        if !path.join("Cargo.lock").exists() {
            std::fs::copy(root().join("Cargo.lock"), path.join("Cargo.lock")).unwrap();
        }
        Self { path }
    }

    /// Adds lines to its dependencies, or changes the one on `gfsmith`.
    pub fn with_manifest(self, from: &str, to: &str) -> Self {
        let manifest = self.path.join("Cargo.toml");
        let text = std::fs::read_to_string(&manifest).unwrap();
        write(&manifest, &text.replace(from, to));
        self
    }

    /// Cargo, in this crate. All such crates share one target directory.
    pub fn cargo(&self, arguments: &[&str]) -> Command {
        self.cargo_at(Path::new(env!("CARGO")), &scratch("target"), arguments)
    }

    fn cargo_at(&self, cargo: &Path, target: &Path, arguments: &[&str]) -> Command {
        let mut command = Command::new(cargo);
        command
            .current_dir(&self.path)
            .env("CARGO_TARGET_DIR", target)
            .arg("--quiet")
            .args(arguments);
        command
    }

    /// The Cargo of the toolchain in `GFSMITH_CROSS_RUST`, which has AArch64's standard library.
    pub fn cross_cargo(&self, arguments: &[&str]) -> Command {
        let prefix =
            std::env::var_os("GFSMITH_CROSS_RUST").expect("GFSMITH_CROSS_RUST names a toolchain");
        let bin = Path::new(&prefix).join("bin");
        let mut command = self.cargo_at(&bin.join("cargo"), &scratch("cross-target"), arguments);
        command.env("RUSTC", bin.join("rustc"));
        command.env("CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER", "cc");
        command.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc");
        command
    }
}

#[derive(PartialEq)]
enum Route {
    Attribute,
    File,
}

/// The full matrix takes each variant both ways, and the sample takes them in turn.
fn routes(index: usize, has_macro: bool) -> &'static [Route] {
    let both = &[Route::Attribute, Route::File];
    match (is_full(), has_macro) {
        (true, _) => both,
        (_, true) => &both[index % 2..][..1],
        _ => &both[1..],
    }
}

/// Drivers that have the variants by the attribute, and as generated files.
pub struct Drivers<'a> {
    /// The crate whose binaries they are.
    pub package: Crate,
    name: &'a str,
    variants: &'a [Variant],
    has_macro: bool,
}

impl<'a> Drivers<'a> {
    /// Writes their source. They check every function on slices too.
    pub fn new(name: &'a str, variants: &'a [Variant]) -> Self {
        Self::write(name, variants, true, true)
    }

    /// The same from files alone, so that a build in another profile need not compile the generator.
    pub fn of_files(name: &'a str, variants: &'a [Variant]) -> Self {
        Self::write(name, variants, true, false)
    }

    /// The same from files, for single elements alone, which compiles several times faster.
    pub fn without_slices(name: &'a str, variants: &'a [Variant]) -> Self {
        Self::write(name, variants, false, false)
    }

    fn write(name: &'a str, variants: &'a [Variant], slices: bool, has_macro: bool) -> Self {
        let package = Crate::new(name, has_macro || is_full());
        let bins = package.path.join("src/bin");
        for (number, chunk) in variants.chunks(CHUNK).enumerate() {
            let directory = bins.join(format!("{name}{number}"));
            let (mut main, mut table) =
                (include_str!("../drivers/driver.rs").to_owned(), String::new());
            for (i, Variant { spec, .. }) in chunk.iter().enumerate() {
                if routes(i, has_macro).contains(&Route::Attribute) {
                    main += &format!("#[gfsmith::field({spec})]\nstruct Macro{i};\n");
                    table += &format!("answer::<Macro{i}, {slices}>, ");
                }
                if routes(i, has_macro).contains(&Route::File) {
                    let file =
                        generate(spec, Language::Rust, &format!("File{i}")).unwrap().remove(0);
                    write(&directory.join(format!("file{i}.rs")), &file.text);
                    main += &format!("mod file{i};\n");
                    table += &format!("answer::<file{i}::File{i}, {slices}>, ");
                }
            }
            write(
                &directory.join("main.rs"),
                &format!("{main}const ANSWERS: &[Answer] = &[{table}];\n"),
            );
        }
        for stale in variants.len().div_ceil(CHUNK).. {
            if std::fs::remove_dir_all(bins.join(format!("{name}{stale}"))).is_err() {
                break;
            }
        }
        Self { package, name, variants, has_macro }
    }

    /// The variant of each type in a chunk's driver.
    fn types(&self, chunk: &'a [Variant]) -> Vec<&'a Variant> {
        let each = |(i, variant)| routes(i, self.has_macro).iter().map(move |_| variant);
        chunk.iter().enumerate().flat_map(each).collect()
    }

    /// What a CPU will ask, for a driver that must have it built in. There must be only one.
    pub fn questions(&self, cpu: Cpu) -> String {
        assert!(self.variants.len() <= CHUNK);
        cpu.questions(&self.types(self.variants))
    }

    /// Runs a Cargo command that builds them into `output` under its target directory, and then
    /// checks them on each CPU.
    pub fn check(&self, mut build: Command, output: &str, cpus: &[Cpu]) {
        run(&mut build, "");
        let target = build
            .get_envs()
            .find(|(name, _)| *name == "CARGO_TARGET_DIR")
            .and_then(|(_, value)| value);
        let directory = Path::new(target.unwrap()).join(output);
        self.variants.par_chunks(CHUNK).enumerate().for_each(|(number, chunk)| {
            let driver = directory.join(format!("{}{number}", self.name));
            cpus.iter().for_each(|cpu| cpu.check(&driver, &self.types(chunk)));
        });
    }
}
