//! Maps between fields, tested by multiplying on both sides.

use std::process::Command;

use gfsmith::{Extension, Field, NotInSubfield};
use gfsmith_tests::naive::bit;
use gfsmith_tests::random::{extended, polynomial, seeded};
use gfsmith_tests::rust::{Crate, DEBUG};
use gfsmith_tests::{c, hex, run};
use proptest::proptest;

use crate::shell::Shell;

#[gfsmith::field(preset = "aes")]
struct Aes;
#[gfsmith::field(degree = 128)]
struct F128;
#[gfsmith::field(preset = "canright")]
struct Canright;
#[gfsmith::field(preset = "binius-8")]
struct B8;
#[gfsmith::field(preset = "binius-32")]
struct B32;
#[gfsmith::field(preset = "binius-128")]
struct B128;
#[gfsmith::field(preset = "binius-128", storage = "working")]
struct Working;
#[gfsmith::field(preset = "polyval")]
struct Polyval;
#[gfsmith::field(modulus = [127, 63, 0])]
struct F127;
#[gfsmith::field(preset = "gls254")]
struct Gls254;

gfsmith::embed!(Aes(preset = "aes") => F128(degree = 128));
gfsmith::embed!(Aes(preset = "aes") => Canright(preset = "canright"));
gfsmith::embed!(Aes(preset = "aes") => B8(preset = "binius-8"), root = "0x3c");
gfsmith::embed!(B8(preset = "binius-8") => B128(preset = "binius-128"));
gfsmith::embed!(B32(preset = "binius-32") => B128(preset = "binius-128"));
gfsmith::embed!(B8(preset = "binius-8") => Working(preset = "binius-128", storage = "working"));
gfsmith::embed!(B128(preset = "binius-128") => Polyval(preset = "polyval"));
gfsmith::embed!(F127(modulus = [127, 63, 0]) => Gls254(preset = "gls254"));

#[gfsmith::field(degree = 4, modulus = "conway")]
struct Conway4;
#[gfsmith::field(degree = 8, modulus = "conway")]
struct Conway8;
#[gfsmith::field(degree = 16, modulus = "conway")]
struct Conway16;
#[gfsmith::field(degree = 2)]
struct F2;
#[gfsmith::field(degree = 4)]
struct F4;
#[gfsmith::field(degree = 16)]
struct F16;

gfsmith::embed!(
    Conway4(degree = 4, modulus = "conway") => Conway8(degree = 8, modulus = "conway")
        => Conway16(degree = 16, modulus = "conway"),
    root = "conway"
);
gfsmith::embed!(F2(degree = 2) => F4(degree = 4) => Aes(preset = "aes") => F16(degree = 16));

#[test]
fn the_maps_along_a_chain_compose() {
    check::<F4, F16>();
    for a in (0..4).map(F2::new) {
        assert_eq!([F16::from(F4::from(a)), F16::from(Aes::from(a))], [F16::from(a); 2]);
    }
    assert!((0..16).map(F4::new).all(|a| F16::from(Aes::from(a)) == F16::from(a)));
}

#[test]
fn conway_maps_send_the_root_to_the_norm_of_the_larger_root() {
    assert_eq!(Conway8::from(Conway4::new(2)), Conway8::new(2).pow(255 / 15));
    assert_eq!(Conway16::from(Conway4::new(2)), Conway16::new(2).pow(65535 / 15));
    assert_eq!(Conway16::from(Conway8::new(2)), Conway16::new(2).pow(65535 / 255));
}

/// A dense element, and some of its powers.
fn elements<F: Field>() -> impl Iterator<Item = F> + Clone {
    let dense = F::from_hex(&"f".repeat(F::DEGREE / 4));
    [0, 1, 2, 7, 0x1234_5677].into_iter().map(move |k| dense.pow(k) + dense.square())
}

fn check<S, T>()
where
    S: Field + TryFrom<T>,
    T: Field + From<S> + Extension<S> + std::ops::Mul<S, Output = T>,
{
    assert_eq!(T::from(S::ONE), T::ONE);
    for (a, b) in elements::<S>().zip(elements::<S>().skip(1)) {
        assert_eq!(
            [T::from(a * b), T::from(a + b)],
            [T::from(a) * T::from(b), T::from(a) + T::from(b)]
        );
        assert_eq!(S::try_from(T::from(a) * T::from(b)).ok(), Some(a * b));
    }
    for (t, s) in elements::<T>().zip(elements::<S>()) {
        let conjugates = (0..T::DEGREE).step_by(S::DEGREE).map(|k| t.frobenius(k));
        assert_eq!(t * s, t * T::from(s));
        assert_eq!(T::from(t.trace_to()), conjugates.clone().sum());
        assert_eq!(T::from(t.norm_to()), conjugates.product());
    }
}

#[test]
fn embed_keeps_products_and_gives_traces_and_norms() {
    check::<Aes, F128>();
    check::<Aes, Canright>();
    check::<Aes, B8>();
    check::<B8, B128>();
    check::<B32, B128>();
    check::<B8, Working>();
    check::<B128, Polyval>();
    check::<F127, Gls254>();
}

