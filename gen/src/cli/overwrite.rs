//! Which files may be replaced: only those that gfsmith wrote, and that hold the same kind of thing.

use std::path::Path;

use gfsmith_files::File;
use gfsmith_files::mark::{Holds, comments, voucher};
use gfsmith_math::spec::Error;

/// The text of a file that has something to lose.
fn contents(path: &Path) -> Option<String> {
    let bytes = path.is_file().then(|| std::fs::read(path).ok()).flatten()?;
    Some(String::from_utf8_lossy(&bytes).into_owned()).filter(|text| !text.trim().is_empty())
}

fn refusal(path: &Path, holds: Option<Holds>, help: &str) -> Error {
    let holds = holds.map_or("something that gfsmith did not write", Holds::name);
    Error::new(format!("`{}` holds {holds}, and would be replaced", path.display()))
        .help(format!("nothing was changed; {help}"))
}

pub fn check_report(path: &Path) -> Result<(), Error> {
    match contents(path).map(|old| Holds::of(&old)) {
        None | Some(Some(Holds::Report)) => Ok(()),
        Some(holds) => Err(refusal(
            path,
            holds,
            "--html takes the page's own path, as in `--html report.html`",
        )),
    }
}

/// A hidden file that vouches for each of `files` that has no mark, and that no other vouches for.
pub fn vouchers(files: &[File]) -> Vec<File> {
    let unmarked = files.iter().filter(|file| Holds::of(&file.text).is_none());
    let hidden = |file: &File| {
        let text = voucher(file) + "\n";
        let is_needed = !files.iter().any(|other| other.text.ends_with(&text));
        is_needed.then(|| File::new(format!(".{}.gfsmith", file.name), text))
    };
    unmarked.filter_map(hidden).collect()
}

/// The vectors of the cases that a test bench lists, as in `check({4'h1, 4'h2}, {4'h2});`.
fn listed_vectors(bench: &str) -> impl Iterator<Item = String> {
    let cases = bench.lines().filter_map(|line| line.trim().strip_prefix("check({"));
    cases.map(|case| {
        let values = case.split("'h").skip(1).filter_map(|rest| rest.split([',', '}']).next());
        values.collect::<Vec<_>>().join(" ")
    })
}

/// Each `NAME_OP` that a DPI package has the model of.
fn modelled(package: &str) -> impl Iterator<Item = &str> {
    package.split("function void ").skip(1).filter_map(|rest| Some(rest.split_once("_model(")?.0))
}

/// `help` says how else to go on.
pub fn check_all(directory: &Path, files: &[File], help: &str) -> Result<(), Error> {
    let olds: Vec<Option<String>> =
        files.iter().map(|file| contents(&directory.join(&file.name))).collect();
    for (File { name, text, .. }, old) in files.iter().zip(&olds) {
        let Some(old) = old.as_ref().filter(|old| !old.lines().eq(text.lines())) else { continue };
        let (path, holds) = (directory.join(name), Holds::of(old));
        let is_vouched_for = || {
            let voucher = voucher(&File::new(name.clone(), old.clone()));
            olds.iter().flatten().any(|other| {
                comments(other).any(|line| line == voucher)
                    || Holds::of(other).is_some() && listed_vectors(other).eq(old.lines())
            })
        };
        let is_own = match Holds::of(text) {
            Some(new) => holds == Some(new),
            None if name.ends_with(".gfsmith") => old.starts_with("gfsmith wrote "),
            None => is_vouched_for(),
        };
        if !is_own {
            return Err(refusal(&path, holds, help));
        }
        let is_lost =
            |old: &&str| name.ends_with("_dpi.sv") && modelled(text).all(|new| new != *old);
        if let Some(circuit) = modelled(old).find(is_lost) {
            let bench = format!("{circuit}_dpi_tb.sv");
            let needs = directory.join(&bench).exists().then(|| format!(", which {bench} needs"));
            let (path, needs) = (path.display(), needs.unwrap_or_default());
            return Err(Error::new(format!(
                "`{path}` and its C files hold the model of {circuit}{needs}"
            ))
            .help(format!("nothing was changed; repeat --op for each circuit, or {help}")));
        }
    }
    Ok(())
}
