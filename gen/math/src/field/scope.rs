//! The names that an expression can use: the letters of a field's levels, and a spec's constants.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use num_bigint::BigUint;

use super::AnyField;
use super::order::factors;
use crate::algebra::Poly;
use crate::spec::{ALPHA, Error, Letters};

#[derive(Clone, Default)]
pub struct Scope {
    /// None in the union of a tower's levels, which has no names.
    field: Option<AnyField>,
    entries: BTreeMap<String, Entry>,
    /// The value of α where no entry has that name. Finding it takes the factors of a group's order.
    alpha: OnceLock<Result<Poly, Error>>,
}

#[derive(Clone)]
struct Entry {
    value: Poly,
    is_letter: bool,
    /// The refusal of a name that people also mean as another value.
    doubt: Option<Error>,
}

impl Scope {
    /// It knows x, g, α, y in an extension, and the letters of those levels that the field has.
    pub fn new(field: &AnyField, letters: &Letters) -> Self {
        let (roots, generator) = (field.roots(), field.generator());
        let mut scope = Self { field: Some(field.clone()), ..Self::default() };
        let mut all = vec![("x", &roots[0])];
        all.extend(roots[1..].last().map(|root| ("y", root)));
        all.extend(letters.all.iter().filter_map(|(letter, degree)| {
            Some((&**letter, roots.iter().find(|root| [0, root.0].contains(degree))?))
        }));
        for (letter, (degree, root)) in all {
            // GF(2) computes modulo x + 1, whichever modulus names it.
            let is_typed = letters.all.contains(&(letter.to_owned(), 0));
            let is_void = *degree == 1 && (root.is_zero() || field.binary().is_some() && !is_typed);
            let doubt = is_void.then(|| void_root(letter, root));
            scope
                .entries
                .insert(letter.to_owned(), Entry { value: root.clone(), is_letter: true, doubt });
        }
        let typed = scope.entries.remove("g");
        scope
            .entries
            .insert("g".to_owned(), Entry { value: generator, is_letter: true, doubt: None });
        typed.inspect(|root| scope.add_rival("g", &root.value, "the root of the polynomial in g"));
        if field.degree() == 1 && field.characteristic() != 2 {
            let readings = [
                [&*scope.spelling("g"), "the value that g has in a prime field"],
                ["3", "that number, and likewise any other that generates the field"],
            ];
            scope.doubt("g", Error::ambiguous("g", readings));
        }
        scope
    }

    fn spelling(&self, name: &str) -> String {
        self.hex(&self.entries[name].value)
    }

    fn hex(&self, value: &Poly) -> String {
        self.field.as_ref().map(|field| field.to_hex(value)).unwrap_or_default()
    }

    fn doubt(&mut self, name: &str, doubt: Error) {
        self.entries.entry(name.to_owned()).and_modify(|entry| entry.doubt = Some(doubt));
    }

    /// Refuses a letter from now on, if `value` is another one that it may be meant as.
    pub fn add_rival(&mut self, letter: &str, value: &Poly, meaning: &str) {
        if self.entries.get(letter).is_some_and(|entry| entry.is_letter && entry.value != *value) {
            let own = match letter {
                "g" => "the element that the field's basis is built on".to_owned(),
                _ => format!("the root {letter}"),
            };
            let readings = [[self.spelling(letter), own], [self.hex(value), meaning.to_owned()]];
            self.doubt(letter, Error::ambiguous(letter, readings));
        }
    }

    /// Gives a name to a constant, in the place of whatever had that name.
    pub fn define(&mut self, name: &str, value: &Poly) {
        let entry = Entry { value: value.clone(), is_letter: false, doubt: None };
        self.entries.insert(name.to_lowercase(), entry);
    }

    pub fn knows(&self, name: &str) -> bool {
        self.entries.contains_key(name) || name == ALPHA && self.field.is_some()
    }

    pub fn is_letter(&self, name: &str) -> bool {
        self.entries.get(name).is_some_and(|entry| entry.is_letter)
    }

    pub fn is_constant(&self, name: &str) -> bool {
        self.entries.get(name).is_some_and(|entry| !entry.is_letter)
    }

    /// The names that are not refused.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().filter(|(_, entry)| entry.doubt.is_none()).map(|(name, _)| &**name)
    }

    /// The letters that stand for this root.
    pub fn letters_of(&self, root: &Poly) -> impl Iterator<Item = &str> {
        self.names().filter(move |&name| self.is_letter(name) && self.entries[name].value == *root)
    }

    /// The value of a name, if it is known. One that has two readings is refused.
    pub fn value(&self, name: &str) -> Option<Result<Poly, Error>> {
        let spelt_out = || self.entries.get("alpha").filter(|_| name == ALPHA);
        match self.entries.get(name).or_else(spelt_out) {
            Some(entry) => Some(entry.doubt.clone().map_or(Ok(entry.value.clone()), Err)),
            None => {
                let field = self.field.as_ref().filter(|_| name == ALPHA)?;
                Some(self.alpha.get_or_init(|| primitive_root(field)).clone())
            }
        }
    }
}

fn void_root(letter: &str, root: &Poly) -> Error {
    let value = if root.is_zero() { "0" } else { "1" };
    let help = [
        format!("write `{value}` for the value that {letter} has there"),
        format!("for polynomials in {letter}, give a `modulus` of degree 2 or more"),
        "for the product of x - a and x - b, `eval` has `poly(a, b)`".to_owned(),
    ];
    Error::new(format!("`{letter}` is no root here: the lowest level is the prime field"))
        .help_lines(help)
}

/// The root of the modulus, if it generates the base field.
fn primitive_root(field: &AnyField) -> Result<Poly, Error> {
    let ((n, root), p) = (field.roots().swap_remove(0), field.characteristic());
    let (order, one) = (BigUint::from(p).pow(n as u32) - 1u8, field.integer(1));
    let generates = |primes: Vec<BigUint>| {
        !root.is_zero()
            && root != one
            && primes.iter().all(|q| field.pow(&root, &(&order / q)) != one)
    };
    let problem = match factors(p, n).map(generates) {
        Some(true) => return Ok(root),
        Some(false) => "is not primitive",
        None => "cannot quickly be shown to be primitive",
    };
    Err(Error::new(format!("`α` stands for a primitive root, and that of the modulus {problem}"))
        .help("write `x` for the root, or give the element that you mean as a constant `alpha`"))
}
