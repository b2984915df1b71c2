//! Rust: the same tokens for the attribute and for a file.

mod binary;
pub mod conversion;
pub mod field;
mod formulas;
mod kernel;
mod launch;
mod loops;
mod packed;
mod residues;
mod routine;
mod slices;
mod traits;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

pub use traits::Optional;

/// The struct that a field is generated for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RustItem {
    /// The type's docs and other attributes.
    pub attributes: TokenStream,
    /// The type's visibility.
    pub visibility: TokenStream,
    /// The type's name.
    pub name: Ident,
    #[doc(hidden)]
    pub derives: Derives,
}

/// What a struct's derives ask of the traits that gfsmith implements.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Derives {
    pub pod: bool,
    pub zeroable: bool,
    /// Whether serde's own derives stay, so that gfsmith must leave their traits alone.
    pub serde_itself: bool,
}

impl RustItem {
    /// A struct with this name, these attributes and this visibility.
    pub fn new(attributes: TokenStream, visibility: TokenStream, name: Ident) -> Self {
        Self { attributes, visibility, name, derives: Derives::default() }
    }

    /// A public struct that draws no warning, however it is named.
    pub fn public(name: &str) -> Self {
        let is_camel_case = name.starts_with(char::is_uppercase) && !name.contains('_');
        let is_acronym = name.len() > 1 && name.chars().all(char::is_uppercase);
        let allowed = match (is_camel_case, is_acronym) {
            (false, _) => quote!(#[allow(non_camel_case_types)]),
            (true, true) => quote!(#[allow(clippy::upper_case_acronyms)]),
            (true, false) => quote!(),
        };
        Self::new(allowed, quote!(pub), format_ident!("{name}"))
    }
}

/// Who reads the tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Compiler,
    /// They get comments, and constants in hex.
    People,
}

/// Tokens have no comments, so one travels as a doc line that starts with this.
pub const COMMENT_MARK: &str = "@";

impl Reader {
    fn bits(self, bits: u128) -> Literal {
        let hex = || format!("{bits:#x}").parse().ok();
        (self == Self::People).then(hex).flatten().unwrap_or_else(|| Literal::u128_unsuffixed(bits))
    }

    /// The text that stands for a comment before a statement.
    fn comment(self, text: &str) -> String {
        let text = format!("{COMMENT_MARK} {text}");
        if self == Self::People { format!("#[doc = {text:?}]") } else { String::new() }
    }
}

/// The name of an operation's method. One that only routines call is hidden.
fn method_name(operation: &crate::emit::Entry) -> String {
    let start = if operation.role == gfsmith_math::formula::Role::Helper { "__" } else { "" };
    format!("{start}{}", operation.name)
}

fn tokens(text: &str) -> TokenStream {
    text.parse().expect("the printer writes tokens")
}

/// The lints that a file's names would draw. In a macro's output the compiler skips them itself.
pub fn naming_lints<'a>(
    mut names: impl Iterator<Item = &'a str>,
    reader: Reader,
) -> Option<TokenStream> {
    let is_odd = |name: &str| name.contains(char::is_uppercase) || name.contains("__");
    (reader == Reader::People && names.any(is_odd)).then(|| quote!(#[allow(non_snake_case)]))
}

/// Counts these items of a type as used, so that `dead_code` needs no `allow`.
fn used<S: AsRef<str>>(name: &Ident, items: impl IntoIterator<Item = S>) -> TokenStream {
    let items = items.into_iter().map(|item| format_ident!("{}", item.as_ref()));
    quote!(::gfsmith::__private::used!(#(#name::#items),*);)
}

pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

pub fn doc(text: &str) -> TokenStream {
    let text = format!(" {text}");
    quote!(#[doc = #text])
}
