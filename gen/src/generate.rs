//! A field's files, in any language.

use gfsmith_files::mark::Holds;
use gfsmith_files::{File, Language, field_pages, render};
use gfsmith_math::spec::{Error, Spec};
use gfsmith_software::emit::check_name;
use gfsmith_templates::{Page, Templates};

/// The files for a field called `name`. The same input always gives the same bytes.
pub fn generate(spec: &Spec, language: Language, name: &str) -> Result<Vec<File>, Error> {
    render(&pages(spec, language, name)?, &Templates::default())
}

/// The files of [`generate`], before the templates lay them out.
pub fn pages(spec: &Spec, language: Language, name: &str) -> Result<Vec<Page>, Error> {
    check_name(name, language.name())?;
    if language.is_hardware() {
        return circuit_pages(spec, language, name);
    }
    field_pages(spec, language, name, true).map(|pages| Holds::Field.mark(pages))
}

#[cfg(feature = "cli")]
fn circuit_pages(spec: &Spec, language: Language, name: &str) -> Result<Vec<Page>, Error> {
    gfsmith_circuits::task::pages(spec, &Default::default(), language, name)
}

#[cfg(not(feature = "cli"))]
fn circuit_pages(_: &Spec, language: Language, _: &str) -> Result<Vec<Page>, Error> {
    Err(Error::new(format!("`{}` needs circuits, which this build leaves out", language.name()))
        .help("turn on the feature `cli` of gfsmith-gen"))
}
