//! Polynomials as people write and paste them: `x^8 + x + 1`, `X**8`, `x^{8}`, `x⁸`.

use std::collections::BTreeSet;

use super::number::Number;
use super::{Error, MAX_DEGREE, quoted};

/// A term: `number * g^generator_power * variable^exponent`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub number: Option<Number>,
    pub generator_power: usize,
    pub exponent: usize,
    pub is_negative: bool,
}

impl Term {
    /// Its sign and its decimal number, modulo `p`.
    pub fn multiple(&self, p: u32) -> u32 {
        let one = Number { words: vec![1], decimal: true, width: 1 };
        self.number
            .as_ref()
            .filter(|number| number.decimal)
            .unwrap_or(&one)
            .residue(p, self.is_negative)
    }
}

/// The variable of a polynomial.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    /// x, or any one letter in its place.
    X,
    /// y, with coefficients that may use `g` and brackets.
    Y,
}

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const PLUS: [char; 3] = ['+', '⊕', '＋'];
const MINUS: [char; 4] = ['-', '−', '–', '—'];
const TIMES: [char; 5] = ['*', '·', '⋅', '×', '∗'];

/// Reads the terms of a polynomial. A term that is there twice is refused as a typo.
pub fn parse(text: &str, variable: Variable) -> Result<Vec<Term>, Error> {
    // A label such as `f(x) =` is skipped.
    let chars: Vec<char> = text.chars().collect();
    let is_label = |c: &char| c.is_alphanumeric() || c.is_whitespace() || "()_$:".contains(*c);
    let label = chars.iter().take_while(|c| is_label(c)).count();
    let position = if chars.get(label) == Some(&'=') { label + 1 } else { 0 };
    let mut parser = Parser { chars, position, variable, letter: None };
    let terms = parser.sum(false)?;
    match parser.peek() {
        None => Ok(terms),
        Some(_) => Err(parser.expected("`+`")),
    }
}

struct Parser {
    chars: Vec<char>,
    position: usize,
    variable: Variable,
    /// The letter that the text uses for x.
    letter: Option<char>,
}

impl Parser {
    /// The next character, after spaces and the dollar signs of LaTeX.
    fn peek(&mut self) -> Option<char> {
        let blank = |c: &char| c.is_whitespace() || "$\u{200b}\u{feff}".contains(*c);
        while self.chars.get(self.position).is_some_and(blank) {
            self.position += 1;
        }
        self.chars.get(self.position).copied()
    }

    fn eat(&mut self, any_of: &[char]) -> bool {
        let found = self.peek().is_some_and(|c| any_of.contains(&c));
        self.position += usize::from(found);
        found
    }

