//! A field's type, in any characteristic.

use gfsmith_math::algebra::Poly;
use gfsmith_math::spec::Op;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Reader, RustItem, binary, doc, naming_lints, number, packed, residues, used};
use crate::emit::{Constant, Facts, Module};

/// What differs between p = 2 and odd p.
pub(super) struct Parts<'a> {
    /// The type of the struct's one field.
    pub storage: TokenStream,
    /// An element, as a constant expression.
    pub element: Box<dyn Fn(&Poly) -> TokenStream + 'a>,
    pub kernels: TokenStream,
    /// Inherent items, and the names of those that a program may leave unused.
    pub methods: TokenStream,
    pub names: Vec<String>,
    /// Implementations of traits, and uses of the runtime's macros.
    pub items: TokenStream,
}

/// The names of those of these operations that a spec asks for.
pub(super) fn wanted<'a>(facts: &Facts, all: &[(Op, &'a str)]) -> Vec<&'a str> {
    all.iter().filter(|(op, _)| facts.ops.contains(op)).map(|(_, name)| *name).collect()
}

/// The type and all its items.
pub fn tokens(module: &Module, facts: &Facts, item: &RustItem, reader: Reader) -> TokenStream {
    let (RustItem { attributes, visibility, name, .. }, spec) = (item, &facts.spec);
    let Parts { storage, element, kernels, methods, mut names, items } = match &facts.binary {
        Some(binary) => binary::parts(module, facts, binary, name, reader),
        None => residues::parts(module, facts, name, reader),
    };
    let constants = facts.constants.iter().map(|Constant { name, doc: meaning, value }| {
        let (name, doc, value) = (format_ident!("{name}"), doc(meaning), element(value));
        quote!(#doc pub const #name: Self = #value;)
    });
    let mut groups = wanted(facts, &[(Op::Mul, "mul"), (Op::Inv, "inv")]);
    // A derived `==` lets constants serve as patterns, but stops at the first word that differs.
    let is_one_word = module.degree <= if facts.binary.is_some() { 64 } else { 1 };
    let derived = (is_one_word || !facts.constant_time).then(|| quote!(, PartialEq, Eq, Hash));
    groups.extend(derived.is_none().then_some("equality"));
    let groups = groups.into_iter().map(|group| format_ident!("{group}"));
    let formulas =
        module.formulas.iter().map(|formula| super::formulas::methods(module, formula, &element));
    names.extend(module.formulas.iter().flat_map(super::formulas::names));
    let constant = |value: &Poly| element(value).to_string();
    let routines: String = facts
        .routines
        .iter()
        .map(|routine| super::routine::method(routine, reader, &constant))
        .collect();
    let routines = super::tokens(&routines);
    names.extend(facts.routines.iter().map(|routine| routine.name.clone()));
    let lints = naming_lints(names.iter().map(|name| name.trim_start_matches('_')), reader);
    names.extend(
        facts.constants.iter().map(|constant| constant.name.clone()).chain(["SPEC".to_owned()]),
    );
    let (used, traits, degree) =
        (used(name, names), facts.optional.tokens(item), number(module.degree));
    let (summary, encoding) =
        (doc(&format!("An element of {}.", facts.title)), doc(&facts.encoding));
    let [block, block_items] = facts.lanes.map_or_else(Default::default, |lanes| {
        packed::tokens(module, item, [lanes, module.element_bytes()], reader)
    });
    quote! {
        #attributes
        #summary
        ///
        #encoding
        #[derive(Clone, Copy #derived)]
        #[repr(transparent)]
        #visibility struct #name {
            bits: ::gfsmith::__private::#storage,
        }

        #block

        #[allow(clippy::pedantic, clippy::unnecessary_cast)]
        const _: () = {
            use ::gfsmith::__private as rt;

            #kernels

            #lints
            impl #name {
                /// The total degree over the prime field.
                pub const DEGREE: usize = #degree;
                /// The resolved spec, written as the attribute's arguments.
                pub const SPEC: &'static str = #spec;
                #(#constants)*
                #methods
                #routines
                #(#formulas)*
            }

            #items
            #(rt::operation!(#name, #groups);)*
            #traits
            #block_items
            #used
        };
    }
}
