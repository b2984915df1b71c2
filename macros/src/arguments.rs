//! The attribute's arguments, and the token that each error points at.

use std::path::PathBuf;

use gfsmith_gen::{Key, RustItem, Spec, SpecFile, Value, read_text};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Ident, Lit, LitStr, Result, Token, bracketed, token};

pub struct Arguments {
    spec: Spec,
    /// For each key, the span of its value and those of its items.
    spans: Vec<(Key, Span, Vec<Span>)>,
    file: Option<LitStr>,
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut arguments = Self { spec: Spec::default(), spans: Vec::new(), file: None };
        while !input.is_empty() {
            let expected = |error: Error| {
                Error::new(
                    error.span(),
                    "expected `key = value`\n= help: write, for example, `preset = \"aes\"`",
                )
            };
            let name = Ident::parse_any(input).map_err(expected)?;
            input.parse::<Token![=]>().map_err(|_| expected(Error::new(name.span(), "")))?;
            if name == "spec" {
                if arguments.file.replace(input.parse()?).is_some() {
                    return Err(Error::new(
                        name.span(),
                        "`spec` is given twice\n= help: keep one of them",
                    ));
                }
            } else {
                let (value, span, items) = value(input)?;
                let key = arguments.spec.insert(&name.to_string(), value);
                arguments.spans.push((
                    key.map_err(|error| spanned(name.span(), &error))?,
                    span,
                    items,
                ));
            }
            if !input.is_empty() && input.parse::<Token![,]>().is_err() {
                return Err(
                    input.error("expected `,`\n= help: put a polynomial or a name in quotes")
                );
            }
        }
        Ok(arguments)
    }
}

fn value(input: ParseStream) -> Result<(Value, Span, Vec<Span>)> {
    if !input.peek(token::Bracket) {
        return scalar(input).map(|(text, span)| (Value::Text(text), span, Vec::new()));
    }
    let content;
    let brackets = bracketed!(content in input);
    let items = Punctuated::<_, Token![,]>::parse_terminated_with(&content, scalar)?;
    let (items, spans) = items.into_iter().unzip();
    Ok((Value::List(items), brackets.span.join(), spans))
}

fn scalar(input: ParseStream) -> Result<(String, Span)> {
    let span = input.span();
    match input.parse() {
        Ok(Lit::Str(text)) => Ok((text.value(), span)),
        Ok(Lit::Int(number)) => Ok((number.base10_digits().to_owned(), span)),
        Ok(Lit::Bool(flag)) => Ok((flag.value.to_string(), span)),
        _ => Err(Error::new(
            span,
            "expected a string, an integer or a list\n= help: put a polynomial or a name in quotes",
        )),
    }
}

fn spanned(span: Span, error: &gfsmith_gen::Error) -> Error {
    let location = error.location().map(|location| format!("\n--> {location}")).unwrap_or_default();
    let help = error.fix().map(|help| format!("\n= help: {help}")).unwrap_or_default();
    Error::new(span, format!("{}{location}{help}", error.message()))
}

impl Arguments {
    pub fn expand(&self, item: &RustItem) -> Result<TokenStream> {
        let Some(name) = &self.file else {
            let expanded = gfsmith_gen::expand(&self.spec, item);
            return expanded.map_err(|error| {
                spanned(self.span_of(&error, 0).unwrap_or_else(Span::call_site), &error)
            });
        };
        let root = std::env::var_os("CARGO_MANIFEST_DIR")
            .map_or_else(|| PathBuf::from("."), PathBuf::from);
        let path = std::path::absolute(root.join(name.value()))
            .map_err(|error| Error::new(name.span(), error))?;
        let file = read_text(&path).and_then(|text| SpecFile::parse(&text, &name.value()));
        let file = file.map_err(|error| spanned(name.span(), &error))?;

        let mut spec = file.spec().clone();
        let earlier_steps = spec.get(Key::Extension).map_or(0, |steps| steps.items().len());
        spec.overlay(&self.spec);
        let tokens = gfsmith_gen::expand(&spec, item).map_err(|error| {
            match self.span_of(&error, earlier_steps) {
                Some(span) => spanned(span, &error),
                None => spanned(name.span(), &file.locate(error)),
            }
        })?;
        // Including the file makes Cargo rebuild when it changes.
        let path = path.to_string_lossy();
        Ok(quote!(#tokens const _: &[u8] = ::core::include_bytes!(#path);))
    }

    /// The token that an error is about, if it is among these arguments.
    fn span_of(&self, error: &gfsmith_gen::Error, earlier_steps: usize) -> Option<Span> {
        let place = error.place()?;
        let (_, whole, items) = self.spans.iter().find(|(key, ..)| *key == place.key)?;
        let Some(item) = place.item else { return Some(*whole) };
        let item =
            if place.key == Key::Extension { item.checked_sub(earlier_steps)? } else { item };
        Some(*items.get(item).unwrap_or(whole))
    }
}
