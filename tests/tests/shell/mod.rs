//! Runs the command in an empty directory.

#![allow(dead_code, reason = "each test file uses a part of this")]

use std::fs;
use std::path::Path;
use std::process::Command;

use gfsmith_tests::run;
use serde_json::Value;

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

    pub fn info(&self, spec: &[&str]) -> Value {
        serde_json::from_str(&self.output(&[&["info", "--json"], spec].concat())).unwrap()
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

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path()).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}
