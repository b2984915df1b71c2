//! `gfsmith convert`.

use std::path::PathBuf;

use gfsmith_circuits::task;
use gfsmith_files::Language;
use gfsmith_math::spec::Error;
use gfsmith_software::emit::check_name;
use gfsmith_software::pipeline::{Conversion, Resolved};

use super::gates::Hardware;
use super::output::{Destination, language};
use super::source::Sources;
use super::{print, spinner};

#[derive(clap::Args)]
pub struct Arguments {
    /// The source: a preset, a TOML file or inline JSON
    #[arg(long, value_name = "SPEC")]
    from: PathBuf,
    /// The target, whose degree is a multiple of the source's
    #[arg(long, value_name = "SPEC")]
    to: PathBuf,
    /// The image of a generator of the source. Give one for each, base first. `conway` picks
    /// the map of Sage, Magma and GAP
    #[arg(long, value_name = "VALUE")]
    root: Vec<String>,
    /// Print the image of this element. Repeat it for several
    #[arg(short, long, value_name = "VALUE")]
    expr: Vec<String>,
    /// Print the image of each bit or digit of an encoding, from the lowest
    #[arg(long)]
    matrix: bool,
    /// Write the map as code in this language
    #[arg(long, ignore_case = true, value_parser = language())]
    lang: Option<Language>,
    /// The name of the files, and the prefix
    #[arg(long, default_value = "convert", requires = "lang")]
    name: String,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    hardware: Hardware,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        self.lang.map(|language| check_name(&self.name, language.name())).transpose()?;
        let mut both = Sources::of(&[&self.from, &self.to]).with_each(Resolved::new)?;
        let (from, to) = (both.remove(0), both.remove(0));
        let source = &from.field;
        let mut values =
            self.expr.iter().map(|text| from.read(text)).collect::<Result<Vec<_>, _>>()?;
        values.extend((0..source.degree()).filter(|_| self.matrix).map(|i| source.unit(i)));
        let spinner = spinner("finding the map");
        let conversion = Conversion::new(from, to, &self.root)?;
        drop(spinner);
        let image = |value| conversion.to.field.to_hex(&conversion.map.apply(value));
        let mut lines: Vec<String> = values.iter().map(image).collect();
        match self.lang {
            Some(language) => {
                let by_default = language.is_hardware().then(task::Request::default);
                self.destination.deliver(|| match self.hardware.request()?.or(by_default) {
                    Some(request) => {
                        task::conversion_pages(&conversion, &request, language, &self.name)
                    }
                    None => gfsmith_files::map_pages(&conversion, language, &self.name),
                })?;
            }
            // Asked for nothing else, it shows the flags that pin this map.
            None if lines.is_empty() => lines = conversion.root_flags(),
            None => {}
        }
        if lines.is_empty() { Ok(()) } else { print(&lines.join("\n")) }
    }
}
