//! Bases that are given by their vectors, or as a dual: their arithmetic, code and maps.

use std::sync::LazyLock;

use gfsmith_gen::cli::evaluate;
use gfsmith_gen::{strategies, verify};
use gfsmith_tests::drivers::Drivers;
use gfsmith_tests::random::{bits, seeded};
use gfsmith_tests::rust::DEBUG;
use gfsmith_tests::suite::{Cpu, Variant, of_specs};
use gfsmith_tests::{c, hex, spec};
use num_bigint::BigUint;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::shell::{Shell, words};

/// The keys of a field, its characteristic and degree, and further keys for its new basis.
const FIELDS: [(&str, u32, u32, &str); 7] = [
    ("preset = 'reed-solomon'", 2, 8, ""),
    ("degree = 13, shift = 5", 2, 13, "bit_order = 'msb', target = 'cortex-m0'"),
    ("preset = 'binius-16'", 2, 16, "storage = 'working'"),
    ("degree = 11, basis = 'normal', extension = 'y^3 + y + 1'", 2, 33, ""),
    ("degree = 70", 2, 70, ""),
    ("characteristic = 7, degree = 3", 7, 3, ""),
    ("characteristic = 3, degree = 2, extension = 'y^3 - y + 1'", 3, 6, ""),
];

/// For each field, a seeded random basis and its spec.
static BASES: LazyLock<Vec<(Vec<String>, String)>> = LazyLock::new(|| {
    let mut runner = TestRunner::new(seeded(0));
    let basis = |(keys, p, m, more): (&str, u32, u32, &str)| loop {
        let mut vector = |_| {
            format!(
                "{:#x}",
                bits().new_tree(&mut runner).unwrap().current() % BigUint::from(p).pow(m)
            )
        };
        let vectors: Vec<String> = (0..m).map(&mut vector).collect();
        let text = format!("{keys}, basis_vectors = {vectors:?}, {more}");
        match strategies(&spec(&text)) {
            Ok(_) => break (vectors, text),
            Err(error) => assert!(error.message().contains("no basis"), "{error}"),
        }
    };
    FIELDS.map(basis).into()
});

#[test]
fn a_product_of_coordinates_is_that_of_the_sums_of_their_vectors() {
    for ((keys, p, m, more), (vectors, text)) in FIELDS.iter().zip(&*BASES) {
        let (p, value) = (BigUint::from(*p), |keys: &str, text: &str| {
            evaluate(keys, text, 999).unwrap().unwrap()
        });
        let in_field = |encoding: &BigUint| {
            let place = |i: u32| if more.contains("msb") { m - 1 - i } else { i };
            let terms = (0..*m)
                .map(|i| format!("{}*{}", encoding / p.pow(place(i)) % &p, vectors[i as usize]));
            format!("({})", terms.collect::<Vec<_>>().join(" + "))
        };
        let [a, b] = [p.pow(*m) - 1u8, hex("9e3779b97f4a7c15f39cc0605c") % p.pow(*m)];
        for (own, plain) in [
            (format!("{a:#x} * {b:#x}"), in_field(&a) + &in_field(&b)),
            ("x + g^2".into(), "x + g^2".into()),
        ] {
            assert_eq!(
                value(keys, &in_field(&hex(&value(text, &own)))),
                value(keys, &plain),
                "{text}"
            );
        }
        assert_eq!(verify(&spec(text)).unwrap(), ["basis-change"]);
    }
}

#[test]
fn rust_and_c_agree_with_the_reference() {
    let texts: Vec<&str> =
        BASES.iter().map(|basis| &*basis.1).chain(["preset = 'ccsds-dual'"]).collect();
    let (odd, binary): (Vec<&str>, Vec<&str>) =
        texts.iter().partition(|text| text.contains("characteristic"));
    let [binary, odd]: [Vec<Variant>; 2] =
        [binary, odd].map(|texts| of_specs(env!("CARGO_BIN_EXE_command"), &texts));
    c::check(&binary, &c::default_compiler(), &[], &[Cpu::HOST]);
    c::check(&odd, &c::default_compiler(), &["-DODD"], &[Cpu::PORTABLE]);
    let all = [binary, odd].concat();
    let drivers = Drivers::new("vectors", &all);
    drivers.build(DEBUG).check(&[Cpu::HOST]);
}

#[test]
fn a_dual_basis_reads_traces_as_its_coordinates() {
    for (keys, e, m) in [("gf16", "(x^7)", 4), ("GF(5^3)", "(x+2)", 3), ("canright", "(g+1)", 8)] {
        let shell = Shell::new();
        let traces: Vec<String> = (0..m).map(|i| format!("--expr=trace({e}^{i} * g^5)")).collect();
        let traces = shell.output(
            &[
                words(&format!("eval {keys} --format decimal")),
                traces.iter().map(String::as_str).collect(),
            ]
            .concat(),
        );
        let coordinates =
            shell.output(&["eval", keys, "--dual-of", e, "-e", "g^5", "--format", "coords"]);
        assert_eq!(coordinates, format!("[{}]", traces.replace('\n', ", ")));
    }
}

#[test]
fn the_map_to_another_basis_of_one_field_keeps_each_element() {
    let shell = Shell::new();
    for ((keys, ..), (_, text)) in FIELDS.iter().zip(&*BASES) {
        for (from, to) in [(*keys, &**text), (text, keys)] {
            let image = shell.output(&["convert", "--from", from, "--to", to, "-e", "x^5 + g"]);
            assert_eq!(image, shell.output(&["eval", to, "-e", "x^5 + g"]), "{from}");
        }
    }
}

#[test]
fn its_circuits_are_proved() {
    for flags in ["--op mul --op inv --op square", "--digit 3"] {
        let proved = Shell::new().output(&words(&format!("verify ccsds-dual --effort 1 {flags}")));
        assert!(
            proved.contains("circuit mul ")
                && proved.lines().all(|line| line.contains(" proved: "))
        );
    }
}
