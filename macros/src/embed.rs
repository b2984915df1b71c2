//! The input of `embed!`: `Source(spec) => Target(spec) => ..., root = "0x..."`.

use gfsmith_software::pipeline::Side;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Ident, Path, Result, Token, bracketed, parenthesized, token};

use crate::arguments::{Arguments, scalar, spanned};

struct End {
    path: TokenStream,
    arguments: Arguments,
    span: Span,
}

impl Parse for End {
    fn parse(input: ParseStream) -> Result<Self> {
        let path = Path::parse_mod_style(input)?.into_token_stream();
        if !input.peek(token::Paren) {
            return Err(input.error(
                "expected the type's spec\n= help: repeat it, as in `Aes(preset = \"aes\")`",
            ));
        }
        let content;
        let span = parenthesized!(content in input).span.join();
        Ok(Self { path, arguments: content.parse()?, span })
    }
}

pub struct Embed {
    /// Two or more types, each of which maps into the next.
    chain: Vec<End>,
    roots: Vec<(String, Span)>,
    /// Whether `traits` has `ops`.
    has_ops: bool,
}

impl Parse for Embed {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut chain = vec![input.parse()?];
        while chain.len() < 2 || input.peek(Token![=>]) {
            input.parse::<Token![=>]>()?;
            chain.push(input.parse()?);
        }
        let (mut roots, mut traits) = (Vec::new(), Vec::new());
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            let (name, _) = (input.parse::<Ident>()?, input.parse::<Token![=]>()?);
            let list = match &*name.to_string() {
                "root" => &mut roots,
                "traits" => &mut traits,
                _ => {
                    let message =
                        "unknown key\n= help: only `root` and `traits` can follow the types";
                    return Err(Error::new(name.span(), message));
                }
            };
            if input.peek(token::Bracket) {
                let content;
                bracketed!(content in input);
                list.extend(Punctuated::<_, Token![,]>::parse_terminated_with(&content, scalar)?);
            } else {
                list.push(scalar(input)?);
            }
        }
        if let Some((_, span)) = traits.iter().find(|(name, _)| !name.eq_ignore_ascii_case("ops")) {
            return Err(Error::new(
                *span,
                "unknown trait\n= help: here `traits` can only have \"ops\"",
            ));
        }
        Ok(Self { chain, roots, has_ops: !traits.is_empty() })
    }
}

impl Embed {
    pub fn expand(&self) -> Result<TokenStream> {
        let loaded: Vec<_> =
            self.chain.iter().map(|end| end.arguments.load()).collect::<Result<_>>()?;
        let chain: Vec<_> =
            self.chain.iter().zip(&loaded).map(|(end, loaded)| (&end.path, &loaded.spec)).collect();
        let roots: Vec<String> = self.roots.iter().map(|(root, _)| root.clone()).collect();
        let tokens = gfsmith_software::pipeline::embed(&chain, &roots, self.has_ops).map_err(
            |(side, error)| match side {
                Side::Spec(i) => loaded[i].blame(error, self.chain[i].span),
                _ => spanned(self.roots.first().map_or(Span::call_site(), |root| root.1), &error),
            },
        )?;
        let watches = loaded.iter().flat_map(|loaded| &loaded.watch);
        Ok(quote!(#tokens #(#watches)*))
    }
}
