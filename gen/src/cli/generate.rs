//! `gfsmith gen`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::output;
use super::source::Source;
use crate::emit::Language;
use crate::pipeline::generate;
use crate::spec::Error;

#[derive(clap::Args)]
pub struct Arguments {
    /// The language
    #[arg(long, ignore_case = true, value_parser = language())]
    lang: Language,
    /// The name of the files, and of the Rust type or the C prefix [default: Gf for Rust, gf for C]
    #[arg(long)]
    name: Option<String>,
    /// The directory for the files. It is made if it is missing
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    #[command(flatten)]
    source: Source,
}

/// The parser of `--lang`.
pub(super) fn language() -> impl TypedValueParser<Value = Language> {
    let language =
        |name: String| if name.eq_ignore_ascii_case("rust") { Language::Rust } else { Language::C };
    PossibleValuesParser::new(["rust", "c"]).map(language)
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let default_name = if self.lang == Language::Rust { "Gf" } else { "gf" };
        let name = self.name.as_deref().unwrap_or(default_name);
        let files = self.source.with_spec(|spec| generate(spec, self.lang, name))?;
        output::write_all(&self.out, &files)
    }
}
