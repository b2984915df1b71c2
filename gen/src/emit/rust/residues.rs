//! A field of odd characteristic, or a map between two, as `const` functions on arrays.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Reader, RustItem, doc, naming_lints, number, used};
use crate::emit::residues::{Syntax, statements};
use crate::emit::{Constant, Facts, Module, OPERANDS, Operation, Size};
use crate::formula::Role;
use crate::program::residues::{Body, Function, Node, Reduction, Step};
use crate::spec::Op;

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
        None => (format_ident!("{}", OPERANDS[i]), None),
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
fn kernels(module: &Module, reader: Reader) -> TokenStream {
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
            OPERANDS.iter().map(|name| format_ident!("{}{name}", if is_unread { "_" } else { "" }));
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
        module.functions().into_iter().map(function),
        Literal::u32_unsuffixed(module.residues().prime.0),
    );
    quote! {
        /// `short`, `long` and `full` give the remainder by P of a value below 2^31, 2^63 and 2^64.
        /// The generator has bounded every value, so nothing overflows.
        mod kernels {
            use ::gfsmith::__v1::#vectors::*;

            pub const P: u64 = #p;
            ::gfsmith::__v1::used!(short::<P>);

            #(#functions)*
        }
    }
}

fn kernel(module: &Module, operation: &Operation) -> TokenStream {
    let name = format_ident!("{}", module.residues()[operation.function].signature.name);
    quote!(kernels::#name)
}

/// The type and all its items.
pub fn tokens(module: &Module, facts: &Facts, item: &RustItem, reader: Reader) -> TokenStream {
    let (RustItem { name, .. }, degree, bits) = (item, module.degree, facts.bits);
    let (vectors, spec, p) = (
        format_ident!("residues{}", module.word_bits),
        &facts.spec,
        Literal::u32_unsuffixed(module.residues().prime.0),
    );
    let constants = facts.constants.iter().map(|Constant { name, doc: meaning, value }| {
        let (name, doc, value) = (
            format_ident!("{name}"),
            doc(meaning),
            value.digits(degree).into_iter().map(Literal::u32_unsuffixed),
        );
        quote!(#doc pub const #name: Self = Self::__new([#(#value),*]);)
    });
    let methods = module.operations.iter().map(|operation| {
        let doc = doc(&format!("For this element a, returns {}.", operation.result));
        let (kernel, a) = (kernel(module, operation), quote!(self.bits.array()));
        let method = match &*operation.name {
            "trace" => quote!(pub const fn trace(self) -> u32 { #kernel(#a)[0] as u32 }),
            "conjugate" => quote!(const fn __conjugate(self) -> Self { Self::__new(#kernel(#a)) }),
            "mul" => quote! {
                pub const fn const_mul(self, b: Self) -> Self {
                    Self::__new(#kernel(#a, b.bits.array()))
                }
            },
            other => {
                let other = format_ident!("{other}");
                quote!(pub const fn #other(self) -> Self { Self::__new(#kernel(#a)) })
            }
        };
        quote!(#doc #[inline] #[must_use] #method)
    });
    let has = |op: Op| facts.ops.contains(&op);
    let shared = [(Op::Mul, "mul"), (Op::Inv, "inv"), (Op::Pow, "pow")];
    let own = [
        (Op::Mul, "mul"),
        (Op::Frobenius, "frobenius"),
        (Op::Wide, "wide"),
        (Op::Slices, "slices"),
    ];
    let has_all = shared.iter().chain(&own).all(|group| has(group.0)) && has(Op::Trace);
    let [shared, mut own] = [&shared[..], &own].map(|groups| {
        groups
            .iter()
            .filter(|group| has(group.0))
            .map(|group| format_ident!("{}", group.1))
            .collect::<Vec<_>>()
    });
    own.extend((has(Op::Slices) && has(Op::Inv)).then(|| format_ident!("inv_slice")));
    own.extend(has_all.then(|| format_ident!("all")));
    let integer = (bits <= 128).then(|| {
        let integer = format_ident!("u{}", bits.next_power_of_two().max(8));
        quote!(v1::odd_field!(#name, integer, #integer);)
    });
    let (kernels, traits) = (kernels(module, reader), facts.optional.tokens(item));
    let names = || module.operations.iter().map(|operation| &*operation.name);
    let lints = naming_lints(names(), reader);
    let method = |name| match name {
        "mul" => "const_mul",
        "conjugate" => "__conjugate",
        _ => name,
    };
    let constant_names = facts.constants.iter().map(|constant| &*constant.name);
    let used = used(name, ["SPEC"].into_iter().chain(constant_names).chain(names().map(method)));
    let [degree, lanes, bits] = [degree, bits.div_ceil(128), bits].map(number);
    let declaration =
        item.declare(&facts.title, &facts.encoding, &quote!(#vectors::Vector<#degree>));
    quote! {
        #declaration

        #[allow(clippy::pedantic, clippy::unnecessary_cast)]
        const _: () = {
            use ::gfsmith::__v1 as v1;

            #lints
            impl #name {
                /// The total degree over the prime field.
                pub const DEGREE: usize = #degree;
                /// The resolved spec, written as the attribute's arguments.
                pub const SPEC: &'static str = #spec;
                #(#constants)*
                #(#methods)*
            }

            v1::odd_field!(@own #name, #vectors, p = #p, bits = #bits, lanes = #lanes);
            #(v1::operation!(@own #name, #shared);)*
            #(v1::odd_field!(#name, #own);)*
            #integer
            #traits
            #used

            #kernels
        };
    }
}

/// The items of a module that maps between the encodings of two fields. Residues take 32 bits.
pub fn conversion(module: &Module, [source, target]: [Size; 2], reader: Reader) -> TokenStream {
    let function = |operation: &Operation| {
        let (name, kernel) = (format_ident!("{}", operation.name), kernel(module, operation));
        let signature = &module.residues()[operation.function].signature;
        let size = |degree: usize| {
            let bits = if degree == target.degree { target.bits } else { source.bits };
            [degree, bits.div_ceil(128), bits.div_ceil(8), bits].map(number)
        };
        let operands = OPERANDS.iter().map(|name| format_ident!("{name}")).zip(&signature.operands);
        let (parameters, reads): (Vec<_>, Vec<_>) = operands
            .map(|(name, &degree)| {
                let [degree, lanes, bytes, bits] = size(degree);
                let bits = quote!(v1::Bits::from_bytes(#name, #bits, false)?);
                (
                    quote!(#name: [u8; #bytes]),
                    quote!(Vector::<#degree>::decode::<{ kernels::P }, #lanes>(#bits)?.array()),
                )
            })
            .unzip();
        let [_, lanes, bytes, _] = size(signature.result);
        let checked = match operation.role {
            Role::Back => {
                quote!(forward(result).filter(|image| *image == a).map(|_| result))
            }
            _ => quote!(::core::option::Option::Some(result)),
        };
        let doc =
            doc(&format!("Returns {}; `None` if an operand is out of range.", operation.result));
        quote! {
            #doc
            #[inline]
            #[must_use]
            pub fn #name(#(#parameters),*) -> ::core::option::Option<[u8; #bytes]> {
                let result = Vector::new(#kernel(#(#reads),*));
                let result = result.encode::<{ kernels::P }, #lanes>().to_bytes(false);
                #checked
            }
        }
    };
    let (functions, kernels) = (module.operations.iter().map(function), kernels(module, reader));
    let names = module.operations.iter().map(|operation| format_ident!("{}", operation.name));
    quote! {
        use ::gfsmith::__v1::{self as v1, residues32::Vector};

        #(#functions)*

        v1::used!(#(#names),*);

        #[allow(clippy::pedantic)]
        #kernels
    }
}