    fn eat_text(&mut self, text: &str) -> bool {
        self.peek();
        let found = self.chars[self.position..].iter().copied().take(text.len()).eq(text.chars());
        self.position += if found { text.len() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let taken = self.chars[self.position..].iter().copied().take_while(|&c| wanted(c));
        let text: String = taken.collect();
        self.position += text.chars().count();
        text
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = self.peek().map_or("the end".to_owned(), |c| quoted(&c.to_string()));
        let column = self.position + 1;
        let example = match self.variable {
            Variable::X => "write a polynomial as x^8 + x^4 + x^3 + x + 1, or as 0x11b",
            Variable::Y => "write a step as y^2 + 0x2*y + 0x80, or as y^5 + g",
        };
        Error::new(format!(
            "expected {what} at character {column} of the polynomial, found {found}"
        ))
        .help(example)
        .column(column)
    }

    /// Whether the sign that comes next is a minus. `+ -` is one too.
    fn sign(&mut self) -> Option<bool> {
        let (plus, minus) = (self.eat(&PLUS), self.eat(&MINUS));
        (plus || minus).then_some(minus)
    }

    fn sum(&mut self, in_brackets: bool) -> Result<Vec<Term>, Error> {
        let (mut terms, mut seen) = (Vec::new(), BTreeSet::new());
        let mut is_negative = self.sign().unwrap_or(false);
        loop {
            self.peek();
            let start = self.position;
            let product = self.product(in_brackets)?;
            let identity = |term: &Term| {
                let hex = term.number.as_ref().filter(|number| !number.decimal);
                (term.exponent, term.generator_power, hex.map(|number| number.words.clone()))
            };
            if !product.iter().all(|term| seen.insert(identity(term))) {
                let text: String = self.chars[start..self.position].iter().collect();
                return Err(Error::new(format!("the term {} is repeated", quoted(text.trim())))
                    .help("correct the exponent, or write the two as one term")
                    .column(start + 1));
            }
            let signed = |term: Term| Term { is_negative: term.is_negative != is_negative, ..term };
            terms.extend(product.into_iter().map(signed));
            let Some(next) = self.sign() else { return Ok(terms) };
            is_negative = next;
        }
    }

    /// One term, or several if its coefficient is a sum in brackets.
    fn product(&mut self, in_brackets: bool) -> Result<Vec<Term>, Error> {
        let (mut number, mut generator_power, mut exponent, mut bracket) = (None, None, None, None);
        let mut needs_factor = true;
        loop {
            let over_field = self.variable == Variable::Y;
            match self.peek() {
                // Digits straight after a power, as in `x8`, are a lost `^` and no coefficient.
                Some('0'..='9') if needs_factor && number.is_none() && bracket.is_none() => {
                    number = Some(self.number()?);
                }
                Some('g' | 'G') if over_field && generator_power.is_none() => {
                    generator_power = Some(self.power()?);
                }
                Some('(')
                    if over_field && !in_brackets && number.is_none() && bracket.is_none() =>
                {
                    self.position += 1;
                    bracket = Some(self.sum(true)?);
                    if !self.eat(&[')']) {
                        return Err(self.expected("`)`"));
                    }
                }
                Some(c) if exponent.is_none() && !in_brackets && self.is_variable(c) => {
                    exponent = Some(self.power()?);
                }
                _ if needs_factor => return Err(self.expected("a term")),
                _ => break,
            }
            needs_factor = self.eat(&TIMES) || self.eat_text("\\cdot") || self.eat_text("\\times");
        }
        let inner = bracket.unwrap_or_else(|| {
            vec![Term { number, generator_power: 0, exponent: 0, is_negative: false }]
        });
        let scaled = |term: Term| Term {
            generator_power: term.generator_power + generator_power.unwrap_or(0),
            exponent: exponent.unwrap_or(0),
            ..term
        };
        Ok(inner.into_iter().map(scaled).collect())
    }

    fn is_variable(&mut self, c: char) -> bool {
        let c = c.to_ascii_lowercase();
        match self.variable {
            Variable::X => c.is_alphabetic() && *self.letter.get_or_insert(c) == c,
            Variable::Y => c == 'y',
        }
    }

    fn number(&mut self) -> Result<Number, Error> {
        let start = self.position;
        let hex = matches!(self.chars[start..], ['0', 'x' | 'X', c, ..] if c.is_ascii_hexdigit());
        let text = if hex {
            self.position += 2;
            format!("0x{}", self.take_while(|c| c.is_ascii_hexdigit() || c == '_'))
        } else {
            self.take_while(|c| c.is_ascii_digit())
        };
        let number = Number::parse(&text).unwrap_or_else(|| Err(self.expected("a number")));
        number.map_err(|error| error.column(start + 1))
    }

    /// Steps over a letter, and reads its exponent if it has one.
    fn power(&mut self) -> Result<usize, Error> {
        self.position += 1;
        let start = self.position;
        let digits = if self.eat(&['^']) || self.eat_text("**") {
            let close = [('{', '}'), ('(', ')')].into_iter().find(|(open, _)| self.eat(&[*open]));
            let digits = self.take_while(|c| c.is_ascii_digit());
            if digits.is_empty() {
                return Err(self.expected("an exponent"));
            }
            match close {
                Some((_, close)) if !self.eat(&[close]) => {
                    return Err(self.expected(&format!("`{close}`")));
                }
                _ => digits,
            }
        } else {
            let digit = |c| SUPERSCRIPTS.iter().position(|&s| s == c).map(|d| d.to_string());
            self.take_while(|c| SUPERSCRIPTS.contains(&c)).chars().filter_map(digit).collect()
        };
        if digits.is_empty() {
            return Ok(1);
        }
        digits.parse().ok().filter(|&exponent| exponent <= MAX_DEGREE).ok_or_else(|| {
            let exponent = quoted(&digits);
            Error::new(format!("the exponent {exponent} is past the limit of degree {MAX_DEGREE}"))
                .help(format!("use exponents up to {MAX_DEGREE}"))
                .column(start + 1)
        })
    }
}
