//! OpenSSL's `BN_GF2m_mod_mul_arr` and `BN_GF2m_mod_inv`, with its numbers and its context made beforehand.

use std::ffi::{c_int, c_void};

use crate::{Elements, Group, Kind, Work, to_bytes};

type Pointer = *mut c_void;

unsafe extern "C" {
    safe fn BN_CTX_new() -> Pointer;
    fn BN_lebin2bn(bytes: *const u8, length: c_int, into: Pointer) -> Pointer;
    fn BN_GF2m_mod_inv(r: Pointer, a: Pointer, p: Pointer, context: Pointer) -> c_int;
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

pub fn add(group: &mut Group) {
    let exponents = group.exponents().unwrap();
    let mut words = vec![0; group.degree / 64 + 1];
    exponents.iter().for_each(|e| words[e / 64] |= 1 << (e % 64));
    let terms = exponents.into_iter().map(|e| e as c_int).chain([-1]);
    let (terms, modulus, context) =
        (terms.collect::<Vec<_>>().leak().as_ptr(), number(&words), BN_CTX_new());
    assert!(!context.is_null());
    // SAFETY: every number is live.
    let equal = |a: &Pointer, b: &Pointer| unsafe { BN_cmp(*a, *b) } == 0;
    let numbers = &Elements { equal, ..Elements::new(Kind::Peer, "OpenSSL", number) };
    // SAFETY: the numbers and the context are live, the terms end in -1, and r may be a.
    let mul = move |r, a, b| assert!(unsafe { BN_GF2m_mod_mul_arr(r, a, b, terms, context) } == 1);
    // SAFETY: the numbers and the context are live.
    let inv = move |r, a| assert!(unsafe { BN_GF2m_mod_inv(r, a, modulus, context) } == 1);
    group.add(numbers, Work::Latency, move |c, _, b| b.iter().for_each(|&b| mul(c[0], c[0], b)));
    group.add(numbers, Work::Throughput, move |c, a, b| {
        (0..c.len()).for_each(|i| mul(c[i], a[i], b[i]))
    });
    group.add(numbers, Work::Inverse, move |c, a, _| (0..c.len()).for_each(|i| inv(c[i], a[i])));
}