#[test]
fn embed_takes_the_pinned_root_or_the_natural_map() {
    assert_eq!(B8::from(Aes::new(2)).get(), 0x3c);
    assert_eq!(B128::from(B32::new(0xdead_beef)).get(), 0xdead_beef);
    assert_eq!(B8::try_from(B128::new(0x100)), Err(NotInSubfield));
    assert_eq!(B128::new(0x100).norm_to::<B8>(), B8::ONE);
    assert_eq!(F128::from(Aes::new(2)).get(), 0x053d8555a9979a1ca13fe8ac5560ce0d);
}

#[test]
fn the_default_root_is_the_least_unless_there_is_a_natural_map() {
    let shell = Shell::new();
    let image = |from: &str, to: &str, value: &str| {
        shell.output(&["convert", "--from", from, "--to", to, "-e", value])
    };
    let values: Vec<String> =
        (0..256).map(|v| format!("--expr={v:#x}^8 + {v:#x}^4 + {v:#x}^3 + {v:#x} + 1")).collect();
    for target in ["reed-solomon", "binius-8", "canright"] {
        let results = run(shell.command(&["eval", target]).args(&values), "");
        assert_eq!(
            hex(&image("aes", target, "0x2")),
            results.lines().position(|v| v == "0x00").unwrap().into()
        );
    }
    assert_eq!(image("aes", "preset = 'aes', normal_element = 'x^7 + x^6'", "0xc0"), "0x01");
    assert_eq!(image("xts", "ghash", "0x3"), format!("0xc{:031}", 0));
    assert_eq!(image("aes", "preset = 'aes', extension = 'y^3 + y + 1'", "0x57"), "0x000057");
}

#[test]
fn conversions_that_cannot_be_are_refused() {
    let shell = Shell::new();
    let refused = |rest: &[&str], parts: &[&str]| {
        shell.fails(&[&["convert", "--from", "aes", "--to"], rest].concat(), 2, parts)
    };
    refused(&["mceliece-12", "--lang", "c"], &["8 does not divide 12"]);
    refused(&["binius-8", "--root", "0x2"], &["not a root"]);
    refused(&["binius-8", "--root", "0x3c", "--root", "0x3c"], &["2 roots"]);
    refused(&["binius-8", "-e", "0x100"], &["not an element"]);
    assert!(shell.files().is_empty());
}

#[test]
fn emitted_conversions_keep_products_in_c_and_rust() {
    let shell = Shell::new();
    for language in ["c", "rust"] {
        shell.output(&[
            "convert",
            "--from",
            "mceliece-13",
            "--to",
            "degree = 143",
            "--lang",
            language,
            "--name",
            "up",
        ]);
        shell.output(&["gen", "mceliece-13", "--lang", language, "--name", "Small"]);
        shell.output(&["gen", "--degree", "143", "--lang", language, "--name", "Large"]);
    }
    shell.write("main.c", include_str!("../../drivers/conversion.c"));
    for (source, expected) in [("main.c", "ok\n"), ("up_test.c", "up: ok\n")] {
        c::compile(
            &c::default_compiler(),
            &["-O1"],
            &shell.path().join(source),
            &shell.path().join("program"),
        );
        assert_eq!(run(&mut Command::new(shell.path().join("program")), ""), expected);
    }
    let mut package = Crate::new("converted", include_str!("../../drivers/conversion.rs"));
    for name in ["up.rs", "Small.rs", "Large.rs"] {
        package = package.with_file(name, &shell.read(name));
    }
    assert_eq!(package.run(DEBUG), "ok\n");
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn random_fields_map_into_larger_ones(
        twin in proptest::prop_oneof![polynomial(40), extended(8, 2)],
        factor in 1..4u64,
    ) {
        let Some(source) = &twin.field else { return Ok(()) };
        let (shell, n) = (Shell::new(), source.degree());
        let target = format!("degree = {}, basis = 'normal', bit_order = 'msb'", n * factor);
        let (a, b) = (bit(n) - 1u8, bit(n) / 3u8 + (n % 2));
        let values = [&a, &b, &source.mul(&a, &b), &source.one()].map(|value| format!("--expr={:#x}", twin.reorder(value)));
        let images = run(shell.command(&["convert", "--from", &twin.text, "--to", &target]).args(values), "");
        let images: Vec<&str> = images.lines().collect();
        let product = format!("{} * {}", images[0], images[1]);
        assert_eq!(shell.output(&["eval", &target, "-e", &product, "-e", "1"]), images[2..].join("\n"));
    }
}

#[test]
fn a_modulus_whose_roots_differ_by_squares_has_a_map() {
    // The roots of x^3 + 2 over GF(7) are r, 2 r and 4 r.
    let (shell, from, to) = (
        Shell::new(),
        "characteristic = 7, degree = 3",
        "characteristic = 7, degree = 3, basis = 'normal'",
    );
    let root = shell.output(&["convert", "--from", from, "--to", to, "-e", "0x7"]);
    assert_eq!(shell.output(&["eval", to, "-e", &format!("{root}^3 + 2")]), "0x000");
}
