//! The languages, and the files that pages become.

use gfsmith_math::spec::Error;
use gfsmith_templates::{Page, Templates};

use crate::mark;

/// A language to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// `NAME.rs`, which needs the crate `gfsmith`.
    Rust,
    /// `NAME.h`, which needs nothing, and the self-test `NAME_test.c`.
    C,
    /// `NAME_mul.v`, with its test bench and vectors.
    Verilog,
    /// `NAME_mul.vhd`, with its test bench.
    Vhdl,
    /// `NAME_mul.txt`, in Bristol Fashion.
    Bristol,
}

impl Language {
    /// The value of `--lang`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rust => "rust",
            Self::C => "c",
            Self::Verilog => "verilog",
            Self::Vhdl => "vhdl",
            Self::Bristol => "bristol",
        }
    }

    /// Whether it has only circuits.
    pub fn is_hardware(self) -> bool {
        !matches!(self, Self::Rust | Self::C)
    }
}

/// A generated file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// The file's name, with no directory.
    pub name: String,
    /// The file's contents.
    pub text: String,
}

impl File {
    /// A file with this name and this text.
    pub fn new(name: String, text: String) -> Self {
        Self { name, text }
    }
}

/// Lays pages out by a set of templates.
pub fn render(pages: &[Page], templates: &Templates) -> Result<Vec<File>, Error> {
    let file = |page: &Page| match templates.render(page) {
        Ok(text) => Ok(File { name: page.file.clone(), text }),
        Err(problem) => Err(Error::new(format!("a template is wrong: {problem}"))
            .help("`gfsmith templates` writes the built-in ones, to start from")),
    };
    let mut files: Vec<File> = pages.iter().map(file).collect::<Result<_, _>>()?;
    mark::vouch_for_vectors(&mut files);
    Ok(files)
}
