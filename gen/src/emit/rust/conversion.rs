//! A map between two fields: functions on bytes, and the traits that `embed!` builds on them.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Reader, doc, launch, number, residues};
use crate::emit::{Module, Operation, Size, operand};
use crate::formula::Role;
use crate::program::Kernels;

/// The items of a module.
pub fn functions(module: &Module, sizes: [Size; 2], reader: Reader) -> TokenStream {
    let functions = module.operations.iter().map(|operation| function(module, sizes, operation));
    let names = module.operations.iter().map(|operation| format_ident!("{}", operation.name));
    let kernels = match module.kernels {
        Kernels::Lanes(_) => launch::kernels(module, reader),
        Kernels::Residues(_) => residues::kernels(module, reader),
    };
    quote! {
        use ::gfsmith::__v1 as v1;

        #(#functions)*

        v1::used!(#(#names),*);

        #[allow(clippy::pedantic)]
        #kernels
    }
}

fn function(module: &Module, sizes: [Size; 2], operation: &Operation) -> TokenStream {
    let size = |degree: usize| {
        let bits = sizes[usize::from(degree == module.degree)].bits;
        [degree, bits.div_ceil(128), bits.div_ceil(8), bits].map(number)
    };
    let (is_odd, mut parameters, mut reads) =
        (matches!(module.kernels, Kernels::Residues(_)), Vec::new(), Vec::new());
    for (i, &length) in operation.operands.iter().enumerate() {
        let (name, [degree, lanes, bytes, bits]) = (format_ident!("{}", operand(i)), size(length));
        let bits = quote!(v1::Bits::from_bytes(#name, #bits, false)?);
        parameters.push(quote!(#name: [u8; #bytes]));
        reads.push(match is_odd {
            true => quote!(v1::residues32::Vector::<#degree>::decode::<{ kernels::P }, #lanes>(#bits)?.array()),
            false => quote!(&#bits),
        });
    }
    let [_, lanes, bytes, _] = size(operation.length);
    let result = match is_odd.then(|| residues::kernel(module, operation)) {
        Some(kernel) => {
            quote!(v1::residues32::Vector::new(#kernel(#(#reads),*)).encode::<{ kernels::P }, #lanes>())
        }
        None => launch::run(module, operation.function, &reads),
    };
    let checked = match operation.role {
        Role::Back => quote!(forward(result).filter(|image| *image == a).map(|_| result)),
        _ => quote!(::core::option::Option::Some(result)),
    };
    let name = format_ident!("{}", operation.name);
    let doc = doc(&format!("Returns {}; `None` if an operand is out of range.", operation.result));
    quote! {
        #doc
        #[inline]
        #[must_use]
        pub fn #name(#(#parameters),*) -> ::core::option::Option<[u8; #bytes]> {
            let result = #result.to_bytes(false);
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
