//! A map between two fields: found, checked and printed.

use std::sync::Arc;

use proc_macro2::TokenStream;

use super::Resolved;
use super::check::{Claim, SAMPLES};
use crate::algebra::Poly;
use crate::emit::rust::Reader;
use crate::emit::rust::conversion::{self, End, Link};
use crate::emit::{self, Module, Parts, Size};
use crate::field::{AnyField, Embedding, Map, odd};
use crate::formula;
use crate::program::{FunctionId, Kernels, stored_bits};
use crate::spec::{Error, Spec};
use crate::strategy::{self, Converter};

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

/// The map, its roots and its shortcut. A basis of vectors takes the map of the field that those are in.
fn embedding(
    source: &AnyField,
    target: &AnyField,
    pins: &[Poly],
) -> Result<(Map, Vec<Poly>, Option<bool>), Error> {
    let through = |first: &Map, second: &Map| {
        target.map_of(
            (0..source.degree()).map(|i| second.apply(&first.apply(&source.unit(i)))).collect(),
        )
    };
    if let Some((parent, [to_parent, _])) = source.parent() {
        return embedding(&parent, target, pins)
            .map(|(map, roots, _)| (through(&to_parent, &map), roots, None));
    }
    if let Some((parent, [_, back])) = target.parent().filter(|_| pins.is_empty()) {
        let (map, roots, _) = embedding(source, &parent, pins)?;
        return Ok((
            through(&map, &back),
            roots.iter().map(|root| back.apply(root)).collect(),
            None,
        ));
    }
    Ok(match (source, target) {
        (AnyField::Binary(from), AnyField::Binary(to)) => {
            let Embedding { map, roots, is_lower_level } = Embedding::new(from, to, pins)?;
            (Map::Bits(map), roots, is_lower_level.then_some(true))
        }
        (AnyField::Odd(from), AnyField::Odd(to)) if from.prime() == to.prime() => {
            let pins: Vec<_> = pins.iter().map(|pin| pin.digits(target.degree())).collect();
            let odd::Embedding { map, roots, storage_free } = odd::Embedding::new(from, to, &pins)?;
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
    })
}

impl Conversion {
    pub fn new(from: Resolved, to: Resolved, roots: &[String]) -> Result<Self, Error> {
        let (source, target) = (&from.field, &to.field);
        let pins: Vec<Poly> = roots.iter().map(|root| to.read(root)).collect::<Result<_, _>>()?;
        let (map, roots, shortcut) = embedding(source, target, &pins)?;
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
    fn print<T>(
        &self,
        with_slices: bool,
        print: impl FnOnce(&Module, [Size; 2]) -> T,
    ) -> Result<T, Error> {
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
        let sweeps = formula::of_subfield(
            source.degree(),
            target.degree(),
            [self.map.clone(), back.clone()],
        );
        let check = |kernels: Kernels, name: &str, claim: Claim, function| {
            claim
                .check((kernels, function))
                .map_err(|flaw| bug(&format!("`{name}` fails its check: {flaw}")))
        };
        let finish = |kernels: Kernels, mut parts: Parts| {
            for (operation, done) in wanted.iter().zip(&parts.operations) {
                for &function in [&done.function].into_iter().chain(parts.twins.get(&done.function))
                {
                    check(
                        kernels,
                        &operation.name,
                        Claim::new(target, operation.meaning.clone()),
                        function,
                    )?;
                }
            }
            for (sweep, each) in sweeps.iter().zip(&parts.loops) {
                for pass in each.passes.iter().flatten() {
                    let claim = Claim::new(target, sweep.operation.meaning.clone());
                    check(kernels, &sweep.name, claim.along(sweep, pass.group), pass.whole)?;
                }
            }
            parts.loops.retain(|each| each.passes.iter().any(Option::is_some));
            let module = Module {
                degree: target.degree(),
                kernels,
                target: self.to.target,
                parts: &parts,
                word_bits: 32,
            };
            Ok(print(
                &module,
                [source, target].map(|field| Size { degree: field.degree(), bits: field.bits() }),
            ))
        };
        let parts = |functions: Vec<FunctionId>| Parts {
            operations: wanted
                .iter()
                .zip(functions)
                .map(|(op, id)| emit::Operation::new(op, id))
                .collect(),
            ..Parts::default()
        };
        match (source, target, &*self.map, &*back) {
            (AnyField::Binary(from), AnyField::Binary(to), Map::Bits(map), Map::Bits(back)) => {
                let sweeps = if with_slices { &sweeps[..] } else { &[] };
                let Converter { mut program, functions, twins, passes } = strategy::conversion(
                    [from, to],
                    [map, back],
                    self.shortcut.is_some(),
                    sweeps,
                    self.to.target,
                );
                let loops = sweeps
                    .iter()
                    .zip(passes)
                    .map(|(sweep, passes)| emit::Loop::new(sweep, None, passes));
                let parts = Parts { twins, loops: loops.collect(), ..parts(functions) };
                program.finish(&parts.roots(), &[]);
                finish(Kernels::Lanes(&program), parts)
            }
            (_, AnyField::Odd(to), Map::Residues(map), Map::Residues(back)) => {
                let (program, functions) =
                    strategy::odd::conversion(to, [map, back], self.shortcut, self.to.target);
                finish(Kernels::Residues(&program), parts(functions))
            }
            _ => unreachable!("the fields and their maps have one characteristic"),
        }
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
            let tokens = self.print(false, |module, sizes| {
                conversion::functions(module, sizes, Reader::People)
            })?;
            return Ok(vec![emit::rust::file(&emit::rust::pretty(tokens), name, &header)]);
        }
        let (source, target) = (&self.from.field, &self.to.field);
        let case = |[a, _]: [Poly; 2]| {
            [source.encoding(&a), target.encoding(&self.map.apply(&a))]
                .map(|n| Poly::from_words(n.to_u64_digits()))
        };
        let cases: Vec<_> = source.samples(source.degree()).take(SAMPLES).map(case).collect();
        // A pass takes elements as they lie in memory, and checks no range.
        let is_whole =
            [source, target].iter().all(|field| field.degree() == stored_bits(field.degree()));
        self.print(is_whole, |module, sizes| {
            emit::c::conversion(module, sizes, name, &header, &cases)
        })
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
    let end = |i: usize, end: &Resolved| End {
        path: ends[i].0,
        spec: end.spec.to_string(),
        degree: end.field.degree(),
    };
    let (source, target) = (&found.from, &found.to);
    let is_level = target.field.binary().is_some() && found.shortcut.is_some();
    let is_plain = |end: &Resolved| {
        let m = end.field.degree();
        !end.options.working
            && m == stored_bits(m)
            && end.field.binary().is_some_and(|field| !field.is_msb())
    };
    let link = Link {
        ends: [end(0, source), end(1, target)],
        images: if let Map::Bits(map) = &*found.map { Some(map.images()) } else { None },
        scales: is_level && !target.options.working,
        has_coefficients: is_level && is_plain(source) && is_plain(target),
    };
    found
        .print(true, |module, sizes| conversion::embed(module, sizes, &link))
        .map_err(|error| (side, error))
}
