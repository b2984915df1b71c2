//! The few functions that join the stages.

mod describe;
mod header;
mod plan;
#[cfg(test)]
mod tests;

use proc_macro2::TokenStream;

use crate::emit::{self, RustItem};
use crate::spec::{Error, Spec};

pub use describe::{Description, NormalFacts, Variant, describe};
pub use plan::{Plan, Resolved};

/// The code that the attribute puts in the place of `item`.
pub fn expand(spec: &Spec, item: &RustItem) -> Result<TokenStream, Error> {
    let resolved = Resolved::new(spec)?;
    let plan = resolved.plan()?;
    plan.check()?;
    Ok(emit::rust::tokens(&plan.module(), item, emit::rust::Reader::Compiler))
}

/// The files for a field called `name`. The same input always gives the same bytes.
#[cfg(any(feature = "pretty", feature = "templates"))]
pub fn generate(
    spec: &Spec,
    language: emit::Language,
    name: &str,
) -> Result<Vec<emit::File>, Error> {
    emit::check_name(name, language.name())?;
    let resolved = Resolved::new(spec)?;
    let plan = resolved.plan()?;
    plan.check()?;
    let (module, header) = (plan.module(), header::header(spec, &plan, language.name(), name));
    Ok(match language {
        #[cfg(feature = "pretty")]
        emit::Language::Rust => vec![emit::rust::file(&module, name, &header)],
        #[cfg(feature = "templates")]
        emit::Language::C => emit::c::files(&module, name, &header, &plan.samples()),
    })
}

/// The names of the strategies that apply to a spec's field.
pub fn strategies(spec: &Spec) -> Result<Vec<String>, Error> {
    Ok(Resolved::new(spec)?.plans().iter().map(Plan::name).collect())
}

/// Proves the spec's strategy, or every one if it names none, on one thread. Returns their names.
pub fn verify(spec: &Spec) -> Result<Vec<String>, Error> {
    let resolved = Resolved::new(spec)?;
    let prove = |plan: &Plan| {
        (0..plan.proof_steps()).try_for_each(|step| plan.prove(step)).map(|()| plan.name())
    };
    resolved.plans_to_prove()?.iter().map(prove).collect()
}
