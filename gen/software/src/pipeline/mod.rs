//! From a spec to checked code: resolve it, lower each operation, and check each claim.

mod bundles;
pub mod check;
mod conjugates;
mod constants;
mod conversion;
mod converter;
mod embed;
mod formulas;
mod helpers;
mod packed;
mod plan;
mod powers;
mod resolved;
mod routines;
mod stages;
mod vectors;

use gfsmith_math::spec::{Error, Key, Spec, Trait};
use proc_macro2::TokenStream;

use crate::emit::rust::Reader;
use crate::emit::{self, Optional, RustItem};

pub use conversion::Conversion;
pub use converter::Converter;
pub use embed::{Side, embed};
pub use plan::{Languages, Plan};
pub use resolved::{Resolved, settings};

/// The code that the attribute puts in the place of `item`.
pub fn expand(spec: &Spec, item: &RustItem) -> Result<TokenStream, Error> {
    let resolved = Resolved::new(spec)?;
    let plan = resolved.completed(Languages::Rust)?;
    plan.check()?;
    let facts = plan.facts(Languages::Rust);
    check_traits(&facts.optional, item)?;
    Ok(emit::rust::field::tokens(&plan.module(), &facts, item, Reader::Compiler))
}

/// Refuses a trait that is asked for by name, and that the type cannot have.
pub fn check_traits(optional: &Optional, item: &RustItem) -> Result<(), Error> {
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
