//! `gfsmith gen`.

use gfsmith_circuits::task;
use gfsmith_files::Language;
use gfsmith_math::spec::Error;

use super::gates::Hardware;
use super::output::{Destination, language};
use super::source::Source;

#[derive(clap::Args)]
pub struct Arguments {
    /// The language
    #[arg(long, ignore_case = true, value_parser = language())]
    lang: Language,
    /// The name of the files, and of the Rust type or the prefix [default: Gf for Rust, else gf]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    hardware: Hardware,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let default_name = if self.lang == Language::Rust { "Gf" } else { "gf" };
        let (name, request) =
            (self.name.as_deref().unwrap_or(default_name), self.hardware.request()?);
        self.destination.deliver(|| {
            self.source.with_spec(|spec| {
                if request.is_some() || self.lang.is_hardware() {
                    request.clone().unwrap_or_default().check_default(spec)?;
                }
                match &request {
                    Some(request) => task::pages(spec, request, self.lang, name),
                    None => crate::generate::pages(spec, self.lang, name),
                }
            })
        })
    }
}
