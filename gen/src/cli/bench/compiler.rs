//! The user's C compiler, by `CC` and `CFLAGS`.

use std::fmt;
use std::path::{self, Path};
use std::process::{Command, Stdio};

use gfsmith_math::spec::{Error, quoted};

/// The program, and the arguments of every run.
pub struct Compiler(Vec<String>);

impl Compiler {
    pub fn from_environment() -> Result<Self, Error> {
        let words = |name: &str| match std::env::var(name).unwrap_or_default() {
            path if name == "CC" && Path::new(&path).is_file() => Ok(vec![path]),
            text => shlex::split(&text).ok_or_else(|| {
                Error::new(format!("{name} has a quote that is not closed"))
                    .help("write it as in a shell")
            }),
        };
        let mut command = words("CC")?;
        command.extend(command.is_empty().then(|| "cc".to_owned()));
        // The last level wins, so CFLAGS can set its own.
        command.push("-O2".to_owned());
        command.extend(words("CFLAGS")?);
        Ok(Self(command))
    }

    /// Makes `output` from `inputs`. It runs in the user's directory, where CFLAGS may point.
    pub fn run(
        &self,
        flags: &[&str],
        inputs: &[path::PathBuf],
        output: &Path,
    ) -> Result<(), Error> {
        let mut command = Command::new(&self.0[0]);
        command.args(&self.0[1..]).args(flags).args(inputs).arg("-o").arg(output);
        let outcome = command.stdin(Stdio::null()).output().map_err(|error| {
            Error::failure(format!("cannot run the C compiler {}: {error}", quoted(&self.0[0])))
                .help("install gcc or clang, or name a compiler in CC; --criterion needs none")
        })?;
        if outcome.status.success() {
            return Ok(());
        }
        let messages = String::from_utf8_lossy(&outcome.stderr);
        let messages: Vec<&str> = messages.lines().take(12).collect();
        Err(Error::failure(format!(
            "the C compiler `{self}` failed ({})\n{}",
            outcome.status,
            messages.join("\n")
        ))
        .help("check CC and CFLAGS"))
    }
}

impl fmt::Display for Compiler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join(" "))
    }
}
