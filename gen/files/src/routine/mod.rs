//! A routine's text as a typed tree, which the C printer prints and the interpreter runs.

mod check;
mod interpret;
mod parse;

use gfsmith_math::algebra::Poly;

pub use check::{check, run_tests};
pub use parse::Library;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Nothing,
    Bool,
    /// An unsigned integer of this many bits.
    Integer(usize),
    /// A `usize`, or a literal that takes the type of the other operand.
    Index,
    Element,
    /// `Option<Self>`.
    MaybeElement,
    Lane,
    /// A slice or an array. C has only its start, so the length is kept as an expression.
    Slice {
        of: Box<Type>,
        is_mut: bool,
        length: Box<Expr>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: Kind,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An integer, or a `bool` as 0 or 1.
    Number(u64),
    Element(Poly),
    /// `Self::UNSET`: an element that is written before it is read. C leaves it as it is.
    Unset,
    Name(String),
    /// The length of the parameter of this name.
    Length(String),
    Not(Box<Expr>),
    /// An operator as Rust and C write it, on integers or lanes. On elements it is a call.
    Binary(String, Box<[Expr; 2]>),
    /// A cast to the type of the whole.
    Cast(Box<Expr>),
    /// A condition, and the values if it holds and if not.
    Choice(Box<[Expr; 3]>),
    /// An entry of a slice.
    At(Box<[Expr; 2]>),
    /// The part of a slice from an index on. Its type has its length.
    Part(Box<[Expr; 2]>),
    /// A new array, each of whose entries is this.
    Filled(Box<Expr>),
    /// A call of a routine, a primitive or an operation of the field. A receiver comes first.
    Call(String, Vec<Expr>),
}

#[derive(Clone, Debug)]
pub enum Statement {
    Comment(String),
    Let {
        name: String,
        is_mut: bool,
        value: Expr,
    },
    Assign(Expr, Expr),
    For {
        name: String,
        range: [Expr; 2],
        step: Option<Expr>,
        is_reversed: bool,
        /// Whether C is told to unroll it. Its range is then constant, and starts at zero.
        is_unrolled: bool,
        body: Vec<Statement>,
    },
    While(Expr, Vec<Statement>),
    If(Expr, Vec<Statement>),
    Do(Expr),
    Break,
    Return(Option<Expr>),
    /// Only a test has these: two values that must be equal.
    Assert([Expr; 2]),
}

#[derive(Clone, Debug)]
pub struct Parameter {
    /// `self` is called `a`.
    pub name: String,
    pub is_mut: bool,
    pub ty: Type,
}

/// A routine, or the declaration of a primitive.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    /// A primitive's name in C, if the usual rule does not give it.
    pub c_name: Option<String>,
    /// Whether C's users may call it.
    pub is_public: bool,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub body: Option<Vec<Statement>>,
}

impl Expr {
    fn index(value: u64) -> Self {
        Self { kind: Kind::Number(value), ty: Type::Index }
    }

    /// The length of a slice.
    pub fn length(&self) -> Option<&Self> {
        if let Type::Slice { length, .. } = &self.ty { Some(length) } else { None }
    }
}

impl Type {
    /// The type of a slice's entries.
    pub fn entry(&self) -> Option<&Self> {
        if let Self::Slice { of, .. } = self { Some(of) } else { None }
    }
}

/// An operator on integers; `None` where Rust would panic.
fn apply(operator: &str, a: u64, b: u64) -> Option<u64> {
    Some(match operator {
        "+" => a.checked_add(b)?,
        "-" => a.checked_sub(b)?,
        "*" => a.checked_mul(b)?,
        "/" => a.checked_div(b)?,
        "%" => a.checked_rem(b)?,
        "<<" => a.checked_shl(b.try_into().ok()?)?,
        ">>" => a.checked_shr(b.try_into().ok()?)?,
        "&" | "&&" => a & b,
        "|" | "||" => a | b,
        "^" => a ^ b,
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        _ => (a >= b).into(),
    })
}
