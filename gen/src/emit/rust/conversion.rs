//! A map between two fields: functions on bytes, and the traits that `embed!` builds on them.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Reader, doc, kernels, number, runner};
use crate::emit::{Module, Operation, Size};
use crate::formula::Role;
use crate::program::Kernels;

/// The items of a module.
pub fn functions(module: &Module, sizes: [Size; 2], reader: Reader) -> TokenStream {
    if let Kernels::Residues(_) = module.kernels {
        return super::residues::conversion(module, sizes, reader);
    }
    let source = sizes[0].degree;
    let functions = module.operations.iter().map(|operation| function(module, source, operation));
    let kernels = kernels(module, reader);
    let names = module.operations.iter().map(|operation| format_ident!("{}", operation.name));
    quote! {
        use ::gfsmith::__v1 as v1;

        #(#functions)*

        v1::used!(#(#names),*);

        #[allow(clippy::pedantic)]
        #kernels
    }
}

fn function(module: &Module, source: usize, operation: &Operation) -> TokenStream {
    let (name, run) =
        (format_ident!("{}", operation.name), runner(module, &operation.name, operation.function));
    let bytes = |degree: usize| {
        let count = number(degree.div_ceil(8));
        quote!([u8; #count])
    };
    let read = |operand: TokenStream, degree: usize| {
        let degree = number(degree);
        quote!(v1::Bits::from_bytes(#operand, #degree, false)?)
    };
    let (from, to) = (operation.operands[0], operation.length);
    let (a, result) = (bytes(from), bytes(to));
    let (parameter, x, y) = match (read(quote!(a), from), module.is_binary(operation.function)) {
        (x, true) => {
            (Some(bytes(source)).map(|b| quote!(, b: #b)), x, Some(read(quote!(b), source)))
        }
        (x, false) => (None, x, None),
    };
    let y = y.unwrap_or_else(|| quote!(x));
    let checked = match operation.role {
        Role::Back => {
            quote!(forward(result).filter(|image| *image == a).map(|_| result))
        }
        _ => quote!(::core::option::Option::Some(result)),
    };
    let doc = doc(&format!("Returns {}; `None` if an operand is out of range.", operation.result));
    quote! {
        #doc
        #[inline]
        #[must_use]
        pub fn #name(a: #a #parameter) -> ::core::option::Option<#result> {
            let (run, x) = (#run, #x);
            let result = run(&x, &#y).to_bytes(false);
            #checked
        }
    }
}

/// One end of `embed!`: the user's type, and the resolved spec that it must have.
pub struct End<'a> {
    pub path: &'a TokenStream,
    pub spec: String,
    pub degree: usize,
}

/// The expansion of `embed!`. `scales` is whether the target's encodings are cheap to reach.
pub fn embed(functions: TokenStream, ends: [End; 2], scales: bool) -> TokenStream {
    let checks = ends.iter().map(|End { path, spec, .. }| {
        let message = format!(
            "the spec that embed! gives for `{path}` is not that type's; it resolves to {spec}"
        );
        quote!(::core::assert!(::gfsmith::__v1::same_text(<#path>::SPEC, #spec), "{}", #message);)
    });
    let (source, target, is_subfield) =
        (ends[0].path, ends[1].path, ends[0].degree < ends[1].degree);
    let kind = if is_subfield { quote!(subfield) } else { quote!(isomorphism) };
    let mul = if is_subfield && scales { quote!(mul_by_scale) } else { quote!(mul_by_product) };
    quote! {
        const _: () = {
            #(#checks)*
            mod gfsmith_map {
                #functions
            }
            ::gfsmith::__v1::embedding!(#source, #target, gfsmith_map, #kind);
            ::gfsmith::__v1::embedding!(#source, #target, gfsmith_map, #mul);
        };
    }
}
