//! Choices that fix an encoding. Users store elements that depend on them, so they never change.

use gfsmith_gen::describe;
use gfsmith_tests::naive::Naive;
use gfsmith_tests::{hex, spec};
use num_bigint::BigUint;

fn resolved(text: &str) -> String {
    describe(&spec(text)).unwrap().spec.to_string().replace('"', "").replace(" + ", "+")
}

#[test]
fn presets() {
    let presets = [
        ("aes", "x^8+x^4+x^3+x+1"),
        ("reed-solomon", "x^8+x^4+x^3+x^2+1"),
        ("par2", "x^16+x^12+x^3+x+1"),
        ("sm4", "x^8+x^7+x^6+x^5+x^4+x^2+1"),
        ("mceliece-12", "x^12+x^3+1"),
        ("mceliece-13", "x^13+x^4+x^3+x+1"),
        ("xts", "x^128+x^7+x^2+x+1"),
        ("ghash", "x^128+x^7+x^2+x+1, bit_order = msb"),
        ("ghash-lsb", "x^128+x^7+x^2+x+1"),
        ("polyval", "x^128+x^127+x^126+x^121+1, shift = 128"),
        ("nist-163", "x^163+x^7+x^6+x^3+1"),
        ("nist-233", "x^233+x^74+1"),
        ("nist-283", "x^283+x^12+x^7+x^5+1"),
        ("nist-409", "x^409+x^87+1"),
        ("nist-571", "x^571+x^10+x^5+x^2+1"),
        ("gls254", "x^127+x^63+1, extension = y^2+y+1"),
    ];
    for (name, expected) in presets {
        assert_eq!(resolved(&format!("preset = '{name}'")), format!("modulus = {expected}"));
    }
}

#[test]
fn presets_without_a_modulus() {
    for (n, t) in [(163, 4), (233, 2), (283, 6), (409, 4), (571, 10)] {
        let expected = format!("degree = {n}, gaussian_type = {t}, bit_order = msb");
        assert_eq!(resolved(&format!("preset = 'nist-{n}-normal'")), expected);
    }
    for n in [8, 16, 32, 64, 128] {
        assert_eq!(
            resolved(&format!("preset = 'binius-{n}'")),
            format!("tower = wiedemann, degree = {n}")
        );
        assert_eq!(
            resolved(&format!("preset = 'nimber-{n}'")),
            format!("tower = conway, degree = {n}")
        );
    }
    let steps = "[normal(y^2+y+1), normal(y^2+y+0x2), normal(y^2+y+0x1)]";
    assert_eq!(resolved("preset = 'canright'"), format!("modulus = x, extension = {steps}"));
}

#[test]
fn picked_bases() {
    let picks = [
        ("degree = 10, basis = 'gaussian'", "degree = 10, gaussian_type = 1"),
        ("degree = 163, basis = 'normal'", "degree = 163, gaussian_type = 4"),
        ("degree = 10, basis = 'self-dual'", "degree = 10, gaussian_type = 6"),
        (
            "degree = 8, basis = 'normal'",
            "modulus = x^8+x^4+x^3+x+1, normal_element = x^7+x^3+x^2+1",
        ),
        (
            "modulus = [9, 1, 0], basis = 'self-dual'",
            "modulus = x^9+x+1, normal_element = x^8+x^7+x^4+1",
        ),
        (
            "modulus = [14, 5, 0], basis = 'self-dual'",
            "modulus = x^14+x^5+1, normal_element = x^13+x^10+x^9+x^8+x^7+x^5+x^4+x^2+x+1",
        ),
    ];
    for (text, expected) in picks {
        assert_eq!(resolved(text), expected);
    }
}

#[test]
fn default_moduli() {
    let moduli = [
        (1, "x"),
        (2, "x^2+x+1"),
        (8, "x^8+x^4+x^3+x+1"),
        (16, "x^16+x^5+x^3+x+1"),
        (64, "x^64+x^4+x^3+x+1"),
        (127, "x^127+x+1"),
        (256, "x^256+x^10+x^5+x^2+1"),
        (571, "x^571+x^10+x^5+x^2+1"),
        (4096, "x^4096+x^27+x^15+x+1"),
    ];
    for (degree, expected) in moduli {
        assert_eq!(resolved(&format!("degree = {degree}")), format!("modulus = {expected}"));
    }
}

