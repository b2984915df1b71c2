//! A map between two fields: functions on bytes, and the traits that `embed!` builds on them.

use gfsmith_math::algebra::Poly;
use gfsmith_math::formula::Role;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Reader, doc, launch, number, residues};
use crate::emit::{Entry, Module, Size, SliceLoop, operand};
use crate::program::Kernels;

/// The items of a module.
pub fn functions(module: &Module, sizes: [Size; 2], reader: Reader) -> TokenStream {
    let functions = module.operations.iter().map(|operation| function(module, sizes, operation));
    let names = module.operations.iter().map(|operation| format_ident!("{}", operation.name));
    let kernels = match module.kernels {
        Kernels::Lanes(_) | Kernels::Words(_) => launch::kernels(module, reader),
        Kernels::Residues(_) => residues::kernels(module, reader),
    };
    quote! {
        use ::gfsmith::__private as rt;

        #(#functions)*

        rt::used!(#(#names),*);

        #[allow(clippy::pedantic)]
        #kernels
    }
}

fn function(module: &Module, sizes: [Size; 2], operation: &Entry) -> TokenStream {
    let size = |degree: usize| {
        let bits = sizes[usize::from(degree == module.degree)].bits;
        [degree, bits.div_ceil(128), bits.div_ceil(8), bits].map(number)
    };
    let (is_odd, mut parameters, mut reads) =
        (matches!(module.kernels, Kernels::Residues(_)), Vec::new(), Vec::new());
    for (i, &length) in operation.operands.iter().enumerate() {
        let (name, [degree, lanes, bytes, bits]) = (format_ident!("{}", operand(i)), size(length));
        let bits = quote!(rt::Bits::from_bytes(#name, #bits, false)?);
        parameters.push(quote!(#name: [u8; #bytes]));
        reads.push(match is_odd {
            true => quote!(rt::residues32::Vector::<#degree>::decode::<kernels::P, #lanes>(#bits)?.array()),
            false => quote!(&#bits),
        });
    }
    let [_, lanes, bytes, _] = size(operation.length);
    let result = match is_odd.then(|| residues::kernel(module, operation)) {
        Some(kernel) => {
            quote!(rt::residues32::Vector::new(#kernel(#(#reads),*)).encode::<kernels::P, #lanes>())
        }
        None => launch::run(module, operation.function, &reads),
    };
    let checked = match operation.role {
        Role::Back => {
            quote!(forward(result).filter(|image| rt::are_equal(image, &a)).map(|_| result))
        }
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

/// What `embed!` says of its two types.
pub struct Link<'a> {
    pub ends: [End<'a>; 2],
    /// For p = 2, the image of each bit of the source.
    pub images: Option<&'a [Poly]>,
    /// Whether the source is a level of a target whose spec does not say `working`.
    pub scales: bool,
    /// Whether it is one that memory shows.
    pub has_coefficients: bool,
}

/// Up to this many bits, masking constants beats entering `working` storage.
const MOST_IMAGES: usize = 32;

/// The expansion of `embed!`.
pub fn embed(module: &Module, sizes: [Size; 2], link: &Link) -> TokenStream {
    let checks = link.ends.iter().map(|End { path, spec, .. }| {
        let message = format!(
            "the spec that embed! gives for `{path}` is not that type's; it resolves to {spec}"
        );
        quote!(::core::assert!(::gfsmith::__private::same_text(<#path>::SPEC, #spec), "{}", #message);)
    });
    let ([source, target], functions) =
        (link.ends.each_ref().map(|end| end.path), functions(module, sizes, Reader::Compiler));
    let is_subfield = link.ends[0].degree < link.ends[1].degree;
    let kind = if is_subfield { quote!(subfield) } else { quote!(isomorphism) };
    let mul =
        if is_subfield && link.scales { quote!(mul_by_scale) } else { quote!(mul_by_product) };
    let images =
        link.images.filter(|images| is_subfield && images.len() <= MOST_IMAGES).unwrap_or_default();
    let images = images.iter().map(|image| image.to_hex(module.degree));
    let hook = |each: &&SliceLoop| {
        (format_ident!("{}", each.name), format_ident!("gfsmith_along_{}", each.name))
    };
    let (back, forth): (Vec<_>, Vec<_>) =
        module.loops.iter().partition(|each| each.name == "restrict");
    let [forth, back] = [forth, back].map(|loops| {
        let (hooks, functions): (Vec<_>, Vec<_>) = loops.iter().map(hook).unzip();
        quote!([#(#hooks #functions),*])
    });
    let coefficients = link
        .has_coefficients
        .then(|| quote!(::gfsmith::__private::embedding!(#source, #target, coefficients);));
    quote! {
        const _: () = {
            #(#checks)*
            mod gfsmith_map {
                #functions
            }
            ::gfsmith::__private::embedding!(#source, #target, gfsmith_map, #kind, #forth, #back, [#(#images),*]);
            ::gfsmith::__private::embedding!(#source, #target, gfsmith_map, #mul);
            #coefficients
        };
    }
}
