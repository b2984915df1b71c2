//! The optional traits of a field's type.

use gfsmith_math::spec::{Op, Trait};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{RustItem, number};

/// What decides which traits a type gets, and which it can have.
pub struct Optional<'a> {
    /// `None` where features decide.
    pub listed: Option<&'a [Trait]>,
    pub ops: &'a [Op],
    /// The length of the largest encoding, and whether every number of that length is one.
    pub bits: usize,
    pub is_full: bool,
    /// Whether every pattern of the type's bytes is an element, and users may see them.
    pub is_plain: bool,
}

impl Optional<'_> {
    pub(super) fn tokens(&self, item: &RustItem) -> TokenStream {
        let (name, bits) = (&item.name, number(self.bits));
        let mut traits = self.listed.unwrap_or(&Trait::FEATURES).to_vec();
        traits.sort();
        traits.dedup();
        let gates = traits
            .iter()
            .filter(|wanted| self.listed.is_some() && Trait::FEATURES.contains(wanted));
        let gates =
            gates.map(|wanted| format_ident!("__gfsmith_if_{}", wanted.name().replace('-', "_")));
        let group = |wanted: &Trait| match wanted {
            Trait::Serde if item.derives.serde_itself => quote!(),
            Trait::Serde => quote!(rt::ecosystem!(#name, serde);),
            Trait::Rand => quote!(rt::ecosystem!(#name, rand, #bits);),
            Trait::NumTraits => {
                let groups = [(Op::Mul, "mul"), (Op::Inv, "inv"), (Op::Pow, "pow")].into_iter();
                let groups = groups
                    .filter(|(op, _)| self.ops.contains(op))
                    .map(|(_, group)| format_ident!("{group}"));
                quote!(rt::ecosystem!(#name, zero); #(rt::ecosystem!(#name, #groups);)*)
            }
            Trait::Subtle => quote!(rt::ecosystem!(#name, subtle);),
            Trait::Zeroize => quote!(rt::ecosystem!(#name, zeroize);),
            Trait::Bytemuck if self.is_plain => quote!(rt::ecosystem!(#name, plain_bytes);),
            Trait::Bytemuck if item.derives.zeroable => quote!(rt::ecosystem!(#name, zeroable);),
            Trait::Bytemuck => quote!(),
            Trait::From => {
                let width = self.bits.next_power_of_two().max(8);
                let (integer, is_total) =
                    (format_ident!("u{width}"), self.is_full && width == self.bits);
                let way = if is_total { quote!(from) } else { quote!(try_from) };
                quote!(rt::optional!(#name, #way, #integer);)
            }
            Trait::Fmt => quote!(rt::optional!(#name, fmt);),
        };
        let groups = traits.iter().map(group);
        quote!(#(::gfsmith::#gates!(listed);)* #(#groups)*)
    }
}
