//! Generated code says `::gfsmith`. A user's crate may know it by another name.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Group, Ident, TokenStream, TokenTree};

/// The tokens, with the name that the user's `Cargo.toml` gives the dependency.
pub fn by_its_name(tokens: TokenStream) -> TokenStream {
    match crate_name("gfsmith") {
        Ok(FoundCrate::Name(name)) if name != "gfsmith" => rename(tokens, &name),
        _ => tokens,
    }
}

fn rename(tokens: TokenStream, name: &str) -> TokenStream {
    let mut after_colon = false;
    let renamed = |token: TokenTree| {
        let is_colon = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == ':');
        match (std::mem::replace(&mut after_colon, is_colon), token) {
            (true, TokenTree::Ident(ident)) if ident == "gfsmith" => {
                Ident::new(name, ident.span()).into()
            }
            (_, TokenTree::Group(group)) => {
                let mut inner = Group::new(group.delimiter(), rename(group.stream(), name));
                inner.set_span(group.span());
                inner.into()
            }
            (_, other) => other,
        }
    };
    tokens.into_iter().map(renamed).collect()
}
