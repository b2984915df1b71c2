//! A map between two fields: found, checked and printed.

use std::sync::Arc;

use proc_macro2::TokenStream;

use super::Resolved;
use super::check::{Claim, SAMPLES};
use crate::algebra::Poly;
use crate::emit::rust::Reader;
use crate::emit::rust::conversion::{self, End};
use crate::emit::{self, Module, Size};
use crate::field::{AnyField, Embedding, Map, odd};
use crate::formula;
use crate::program::{FunctionId, Kernels};
use crate::spec::{Error, Spec};
use crate::strategy;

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
    pub map: Arc<Map>,
    /// The image of each generator of the source, base first.
    roots: Vec<Poly>,
    /// Whether the fields are related so that the map has a quicker way than its matrix: as levels
    /// of one chain for p = 2, and for odd p as a pair of steps, in the direction that this says.
    shortcut: Option<bool>,
}

fn bug(message: &str) -> Error {
    Error::failure(message).help("this is a bug in gfsmith: report the two specs")
}

impl Conversion {
    pub fn new(from: Resolved, to: Resolved, roots: &[String]) -> Result<Self, Error> {
        let (source, target) = (&from.field, &to.field);
        let pins: Vec<Poly> =
            roots.iter().map(|root| target.read(root)).collect::<Result<_, _>>()?;
        let (map, roots, shortcut) = match (source, target) {
            (AnyField::Binary(from), AnyField::Binary(to)) => {
                let Embedding { map, roots, is_lower_level } = Embedding::new(from, to, &pins)?;
                (Map::Bits(map), roots, is_lower_level.then_some(true))
            }
            (AnyField::Odd(from), AnyField::Odd(to)) if from.prime() == to.prime() => {
                let pins: Vec<_> = pins.iter().map(|pin| pin.digits(target.degree())).collect();
                let odd::Embedding { map, roots, storage_free } =
                    odd::Embedding::new(from, to, &pins)?;
                (
                    Map::Residues(map),
                    roots.iter().map(|root| Poly::from_digits(root)).collect(),
                    storage_free,
                )
            }
            _ => {
                let (source, target) = (source.title(), target.title());
                return Err(Error::new(format!(
                    "{source} does not embed in {target}: their characteristics differ"
                ))
                .help("give both the same `characteristic`"));
            }
        };
        let keeps = |[a, b]: [Poly; 2]| {
            map.apply(&source.mul(&a, &b)) == target.mul(&map.apply(&a), &map.apply(&b))
        };
        if map.apply(&source.integer(1)) != target.integer(1)
            || !source.samples(source.degree()).take(SAMPLES).all(keeps)
        {
            return Err(bug("the map does not keep products"));
        }
        Ok(Self { from, to, map: Arc::new(map), roots, shortcut })
    }

    /// The flags that pin this map.
    pub fn root_flags(&self) -> Vec<String> {
        self.roots.iter().map(|root| format!("--root {}", self.to.field.to_hex(root))).collect()
    }

    /// Builds the functions, checks them, and prints their module.
    fn print<T>(&self, print: impl FnOnce(&Module, [Size; 2]) -> T) -> Result<T, Error> {
        let (source, target, back) =
            (&self.from.field, &self.to.field, Arc::new(self.map.left_inverse()));
        if !source
            .samples(source.degree())
            .take(SAMPLES)
            .all(|[a, _]| back.apply(&self.map.apply(&a)) == a)
        {
            return Err(bug("the way back does not undo the map"));
        }
        let wanted = formula::of_conversion(
            source.degree(),
            target.degree(),
            [self.map.clone(), back.clone()],
        );
        let finish = |kernels: Kernels, functions: Vec<FunctionId>| {
            let mut operations = Vec::new();
            for (operation, function) in wanted.iter().zip(functions) {
                let checked =
                    Claim::new(target, operation.meaning.clone()).check((kernels, function));
                checked.map_err(|flaw| {
                    bug(&format!("`{}` fails its check: {flaw}", operation.name))
                })?;
                operations.push(emit::Operation::new(operation, function));
            }
            let module = Module {
                degree: target.degree(),
                kernels,
                operations,
                halves: None,
                twins: Default::default(),
                target: self.to.target,
                loops: Vec::new(),
                word_bits: 32,
            };
            Ok(print(
                &module,
                [source, target].map(|field| Size { degree: field.degree(), bits: field.bits() }),
            ))
        };
        match (source, target, &*self.map, &*back) {
            (AnyField::Binary(from), AnyField::Binary(to), Map::Bits(map), Map::Bits(back)) => {
                let (program, functions) = strategy::conversion(
                    [from, to],
                    [map, back],
                    self.shortcut.is_some(),
                    self.to.target,
                );
                finish(Kernels::Lanes(&program), functions)
            }
            (_, AnyField::Odd(to), Map::Residues(map), Map::Residues(back)) => {
                let (program, functions) =
                    strategy::odd::conversion(to, [map, back], self.shortcut, self.to.target);
                finish(Kernels::Residues(&program), functions)
            }
            _ => unreachable!("the fields and their maps have one characteristic"),
        }
    }

    /// The functions on bytes, in Rust.
    fn tokens(&self, reader: Reader) -> Result<TokenStream, Error> {
        self.print(|module, sizes| conversion::functions(module, sizes, reader))
    }

    /// The Rust or C files of a conversion called `name`.
    #[cfg(feature = "cli")]
    pub fn pages(
        &self,
        language: crate::Language,
        name: &str,
    ) -> Result<Vec<gfsmith_templates::Page>, Error> {
        let header = super::header::conversion_header(self, language.name(), name);
        if language == crate::Language::Rust {
            return Ok(vec![emit::rust::file(
                &emit::rust::pretty(self.tokens(Reader::People)?),
                name,
                &header,
            )]);
        }
        let (source, target) = (&self.from.field, &self.to.field);
        let case = |[a, _]: [Poly; 2]| {
            [source.encoding(&a), target.encoding(&self.map.apply(&a))]
                .map(|n| Poly::from_words(n.to_u64_digits()))
        };
        let cases: Vec<_> = source.samples(source.degree()).take(SAMPLES).map(case).collect();
        self.print(|module, sizes| emit::c::conversion(module, sizes, name, &header, &cases))
    }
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
    let found = Conversion::new(from, to, roots).map_err(|error| (side, error))?;
    let functions = found.tokens(Reader::Compiler).map_err(|error| (side, error))?;
    let end = |i: usize, end: &Resolved| End {
        path: ends[i].0,
        spec: end.spec.to_string(),
        degree: end.field.degree(),
    };
    let scales =
        found.to.field.binary().is_some() && found.shortcut.is_some() && !found.to.options.working;
    Ok(conversion::embed(functions, [end(0, &found.from), end(1, &found.to)], scales))
}
