//! Builds a user's crate by calling `rustc`, so that no test waits for Cargo's lock, and none
//! compiles the generator again. Cargo is only for the tests of Cargo's own features.

use std::collections::BTreeMap;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, OnceLock};

use crate::{root, run, scratch, write};

/// The flags of a debug build, which checks for overflow.
pub const DEBUG: &str = "-Copt-level=0";
/// The flags of a release build.
pub const RELEASE: &str = "-Copt-level=3";
/// The flag that stands for the runtime's feature `portable`.
pub const PORTABLE: &str = "--cfg=feature=\"portable\"";

/// Where Cargo has put the libraries that this test is linked with.
fn libraries() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().to_owned()
}

/// The newest build of a library. Cargo has just brought one up to date, so no newer one is stale.
fn newest(prefix: &str, suffix: &str) -> PathBuf {
    let paths = std::fs::read_dir(libraries()).unwrap().map(|entry| entry.unwrap().path());
    let builds = paths.filter(|path| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with(prefix) && name.ends_with(suffix)
    });
    builds.max_by_key(|path| path.metadata().unwrap().modified().unwrap()).unwrap()
}

/// `rustc` or `clippy-driver`, from the toolchain that has built this test.
fn compiler(name: &str, flags: &str) -> Command {
    let mut command = Command::new(Path::new(env!("CARGO")).with_file_name(name));
    command.args(["--edition=2024", "-Ccodegen-units=1"]).args(flags.split_whitespace());
    command.arg(format!("-Ldependency={}", libraries().display()));
    command
}

/// The runtime with the attribute, built once for each set of flags.
fn runtime(flags: &str) -> &'static Path {
    static BUILDS: Mutex<BTreeMap<String, &OnceLock<PathBuf>>> = Mutex::new(BTreeMap::new());
    let fresh = || &*Box::leak(Box::default());
    let build = *BUILDS.lock().unwrap().entry(flags.to_owned()).or_insert_with(fresh);
    build.get_or_init(|| {
        let name: String = flags.chars().filter(char::is_ascii_alphanumeric).collect();
        let library = scratch(&format!("runtime-{name}")).join("libgfsmith.rlib");
        let macros = newest(&format!("{DLL_PREFIX}gfsmith_macros-"), DLL_SUFFIX);
        let mut command = compiler("rustc", flags);
        command.args(["--crate-name=gfsmith", "--crate-type=rlib", "--cfg=feature=\"macros\""]);
        command.arg(format!("--extern=gfsmith_macros={}", macros.display()));
        command
            .arg(format!("--extern=cpufeatures={}", newest("libcpufeatures-", ".rlib").display()));
        run(command.arg(root().join("runtime/src/lib.rs")).arg("-o").arg(&library), "");
        library
    })
}

/// A crate outside the workspace that depends on `gfsmith`. It is a program if it has a `main`.
pub struct Crate {
    /// The crate's directory.
    pub path: PathBuf,
    is_program: bool,
    /// What its manifest calls `gfsmith`.
    dependency: &'static str,
}

impl Crate {
    /// Writes `root.rs`, which is its source, in a directory of this name.
    pub fn new(name: &str, source: &str) -> Self {
        let is_program = source.contains("fn main(") || source.contains("#![no_main]");
        let package = Self { path: scratch(name), is_program, dependency: "gfsmith" };
        package.with_file("root.rs", source).with_manifest()
    }

    /// Adds a file beside its source.
    pub fn with_file(self, name: &str, text: &str) -> Self {
        write(&self.path.join(name), text);
        self
    }

    /// Gives its dependency another name.
    pub fn calling_it(self, dependency: &'static str) -> Self {
        Self { dependency, ..self }.with_manifest()
    }

    fn with_manifest(self) -> Self {
        let name = self.path.file_name().unwrap().to_str().unwrap();
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = '2024'\n\n[workspace]\n\n\
             {}\nname = {name:?}\npath = 'root.rs'\n\n\
             [dependencies]\n{} = {{ package = 'gfsmith', path = {:?}, default-features = false }}\n\n\
             [profile.release]\ncodegen-units = 1\n",
            if self.is_program { "[[bin]]" } else { "[lib]" },
            self.dependency,
            root().join("runtime")
        );
        self.with_file("Cargo.toml", &manifest)
    }

    fn compiler(&self, name: &str, flags: &str) -> Command {
        let (mut command, name) = (compiler(name, flags), self.dependency.replace('-', "_"));
        command.current_dir(&self.path).env("CARGO_MANIFEST_DIR", &self.path).arg("root.rs");
        command.arg(if self.is_program { "--crate-type=bin" } else { "--crate-type=rlib" });
        command.arg(format!("--extern={name}={}", runtime(flags).display()));
        command
    }

    /// The command that compiles it into `root`. The runtime is built with these flags too.
    pub fn rustc(&self, flags: &str) -> Command {
        self.compiler("rustc", flags)
    }

    /// Builds the program with every warning an error, runs it, and returns what it printed.
    pub fn run(&self, flags: &str) -> String {
        run(self.rustc(flags).arg("-Dwarnings"), "");
        run(&mut Command::new(self.path.join("root")), "")
    }

    /// The errors and warnings of `rustc` or `clippy-driver`, with no code generated.
    pub fn messages(&self, compiler: &str) -> String {
        let output = self.compiler(compiler, DEBUG).arg("--emit=metadata").output().unwrap();
        String::from_utf8(output.stderr).unwrap()
    }

    /// Cargo, in this crate, where the runtime has no attribute.
    pub fn cargo(&self, arguments: &[&str]) -> Command {
        self.cargo_at(Path::new(env!("CARGO")), "target", arguments)
    }

    fn cargo_at(&self, cargo: &Path, target: &str, arguments: &[&str]) -> Command {
        std::fs::copy(root().join("Cargo.lock"), self.path.join("Cargo.lock")).unwrap();
        let mut command = Command::new(cargo);
        command.current_dir(&self.path).env("CARGO_TARGET_DIR", scratch(target));
        command.arg("--quiet").args(arguments);
        command
    }

    /// The Cargo of the toolchain in `GFSMITH_CROSS_RUST`, which has AArch64's standard library.
    /// It builds in the scratch directory `cross-target`.
    pub fn cross_cargo(&self, arguments: &[&str]) -> Command {
        let prefix =
            std::env::var_os("GFSMITH_CROSS_RUST").expect("GFSMITH_CROSS_RUST names a toolchain");
        let bin = Path::new(&prefix).join("bin");
        let mut command = self.cargo_at(&bin.join("cargo"), "cross-target", arguments);
        command.env("RUSTC", bin.join("rustc"));
        command.env("CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER", "cc");
        command.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc");
        command
    }
}
