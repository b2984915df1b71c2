//! A circuit as Rust: one statement a gate, over any `gfsmith::sliced::Lane`.

use gfsmith_templates::Page;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Reader, RustItem, doc, field, file, naming_lints, number, pretty};
use crate::emit::{Design, Facts, Module};
use crate::program::gates::{Gate, Part, Parts, Source};
use crate::spec::Trait;

fn read(source: &Source) -> TokenStream {
    let (array, index) = match *source {
        Source::Zero => return quote!(L::ZERO),
        Source::Local(number) => {
            let name = format_ident!("t{number}");
            return quote!(#name);
        }
        Source::Input { operand, bit } => {
            (format_ident!("{}", crate::emit::operand(operand)), number(bit))
        }
        Source::Scratch(slot) => (format_ident!("s"), number(slot)),
    };
    quote!(#array[#index])
}

fn statements(part: &Part) -> TokenStream {
    let gates = part.gates.iter().map(|(number, gate, operands)| {
        let (name, operands) = (read(&Source::Local(*number)), operands.iter().map(read));
        match gate {
            Gate::And(..) => quote!(let #name = #(#operands)&*;),
            Gate::Xor(..) => quote!(let #name = #(#operands)^*;),
            _ => quote!(let #name = #(!#operands)*;),
        }
    });
    let stores = part.stores.iter().map(|&(slot, number)| {
        let [slot, value] = [Source::Scratch(slot), Source::Local(number)].map(|s| read(&s));
        quote!(#slot = #value;)
    });
    quote!(#(#gates)* #(#stores)*)
}

/// `NAME.rs`. With a field, NAME is its type; without, only a home for the functions.
pub fn page(design: &Design, of_field: Option<(&Module, &Facts)>) -> Page {
    let (circuit, item) = (design.circuit, RustItem::public(design.name));
    let (Parts { parts, scratch, outputs }, name) = (Parts::new(circuit), &item.name);
    let operands: Vec<_> = (0..circuit.operands.len())
        .map(crate::emit::operand)
        .map(|operand| format_ident!("{operand}"))
        .collect();
    let [bits, out_bits, slots] = [circuit.operands[0], outputs.len(), scratch].map(number);
    let part_name = |i: usize| format_ident!("part{}", i + 1);
    let body = match &parts[..] {
        [part] if scratch == 0 => statements(part),
        [] => quote!(),
        _ => {
            let (names, arguments) = ((0..parts.len()).map(part_name), quote!(#(#operands),*));
            quote!(let mut s = [L::ZERO; #slots]; #(Self::#names(&mut s, #arguments);)*)
        }
    };
    let (sliced, outputs) = (format_ident!("{}_sliced", design.op), outputs.iter().map(read));
    let about =
        doc(&format!("Returns {} for many elements: lane i has bit i of each.", design.result));
    let parameters = quote!(#(#operands: &[L; #bits]),*);
    let head = match of_field {
        Some((module, facts)) => {
            let (element, model) =
                (field::tokens(module, facts, &item, Reader::People), model(design, facts));
            quote!(#element #model)
        }
        None => {
            let attributes = &item.attributes;
            quote!(#[doc = " The home of a circuit."] #attributes pub struct #name; ::gfsmith::__v1::used!(#name);)
        }
    };
    let lints = naming_lints([design.op].into_iter(), Reader::People);
    let mut code = pretty(quote! {
        #head

        #lints
        #[allow(clippy::pedantic)]
        impl #name {
            #about
            pub fn #sliced<L: ::gfsmith::sliced::Lane>(#parameters) -> [L; #out_bits] {
                #body
                let _ = (#(#operands,)*);
                [#(#outputs),*]
            }
        }

        ::gfsmith::__v1::used!(#name::#sliced::<u8>);
    });
    // Each part is laid out alone: the syntax tree of a million gates would not fit in memory.
    for (i, part) in parts.iter().enumerate().filter(|_| scratch > 0) {
        let (part_name, body) = (part_name(i), statements(part));
        code += &pretty(quote! {
            #[allow(clippy::pedantic)]
            impl #name {
                #[inline(never)]
                fn #part_name<L: ::gfsmith::sliced::Lane>(s: &mut [L; #slots], #parameters) {
                    let _ = (#(#operands,)*);
                    #body
                }
            }
        });
    }
    file(&code, design.name, design.header)
}

/// The circuit on one element, and the ways between elements and lanes.
fn model(design: &Design, facts: &Facts) -> TokenStream {
    let (name, bits) = (format_ident!("{}", design.name), number(design.circuit.outputs.len()));
    let [op, sliced] = ["", "_sliced"].map(|suffix| format_ident!("{}{suffix}", design.op));
    let about = doc(&format!("For this element a, returns {}, by the circuit.", design.result));
    let run = |operands: &[TokenStream]| {
        quote! {
            let lanes = Self::#sliced::<u8>(#(&Self::transpose_in(&[#operands])),*);
            let mut result = [Self::ZERO];
            Self::transpose_out(&mut result, &lanes);
            result[0]
        }
    };
    let operation = if design.circuit.operands.len() == 2 {
        let run = run(&[quote!(self), quote!(b)]);
        let has_numbers =
            facts.optional.listed.is_none_or(|listed| listed.contains(&Trait::NumTraits));
        let one = has_numbers.then(|| quote!(::gfsmith::__v1::ecosystem!(#name, mul);));
        quote! {
            impl ::core::ops::Mul for #name {
                type Output = Self;

                #about
                fn mul(self, b: Self) -> Self { #run }
            }

            ::gfsmith::__v1::operation!(@own #name, mul);
            #one
        }
    } else {
        let (run, lints) =
            (run(&[quote!(self)]), naming_lints([design.op].into_iter(), Reader::People));
        quote! {
            #lints
            impl #name {
                #about
                #[must_use]
                pub fn #op(self) -> Self { #run }
            }

            ::gfsmith::__v1::used!(#name::#op);
        }
    };
    quote! {
        impl #name {
            /// The lanes of as many elements as a lane has bits, or fewer.
            #[track_caller]
            pub fn transpose_in<L: ::gfsmith::sliced::Lane>(elements: &[Self]) -> [L; #bits] {
                ::gfsmith::sliced::slice_with(elements, |element| element.to_le_bytes())
            }

            /// Fills `elements` with the first that some lanes hold.
            #[track_caller]
            pub fn transpose_out<L: ::gfsmith::sliced::Lane>(elements: &mut [Self], lanes: &[L; #bits]) {
                let read = |bytes| Self::from_le_bytes(bytes).unwrap_or_default();
                ::gfsmith::sliced::unslice_with(elements, lanes, read);
            }
        }

        #operation
    }
}
