//! Rust: the same tokens for the attribute and for a file.

mod kernel;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Dispatch, Module};
use crate::algebra::Poly;

/// The struct that a field is generated for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RustItem {
    /// Its docs and other attributes.
    pub attributes: TokenStream,
    /// Its visibility.
    pub visibility: TokenStream,
    /// Its name.
    pub name: Ident,
}

impl RustItem {
    /// A struct with this name, these attributes and this visibility.
    pub fn new(attributes: TokenStream, visibility: TokenStream, name: Ident) -> Self {
        Self { attributes, visibility, name }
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
const COMMENT_MARK: &str = "@";

impl Reader {
    fn bits(self, bits: u128) -> Literal {
        let hex = || format!("{bits:#x}").parse().ok();
        (self == Self::People).then(hex).flatten().unwrap_or_else(|| Literal::u128_unsuffixed(bits))
    }

    fn comment(self, text: Option<&str>) -> Option<TokenStream> {
        let text = format!("{COMMENT_MARK} {}", text.filter(|_| self == Self::People)?);
        Some(quote!(#[doc = #text]))
    }
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// The type and all its items.
pub fn tokens(module: &Module, item: &RustItem, reader: Reader) -> TokenStream {
    let RustItem { attributes, visibility, name } = item;
    let (degree, lanes, msb, spec) =
        (number(module.degree), number(module.lanes()), module.msb, &module.spec);
    let (storage, generics) = match module.integer_bits() {
        Some(bits @ ..=64) => (format_ident!("Bits{bits}"), None),
        _ => (format_ident!("Bits"), Some(quote!(<#lanes>))),
    };
    let integer = module.integer_bits().map(|bits| {
        let integer = format_ident!("u{bits}");
        quote!(v1::integer!(#name, #integer);)
    });
    let constant = |value: &Poly| {
        let lanes = value.lanes(module.lanes()).into_iter().map(|lane| Reader::People.bits(lane));
        quote!(v1::Bits::new([#(#lanes),*]))
    };
    let (one, trace_mask) = (constant(&module.one), constant(&module.trace_mask));

    let operations = [("Mul", module.mul), ("Square", module.square), ("Inv", module.inv)];
    let kernels = operations.map(|(kernel, id)| {
        let signature = &module.program[id].signature;
        let (kernel, function) = (format_ident!("{kernel}"), format_ident!("{}", signature.name));
        let arity = if signature.operands.len() == 2 { quote!(binary) } else { quote!(unary) };
        quote!(kernel!(#kernel, #function, #lanes, #arity);)
    });
    let [mul, square, inv] = operations.map(|(kernel, id)| {
        let kernel = format_ident!("{kernel}");
        let run = match module.dispatch(id) {
            Dispatch::Plain => quote!(run_plain::<kernels::#kernel, #lanes>),
            Dispatch::Inline => {
                let bytes = module.integer_bits().map(|bits| number(bits / 8));
                quote!(run_inline::<kernels::#kernel, #bytes>)
            }
            Dispatch::Call => quote!(run::<kernels::#kernel, #lanes>),
        };
        let other = if id == module.mul { quote!(other) } else { quote!(self) };
        // A wide element is its own `Bits`, and a narrow one is widened into a temporary.
        let borrow = (module.degree <= 64).then(|| quote!(&));
        quote! {
            let run = v1::#run;
            Self::__from_bits(run(#borrow self.bits.bits(), #borrow #other.bits.bits()))
        }
    });
    // A caller with more CPU features would not inline a short kernel by itself.
    let [inline_mul, inline_square] = [module.mul, module.square].map(|id| match module.dispatch(id) {
        Dispatch::Inline => quote!(#[cfg_attr(not(debug_assertions), inline(always))] #[cfg_attr(debug_assertions, inline)]),
        _ => quote!(#[inline]),
    });
    let functions = module.functions().into_iter().map(|id| kernel::function(module, id, reader));
    let summary = format!(" An element of GF(2^{}).", module.degree);
    let encoding = format!(" {}", module.encoding);

    quote! {
        #attributes
        #[doc = #summary]
        ///
        #[doc = #encoding]
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        #[repr(transparent)]
        #visibility struct #name {
            bits: ::gfsmith::__v1::#storage #generics,
        }

        #[allow(clippy::pedantic)]
        const _: () = {
            use ::gfsmith::__v1 as v1;

            #[allow(dead_code)]
            impl #name {
                /// The multiplicative identity.
                pub const ONE: Self = Self::__from_bits(#one);
                /// The total degree over GF(2).
                pub const DEGREE: usize = #degree;
                /// The resolved spec, written as the attribute's arguments.
                pub const SPEC: &'static str = #spec;

                /// Returns `self * self`.
                #inline_square
                #[must_use]
                pub fn square(self) -> Self {
                    #square
                }

                /// Returns `1 / self`, and zero for zero.
                #[inline]
                #[must_use]
                pub fn inv_or_zero(self) -> Self {
                    #inv
                }

                /// Returns the trace down to GF(2): 0 or 1.
                #[inline]
                #[must_use]
                pub fn trace(self) -> u32 {
                    self.bits.bits().parity(&const { #trace_mask })
                }
            }

            impl ::core::ops::Mul for #name {
                type Output = Self;

                /// Returns the product.
                #inline_mul
                fn mul(self, other: Self) -> Self {
                    #mul
                }
            }

            v1::binary_field!(#name, #storage, #lanes, msb = #msb);
            #integer

            /// Each function is written once, for any back end. A lane is two 64-bit words, `l`
            /// and `h`; shifts act on each word; P is the modulus, and c the unreduced product.
            mod kernels {
                use ::gfsmith::__v1::*;

                #(#kernels)*
                #(#functions)*
            }
        };
    }
}

/// `NAME.rs`, for `mod` or `include!`.
#[cfg(feature = "pretty")]
pub fn file(module: &Module, name: &str, header: &[String]) -> super::File {
    let is_camel_case = name.starts_with(char::is_uppercase) && !name.contains('_');
    let is_acronym = name.len() > 1 && name.chars().all(char::is_uppercase);
    let allowed = match (is_camel_case, is_acronym) {
        (false, _) => quote!(#[allow(non_camel_case_types)]),
        (true, true) => quote!(#[allow(clippy::upper_case_acronyms)]),
        (true, false) => quote!(),
    };
    let item = RustItem::new(allowed, quote!(pub), format_ident!("{name}"));
    let parsed =
        syn::parse2(tokens(module, &item, Reader::People)).expect("the tokens are a Rust file");

    let mut text: String =
        header.iter().map(|line| format!("// {line}").trim_end().to_owned() + "\n").collect();
    let mut previous = "";
    let printed = prettyplease::unparse(&parsed).replace(&format!("///{COMMENT_MARK}"), "//");
    for line in printed.lines() {
        // The printer leaves no blank lines: put one before each item or phase that has a comment.
        let opens = ["//", "impl ", "#[allow(clippy::pedantic", "#[allow(dead", "v1::binary"];
        let opens = opens.iter().any(|start| line.trim_start().starts_with(start));
        if previous.is_empty() || opens && previous.ends_with([';', '}']) {
            text.push('\n');
        }
        text.extend([line, "\n"]);
        previous = line;
    }
    super::File { name: format!("{name}.rs"), text }
}
