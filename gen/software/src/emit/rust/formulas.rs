//! The methods of a spec's formulas.

use gfsmith_math::algebra::Poly;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::launch::{bits, run};
use super::slices::{by_pass, each_element, parts, tuple};
use super::{doc, number};
use crate::emit::{Action, Assignment, LoweredFormula, Module, Single, operand};

/// A formula of more steps than this would take minutes to compile with its products inlined.
const MOST_INLINED: usize = 64;

fn single(
    module: &Module,
    formula: &LoweredFormula,
    inputs: &[Ident],
    element: &dyn Fn(&Poly) -> TokenStream,
) -> TokenStream {
    match &formula.single {
        Single::Fused(index) => {
            let operands: Vec<_> = inputs.iter().map(|name| bits(module, quote!(#name))).collect();
            let results = run(module, module.operations[*index].function, &operands);
            let parts = tuple(parts(module, quote!(results), formula.source.sweep.sums.len()));
            quote!(let results = #results; #parts)
        }
        Single::Steps { places, steps, results } => {
            let at = |&place: &usize| {
                let place = number(place);
                quote!(values[#place])
            };
            let step = |Assignment { place, action, reads }: &Assignment| {
                let (place, reads): (_, Vec<_>) = (at(place), reads.iter().map(at).collect());
                let function = match action {
                    Action::Constant(value) => {
                        return [quote!(#place =), element(value), quote!(;)].into_iter().collect();
                    }
                    Action::Add => quote!(<Self as ::core::ops::Add>::add),
                    Action::Sub => quote!(<Self as ::core::ops::Sub>::sub),
                    Action::Run(index) => {
                        let name = format_ident!("{}", module.operations[*index].name);
                        quote!(Self::#name)
                    }
                };
                // Through a pointer that the optimiser cannot see, it stays a call.
                let operands = reads.iter().map(|_| quote!(Self));
                let hidden =
                    quote!(::core::hint::black_box::<fn(#(#operands),*) -> Self>(#function));
                let function = if steps.len() > MOST_INLINED { hidden } else { function };
                quote!(#place = #function(#(#reads),*);)
            };
            let (rest, mutable) = (
                (inputs.len()..*places).map(|_| quote!(Self::ZERO)),
                (!steps.is_empty()).then(|| quote!(mut)),
            );
            let (steps, results) =
                (steps.iter().map(step), tuple(results.iter().map(at).collect()));
            quote!(let #mutable values = [#(#inputs,)* #(#rest),*]; #(#steps)* #results)
        }
    }
}

/// All the methods of one formula.
pub(super) fn methods(
    module: &Module,
    formula: &LoweredFormula,
    element: &dyn Fn(&Poly) -> TokenStream,
) -> TokenStream {
    let (source, sweep) = (&formula.source, &formula.source.sweep);
    let inputs: Vec<Ident> =
        (0..source.inputs.len()).map(|i| format_ident!("{}", operand(i))).collect();
    let ((operands, scalars), outputs) = (inputs.split_at(sweep.operands()), sweep.outputs());
    let outs: Vec<Ident> = (0..outputs).map(|i| format_ident!("out{i}")).collect();
    let [name, slices, in_place, blocks] =
        ["", "_slices", "_in_place", "_blocks"].map(|form| format_ident!("{}{form}", source.name));
    let (results, body) =
        (tuple(vec![quote!(Self); sweep.sums.len()]), single(module, formula, &inputs, element));
    let sums = (outputs < sweep.sums.len())
        .then(|| tuple(vec![quote!(Self); sweep.sums.len() - outputs]))
        .map(|sums| quote!(-> #sums));
    let (hidden, count, stream) = (
        format_ident!("__{}", sweep.name),
        number(outputs + operands.len()),
        quote!(::gfsmith::__private::Stream),
    );
    let reads = (outputs..outputs + operands.len()).map(number);
    let names: Vec<_> =
        (0..sweep.sums.len()).map(|i| format_ident!("y{i}")).map(|name| quote!(#name)).collect();
    let (pattern, pass) =
        (tuple(names.clone()), formula.loops[0].map(|index| by_pass(module, &module.loops[index])));
    let each = each_element(
        &sweep.sums,
        &quote!(let #pattern = Self::#name(#(slices[#reads].get(i),)* #(#scalars),*);),
        &names,
    );
    let about = |text: &str| doc(&format!("`{}`{text}", source.text));
    let docs = [
        about(""),
        about(
            " along slices: one for each result that is no `sum`, one for each operand, and then the scalars.",
        ),
        about(" along slices, where the results take the place of the first operands."),
        about(
            " in place on each block of `values`, which has a run for each operand. Block i takes entry i of each scalar's slice.",
        ),
    ];
    let [on_elements, on_slices, on_first, on_blocks] = &docs;
    let attributes = quote! {
        ///
        /// # Panics
        /// When the lengths do not fit.
        #[inline]
        #[track_caller]
        #[allow(clippy::too_many_arguments, clippy::type_complexity)]
    };
    let in_place = source.has_in_place().then(|| {
        let (written, read) = operands.split_at(outputs);
        quote! {
            #on_first
            #attributes
            pub fn #in_place(#(#written: &mut [Self],)* #(#read: &[Self],)* #(#scalars: Self),*) #sums {
                #(let #written = #stream::of_mut(#written);)*
                Self::#hidden([#(#written,)* #(#written,)* #(#stream::of(#read)),*] #(, #scalars)*)
            }
        }
    });
    let blocks = source.has_blocks().then(|| {
        let short = formula.loops[1].map(|index| {
            let along = format_ident!("gfsmith_along_{}", module.loops[index].name);
            quote! {
                let spread = |[#(#operands),*]: [#stream<'_, u8>; _], [#(#scalars),*]: [#stream<'_, u8>; _], count| {
                    #along([#(#operands,)* #(#inputs),*], count).is_some()
                };
                if ::gfsmith::__private::short_blocks(values, run, [#(#scalars),*], spread) {
                    return;
                }
            }
        });
        quote! {
            #on_blocks
            #attributes
            pub fn #blocks(values: &mut [Self], run: usize, #(#scalars: &[Self]),*) {
                #short
                ::gfsmith::__private::each_block(values, run, [#(#scalars),*], |[#(#operands),*], [#(#scalars),*]| {
                    Self::#hidden([#(#operands,)* #(#operands),*], #(#scalars),*);
                });
            }
        }
    });
    quote! {
        #on_elements
        #[inline]
        #[must_use]
        #[allow(clippy::too_many_arguments, clippy::type_complexity, clippy::self_named_constructors)]
        pub fn #name(#(#inputs: Self),*) -> #results {
            #body
        }

        #[inline]
        #[track_caller]
        #[allow(clippy::too_many_arguments, clippy::type_complexity)]
        fn #hidden(slices: [#stream<'_, Self>; #count] #(, #scalars: Self)*) #sums {
            let count = ::gfsmith::__private::length(&slices);
            #pass
            #each
        }

        #on_slices
        #attributes
        pub fn #slices(#(#outs: &mut [Self],)* #(#operands: &[Self],)* #(#scalars: Self),*) #sums {
            Self::#hidden([#(#stream::of_mut(#outs),)* #(#stream::of(#operands)),*] #(, #scalars)*)
        }

        #in_place
        #blocks
    }
}
