//! Refusals.

use std::fmt;

use super::{Key, fold_name};

/// The part of a spec that an error is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The key.
    pub key: Key,
    /// The item of a list, counted from 0; none for the whole value.
    pub item: Option<usize>,
    /// The character in the text, counted from 1.
    pub column: Option<usize>,
}

/// Why input was refused, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Details {
    message: String,
    help: Option<String>,
    key: Option<Key>,
    item: Option<usize>,
    column: Option<usize>,
    location: Option<String>,
    failure: bool,
    is_ambiguous: bool,
}

impl Error {
    /// An error with this cause.
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), ..Details::default() }))
    }

    /// Refuses a text that people mean in several ways. Each reading is the spelling that selects
    /// it, and its meaning. The first is the one that stored texts were written for.
    pub fn ambiguous<S: AsRef<str>>(
        text: &str,
        readings: impl IntoIterator<Item = [S; 2]>,
    ) -> Self {
        let line = |[spelling, meaning]: [S; 2]| {
            let words: Vec<&str> = spelling.as_ref().split_whitespace().collect();
            format!("write `{}` for {}", words.join(" "), meaning.as_ref())
        };
        let message = format!("{} can be meant in more than one way", quoted(text.trim()));
        Self(Box::new(Details { message, is_ambiguous: true, ..Details::default() }))
            .help_lines(readings.into_iter().map(line))
    }

    pub fn is_ambiguous(&self) -> bool {
        self.0.is_ambiguous
    }

    /// Adds several fixes, each on a line of its own.
    pub fn help_lines(self, lines: impl IntoIterator<Item = String>) -> Self {
        self.help(lines.into_iter().collect::<Vec<_>>().join("\n          "))
    }

    /// An error that is not the input's fault.
    pub fn failure(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), failure: true, ..Details::default() }))
    }

    /// Whether the input is at fault, and not the system or the generator.
    pub fn is_refusal(&self) -> bool {
        !self.0.failure
    }

    /// Adds the fix.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Adds where the error is in a file or on a command line.
    #[must_use]
    pub fn located(mut self, location: impl Into<String>) -> Self {
        self.0.location = Some(location.into());
        self
    }

    pub fn at(mut self, key: Key) -> Self {
        self.0.key = Some(key);
        self
    }

    pub fn item(mut self, item: usize) -> Self {
        self.0.item = Some(item);
        self
    }

    pub fn column(mut self, column: usize) -> Self {
        self.0.column = Some(column);
        self
    }

    /// The character at fault in a text, counted from 1.
    pub fn character(&self) -> Option<usize> {
        self.0.column
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The fix.
    pub fn fix(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Where the error is in a file or on a command line.
    pub fn location(&self) -> Option<&str> {
        self.0.location.as_deref()
    }

    /// The part of the spec at fault, unless it is the whole.
    pub fn place(&self) -> Option<Place> {
        self.0.key.map(|key| Place { key, item: self.0.item, column: self.0.column })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())?;
        if let Some(location) = self.location() {
            write!(f, "\n --> {location}")?;
        }
        if let Some(help) = self.fix() {
            write!(f, "\n  = help: {help}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// A user's text for a message: in backticks, on one line, and short.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let head: String = text.chars().take(LONGEST).map(shown).collect();
    let dots = if text.chars().nth(LONGEST).is_some() { "..." } else { "" };
    format!("`{head}{dots}`")
}

/// Help for a name that is none of `known`: the nearest one, if any is near, or else all.
pub fn suggestion<S: AsRef<str>>(typed: &str, known: &[S]) -> String {
    let typed: String = fold_name(typed).chars().take(64).collect();
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    let distance = |name: &str| strsim::damerau_levenshtein(&typed, &fold_name(name));
    match known.iter().min_by_key(|name| distance(name)) {
        Some(name) if distance(name) <= (name.len() / 3).max(1) => {
            format!("did you mean `{name}`?")
        }
        _ => format!("choose from {}", known.join(", ")),
    }
}
