//! Writes a set of files: all of them or, on any failure, none.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use gfsmith_files::File;
use gfsmith_math::spec::Error;
use tempfile::TempPath;

use super::note;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// A text that waits beside the file that it will replace by one rename.
struct Staged {
    temporary: TempPath,
    target: PathBuf,
}

impl Staged {
    /// A link is followed, so that it stays one. The file keeps its permissions.
    fn new(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        let next = |link: &PathBuf| Some(link.with_file_name(fs::read_link(link).ok()?));
        let chain = std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS);
        let target = chain.last().filter(|end| !end.is_symlink() && !end.is_dir());
        let target = target.ok_or_else(|| {
            io::Error::other(format!("`{}` is a directory, or a loop of links", path.display()))
        })?;
        let directory = target.parent().filter(|parent| !parent.as_os_str().is_empty());
        let mut file = tempfile::Builder::new()
            .prefix(".gfsmith-")
            .make_in(directory.unwrap_or(Path::new(".")), |path| fs::File::create_new(path))?;
        file.write_all(bytes)?;
        if let Ok(old) = target.metadata() {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self { temporary: file.into_temp_path(), target })
    }

    fn commit(self) -> io::Result<PathBuf> {
        self.temporary.persist(&self.target)?;
        Ok(self.target)
    }
}

/// The file is the old one or the new one, whenever the process or the machine stops.
pub fn replace(path: &Path, text: &str) -> io::Result<()> {
    let staged = Staged::new(path, text.as_bytes())?;
    fs::File::open(&staged.temporary)?.sync_all()?;
    staged.commit().map(drop)
}

pub fn write_all(directory: &Path, files: &[File]) -> Result<(), Error> {
    let missing: Vec<&Path> = directory
        .ancestors()
        .take_while(|path| !path.as_os_str().is_empty() && !path.exists())
        .collect();
    replace_all(directory, files).map_err(|error| {
        for made in missing {
            let _ = fs::remove_dir(made);
        }
        Error::failure(format!("cannot write to `{}`: {error}", directory.display()))
            .help("nothing was changed; choose a directory that you can write to")
    })?;
    files.iter().for_each(|file| note(&format!("wrote {}", directory.join(&file.name).display())));
    Ok(())
}

fn replace_all(directory: &Path, files: &[File]) -> io::Result<()> {
    let mut staged = Vec::new();
    for file in files {
        let path = directory.join(&file.name);
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        if path.exists() && !path.is_file() && !path.is_dir() {
            // A pipe or a device takes the text, and stays what it is.
            fs::write(path, &file.text)?;
            continue;
        }
        let new = Staged::new(&path, file.text.as_bytes())?;
        let old = path.exists().then(|| Staged::new(&path, &fs::read(&path)?)).transpose()?;
        staged.push((new, old));
    }
    let mut done = Vec::new();
    let outcome = staged
        .into_iter()
        .try_for_each(|(new, old)| new.commit().map(|path| done.push((path, old))));
    for (path, old) in done.into_iter().filter(|_| outcome.is_err()) {
        let _ = old.map_or_else(|| fs::remove_file(path), |old| old.commit().map(drop));
    }
    outcome
}
