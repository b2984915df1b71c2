//! `gfsmith templates`, and a team's own templates.

use std::path::{Path, PathBuf};

use gfsmith_files::File;
use gfsmith_math::spec::{Error, quoted, read_text, suggestion};
use gfsmith_templates::{BUILT_IN, Templates};

use super::files;

#[derive(clap::Args)]
pub struct Arguments {
    /// The directory for them. It is made if it is missing
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let file = |&(path, text): &(&str, &str)| File::new(path.to_owned(), text.to_owned());
        let files: Vec<File> = BUILT_IN.iter().map(file).collect();
        if let Some(file) = files.iter().find(|file| self.out.join(&file.name).exists()) {
            return Err(Error::new(format!(
                "`{}` exists already",
                self.out.join(&file.name).display()
            ))
            .help("nothing was changed; give --out a new directory"));
        }
        files::write_all(&self.out, &files)
    }
}

/// The templates in a directory and in its subdirectories, which replace those of the same path.
pub fn read(directory: &Path) -> Result<Templates, Error> {
    let list = |directory: &Path| -> Result<Vec<PathBuf>, Error> {
        let entries = directory.read_dir().and_then(|all| all.map(|e| Ok(e?.path())).collect());
        entries.map_err(|error| {
            Error::new(format!("cannot read the templates in `{}`: {error}", directory.display()))
                .help("`gfsmith templates --out DIR` writes a set to start from")
        })
    };
    let mut paths = list(directory)?;
    for inner in paths.clone().iter().filter(|path| path.is_dir()) {
        paths.extend(list(inner)?);
    }
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "tera"));
    paths.sort();
    let template = |path: &PathBuf| {
        let parts = path.strip_prefix(directory).unwrap_or(path).iter();
        let name: Vec<_> = parts.map(|part| part.to_string_lossy()).collect();
        Ok((name.join("/"), read_text(path)?))
    };
    let custom: Vec<(String, String)> = paths.iter().map(template).collect::<Result<_, Error>>()?;
    // A file that nothing uses is most likely one with a wrong name.
    let known: Vec<&str> = BUILT_IN.iter().map(|(path, _)| *path).collect();
    let is_used =
        |name: &str| known.contains(&name) || custom.iter().any(|(_, t)| t.contains(name));
    match custom.iter().find(|(name, _)| !is_used(name)) {
        Some((name, _)) => Err(Error::new(format!("the template {} replaces none", quoted(name)))
            .help(suggestion(name, &known))),
        None if custom.is_empty() => {
            Err(Error::new(format!("`{}` has no template", directory.display())).help(
                "put one at a path such as c/banner.tera; `gfsmith templates` writes them all",
            ))
        }
        None => Ok(Templates { custom }),
    }
}
