//! A field's unreduced products, and its functions on slices.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{borrow, inlining, number, runner};
use crate::emit::{Facts, Module, Packed};
use crate::spec::Op;

/// `mul_wide` and `reduce`.
pub(super) fn wide(module: &Module, name: &Ident) -> Option<TokenStream> {
    let (halves, borrow) = (module.sums.halves?, borrow(module));
    let (wide, reduce) =
        (runner(module, "mul_wide", halves.wide), runner(module, "reduce", halves.reduce));
    let [wide_inline, reduce_inline] = [halves.wide, halves.reduce].map(|f| inlining(module, f));
    let lanes = number(module.shape(halves.wide)[1]);
    Some(quote! {
        impl #name {
            /// Returns `self * b` before its reduction. Add such products up, and `reduce` once.
            #wide_inline
            #[must_use]
            pub fn mul_wide(self, b: Self) -> v1::Wide<Self, #lanes> {
                let run = #wide;
                v1::Wide::__new(run(#borrow self.bits.bits(), #borrow b.bits.bits()))
            }
        }

        impl v1::Reduce<#lanes> for #name {
            #reduce_inline
            fn reduce_bits(bits: &v1::Bits<#lanes>) -> Self {
                Self::__from_bits(#reduce(bits, bits))
            }
        }

        v1::operation!(#name, reduce, #lanes);
    })
}

pub(super) fn slices(module: &Module, facts: &Facts, packed: &Packed, name: &Ident) -> TokenStream {
    let views =
        (module.degree == 8 && packed.is_exposed).then(|| quote!(v1::slices!(#name, bytes);));
    let Some(slices) = module.sums.slices else { return quote!(#views) };
    let [lanes, sum_lanes] = module.shape(slices.dot.wide).map(number);
    let [flags, dot_flags] = [slices.mul, slices.dot.wide].map(|function| {
        let cost = module.program()[function].cost;
        let (clmul, splits) = (cost.clmul > 0, cost.splits());
        quote!(#clmul, #splits)
    });
    let reduce = runner(module, "dot_reduce", slices.dot.reduce);
    let scale = module.sums.shuffled_bytes.map_or(quote!(Self::__multiply(job);), |bytes| {
        let (bytes, nibbles) = (number(bytes), number(2 * bytes));
        quote!(v1::scale::<Self, #bytes, #nibbles>(job, Self::__multiply);)
    });
    let block = number(module.sums.inverse_block);
    let inverse = facts.ops.contains(&Op::Inv).then(|| quote!(v1::slices!(#name, inv, #block);));
    quote! {
        impl #name {
            /// Returns the sum of `a[i] * b[i]`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[must_use]
            #[track_caller]
            pub fn dot(a: &[Self], b: &[Self]) -> Self {
                let sum = v1::sum_products::<kernels::group_dot_op, Self, #lanes, #sum_lanes, #dot_flags>(a, b);
                Self::__from_bits(#reduce(&sum, &sum))
            }

            /// Multiplies slices, a group of elements at a time.
            #[inline]
            fn __multiply(job: v1::Job<'_, Self>) {
                v1::multiply::<kernels::group_mul_op, Self, #lanes, #flags>(job);
            }

            /// Multiplies a slice by a scalar.
            #[inline]
            fn __scale(job: v1::Job<'_, Self>) {
                #scale
            }
        }

        v1::slices!(#name, mul);
        #inverse
        #views
    }
}
