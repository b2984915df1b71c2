//! The methods of formulas: the hidden ones that do the work, and those that a spec's formulas have.

use gfsmith_math::algebra::Poly;
use gfsmith_math::formula::{Parameter, Sweep, UserFormula};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::launch::{bits, run};
use super::slices::{by_pass, each_element, parts, tuple};
use super::{doc, number};
use crate::emit::{
    Action, Assignment, LoweredFormula, Module, Place, Single, Stage, Staged, operand,
    parameter_names,
};

/// A formula of more steps than this would take minutes to compile with its products inlined.
const MOST_INLINED: usize = 64;

/// The statements that compute a formula on single elements, and its results after those.
fn single(
    module: &Module,
    (sweep, single): (&Sweep, &Single),
    inputs: &[impl ToTokens],
    element: &dyn Fn(&Poly) -> TokenStream,
) -> (TokenStream, Vec<TokenStream>) {
    match single {
        Single::Fused(index) => {
            let operands: Vec<_> = inputs.iter().map(|name| bits(module, quote!(#name))).collect();
            let results = run(module, module.operations[*index].function, &operands);
            (quote!(let results = #results;), parts(module, quote!(results), sweep.sums.len()))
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
                    Action::IfZero => quote!(Self::__if_zero),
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
            let steps = steps.iter().map(step);
            (
                quote!(let #mutable values = [#(#inputs,)* #(#rest),*]; #(#steps)*),
                results.iter().map(at).collect(),
            )
        }
    }
}

/// The hidden methods of a formula: on single elements, and along slices.
pub(super) fn hidden(sweep: &Sweep) -> [Ident; 2] {
    ["__each_", "__"].map(|start| format_ident!("{start}{}", sweep.name))
}

/// The methods of a formula that a program may leave unused.
pub(super) fn names(formula: &LoweredFormula) -> Vec<String> {
    let has_each =
        formula.single.is_some() && formula.source.as_ref().is_none_or(UserFormula::has_slices);
    let hidden = hidden(&formula.sweep).into_iter().zip([has_each, formula.has_slices]);
    hidden
        .filter(|name| name.1)
        .map(|name| name.0.to_string())
        .chain(formula.source.iter().flat_map(UserFormula::names))
        .collect()
}

pub(super) fn numbered(stem: &str, count: usize) -> Vec<TokenStream> {
    (0..count).map(|i| format_ident!("{stem}{i}")).map(|name| quote!(#name)).collect()
}

/// What follows the parameters of a method along slices.
fn returned_sums(sweep: &Sweep, element: &TokenStream) -> Option<TokenStream> {
    let sums = tuple(vec![element.clone(); sweep.sums.len() - sweep.outputs()]);
    (!sums.is_empty()).then(|| quote!(-> #sums))
}

/// The statement that runs a formula's stages on each block, and returns its sums.
fn by_stages(
    module: &Module,
    formula: &LoweredFormula,
    staged: &Staged,
    scalars: &[Ident],
) -> TokenStream {
    let (sweep, inverter) = (
        &formula.sweep,
        if formula.single.is_some() { quote!(inv_slice) } else { quote!(__packed_inv_slice) },
    );
    let count = sweep.sums.len() - sweep.outputs();
    let (sums, terms, buffers) =
        (numbered("sum", count), numbered("term", count), numbered("buffer", staged.buffers));
    let prelude = staged.prelude.map(|index| &module.formulas[index].sweep);
    let own = || scalars.iter().map(|name| quote!(#name)).collect();
    let fixed = prelude.map_or_else(own, |sweep| numbered("fixed", sweep.sums.len()));
    let prelude = prelude.map(|sweep| {
        let (name, fixed) = (&hidden(sweep)[0], tuple(fixed.clone()));
        quote!(let #fixed = Self::#name(#(#scalars),*);)
    });
    let stage = |Stage { formula, slices, scalars, inverted }: &Stage| {
        let own = &module.formulas[*formula].sweep;
        let slice = |(i, &place): (usize, &Place)| match place {
            Place::Slice(index) => {
                let index = number(index);
                quote!(slices[#index].part(start, size))
            }
            Place::Buffer(index) => {
                let (way, buffer) =
                    (if i < own.outputs() { quote!(of_mut) } else { quote!(of) }, &buffers[index]);
                quote!(rt::Stream::#way(#buffer))
            }
        };
        let (slices, scalars) =
            (slices.iter().enumerate().map(slice), scalars.iter().map(|&i| &fixed[i]));
        let (name, inverted, all) =
            (&hidden(own)[1], inverted.iter().map(|&i| &buffers[i]), tuple(terms.clone()));
        let kept = own.sums.contains(&true).then(|| quote!(let #all =));
        quote!(#kept Self::#name([#(#slices),*] #(, #scalars)*); #(Self::#inverter(#inverted);)*)
    };
    let (stages, totals) = (staged.stages.iter().map(stage), tuple(sums.clone()));
    let [few, count, block] = [staged.few, staged.buffers, staged.block].map(number);
    quote! {
        if count > #few {
            #prelude
            #(let mut #sums = Self::ZERO;)*
            rt::each_stretch::<Self, #count, #block>(count, Self::ZERO, |start, size, [#(#buffers),*]| {
                #(#stages)*
                #(#sums += #terms;)*
            });
            return #totals;
        }
    }
}

/// The one method of a formula with arrays.
fn on_arrays(
    module: &Module,
    (formula, source, way): (&LoweredFormula, &UserFormula, &Single),
    element: &dyn Fn(&Poly) -> TokenStream,
) -> TokenStream {
    let kind = |parameter: &Parameter| {
        parameter.length.map(number).map_or(quote!(Self), |length| quote!([Self; #length]))
    };
    let names = Vec::from_iter(
        parameter_names(&source.inputs, None).iter().map(|name| format_ident!("{name}")),
    );
    let elements = names.iter().zip(&source.inputs).flat_map(|(name, input)| {
        (0..input.elements())
            .map(number)
            .map(move |i| input.length.map_or(quote!(#name), |_| quote!(#name[#i])))
    });
    let (statements, values) =
        single(module, (&formula.sweep, way), &Vec::from_iter(elements), element);
    let mut values = values.into_iter();
    let result = |result: &Parameter| {
        let own = values.by_ref().take(result.elements());
        if result.length.is_some() { quote!([#(#own),*]) } else { quote!(#(#own)*) }
    };
    let results = tuple(source.results.iter().map(result).collect());
    let (kinds, returned) =
        (source.inputs.iter().map(kind), tuple(source.results.iter().map(kind).collect()));
    let (name, about) = (format_ident!("{}", source.name), doc(&format!("`{}`", source.text)));
    quote! {
        #about
        #[must_use]
        #[allow(clippy::pedantic, clippy::too_many_arguments, clippy::type_complexity, clippy::self_named_constructors)]
        pub fn #name(#(#names: #kinds),*) -> #returned {
            #statements
            #results
        }
    }
}

/// All the methods of one formula.
pub(super) fn methods(
    module: &Module,
    formula: &LoweredFormula,
    element: &dyn Fn(&Poly) -> TokenStream,
) -> TokenStream {
    if let (Some(source), Some(way), false) = (&formula.source, &formula.single, formula.has_slices)
    {
        return on_arrays(module, (formula, source, way), element);
    }
    let (sweep, passes) = (&formula.sweep, module.with_passes());
    let inputs: Vec<Ident> = (0..sweep.operation.meaning.inputs.len())
        .map(|i| format_ident!("{}", operand(i)))
        .collect();
    let ([each, along], scalars) = (hidden(sweep), &inputs[sweep.operands()..]);
    let results = tuple(vec![quote!(Self); sweep.sums.len()]);
    let body = formula.single.iter().map(|way| {
        let (statements, results) = single(module, (sweep, way), &inputs, element);
        [statements, tuple(results)].into_iter().collect::<TokenStream>()
    });
    let parameters = quote!(#(#inputs: Self),*);
    let along = formula.has_slices.then(|| {
        let slices = sweep.outputs() + sweep.operands();
        let (reads, names) =
            ((sweep.outputs()..slices).map(number), numbered("y", sweep.sums.len()));
        let (pattern, count, sums) =
            (tuple(names.clone()), number(slices), returned_sums(sweep, &quote!(Self)));
        let pass = formula.loops[0].map(|index| by_pass(&passes, &passes.loops[index]));
        let stages =
            formula.staged.as_ref().map(|staged| by_stages(module, formula, staged, scalars));
        let compute = quote!(let #pattern = Self::#each(#(slices[#reads].get(i),)* #(#scalars),*););
        let singly = match sweep.sums.len() - sweep.outputs() {
            _ if formula.single.is_some() => each_element(&sweep.sums, &compute, &names),
            0 => quote!(),
            sums => tuple(vec![quote!(Self::ZERO); sums]),
        };
        quote! {
            #[inline]
            #[track_caller]
            #[allow(clippy::too_many_arguments, clippy::type_complexity, clippy::needless_return)]
            fn #along(slices: [rt::Stream<'_, Self>; #count] #(, #scalars: Self)*) #sums {
                let count = rt::length(&slices);
                #pass
                #stages
                #singly
            }
        }
    });
    let public = formula
        .source
        .as_ref()
        .map(|source| public(formula, source, &Owner::of_elements(&passes, formula, &inputs)));
    quote! {
        #(#[inline]
        #[allow(clippy::too_many_arguments, clippy::type_complexity)]
        fn #each(#parameters) -> #results {
            #body
        })*

        #along
        #public
    }
}

/// The body of a formula's method on blocks, whose inputs have these names.
fn on_blocks(passes: &Module, formula: &LoweredFormula, inputs: &[Ident]) -> TokenStream {
    let ((operands, scalars), along) =
        (inputs.split_at(formula.sweep.operands()), &hidden(&formula.sweep)[1]);
    let short = formula.loops[1].map(|index| {
        let along = format_ident!("gfsmith_along_{}", passes.loops[index].name);
        let longest = number(formula.gathered);
        quote! {
            let spread = |[#(#operands),*]: [rt::Stream<'_, u8>; _], [#(#scalars),*]: [rt::Stream<'_, u8>; _], count| {
                #along([#(#operands,)* #(#inputs),*], count).is_some()
            };
            if rt::short_blocks(values, [run, #longest], scalars, spread) {
                return;
            }
        }
    });
    quote! {
        #short
        rt::each_block(values, run, scalars, |[#(#operands),*], [#(#scalars),*]| {
            Self::#along([#(#operands,)* #(#operands),*], #(#scalars),*);
        });
    }
}

/// The type that a formula's public methods are on: the field's own, or its packed one.
pub(super) struct Owner {
    /// The type of a scalar and of a sum.
    pub element: TokenStream,
    /// The hidden method along slices, and the functions that make its streams: to read, and to write.
    pub along: TokenStream,
    pub streams: [TokenStream; 2],
    /// The hidden method on single values. Without one, those are slices of one.
    pub each: Option<TokenStream>,
    /// The body of the method on blocks of runs.
    pub on_blocks: TokenStream,
}

impl Owner {
    /// The hidden methods call the inputs by these `letters`.
    fn of_elements(passes: &Module, formula: &LoweredFormula, letters: &[Ident]) -> Self {
        let [each, along] = hidden(&formula.sweep).map(|name| quote!(Self::#name));
        let streams = [quote!(rt::Stream::of), quote!(rt::Stream::of_mut)];
        Self {
            element: quote!(Self),
            along,
            streams,
            each: Some(each),
            on_blocks: on_blocks(passes, formula, letters),
        }
    }
}

/// The methods that users call.
pub(super) fn public(formula: &LoweredFormula, source: &UserFormula, owner: &Owner) -> TokenStream {
    let (sweep, Owner { element, along, streams: [of, of_mut], each, on_blocks }) =
        (&formula.sweep, owner);
    let inputs: Vec<Ident> =
        parameter_names(&source.inputs, None).iter().map(|name| format_ident!("{name}")).collect();
    let ((operands, scalars), outs) =
        (inputs.split_at(sweep.operands()), numbered("out", sweep.outputs()));
    let [name, slices, in_place, blocks] =
        ["", "_slices", "_in_place", "_blocks"].map(|form| format_ident!("{}{form}", source.name));
    let kind = |&is_sum: &bool| if is_sum { element.clone() } else { quote!(Self) };
    let (results, sums) =
        (tuple(sweep.sums.iter().map(kind).collect()), returned_sums(sweep, element));
    let [about_elements, about_slices, about_first, about_blocks] = [
        "",
        " along slices: one for each result that is no `sum`, one for each operand, and then the scalars.",
        " along slices, where the results take the place of the first operands.",
        " in place on each block of `values`, which has a run for each operand. Block i takes entry i of each scalar's slice.",
    ]
    .map(|text| doc(&format!("`{}`{text}", source.text)));
    let attributes = quote! {
        ///
        /// # Panics
        /// When the lengths do not fit.
        #[inline]
        #[track_caller]
        #[allow(clippy::too_many_arguments, clippy::type_complexity)]
    };
    let single = each.as_ref().map_or_else(
        || by_slices_of_one(sweep, &slices, &inputs),
        |each| quote!(#each(#(#inputs),*)),
    );
    let in_place = source.has_in_place().then(|| {
        let (written, read) = operands.split_at(outs.len());
        quote! {
            #about_first
            #attributes
            pub fn #in_place(#(#written: &mut [Self],)* #(#read: &[Self],)* #(#scalars: #element),*) #sums {
                #(let #written = #of_mut(#written);)*
                #along([#(#written,)* #(#written,)* #(#of(#read)),*] #(, #scalars)*)
            }
        }
    });
    let blocks = source.has_blocks().then(|| {
        quote! {
            #about_blocks
            #attributes
            pub fn #blocks(values: &mut [Self], run: usize, #(#scalars: &[#element]),*) {
                let scalars = [#(#scalars),*];
                #on_blocks
            }
        }
    });
    quote! {
        #about_elements
        #[inline]
        #[must_use]
        #[allow(clippy::too_many_arguments, clippy::type_complexity, clippy::self_named_constructors)]
        pub fn #name(#(#operands: Self,)* #(#scalars: #element),*) -> #results {
            #single
        }

        #about_slices
        #attributes
        pub fn #slices(#(#outs: &mut [Self],)* #(#operands: &[Self],)* #(#scalars: #element),*) #sums {
            #along([#(#of_mut(#outs),)* #(#of(#operands)),*] #(, #scalars)*)
        }

        #in_place
        #blocks
    }
}

/// The body of a formula's method on single values, by its method `slices`.
fn by_slices_of_one(sweep: &Sweep, slices: &Ident, inputs: &[Ident]) -> TokenStream {
    let ((operands, scalars), names) =
        (inputs.split_at(sweep.operands()), numbered("out", sweep.sums.len()));
    let [outs, sums] = [false, true].map(|kind| {
        Vec::from_iter(
            names.iter().zip(&sweep.sums).filter(|name| *name.1 == kind).map(|name| name.0.clone()),
        )
    });
    let call = quote! {
        Self::#slices(#(::core::slice::from_mut(&mut #outs),)* #(::core::slice::from_ref(&#operands),)* #(#scalars),*)
    };
    if outs.is_empty() {
        return call;
    }
    let (kept, results) = (tuple(sums), tuple(names));
    let kept = (!kept.is_empty()).then(|| quote!(let #kept =));
    quote!(#(let mut #outs = Self::ZERO;)* #kept #call; #results)
}
