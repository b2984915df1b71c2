//! Loops over slices.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::launch::{bits, run, type_of, with_gfni};
use super::{doc, number};
use crate::emit::{Module, SliceLoop, operand};
use crate::program::lanes::lanes_for;
use crate::program::{Class, FunctionId, Pass, Scaling};

/// The type that tells the runtime's loop what to do with each block.
pub(super) fn pass(module: &Module, each: &SliceLoop, pass: Pass) -> TokenStream {
    let (step, name) = (&module.program()[pass.step], type_of(module, pass.step));
    let (outputs, results) = (each.outputs(), module.shape(pass.step)[1]);
    let (lanes, function) =
        (pass.group * each.sizes[0] / 16, format_ident!("{}", step.signature.name));
    let prepared =
        step.signature.operands.get(each.operands()).map(|&bits| number(lanes_for(bits)));
    let (field, scalars) =
        prepared.as_ref().map(|lanes| (quote!((pub Bits<#lanes>)), quote!(scalars))).unzip();
    let (spread, spreading, parameter) = match prepared {
        Some(lanes) => (quote!([L; #lanes]), quote!(self.0.spread_into(room)), quote!(scalars)),
        None => (quote!([L; 0]), quote!(room.write([])), quote!(_)),
    };
    let (reads, terms) =
        ((outputs..each.sizes.len()).map(number), (outputs * lanes..results).map(number));
    let (slices, starts) = ((0..outputs).map(number), (0..outputs).map(|i| number(i * lanes)));
    let [count, sums, group, outputs, lanes] =
        [each.sizes.len(), terms.len(), pass.group, outputs, lanes].map(number);
    let cost = module.kernels.cost(pass.leader.unwrap_or(pass.step));
    let flags = [
        ("CLMUL", cost.clmul > 0),
        ("SPLITS", cost.splits()),
        ("PLANES", pass.leader.is_some()),
        ("INTEGERS", module.has_slots()),
    ];
    let flags = flags.into_iter().filter(|flag| flag.1).map(|flag| format_ident!("{}", flag.0));
    let (cpus, sizes) = (super::launch::cpus(module), each.sizes.iter().copied().map(number));
    let scaling = pass
        .scaling
        .zip(pass.prepare)
        .map(|(parts, prepare)| scaling(module, &name, parts, prepare));
    quote! {
        #[derive(Clone, Copy)]
        pub struct #name #field;

        impl Pass<#count, #sums> for #name {
            const GROUP: usize = #group;
            const SIZES: [usize; #count] = [#(#sizes),*];
            const OUTPUTS: usize = #outputs;
            #(const #flags: bool = true;)*
            #cpus

            type Spread<L: Lane> = #spread;

            #[inline(always)]
            fn spread<'a, L: Lane>(&self, room: &'a mut ::core::mem::MaybeUninit<#spread>) -> &'a #spread {
                #spreading
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn step<B: Backend>(#parameter: &Self::Spread<B::Lane>, cpu: B, block: Block<Self, #count, #sums>) -> [B::Lane; #sums] {
                let results = #function(cpu, #(&block.read(#reads),)* #scalars);
                #(block.write::<_, #lanes>(#slices, &results, #starts);)*
                [#(results[#terms]),*]
            }
        }

        #scaling
    }
}

/// The parts of the pass `name`, by which the runtime applies a matrix.
fn scaling(module: &Module, name: &Ident, parts: Scaling, prepare: FunctionId) -> TokenStream {
    let function = |id: FunctionId| format_ident!("{}", module.kernels.signature(id).name);
    let [lanes, table] = [parts.mul, prepare].map(|id| number(module.shape(id)[1]));
    let maps = parts.maps.into_iter().flatten().map(function);
    let (ways, clmul) = ([quote!(enter), quote!(leave)], module.kernels.cost(prepare).clmul > 0);
    let [prepare, mul] = [prepare, parts.mul].map(function);
    let group = parts.prepare_group.map(function).into_iter();
    quote! {
        impl Scaling<#lanes, #table> for #name {
            const PREPARES_BY_CLMUL: bool = #clmul;

            #[inline(always)]
            fn prepare<B: Backend>(cpu: B, a: &[B::Lane; 1]) -> [B::Lane; #table] {
                #prepare(cpu, a)
            }

            #[inline(always)]
            fn times<B: Backend>(cpu: B, a: &[B::Lane; #lanes], b: &[B::Lane; #table]) -> [B::Lane; #lanes] {
                #mul(cpu, a, b)
            }

            #(const PREPARES_GROUPS: bool = true;

            #[inline(always)]
            fn prepare_group<B: Backend>(cpu: B, a: &[B::Lane; #lanes], keep: impl ::core::ops::FnOnce(&[B::Lane])) {
                keep(&#group(cpu, a));
            })*

            #(#[inline(always)]
            fn #ways<B: Backend>(cpu: B, a: &[B::Lane; #lanes]) -> [B::Lane; #lanes] {
                #maps(cpu, a)
            })*
        }
    }
}

fn scalars(each: &SliceLoop) -> Vec<Ident> {
    (0..each.scalars).map(|i| format_ident!("{}", operand(each.operands() + i))).collect()
}

/// The function that runs this CPU's pass of a loop, if that is worth it, and returns its sums.
pub(super) fn along(module: &Module, each: &SliceLoop) -> TokenStream {
    let (name, scalars, zero) =
        (format_ident!("gfsmith_along_{}", each.name), scalars(each), [quote!(&rt::Bits::ZERO)]);
    let factors: Vec<_> = scalars.iter().map(|name| quote!(#name)).collect();
    let is_read = each.passes.all().any(|pass| pass.prepare.is_some());
    let scalars = factors.iter().map(|name| if is_read { name.clone() } else { quote!(_) });
    let way = |pass: Option<Pass>, driver: TokenStream| {
        let Some(pass) = pass else { return quote!(::core::option::Option::None) };
        let (few, step) = (number(pass.few), type_of(module, pass.step));
        let prepared = pass
            .prepare
            .iter()
            .map(|&f| run(module, f, if factors.is_empty() { &zero } else { &factors }));
        let mut terms = quote!(#driver(kernels::#step #((#prepared))*, slices));
        let mut is_worth = quote!(count > #few);
        if module.has_slots() {
            terms.extend(quote!(?));
            is_worth.extend(quote!(&& kernels::has_vectors::<kernels::#step, _, _>(count)));
        }
        let sums = pass.finish.map(|f| run(module, f, &[quote!(&#terms)])).unwrap_or(terms);
        quote!(if #is_worth { ::core::option::Option::Some(#sums) } else { ::core::option::Option::None })
    };
    let driver =
        if module.has_slots() { quote!(kernels::pass_on_vectors) } else { quote!(kernels::pass) };
    let base = way(each.passes.own(Class::Base), driver);
    let body = match each.passes.own(Class::Gfni) {
        None => base,
        twin => with_gfni(way(twin, quote!(cpu.pass)), base),
    };
    let [count, lanes, sums] =
        [each.sizes.len(), module.lanes(), module.lanes() * (each.sums.len() - each.outputs())]
            .map(number);
    quote! {
        #[inline]
        #[track_caller]
        #[allow(clippy::too_many_arguments, clippy::needless_question_mark)]
        pub fn #name(slices: [kernels::Stream<'_, u8>; #count], count: usize #(, #scalars: &rt::Bits<#lanes>)*) -> ::core::option::Option<rt::Bits<#sums>> {
            #body
        }
    }
}

/// The function that runs a loop on planes of bits, and returns its sums.
pub(super) fn along_words(module: &Module, each: &SliceLoop) -> Option<TokenStream> {
    let (name, scalars) = (format_ident!("gfsmith_along_{}", each.name), scalars(each));
    let step =
        format_ident!("{}", module.kernels.signature(each.passes.own(Class::Base)?.step).name);
    let (operands, sums) = (
        (0..each.operands()).map(|i| format_ident!("{}", operand(i))).collect::<Vec<_>>(),
        &each.sums,
    );
    let [count, lanes] = [each.sizes.len(), sums.len() - each.outputs()].map(number);
    Some(quote! {
        #[inline]
        #[allow(clippy::too_many_arguments)]
        pub fn #name(slices: [kernels::Stream<'_, u8>; #count], count: usize #(, #scalars: &rt::Bits<1>)*) -> ::core::option::Option<rt::Bits<#lanes>> {
            let step = |[#(#operands),*]: [_; _]| kernels::#step(#(&#operands,)* #(&kernels::word::split(#scalars)),*);
            (count > 0).then(|| kernels::on_planes(&slices, &[#(#sums),*], step))
        }
    })
}

/// Several values as a tuple, and one as itself.
pub(super) fn tuple(items: Vec<TokenStream>) -> TokenStream {
    match &items[..] {
        [] | [_] => items.into_iter().collect(),
        _ => quote!((#(#items),*)),
    }
}

/// The statement that hands a loop to its pass, and returns the sums if that has run.
pub(super) fn by_pass(module: &Module, each: &SliceLoop) -> TokenStream {
    let (along, factors) = (format_ident!("gfsmith_along_{}", each.name), scalars(each));
    let factors = factors.iter().map(|name| bits(module, quote!(#name)));
    let call = quote!(#along(slices.map(rt::Stream::bytes), count #(, #factors)*));
    match parts(module, quote!(sums), each.sums.len() - each.outputs()) {
        sums if sums.is_empty() => quote!(if #call.is_some() { return; }),
        sums => {
            let sums = tuple(sums);
            quote!(if let ::core::option::Option::Some(sums) = #call { return #sums; })
        }
    }
}

/// The elements that follow one another in some `Bits`.
pub(super) fn parts(module: &Module, from: TokenStream, count: usize) -> Vec<TokenStream> {
    let firsts = (0..count).map(|i| number(i * module.lanes()));
    let part = |first| match module.has_slots() {
        true => quote!(rt::value_at(&#from, #first)),
        false => quote!(Self::__from_bits(#from.part(#first))),
    };
    firsts.map(part).collect()
}

/// The loop over single elements, and its sums. `compute` gives the `results` for element `i`.
pub(super) fn each_element(
    is_sum: &[bool],
    compute: &TokenStream,
    results: &[TokenStream],
) -> TokenStream {
    let of_kind = |kind: bool| {
        results.iter().zip(is_sum).filter(move |result| *result.1 == kind).map(|result| result.0)
    };
    let sums: Vec<Ident> = (0..of_kind(true).count()).map(|i| format_ident!("sum{i}")).collect();
    let (outputs, terms, places) = (of_kind(false), of_kind(true), (0..).map(number));
    let totals = tuple(sums.iter().map(|sum| quote!(#sum)).collect());
    quote! {
        #(let mut #sums = Self::ZERO;)*
        for i in 0..count {
            #compute
            #(slices[#places].set(i, #outputs);)*
            #(#sums += #terms;)*
        }
        #totals
    }
}

/// The method that runs a built-in loop, and returns its sums.
pub(super) fn method(module: &Module, each: &SliceLoop) -> Option<TokenStream> {
    let (operation, name) = (&module.operations[each.each?], format_ident!("__{}", each.name));
    let (outputs, scalars) = (each.outputs(), scalars(each));
    let reads = (outputs..each.sizes.len()).map(number).map(|i| quote!(slices[#i].get(i)));
    let inputs =
        reads.chain(scalars.iter().map(|name| quote!(#name))).map(|input| bits(module, input));
    let one = run(module, operation.function, &inputs.collect::<Vec<_>>());
    let singly = each_element(
        &each.sums,
        &quote!(let results = #one;),
        &parts(module, quote!(results), each.sums.len()),
    );
    let pass = (!each.passes.is_empty()).then(|| by_pass(module, each));
    let result = (outputs < each.sums.len()).then(|| quote!(-> Self));
    let (count, doc) = (number(each.sizes.len()), doc(&format!("Along slices: {}.", each.result)));
    Some(quote! {
        #doc
        #[inline]
        #[track_caller]
        fn #name(slices: [kernels::Stream<'_, Self>; #count] #(, #scalars: Self)*) #result {
            let count = kernels::length(&slices);
            #pass
            #singly
        }
    })
}

/// The method that runs the driver for matrices, if the passes have one.
pub(super) fn scalings(module: &Module) -> Option<TokenStream> {
    let by = |pass: Pass, driver: TokenStream| {
        let step = type_of(module, pass.step);
        quote!(#driver::<kernels::#step, _, _, _>(matrices))
    };
    let [base, twin] = Class::ALL.map(|class| module.matrix_passes()?.own(class));
    let base = by(base?, quote!(kernels::apply_scalings));
    let twin =
        twin.filter(|twin| twin.scaling.is_some()).map(|twin| by(twin, quote!(cpu.apply_scalings)));
    let body = twin.map_or(base.clone(), |twin| with_gfni(twin, base));
    Some(quote! {
        #[inline]
        fn __scalings(matrices: rt::Matrices<'_, '_, Self>) {
            #body
        }
    })
}

/// The hidden items by which `Field` reaches this type's passes.
pub(super) fn hooks(module: &Module, is_exposed: bool) -> TokenStream {
    let matrix = match module.matrix_passes() {
        Some(_) => quote!(rt::slices!(@driven_matrix);),
        None => quote!(rt::operation!(@plain_matrix);),
    };
    let bytes = match module.degree {
        4 if module
            .loops
            .iter()
            .any(|each| each.name == "nibbles" && each.passes.own(Class::Base).is_some()) =>
        {
            Some(quote!(nibbles))
        }
        8 | 16 | 32 | 64 | 128 => Some(quote!(elements)),
        _ => None,
    };
    let bytes = bytes
        .filter(|_| is_exposed && module.loops.iter().any(|each| each.name == "mul_add"))
        .into_iter();
    quote!(#matrix #(rt::slices!(@packed #bytes);)*)
}
