//! The few functions that join the stages. They build nothing themselves.

#[cfg(feature = "cli")]
pub mod bench;
mod check;
mod constants;
mod conversion;
mod converter;
mod describe;
mod embed;
mod formulas;
#[cfg(feature = "cli")]
pub mod gates;
#[cfg(feature = "templates")]
mod header;
#[cfg(feature = "mutants")]
pub mod mutants;
mod plan;
mod resolved;

use proc_macro2::TokenStream;

use crate::emit::rust::Reader;
use crate::emit::{self, Optional, RustItem};
use crate::spec::{Error, Key, Spec, Trait};

pub use conversion::Conversion;
#[cfg(feature = "cli")]
pub use describe::Table;
pub use describe::{Description, NormalFacts, Variant, describe};
pub use embed::{Side, embed};
pub use plan::{Languages, Plan};
pub use resolved::{Resolved, settings};

/// The code that the attribute puts in the place of `item`.
pub fn expand(spec: &Spec, item: &RustItem) -> Result<TokenStream, Error> {
    let resolved = Resolved::new(spec)?;
    let plan = resolved.completed(Languages::Rust)?;
    plan.check()?;
    let facts = plan.facts();
    check_traits(&facts.optional, item)?;
    Ok(emit::rust::field::tokens(&plan.module(), &facts, item, Reader::Compiler))
}

/// Refuses a trait that is asked for by name, and that the type cannot have.
fn check_traits(optional: &Optional, item: &RustItem) -> Result<(), Error> {
    let (bits, is_listed) =
        (optional.bits, |wanted| optional.listed.is_some_and(|listed| listed.contains(&wanted)));
    if !optional.is_plain && (item.derives.pod || is_listed(Trait::Bytemuck)) {
        let error = Error::new("this type cannot be `Pod`: its bytes are not all encodings").help(
            "that takes a binary field of degree 8, 16, 32, 64 or a multiple of 128, without \
             `working` storage; else use `to_le_bytes` and `from_le_bytes`",
        );
        return Err(if item.derives.pod { error } else { error.at(Key::Traits) });
    }
    if bits > 128 && is_listed(Trait::From) {
        return Err(Error::new(format!("`from` needs an integer type, and none has {bits} bits"))
            .help("remove it, and use `to_le_bytes` and `from_le_bytes`")
            .at(Key::Traits));
    }
    Ok(())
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
    if language.is_hardware() {
        return gates::pages(spec, &gates::Request::default(), language, name);
    }
    field_pages(spec, language, name, true).map(|pages| emit::mark::Holds::Field.mark(pages))
}

/// Those of a field in software. Without `fuses`, a formula is made of operations on single elements.
#[cfg(feature = "templates")]
fn field_pages(
    spec: &Spec,
    language: emit::Language,
    name: &str,
    fuses: bool,
) -> Result<Vec<gfsmith_templates::Page>, Error> {
    let resolved = Resolved::new(spec)?;
    let mut plan = resolved.plan()?;
    plan.fuses = fuses;
    plan.complete(if language == emit::Language::C { Languages::C } else { Languages::Rust });
    plan.check()?;
    let (module, facts, header) =
        (plan.module(), plan.facts(), header::of_field(&plan, spec, language.name(), name));
    #[cfg(feature = "pretty")]
    if language == emit::Language::Rust {
        let item = RustItem::public(name);
        check_traits(&facts.optional, &item)?;
        let tokens = emit::rust::field::tokens(&module, &facts, &item, Reader::People);
        return Ok(vec![emit::rust::file(&emit::rust::pretty(tokens), name, &header)]);
    }
    let small = plan.for_small_cpus();
    let small = small.as_ref().map(|small| small.completed(Languages::C)).transpose()?;
    small.iter().try_for_each(Plan::check)?;
    let small = small.as_ref().map(|plan| (plan.module(), plan.inverse_block()));
    Ok(emit::c::field(
        &module,
        small.as_ref().map(|(module, block)| (module, *block)),
        &facts,
        name,
        &header,
        &plan.samples(),
    ))
}

/// The names of the strategies that apply to a spec's field.
pub fn strategies(spec: &Spec) -> Result<Vec<String>, Error> {
    Ok(Resolved::new(spec)?.strategies())
}

/// What a plan that `verify` proves is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// A strategy by its name.
    Named,
    /// What `auto` writes, which may join one strategy with another for GFNI.
    Auto,
    /// The part of a C header for 32-bit CPUs.
    SmallCpus,
}

impl Resolved {
    /// Gives `prove` all that `gen` can write for this spec: its strategy or, if it names none,
    /// every one and what `auto` makes of them; and each part of a header for 32-bit CPUs.
    pub fn prove_all(
        &self,
        mut prove: impl FnMut(&Plan, Purpose) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut all = vec![(self.plan()?, Purpose::Named)];
        if self.options.strategy.is_none() {
            all[0].1 = Purpose::Auto;
            all.splice(..0, self.plans().into_iter().map(|plan| (plan, Purpose::Named)));
        }
        let mut small: Vec<Self> =
            all.iter().filter_map(|(plan, _)| plan.for_small_cpus()).collect();
        small.sort_by_key(|small| small.options.working);
        small.dedup_by_key(|small| small.options.working);
        for (mut plan, purpose) in all {
            plan.complete(Languages::Both);
            prove(&plan, purpose)?;
        }
        small
            .iter()
            .try_for_each(|small| prove(&small.completed(Languages::C)?, Purpose::SmallCpus))
    }
}

/// Proves all the code that a spec can give, on one thread: that of its strategy, or of every one
/// if it names none. Returns the names of those.
pub fn verify(spec: &Spec) -> Result<Vec<String>, Error> {
    let mut names = Vec::new();
    Resolved::new(spec)?.prove_all(|plan, purpose| {
        names.extend((purpose == Purpose::Named).then(|| plan.machine.strategy()));
        plan.steps().into_iter().try_for_each(|step| plan.prove(step))
    })?;
    Ok(names)
}
