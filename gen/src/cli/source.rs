//! SPEC on the command line: a preset, a file, inline text, or flags.

use std::fmt;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use serde_json::Value as Json;
use serde_json::value::RawValue;

use crate::spec::{Error, Key, Spec, SpecFile, Value, preset_names, quoted, read_text, suggestion};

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
                .help(key.about())
                .help_heading("Spec")
                .allow_negative_numbers(true)
                .action(if matches!(key, Key::Extension | Key::Constants) {
                    ArgAction::Append
                } else {
                    ArgAction::Set
                })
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

/// The same with any number of SPECs, to each of which the flags apply.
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
        let source = |path: &PathBuf| Source { flags: first.flags.clone(), ..Source::of(path) };
        let others: Vec<Source> = others.map(source).collect();
        Ok(Self([first].into_iter().chain(others).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|sources| *self = sources)
    }
}

impl Sources {
    /// Runs `action` on each spec, of which there is one at least.
    pub fn with_each<T>(&self, action: impl Fn(&Spec) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        self.0.iter().map(|source| source.with_spec(&action)).collect()
    }
}

impl Source {
    /// A spec that is given by one argument, without flags.
    pub fn of(argument: &Path) -> Self {
        Self { positional: Some(argument.to_owned()), flags: Spec::default() }
    }

    /// Runs `action` on the spec, and adds to its error the flag or line that is at fault.
    pub fn with_spec<T>(&self, action: impl FnOnce(&Spec) -> Result<T, Error>) -> Result<T, Error> {
        let (mut spec, file) =
            self.positional.as_deref().map_or(Ok((Spec::default(), None)), read)?;
        let earlier_steps = spec.get(Key::Extension).map_or(0, |steps| steps.items().len());
        spec.overlay(&self.flags);
        action(&spec).map_err(|error| {
            let in_flags = error.place().filter(|place| {
                let is_earlier_step =
                    place.key == Key::Extension && place.item.is_some_and(|i| i < earlier_steps);
                self.flags.get(place.key).is_some() && !is_earlier_step
            });
            match (in_flags, file) {
                (Some(place), _) => error.located(format!("--{}", place.key.flag())),
                (None, Some(file)) => file.locate(error),
                (None, None) => error,
            }
        })
    }
}

fn read(path: &Path) -> Result<(Spec, Option<SpecFile>), Error> {
    let argument = path.to_string_lossy();
    if Spec::of_preset(&argument).is_ok() {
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
    if text.trim_start().starts_with('{') {
        return Ok((from_json(&text).map_err(|error| error.located(name))?, None));
    }
    let file = SpecFile::parse(&text, name)?;
    Ok((file.spec().clone(), Some(file)))
}

/// The entries of a JSON object, with any repeats: a map would drop one of them in silence.
struct Entries;

impl<'de> serde::de::Visitor<'de> for Entries {
    type Value = Vec<(String, Box<RawValue>)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of spec keys")
    }

    fn visit_map<A: serde::de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

fn from_json(text: &str) -> Result<Spec, Error> {
    let invalid = |error: serde_json::Error| {
        Error::new(format!("the spec is not valid JSON: {error}"))
            .help("write it as {\"modulus\": \"x^8 + x^4 + x^3 + x + 1\"}, in single quotes in a shell")
    };
    let entries = |text: &str| {
        let mut reader = serde_json::Deserializer::from_str(text);
        let entries = serde::Deserializer::deserialize_map(&mut reader, Entries);
        entries.and_then(|entries| reader.end().map(|()| entries)).map_err(invalid)
    };
    let mut spec = Spec::default();
    for (name, value) in entries(text)? {
        // A number stays as it was typed, since a modulus can be longer than any machine word.
        let scalar = |value: &RawValue| match value.get() {
            text if text.starts_with('"') => serde_json::from_str(text).map_err(invalid),
            text if !text.starts_with(['[', '{', 'n']) => Ok(text.to_owned()),
            text => Err(Error::new(format!("{} cannot hold {}", quoted(&name), quoted(text)))
                .help("give a text, a number, or a list of those")),
        };
        let value = match value.get() {
            text if text.starts_with('[') => {
                let items: Vec<&RawValue> = serde_json::from_str(text).map_err(invalid)?;
                Value::List(items.into_iter().map(scalar).collect::<Result<_, _>>()?)
            }
            text if text.starts_with('{') && Key::parse(&name) == Ok(Key::Constants) => {
                let pair = |(name, value): &(_, Box<_>)| Ok(format!("{name}={}", scalar(value)?));
                Value::List(entries(text)?.iter().map(pair).collect::<Result<_, Error>>()?)
            }
            _ => Value::Text(scalar(&value)?),
        };
        spec.insert(&name, value)?;
    }
    Ok(spec)
}

/// A spec as an object of its keys.
pub fn to_json(spec: &Spec) -> Json {
    let entry = |(key, value): &(Key, Value)| {
        let value = match value {
            Value::Text(text) if key.is_bare(text) => text.parse().unwrap_or(Json::Null),
            Value::Text(text) => text.as_str().into(),
            Value::List(items) => items.as_slice().into(),
        };
        (key.name().to_owned(), value)
    };
    Json::Object(spec.entries().iter().map(entry).collect())
}
