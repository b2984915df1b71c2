//! The files of a field's arithmetic.

use gfsmith_math::spec::{Error, Spec};
use gfsmith_software::emit::RustItem;
use gfsmith_software::emit::rust::{Reader, field};
use gfsmith_software::pipeline::{Languages, Plan, Resolved, check_traits};
use gfsmith_templates::Page;

use crate::{Language, banner, c, rust};

/// The Rust or C files of a field called `name`, with no mark yet. Without `fuses`, a formula is
/// made of operations on single elements.
pub fn field_pages(
    spec: &Spec,
    language: Language,
    name: &str,
    fuses: bool,
) -> Result<Vec<Page>, Error> {
    let resolved = Resolved::new(spec)?;
    let mut plan = resolved.plan()?;
    plan.fuses = fuses;
    let languages = if language == Language::C { Languages::C } else { Languages::Rust };
    plan.complete(languages);
    plan.check()?;
    let (module, facts, header) = (
        plan.module(),
        plan.facts(languages),
        banner::of_field(&plan, spec, language.name(), name),
    );
    if language == Language::Rust {
        let item = RustItem::public(name);
        check_traits(&facts.optional, &item)?;
        let tokens = field::tokens(&module, &facts, &item, Reader::People);
        return Ok(vec![rust::file(&rust::pretty(tokens), name, &header)]);
    }
    let small = plan.for_small_cpus();
    let small = small.as_ref().map(|small| small.completed(Languages::C)).transpose()?;
    small.iter().try_for_each(Plan::check)?;
    let small = small.as_ref().map(|plan| (plan.module(), plan.facts(languages).routines));
    Ok(c::field(
        &module,
        small.as_ref().map(|(module, routines)| (module, &routines[..])),
        &facts,
        name,
        &header,
        &plan.samples(),
    ))
}
