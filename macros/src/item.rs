//! The struct under the attribute.

use std::collections::BTreeSet;

use gfsmith_gen::RustItem;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Data, DeriveInput, Error, Fields, Path, Result, Token};

/// Derives of what gfsmith implements itself.
const ABSORBED: [&str; 9] =
    ["Clone", "Copy", "Debug", "Default", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];

/// The same for those that it implements with a feature, and the macro that checks for that.
const WITH_FEATURE: [(&str, &str); 5] = [
    ("Serialize", "__v1_if_serde"),
    ("Deserialize", "__v1_if_serde"),
    ("Zeroize", "__v1_if_zeroize"),
    ("Pod", "__v1_if_bytemuck"),
    ("Zeroable", "__v1_if_bytemuck"),
];

/// The struct, and items that fail to compile without the features that its derives need.
pub fn parse(tokens: TokenStream) -> Result<(RustItem, TokenStream)> {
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
    let mut gates = BTreeSet::new();
    let attributes = input.attrs.iter().map(|attribute| kept(attribute, &mut gates));
    let mut attributes = attributes.collect::<Result<TokenStream>>()?;
    // gfsmith's own description follows the user's docs, as a paragraph of its own.
    attributes
        .extend(input.attrs.iter().any(|a| a.path().is_ident("doc")).then(|| quote!(#[doc = ""])));
    let gates = gates.iter().map(|gate| format_ident!("{gate}"));
    let needs = quote!(#(::gfsmith::#gates!(needed);)*);
    Ok((RustItem::new(attributes, input.vis.to_token_stream(), input.ident), needs))
}

/// An attribute without what the expansion has already.
fn kept(attribute: &Attribute, gates: &mut BTreeSet<&str>) -> Result<TokenStream> {
    if attribute.path().is_ident("repr") {
        return match attribute.parse_args::<syn::Ident>() {
            Ok(repr) if repr == "transparent" => Ok(TokenStream::new()),
            _ => Err(Error::new_spanned(
                attribute,
                "gfsmith chooses the layout itself\n= help: remove `repr`",
            )),
        };
    }
    if !attribute.path().is_ident("derive") {
        return Ok(attribute.to_token_stream());
    }
    let paths = attribute.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated)?;
    let is = |path: &Path, name: &str| path.segments.last().is_some_and(|last| last.ident == name);
    let others = paths.iter().filter(|path| {
        let gate = WITH_FEATURE.iter().find(|(name, _)| is(path, name));
        gates.extend(gate.map(|(_, gate)| gate));
        gate.is_none() && !ABSORBED.iter().any(|name| is(path, name))
    });
    Ok(quote!(#[derive(#(#others),*)]))
}
