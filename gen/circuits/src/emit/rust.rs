//! Circuits as Rust: one statement a gate, over any `gfsmith::sliced::Lane`.

use gfsmith_files::rust::{file, pretty};
use gfsmith_math::spec::Trait;
use gfsmith_software::emit::rust::{Reader, RustItem, doc, field, naming_lints, number};
use gfsmith_software::emit::{Facts, Module};
use gfsmith_templates::Page;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Design;
use crate::circuit::{Gate, Part, Parts, Port, Source};

fn read(source: &Source) -> TokenStream {
    let (array, index) = match *source {
        Source::Zero => return quote!(L::ZERO),
        Source::Local(number) => {
            let name = format_ident!("t{number}");
            return quote!(#name);
        }
        Source::Input { operand, bit } => {
            (format_ident!("{}", gfsmith_software::emit::operand(operand)), number(bit))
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
            Gate::Xnor(..) => quote!(let #name = !(#(#operands)^*);),
            _ => quote!(let #name = #(!#operands)*;),
        }
    });
    let stores = part.stores.iter().map(|&(slot, number)| {
        let [slot, value] = [Source::Scratch(slot), Source::Local(number)].map(|s| read(&s));
        quote!(#slot = #value;)
    });
    quote!(#(#gates)* #(#stores)*)
}

/// The one item, or else a tuple of them.
fn tuple(items: Vec<TokenStream>) -> TokenStream {
    if let [only] = &items[..] { only.clone() } else { quote!((#(#items),*)) }
}

fn operands(design: &Design) -> Vec<Ident> {
    (0..design.clocking.inputs.len())
        .map(|i| format_ident!("{}", gfsmith_software::emit::operand(i)))
        .collect()
}

/// `NAME.rs`. With a field, NAME is its type; without, only a home for the functions.
pub fn page(designs: &[Design], header: &[String], of_field: Option<(&Module, &Facts)>) -> Page {
    let item = RustItem::public(designs[0].name);
    let (name, attributes) = (&item.name, &item.attributes);
    let head = match of_field {
        Some((module, facts)) => {
            let element = field::tokens(module, facts, &item, Reader::People);
            let (bits, models) =
                (number(module.degree), designs.iter().map(|design| model(design, facts)));
            quote! {
                #element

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

                #(#models)*
            }
        }
        None => {
            quote!(#[doc = " The home of a circuit."] #attributes pub struct #name; ::gfsmith::__private::used!(#name);)
        }
    };
    let code =
        pretty(head) + &designs.iter().map(|design| sliced(design, name)).collect::<String>();
    file(&code, designs[0].name, header)
}

/// The circuit on lanes.
fn sliced(design: &Design, name: &Ident) -> String {
    let (Parts { parts, scratch, outputs }, operands) =
        (Parts::new(&design.circuit()), operands(design));
    let (ports, slots) = (&design.clocking.outputs, number(scratch));
    let [bits, out_bits] =
        [&design.clocking.inputs, ports].map(|ports| Port::widths(ports).into_iter().map(number));
    let part_name = |i: usize| format_ident!("{}_part{}", design.op, i + 1);
    let body = match &parts[..] {
        [part] if scratch == 0 => statements(part),
        [] => quote!(),
        _ => {
            let (names, arguments) = ((0..parts.len()).map(part_name), quote!(#(#operands),*));
            quote!(let mut s = [L::ZERO; #slots]; #(Self::#names(&mut s, #arguments);)*)
        }
    };
    let array = |lanes: &[Source]| {
        let lanes = lanes.iter().map(read);
        quote!([#(#lanes),*])
    };
    let results =
        tuple(Port::places(ports).into_iter().map(|place| array(&outputs[place])).collect());
    let (sliced, types) = (
        format_ident!("{}_sliced", design.op),
        tuple(out_bits.map(|bits| quote!([L; #bits])).collect()),
    );
    let about =
        doc(&format!("Returns `{}` for many elements: lane i has bit i of each.", design.result));
    let parameters = quote!(#(#operands: &[L; #bits]),*);
    let naming = naming_lints([design.op].into_iter(), Reader::People);
    let lints = quote!(#naming #[allow(clippy::pedantic, clippy::too_many_arguments, clippy::type_complexity)]);
    let mut code = pretty(quote! {
        #lints
        impl #name {
            #about
            pub fn #sliced<L: ::gfsmith::sliced::Lane>(#parameters) -> #types {
                #body
                let _ = (#(#operands,)*);
                #results
            }
        }

        ::gfsmith::__private::used!(#name::#sliced::<u8>);
    });
    // Each part is laid out alone: the syntax tree of a million gates would not fit in memory.
    for (i, part) in parts.iter().enumerate().filter(|_| scratch > 0) {
        let (part_name, body) = (part_name(i), statements(part));
        code += &pretty(quote! {
            #lints
            impl #name {
                #[inline(never)]
                fn #part_name<L: ::gfsmith::sliced::Lane>(s: &mut [L; #slots], #parameters) {
                    let _ = (#(#operands,)*);
                    #body
                }
            }
        });
    }
    code
}

/// The circuit on one element.
fn model(design: &Design, facts: &Facts) -> TokenStream {
    let (name, mut operands) = (format_ident!("{}", design.name), operands(design));
    let [op, sliced] = ["", "_sliced"].map(|suffix| format_ident!("{}{suffix}", design.op));
    let is_method = !design.is_formula;
    let mut about = format!("Returns `{}`, by the circuit.", design.result);
    if is_method {
        about = format!("For this element a, returns {}, by the circuit.", design.result);
        operands[0] = format_ident!("self");
    }
    let (inputs, outputs) = (&design.clocking.inputs, &design.clocking.outputs);
    let (bits, is_bit) = (number(inputs[0].bits), design.op == "trace" && is_method);
    let kind = |port: &Port| match port.length.map(number) {
        Some(length) => quote!([Self; #length]),
        None if is_bit => quote!(u32),
        None => quote!(Self),
    };
    let argument = |(name, port): (&Ident, &Port)| match port.length {
        Some(_) => quote!(&{
            let lanes = #name.map(|element| Self::transpose_in::<u8>(&[element]));
            ::core::array::from_fn(|i| lanes[i / #bits][i % #bits])
        }),
        None => quote!(&Self::transpose_in(&[#name])),
    };
    let results = Vec::from_iter(design.results().iter().map(|result| format_ident!("{result}")));
    let result = |(name, port): (&Ident, &Port)| match port.length {
        Some(_) => quote!(::core::array::from_fn(|k| element(&#name.as_chunks().0[k]))),
        None => quote!(element(&#name)),
    };
    let (lanes, arguments) = (
        tuple(results.iter().map(|result| quote!(#result)).collect()),
        operands.iter().zip(inputs).map(argument),
    );
    let (about, elements) = (doc(&about), tuple(results.iter().zip(outputs).map(result).collect()));
    let mut run = quote!(let #lanes = Self::#sliced::<u8>(#(#arguments),*););
    run.extend(if is_bit {
        quote!(u32::from(y[0] & 1))
    } else {
        quote! {
            let element = |lanes| {
                let mut result = [Self::ZERO];
                Self::transpose_out(&mut result, lanes);
                result[0]
            };
            #elements
        }
    });
    if design.op == "mul" {
        let has_numbers =
            facts.optional.listed.is_none_or(|listed| listed.contains(&Trait::NumTraits));
        let one = has_numbers.then(|| quote!(::gfsmith::__private::ecosystem!(#name, mul);));
        return quote! {
            impl ::core::ops::Mul for #name {
                type Output = Self;

                #about
                fn mul(self, b: Self) -> Self { #run }
            }

            ::gfsmith::__private::operation!(#name, mul);
            #one
        };
    }
    let kinds = inputs.iter().map(kind);
    let parameters = if is_method { quote!(self) } else { quote!(#(#operands: #kinds),*) };
    let (types, lints) = (
        tuple(outputs.iter().map(kind).collect()),
        naming_lints([design.op].into_iter(), Reader::People),
    );
    quote! {
        #lints
        #[allow(clippy::many_single_char_names, clippy::too_many_arguments, clippy::type_complexity)]
        impl #name {
            #about
            #[must_use]
            pub fn #op(#parameters) -> #types { #run }
        }

        ::gfsmith::__private::used!(#name::#op);
    }
}
