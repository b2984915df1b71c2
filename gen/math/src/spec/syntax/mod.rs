//! The one syntax of moduli, steps and expressions, as people write and paste them: `x^8 + 2x`,
//! `X**8`, `x^{8}`, `α⁸`, `sqrt({57} • g)`.

mod indices;

use std::collections::BTreeSet;

use super::expression::{Expression, Kind, Notation};
use super::number::SUFFIXES;
use super::{Error, Number, quoted};

pub use indices::index_names;

/// The deepest nesting, which bounds the recursion here and in whatever reads the result.
const DEEPEST: usize = 200;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const PLUS: &[&str] = &["+", "⊕", "＋", "\\oplus"];
const MINUS: &[&str] = &["-", "−", "–", "—"];
const TIMES: &[&str] = &["*", "·", "⋅", "×", "∗", "•", "∙", "\\cdot", "\\times", "\\bullet"];

/// What to write in the place of C's operators on bits.
const ADVICE: [(&str, &str); 3] = [
    (
        "<>",
        "a shift is no field operation; in a polynomial basis, `* x` and `/ x` shift and reduce",
    ),
    ("&|~", "that is no field operation; XOR is `+`"),
    ("%", "every result is reduced already; `reduce(0x3ea)` reads a longer polynomial"),
];

/// Before a bracket, these are functions whatever else they name.
pub const FUNCTIONS: [&str; 10] =
    ["sqrt", "inv", "trace", "solve", "norm", "order", "log", "minpoly", "reduce", "sum"];

/// Letters that may be spelt out, as LaTeX has them or without the backslash.
const GREEK: [(&str, char); 7] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("zeta", 'ζ'),
    ("theta", 'θ'),
    ("lambda", 'λ'),
    ("omega", 'ω'),
];

/// What the letters of a text may stand for.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    /// A known name is no suffix, as in `0x57u`, and no hex digits, as in `{ab}`. A word that is not
    /// known, but whose letters all are, is their product.
    pub known: &'a dyn Fn(&str) -> bool,
    /// In an expression, the characteristic: braces only group a decimal number that means
    /// something there. With none this is a polynomial, in which every letter stands alone.
    pub characteristic: Option<u32>,
    /// The names that the text itself declares: in a polynomial, letters with digits such as `z8`,
    /// and in a formula, its inputs and definitions.
    pub own: &'a [String],
}

/// The letters with digits that a text raises to a power, as in `z8^7`. Each can only be one name.
pub fn numbered_letters(text: &str) -> Vec<String> {
    let text = text.to_ascii_lowercase();
    let is_in_word = |c: char| c.is_alphabetic() || c.is_ascii_digit() || "'’_".contains(c);
    let raised = |(at, _): (usize, &str)| {
        let word = text[..at].trim_end().rsplit(|c| !is_in_word(c)).next()?;
        let digits = word.strip_prefix(char::is_alphabetic).filter(|digits| !digits.is_empty())?;
        digits.bytes().all(|c| c.is_ascii_digit()).then(|| word.to_owned())
    };
    let signs = text.match_indices(|c| c == '^' || SUPERSCRIPTS.contains(c));
    let names: BTreeSet<String> =
        signs.chain(text.match_indices("**")).filter_map(raised).collect();
    names.into_iter().collect()
}

/// An error has its column, and may have no help.
pub fn parse(text: &str, names: Names) -> Result<Expression, Error> {
    let chars: Vec<char> = text.chars().collect();
    // A polynomial's label, such as `f(x) =`, is skipped.
    let is_label = |c: &&char| c.is_alphanumeric() || c.is_whitespace() || "()_$:".contains(**c);
    let label = chars.iter().take_while(is_label).count();
    let has_label = names.characteristic.is_none() && chars.get(label) == Some(&'=');
    let position = if has_label { label + 1 } else { 0 };
    read(&chars[position..], position, names, false)
}

/// Parses an expression that starts `offset` characters into a formula.
pub fn parse_part(part: &[char], offset: usize, names: Names) -> Result<Expression, Error> {
    read(part, offset, names, true)
}

