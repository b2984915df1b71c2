//! A spec as JSON, in and out.

use std::fmt;

use gfsmith_math::spec::{Error, Key, Spec, Value, quoted};
use serde_json::Value as Json;
use serde_json::value::RawValue;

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

pub fn from_json(text: &str) -> Result<Spec, Error> {
    let invalid = |error: serde_json::Error| {
        Error::new(format!("the spec is not valid JSON: {error}")).help(
            "write it as {\"modulus\": \"x^8 + x^4 + x^3 + x + 1\"}, in single quotes in a shell",
        )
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
        let plain = |value: &RawValue| match value.get() {
            text if text.starts_with('[') => {
                let items: Vec<&RawValue> = serde_json::from_str(text).map_err(invalid)?;
                items.into_iter().map(scalar).collect::<Result<_, _>>().map(Value::List)
            }
            _ => scalar(value).map(Value::Text),
        };
        let value = match value.get() {
            text if text.starts_with('{') && Key::parse(&name) == Ok(Key::Constants) => {
                let pair =
                    |(name, value): &(_, Box<_>)| Ok(format!("{name}={}", plain(value)?.element()));
                Value::List(entries(text)?.iter().map(pair).collect::<Result<_, Error>>()?)
            }
            _ => plain(&value)?,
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
