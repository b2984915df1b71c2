//! Another build of the running program, which takes turns with it.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

/// The copy. It gets `--serve`, and answers each line with a line of times.
pub struct Twin(Child, Lines<BufReader<ChildStdout>>);

impl Twin {
    /// Builds it in the directory `name`, with these `RUSTFLAGS` and features.
    pub fn start(name: &str, flags: &str, features: &str) -> Self {
        let executable = std::env::current_exe().unwrap();
        let mut child = Command::new(env!("CARGO"))
            .args(["run", "--release", "--manifest-path", env!("CARGO_MANIFEST_PATH")])
            .args(["--features", features, "--target-dir"])
            .arg(executable.ancestors().nth(2).unwrap().join(name))
            .arg("--bin")
            .arg(executable.file_stem().unwrap())
            .args(["--", "--serve"])
            .env("RUSTFLAGS", flags)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap()).lines();
        Self(child, replies)
    }

    /// The times of one round, for the cases that have this label.
    pub fn turn(&mut self, round: usize, label: &str) -> Vec<f64> {
        writeln!(self.0.stdin.as_ref().unwrap(), "{round} {label}").unwrap();
        let reply = self.1.next().expect("the copy builds and runs").unwrap();
        reply.split_whitespace().map(|word| word.parse().unwrap()).collect()
    }

    /// Waits for its end.
    pub fn finish(mut self) {
        assert!(self.0.wait().unwrap().success());
    }
}
