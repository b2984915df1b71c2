//! `gfsmith gen`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::source::Source;
use super::{note, output};
use crate::emit::Language;
use crate::pipeline::generate;
use crate::spec::Error;

#[derive(clap::Args)]
pub struct Arguments {
    /// The language
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(["rust", "c"]).map(language))]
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

fn language(name: String) -> Language {
    if name.eq_ignore_ascii_case("rust") { Language::Rust } else { Language::C }
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let default_name = if self.lang == Language::Rust { "Gf" } else { "gf" };
        let name = self.name.as_deref().unwrap_or(default_name);
        let files = self.source.with_spec(|spec| generate(spec, self.lang, name))?;
        output::write_all(&self.out, &files)?;
        files
            .iter()
            .for_each(|file| note(&format!("wrote {}", self.out.join(&file.name).display())));
        Ok(())
    }
}
