//! The parts of an odd field's type.

use gfsmith_math::formula::Role;
use gfsmith_math::spec::Op;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::field::{Parts, wanted};
use super::{Reader, doc, number};
use crate::emit::{Entry, Facts, Module, operand};
use crate::target::Multiplier;

/// The module `kernels`.
pub(super) fn kernels(module: &Module, reader: Reader) -> TokenStream {
    let vectors = format_ident!("residues{}", module.word_bits);
    let functions =
        module.product_first().into_iter().map(|id| super::kernel::function(module, id, reader));
    let p = Literal::u32_unsuffixed(module.residues().prime.0);
    let multiplier = match module.target.multiplier {
        _ if module.target.word_bits > 32 => quote!(Unknown),
        Multiplier::None => quote!(None),
        Multiplier::Short => quote!(Short),
        Multiplier::Long | Multiplier::Carryless => quote!(Long),
    };
    quote! {
        /// `short`, `long` and `full` give the remainder by P of a value below 2^31, 2^63 and 2^64.
        /// The generator has bounded every value, so nothing overflows.
        mod kernels {
            use ::gfsmith::__private::#vectors::*;

            pub struct P;

            impl Prime for P {
                const P: u64 = #p;
                const MULTIPLIER: Multiplier = Multiplier::#multiplier;
            }

            ::gfsmith::__private::used!(P);

            #(#functions)*
        }
    }
}

pub(super) fn kernel(module: &Module, operation: &Entry) -> TokenStream {
    let name = format_ident!("{}", module.residues()[operation.function].signature.name);
    quote!(kernels::#name)
}

/// The parts of an odd field's type.
pub(super) fn parts<'a>(
    module: &'a Module,
    facts: &Facts,
    name: &Ident,
    reader: Reader,
) -> Parts<'a> {
    let method_name = |operation: &Entry| match operation.role {
        Role::Product => "const_mul".to_owned(),
        _ => super::method_name(operation),
    };
    let method = |operation: &Entry| {
        let doc = doc(&format!("For this element a, returns {}.", operation.result));
        let others: Vec<_> =
            (1..operation.operands.len()).map(|i| format_ident!("{}", operand(i))).collect();
        let (kernel, name) =
            (kernel(module, operation), format_ident!("{}", method_name(operation)));
        let call = quote!(#kernel(self.bits.array() #(, #others.bits.array())*));
        let visibility =
            (![Role::Helper, Role::Step].contains(&operation.role)).then(|| quote!(pub));
        let rest = if operation.role == Role::Trace {
            quote!(u32 { #call[0] as u32 })
        } else {
            quote!(Self { Self::__new(#call) })
        };
        quote!(#doc #[inline] #[must_use] #visibility const fn #name(self #(, #others: Self)*) -> #rest)
    };
    let mut groups = wanted(facts, &[(Op::Mul, "mul"), (Op::Wide, "wide"), (Op::Sqrt, "roots")]);
    let has_trait = facts.routines.iter().any(|routine| routine.name == "__root");
    groups.extend(has_trait.then_some("all"));
    let (groups, vectors) = (
        groups.iter().map(|group| format_ident!("{group}")),
        format_ident!("residues{}", module.word_bits),
    );
    let integer = (facts.bits <= 128)
        .then(|| format_ident!("u{}", facts.bits.next_power_of_two().max(8)))
        .into_iter();
    let on_vectors = module.vectors().map(|vectors| {
        let kernels = super::launch::kernels(&vectors, reader);
        quote! {
            /// The passes over slices. Each slot of a lane holds a coordinate of another element.
            mod vectors {
                use ::gfsmith::__private as rt;

                #kernels
            }
            use vectors::*;
        }
    });
    let slices = [("add", "add_by_pass"), ("mul", "mul"), ("zeros", "zeros")].into_iter();
    let slices = slices
        .filter(|(name, _)| module.formulas.iter().any(|formula| formula.sweep.name == *name));
    let slices = slices.map(|(_, group)| format_ident!("{group}"));
    let [degree, lanes, bits] = [module.degree, facts.bits.div_ceil(128), facts.bits].map(number);
    Parts {
        storage: quote!(#vectors::Vector<#degree>),
        element: Box::new(|value| {
            let digits = value.digits(module.degree).into_iter().map(Literal::u32_unsuffixed);
            quote!(Self::__new([#(#digits),*]))
        }),
        kernels: [Some(kernels(module, reader)), on_vectors].into_iter().flatten().collect(),
        methods: module.operations.iter().map(method).collect(),
        names: module.operations.iter().map(method_name).collect(),
        items: quote! {
            rt::odd_field!(#name, #vectors, p = kernels::P, bits = #bits, lanes = #lanes);
            #(rt::odd_field!(#name, #groups);)*
            #(rt::slices!(#name, #slices);)*
            #(rt::odd_field!(#name, integer, #integer);)*
        },
    }
}
