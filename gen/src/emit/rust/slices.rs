//! A field's loops over slices.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::launch::{bits, run, type_of};
use super::{doc, number};
use crate::emit::{Loop, Module, operand};
use crate::program::{Pass, lanes_for, stored_bits};

/// The type that tells the runtime's loop what to do with each block.
pub(super) fn pass(module: &Module, each: &Loop, pass: Pass) -> TokenStream {
    let (step, name) = (&module.program()[pass.step], type_of(module, pass.step));
    let (outputs, operands) =
        (each.outputs(), module.operations[each.each].operands.len() - each.scalars);
    let [lanes, results] = module.shape(pass.step);
    let (first_term, function) = (outputs * lanes, format_ident!("{}", step.signature.name));
    let prepared = step.signature.operands.get(operands).map(|&bits| number(lanes_for(bits)));
    let (field, scalars) =
        prepared.map(|lanes| (quote!((pub Bits<#lanes>)), quote!(&self.0.spread()))).unzip();
    let (reads, terms) =
        ((outputs..outputs + operands).map(number), (first_term..results).map(number));
    let (slices, starts) = ((0..outputs).map(number), (0..outputs).map(|i| number(i * lanes)));
    let [count, sums, group, size, outputs, lanes] = [
        outputs + operands,
        results - first_term,
        pass.group,
        stored_bits(module.degree) / 8,
        outputs,
        lanes,
    ]
    .map(number);
    let flags = [("CLMUL", step.cost.clmul > 0), ("SPLITS", step.cost.splits())];
    let flags = flags.into_iter().filter(|flag| flag.1).map(|flag| format_ident!("{}", flag.0));
    let cpus = super::launch::cpus(module);
    quote! {
        #[derive(Clone, Copy)]
        pub struct #name #field;

        impl Pass<#count, #sums> for #name {
            const GROUP: usize = #group;
            const SIZES: [usize; #count] = [#size; #count];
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
    }
}

/// The method that runs a loop, and returns its sums.
pub(super) fn method(module: &Module, each: &Loop) -> TokenStream {
    let (operation, name) = (&module.operations[each.each], format_ident!("__{}", each.name));
    let (outputs, operands) = (each.outputs(), operation.operands.len() - each.scalars);
    let scalars: Vec<Ident> =
        (0..each.scalars).map(|i| format_ident!("{}", operand(operands + i))).collect();
    let factors: Vec<_> = scalars.iter().map(|name| bits(module, quote!(#name))).collect();
    let part = |from: &str, i: usize| {
        let (from, first) = (format_ident!("{from}"), number(i * module.lanes()));
        quote!(Self::__from_bits(#from.part(#first)))
    };
    let reads =
        (outputs..outputs + operands).map(number).map(|i| bits(module, quote!(slices[#i].get(i))));
    let one = run(module, operation.function, &reads.chain(factors.clone()).collect::<Vec<_>>());
    let sums: Vec<Ident> =
        (outputs..each.sums.len()).map(|i| format_ident!("sum{}", i - outputs)).collect();
    let (mut next_sum, mut next_output) = (sums.iter(), (0..).map(number));
    let stores =
        each.sums.iter().enumerate().map(|(i, &is_sum)| match (is_sum, part("results", i)) {
            (true, value) => next_sum.next().map(|sum| quote!(#sum += #value;)),
            (false, value) => {
                next_output.next().map(|output| quote!(slices[#output].set(i, #value);))
            }
        });
    let stores: Vec<_> = stores.collect();
    let tuple = |items: Vec<TokenStream>| match &items[..] {
        [] | [_] => items.into_iter().collect(),
        _ => quote!((#(#items),*)),
    };
    let by_pass = each.pass.map(|pass| {
        let (few, step, zero) = (number(pass.few), type_of(module, pass.step), [quote!(&v1::Bits::ZERO)]);
        let prepared = pass.prepare.map(|f| run(module, f, if factors.is_empty() { &zero } else { &factors })).into_iter();
        let terms = quote!(kernels::pass(kernels::#step #((#prepared))*, slices.map(kernels::Stream::bytes)));
        let all = pass.finish.map(|f| run(module, f, &[quote!(&#terms)])).map_or(terms, |sums| quote!(let sums = #sums));
        let sums = tuple((0..sums.len()).map(|i| part("sums", i)).collect());
        quote!(if count > #few { #all; return #sums; })
    });
    let result = (!sums.is_empty()).then(|| tuple(vec![quote!(Self); sums.len()])).into_iter();
    let (count, totals) =
        (number(outputs + operands), tuple(sums.iter().map(|sum| quote!(#sum)).collect()));
    let doc = doc(&format!("Along slices: {}.", operation.result));
    quote! {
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
    }
}
