//! The text of a user's formula: `name(operands; scalars) -> names = results where definitions`.

use std::collections::BTreeSet;
use std::ops::Range;

use super::expression::{Expression, respelt};
use super::syntax::{self, Names};
use super::{Error, quoted};

/// The most formulas of a spec, and inputs or results of one.
pub const MOST_PARTS: usize = 64;

/// The most elements in an array, in all inputs of a formula, or in all its results.
pub const MOST_ELEMENTS: usize = 4096;

const EXAMPLE: &str = "write a formula such as fold(lo, hi; r) = lo + r * (hi - lo)";

/// A name, and the character at which it starts.
pub type Name = (String, usize);

pub struct Written {
    pub name: Name,
    /// The operands, and then the scalars. Like all names in an expression, they are in lower case.
    pub inputs: Vec<Name>,
    /// The length of each input that is an array.
    pub lengths: Vec<Option<usize>>,
    pub scalars: usize,
    /// The names after the arrow: none, or one for each result. Each may state its length.
    pub result_names: Vec<(Name, Option<usize>)>,
    pub results: Vec<Expression>,
    pub definitions: Vec<(Name, Expression)>,
    pub indices: Vec<String>,
}

impl Written {
    /// `text`, which this was read from, with what `value` gives in the place of some outer names.
    pub fn spelt_out(&self, text: &str, value: impl Fn(&str) -> Option<String>) -> String {
        let own =
            || self.inputs.iter().chain(self.definitions.iter().map(|definition| &definition.0));
        let parts = self.results.iter().chain(self.definitions.iter().map(|d| &d.1));
        respelt(text, &parts.flat_map(Expression::leaves).collect::<Vec<_>>(), |leaf| {
            let name = leaf.name().filter(|&name| own().all(|other| other.0 != name))?;
            Some(format!("({})", value(name)?))
        })
    }
}

/// A refusal at a character of a formula, counted from 1.
pub fn refuse(column: usize, message: impl std::fmt::Display, help: impl Into<String>) -> Error {
    Error::new(format!("{message}, at character {column} of the formula")).column(column).help(help)
}

struct Text(Vec<char>);

impl Text {
    fn find(&self, range: Range<usize>, wanted: char) -> Option<usize> {
        range.into_iter().find(|&i| self.0[i] == wanted)
    }

    /// The parts between the commas that no bracket holds. A blank range has none.
    fn list(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let (mut parts, mut start, mut depth) = (Vec::new(), range.start, 0);
        for i in range.clone() {
            depth += i32::from("({[".contains(self.0[i])) - i32::from(")}]".contains(self.0[i]));
            if self.0[i] == ',' && depth <= 0 {
                parts.push(std::mem::replace(&mut start, i + 1)..i);
            }
        }
        let is_blank = self.0[start..range.end].iter().all(|c| c.is_whitespace());
        parts.extend((!is_blank).then_some(start..range.end));
        parts
    }

    fn name(&self, range: Range<usize>) -> Result<Name, Error> {
        let text: String = self.0[range.clone()].iter().collect();
        let (name, column) =
            (text.trim(), range.start + 1 + text.chars().take_while(|c| c.is_whitespace()).count());
        let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_identifier || name.len() > 64 {
            let help = "a name is a letter, then letters, digits or underscores: 64 at most";
            return Err(refuse(column, format!("expected a name, found {}", quoted(name)), help));
        }
        Ok((name.to_owned(), column))
    }

    fn variable(&self, range: Range<usize>) -> Result<Name, Error> {
        self.name(range).map(|(name, column)| (name.to_ascii_lowercase(), column))
    }

    /// A name, and perhaps a length in square brackets.
    fn declaration(&self, range: Range<usize>) -> Result<(Name, Option<usize>), Error> {
        let Some(open) = self.find(range.clone(), '[') else {
            return Ok((self.variable(range)?, None));
        };
        let rest: String = self.0[open + 1..range.end].iter().collect();
        let length =
            rest.trim_end().strip_suffix(']').and_then(|digits| digits.trim().parse().ok());
        let length =
            length.filter(|length| (1..=MOST_ELEMENTS).contains(length)).ok_or_else(|| {
                let message = format!(
                    "expected a length from 1 to the limit of {MOST_ELEMENTS}, and then `]`"
                );
                refuse(open + 2, message, "declare an array as s[30]")
            })?;
        Ok((self.variable(range.start..open)?, Some(length)))
    }

    /// Where the word `where` stands by itself.
    fn keyword(&self, from: usize) -> Option<usize> {
        let is_apart = |i: usize| self.0.get(i).is_none_or(|&c| !c.is_alphanumeric() && c != '_');
        let is_at =
            |i: usize| self.0[i..].iter().take(5).map(char::to_ascii_lowercase).eq("where".chars());
        (from..self.0.len()).find(|&i| is_at(i) && is_apart(i - 1) && is_apart(i + 5))
    }
}

