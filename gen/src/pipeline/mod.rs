//! The few functions that join the stages.

#[cfg(feature = "cli")]
pub mod bench;
mod check;
mod conversion;
mod describe;
#[cfg(feature = "cli")]
pub mod gates;
mod header;
mod mapping;
mod odd;
mod operations;
mod plan;
mod resolved;
mod sums;
#[cfg(test)]
mod tests;

use proc_macro2::TokenStream;

use crate::emit::rust::Reader;
use crate::emit::{self, RustItem};
use crate::spec::{Error, Spec};

pub use check::Proof;
use conversion::Conversion;
pub use describe::{Description, NormalFacts, Variant, describe};
pub use mapping::{Mapping, Side, embed};
use plan::Plan;
pub use resolved::{AnyResolved, Resolved, settings};

/// The code that the attribute puts in the place of `item`.
pub fn expand(spec: &Spec, item: &RustItem) -> Result<TokenStream, Error> {
    let resolved = match AnyResolved::new(spec)? {
        AnyResolved::Binary(resolved) => resolved,
        AnyResolved::Odd(resolved) => {
            let mut plan = resolved.plan()?;
            let facts = plan.facts();
            facts.optional.check(item)?;
            return Ok(emit::rust::residues::tokens(
                &plan.module()?,
                &facts,
                item,
                Reader::Compiler,
            ));
        }
    };
    let mut plan = resolved.plan()?;
    plan.check()?;
    let operations = plan.operations(false);
    plan.check_sums(&operations)?;
    let facts = plan.facts();
    facts.optional.check(item)?;
    Ok(emit::rust::field::tokens(&plan.module(operations), &facts, item, Reader::Compiler))
}

/// The files for a field called `name`. The same input always gives the same bytes.
#[cfg(feature = "templates")]
pub fn generate(
    spec: &Spec,
    language: emit::Language,
    name: &str,
) -> Result<Vec<emit::File>, Error> {
    emit::render(&pages(spec, language, name)?, &gfsmith_templates::Templates::default())
}

/// The same before they are laid out.
#[cfg(feature = "templates")]
pub fn pages(
    spec: &Spec,
    language: emit::Language,
    name: &str,
) -> Result<Vec<gfsmith_templates::Page>, Error> {
    emit::check_name(name, language.name())?;
    #[cfg(feature = "cli")]
    if language == emit::Language::Verilog {
        return gates::pages(spec, &gates::Request::default(), language, name);
    }
    let resolved = match AnyResolved::new(spec)? {
        AnyResolved::Binary(resolved) => resolved,
        AnyResolved::Odd(resolved) => return resolved.plan()?.pages(spec, language, name),
    };
    let mut plan = resolved.plan()?;
    plan.check()?;
    let operations = plan.operations(language == emit::Language::C);
    plan.check_sums(&operations)?;
    let (module, facts) = (plan.module(operations), plan.facts());
    let header = header::summary(&plan).header(spec, language.name(), name);
    #[cfg(feature = "pretty")]
    if language == emit::Language::Rust {
        facts.optional.check(&RustItem::public(name))?;
        let tokens =
            emit::rust::field::tokens(&module, &facts, &RustItem::public(name), Reader::People);
        return Ok(vec![emit::rust::file(&emit::rust::pretty(tokens), name, &header)]);
    }
    Ok(emit::c::field(&module, &facts, name, &header, &plan.samples()))
}

/// The names of the strategies that apply to a spec's field.
pub fn strategies(spec: &Spec) -> Result<Vec<String>, Error> {
    Ok(AnyResolved::new(spec)?.strategies())
}

/// Proves the spec's strategy, or every one if it names none, on one thread. Returns their names.
pub fn verify(spec: &Spec) -> Result<Vec<String>, Error> {
    let prove = |proof: Proof| (0..proof.steps).try_for_each(proof.prove).map(|()| proof.strategy);
    AnyResolved::new(spec)?.proofs()?.into_iter().map(prove).collect()
}
