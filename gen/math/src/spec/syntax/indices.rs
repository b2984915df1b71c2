//! What only a formula has: `s[j + 1]`, `(j + 1) % 4` and `for j in 0..30`.

use super::Parser;
use crate::spec::Error;
use crate::spec::expression::{Expression, Index, Kind};

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The name in a text that starts with `for NAME in`. Without `..` those could be three factors.
fn index_name(text: &[char]) -> Option<String> {
    let ['f', 'o', 'r', rest @ ..] = text else { return None };
    rest.first().filter(|c| c.is_whitespace())?;
    let rest: String = rest.iter().collect();
    let (name, rest) = rest.trim_start().split_once(char::is_whitespace)?;
    let bounds =
        rest.trim_start().strip_prefix("in").filter(|rest| !rest.starts_with(is_in_word))?;
    let is_name = name.starts_with(char::is_alphabetic) && name.chars().all(is_in_word);
    (is_name && bounds.contains("..")).then(|| name.to_owned())
}

/// The names that follow `for` in a formula.
pub fn index_names(text: &[char]) -> Vec<String> {
    let text: Vec<char> = text.iter().map(char::to_ascii_lowercase).collect();
    let starts = (1..text.len()).filter(|&i| !is_in_word(text[i - 1]));
    starts.filter_map(|i| index_name(&text[i..])).collect()
}

impl Parser<'_> {
    pub(super) fn is_at_index(&mut self) -> bool {
        self.peek();
        self.is_formula && index_name(&self.chars[self.position..]).is_some()
    }

    fn integer(&mut self) -> Result<Expression, Error> {
        self.exponents += 1;
        let integer = self.sum();
        self.exponents -= 1;
        integer
    }

    /// An expression, and any indices after it.
    pub(super) fn list(&mut self) -> Result<Expression, Error> {
        self.placed(|parser| {
            let (body, mut indices) = (parser.sum()?, Vec::new());
            while parser.is_at_index() {
                parser.eat(&["for"]);
                parser.peek();
                let name = parser.take_while(is_in_word);
                parser.eat(&["in"]);
                let first = parser.integer()?;
                parser.eat(&[".."]).then_some(()).ok_or_else(|| parser.expected("`..`"))?;
                let includes_end = parser.eat(&["="]);
                indices.push(Index { name, bounds: [first, parser.integer()?], includes_end });
            }
            Ok(if indices.is_empty() { body.kind } else { Kind::Each(body.into(), indices) })
        })
    }

    /// A name that has just been read, with its subscript if it has one.
    pub(super) fn subscripted(&mut self, name: String) -> Result<Kind, Error> {
        let next = self.chars[self.position..].iter().find(|c| !c.is_whitespace());
        if !self.is_formula || next != Some(&'[') {
            return Ok(Kind::Name(name));
        }
        self.eat(&["["]);
        let subscript = self.integer()?;
        self.eat(&["]"]).then_some(()).ok_or_else(|| self.expected("`]`"))?;
        Ok(Kind::Subscript(name, subscript.into()))
    }

    /// A product that has just been read, and in an integer any `% n` after it.
    pub(super) fn remainder(&mut self, product: Expression) -> Result<Expression, Error> {
        if !self.is_formula || self.exponents == 0 || !self.eat(&["%"]) {
            return Ok(product);
        }
        let (column, is_bare, modulus) = (product.column, product.is_bare, self.signed()?);
        Ok(Expression {
            end: modulus.end,
            kind: Kind::Remainder([product, modulus].into()),
            column,
            is_bare,
        })
    }
}
