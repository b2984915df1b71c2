//! A map between two binary fields: found, checked and printed.

use proc_macro2::TokenStream;

use super::Resolved;
use super::check::operands;
use crate::algebra::Poly;
use crate::emit::{self, Module, Operation};
use crate::field::Embedding;
use crate::program::{Concrete, Program};
use crate::spec::Error;
use crate::strategy::Workshop;

/// An embedding that has been checked by multiplying on both sides.
pub struct Conversion {
    pub from: Resolved,
    pub to: Resolved,
    pub embedding: Embedding,
}

/// The result of a conversion's function, in terms of `a` and `b`.
pub(super) fn result_of(name: &str) -> String {
    match name {
        "forward" => "the image of a".to_owned(),
        "back" => "the element whose image is a, if there is one".to_owned(),
        "scale" => "a times the image of b".to_owned(),
        _ => format!("the {name} of a down to the source"),
    }
}

impl Conversion {
    pub fn new(from: Resolved, to: Resolved, pins: &[Poly]) -> Result<Self, Error> {
        let conversion =
            Self { embedding: Embedding::new(&from.field, &to.field, pins)?, from, to };
        let (from, to, map) =
            (&conversion.from.field, &conversion.to.field, &conversion.embedding.map);
        let keeps =
            |[a, b]: &[Poly; 2]| map.apply(&from.mul(a, b)) == to.mul(&map.apply(a), &map.apply(b));
        let is_right =
            map.apply(&from.one()) == to.one() && operands(from.degree()).iter().all(keeps);
        is_right.then_some(conversion).ok_or_else(|| bug("the map does not keep products"))
    }

    /// The functions, checked against the reference arithmetic.
    fn program(&self) -> Result<(Program, Vec<Operation>), Error> {
        let (from, to, map) = (&self.from.field, &self.to.field, &self.embedding.map);
        let (mut shop, n) = (Workshop::default(), from.degree());
        let functions = shop.conversion(from, to, &self.embedding);
        shop.program
            .name_apart(&functions.iter().map(|(_, function)| *function).collect::<Vec<_>>());
        let mut operations = Vec::new();
        for (name, function) in functions {
            let run = |operands: &[&Poly]| Concrete::run(&shop.program, function, operands);
            let holds = |[a, b]: &[Poly; 2]| {
                let (s, image) = (b.slice(0, n), map.apply(&b.slice(0, n)));
                match name {
                    "forward" => run(&[&s]) == image,
                    "back" => run(&[&image]) == s,
                    "trace" => map.apply(&run(&[a])) == to.trace_to(a, n),
                    "norm" => map.apply(&run(&[a])) == to.norm(a, n),
                    _ => run(&[a, &s]) == to.mul(a, &image),
                }
            };
            // A norm takes many products, so it gets one dense pair.
            if !operands(to.degree())
                .iter()
                .take(if name == "norm" { 1 } else { usize::MAX })
                .all(holds)
            {
                return Err(bug(&format!("`{name}` fails its check")));
            }
            operations.push(Operation { name: name.to_owned(), result: result_of(name), function });
        }
        Ok((shop.program, operations))
    }

    /// Prints the module of its functions.
    fn print<T>(&self, print: impl FnOnce(&Module, usize) -> T) -> Result<T, Error> {
        let ((program, operations), degree) = (self.program()?, self.to.field.degree());
        let module = Module { degree, program: &program, operations: operations.into() };
        Ok(print(&module, self.from.field.degree()))
    }

    /// The functions on bytes, in Rust.
    pub fn tokens(&self, reader: emit::rust::Reader) -> Result<TokenStream, Error> {
        self.print(|module, n| emit::rust::conversion::functions(module, n, reader))
    }

    #[cfg(feature = "cli")]
    pub fn c_pages(
        &self,
        name: &str,
        header: &[String],
    ) -> Result<Vec<gfsmith_templates::Page>, Error> {
        self.print(|module, n| {
            let sample = |[a, _]: [Poly; 2]| [a.clone(), self.embedding.map.apply(&a)];
            let samples: Vec<[Poly; 2]> = operands(n).into_iter().map(sample).collect();
            emit::c::conversion(module, n, name, header, &samples)
        })
    }
}

pub(super) fn bug(message: &str) -> Error {
    Error::failure(message).help("this is a bug in gfsmith: report the two specs")
}
