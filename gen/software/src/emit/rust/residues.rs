//! A program on residues, as `const` functions on arrays.

use gfsmith_math::formula::Role;
use gfsmith_math::spec::Op;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::field::{Parts, wanted};
use super::{Reader, doc, number};
use crate::emit::residues::{Syntax, statements};
use crate::emit::{Facts, Module, Operation, operand};
use crate::program::residues::{Body, Function, Node, Reduction, Step};
use crate::target::Multiplier;

struct Rust;

impl Syntax for Rust {
    fn input(&self, operand: &str, index: usize) -> String {
        format!("{operand}[{index}] as u64")
    }

    fn number(&self, value: u64) -> String {
        value.to_string()
    }

    fn reduce(&self, way: Reduction, argument: String) -> String {
        format!("{}::<P>({argument})", way.name())
    }

    fn product(&self, a: String, b: String, is_constant: bool) -> String {
        format!("{}::<P>({a}, {b})", if is_constant { "scaled" } else { "times" })
    }
}

fn body(module: &Module, function: &Function, reader: Reader) -> TokenStream {
    let (word, signature) = (format_ident!("u{}", module.word_bits), &function.signature);
    let (inputs, outputs) = (number(signature.operands[0]), number(signature.result));
    match &function.body {
        Body::Code(code) => {
            let (lines, result) = statements(code, &Rust);
            let lines = lines.iter().enumerate().map(|(i, (comment, expression))| {
                let (name, comment) = (format_ident!("t{i}"), reader.comment(*comment));
                let expression: TokenStream = expression.parse().expect("an expression is tokens");
                quote!(#comment let #name: u64 = #expression;)
            });
            let result = result.iter().map(|i| format_ident!("t{i}"));
            quote!(#(#lines)* [#(#result as #word),*])
        }
        Body::Calls(steps) => calls(module, signature.operands.len(), steps),
        Body::Convolution(None) => quote!(convolve::<P, #inputs, #outputs>(a, b)),
        Body::Convolution(Some(packing)) => {
            let words = number(signature.operands[0].div_ceil(packing.slots));
            let (slots, width) = (number(packing.slots), number(packing.width as usize));
            quote!(convolve_packed::<P, #inputs, #outputs, #words>(a, b, #slots, #width))
        }
        Body::Matrix(rows) => {
            let (sizes, count) =
                (rows.iter().map(|row| number(row.len())), number(rows.concat().len()));
            let columns = rows.iter().flatten().map(|entry| Literal::u16_unsuffixed(entry.0));
            let factors = rows.iter().flatten().map(|entry| Literal::u32_unsuffixed(entry.1));
            quote! {
                static SIZES: [u16; #outputs] = [#(#sizes),*];
                static COLUMNS: [u16; #count] = [#(#columns),*];
                static FACTORS: [#word; #count] = [#(#factors),*];
                apply_rows::<P, #outputs>(&SIZES, &COLUMNS, &FACTORS, a)
            }
        }
        Body::Evaluation => quote!(evaluate::<P, #outputs>(a)),
        Body::Interpolation => quote!(interpolate::<P, #outputs>(a)),
    }
}

fn calls(module: &Module, operands: usize, steps: &[Step]) -> TokenStream {
    let read = |&i: &usize| match i.checked_sub(operands) {
        None => (format_ident!("{}", operand(i)), None),
        Some(step) => (format_ident!("t{step}"), Some(quote!(&))),
    };
    let statement = |(i, step): (usize, &Step)| {
        let (name, function) = (
            format_ident!("t{i}"),
            format_ident!("{}", module.residues()[step.function].signature.name),
        );
        let arguments: Vec<_> =
            step.operands.iter().map(read).map(|(name, borrow)| quote!(#borrow #name)).collect();
        let (first, rest, rounds) =
            (quote!(#function(#(#arguments),*)), &arguments[1..], number(step.rounds));
        match step.rounds {
            1 if i + 1 == steps.len() => first,
            1 => quote!(let #name = #first;),
            _ => quote! {
                let (mut #name, mut round) = (#first, 1);
                while round < #rounds {
                    (#name, round) = (#function(&#name #(, #rest)*), round + 1);
                }
            },
        }
    };
    steps.iter().enumerate().map(statement).collect()
}

/// The module `kernels`.
pub(super) fn kernels(module: &Module, reader: Reader) -> TokenStream {
    let (word, vectors) =
        (format_ident!("u{}", module.word_bits), format_ident!("residues{}", module.word_bits));
    let function = |id: crate::program::FunctionId| {
        let function = &module.residues()[id];
        let (signature, body) = (&function.signature, body(module, function, reader));
        let (name, doc, result) =
            (format_ident!("{}", signature.name), doc(&signature.doc), number(signature.result));
        // A product by zero does not read its operand.
        let is_unread = matches!(&function.body, Body::Code(code)
            if code.result.iter().all(|v| code.nodes[v.index()] == Node::Zero));
        let operands =
            (0..).map(|i| format_ident!("{}{}", if is_unread { "_" } else { "" }, operand(i)));
        let lengths = signature.operands.iter().copied().map(number);
        quote! {
            #doc
            #[inline]
            pub const fn #name(#(#operands: &[#word; #lengths]),*) -> [#word; #result] {
                #body
            }
        }
    };
    let (functions, p) = (
        module.product_first().into_iter().map(function),
        Literal::u32_unsuffixed(module.residues().prime.0),
    );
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

pub(super) fn kernel(module: &Module, operation: &Operation) -> TokenStream {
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
    let method_name = |operation: &Operation| match operation.role {
        Role::Product => "const_mul".to_owned(),
        Role::Conjugate => "__conjugate".to_owned(),
        _ => operation.name.clone(),
    };
    let method = |operation: &Operation| {
        let doc = doc(&format!("For this element a, returns {}.", operation.result));
        let others: Vec<_> =
            (1..operation.operands.len()).map(|i| format_ident!("{}", operand(i))).collect();
        let (kernel, name) =
            (kernel(module, operation), format_ident!("{}", method_name(operation)));
        let call = quote!(#kernel(self.bits.array() #(, #others.bits.array())*));
        let visibility =
            (![Role::Conjugate, Role::Step].contains(&operation.role)).then(|| quote!(pub));
        let rest = if operation.role == Role::Trace {
            quote!(u32 { #call[0] as u32 })
        } else {
            quote!(Self { Self::__new(#call) })
        };
        quote!(#doc #[inline] #[must_use] #visibility const fn #name(self #(, #others: Self)*) -> #rest)
    };
    let has_all = |ops: &[Op]| ops.iter().all(|op| facts.ops.contains(op));
    let mut groups = wanted(
        facts,
        &[
            (Op::Mul, "mul"),
            (Op::Frobenius, "frobenius"),
            (Op::Wide, "wide"),
            (Op::Slices, "slices"),
        ],
    );
    groups.extend(has_all(&[Op::Slices, Op::Inv]).then_some("inv_slice"));
    groups.extend(
        has_all(&[Op::Slices, Op::Inv, Op::Pow, Op::Frobenius, Op::Wide, Op::Trace])
            .then_some(if has_all(&[Op::Sqrt]) { "all_and_roots" } else { "all" }),
    );
    let (groups, vectors) = (
        groups.iter().map(|group| format_ident!("{group}")),
        format_ident!("residues{}", module.word_bits),
    );
    let integer = (facts.bits <= 128)
        .then(|| format_ident!("u{}", facts.bits.next_power_of_two().max(8)))
        .into_iter();
    let [degree, lanes, bits] = [module.degree, facts.bits.div_ceil(128), facts.bits].map(number);
    Parts {
        storage: quote!(#vectors::Vector<#degree>),
        element: Box::new(|value| {
            let digits = value.digits(module.degree).into_iter().map(Literal::u32_unsuffixed);
            quote!(Self::__new([#(#digits),*]))
        }),
        kernels: kernels(module, reader),
        methods: module.operations.iter().map(method).collect(),
        names: module.operations.iter().map(method_name).collect(),
        items: quote! {
            rt::odd_field!(#name, #vectors, p = kernels::P, bits = #bits, lanes = #lanes);
            #(rt::odd_field!(#name, #groups);)*
            #(rt::odd_field!(#name, integer, #integer);)*
        },
    }
}
