//! The spec: its keys, their spellings, the presets, and errors that know where they are.
//!
//! A [`Spec`] holds what the user typed. [`Settings`] is the same with every value read. Whether
//! the values make a field is for `field` to say.

mod basis;
mod doubts;
mod error;
pub mod expression;
mod file;
pub mod formula;
mod integer;
mod key;
mod letters;
mod modulus;
mod number;
mod options;
pub mod polynomial;
mod preset;
mod readings;
mod settings;
mod step;
pub mod syntax;

use std::fmt;

pub use basis::{Basis, Element, Tower, Vectors};
pub use doubts::{check_radix, check_readings, check_sage_name, other_radices};
pub use error::{Error, Place};
pub use error::{quoted, suggestion};
pub use file::{SpecFile, read_text, tidy};
pub use integer::{integer, integer_with};
pub use key::Key;
pub use letters::{ALPHA, Letters};
pub use modulus::{Named, Terms};
pub use number::{Number, words_to_number};
pub use options::{Op, Options, Trait};
pub use preset::is_first_preset;
pub use preset::preset_names;
pub use readings::{Reading, modulus_readings};
pub use settings::{BitOrder, MAX_DEGREE, Settings};
pub use step::Step;

/// A value as it was typed. Numbers and booleans are kept as their text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// One item.
    Text(String),
    /// Several items.
    List(Vec<String>),
}

impl Value {
    /// The items of a list, or the single item.
    pub fn items(&self) -> &[String] {
        match self {
            Self::Text(text) => std::slice::from_ref(text),
            Self::List(items) => items,
        }
    }

    /// The text of an element, for which a list holds the coordinates.
    pub fn element(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::List(items) => format!("[{}]", items.join(", ")),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

/// Keys and values, as they were typed and in that order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spec {
    entries: Vec<(Key, Value)>,
}

impl Spec {
    /// Adds a key by name. Refuses an unknown key, and one that is there already.
    pub fn insert(&mut self, name: &str, value: Value) -> Result<Key, Error> {
        let key = Key::parse(name)?;
        if self.get(key).is_some() {
            return Err(Error::new(format!("`{key}` is given twice")).help("keep one of them"));
        }
        self.entries.push((key, value));
        Ok(key)
    }

    /// Lays a value over this spec: steps, constants and formulas are appended, and any other key is replaced.
    pub fn set(&mut self, key: Key, value: impl Into<Value>) {
        let value = value.into();
        match self.entries.iter_mut().find(|(present, _)| *present == key) {
            Some((key, old)) if key.appends() => {
                *old = Value::List([old.items(), value.items()].concat())
            }
            Some((_, old)) => *old = value,
            None => self.entries.push((key, value)),
        }
    }

    /// Lays every key of `other` over this spec, as [`set`](Self::set) does.
    pub fn overlay(&mut self, other: &Self) {
        other.entries.iter().for_each(|(key, value)| self.set(*key, value.clone()));
    }

    /// The value of a key.
    pub fn get(&self, key: Key) -> Option<&Value> {
        self.entries.iter().find(|(present, _)| *present == key).map(|(_, value)| value)
    }

    /// The keys and values, in order.
    pub fn entries(&self) -> &[(Key, Value)] {
        &self.entries
    }

    /// One `key = value` for each key, valid both in TOML and in the attribute.
    pub fn lines(&self) -> Vec<String> {
        let line = |(key, value): &(Key, Value)| match value {
            Value::Text(text) if key.is_bare(text) => format!("{key} = {text}"),
            Value::Text(text) => format!("{key} = {text:?}"),
            Value::List(items) => format!("{key} = {items:?}"),
        };
        self.entries.iter().map(line).collect()
    }

    /// This spec, with its keys in an order that does not depend on how it was typed.
    pub fn sorted(&self) -> Self {
        let mut sorted = self.clone();
        sorted.entries.sort_by_key(|(key, _)| *key as usize);
        for (_, value) in sorted.entries.iter_mut().filter(|(key, _)| *key == Key::Constants) {
            let mut items: Vec<String> =
                options::outer_items(value).map(|(_, item)| item.into()).collect();
            items.sort();
            *value = Value::List(items);
        }
        sorted
    }

    /// Gives a key that is there these items, and no others.
    pub fn replace(&mut self, key: Key, items: Vec<String>) {
        let entry = self.entries.iter_mut().find(|(present, _)| *present == key);
        entry.into_iter().for_each(|entry| entry.1 = Value::List(items.clone()));
    }

    /// This spec without one key.
    pub fn without(&self, key: Key) -> Self {
        let mut rest = self.clone();
        rest.entries.retain(|(other, _)| *other != key);
        rest
    }
}

/// Reads TOML, or the attribute's form with commas between the keys.
impl std::str::FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(SpecFile::parse(text, "spec")?.spec().clone())
    }
}

impl fmt::Display for Spec {
    /// As the attribute's arguments.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines().join(", "))
    }
}

/// A name without its case, outer spaces, and the difference between `-`, `_` and a space.
pub fn fold_name(name: &str) -> String {
    name.trim().to_lowercase().replace(['_', ' ', '\u{2010}', '\u{2011}', '\u{2013}'], "-")
}
