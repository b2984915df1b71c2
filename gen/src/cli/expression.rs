//! The syntax of `eval`.

use num_bigint::BigUint;

use crate::field::AnyField;
use crate::spec::{Error, Number, Warning, quoted, radix_doubt};

/// The deepest nesting, which bounds the recursion here and in evaluation.
const DEEPEST: usize = 200;

pub struct Expression {
    pub kind: Kind,
    /// The character that it starts at, counted from 1.
    column: usize,
}

pub enum Kind {
    /// A number in hex, octal or binary.
    Encoding(BigUint),
    /// With the number of digits that were typed.
    Decimal(BigUint, usize),
    Name(String),
    Call(String, Box<Expression>),
    Negate(Box<Expression>),
    Power {
        base: Box<Expression>,
        exponent: Box<Expression>,
        is_caret: bool,
    },
    /// Operators of one precedence, from the left.
    Chain(Box<Expression>, Vec<(char, Expression)>),
}

impl Expression {
    pub fn error(&self, message: String, help: String) -> Error {
        error_at(self.column, message, help)
    }

    /// The number that it starts with, if that is an encoding.
    fn leading_encoding(&self) -> Option<&BigUint> {
        match &self.kind {
            Kind::Encoding(value) => Some(value),
            Kind::Power { base: first, .. } | Kind::Chain(first, _) => first.leading_encoding(),
            _ => None,
        }
    }

    /// Its parts that have a second ordinary reading, where encodings are below `order`.
    pub fn doubts(&self, field: &AnyField, order: Option<&BigUint>) -> Vec<Warning> {
        let (p, inner) = (field.characteristic(), |part: &Self| part.doubts(field, order));
        let is_encoding = |value: &BigUint| order.is_none_or(|order| value < order);
        match &self.kind {
            Kind::Decimal(value, width) => {
                let number = Number { words: value.to_u64_digits(), decimal: true, width: *width };
                let (typed, read) = (quoted(&number.typed()), field.integer(value));
                let is_refused = p == 2 && value.bits() > 1;
                let is_odd_spelling = number.is_padded() || *value >= p.into();
                let doubt = if is_odd_spelling && is_encoding(value) && read != *value {
                    let (multiple, read) = (value % p, field.to_hex(&read));
                    let message =
                        format!("{typed} is read as {multiple} times one, which is {read}");
                    let help = format!("write {multiple} for that, or {value:#x} for an encoding");
                    Some(Warning::new(message).help(help))
                } else {
                    radix_doubt(&number).filter(|_| number.is_padded())
                };
                let at = format!("the expression, character {}", self.column);
                doubt.filter(|_| !is_refused).map(|doubt| doubt.located(at)).into_iter().collect()
            }
            Kind::Power { base, exponent, is_caret } => {
                let is_xor = p == 2
                    && *is_caret
                    && !matches!(base.kind, Kind::Name(_))
                    && exponent.leading_encoding().is_some_and(is_encoding);
                let doubt = is_xor.then(|| {
                    let message = "`^` before a hex value is read as a power, and not as xor";
                    let help = "write `+` for xor; for a power, write `**` or a decimal exponent";
                    exponent.error(message.to_owned(), help.to_owned())
                });
                inner(base).into_iter().chain(doubt).collect()
            }
            Kind::Call(_, a) | Kind::Negate(a) => inner(a),
            Kind::Chain(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|(_, b)| b)).flat_map(inner).collect()
            }
            Kind::Encoding(_) | Kind::Name(_) => Vec::new(),
        }
    }
}

fn error_at(column: usize, message: String, help: impl Into<String>) -> Error {
    Error::new(message).help(help).located(format!("the expression, character {column}"))
}

