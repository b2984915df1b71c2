//! Seeded random requests, generated and not compiled. Each works or is refused: none is an internal error.

use gfsmith_gen::{Key, Language, Spec, generate};
use gfsmith_tests::formulas::Formula;
use gfsmith_tests::suite::is_full;
use gfsmith_tests::{random, spec, tensor};
use proptest::option::weighted;
use proptest::prop_oneof;
use proptest::sample::select;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rayon::prelude::*;

const PRESETS: &str = "aes gf16 canright ccsds-dual binius-8 binius-16 binius-32 nimber-16 par2 \
    mceliece-13 ghash polyval babybear koalabear-4 qm31 GF(2) GF(4) GF(9) GF(2^64)";

/// Formulas whose operands coincide, or that fold to little or nothing.
const DEGENERATE: [&str; 16] = [
    "f(a) = a^2",
    "f(a) = a*a",
    "f(a) = a^4",
    "f(a, b) = a^2*b",
    "f(a) = sum(a^2)",
    "f(a; r) = a*r*r",
    "f(a; r) = sum(a^2*r) + r",
    "f(a, b) = (a + b)^2, a*b*a",
    "f(a, b) = a",
    "f(a; r) = a - a",
    "f(a) = sum(1)",
    "f(a; r) = r",
    "f(a) = a/a",
    "f(a) = a^0",
    "f(a, b) = sum(a*b), sum(a*a)",
    "f(a; r) = sqrt(a*r)",
];

/// Each key, how often a request has it, and its values.
const OPTIONS: [(Key, f64, &str); 9] = [
    (
        Key::Target,
        0.5,
        "x86-64 x86-64-avx2 aarch64 portable cortex-m0 cortex-m4 rv32i rv32im rv32-zbkc",
    ),
    (Key::Optimize, 0.15, "size"),
    (Key::Storage, 0.2, "working"),
    (Key::ConstantTime, 0.2, "false"),
    (Key::Packed, 0.08, "true"),
    (Key::BitOrder, 0.2, "msb"),
    (Key::Constants, 0.2, "c=0x0 c=0x1 c=0x3"),
    (Key::Ops, 0.85, "add mul square mul_wide inv sqrt slices"),
    (
        Key::Strategy,
        0.15,
        "karatsuba schoolbook barrett shift-add sparse-table subfield side-by-side basis-change log-table",
    ),
];

fn request(runner: &mut TestRunner, number: usize) -> Spec {
    fn draw<T>(runner: &mut TestRunner, values: impl Strategy<Value = T>) -> T {
        values.new_tree(runner).unwrap().current()
    }
    let one_of = |list: &'static str| select(list.split(' ').collect::<Vec<_>>());
    let fields = prop_oneof![
        3 => one_of(PRESETS).prop_map(|name| format!("preset = '{name}'")),
        3 => random::polynomial(40).prop_map(|twin| twin.text),
        3 => random::extended(6, 2).prop_map(|twin| twin.text),
        1 => tensor::twins(1).prop_map(|(text, _)| text),
    ];
    let mut request = spec(&draw(runner, fields));
    for (key, chance, values) in OPTIONS {
        if let Some(value) = draw(runner, weighted(chance, one_of(values))) {
            request.set(key, value);
        }
    }
    match number % 5 {
        0 => {}
        1 | 2 => request.set(Key::Formulas, draw(runner, select(&DEGENERATE[..]))),
        _ => request.set(Key::Formulas, &*Formula::random("f", number / 5, runner.rng()).text()),
    }
    request
}

#[test]
fn every_combination_of_field_option_target_and_formula_works_or_is_refused() {
    let (mut runner, count) =
        (TestRunner::new(random::seeded(0)), if is_full() { 40_000 } else { 2000 });
    let requests: Vec<Spec> = (0..count).map(|number| request(&mut runner, number)).collect();
    let works = |(number, request): &(usize, &Spec)| {
        let language = [Language::C, Language::Rust][number % 2];
        let result = generate(request, language, "gf");
        result.inspect_err(|error| assert!(error.is_refusal(), "{request}: {error}")).is_ok()
    };
    let working = requests.par_iter().enumerate().filter(works).count();
    assert!(2 * working > count, "only {working} of {count} requests are valid");
}
