//! `digest GFSMITH [DIR]` prints a hash of all that a `gfsmith` binary writes, for each of several
//! hundred commands. Compare two binaries' lines to see what a change to the generator has touched.
//! `DIR` keeps the output itself, in a folder for each line.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use gfsmith_gen::Key;
use gfsmith_tests::{run, suite};
use rayon::prelude::*;

type Words = Vec<String>;

/// Pairs of fields to convert between.
const MAPS: [[&str; 2]; 9] = [
    ["degree = 4", "aes"],
    ["aes", "canright"],
    ["binius-16", "binius-128"],
    ["ghash", "polyval"],
    ["degree = 32", "degree = 96"],
    ["nist-163", "nist-163-normal"],
    ["characteristic = 3, degree = 2", "characteristic = 3, degree = 6"],
    ["characteristic = 7, degree = 3", "characteristic = 7, degree = 3, basis = 'normal'"],
    ["characteristic = 65537, degree = 2", "characteristic = 65537, degree = 4"],
];

const OTHERS: &str = "\
gen aes --constants c=0x83,zeros=0x0 --ops const_mul,inv --lang c
gen ghash --constants h=0x1234 --lang rust
gen --characteristic 5 --degree 3 --constants c=0x7 --lang c
gen --characteristic 5 --degree 3 --constants c=0x7 --ops const_mul,trace --lang rust
gen --degree 2111 --bit-order msb --lang c
gen --degree 131 --strategy shift-add --constant-time false --lang rust
gen aes --lang verilog --op inv --via canright --stages 2 --dpi
gen aes --lang verilog --op sqrt --goal depth
gen aes --lang rust --gates --goal ands
gen binius-16 --lang c --gates --op inv
gen nimber-16 --lang verilog --op inv --effort 1
gen --degree 32 --lang verilog --digit 4
gen --degree 11 --gaussian-type 2 --lang verilog --digit 3
gen aes --constants c=0x1b --op mul_c --lang verilog
convert --from aes --to canright --lang verilog --op back
cost aes canright binius-8 nimber-16 --json
cost --degree 5 --basis normal --extension artin-schreier-witt --json
cost --degree 2 --basis normal --extension kummer --op inv --json
cost --degree 6 --basis normal --extension y^5+y^2+1 --json
verify --degree 2 --basis normal --extension kummer
verify --characteristic 7 --degree 4
eval gls254 -e g^-3*x+sqrt(0x57) -e norm(g) -e solve(x)
eval --characteristic 7 --degree 3 -e order(x+2) -e trace(x)
search basis --degree 12 --json
search self-dual --q 2 --degree 11 --json";

fn words(line: &str) -> Words {
    line.split(' ').map(str::to_owned).collect()
}

fn commands(gfsmith: &Path) -> Vec<Words> {
    let variants = suite::variants().into_iter().chain(suite::odd_variants());
    let mut specs: Vec<String> = Vec::new();
    for mut spec in variants.map(|variant| variant.spec) {
        specs.push(spec.to_string());
        spec.set(Key::Strategy, "auto");
        specs.push(spec.to_string());
    }
    let presets = run(Command::new(gfsmith).arg("presets"), "");
    specs.extend(presets.lines().flat_map(|line| line.split(' ').next()).map(str::to_owned));
    specs.sort();
    specs.dedup();

    let mut commands: Vec<Words> = OTHERS.lines().map(words).collect();
    for spec in specs {
        let info = (!spec.contains("strategy") || spec.contains("auto")).then_some("info --json");
        for start in ["gen --lang c", "gen --lang rust"].into_iter().chain(info) {
            commands.push([words(start), vec![spec.clone()]].concat());
        }
    }
    for [from, to] in MAPS {
        for start in ["convert --lang c", "convert --lang rust", "convert --matrix"] {
            commands
                .push([words(start), ["--from", from, "--to", to].map(Into::into).into()].concat());
        }
    }
    commands
}

/// Runs one command in an empty directory, and hashes what it prints and writes.
fn digest(gfsmith: &Path, command: &Words, directory: &Path) -> std::io::Result<u64> {
    std::fs::create_dir_all(directory)?;
    let printed = run(Command::new(gfsmith).current_dir(directory).args(command), "");
    std::fs::write(directory.join("stdout"), printed)?;
    let paths = directory.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    let mut hasher = DefaultHasher::new();
    for path in paths {
        (path.file_name(), std::fs::read(&path)?).hash(&mut hasher);
    }
    Ok(hasher.finish())
}

fn main() -> std::io::Result<()> {
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    let gfsmith = arguments.next().expect("usage: digest GFSMITH [DIR]").canonicalize()?;
    let temporary = tempfile::tempdir()?;
    let output = arguments.next().unwrap_or_else(|| temporary.path().to_owned());
    let line = |(number, command): (usize, &Words)| {
        let hash = digest(&gfsmith, command, &output.join(number.to_string()))?;
        Ok(format!("{hash:016x} {number} {}\n", command.join(" ")))
    };
    let lines: std::io::Result<String> =
        commands(&gfsmith).par_iter().enumerate().map(line).collect();
    print!("{}", lines?);
    Ok(())
}
