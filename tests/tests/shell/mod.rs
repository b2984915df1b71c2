//! Runs the command in an empty directory.

#![allow(dead_code, reason = "each test file uses a part of this")]

use std::fs;
use std::path::Path;
use std::process::Command;

use gfsmith_tests::{c, run};
use serde_json::Value;

/// The affine map of the AES S-box.
pub const S_BOX: &str = "0x1f,0x3e,0x7c,0xf8,0xf1,0xe3,0xc7,0x8f+0x63";

pub const MIX_COLUMNS: &str = "mix(a, b, c, d) = 0x2*a + 0x3*b + c + d, a + 0x2*b + 0x3*c + d, \
    a + b + 0x2*c + 0x3*d, 0x3*a + b + c + 0x2*d";

/// The number after the last place of each label in a tool's report, or else zero.
pub fn figures<const N: usize>(report: &str, labels: [&str; N]) -> [u64; N] {
    labels.map(|label| {
        let rest = report.rsplit_once(label).map_or("0", |(_, rest)| rest.trim_start());
        rest.split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap()
    })
}

/// The words of a command line.
pub fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

pub struct Shell(tempfile::TempDir);

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_command"));
        command.current_dir(self.path()).args(arguments);
        command
    }

    pub fn output(&self, arguments: &[&str]) -> String {
        run(&mut self.command(arguments), "").trim_end().to_owned()
    }

    pub fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.output(arguments)).unwrap()
    }

    pub fn info(&self, spec: &[&str]) -> Value {
        self.json(&[&["info", "--json"], spec].concat())
    }

    /// Another program, which may lie in this directory.
    pub fn program(&self, name: &str) -> Command {
        let local = self.path().join(name);
        let mut command = Command::new(if local.is_file() { local } else { name.into() });
        command.current_dir(self.path());
        command
    }

    /// All that it prints. It must succeed.
    pub fn tool(&self, name: &str, arguments: &[&str]) -> String {
        let output = self.program(name).args(arguments).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {name}: {error}"));
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.success(), "{name} {arguments:?} fails:\n{text}");
        text
    }

    /// Compiles a C file here, and returns what it prints.
    pub fn run_c(&self, source: &str, flags: &[&str]) -> String {
        let [source, program] = [source, "program"].map(|name| self.path().join(name));
        c::compile(&c::default_compiler(), flags, &source, &program);
        self.tool("program", &[])
    }

    /// Checks for one error with this status, a fix, and each of `parts`.
    pub fn fails(&self, arguments: &[&str], status: i32, parts: &[&str]) {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments:?}: {message}");
        assert!(output.stdout.is_empty() && message.matches("error:").count() == 1, "{message}");
        for part in parts.iter().chain(&["= help: "]) {
            assert!(message.contains(part), "{arguments:?}: no {part:?} in {message}");
        }
    }

    /// What it prints, and its messages. It must succeed.
    pub fn both(&self, arguments: &[&str]) -> [String; 2] {
        let output = self.command(arguments).output().unwrap();
        let [printed, messages] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert!(output.status.success(), "{arguments:?}: {messages}");
        [printed.trim_end().to_owned(), messages]
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// The command that a generated file's comment gives.
    pub fn command_in(&self, name: &str) -> String {
        self.read(name)
            .lines()
            .find_map(|line| Some(line.split_once("   $ ")?.1.to_owned()))
            .unwrap()
    }

    /// Another program, which finds the command as `gfsmith` in `bin`.
    pub fn with_path(&self, name: &str, bin: &Self) -> Command {
        let _ =
            std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_command"), bin.path().join("gfsmith"));
        let mut command = self.program(name);
        command.env("PATH", format!("{}:{}", bin.path().display(), std::env::var("PATH").unwrap()));
        command
    }

    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path()).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}