/// `outer` has the names of the spec and its field.
pub fn parse(text: &str, outer: Names) -> Result<Written, Error> {
    let text = Text(text.chars().collect());
    let end = text.0.len();
    let expect = |from: usize, wanted: char| {
        text.find(from..end, wanted)
            .ok_or_else(|| refuse(end + 1, format!("expected `{wanted}`"), EXAMPLE))
    };
    let equals = expect(0, '=')?;
    let open = text
        .find(0..equals, '(')
        .ok_or_else(|| refuse(equals + 1, "expected the inputs in brackets", EXAMPLE))?;
    let arrow = (open..equals).find(|&i| text.0[i..].starts_with(&['-', '>']) || text.0[i] == '→');
    let close = (open..arrow.unwrap_or(equals))
        .rfind(|&i| !text.0[i].is_whitespace())
        .filter(|&i| text.0[i] == ')');
    let close = close.ok_or_else(|| refuse(equals + 1, "expected `)` before the `=`", EXAMPLE))?;
    let (name, semicolon) = (text.name(0..open)?, text.find(open..close, ';'));
    let operands = text.list(open + 1..semicolon.unwrap_or(close));
    let scalars = semicolon.map_or(Vec::new(), |start| text.list(start + 1..close));
    if operands.is_empty() {
        return Err(refuse(
            open + 2,
            "there is no operand",
            "operands come before the `;`, and scalars after it",
        ));
    }
    let keyword = text.keyword(equals + 1);
    let results = text.list(equals + 1..keyword.unwrap_or(end));
    if results.is_empty() {
        return Err(refuse(equals + 2, "there is no result", EXAMPLE));
    }
    let inputs = [operands, scalars.clone()].concat();
    for (parts, kind) in [(&inputs, "inputs"), (&results, "results")] {
        if let Some(extra) = parts.get(MOST_PARTS) {
            return Err(refuse(
                extra.start + 1,
                format!("this is past the limit of {MOST_PARTS} {kind}"),
                "split the formula",
            ));
        }
    }
    let names = arrow.map(|start| text.list(start + 1 + usize::from(text.0[start] == '-')..equals));
    if let Some(names) = names.as_ref().filter(|names| names.len() != results.len()) {
        let message =
            format!("the arrow names {} results, and there are {}", names.len(), results.len());
        return Err(refuse(equals + 1, message, "write f(a, b) -> quotient, sum = a / b, a + b"));
    }
    let result_names = names.into_iter().flatten().map(|range| text.declaration(range));
    let result_names = result_names.collect::<Result<_, _>>()?;
    let definitions = keyword.map_or(Vec::new(), |start| text.list(start + 5..end));
    if let Some(start) = keyword.filter(|_| definitions.is_empty()) {
        return Err(refuse(
            start + 1,
            "no definition follows `where`",
            "write one as u = a + t * b",
        ));
    }
    let sides = |range: Range<usize>| {
        let equals = text.find(range.clone(), '=');
        let equals = equals.ok_or_else(|| {
            refuse(range.end + 1, "expected `=`", "write a definition as u = a + t * b")
        })?;
        Ok((text.variable(range.start..equals)?, equals + 1..range.end))
    };
    let (inputs, lengths): (Vec<Name>, Vec<Option<usize>>) =
        inputs.into_iter().map(|range| text.declaration(range)).collect::<Result<_, _>>()?;
    let indices = syntax::index_names(&text.0);
    let definitions: Vec<_> = definitions.into_iter().map(sides).collect::<Result<_, Error>>()?;
    let own: BTreeSet<&str> = inputs
        .iter()
        .chain(definitions.iter().map(|sides| &sides.0))
        .map(|name| &*name.0)
        .chain(indices.iter().map(String::as_str))
        .collect();
    let with_x = Vec::from_iter(own.get("x").map(|&x| x.to_owned()));
    // Beside an input `a`, the word `a2` is more likely a wrong name than a square.
    let expression = |range: Range<usize>| {
        let words = text.0[range.clone()].iter().collect::<String>().to_ascii_lowercase();
        let words: BTreeSet<&str> =
            words.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let is_mistyped = |word: &str| {
            words.contains(word)
                && word.contains(char::is_numeric)
                && word.chars().any(|c| own.contains(&*c.to_string()))
        };
        let known = |word: &str| own.contains(word) || (outer.known)(word) || is_mistyped(word);
        let parsed = syntax::parse_part(
            &text.0[range.clone()],
            range.start,
            Names { known: &known, own: &with_x, ..outer },
        );
        parsed.map_err(|error| if error.fix().is_some() { error } else { error.help(EXAMPLE) })
    };
    let definition =
        |(name, range): &(Name, Range<usize>)| Ok((name.clone(), expression(range.clone())?));
    Ok(Written {
        name,
        scalars: scalars.len(),
        results: results.into_iter().map(expression).collect::<Result<_, _>>()?,
        definitions: definitions.iter().map(definition).collect::<Result<_, Error>>()?,
        inputs,
        lengths,
        result_names,
        indices,
    })
}
