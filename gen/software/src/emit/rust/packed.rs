//! The packed type of a field.

use gfsmith_math::formula::{Sweep, UserFormula};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::formulas::{Owner, hidden, public};
use super::{Reader, RustItem, doc, naming_lints, number, used};
use crate::emit::{LoweredFormula, Module, PACKED, operand};
use crate::program::Kernels;

/// The bytes of a cache line.
const LINE: usize = 64;

/// The struct for blocks of `lanes` elements of `bytes` bytes, and the items that go beside the field's.
pub(super) fn tokens(
    module: &Module,
    item: &RustItem,
    [lanes, bytes]: [usize; 2],
    reader: Reader,
) -> [TokenStream; 2] {
    let RustItem { visibility, name: element, .. } = item;
    let name = format_ident!("{element}Packed", span = element.span());
    let sources = || {
        module.formulas.iter().filter_map(|formula| {
            Some((formula, formula.source.as_ref().filter(|_| formula.has_slices)?))
        })
    };
    let formulas =
        sources().map(|(formula, source)| public(formula, source, &owner(module, formula, item)));
    let names = Vec::from_iter(sources().flat_map(|(_, source)| UserFormula::names(source)));
    let lints = naming_lints(names.iter().map(String::as_str), reader);
    let kind =
        if matches!(module.kernels, Kernels::Lanes(_)) { quote!(lanes) } else { quote!(words) };
    let (used, passes) = (used(&name, &names), module.has_packing().then_some(kind));
    let (alignment, count) =
        (number(LINE.min(1 << (lanes * bytes).trailing_zeros())), number(lanes));
    let summary = doc(&format!(
        "A block of {lanes} elements of [`{element}`], in the basis and the layout that are quickest on this CPU."
    ));
    let is_camel_case =
        element.to_string().starts_with(char::is_uppercase) && !element.to_string().contains('_');
    let allowed = (!is_camel_case).then(|| quote!(#[allow(non_camel_case_types)]));
    let declaration = quote! {
        #summary
        #allowed
        #[derive(Clone, Copy)]
        #[repr(C, align(#alignment))]
        #visibility struct #name {
            cells: [#element; #count],
        }
    };
    let items = quote! {
        rt::packed!(#name, #element, #count, #passes);

        #lints
        impl #name {
            #(#formulas)*
        }

        #used
    };
    [declaration, items]
}

fn owner(
    module: &Module,
    formula: &LoweredFormula,
    RustItem { name: element, .. }: &RustItem,
) -> Owner {
    let (sweep, start) = (&formula.sweep, if module.has_packing() { PACKED } else { "" });
    let [_, along] = hidden(&Sweep { name: format!("{start}{}", sweep.name), ..sweep.clone() });
    let inputs = Vec::from_iter(
        (0..sweep.operation.meaning.inputs.len()).map(|i| format_ident!("{}", operand(i))),
    );
    let (operands, scalars) = inputs.split_at(sweep.operands());
    let on_blocks = quote! {
        rt::each_block(values, run, scalars, |[#(#operands),*], [#(#scalars),*]| {
            #element::#along([#(#operands.cells(),)* #(#operands.cells()),*], #(#scalars),*);
        });
    };
    let streams = [quote!(rt::read_blocks), quote!(rt::write_blocks)];
    Owner {
        element: quote!(#element),
        along: quote!(#element::#along),
        streams,
        each: None,
        on_blocks,
    }
}
