//! OpenSSL's `BN_GF2m_mod_mul_arr`, with its numbers and its context made beforehand.

use std::ffi::{c_int, c_void};

use crate::{Case, Group, Kind, Mode, to_bytes};

type Pointer = *mut c_void;

unsafe extern "C" {
    safe fn BN_CTX_new() -> Pointer;
    fn BN_lebin2bn(bytes: *const u8, length: c_int, into: Pointer) -> Pointer;
    fn BN_cmp(a: Pointer, b: Pointer) -> c_int;
    fn BN_GF2m_mod_mul_arr(
        r: Pointer,
        a: Pointer,
        b: Pointer,
        p: *const c_int,
        context: Pointer,
    ) -> c_int;
}

/// A number that lives as long as the process.
fn number(words: &[u64]) -> Pointer {
    let bytes = to_bytes(words);
    // SAFETY: the length is that of `bytes`, and null asks for a new number.
    let number = unsafe { BN_lebin2bn(bytes.as_ptr(), bytes.len() as c_int, std::ptr::null_mut()) };
    assert!(!number.is_null());
    number
}

pub fn add(mut group: Group) -> Group {
    let modulus: Vec<c_int> =
        group.exponents().unwrap().into_iter().map(|e| e as c_int).chain([-1]).collect();
    let numbers =
        |list: usize| group.data[list].iter().map(|words| number(words)).collect::<Vec<_>>();
    let ([a, b, products, c], context) = ([0, 1, 2, 0].map(numbers), BN_CTX_new());
    assert!(!context.is_null());
    // SAFETY: the numbers and the context are live, the modulus ends in -1, and r may be a.
    let mul = move |r, a, b| unsafe { BN_GF2m_mod_mul_arr(r, a, b, modulus.as_ptr(), context) };
    for i in 0..c.len() {
        // SAFETY: both numbers are live.
        let agrees = mul(c[i], a[i], b[i]) == 1 && unsafe { BN_cmp(c[i], products[i]) } == 0;
        assert!(agrees, "OpenSSL differs in {}", group.label);
    }
    let run = move |mode: Mode| {
        for i in 0..c.len() {
            if mode == Mode::Latency {
                mul(c[0], c[0], b[i])
            } else {
                mul(c[i], a[i], b[i])
            };
        }
    };
    group.cases.push(Case { kind: Kind::Peer, name: "OpenSSL", run: Box::new(run) });
    group
}
