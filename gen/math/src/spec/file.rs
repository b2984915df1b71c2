//! Spec files: TOML, as editors and word processors really save it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::{Error, Key, Spec, Value, quoted};

/// The largest spec file.
const MAX_FILE_BYTES: usize = 1 << 20;

/// Reads a spec file's text. It may be UTF-8 or UTF-16, with or without a byte-order mark.
pub fn read_text(path: &Path) -> Result<String, Error> {
    let name = path.display();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| {
            Error::new(format!("cannot read the spec file `{name}`: {error}"))
                .help("give the path of a TOML file")
        })?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Error::new(format!("the spec file `{name}` is past the limit of 1 MiB"))
            .help("a spec is a few lines, such as modulus = \"x^8 + x^4 + x^3 + x + 1\""));
    }
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(u16::from_be_bytes),
        // Latin-1 has the signs that matter here (², ³, ·) where Windows-1252 has them.
        _ => String::from_utf8(bytes)
            .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect()),
    };
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// Undoes what editors and word processors do to plain text.
pub fn tidy(text: &str) -> String {
    let plain = |c: char| match c {
        '\r' => '\n',
        '“' | '”' | '„' | '\u{93}' | '\u{94}' => '"',
        '‘' | '’' | '\u{91}' | '\u{92}' => '\'',
        '\u{96}' | '\u{97}' => '–',
        '\n' => c,
        '\u{feff}' | '\u{200b}' | '\u{1a}' => ' ',
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    let text: String = text.replace("\r\n", "\n").chars().map(plain).collect();
    // The fence of a Markdown block becomes a blank line, so that line numbers stay right.
    let lines =
        text.split('\n').map(|line| if line.trim_start().starts_with("```") { "" } else { line });
    lines.collect::<Vec<_>>().join("\n")
}

/// A spec, with where each of its values stands in a text.
#[derive(Clone, Debug)]
pub struct SpecFile {
    spec: Spec,
    /// For each key, the place of its value and then those of its items, as `name:line:column`.
    places: Vec<(Key, Vec<String>)>,
}

impl SpecFile {
    /// Reads TOML, or the attribute's form with commas between the keys. Messages call it `name`.
    pub fn parse(text: &str, name: &str) -> Result<Self, Error> {
        let text = tidy(text);
        let braced = format!("{{{text}\n}}");
        let locate = |offset: usize| {
            let before = text.get(..offset).unwrap_or(&text);
            let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
            format!("{name}:{}:{column}", before.matches('\n').count() + 1)
        };
        match (DeTable::parse(&text), DeValue::parse(&braced).map(Spanned::into_inner)) {
            (Ok(table), _) => check_constants_table(table.get_ref(), &text, &locate)
                .and_then(|()| Self::from_table(table.get_ref(), &|span| locate(span.start))),
            (_, Ok(DeValue::Table(table))) => {
                Self::from_table(&table, &|span| locate(span.start - 1))
            }
            (Err(error), _) => {
                let start = error.span().map_or(0, |span| span.start);
                let line = text.get(..start).unwrap_or(&text).matches('\n').count();
                let line = quoted(text.lines().nth(line).unwrap_or_default().trim());
                Err(Error::new(format!("the line {line} is not valid TOML: {}", error.message()))
                    .help("write each key once, as in modulus = \"x^8 + x^4 + x^3 + x + 1\"")
                    .located(locate(start)))
            }
        }
    }

    fn from_table(table: &DeTable, locate: &dyn Fn(Range<usize>) -> String) -> Result<Self, Error> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(name, _)| name.span().start);
        let mut file = Self { spec: Spec::default(), places: Vec::new() };
        for (name, value) in entries {
            let at_name = |error: Error| error.located(locate(name.span()));
            let scalar = |value: &Spanned<DeValue>| {
                scalar(value.get_ref()).ok_or_else(|| {
                    let (name, kind) = (quoted(name.get_ref()), value.get_ref().type_str());
                    Error::new(format!("{name} holds a TOML {kind}, which a spec has no use for"))
                        .help("put the keys at the top level, each with a text, a number or a list")
                        .located(locate(value.span()))
                })
            };
            let plain = |value: &Spanned<DeValue>| match value.get_ref() {
                DeValue::Array(items) => {
                    items.iter().map(scalar).collect::<Result<_, _>>().map(Value::List)
                }
                _ => scalar(value).map(Value::Text),
            };
            let mut spans = vec![value.span()];
            let typed = match value.get_ref() {
                DeValue::Array(items) => {
                    // Finding a place reads the text up to it, so long lists get only the first.
                    spans.extend(items.iter().take(16).map(Spanned::span));
                    plain(value)?
                }
                DeValue::Table(table) if Key::parse(name.get_ref()) == Ok(Key::Constants) => {
                    let pair = |(name, value): (&Spanned<DeString>, _)| {
                        Ok(format!("{}={}", name.get_ref(), plain(value)?.element()))
                    };
                    spans.extend(table.values().take(16).map(Spanned::span));
                    Value::List(table.iter().map(pair).collect::<Result<_, Error>>()?)
                }
                _ => plain(value)?,
            };
            let key = file.spec.insert(name.get_ref(), typed).map_err(at_name)?;
            file.places.push((key, spans.into_iter().map(locate).collect()));
        }
        Ok(file)
    }

    /// The keys and values.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Adds to an error the line and column of the value that it is about, if that is in this file.
    pub fn locate(&self, error: Error) -> Error {
        let location = error.place().and_then(|place| {
            let (_, places) = self.places.iter().find(|(key, _)| *key == place.key)?;
            place.item.and_then(|item| places.get(item + 1)).or(places.first())
        });
        match location {
            Some(location) => error.located(location),
            None => error,
        }
    }
}

/// In TOML every key below the line `[constants]` is a constant. Refuses one that is a spec's key.
fn check_constants_table(
    table: &DeTable,
    text: &str,
    locate: &dyn Fn(usize) -> String,
) -> Result<(), Error> {
    let is_heading = |name: &Spanned<DeString>| text[..name.span().start].trim_end().ends_with('[');
    let tables = table
        .iter()
        .filter(|(name, _)| Key::parse(name.get_ref()) == Ok(Key::Constants) && is_heading(name));
    let mut names = tables.filter_map(|(_, value)| value.get_ref().as_table()).flatten();
    let Some((name, value)) = names.find(|(name, _)| Key::parse(name.get_ref()).is_ok()) else {
        return Ok(());
    };
    let entry = &text[name.span().start..value.span().end.max(name.span().end)];
    let readings = [
        [&format!("constants = {{ {entry}, ... }}"), "a constant of that name"],
        [entry, "the spec's key, above the line `[constants]`"],
    ];
    Err(Error::ambiguous(name.get_ref(), readings).located(locate(name.span().start)))
}

fn scalar(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(number) => Some(number.to_string()),
        DeValue::Float(number) => Some(number.to_string()),
        DeValue::Boolean(flag) => Some(flag.to_string()),
        DeValue::Datetime(_) | DeValue::Array(_) | DeValue::Table(_) => None,
    }
}
