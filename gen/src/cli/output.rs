//! Writes a set of files: all of them or, on any failure, none.

use std::path::Path;
use std::{fs, io};

use super::note;
use crate::emit::File;
use crate::spec::Error;

pub fn write_all(directory: &Path, files: &[File]) -> Result<(), Error> {
    let missing: Vec<&Path> = directory
        .ancestors()
        .take_while(|path| !path.as_os_str().is_empty() && !path.exists())
        .collect();
    let outcome = fs::create_dir_all(directory).and_then(|()| replace_all(directory, files));
    outcome.map_err(|error| {
        for made in missing {
            let _ = fs::remove_dir(made);
        }
        Error::failure(format!("cannot write to `{}`: {error}", directory.display()))
            .help("nothing was changed; give --out a directory that you can write to")
    })?;
    files.iter().for_each(|file| note(&format!("wrote {}", directory.join(&file.name).display())));
    Ok(())
}

/// Stages the files beside their targets, so that each takes its place by one rename.
fn replace_all(directory: &Path, files: &[File]) -> io::Result<()> {
    let staging = tempfile::Builder::new().prefix(".gfsmith-").tempdir_in(directory)?;
    let staged = |file: &File, age: &str| staging.path().join(format!("{age}-{}", file.name));
    for file in files {
        let target = directory.join(&file.name);
        if target.is_dir() {
            return Err(io::Error::other(format!("`{}` is a directory", file.name)));
        }
        fs::write(staged(file, "new"), &file.text)?;
        if target.exists() {
            fs::copy(target, staged(file, "old"))?;
        }
    }
    for (done, file) in files.iter().enumerate() {
        if let Err(error) = fs::rename(staged(file, "new"), directory.join(&file.name)) {
            for file in &files[..done] {
                let target = directory.join(&file.name);
                let _ =
                    fs::rename(staged(file, "old"), &target).or_else(|_| fs::remove_file(&target));
            }
            return Err(error);
        }
    }
    Ok(())
}
