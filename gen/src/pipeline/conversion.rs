//! A map between two fields: found, checked and printed.

use proc_macro2::TokenStream;

use super::check::operands;
use super::{Resolved, header};
use crate::algebra::Poly;
use crate::emit::rust::conversion::End;
use crate::emit::{self, Module, Operation};
use crate::field::{Embedding, Field};
use crate::program::{Concrete, Program};
use crate::spec::{Error, Number, Spec, quoted};
use crate::strategy::Workshop;

/// The part of a conversion's input that an error is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// The source's spec.
    Source,
    /// The target's spec.
    Target,
    /// The roots.
    Roots,
}

/// An embedding that has been checked by multiplying on both sides.
pub struct Conversion {
    pub from: Resolved,
    pub to: Resolved,
    pub embedding: Embedding,
}

/// An element of `field`, from its encoding as text.
pub fn read_element(field: &Field, text: &str) -> Result<Poly, Error> {
    let (m, number) = (field.degree(), Number::parse(text).and_then(Result::ok));
    let value = number
        .filter(|number| !number.decimal || number.saturated() <= 1)
        .map(|n| Poly::from_words(n.words));
    value.filter(|value| value.bits() <= m).ok_or_else(|| {
        Error::new(format!("{} is not an element of GF(2^{m})", quoted(text)))
            .help(format!("write it as 0x and hex digits, of at most {m} bits"))
    })
}

impl Conversion {
    pub fn new(from: Resolved, to: Resolved, roots: &[String]) -> Result<Self, Error> {
        let pins: Vec<Poly> =
            roots.iter().map(|root| read_element(&to.field, root)).collect::<Result<_, _>>()?;
        let conversion =
            Self { embedding: Embedding::new(&from.field, &to.field, &pins)?, from, to };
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
            let result = match name {
                "forward" => "the image of a".to_owned(),
                "back" => "the element whose image is a, if there is one".to_owned(),
                "scale" => "a times the image of b".to_owned(),
                _ => format!("the {name} of a down to the source"),
            };
            operations.push(Operation { name: name.to_owned(), result, function });
        }
        Ok((shop.program, operations))
    }

    /// The Rust or C files of a conversion called `name`.
    #[cfg(feature = "cli")]
    pub fn pages(&self, language: emit::Language, name: &str) -> Result<Vec<gfsmith_templates::Page>, Error> {
        let ((program, operations), n) = (self.program()?, self.from.field.degree());
        let module = Module {
            degree: self.to.field.degree(),
            program: &program,
            operations: operations.into(),
        };
        let header = header::conversion_header(self, language.name(), name);
        Ok(match language {
            emit::Language::Rust => {
                let tokens =
                    emit::rust::conversion::functions(&module, n, emit::rust::Reader::People);
                vec![emit::rust::file(&emit::rust::pretty(tokens), name, &header)]
            }
            _ => {
                let sample = |[a, _]: [Poly; 2]| [a.clone(), self.embedding.map.apply(&a)];
                let samples: Vec<[Poly; 2]> = operands(n).into_iter().map(sample).collect();
                emit::c::conversion(&module, n, name, &header, &samples)
            }
        })
    }
}

fn bug(message: &str) -> Error {
    Error::failure(message).help("this is a bug in gfsmith: report the two specs")
}

/// The code that `embed!` expands to, for a source and a target type with their specs.
pub fn embed(
    ends: [(&TokenStream, &Spec); 2],
    roots: &[String],
) -> Result<TokenStream, (Side, Error)> {
    let from = Resolved::new(ends[0].1).map_err(|error| (Side::Source, error))?;
    let to = Resolved::new(ends[1].1).map_err(|error| (Side::Target, error))?;
    let embeds = to.field.degree().is_multiple_of(from.field.degree());
    let side = if embeds && !roots.is_empty() { Side::Roots } else { Side::Target };
    let conversion = Conversion::new(from, to, roots).map_err(|error| (side, error))?;
    let (program, operations) = conversion.program().map_err(|error| (side, error))?;
    let module = Module {
        degree: conversion.to.field.degree(),
        program: &program,
        operations: operations.into(),
    };
    let end = |path, resolved: &Resolved| End {
        path,
        spec: resolved.spec.to_string(),
        degree: resolved.field.degree(),
    };
    let ends = [end(ends[0].0, &conversion.from), end(ends[1].0, &conversion.to)];
    let scales = conversion.embedding.is_lower_level && !conversion.to.options.working;
    Ok(emit::rust::conversion::embed(&module, ends, scales))
}
