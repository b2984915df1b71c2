//! The parts of a binary field's type.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::formula::Role;
use gfsmith_math::spec::Op;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::field::{Parts, wanted};
use super::launch::{bits, inlining, kernels, run};
use super::{Reader, doc, number, slices};
use crate::emit::{Binary, Entry, Facts, Module, operand};
use crate::program::lanes::{Half, Matrix};

/// Up to this degree, a map that may run at compile time is quicker by its images than by its diagonals.
const MOST_BIT_BY_BIT: usize = 16;

pub(super) fn parts<'a>(
    module: &'a Module,
    facts: &Facts,
    binary: &Binary,
    name: &Ident,
    reader: Reader,
) -> Parts<'a> {
    let (lanes, msb, has) = (number(module.lanes()), binary.msb, |op| facts.ops.contains(&op));
    let (storage, generics) = match module.integer_bits() {
        Some(bits @ ..=64) => (format_ident!("Bits{bits}"), None),
        _ => (format_ident!("Bits"), Some(quote!(<#lanes>))),
    };
    let operations = module
        .operations
        .iter()
        .filter(|operation| ![Role::Each, Role::Formula].contains(&operation.role));
    let (products, operations): (Vec<_>, Vec<_>) =
        operations.partition(|op| op.role == Role::Product);
    let mut methods: TokenStream =
        operations.iter().map(|operation| method(module, operation)).collect();
    let mask = array(module, &binary.trace_mask, Reader::People);
    methods.extend(has(Op::Trace).then_some(quote! {
        /// Returns the trace down to GF(2): 0 or 1.
        #[inline]
        #[must_use]
        pub fn trace(self) -> u32 {
            self.bits.bits().parity(&const { rt::Bits::new(#mask) })
        }
    }));
    methods.extend(module.loops.iter().flat_map(|each| slices::method(module, each)));
    methods.extend(slices::scalings(module));
    methods.extend(
        const_mul(module, binary, reader).into_iter().chain([encodings(module, binary, reader)]),
    );

    let products = products.iter().map(|operation| method(module, operation));
    let groups = wanted(facts, &[(Op::Solve, "solve_quadratic")]);
    let groups = groups.into_iter().map(|group| format_ident!("{group}"));
    let has_all = [Op::Mul, Op::Inv, Op::Pow, Op::Frobenius, Op::Solve, Op::Sqrt, Op::Slices]
        .into_iter()
        .all(has);
    let all = module
        .halves
        .filter(|_| has_all)
        .map(|halves| number(module.shape(halves.wide)[1]))
        .into_iter();
    let integer = module.integer_bits().map(|bits| format_ident!("u{bits}")).into_iter();
    let wide = wide(module, name);
    let hooks = slices::hooks(module, binary.is_exposed);
    let has_passes = matches!(module.kernels, crate::program::Kernels::Lanes(_));
    let inverts_by_pass = facts.routines.iter().any(|routine| routine.mentions("__inv_by_pass"));
    let slices = [
        (has_passes, quote!(rt::slices!(#name, add);)),
        (has_passes && has(Op::Slices), quote!(rt::slices!(#name, mul);)),
        (module.loops.iter().any(|each| each.name == "zeros"), quote!(rt::slices!(#name, zeros);)),
        (module.matrix_passes().is_some(), quote!(rt::slices!(#name, matrices);)),
        (inverts_by_pass, quote!(rt::slices!(#name, inv_by_pass);)),
        (module.degree == 8 && binary.is_exposed, quote!(rt::slices!(#name, bytes);)),
    ];
    let slices = slices.into_iter().filter(|group| group.0).map(|group| group.1);
    let others =
        wanted(facts, &[(Op::Trace, "trace"), (Op::ConstMul, "const_mul"), (Op::Wide, "mul_wide")]);
    let others = others.into_iter().chain(["from_hex", "to_le_bytes"]).map(str::to_owned);
    let names = operations.iter().map(|operation| super::method_name(operation)).chain(others);
    Parts {
        storage: quote!(#storage #generics),
        element: Box::new(|value| {
            let lanes = array(module, value, Reader::People);
            quote!(Self::__from_bits(rt::Bits::new(#lanes)))
        }),
        kernels: if module.roots().is_empty() { quote!() } else { kernels(module, reader) },
        methods,
        names: names
            .chain(
                module
                    .loops
                    .iter()
                    .filter(|each| each.each.is_some())
                    .map(|each| format!("__{}", each.name)),
            )
            .collect(),
        items: quote! {
            #(impl ::core::ops::Mul for #name {
                type Output = Self;

                #products
            })*

            #wide
            rt::binary_field!(#name, #storage, #lanes, msb = #msb);
            #(rt::operation!(#name, #groups);)*
            #(rt::operation!(#name, all, #all, { #hooks });)*
            #(rt::integer!(#name, #integer);)*
            #(#slices)*
        },
    }
}

/// `mul_wide` and `reduce`.
fn wide(module: &Module, name: &Ident) -> Option<TokenStream> {
    let halves = module.halves?;
    let wide = run(module, halves.wide, &[quote!(self), quote!(b)].map(|a| bits(module, a)));
    let (reduce, lanes) =
        (run(module, halves.reduce, &[quote!(bits)]), number(module.shape(halves.wide)[1]));
    let [wide_inline, reduce_inline] = [halves.wide, halves.reduce].map(|f| inlining(module, f));
    Some(quote! {
        impl #name {
            /// Returns `self * b` before its reduction. Add such products up, and `reduce` once.
            #wide_inline
            #[must_use]
            pub fn mul_wide(self, b: Self) -> rt::Wide<Self, #lanes> {
                rt::Wide::__new(#wide)
            }
        }

        impl rt::Reduce<#lanes> for #name {
            #reduce_inline
            fn reduce_bits(bits: &rt::Bits<#lanes>) -> Self {
                Self::__from_bits(#reduce)
            }
        }

        rt::operation!(#name, reduce, #lanes);
    })
}

fn array(module: &Module, value: &Poly, reader: Reader) -> TokenStream {
    let lanes = value.lanes(module.lanes()).into_iter().map(|lane| reader.bits(lane));
    quote!([#(#lanes),*])
}

/// `static NAME`, which holds a linear map; and the call of the method that applies it.
fn table(module: &Module, name: &str, map: &LinearMap, reader: Reader) -> [TokenStream; 2] {
    let (name, lanes, count) =
        (format_ident!("{name}"), number(module.lanes()), number(map.inputs()));
    if map.inputs() <= MOST_BIT_BY_BIT {
        let images = map.images().iter().map(|image| array(module, image, reader));
        return [
            quote!(static #name: [[u128; #lanes]; #count] = [#(#images),*];),
            quote!(map(&#name)),
        ];
    }
    let matrix = Matrix::new(map);
    let row = |masks: &[u128; 8]| {
        let [low, high] = [Half::Low, Half::High]
            .map(|half| masks.map(|mask| reader.bits(half.pick(mask).into())));
        quote!([#([#low, #high]),*])
    };
    let (all, rows) = (
        matrix.masks.iter().map(|rows| Vec::from_iter(rows.iter().map(row))),
        number(8 * matrix.words()),
    );
    [
        quote!(static #name: [[[[u64; 2]; 8]; #rows]; #lanes] = [#([#(#all),*]),*];),
        quote!(map_diagonally(&#name)),
    ]
}

fn method(module: &Module, operation: &Entry) -> TokenStream {
    let others: Vec<_> =
        (1..operation.operands.len()).map(|i| format_ident!("{}", operand(i))).collect();
    let operands = [quote!(self)].into_iter().chain(others.iter().map(|name| quote!(#name)));
    let result =
        run(module, operation.function, &operands.map(|a| bits(module, a)).collect::<Vec<_>>());
    let visibility = (operation.role == Role::Public).then(|| quote!(#[must_use] pub));
    let (name, inline) =
        (format_ident!("{}", super::method_name(operation)), inlining(module, operation.function));
    let doc = doc(&format!("For this element a, returns {}.", operation.result));
    quote! {
        #doc
        #inline
        #visibility fn #name(self #(, #others: Self)*) -> Self {
            Self::__from_bits(#result)
        }
    }
}

fn const_mul(module: &Module, binary: &Binary, reader: Reader) -> Option<TokenStream> {
    let (tail, maps) = binary.flat.as_ref()?;
    let tail = array(module, tail, Reader::People);
    let b = bits(module, quote!(b));
    let product = match maps {
        None => {
            quote!(Self::__from_bits(self.bits.bits().mul_mod(#b, Self::DEGREE, &#tail)))
        }
        Some([enter, leave]) => {
            let [[first, enter], [second, leave]] =
                [table(module, "ENTER", enter, reader), table(module, "LEAVE", leave, reader)];
            quote! {
                #first
                #second
                let (a, b) = (self.bits.bits().#enter, b.bits.bits().#enter);
                Self::__from_bits(a.mul_mod(&b, Self::DEGREE, &#tail).#leave)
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
fn encodings(module: &Module, binary: &Binary, reader: Reader) -> TokenStream {
    let lanes = number(module.lanes());
    let (enter, leave) = match binary.storage {
        None if module.degree <= 64 => (quote!(Self::__from_bits(bits)), quote!(self.bits.bits())),
        None => (quote!(Self::__from_bits(bits)), quote!(self.bits)),
        Some([enter, leave]) => {
            let [[first, enter], [second, leave]] =
                [table(module, "ENTER", enter, reader), table(module, "LEAVE", leave, reader)];
            (quote!(#first Self::__from_bits(bits.#enter)), quote!(#second self.bits.bits().#leave))
        }
    };
    quote! {
        /// The element with this encoding.
        #[inline]
        const fn __from_encoding(bits: rt::Bits<#lanes>) -> Self {
            #enter
        }

        /// The encoding.
        #[inline]
        const fn __encoding(self) -> rt::Bits<#lanes> {
            #leave
        }
    }
}
