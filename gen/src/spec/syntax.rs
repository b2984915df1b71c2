//! The one syntax of moduli, steps and expressions, as people write and paste them: `x^8 + 2x`,
//! `X**8`, `x^{8}`, `x⁸`, `sqrt(0x57 · g)`.

use super::{Error, Number, quoted};

/// The deepest nesting, which bounds the recursion here and in whatever reads the result.
const DEEPEST: usize = 200;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const PLUS: &[&str] = &["+", "⊕", "＋"];
const MINUS: &[&str] = &["-", "−", "–", "—"];
const TIMES: &[&str] = &["*", "·", "⋅", "×", "∗", "\\cdot", "\\times"];

pub struct Expression {
    pub kind: Kind,
    /// Its first and its last character, counted from 1.
    pub column: usize,
    pub end: usize,
    /// Whether it starts with no bracket.
    pub is_bare: bool,
}

pub enum Kind {
    Number(Number),
    /// In lower case.
    Name(String),
    Call(String, Box<Expression>),
    Negate(Box<Expression>),
    Power {
        base: Box<Expression>,
        exponent: Box<Expression>,
        is_caret: bool,
    },
    /// Each term, and whether it is taken away.
    Sum(Vec<(bool, Expression)>),
    /// Each factor, and whether it divides.
    Product(Vec<(bool, Expression)>),
}

/// How letters that stand together are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Names {
    /// As a product: `gy`.
    Letters,
    /// As one name, which may be a function's: `sqrt`.
    Words,
}

/// An error has its column, and no help.
pub fn parse(text: &str, names: Names) -> Result<Expression, Error> {
    let chars: Vec<char> = text.chars().map(|c| c.to_ascii_lowercase()).collect();
    // A polynomial's label, such as `f(x) =`, is skipped.
    let is_label = |c: &&char| c.is_alphanumeric() || c.is_whitespace() || "()_$:".contains(**c);
    let label = chars.iter().take_while(is_label).count();
    let position =
        if names == Names::Letters && chars.get(label) == Some(&'=') { label + 1 } else { 0 };
    parse_part(&chars[position..], position, names)
}

/// The same for a part of a text, after `offset` characters of that.
pub fn parse_part(part: &[char], offset: usize, names: Names) -> Result<Expression, Error> {
    let chars = part.iter().map(char::to_ascii_lowercase).collect();
    let mut parser = Parser { chars, position: 0, offset, depth: 0, names };
    let expression = parser.sum()?;
    parser.peek().map_or(Ok(expression), |_| Err(parser.expected("`+` or another operator")))
}

struct Parser {
    chars: Vec<char>,
    position: usize,
    offset: usize,
    depth: usize,
    names: Names,
}

impl Parser {
    fn column(&self) -> usize {
        self.offset + self.position + 1
    }

    /// The next character, after spaces and the dollar signs of LaTeX.
    fn peek(&mut self) -> Option<char> {
        self.take_while(|c| c.is_whitespace() || "$\u{200b}\u{feff}".contains(c));
        self.chars.get(self.position).copied()
    }

    fn eat(&mut self, any_of: &[&str]) -> bool {
        self.peek();
        let rest = &self.chars[self.position..];
        let found = any_of
            .iter()
            .find(|text| rest.iter().copied().take(text.chars().count()).eq(text.chars()));
        found.map(|text| self.position += text.chars().count()).is_some()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let text: String = self.chars[self.position..].iter().take_while(|&&c| wanted(c)).collect();
        self.position += text.chars().count();
        text
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = self.peek().map_or("the end".to_owned(), |c| quoted(&c.to_string()));
        let column = self.column();
        Error::new(format!("expected {what} at character {column}, found {found}")).column(column)
    }

    /// What `read` finds, with its place.
    fn placed(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Kind, Error>,
    ) -> Result<Expression, Error> {
        let (is_bare, column) = (self.peek().is_none_or(|c| !"({".contains(c)), self.column());
        Ok(Expression { kind: read(self)?, column, end: self.column() - 1, is_bare })
    }

    /// Operands, while `operator` finds one between them and says whether it is the inverse one.
    fn chain(
        &mut self,
        operand: fn(&mut Self) -> Result<Expression, Error>,
        operator: fn(&mut Self) -> Option<bool>,
        join: fn(Vec<(bool, Expression)>) -> Kind,
    ) -> Result<Expression, Error> {
        self.placed(|parser| {
            let mut operands = vec![(false, operand(parser)?)];
            while let Some(is_inverse) = operator(parser) {
                operands.push((is_inverse, operand(parser)?));
            }
            Ok(if operands.len() == 1 { operands.remove(0).1.kind } else { join(operands) })
        })
    }

