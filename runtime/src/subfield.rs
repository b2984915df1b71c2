//! What `embed!` gives a field over a subfield.

use core::fmt;

/// A field in which `S` is embedded. Generated types have both methods as inherent ones too.
pub trait Extension<S> {
    /// The sum of the conjugates over `S`.
    fn trace_to(self) -> S;
    /// The product of the conjugates over `S`.
    fn norm_to(self) -> S;
}

/// An element is not the image of any element of the subfield.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotInSubfield;

impl fmt::Display for NotInSubfield {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the element is not in the subfield")
    }
}

impl core::error::Error for NotInSubfield {}
