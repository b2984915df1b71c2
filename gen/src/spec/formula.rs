//! The text of a user's formula: `name(operands; scalars) = results where definitions`.

use std::ops::Range;

use super::syntax::{self, Expression, Kind, Names};
use super::{Error, quoted};

/// The most formulas of a spec, and inputs or results of one.
pub const MOST_PARTS: usize = 64;

const EXAMPLE: &str = "write a formula such as fold(lo, hi; r) = lo + r * (hi - lo)";

/// A name, and the character at which it starts.
pub type Name = (String, usize);

pub struct Written {
    pub name: Name,
    /// The operands, and then the scalars. Like all names in an expression, they are in lower case.
    pub inputs: Vec<Name>,
    pub scalars: usize,
    /// Each result, and whether it is added up along the slices.
    pub results: Vec<(Expression, bool)>,
    pub definitions: Vec<(Name, Expression)>,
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
            depth += i32::from("({".contains(self.0[i])) - i32::from(")}".contains(self.0[i]));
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

    fn expression(&self, range: Range<usize>) -> Result<Expression, Error> {
        syntax::parse_part(&self.0[range.clone()], range.start, Names::Words)
            .map_err(|error| error.help(EXAMPLE))
    }

    /// Where the word `where` stands by itself.
    fn keyword(&self, from: usize) -> Option<usize> {
        let is_apart = |i: usize| self.0.get(i).is_none_or(|&c| !c.is_alphanumeric() && c != '_');
        let is_at =
            |i: usize| self.0[i..].iter().take(5).map(char::to_ascii_lowercase).eq("where".chars());
        (from..self.0.len()).find(|&i| is_at(i) && is_apart(i - 1) && is_apart(i + 5))
    }
}

pub fn parse(text: &str) -> Result<Written, Error> {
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
    let close = (open..equals).rfind(|&i| !text.0[i].is_whitespace()).filter(|&i| text.0[i] == ')');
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
    let result = |range| {
        text.expression(range).map(|expression| match expression.kind {
            Kind::Call(name, inner) if name == "sum" => (*inner, true),
            _ => (expression, false),
        })
    };
    let definition = |range: Range<usize>| {
        let equals = text.find(range.clone(), '=');
        let equals = equals.ok_or_else(|| {
            refuse(range.end + 1, "expected `=`", "write a definition as u = a + t * b")
        })?;
        Ok((text.variable(range.start..equals)?, text.expression(equals + 1..range.end)?))
    };
    let definitions = keyword.map_or(Vec::new(), |start| text.list(start + 5..end));
    if let Some(start) = keyword.filter(|_| definitions.is_empty()) {
        return Err(refuse(
            start + 1,
            "no definition follows `where`",
            "write one as u = a + t * b",
        ));
    }
    Ok(Written {
        name,
        inputs: inputs.into_iter().map(|range| text.variable(range)).collect::<Result<_, _>>()?,
        scalars: scalars.len(),
        results: results.into_iter().map(result).collect::<Result<_, _>>()?,
        definitions: definitions.into_iter().map(definition).collect::<Result<_, Error>>()?,
    })
}
