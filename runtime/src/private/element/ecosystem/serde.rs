//! An element is its hex text in formats for people, and else its bytes, the lowest first.

use core::fmt::{self, Display};
use core::str::FromStr;

use serde::de::{Error, IgnoredAny, SeqAccess, Visitor};
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::ParseError;

/// Writes whichever form suits the format.
pub fn write<S: Serializer>(
    format: S,
    text: &impl Display,
    bytes: &[u8],
) -> Result<S::Ok, S::Error> {
    if format.is_human_readable() {
        format.collect_str(text)
    } else {
        format.serialize_bytes(bytes)
    }
}

/// Reads it back, and refuses a value that is out of range.
pub fn read<'de, D: Deserializer<'de>, F: FromStr<Err = ParseError>, const N: usize>(
    format: D,
    from_bytes: fn([u8; N]) -> Option<F>,
) -> Result<F, D::Error> {
    if format.is_human_readable() {
        format.deserialize_str(Reader(from_bytes))
    } else {
        format.deserialize_bytes(Reader(from_bytes))
    }
}

struct Reader<F, const N: usize>(fn([u8; N]) -> Option<F>);

impl<'de, F: FromStr<Err = ParseError>, const N: usize> Visitor<'de> for Reader<F, N> {
    type Value = F;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a field element, as hex text or {N} bytes")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<F, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<F, E> {
        let bytes = bytes.try_into().map_err(|_| E::invalid_length(bytes.len(), &self))?;
        self.0(bytes).ok_or_else(|| E::custom(ParseError::OutOfRange))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<F, A::Error> {
        let mut bytes = [0; N];
        for (i, byte) in bytes.iter_mut().enumerate() {
            *byte = items.next_element()?.ok_or_else(|| Error::invalid_length(i, &self))?;
        }
        match items.next_element::<IgnoredAny>()? {
            Some(_) => Err(Error::invalid_length(N + 1, &self)),
            None => self.visit_bytes(&bytes),
        }
    }
}
