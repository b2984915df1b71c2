//! The command: one file a subcommand.

mod bench;
mod chart;
mod checkpoint;
mod convert;
mod cost;
mod eval;
mod files;
mod gates;
mod generate;
mod info;
mod json;
mod output;
mod overwrite;
mod presets;
mod report;
mod search;
mod self_dual;
mod source;
mod table;
mod templates;
mod terminal;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use eval::evaluate;
use terminal::{note, print, progress_bar, spinner};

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
  gfsmith convert --from aes --to binius-8 -e 0x02
  gfsmith gen aes --lang verilog --name aes --stages 2
  gfsmith cost aes canright --html cost.html
  gfsmith bench nist-233 nist-233-normal
  gfsmith search basis --degree 24
  gfsmith search self-dual --q 3 --degree 11

The exit status is 0, 2 for refused input, or 1 for any other failure.";

#[derive(Subcommand)]
enum Command {
    /// Write a field's arithmetic as Rust, C, Verilog, VHDL or Bristol Fashion
    Gen(generate::Arguments),
    /// Show the resolved spec, the density, and each strategy's operation counts
    Info(info::Arguments),
    /// Calculate in a field
    Eval(eval::Arguments),
    /// Prove every strategy and every circuit, or those that the spec or the flags name
    Verify(verify::Arguments),
    /// Map one field onto or into another
    Convert(convert::Arguments),
    /// Count the gates and the depth of each circuit, for one spec or several
    Cost(cost::Arguments),
    /// Time each strategy on this machine, with the compiler in CC and the flags in CFLAGS
    Bench(bench::Arguments),
    /// List the fields that have names
    Presets(presets::Arguments),
    /// Print a script that completes this command in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the built-in templates, to start a --template-dir from
    Templates(templates::Arguments),
    /// Look for good bases
    #[command(subcommand)]
    Search(search::Arguments),
}

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Gen(arguments) => arguments.run(),
        Command::Info(arguments) => arguments.run(),
        Command::Eval(arguments) => arguments.run(),
        Command::Verify(arguments) => arguments.run(),
        Command::Convert(arguments) => arguments.run(),
        Command::Cost(arguments) => arguments.run(),
        Command::Bench(arguments) => arguments.run(),
        Command::Presets(arguments) => arguments.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "gfsmith", &mut script);
            print(String::from_utf8_lossy(&script).trim_end())
        }
        Command::Templates(arguments) => arguments.run(),
        Command::Search(arguments) => arguments.run(),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    note(&format!("error: {error}"));
    ExitCode::from(if error.is_refusal() { 2 } else { 1 })
}