fn read(part: &[char], offset: usize, names: Names, is_formula: bool) -> Result<Expression, Error> {
    let chars = part.iter().map(char::to_ascii_lowercase).collect();
    let mut parser = Parser {
        chars,
        position: 0,
        offset,
        depth: 0,
        exponents: 0,
        letters: 0,
        names,
        is_formula,
    };
    let expression = parser.list()?;
    parser.peek().map_or(Ok(expression), |_| Err(parser.expected("`+` or another operator")))
}

struct Parser<'a> {
    chars: Vec<char>,
    position: usize,
    offset: usize,
    depth: usize,
    /// How many exponents, subscripts and bounds the place at hand is inside.
    exponents: usize,
    /// Where the word ends that is being read letter by letter.
    letters: usize,
    names: Names<'a>,
    /// Whether there may be subscripts and indices.
    is_formula: bool,
}

impl Parser<'_> {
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
        let error = Error::new(format!("expected {what} at character {column}, found {found}"))
            .column(column);
        let advice =
            ADVICE.iter().find(|(signs, _)| self.peek().is_some_and(|c| signs.contains(c)));
        advice.map_or(error.clone(), |(_, advice)| error.help(*advice))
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
        operator: fn(&mut Self) -> Result<Option<bool>, Error>,
        join: fn(Vec<(bool, Expression)>) -> Kind,
    ) -> Result<Expression, Error> {
        self.placed(|parser| {
            let mut operands = vec![(false, operand(parser)?)];
            while let Some(is_inverse) = operator(parser)? {
                operands.push((is_inverse, operand(parser)?));
            }
            Ok(if operands.len() == 1 { operands.remove(0).1.kind } else { join(operands) })
        })
    }

    fn sum(&mut self) -> Result<Expression, Error> {
        self.eat(PLUS);
        let sign = |parser: &mut Self| {
            Ok(parser.eat(PLUS).then_some(false).or_else(|| parser.eat(MINUS).then_some(true)))
        };
        self.chain(Self::product, sign, Kind::Sum)
    }

    /// A name or a bracket needs no sign before it. A number does.
    fn product(&mut self) -> Result<Expression, Error> {
        let operator = |parser: &mut Self| {
            if parser.is_at_index() {
                return Ok(None);
            }
            let is_beside = parser.peek().is_some_and(|c| c.is_alphabetic() || "({".contains(c))
                || parser.greek().is_some();
            is_beside.then(|| parser.check_times_sign()).transpose()?;
            Ok((is_beside || parser.eat(TIMES))
                .then_some(false)
                .or_else(|| parser.eat(&["/"]).then_some(true)))
        };
        let product = self.chain(Self::signed, operator, Kind::Product)?;
        self.remainder(product)
    }

    /// After a value, refuses an `x` that stands before another as a times sign would: between
    /// spaces, or between braces.
    fn check_times_sign(&self) -> Result<(), Error> {
        let [last, 'x', rest @ ..] = &self.chars[self.position - 1..] else { return Ok(()) };
        let next = rest.iter().find(|c| !c.is_whitespace());
        let is_apart = last.is_whitespace() && next != rest.first();
        let is_sign = is_apart && next.is_some_and(|&c| c.is_alphanumeric() || "({[".contains(c))
            || *last == '}' && next == Some(&'{');
        if !is_sign || self.names.own.iter().any(|name| name == "x") {
            return Ok(());
        }
        let readings = [["* x *", "a product with the root x"], ["*", "a times sign"]];
        Err(Error::ambiguous("x", readings).column(self.column()))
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
            let base = parser.placed(Self::atom)?;
            let is_digit = parser.chars.get(parser.position).is_some_and(char::is_ascii_digit);
            let has_digits = is_digit && base.is_bare && base.name().is_some();
            let is_caret = !has_digits && parser.eat(&["^"]);
            let braced = is_caret.then(|| parser.braced_operand(&base)).flatten();
            let exponent = if has_digits {
                // As in `x8`, whose caret a PDF has lost.
                parser.placed(|parser| {
                    let digits = parser.take_while(|c| c.is_ascii_digit());
                    parser.number(&digits)
                })?
            } else if is_caret || parser.eat(&["**"]) {
                parser.exponents += 1;
                let exponent = parser.signed()?;
                parser.exponents -= 1;
                exponent
            } else if parser.peek().is_some_and(|c| c == '⁻' || SUPERSCRIPTS.contains(c)) {
                parser.placed(Self::superscript)?
            } else {
                return Ok(base.kind);
            };
            let encoding = braced.or_else(|| leading_encoding(&exponent).cloned());
            let notation = match encoding.filter(|_| is_caret) {
                Some(operand) => Notation::LikeXor(operand),
                None if has_digits => Notation::Digits,
                None => Notation::Clear,
            };
            Ok(Kind::Power { base: base.into(), exponent: exponent.into(), notation })
        });
        self.depth -= 1;
        signed
    }

    /// The hex digits in braces after a caret, unless they are set as LaTeX sets an exponent: with
    /// no space, and not in the way that a value in `base` is.
    fn braced_operand(&mut self, base: &Expression) -> Option<Number> {
        let is_spaced = self.chars[self.position - 2].is_whitespace();
        self.peek().filter(|&c| c == '{')?;
        let digits = self.ahead(1, |c| c.is_ascii_hexdigit());
        self.chars.get(self.position + 1 + digits.len()).filter(|&&c| c == '}')?;
        let is_alike = |leaf: &&Expression| {
            self.chars[leaf.column - 1 - self.offset] == '{'
                && leaf.number().is_some_and(|number| number.width == digits.len())
        };
        let is_operand = is_spaced || base.leaves().iter().any(is_alike);
        Number::parse(&format!("0x{digits}"))?.ok().filter(|_| is_operand)
    }

    fn superscript(&mut self) -> Result<Kind, Error> {
        if self.eat(&["⁻"]) && self.peek() != Some('⁻') {
            return Ok(Kind::Negate(self.placed(Self::superscript)?.into()));
        }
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

    fn close(&mut self) -> Result<(), Error> {
        self.eat(&[")", "}"]).then_some(()).ok_or_else(|| self.expected("a closing bracket"))
    }

    /// The run of characters from `skip` places on.
    fn ahead(&self, skip: usize, wanted: impl Fn(char) -> bool) -> String {
        self.chars[self.position..].iter().skip(skip).take_while(|&&c| wanted(c)).collect()
    }

    /// A Greek letter that is spelt out, and the length of that.
    fn greek(&self) -> Option<(char, usize)> {
        let skip = usize::from(self.chars.get(self.position) == Some(&'\\'));
        let rest = || self.chars[self.position + skip..].iter().copied();
        let is_word = |name: &str| {
            rest().take(name.len()).eq(name.chars())
                && !rest().nth(name.len()).is_some_and(char::is_alphabetic)
        };
        GREEK
            .iter()
            .find(|(name, _)| is_word(name))
            .map(|(name, letter)| (*letter, skip + name.len()))
    }

    /// The length of a literal such as `{57}`, `8'h57`, `16#57#` or `x"57"`, if one is next.
    fn literal(&self) -> Option<usize> {
        let at = |i: usize| self.chars.get(self.position + i).copied();
        let digits = |skip: usize| self.ahead(skip, |c| c.is_ascii_hexdigit() || c == '_');
        let size = self.ahead(0, |c| c.is_ascii_digit()).len();
        let (start, close) = match (at(size)?, size) {
            ('\'' | '’', _) => {
                return Some(size + 2 + digits(size + 2).len()).filter(|_| at(size + 1).is_some());
            }
            ('#', 2) => (3, '#'),
            ('x', 0) if at(1) == Some('"') => (2, '"'),
            ('{', 0) if self.exponents == 0 => (1, '}'),
            _ => return None,
        };
        let digits = digits(start);
        let is_decimal = Number::parse(&digits).and_then(Result::ok).is_some_and(|number| {
            self.names
                .characteristic
                .is_some_and(|p| p != 2 || number.saturated() < 2 || !number.decimal)
        });
        let is_grouped = close == '}'
            && (is_decimal || !digits.starts_with(char::is_numeric) && (self.names.known)(&digits));
        (!digits.is_empty() && at(start + digits.len()) == Some(close) && !is_grouped)
            .then(|| start + digits.len() + 1)
    }

    fn atom(&mut self) -> Result<Kind, Error> {
        if let Some(length) = self.literal() {
            let text: String = self.chars[self.position..][..length].iter().collect();
            return self.number(&text).inspect(|_| self.position += length);
        }
        if self.eat(&["(", "{"]) {
            let inner = self.sum()?;
            return self.close().map(|()| inner.kind);
        }
        if self.eat(&["["]) {
            return self.coordinates();
        }
        // `0x^2` is zero times a power.
        let is_expression = self.names.characteristic.is_some();
        let has_digits = |next: &char, radix| next.is_digit(radix) || *next == '_' && is_expression;
        let (prefix, radix) = match &self.chars[self.position..] {
            ['0', 'x', next, ..] if has_digits(next, 16) => ("0x", 16),
            ['0', 'x', rest @ ..]
                if is_expression && rest.first().is_none_or(|c| c.is_alphabetic()) =>
            {
                ("0x", 16)
            }
            ['0', 'o', next, ..] if has_digits(next, 8) => ("0o", 8),
            ['0', 'b', next, ..] if has_digits(next, 2) => ("0b", 2),
            ['0'..='9', ..] => ("", 10),
            [letter, ..] if letter.is_alphabetic() || self.greek().is_some() => return self.word(),
            _ => return Err(self.expected("a term")),
        };
        self.position += prefix.len();
        let digits = self.take_while(|c| c.is_digit(radix) || c == '_');
        let suffix = self.ahead(0, |c| c.is_ascii_alphanumeric());
        if SUFFIXES.contains(&&*suffix)
            && ![&suffix[..1], &suffix].into_iter().any(self.names.known)
        {
            self.position += suffix.len();
        }
        self.number(&format!("{prefix}{digits}"))
    }

    /// The rest of a list such as `[1, 0, 0, 1]`, whose commas are optional.
    fn coordinates(&mut self) -> Result<Kind, Error> {
        let mut coordinates = Vec::new();
        while !self.eat(&["]"]) {
            let digits = self.take_while(|c| c.is_ascii_digit());
            let Some(number) = Number::parse(&digits) else {
                return Err(self.expected("a coordinate or `]`"));
            };
            coordinates.push(number?);
            self.eat(&[","]);
        }
        Ok(Kind::Coordinates(coordinates))
    }

    fn word(&mut self) -> Result<Kind, Error> {
        let Names { known, characteristic, own } = self.names;
        let mut name = self.chars[self.position].to_string();
        let numbered = name.clone() + &self.ahead(1, |c| c.is_ascii_digit());
        if characteristic.is_none() && own.contains(&numbered) {
            name = numbered;
        } else if self.position >= self.letters {
            let word = self.ahead(0, |c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
            let end = self.position + word.chars().count();
            let opens = self.chars[end..]
                .iter()
                .find(|c| !c.is_whitespace())
                .is_some_and(|c| "({".contains(*c));
            let is_known = characteristic.is_some() && known(&word);
            let splits = characteristic.is_none()
                || word.chars().all(|c| c.is_ascii_digit() || known(&c.to_string()));
            if let Some((letter, length)) = self.greek().filter(|_| !is_known) {
                self.position += length;
                return Ok(Kind::Name(letter.to_string()));
            } else if opens && (FUNCTIONS.contains(&&*word) || !is_known && !splits) {
                self.position = end;
                self.eat(&["(", "{"]);
                let mut arguments = vec![self.list()?];
                while self.eat(&[","]) {
                    arguments.push(self.list()?);
                }
                return self.close().map(|()| Kind::Call(word, arguments));
            } else if is_known || !splits {
                name = word;
            } else {
                self.letters = end;
            }
        }
        self.position += name.chars().count();
        self.subscripted(name)
    }
}

/// The number that an expression starts with, if that is not decimal.
fn leading_encoding(part: &Expression) -> Option<&Number> {
    match &part.kind {
        Kind::Number(number) => Some(number).filter(|number| !number.decimal),
        Kind::Power { base, .. } => leading_encoding(base),
        Kind::Sum(parts) | Kind::Product(parts) => leading_encoding(&parts[0].1),
        _ => None,
    }
}
