//! A conversion between two specs of any characteristic.

use num_bigint::BigUint;
use proc_macro2::TokenStream;

use super::{AnyResolved, Conversion, odd};
use crate::algebra::dense::Scalars;
use crate::emit::rust::Reader;
use crate::emit::rust::conversion::{self, End};
use crate::field::any::{AnyField, from_poly, to_poly};
use crate::spec::{Error, Spec};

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

pub enum Kind {
    Binary(Conversion),
    Odd(odd::Conversion),
}

pub struct Mapping {
    /// The source and the target.
    pub fields: [AnyField; 2],
    pub specs: [Spec; 2],
    pub kind: Kind,
}

impl Mapping {
    pub fn new(from: AnyResolved, to: AnyResolved, roots: &[String]) -> Result<Self, Error> {
        let (fields, specs) =
            ([from.field(), to.field()], [from.spec().clone(), to.spec().clone()]);
        let pins: Vec<BigUint> =
            roots.iter().map(|root| fields[1].read(root)).collect::<Result<_, _>>()?;
        let kind =
            match (from, to) {
                (AnyResolved::Binary(from), AnyResolved::Binary(to)) => Kind::Binary(
                    Conversion::new(from, to, &pins.iter().map(to_poly).collect::<Vec<_>>())?,
                ),
                (AnyResolved::Odd(from), AnyResolved::Odd(to))
                    if from.field.prime() == to.field.prime() =>
                {
                    let pins: Vec<_> = pins.iter().map(|pin| to.field.element(pin)).collect();
                    Kind::Odd(odd::Conversion::new(from, to, &pins)?)
                }
                _ => {
                    let [source, target] = fields.each_ref().map(AnyField::title);
                    return Err(Error::new(format!(
                        "{source} does not embed in {target}: their characteristics differ"
                    ))
                    .help("give both the same `characteristic`"));
                }
            };
        Ok(Self { fields, specs, kind })
    }

    pub fn image(&self, a: &BigUint) -> BigUint {
        match &self.kind {
            Kind::Binary(conversion) => from_poly(&conversion.embedding.map.apply(&to_poly(a))),
            Kind::Odd(odd::Conversion { from, to, embedding, .. }) => {
                to.field.encoding(&embedding.map.apply(&from.field.element(a)))
            }
        }
    }

    /// The flags that pin this map.
    pub fn root_flags(&self) -> Vec<String> {
        let roots: Vec<BigUint> = match &self.kind {
            Kind::Binary(conversion) => conversion.embedding.roots.iter().map(from_poly).collect(),
            Kind::Odd(odd) => {
                odd.embedding.roots.iter().map(|root| odd.to.field.encoding(root)).collect()
            }
        };
        roots.iter().map(|root| format!("--root {}", self.fields[1].to_hex(root))).collect()
    }

    fn tokens(&self, reader: Reader) -> Result<TokenStream, Error> {
        match &self.kind {
            Kind::Binary(conversion) => conversion.tokens(reader),
            Kind::Odd(conversion) => Ok(conversion.tokens(reader)),
        }
    }

    /// The Rust or C files of a conversion called `name`.
    #[cfg(feature = "cli")]
    pub fn pages(
        &self,
        language: crate::Language,
        name: &str,
    ) -> Result<Vec<gfsmith_templates::Page>, Error> {
        use crate::emit::rust::{file, pretty};

        let header = super::header::conversion_header(self, language.name(), name);
        match &self.kind {
            _ if language == crate::Language::Rust => {
                Ok(vec![file(&pretty(self.tokens(Reader::People)?), name, &header)])
            }
            Kind::Binary(conversion) => conversion.c_pages(name, &header),
            Kind::Odd(conversion) => Ok(conversion.c_pages(name, &header)),
        }
    }
}

/// The code that `embed!` expands to, for a source and a target type with their specs.
pub fn embed(
    ends: [(&TokenStream, &Spec); 2],
    roots: &[String],
) -> Result<TokenStream, (Side, Error)> {
    let from = AnyResolved::new(ends[0].1).map_err(|error| (Side::Source, error))?;
    let to = AnyResolved::new(ends[1].1).map_err(|error| (Side::Target, error))?;
    let embeds = to.field().degree().is_multiple_of(from.field().degree());
    let side = if embeds && !roots.is_empty() { Side::Roots } else { Side::Target };
    let mapping = Mapping::new(from, to, roots).map_err(|error| (side, error))?;
    let functions = mapping.tokens(Reader::Compiler).map_err(|error| (side, error))?;
    let end = |i: usize| End {
        path: ends[i].0,
        spec: mapping.specs[i].to_string(),
        degree: mapping.fields[i].degree(),
    };
    let scales = matches!(&mapping.kind, Kind::Binary(map)
        if map.embedding.is_lower_level && !map.to.options.working);
    Ok(conversion::embed(functions, [end(0), end(1)], scales))
}
