//! Which files may be replaced: only those that hold the same kind of thing.

use std::path::Path;

use super::warn;
use crate::emit::File;
use crate::spec::{Error, Warning};

const REPORT: &str = "a report";
const BRISTOL: &str = "a circuit in Bristol Fashion";

/// Texts that every release has put in one kind of file. They are outside the opening comment,
/// which a user's template may replace. The first that a file has tells its kind.
const MARKS: [(&str, &str); 18] = [
    ("tr.marked", REPORT),
    ("/* The self-test of ", "a self-test"),
    ("import \"DPI-C\"", "a DPI package"),
    ("/* Lets SystemVerilog call", "a DPI wrapper"),
    ("\n// y = ", "a circuit"),
    ("\n// Checks ", "a test bench"),
    ("\n// Compares ", "a test bench"),
    ("\n-- y = ", "a circuit"),
    ("\n-- Checks ", "a test bench"),
    ("::gfsmith::sliced::", "a circuit's model"),
    ("/* ---- The circuit. ", "a circuit's model"),
    ("_SOURCE_BYTES ", "a map between fields"),
    ("pub fn forward(", "a map between fields"),
    ("_HEX_SIZE ", "a field's arithmetic"),
    ("_field!(", "a field's arithmetic"),
    (" XOR\n", BRISTOL),
    (" AND\n", BRISTOL),
    (" INV\n", BRISTOL),
];

fn kind(text: &str) -> Option<&'static str> {
    MARKS.iter().find(|(mark, _)| text.contains(mark)).map(|(_, kind)| *kind)
}

/// The text of a file that has something to lose.
fn contents(path: &Path) -> Option<String> {
    let bytes = path.is_file().then(|| std::fs::read(path).ok()).flatten()?;
    Some(String::from_utf8_lossy(&bytes).replace('\r', "")).filter(|text| !text.trim().is_empty())
}

fn check(path: &Path, old: &str, new: &str, help: &str) -> Result<(), Error> {
    let (path, holds) =
        (path.display(), kind(old).unwrap_or("something that gfsmith did not write"));
    if holds == new {
        return Ok(());
    }
    Err(Error::new(format!("`{path}` holds {holds}, and would be replaced by {new}"))
        .help(format!("nothing was changed; {help}")))
}

pub fn check_report(path: &Path) -> Result<(), Error> {
    let help = "--html takes the page's own path, as in `--html report.html`";
    contents(path).map_or(Ok(()), |old| check(path, &old, REPORT, help))
}

/// Each `NAME_OP` that a DPI package has the model of.
fn modelled(package: &str) -> impl Iterator<Item = &str> {
    package.split("function void ").skip(1).filter_map(|rest| Some(rest.split_once("_model(")?.0))
}

pub fn check_all(directory: &Path, files: &[File]) -> Result<(), Error> {
    const HELP: &str = "give another --name or --out, or --force to replace it";
    // A directory in a file's place is the writer's to report.
    if files.iter().any(|file| directory.join(&file.name).is_dir()) {
        return Ok(());
    }
    for File { name, text } in files {
        let path = directory.join(name);
        let (Some(old), Some(new)) = (contents(&path), kind(text)) else { continue };
        check(&path, &old, new, HELP)?;
        let is_lost =
            |old: &&str| name.ends_with("_dpi.sv") && modelled(text).all(|new| new != *old);
        for circuit in modelled(&old).filter(is_lost) {
            let message =
                format!("`{}` and its C files hold the model of {circuit}", path.display());
            if directory.join(format!("{circuit}_dpi_tb.sv")).exists() {
                return Err(Error::new(format!("{message}, which {circuit}_dpi_tb.sv needs"))
                    .help(format!(
                        "nothing was changed; repeat --op for each circuit, or {HELP}"
                    )));
            }
            warn(
                &Warning::new(format!("{message}, and are replaced"))
                    .help("repeat --op for each circuit, or give each its own --name"),
            );
        }
    }
    Ok(())
}
