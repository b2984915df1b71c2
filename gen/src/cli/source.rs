//! SPEC on the command line: a preset, a file, inline text, or flags.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use gfsmith_math::spec::{
    Error, Key, Spec, SpecFile, is_first_preset, preset_names, quoted, read_text, suggestion, tidy,
};
use gfsmith_software::pipeline::settings;

use super::json::from_json;
use super::spinner;

/// The arguments that name a field.
pub struct Source {
    positional: Option<PathBuf>,
    flags: Spec,
}

impl Args for Source {
    fn augment_args(command: Command) -> Command {
        let positional = Arg::new("SPEC")
            .value_parser(value_parser!(PathBuf))
            .help(
                "A preset, a TOML file or inline JSON. Flags override it, and --extension appends",
            )
            .long_help(format!(
                "A preset, a TOML file (./aes if it shares a preset's name) or inline JSON. Flags \
                 override it, and --extension appends.\n\nPresets: {}",
                preset_names().join(", ")
            ));
        let flag = |&key: &Key| {
            Arg::new(key.name())
                .long(key.flag())
                .aliases((key == Key::Formulas).then_some("formulas"))
                .help(key.about())
                .help_heading("Spec")
                .allow_negative_numbers(true)
                .allow_hyphen_values(key == Key::Coefficients)
                .action(if key.appends() { ArgAction::Append } else { ArgAction::Set })
        };
        command.arg(positional).args(Key::ALL.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Source {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Spec::default();
        for &key in Key::ALL {
            let values = matches.get_many::<String>(key.name()).into_iter().flatten();
            values.for_each(|value| flags.set(key, value.clone()));
        }
        Ok(Self { positional: matches.get_one("SPEC").cloned(), flags })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|source| *self = source)
    }
}

/// Any number of SPECs, to each of which the flags of a spec apply.
pub struct Sources(Vec<Source>);

impl Args for Sources {
    fn augment_args(command: Command) -> Command {
        Source::augment_args(command).mut_arg("SPEC", |spec| spec.action(ArgAction::Append))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Sources {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let first = Source::from_arg_matches(matches)?;
        let others = matches.get_many::<PathBuf>("SPEC").into_iter().flatten().skip(1);
        let source =
            |path: &PathBuf| Source { positional: Some(path.clone()), flags: first.flags.clone() };
        let others: Vec<Source> = others.map(source).collect();
        Ok(Self([first].into_iter().chain(others).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|sources| *self = sources)
    }
}

impl Sources {
    /// Specs that are each given by one argument, without flags.
    pub fn of(arguments: &[&Path]) -> Self {
        let source =
            |path: &&Path| Source { positional: Some(path.into()), flags: Spec::default() };
        Self(arguments.iter().map(source).collect())
    }

    /// Runs `action` on each spec, of which there is one at least. All are read first, so that a
    /// mistake in the last is not kept waiting.
    pub fn with_each<T>(
        &self,
        action: impl Fn(&Spec) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let all: Vec<Loaded> = self.0.iter().map(Source::load).collect::<Result<_, _>>()?;
        all.iter().try_for_each(|loaded| loaded.run(settings).map(drop))?;
        let _spinner = spinner("building each field");
        all.iter().map(|loaded| loaded.run(&action)).collect()
    }
}

impl Source {
    /// Runs `action` on the spec, and adds to its error the flag or line that is at fault.
    pub fn with_spec<T>(&self, action: impl FnOnce(&Spec) -> Result<T, Error>) -> Result<T, Error> {
        self.load()?.run(action)
    }

    fn load(&self) -> Result<Loaded<'_>, Error> {
        let (mut spec, file) =
            self.positional.as_deref().map_or(Ok((Spec::default(), None)), read)?;
        spec.overlay(&self.flags);
        Ok(Loaded { spec, file, flags: &self.flags })
    }
}

/// A whole spec, and where its parts came from.
struct Loaded<'a> {
    spec: Spec,
    file: Option<SpecFile>,
    flags: &'a Spec,
}

impl Loaded<'_> {
    fn run<T>(&self, action: impl FnOnce(&Spec) -> Result<T, Error>) -> Result<T, Error> {
        action(&self.spec).map_err(|error| self.locate(error))
    }

    fn locate(&self, error: Error) -> Error {
        let in_flags = error.place().filter(|place| {
            let length = |spec: &Spec| spec.get(place.key).map_or(0, |value| value.items().len());
            let earlier = length(&self.spec).saturating_sub(length(self.flags));
            self.flags.get(place.key).is_some() && place.item.is_none_or(|i| i >= earlier)
        });
        match (in_flags, &self.file) {
            (Some(place), _) => error.located(format!("--{}", place.key.flag())),
            (None, Some(file)) => file.locate(error),
            (None, None) => error,
        }
    }
}

fn read(path: &Path) -> Result<(Spec, Option<SpecFile>), Error> {
    let argument = path.to_string_lossy();
    let is_preset =
        Spec::of_preset(&argument).is_ok() || argument.to_lowercase().starts_with("gf(");
    if is_first_preset(&argument) || is_preset && !path.is_file() {
        let mut spec = Spec::default();
        spec.set(Key::Preset, &*argument);
        return Ok((spec, None));
    }
    let (text, name) = if path.exists() {
        (read_text(path)?, &*argument)
    } else if argument.trim_start().starts_with('{') || argument.contains('=') {
        (argument.to_string(), "SPEC")
    } else {
        let help = match &*argument {
            text if text.contains('^') || text.starts_with("0x") => {
                "give a modulus with --modulus".to_owned()
            }
            text if text.bytes().all(|c| c.is_ascii_digit()) => {
                "give a degree with --degree".to_owned()
            }
            text if text.contains(['.', '/', '\\']) => "check the path of the spec file".to_owned(),
            text => suggestion(text, &preset_names()),
        };
        return Err(
            Error::new(format!("{} is neither a preset nor a file", quoted(&argument))).help(help)
        );
    };
    parse(&text, name)
}

/// JSON, or else TOML, which also keeps the place of each value.
pub fn parse(text: &str, name: &str) -> Result<(Spec, Option<SpecFile>), Error> {
    let text = &tidy(text);
    if text.trim_start().starts_with('{') {
        return Ok((from_json(text).map_err(|error| error.located(name))?, None));
    }
    let file = SpecFile::parse(text, name)?;
    Ok((file.spec().clone(), Some(file)))
}