pub fn parse(text: &str) -> Result<Expression, Error> {
    let plain = |c: char| match c {
        '×' | '·' | '⋅' => '*',
        '−' | '–' => '-',
        '⊕' => '+',
        '{' => '(',
        '}' => ')',
        _ => c.to_ascii_lowercase(),
    };
    let mut parser = Parser {
        chars: text.replace("**", "↑ ").chars().map(plain).collect(),
        position: 0,
        depth: 0,
    };
    let expression = parser.sum()?;
    match parser.peek() {
        None => Ok(expression),
        Some(_) => Err(parser.expected("an operator")),
    }
}

struct Parser {
    chars: Vec<char>,
    position: usize,
    depth: usize,
}

impl Parser {
    fn peek(&mut self) -> Option<char> {
        self.position +=
            self.chars[self.position..].iter().take_while(|c| c.is_whitespace()).count();
        self.chars.get(self.position).copied()
    }

    fn eat(&mut self, any_of: &str) -> Option<char> {
        self.peek().filter(|&c| any_of.contains(c)).inspect(|_| self.position += 1)
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = self.peek().map_or("the end".to_owned(), |c| quoted(&c.to_string()));
        let help = "write an expression such as (0x57 + 0x1) * 0x83^2";
        error_at(self.position + 1, format!("expected {what}, found {found}"), help)
    }

    fn sum(&mut self) -> Result<Expression, Error> {
        self.chain("+-", |parser| parser.chain("*/", Self::signed))
    }

    fn chain(
        &mut self,
        operators: &str,
        operand: fn(&mut Self) -> Result<Expression, Error>,
    ) -> Result<Expression, Error> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some(operator) = self.eat(operators) {
            rest.push((operator, operand(self)?));
        }
        let column = first.column;
        Ok(if rest.is_empty() {
            first
        } else {
            Expression { kind: Kind::Chain(first.into(), rest), column }
        })
    }

    /// A power binds tighter than a sign, and groups to the right.
    fn signed(&mut self) -> Result<Expression, Error> {
        self.peek();
        let column = self.position + 1;
        self.depth += 1;
        if self.depth > DEEPEST {
            let message = format!("the expression is nested past the limit of {DEEPEST}");
            return Err(error_at(column, message, "work out its parts one at a time"));
        }
        let kind = if self.eat("-").is_some() {
            Kind::Negate(self.signed()?.into())
        } else {
            let base = Expression { kind: self.atom()?, column };
            match self.eat("^↑") {
                Some(sign) => Kind::Power {
                    base: base.into(),
                    exponent: self.signed()?.into(),
                    is_caret: sign == '^',
                },
                None => base.kind,
            }
        };
        self.depth -= 1;
        Ok(Expression { kind, column })
    }

    /// What follows an opening bracket.
    fn bracketed(&mut self) -> Result<Expression, Error> {
        let inner = self.sum()?;
        self.eat(")").map(|_| inner).ok_or_else(|| self.expected("`)`"))
    }

    fn atom(&mut self) -> Result<Kind, Error> {
        if self.eat("(").is_some() {
            return Ok(self.bracketed()?.kind);
        }
        let start = self.position;
        let word: String = self.chars[start..]
            .iter()
            .take_while(|&&c| c.is_ascii_alphanumeric() || c == '_')
            .collect();
        if word.is_empty() {
            return Err(self.expected("a value"));
        }
        self.position += word.len();
        if !word.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(match self.eat("(") {
                Some(_) => Kind::Call(word, self.bracketed()?.into()),
                None => Kind::Name(word),
            });
        }
        let digits = |digits: &str, radix| {
            BigUint::parse_bytes(digits.trim_start_matches('_').as_bytes(), radix)
        };
        let number = match word.split_at_checked(2) {
            Some(("0x", hex)) => digits(hex, 16).map(Kind::Encoding),
            Some(("0b", binary)) => digits(binary, 2).map(Kind::Encoding),
            Some(("0o", octal)) => digits(octal, 8).map(Kind::Encoding),
            _ => digits(&word, 10).map(|n| Kind::Decimal(n, word.replace('_', "").len())),
        };
        let help = "write an element as 0x and hex digits";
        number
            .ok_or_else(|| error_at(start + 1, format!("{} is not a number", quoted(&word)), help))
    }
}
