//! Other libraries, each on the fields that it has.

use crrl::field::{GFb127, GFb254};
use p3_binary_field::{Ghash128, Poly64};
use polyval::hazmat::FieldElement;

use crate::{Group, Kind::Peer, openssl};

g2p::g2p!(G2p8, 8, modulus: 0x11d);
g2p::g2p!(G2p16, 16, modulus: 0x1002d);

fn wide(words: &[u64]) -> u128 {
    u128::from(words[0]) | u128::from(words[1]) << 64
}

/// crrl keeps each coefficient in 128 bits, where the encoding packs them 127 apart.
fn gls254(w: &[u64]) -> GFb254 {
    GFb254::w64le(w[0], w[1] & u64::MAX >> 1, w[2] << 1 | w[1] >> 63, w[3] << 1 | w[2] >> 63)
}

pub fn add(group: Group) -> Group {
    match group.label {
        "2^8" => group.with(Peer, "g2p", |w| G2p8(w[0] as u8), PartialEq::eq).with(
            Peer,
            "gf256",
            |w| gf256::gf256(w[0] as u8),
            PartialEq::eq,
        ),
        "2^16" => group.with(Peer, "g2p", |w| G2p16(w[0] as u16), PartialEq::eq).with(
            Peer,
            "gf256",
            |w| gf256::gf2p16(w[0] as u16),
            PartialEq::eq,
        ),
        "2^32" => group.with(Peer, "gf256", |w| gf256::gf2p32(w[0] as u32), PartialEq::eq),
        "2^64" => group.with(Peer, "p3-binary-field", |w| Poly64::new(w[0]), PartialEq::eq).with(
            Peer,
            "gf256",
            |w| gf256::gf2p64(w[0]),
            PartialEq::eq,
        ),
        "2^127" => {
            group.with(Peer, "crrl", |w| GFb127::w64le(w[0], w[1]), |a, b| a.equals(*b) != 0)
        }
        "2^128" => {
            let element = |w: &[u64]| Ghash128::from_le_bytes(wide(w).to_le_bytes());
            group.with(Peer, "p3-binary-field", element, PartialEq::eq)
        }
        "polyval" => {
            let equal = |a: &FieldElement, b: &FieldElement| u128::from(*a) == u128::from(*b);
            group.with(Peer, "polyval", |w| FieldElement::from(wide(w)), equal)
        }
        "gls254" => group.with(Peer, "crrl", gls254, |a, b| a.equals(*b) != 0),
        "2^163" | "2^233" | "2^283" | "2^409" | "2^571" => openssl::add(group),
        _ => group,
    }
}
