//! Routines, which are Rust already, with their constants.

use gfsmith_math::algebra::Poly;

use super::Reader;
use crate::routine::{Constant, Routine};

/// The statements of a routine. `element` writes a constant element.
pub(super) fn body(
    routine: &Routine,
    reader: Reader,
    is_const: bool,
    element: &dyn Fn(&Poly) -> String,
) -> String {
    let mut text = String::new();
    for line in &routine.body {
        let line = line.trim_start();
        let counted = line.strip_prefix("for ").filter(|_| is_const).and_then(|rest| {
            let (name, range) = rest.strip_suffix(" {")?.split_once(" in ")?;
            Some((name, range.split_once("..")?))
        });
        text += &match (line.strip_prefix("// "), counted) {
            (Some(comment), _) => reader.comment(comment),
            // A `const fn` has no `for`.
            (_, Some((i, (start, end)))) => {
                format!("let mut next = {start}; while next < {end} {{ let {i} = next; next += 1;")
            }
            _ => line.replace("Self::UNSET", "Self::ZERO"),
        };
        text.push('\n');
    }
    // A crate that has no prelude needs the traits by name.
    let mut items = String::new();
    if routine.mentions("rev") || routine.mentions("step_by") {
        items += "use ::core::iter::Iterator as _;";
    }
    if routine.mentions("min") {
        items += "use ::core::cmp::Ord as _;";
    }
    for (name, constant) in routine.constants.iter().filter(|(name, _)| routine.mentions(name)) {
        match constant {
            Constant::Count(count) => items += &format!("const {name}: usize = {count};"),
            Constant::Table(bits, values) => {
                items += &format!("static {name}: [u{bits}; {}] = [", values.len());
                for value in values {
                    items += &if *bits < 32 { format!("{value},") } else { format!("{value:#x},") };
                }
                items += "];";
            }
            Constant::Element(value) => text = text.replace(name, &element(value)),
        }
    }
    items + &text
}

/// A routine on elements, as a function of the field's type.
pub(super) fn method(
    routine: &Routine,
    reader: Reader,
    element: &dyn Fn(&Poly) -> String,
) -> String {
    let Routine { name, doc, head, .. } = routine;
    let is_hidden = name.starts_with("__");
    let doc = match doc.strip_prefix("Returns").filter(|_| head.contains("(self")) {
        Some(rest) => format!(" For this element a, returns{rest}"),
        None => format!(" {doc}"),
    };
    let mut attributes = format!("#[doc = {doc:?}]");
    if routine.mentions("check_lengths") {
        attributes += "\n///\n/// # Panics\n/// When the lengths differ.\n#[track_caller]";
    }
    if head.contains("->") && !is_hidden {
        attributes += "#[must_use]";
    }
    let head = if is_hidden { head.trim_start_matches("pub ") } else { head };
    let head = head.replace("Option<", "::core::option::Option<");
    format!(
        "{attributes} #[inline] #[allow(clippy::all)] {head} {} }}",
        body(routine, reader, false, element)
    )
}