#[test]
fn the_first_normal_element_is_the_first_normal_inverse() {
    for modulus in
        ["0x3", "0x7", "0x13", "0x43", "0x11b", "0x11d", "0x1009", "0x8003", "0x1000000000000001b"]
    {
        let (field, modulus_bits) =
            (Naive::Polynomial { modulus: hex(modulus), shift: 0 }, hex(modulus));
        let mut inverses =
            (2u32..).map(|encoding| field.inv(&field.mul(&field.one(), &BigUint::from(encoding))));
        let first =
            inverses.find(|element| Naive::normal(&modulus_bits, element).is_some()).unwrap();
        assert_eq!(
            resolved(&format!("modulus = '{modulus}', basis = 'normal'")),
            resolved(&format!("modulus = '{modulus}', normal_element = '{first:#x}'"))
        );
    }
}

#[test]
fn picks_in_odd_characteristic_and_of_self_dual_steps() {
    let picks = [
        ("characteristic = 3, degree = 5", "characteristic = 3, modulus = x^5+2*x+1"),
        ("characteristic = 3, degree = 97", "characteristic = 3, modulus = x^97+x^12+2"),
        ("characteristic = 5, degree = 35", "characteristic = 5, modulus = x^35+x^4+4*x+1"),
        (
            "characteristic = 2013265921, degree = 4",
            "characteristic = 2013265921, modulus = x^4+11",
        ),
        (
            "characteristic = 4294967291, degree = 4",
            "characteristic = 4294967291, modulus = x^4+x+1",
        ),
        (
            "characteristic = 7, degree = 6, basis = 'normal'",
            "characteristic = 7, modulus = x^6+2, normal_element = 2*x^5+5*x^4+2*x^3+5*x^2+2*x+5",
        ),
        (
            "characteristic = 3, degree = 15, basis = 'self-dual'",
            "characteristic = 3, modulus = x^15+x^2+2, normal_element = 2*x^13+x^12+2*x^11+2*x^10+2*x^9+2*x^5+2*x^3+2*x^2+2",
        ),
        (
            "characteristic = 5, degree = 7, basis = 'self-dual'",
            "characteristic = 5, modulus = x^7+x+1, normal_element = 3*x^6+x^5+3*x^4+3*x^3+4*x^2+x+2",
        ),
        (
            "degree = 1, extension = 'self-dual(6)'",
            "modulus = x, extension = normal(y^6+y^5+y^4+y+1)",
        ),
        (
            "degree = 2, extension = 'self-dual(6)'",
            "modulus = x^2+x+1, extension = normal(y^6+y^5+0x3*y^4+0x2*y^3+0x3*y+0x3)",
        ),
        (
            "degree = 2, extension = 'self-dual(5)'",
            "modulus = x^2+x+1, extension = normal(y^5+y^4+y^2+y+1)",
        ),
        (
            "characteristic = 3, degree = 3, extension = 'self-dual(3)'",
            "characteristic = 3, modulus = x^3+2*x+1, extension = normal(y^3+0x2*y^2+0x14)",
        ),
    ];
    for (text, expected) in picks {
        assert_eq!(resolved(text), expected);
    }
}

#[test]
fn default_roots() {
    let roots = [
        ("degree = 4", "aes", "0x5c"),
        ("aes", "binius-8", "0x30"),
        ("canright", "aes", "0xbc 0xe0 0x12"),
        (
            "gls254",
            "degree = 254",
            "0x002582976c87481cb965a56db520c153aa2a023a65c5be182b01383e7241d16e 0x2a29a0d770b0e7c3f9c838eb8f4a9e857dfa064afbeb68ebe8984bf0a72376a4",
        ),
        (
            "nist-233",
            "nist-233-normal",
            "0x1c7a5e26d45efe0e51b5d82c29fe876857100672f866e25654a2ef12400",
        ),
        ("characteristic = 3, degree = 2", "characteristic = 3, degree = 6", "0x081"),
        (
            "characteristic = 5, degree = 1, extension = 'y^5 - y + 1'",
            "characteristic = 5, degree = 1, extension = 'artin-schreier-normal'",
            "0xb72",
        ),
    ];
    for (from, to, expected) in roots {
        let flags = crate::shell::Shell::new().output(&["convert", "--from", from, "--to", to]);
        assert!(
            flags.split_whitespace().filter(|&word| word != "--root").eq(expected.split(' ')),
            "{from}: {flags}"
        );
    }
}