    fn sum(&mut self) -> Result<Expression, Error> {
        self.eat(PLUS);
        let sign = |parser: &mut Self| {
            parser.eat(PLUS).then_some(false).or_else(|| parser.eat(MINUS).then_some(true))
        };
        self.chain(Self::product, sign, Kind::Sum)
    }

    /// A name or a bracket needs no sign before it. A number does: `x8` has lost its `^`.
    fn product(&mut self) -> Result<Expression, Error> {
        let operator = |parser: &mut Self| {
            let is_beside = parser.peek().is_some_and(|c| c.is_alphabetic() || c == '(');
            (is_beside || parser.eat(TIMES))
                .then_some(false)
                .or_else(|| parser.eat(&["/"]).then_some(true))
        };
        self.chain(Self::signed, operator, Kind::Product)
    }

    /// A power binds tighter than a sign, and groups to the right.
    fn signed(&mut self) -> Result<Expression, Error> {
        self.depth += 1;
        if self.depth > DEEPEST {
            let message = format!("the expression is nested past the limit of {DEEPEST}");
            return Err(Error::new(message).column(self.column()));
        }
        let signed = self.placed(|parser| {
            if parser.eat(MINUS) {
                return Ok(Kind::Negate(parser.signed()?.into()));
            }
            let (base, is_caret) = (parser.placed(Self::atom)?, parser.eat(&["^"]));
            let exponent = if is_caret || parser.eat(&["**"]) {
                parser.signed()?
            } else if parser.peek().is_some_and(|c| SUPERSCRIPTS.contains(c)) {
                parser.placed(Self::superscript)?
            } else {
                return Ok(base.kind);
            };
            Ok(Kind::Power { base: base.into(), exponent: exponent.into(), is_caret })
        });
        self.depth -= 1;
        signed
    }

    fn superscript(&mut self) -> Result<Kind, Error> {
        let digit =
            |c| SUPERSCRIPTS.chars().position(|digit| digit == c).map(|value| value.to_string());
        let digits: String =
            self.take_while(|c| SUPERSCRIPTS.contains(c)).chars().filter_map(digit).collect();
        self.number(&digits)
    }

    fn number(&mut self, text: &str) -> Result<Kind, Error> {
        let (column, number) = (self.column(), Number::parse(text));
        number.map_or_else(
            || Err(self.expected("a digit")),
            |number| number.map(Kind::Number).map_err(|e| e.column(column)),
        )
    }

    /// What follows an opening bracket.
    fn bracketed(&mut self) -> Result<Expression, Error> {
        let inner = self.sum()?;
        self.eat(&[")", "}"]).then_some(inner).ok_or_else(|| self.expected("a closing bracket"))
    }

    fn atom(&mut self) -> Result<Kind, Error> {
        if self.eat(&["(", "{"]) {
            return Ok(self.bracketed()?.kind);
        }
        // Among single letters, `0x^2` is zero times a power.
        let has_digits = |next: &[char], radix| {
            self.names == Names::Words || next.first().is_some_and(|c| c.is_digit(radix))
        };
        let (prefix, radix) = match &self.chars[self.position..] {
            ['0', 'x', next @ ..] if has_digits(next, 16) => ("0x", 16),
            ['0', 'o', next @ ..] if has_digits(next, 8) => ("0o", 8),
            ['0', 'b', next @ ..] if has_digits(next, 2) => ("0b", 2),
            ['0'..='9', ..] => ("", 10),
            [letter, ..] if letter.is_alphabetic() && self.names == Names::Letters => {
                let name = letter.to_string();
                self.position += 1;
                return Ok(Kind::Name(name));
            }
            [letter, ..] if letter.is_alphabetic() => {
                let word = self.take_while(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
                return Ok(if self.eat(&["(", "{"]) {
                    Kind::Call(word, self.bracketed()?.into())
                } else {
                    Kind::Name(word)
                });
            }
            _ => return Err(self.expected("a term")),
        };
        self.position += prefix.len();
        let digits = self.take_while(|c| c.is_digit(radix) || c == '_');
        self.number(&format!("{prefix}{digits}"))
    }
}
