//! The attribute's arguments, and the token that each error points at.

use std::path::PathBuf;

use gfsmith_math::spec::{Key, Spec, SpecFile, Value, read_text};
use proc_macro2::{Group, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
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
            if input.parse::<Token![=]>().is_err()
                && !(name == "constants" && input.peek(token::Paren))
            {
                return Err(expected(Error::new(name.span(), "")));
            }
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
    if input.peek(token::Brace) || input.peek(token::Paren) {
        let group: Group = input.parse()?;
        let pairs =
            |input: ParseStream| Punctuated::<_, Token![,]>::parse_terminated_with(input, pair);
        let (items, spans) = pairs.parse2(group.stream())?.into_iter().unzip();
        return Ok((Value::List(items), group.span(), spans));
    }
    if !input.peek(token::Bracket) {
        return scalar(input).map(|(text, span)| (Value::Text(text), span, Vec::new()));
    }
    let content;
    let brackets = bracketed!(content in input);
    let items = Punctuated::<_, Token![,]>::parse_terminated_with(&content, scalar)?;
    let (items, spans) = items.into_iter().unzip();
    Ok((Value::List(items), brackets.span.join(), spans))
}

/// `name = value`, as in `constants = { b = "0x1b" }`.
fn pair(input: ParseStream) -> Result<(String, Span)> {
    let name = Ident::parse_any(input)?;
    input.parse::<Token![=]>()?;
    let text = match value(input)?.0 {
        Value::Text(text) => text,
        Value::List(coordinates) => format!("[{}]", coordinates.join(", ")),
    };
    Ok((format!("{}={text}", name.unraw()), name.span()))
}

pub fn scalar(input: ParseStream) -> Result<(String, Span)> {
    let span = input.span();
    match input.parse() {
        Ok(Lit::Str(text)) => Ok((text.value(), span)),
        Ok(Lit::Int(number)) => {
            Ok((number.to_string().trim_end_matches(number.suffix()).to_owned(), span))
        }
        Ok(Lit::Bool(flag)) => Ok((flag.value.to_string(), span)),
        _ => Err(Error::new(
            span,
            "expected a string, an integer or a list\n= help: put a polynomial or a name in quotes",
        )),
    }
}

pub fn spanned(span: Span, error: &gfsmith_math::spec::Error) -> Error {
    let location = error.location().map(|location| format!("\n--> {location}")).unwrap_or_default();
    let help = error.fix().map(|help| format!("\n= help: {help}")).unwrap_or_default();
    Error::new(span, format!("{}{location}{help}", error.message()))
}

/// The arguments with their file read.
pub struct Loaded<'a> {
    pub spec: Spec,
    /// An item that makes Cargo rebuild when the file changes.
    pub watch: Option<TokenStream>,
    arguments: &'a Arguments,
    file: Option<(SpecFile, Span)>,
}

impl Loaded<'_> {
    /// An error at the argument or the line of the file that is at fault, or else at `whole`.
    pub fn blame(&self, error: gfsmith_math::spec::Error, whole: Span) -> Error {
        let in_file = |key: Key| self.file.as_ref().filter(|_| key.appends())?.0.spec().get(key);
        let earlier = error
            .place()
            .and_then(|place| in_file(place.key))
            .map_or(0, |value| value.items().len());
        match (self.arguments.span_of(&error, earlier), &self.file) {
            (Some(span), _) => spanned(span, &error),
            (None, Some((file, span))) => spanned(*span, &file.locate(error)),
            (None, None) => spanned(whole, &error),
        }
    }
}

impl Arguments {
    pub fn load(&self) -> Result<Loaded<'_>> {
        let Some(name) = &self.file else {
            return Ok(Loaded {
                spec: self.spec.clone(),
                watch: None,
                arguments: self,
                file: None,
            });
        };
        let root = std::env::var_os("CARGO_MANIFEST_DIR")
            .map_or_else(|| PathBuf::from("."), PathBuf::from);
        let path = std::path::absolute(root.join(name.value()))
            .map_err(|error| Error::new(name.span(), error))?;
        let file = read_text(&path).and_then(|text| SpecFile::parse(&text, &name.value()));
        let file = file.map_err(|error| spanned(name.span(), &error))?;
        let (mut spec, path) = (file.spec().clone(), path.to_string_lossy());
        spec.overlay(&self.spec);
        let watch = Some(quote!(
            const _: &[u8] = ::core::include_bytes!(#path);
        ));
        Ok(Loaded { spec, watch, arguments: self, file: Some((file, name.span())) })
    }

    /// The token that an error is about, if it is among these arguments. A file gave the
    /// `earlier` items of its key.
    fn span_of(&self, error: &gfsmith_math::spec::Error, earlier: usize) -> Option<Span> {
        let place = error.place()?;
        let (_, whole, items) = self.spans.iter().find(|(key, ..)| *key == place.key)?;
        let Some(item) = place.item else { return Some(*whole) };
        Some(*items.get(item.checked_sub(earlier)?).unwrap_or(whole))
    }
}
