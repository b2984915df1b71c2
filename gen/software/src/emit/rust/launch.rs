//! The module `kernels`, with a type for each function that is run from outside it; and such runs.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Reader, kernel, number, slices};
use crate::emit::{Module, operand};
use crate::program::{Class, Dispatch, FunctionId, Kernels};
use crate::target::Cpus;

/// The type that stands for a function, since a function cannot be passed while it is generic.
pub(super) fn type_of(module: &Module, function: FunctionId) -> Ident {
    let camel = |id: FunctionId| -> String {
        let words = module.kernels.signature(id).name.split('_').filter(|word| !word.is_empty());
        words.map(|word| word[..1].to_uppercase() + &word[1..]).collect()
    };
    let namesakes =
        module.roots().into_iter().filter(|&id| id < function && camel(id) == camel(function));
    format_ident!("{}{}", camel(function), "X".repeat(namesakes.count()))
}

/// Runs a function on these `&Bits`.
pub(super) fn run(module: &Module, function: FunctionId, operands: &[TokenStream]) -> TokenStream {
    if let Kernels::Words(program) = module.kernels {
        let (name, lanes) = (
            format_ident!("{}", program[function].signature.name),
            number(module.shape(function)[1]),
        );
        return quote!(kernels::word::join::<#lanes, _>(kernels::#name(#(&kernels::word::split(#operands)),*)));
    }
    let kernel = type_of(module, function);
    // Only a pass that has its token runs such a function by itself.
    let driver =
        if module.kernels.cost(function).gfni > 0 { quote!(cpu.run) } else { quote!(kernels::run) };
    let base = quote!(#driver(kernels::#kernel, [#(#operands),*]));
    let Some(twin) =
        module.versions_of(function).own(Class::Gfni).map(|twin| type_of(module, twin))
    else {
        return base;
    };
    with_gfni(quote!(cpu.run(kernels::#twin, [#(#operands),*])), base)
}

/// `twin` where the CPU has GFNI, whose token is `cpu`; and else `base`.
pub(super) fn with_gfni(twin: TokenStream, base: TokenStream) -> TokenStream {
    quote!(match kernels::gfni() {
        ::core::option::Option::Some(cpu) => #twin,
        ::core::option::Option::None => #base,
    })
}

/// A target's back ends, as the runtime names them.
pub(super) fn back_ends(cpus: Cpus) -> TokenStream {
    let name = match cpus {
        Cpus::Any => quote!(ANY),
        Cpus::X86 => quote!(AVX512),
        Cpus::Avx2 => quote!(X86_64),
        Cpus::Aarch64 => quote!(AARCH64),
        Cpus::Portable => quote!(PORTABLE),
    };
    quote!(Cpus::#name)
}

/// The constant that keeps a kernel to its target's back ends, if that has only some.
pub(super) fn cpus(module: &Module) -> Option<TokenStream> {
    let cpus = back_ends(module.target.cpus);
    (module.target.cpus != Cpus::Any).then(|| quote!(const CPUS: Cpus = #cpus;))
}

/// An element as `&Bits`. A wide one is its own, and a narrow one is widened into a temporary.
pub(super) fn bits(module: &Module, element: TokenStream) -> TokenStream {
    if module.has_slots() {
        return quote!(&rt::bits_of(#element));
    }
    let borrow = (module.degree <= 64).then(|| quote!(&));
    quote!(#borrow #element.bits.bits())
}

/// The attribute for a method that runs `function`.
pub(super) fn inlining(module: &Module, function: FunctionId) -> TokenStream {
    let Kernels::Lanes(program) = module.kernels else { return quote!(#[inline]) };
    match program[module.versions_of(function).on(Class::Gfni).unwrap_or(function)].dispatch() {
        // A caller with more CPU features would not inline a short kernel by itself.
        Dispatch::Inline => quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[cfg_attr(debug_assertions, inline)]
        },
        _ => quote!(#[inline]),
    }
}

fn single(module: &Module, id: FunctionId) -> TokenStream {
    let (function, name, [lanes, result]) =
        (&module.program()[id], type_of(module, id), module.shape(id).map(number));
    let (signature, dispatch) =
        (&function.signature, format_ident!("{}", format!("{:?}", function.dispatch())));
    let on_elements = signature.operands[0] == module.degree && signature.result == module.degree;
    let bytes = module
        .integer_bits()
        .filter(|bits| on_elements && *bits <= 64)
        .map(|bits| number(bits / 8));
    let operands: Vec<_> =
        (0..signature.operands.len()).map(|i| format_ident!("{}", operand(i))).collect();
    let (count, function, bytes) =
        (number(operands.len()), format_ident!("{}", signature.name), bytes.iter());
    let cpus = cpus(module);
    quote! {
        pub struct #name;

        impl Kernel<#count, #lanes, #result> for #name {
            const DISPATCH: Dispatch = Dispatch::#dispatch;
            #(const BYTES: usize = #bytes;)*
            #cpus

            #[inline(always)]
            fn run<B: Backend>(cpu: B, [#(#operands),*]: [&[B::Lane; #lanes]; #count]) -> [B::Lane; #result] {
                #function(cpu, #(#operands),*)
            }
        }
    }
}

pub(super) fn kernels(module: &Module, reader: Reader) -> TokenStream {
    let functions =
        module.product_first().into_iter().map(|id| kernel::function(module, id, reader));
    if let Kernels::Words(_) = module.kernels {
        let alongs = module.loops.iter().map(|each| slices::along_words(module, each));
        return quote! {
            /// A polynomial is an array of 32-bit words, the lowest first.
            mod kernels {
                pub use ::gfsmith::__private::*;

                #(#functions)*
            }

            #(#alongs)*
        };
    }
    let singles = std::collections::BTreeSet::from_iter(module.singles())
        .into_iter()
        .map(|id| single(module, id));
    let loops = module.loops.iter().filter(|each| !each.passes.is_empty());
    let alongs = loops.clone().map(|each| slices::along(module, each));
    let passes =
        loops.flat_map(|each| each.passes.all().map(|pass| slices::pass(module, each, pass)));
    quote! {
        /// Each function is written once, for any back end. A lane is two 64-bit words, `l`
        /// and `h`; shifts act on each word; P is the modulus, and c the unreduced product.
        #[allow(clippy::too_many_arguments)]
        mod kernels {
            pub use ::gfsmith::__private::*;

            #(#functions)*
            #(#singles)*
            #(#passes)*
        }

        #(#alongs)*
    }
}
