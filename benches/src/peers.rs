//! Other libraries, each on the fields that it has.

use std::ops::Mul;

use crrl::field::{GFb127, GFb254};
use p3_binary_field::{BinaryField128, Ghash128, Poly64};
use p3_field::{PackedValue, PrimeCharacteristicRing};
use polyval::hazmat::FieldElement;

use crate::Kind::Peer;
use crate::{Elements, Group, Work, erasure, loops, openssl};

g2p::g2p!(G2p8, 8, modulus: 0x11d);
g2p::g2p!(G2p16, 16, modulus: 0x1002d);

fn wide(words: &[u64]) -> u128 {
    u128::from(words[0]) | u128::from(words[1]) << 64
}

/// crrl keeps each coefficient in 128 bits, where the encoding packs them 127 apart.
fn gls254(w: &[u64]) -> GFb254 {
    GFb254::w64le(w[0], w[1] & u64::MAX >> 1, w[2] << 1 | w[1] >> 63, w[3] << 1 | w[2] >> 63)
}

/// A type that has only `*`.
fn plain<T: Copy + PartialEq + Mul<Output = T> + 'static>(
    group: &mut Group,
    name: &'static str,
    from_word: fn(u64) -> T,
) {
    let elements = &Elements::new(Peer, name, move |words| from_word(words[0]));
    group.products(elements).squares(elements, |a| a * a);
}

/// Plonky3's packed types are the scalar ones unless it is built for the CPU.
fn p3<T: p3_field::Field>(group: &mut Group, from_words: fn(&[u64]) -> T) {
    let elements = &Elements::new(Peer, "p3", from_words);
    group.products(elements).squares(elements, |a| a.square());
    group.add(elements, Work::Inverse, |c, a, _| loops::map(c, a, |a| a.inverse()));
    group.add(elements, Work::MulSlices, |c, a, b| {
        let [a, b] = [a, b].map(T::Packing::pack_slice);
        loops::throughput(T::Packing::pack_slice_mut(c), a, b);
    });
    group.add(elements, Work::Dot, |c, a, b| {
        // It reduces once for each array, so the arrays are long.
        let [a, b] = [a, b].map(|slice| T::Packing::pack_slice(slice).as_chunks::<128>().0);
        let sum: T::Packing = a.iter().zip(b).map(|(a, b)| T::Packing::dot_product(a, b)).sum();
        c[0] = sum.as_slice().iter().copied().sum();
    });
}

macro_rules! crrl {
    ($group:ident, $type:ty, $from_words:expr) => {{
        let equal = |a: &$type, b: &$type| a.equals(*b) != 0;
        let elements =
            &Elements { kind: Peer, name: "crrl", from_words: Box::new($from_words), equal };
        $group.products(elements).squares(elements, <$type>::square);
        $group.add(elements, Work::Inverse, |c, a, _| loops::map(c, a, <$type>::invert));
    }};
}

pub fn add(mut field: Group) -> Group {
    let group = &mut field;
    match group.label {
        "2^8" | "2^8, tables" => {
            plain(group, "g2p", |word| G2p8(word as u8));
            plain(group, "gf256", |word| gf256::gf256(word as u8));
            erasure::add_bytes(group);
        }
        "2^16" => {
            plain(group, "g2p", |word| G2p16(word as u16));
            plain(group, "gf256", |word| gf256::gf2p16(word as u16));
        }
        "par2" => erasure::add_shorts(group),
        "2^32" => plain(group, "gf256", |word| gf256::gf2p32(word as u32)),
        "2^64" => {
            p3(group, |w| Poly64::new(w[0]));
            plain(group, "gf256", gf256::gf2p64);
        }
        "2^127" => crrl!(group, GFb127, |w| GFb127::w64le(w[0], w[1])),
        "2^128" => p3(group, |w| Ghash128::from_le_bytes(wide(w).to_le_bytes())),
        "binius-128" => p3(group, |w| BinaryField128::from_le_bytes(wide(w).to_le_bytes())),
        "polyval" => {
            let equal = |a: &FieldElement, b: &FieldElement| u128::from(*a) == u128::from(*b);
            let from_words = Box::new(|w: &[u64]| FieldElement::from(wide(w)));
            group.products(&Elements { kind: Peer, name: "polyval", from_words, equal });
        }
        "gls254" => crrl!(group, GFb254, gls254),
        "2^163" | "2^233" | "2^283" | "2^409" | "2^571" => openssl::add(group),
        _ => {}
    }
    field
}
