//! A field's type.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{
    Reader, RustItem, borrow, doc, inlining, kernels, naming_lints, number, runner, sums, used,
};
use crate::algebra::{LinearMap, Poly};
use crate::emit::{Constant, Facts, Module, Operation, Packed};
use crate::formula::Role;
use crate::spec::Op;

/// The type and all its items.
pub fn tokens(module: &Module, facts: &Facts, item: &RustItem, reader: Reader) -> TokenStream {
    let Some(packed) = &facts.packed else {
        return super::residues::tokens(module, facts, item, reader);
    };
    let (name, degree, lanes, msb, spec) =
        (&item.name, number(module.degree), number(module.lanes()), packed.msb, &facts.spec);
    let (storage, generics) = match module.integer_bits() {
        Some(bits @ ..=64) => (format_ident!("Bits{bits}"), None),
        _ => (format_ident!("Bits"), Some(quote!(<#lanes>))),
    };
    let integer = module.integer_bits().map(|bits| {
        let integer = format_ident!("u{bits}");
        quote!(v1::integer!(#name, #integer);)
    });

    let constants = facts.constants.iter().map(|Constant { name, doc: meaning, value }| {
        let (name, doc, value) =
            (format_ident!("{name}"), doc(meaning), array(module, value, Reader::People));
        quote!(#doc pub const #name: Self = Self::__from_bits(v1::Bits::new(#value));)
    });
    let (products, methods): (Vec<_>, Vec<_>) =
        module.operations.iter().partition(|op| op.role == Role::Product);
    let methods = methods.iter().map(|operation| method(module, operation));
    let products = products.iter().map(|operation| method(module, operation));
    let trace = facts.ops.contains(&Op::Trace).then(|| {
        let mask = array(module, &packed.trace_mask, Reader::People);
        quote! {
            /// Returns the trace down to GF(2): 0 or 1.
            #[inline]
            #[must_use]
            pub fn trace(self) -> u32 {
                self.bits.bits().parity(&const { v1::Bits::new(#mask) })
            }
        }
    });
    let (const_mul, encodings) =
        (const_mul(module, packed, reader), encodings(module, packed, reader));

    let groups = [
        (Op::Mul, quote!(@own #name, mul)),
        (Op::Inv, quote!(@own #name, inv)),
        (Op::Pow, quote!(@own #name, pow)),
        (Op::Frobenius, quote!(#name, frobenius)),
        (Op::Solve, quote!(#name, solve_quadratic)),
    ];
    let groups: Vec<_> =
        groups.into_iter().filter(|(op, _)| facts.ops.contains(op)).map(|group| group.1).collect();
    let has_all =
        groups.len() == 5 && [Op::Sqrt, Op::Slices].iter().all(|op| facts.ops.contains(op));
    let field_trait = module.sums.halves.filter(|_| has_all).map(|halves| {
        let lanes = number(module.shape(halves.wide)[1]);
        quote!(v1::operation!(#name, all, #lanes);)
    });
    let traits = facts.optional.tokens(item);
    let names = || module.operations.iter().map(|op| &*op.name).filter(|name| *name != "mul");
    let lints = naming_lints(names(), reader);
    let others = [
        (Op::Trace, "trace"),
        (Op::ConstMul, "const_mul"),
        (Op::Wide, "mul_wide"),
        (Op::Slices, "dot"),
        (Op::Slices, "scale_slice"),
        (Op::Slices, "mul_slices"),
    ];
    let others = others.into_iter().filter(|(op, _)| facts.ops.contains(op)).map(|(_, name)| name);
    let constant_names = facts.constants.iter().map(|constant| &*constant.name);
    let used = used(
        name,
        ["ONE", "SPEC", "from_hex", "to_le_bytes"]
            .into_iter()
            .chain(constant_names.skip(1))
            .chain(names())
            .chain(others),
    );
    let (wide, slices) = (sums::wide(module, name), sums::slices(module, facts, packed, name));
    let kernels = (!module.named().is_empty()).then(|| kernels(module, reader));

    let declaration = item.declare(
        &format!("GF(2^{})", module.degree),
        &facts.encoding,
        &quote!(#storage #generics),
    );
    quote! {
        #declaration

        #[allow(clippy::pedantic)]
        const _: () = {
            use ::gfsmith::__v1 as v1;

            #lints
            impl #name {
                /// The total degree over GF(2).
                pub const DEGREE: usize = #degree;
                /// The resolved spec, written as the attribute's arguments.
                pub const SPEC: &'static str = #spec;
                #(#constants)*
                #(#methods)*
                #trace
                #const_mul
                #encodings
            }

            #(impl ::core::ops::Mul for #name {
                type Output = Self;

                #products
            })*

            v1::binary_field!(@own #name, #storage, #lanes, msb = #msb);
            #(v1::operation!(#groups);)*
            #field_trait
            #integer
            #traits
            #wide
            #slices
            #used

            #kernels
        };
    }
}

fn array(module: &Module, value: &Poly, reader: Reader) -> TokenStream {
    let lanes = value.lanes(module.lanes()).into_iter().map(|lane| reader.bits(lane));
    quote!([#(#lanes),*])
}

/// `static NAME`, which holds the images of a linear map.
fn table(module: &Module, name: &str, map: &LinearMap, reader: Reader) -> TokenStream {
    let (name, lanes, count) =
        (format_ident!("{name}"), number(module.lanes()), number(map.inputs()));
    let images = map.images().iter().map(|image| array(module, image, reader));
    quote!(static #name: [[u128; #lanes]; #count] = [#(#images),*];)
}

fn method(module: &Module, operation: &Operation) -> TokenStream {
    let (name, run) =
        (format_ident!("{}", operation.name), runner(module, &operation.name, operation.function));
    let (parameter, other) = match module.is_binary(operation.function) {
        true => (Some(quote!(, b: Self)), quote!(b)),
        false => (None, quote!(self)),
    };
    let visibility = match operation.role {
        Role::Product | Role::Part => None,
        _ => Some(quote!(#[must_use] pub)),
    };
    let (inline, borrow) = (inlining(module, operation.function), borrow(module));
    let doc = doc(&format!("For this element a, returns {}.", operation.result));
    quote! {
        #doc
        #inline
        #visibility fn #name(self #parameter) -> Self {
            let run = #run;
            Self::__from_bits(run(#borrow self.bits.bits(), #borrow #other.bits.bits()))
        }
    }
}

fn const_mul(module: &Module, packed: &Packed, reader: Reader) -> Option<TokenStream> {
    let (tail, maps) = packed.flat.as_ref()?;
    let tail = array(module, tail, Reader::People);
    let borrow = borrow(module);
    let product = match maps {
        None => {
            quote!(Self::__from_bits(self.bits.bits().mul_mod(#borrow b.bits.bits(), Self::DEGREE, &#tail)))
        }
        Some([enter, leave]) => {
            let tables =
                [table(module, "ENTER", enter, reader), table(module, "LEAVE", leave, reader)];
            quote! {
                #(#tables)*
                let (a, b) = (self.bits.bits().map(&ENTER), b.bits.bits().map(&ENTER));
                Self::__from_bits(a.mul_mod(&b, Self::DEGREE, &#tail).map(&LEAVE))
            }
        }
    };
    Some(quote! {
        /// Returns `self * b`, in a way that can run at compile time. At run time `*` is far faster.
        #[inline]
        #[must_use]
        pub const fn const_mul(self, b: Self) -> Self {
            #product
        }
    })
}

/// The way from an encoding to what is stored, and back.
fn encodings(module: &Module, packed: &Packed, reader: Reader) -> TokenStream {
    let lanes = number(module.lanes());
    let (enter, leave) = match packed.storage {
        None if module.degree <= 64 => (quote!(Self::__from_bits(bits)), quote!(self.bits.bits())),
        None => (quote!(Self::__from_bits(bits)), quote!(self.bits)),
        Some([enter, leave]) => {
            let (enter, leave) =
                (table(module, "ENTER", enter, reader), table(module, "LEAVE", leave, reader));
            (
                quote!(#enter Self::__from_bits(bits.map(&ENTER))),
                quote!(#leave self.bits.bits().map(&LEAVE)),
            )
        }
    };
    quote! {
        /// The element with this encoding.
        #[inline]
        const fn __from_encoding(bits: v1::Bits<#lanes>) -> Self {
            #enter
        }

        /// The encoding.
        #[inline]
        const fn __encoding(self) -> v1::Bits<#lanes> {
            #leave
        }
    }
}
