//! The struct under the attribute.

use gfsmith_software::emit::RustItem;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Data, DeriveInput, Error, Fields, Result};

use crate::derives::Absorbed;

/// A unit struct.
pub fn parse(tokens: TokenStream) -> Result<DeriveInput> {
    const USE: &str = "write a unit struct, as in `pub struct F;`";
    let refuse =
        |at: &dyn ToTokens, cause: &str| Error::new_spanned(at, format!("{cause}\n= help: {USE}"));
    let not_a_struct = || refuse(&tokens, "#[gfsmith::field] goes on a struct");
    let input: DeriveInput = syn::parse2(tokens.clone()).map_err(|_| not_a_struct())?;
    let Data::Struct(data) = &input.data else { return Err(not_a_struct()) };
    if !matches!(data.fields, Fields::Unit) && !data.fields.is_empty() {
        return Err(refuse(&data.fields, "gfsmith chooses the fields of this struct itself"));
    }
    if !input.generics.params.is_empty() {
        return Err(refuse(&input.generics, "a field cannot be generic"));
    }
    let is_wrong = |attribute: &&Attribute| {
        attribute.path().is_ident("repr")
            && !attribute.parse_args::<syn::Ident>().is_ok_and(|repr| repr == "transparent")
    };
    match input.attrs.iter().find(is_wrong) {
        Some(repr) => Err(Error::new_spanned(
            repr,
            "gfsmith chooses the layout itself\n= help: remove `repr`",
        )),
        None => Ok(input),
    }
}

/// The struct without what the expansion has already, and items that fail to compile without the
/// features that its derives need. `traits` is the spec's list, if it has one.
pub fn prepare(input: DeriveInput, traits: Option<&[String]>) -> Result<(RustItem, TokenStream)> {
    let Absorbed { mut attributes, needs, derives } = Absorbed::new(&input.attrs, traits)?;
    // gfsmith's own description follows the user's docs, as a paragraph of its own.
    attributes
        .extend(input.attrs.iter().any(|a| a.path().is_ident("doc")).then(|| quote!(#[doc = ""])));
    let mut item = RustItem::new(attributes, input.vis.to_token_stream(), input.ident);
    item.derives = derives;
    Ok((item, needs))
}
