//! Loops over slices.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::launch::{bits, run, type_of, with_gfni};
use super::{doc, number};
use crate::emit::{Loop, Module, operand};
use crate::program::{FunctionId, Pass, Scaling, lanes_for};

/// The type that tells the runtime's loop what to do with each block.
pub(super) fn pass(module: &Module, each: &Loop, pass: Pass) -> TokenStream {
    let (step, name) = (&module.program()[pass.step], type_of(module, pass.step));
    let (outputs, results) = (each.outputs(), module.shape(pass.step)[1]);
    let (lanes, function) =
        (pass.group * each.sizes[0] / 16, format_ident!("{}", step.signature.name));
    let prepared =
        step.signature.operands.get(each.operands()).map(|&bits| number(lanes_for(bits)));
    let (field, scalars) =
        prepared.map(|lanes| (quote!((pub Bits<#lanes>)), quote!(&self.0.spread()))).unzip();
    let (reads, terms) =
        ((outputs..each.sizes.len()).map(number), (outputs * lanes..results).map(number));
    let (slices, starts) = ((0..outputs).map(number), (0..outputs).map(|i| number(i * lanes)));
    let [count, sums, group, outputs, lanes] =
        [each.sizes.len(), terms.len(), pass.group, outputs, lanes].map(number);
    let flags = [("CLMUL", step.cost.clmul > 0), ("SPLITS", step.cost.splits())];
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

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn step<B: Backend>(&self, cpu: B, block: Block<Self, #count, #sums>) -> [B::Lane; #sums] {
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

            #(#[inline(always)]
            fn #ways<B: Backend>(cpu: B, a: &[B::Lane; #lanes]) -> [B::Lane; #lanes] {
                #maps(cpu, a)
            })*
        }
    }
}

fn scalars(each: &Loop) -> Vec<Ident> {
    (0..each.scalars).map(|i| format_ident!("{}", operand(each.operands() + i))).collect()
}

/// The function that runs this CPU's pass of a loop, if that is worth it, and returns its sums.
pub(super) fn along(module: &Module, each: &Loop) -> TokenStream {
    let (name, scalars, zero) =
        (format_ident!("gfsmith_along_{}", each.name), scalars(each), [quote!(&v1::Bits::ZERO)]);
    let factors: Vec<_> = scalars.iter().map(|name| quote!(#name)).collect();
    let way = |pass: Option<Pass>, driver: TokenStream| {
        let Some(pass) = pass else { return quote!(::core::option::Option::None) };
        let (few, step) = (number(pass.few), type_of(module, pass.step));
        let prepared = pass
            .prepare
            .iter()
            .map(|&f| run(module, f, if factors.is_empty() { &zero } else { &factors }));
        let terms = quote!(#driver(kernels::#step #((#prepared))*, slices));
        let sums = pass.finish.map(|f| run(module, f, &[quote!(&#terms)])).unwrap_or(terms);
        quote!(if count > #few { ::core::option::Option::Some(#sums) } else { ::core::option::Option::None })
    };
    let base = way(each.passes[0], quote!(kernels::pass));
    let body = match each.passes[1] {
        None => base,
        twin => with_gfni(way(twin, quote!(cpu.pass)), base),
    };
    let [count, lanes, sums] =
        [each.sizes.len(), module.lanes(), module.lanes() * (each.sums.len() - each.outputs())]
            .map(number);
    quote! {
        #[inline]
        #[track_caller]
        pub fn #name(slices: [kernels::Stream<'_, u8>; #count], count: usize #(, #scalars: &v1::Bits<#lanes>)*) -> ::core::option::Option<v1::Bits<#sums>> {
            #body
        }
    }
}

/// Several values as a tuple, and one as itself.
pub(super) fn tuple(items: Vec<TokenStream>) -> TokenStream {
    match &items[..] {
        [] | [_] => items.into_iter().collect(),
        _ => quote!((#(#items),*)),
    }
}

/// The method that runs a loop, and returns its sums.
pub(super) fn method(module: &Module, each: &Loop) -> Option<TokenStream> {
    let (operation, name) = (&module.operations[each.each?], format_ident!("__{}", each.name));
    let (outputs, scalars) = (each.outputs(), scalars(each));
    let factors: Vec<_> = scalars.iter().map(|name| bits(module, quote!(#name))).collect();
    let part = |from: &str, i: usize| {
        let (from, first) = (format_ident!("{from}"), number(i * module.lanes()));
        quote!(Self::__from_bits(#from.part(#first)))
    };
    let reads =
        (outputs..each.sizes.len()).map(number).map(|i| bits(module, quote!(slices[#i].get(i))));
    let one = run(module, operation.function, &reads.chain(factors.clone()).collect::<Vec<_>>());
    let sums: Vec<Ident> =
        (outputs..each.sums.len()).map(|i| format_ident!("sum{}", i - outputs)).collect();
    let (mut next_sum, mut next_output) = (sums.iter(), (0..).map(number));
    let store = |(i, &is_sum): (usize, &bool)| match (is_sum, part("results", i)) {
        (true, value) => next_sum.next().map(|sum| quote!(#sum += #value;)),
        (false, value) => next_output.next().map(|output| quote!(slices[#output].set(i, #value);)),
    };
    let stores: Vec<_> = each.sums.iter().enumerate().map(store).collect();
    let by_pass = each.passes.iter().any(Option::is_some).then(|| {
        let along = format_ident!("gfsmith_along_{}", each.name);
        let call = quote!(#along(slices.map(kernels::Stream::bytes), count #(, #factors)*));
        let results = tuple((0..sums.len()).map(|i| part("sums", i)).collect());
        let test = if sums.is_empty() {
            quote!(#call.is_some())
        } else {
            quote!(let ::core::option::Option::Some(sums) = #call)
        };
        quote!(if #test { return #results; })
    });
    let result = (!sums.is_empty()).then(|| tuple(vec![quote!(Self); sums.len()])).into_iter();
    let (count, totals) =
        (number(each.sizes.len()), tuple(sums.iter().map(|sum| quote!(#sum)).collect()));
    let doc = doc(&format!("Along slices: {}.", each.result));
    Some(quote! {
        #doc
        #[inline]
        #[track_caller]
        fn #name(slices: [kernels::Stream<'_, Self>; #count] #(, #scalars: Self)*) #(-> #result)* {
            let count = kernels::length(&slices);
            #by_pass
            #(let mut #sums = Self::ZERO;)*
            for i in 0..count {
                let results = #one;
                #(#stores)*
            }
            #totals
        }
    })
}

/// The hidden items by which `Field` reaches this type's passes.
pub(super) fn hooks(module: &Module, is_exposed: bool) -> TokenStream {
    let by = |pass: Pass, driver: TokenStream| {
        let step = type_of(module, pass.step);
        pass.scaling
            .map(|_| quote!(#driver::<kernels::#step, _, _, _>(outputs, matrix, inputs, adds)))
    };
    let matrix = module.loops.iter().find_map(|Loop { passes: [base, twin], .. }| {
        let base = by((*base)?, quote!(kernels::apply_scalings))?;
        let twin = twin.and_then(|twin| by(twin, quote!(cpu.apply_scalings)));
        let body = twin.map_or(base.clone(), |twin| with_gfni(twin, base));
        Some(quote! {
            #[inline]
            #[track_caller]
            fn __mul_matrix(outputs: &mut [&mut [Self]], matrix: &[Self], inputs: &[&[Self]], adds: bool) {
                #body
            }
        })
    });
    let bytes = match module.degree {
        4 if module.loops.iter().any(|each| each.name == "nibbles" && each.passes[0].is_some()) => {
            Some(quote!(nibbles))
        }
        8 | 16 | 32 | 64 | 128 => Some(quote!(elements)),
        _ => None,
    };
    let bytes = bytes.filter(|_| is_exposed).into_iter();
    quote!(#matrix #(kernels::slices!(@packed #bytes);)*)
}
