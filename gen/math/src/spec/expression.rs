//! An expression as a tree, which knows where each of its parts stands in the text.

use super::Number;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression {
    pub kind: Kind,
    /// The expression's first and last character, counted from 1.
    pub column: usize,
    pub end: usize,
    /// Whether it starts with no bracket.
    pub is_bare: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Number(Number),
    /// An element as the list of its coordinates.
    Coordinates(Vec<Number>),
    /// In lower case.
    Name(String),
    /// It has one argument at least.
    Call(String, Vec<Expression>),
    Negate(Box<Expression>),
    Power {
        base: Box<Expression>,
        exponent: Box<Expression>,
        notation: Notation,
    },
    /// Each term, and whether it is taken away.
    Sum(Vec<(bool, Expression)>),
    /// Each factor, and whether it divides.
    Product(Vec<(bool, Expression)>),
    /// In a formula, an element of the array of this name.
    Subscript(String, Box<Expression>),
    /// In a formula, an integer modulo another.
    Remainder(Box<[Expression; 2]>),
    /// In a formula, the list of an expression's values. The last index varies fastest.
    Each(Box<Expression>, Vec<Index>),
}

/// `for name in first..end`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Index {
    pub name: String,
    pub bounds: [Expression; 2],
    pub includes_end: bool,
}

/// How a power is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notation {
    /// In a way that can only be a power.
    Clear,
    /// With `^` before what looks like this encoding, as C writes an XOR.
    LikeXor(Number),
    /// With no sign, as in `x8`.
    Digits,
}

impl Expression {
    /// This expression and all its parts from left to right, but for those that are integers.
    pub fn parts(&self) -> Vec<&Self> {
        let inner: Vec<&Self> = match &self.kind {
            Kind::Number(_) | Kind::Coordinates(_) | Kind::Name(_) => Vec::new(),
            Kind::Subscript(..) | Kind::Remainder(_) => Vec::new(),
            Kind::Call(_, arguments) => arguments.iter().collect(),
            Kind::Negate(inner) | Kind::Power { base: inner, .. } | Kind::Each(inner, _) => {
                vec![inner]
            }
            Kind::Sum(parts) | Kind::Product(parts) => parts.iter().map(|part| &part.1).collect(),
        };
        [self].into_iter().chain(inner.into_iter().flat_map(Self::parts)).collect()
    }

    /// The numbers and names from left to right, but for those in exponents.
    pub fn leaves(&self) -> Vec<&Self> {
        let mut parts = self.parts();
        parts.retain(|part| matches!(part.kind, Kind::Number(_) | Kind::Name(_)));
        parts
    }

    pub fn name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn number(&self) -> Option<&Number> {
        if let Kind::Number(number) = &self.kind { Some(number) } else { None }
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.leaves().iter().any(|leaf| leaf.name() == Some(name))
    }

    /// What it was read from, out of the whole `text`.
    pub fn text(&self, text: &str) -> String {
        text.chars().take(self.end).skip(self.column - 1).collect::<String>().trim().to_owned()
    }
}

/// `text` with what `change` gives in the place of some of its `leaves`, which are in order. A
/// sign is added where the new spelling would run into what follows it.
pub fn respelt(
    text: &str,
    leaves: &[&Expression],
    change: impl Fn(&Expression) -> Option<String>,
) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for (leaf, new) in leaves.iter().rev().filter_map(|leaf| Some((leaf, change(leaf)?))) {
        let start = leaf.column - 1;
        let last = chars[start..leaf.end].iter().rposition(|c| !c.is_whitespace());
        let end = start + last.map_or(0, |last| last + 1);
        let sign = match chars.get(end) {
            Some(next) if next.is_ascii_digit() => "^",
            Some(next) if next.is_alphabetic() && !new.ends_with(')') => "*",
            _ => "",
        };
        chars.splice(start..end, new.chars().chain(sign.chars()));
    }
    chars.into_iter().collect()
}
