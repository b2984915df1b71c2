//! The command: one file a subcommand.

mod eval;
mod expression;
mod generate;
mod info;
mod output;
mod source;
mod verify;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::spec::Error;

/// Generates fast, constant-time, proved arithmetic for a finite field.
#[derive(Parser)]
#[command(name = "gfsmith", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  gfsmith gen nist-233 --lang c --name f233 --out generated
  gfsmith info --degree 64
  gfsmith eval aes -e '0x57 * 0x83'
  gfsmith verify field.toml

The exit status is 0, 2 for refused input, or 1 for any other failure.";

#[derive(Subcommand)]
enum Command {
    /// Write a field's arithmetic as Rust or C
    Gen(generate::Arguments),
    /// Show the resolved spec, the density, and each strategy's operation counts
    Info(info::Arguments),
    /// Calculate in a field
    Eval(eval::Arguments),
    /// Prove the product and the square of every strategy, or of the one that the spec names
    Verify(verify::Arguments),
}

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Gen(arguments) => arguments.run(),
        Command::Info(arguments) => arguments.run(),
        Command::Eval(arguments) => arguments.run(),
        Command::Verify(arguments) => arguments.run(),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    note(&format!("error: {error}"));
    ExitCode::from(if error.is_refusal() { 2 } else { 1 })
}

/// Prints a result. A reader that has gone away, as `head` does, is no failure.
fn print(text: &str) -> Result<(), Error> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::failure(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints a message. If standard error is closed, there is nowhere left to say so.
fn note(text: &str) {
    let _ = writeln!(std::io::stderr(), "{text}");
}
