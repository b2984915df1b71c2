//! The key `formulas`, and the operations that come with it.

use std::panic::catch_unwind;

use gfsmith::Field;
use gfsmith_gen::{Key, Language, Spec, generate, verify};
use gfsmith_tests::formulas::Formula;
use gfsmith_tests::rust::{Crate, DEBUG};
use gfsmith_tests::{c, random, run, spec, write};
use proptest::test_runner::TestRunner;
use rayon::prelude::*;

use crate::shell::Shell;

/// Between them these have every kind of group, and every machine.
const FIELDS: [&str; 15] = [
    "preset = 'aes'",
    "preset = 'ghash'",
    "characteristic = 7, degree = 3",
    "preset = 'mceliece-13'",
    "preset = 'binius-32'",
    "degree = 20, basis = 'normal', bit_order = 'msb'",
    "degree = 40, target = 'cortex-m4'",
    "degree = 64",
    "preset = 'canright', constant_time = false",
    "preset = 'nimber-16', storage = 'working'",
    "preset = 'nist-163'",
    "degree = 66, basis = 'normal'",
    "preset = 'babybear-4'",
    "characteristic = 3329, degree = 3, basis = 'normal'",
    "characteristic = 4294967291, degree = 2",
];

/// Each field with formulas of some kinds, and with only the operations that the drivers use.
fn cases(kinds: usize) -> Vec<(Spec, Vec<Formula>)> {
    let mut runner = TestRunner::new(random::seeded(0));
    let case = |(i, text): (usize, &&str)| {
        let formulas: Vec<_> = (0..kinds)
            .map(|k| Formula::random(&format!("loop{k}"), 3 * i + k, runner.rng()))
            .collect();
        let mut spec = spec(text);
        formulas.iter().for_each(|formula| spec.set(Key::Formulas, formula.text()));
        (spec, formulas)
    };
    FIELDS.iter().enumerate().map(case).collect()
}

fn check_c(compiler: &str, flags: &[&str], launchers: &[&[&str]], step: usize) {
    cases(4).par_iter().step_by(step).for_each(|(spec, formulas)| {
        let (directory, mut spec) = (tempfile::tempdir().unwrap(), spec.clone());
        // Only with slices do quotients share an inversion.
        spec.set(
            Key::Ops,
            if spec.get(Key::Storage).is_some() {
                "div, pow, trace"
            } else {
                "div, pow, trace, slices"
            },
        );
        c::write_files(&spec, "f", directory.path());
        let (uses, calls): (String, String) = formulas
            .iter()
            .enumerate()
            .map(|(k, f)| (f.in_c(), format!("check_loop{k}(); ")))
            .unzip();
        let [source, program] = ["main.c", "main"].map(|name| directory.path().join(name));
        write(
            &source,
            &format!(
                "{}{uses}int main(void) {{ fill(); {calls}return 0; }}\n",
                include_str!("../../drivers/formulas.c")
            ),
        );
        c::compile(compiler, flags, &source, &program);
        for launcher in launchers {
            run(std::process::Command::new("env").args(*launcher).arg(&program), "");
        }
    });
}

#[test]
fn random_formulas_agree_with_the_operators_in_c() {
    check_c(&c::default_compiler(), &["-Og"], &[&[]], 1);
}

#[test]
#[ignore = "needs clang, qemu-user, and gcc for AArch64 and i686"]
fn random_formulas_agree_with_the_operators_on_other_back_ends() {
    check_c(
        "clang",
        &["-O1"],
        &[&["qemu-x86_64", "-cpu", "Nehalem"], &["qemu-x86_64", "-cpu", "Haswell"]],
        3,
    );
    check_c("aarch64-linux-gnu-gcc", &["-O1", "-static"], &[&["qemu-aarch64"]], 4);
    check_c("i686-linux-gnu-gcc", &["-O1", "-static"], &[&["qemu-i386"]], 5);
}

#[test]
fn random_formulas_agree_with_the_operators_in_rust() {
    let (mut main, mut calls) =
        (include_str!("../../drivers/formulas.rs").to_owned(), String::new());
    for (i, (spec, formulas)) in cases(2).iter().enumerate() {
        let (code, checks) =
            (generate(spec, Language::Rust, "F").unwrap(), formulas.iter().map(Formula::in_rust));
        main += &format!(
            "mod field{i} {{ use super::Forms; {} pub fn check() {{ {} }} }}\n",
            code[0].text,
            checks.collect::<String>()
        );
        calls += &format!("field{i}::check();");
    }
    Crate::new("formulas", &format!("{main}fn main() {{ {calls} }}")).run(DEBUG);
}

#[test]
fn the_largest_formula_compiles_in_a_debug_build() {
    let names: Vec<String> = (0..64).map(|i| format!("a{i}")).collect();
    let result = |i: usize| {
        (0..64).fold("a0".to_owned(), |sum, k| {
            format!("({sum}{}a{})", ["*", "+"][k % 2], (i + k) % 64)
        })
    };
    let text = format!(
        "big({}) = {}",
        names.join(", "),
        (0..64).map(result).collect::<Vec<_>>().join(", ")
    );
    let mut spec = spec("degree = 128, ops = ['mul']");
    spec.set(Key::Formulas, text.clone());
    let (code, inputs) = (
        generate(&spec, Language::Rust, "F").unwrap(),
        (0..64).map(|i| format!("a[{i}],")).collect::<String>(),
    );
    let main = format!(
        "fn main() {{ let a: [F; 64] = std::array::from_fn(|i| F::new(u128::MAX >> i));
         assert_eq!(F::big({inputs}).63, (0..64).fold(a[0], |v, k| if k % 2 == 0 {{ v * a[(63 + k) % 64] }} else {{ v + a[(63 + k) % 64] }})); }}"
    );
    Crate::new("largest_formula", &(code[0].text.clone() + &main)).run(DEBUG);
    assert!(refusal(&[&format!("{text} + a1")]).contains("past the limit of 4096 operations"));
}

fn refusal(formulas: &[&str]) -> String {
    let mut spec = spec("degree = 128, constants = { b = 0x1b }");
    formulas.iter().for_each(|text| spec.set(Key::Formulas, *text));
    let error = generate(&spec, Language::C, "f").unwrap_err();
    assert_eq!(error.place().unwrap().item, Some(formulas.len() - 1));
    error.message().to_owned()
}

#[test]
fn a_mistake_is_one_error_at_its_place() {
    for (text, expected) in [
        ("f(lo, hi) = lo + high", "unknown name `high`, at character 18"),
        ("f(a) = a * sum(a)", "`sum` is inside an expression, at character 12"),
        ("f(a) = u where u = v, v = a", "unknown name `v`, at character 20"),
        ("f(a, A) = a", "the name `a` is given twice, at character 6"),
        (
            " square(a) = a * a",
            "the name `square` is taken by the field's own functions, at character 2",
        ),
        ("mul_matrix(a) = a", "the name `mul_matrix_slices` is taken"),
        ("mul_b(a) = a", "is taken by a constant"),
        ("match(a) = a", "is taken by Rust"),
        ("f(; r) = r", "there is no operand"),
        ("f(a) = a + 2", "`2` could be an encoding or a multiple of one, at character 12"),
        ("f(a, c) = a ^ c", "an element cannot be an exponent"),
        ("f(a) = a */ a", "expected a term at character 11"),
        ("f(a) a", "expected `=`"),
    ] {
        let message = refusal(&[text]);
        assert!(message.contains(expected), "{text}: {message}");
    }
    assert!(refusal(&["f(a) = a", "F_slices(a) = a"]).contains("a formula of the spec"));
    let many: Vec<String> = (0..65).map(|i| format!("f{i}(a) = a")).collect();
    assert!(
        refusal(&many.iter().map(String::as_str).collect::<Vec<_>>())
            .contains("limit of 64 formulas")
    );
}

#[gfsmith::field(preset = "aes", constants = { b = "0x63" }, formulas = [
    "butterfly(a, b; t) = u, u + b where u = a + t * b",
    "mix(a, b, c, d) = 0x2*a + 0x3*b + c + d, a + 0x2*b + 0x3*c + d, a + b + 0x2*c + 0x3*d, 0x3*a + b + c + 0x2*d",
    "spelt(a; t) = t(a + b)^2, sqrt(a) / x, sum(a^-1 + 1)",
])]
struct Aes;

#[gfsmith::field(characteristic = 3, degree = 4, ops = ["sqrt"])]
struct F81;
#[gfsmith::field(characteristic = 103, degree = 1)]
struct F103;

#[test]
fn mix_columns_is_that_of_fips_197() {
    let [a, b, c, d] = [0xd4, 0xbf, 0x5d, 0x30].map(Aes::new);
    assert_eq!(<[Aes; 4]>::from(Aes::mix(a, b, c, d)).map(Aes::get), [0x04, 0x66, 0x81, 0xe5]);
    assert_eq!(
        Aes::spelt(a, c),
        (c * (a + Aes::B).square(), a.sqrt() / Aes::new(2), Aes::ONE / a + Aes::ONE)
    );
    assert_eq!(Aes::spelt_slices(&mut [a; 67], &mut [a; 67], &[Aes::ZERO; 67], c), Aes::ONE);
    verify(&spec(
        "preset = 'ghash', strategy = 'karatsuba-fold', ops = [], formulas = ['f(a, b) = a * b^2']",
    ))
    .unwrap();
}

#[test]
fn lengths_that_do_not_fit_panic_with_their_cause() {
    const ONE: Aes = Aes::ONE;
    let cases: [(fn(), &str); 4] = [
        (
            || Aes::butterfly_in_place(&mut [ONE; 3], &mut [ONE; 2], ONE),
            "the slices have different lengths: 3 and 2",
        ),
        (
            || Aes::butterfly_blocks(&mut [ONE; 6], 2, &[ONE; 9]),
            "6 elements are no whole number of blocks of 2 runs of 2",
        ),
        (
            || Aes::butterfly_blocks(&mut [ONE; 6], 0, &[ONE; 9]),
            "6 elements are no whole number of blocks of 2 runs of 0",
        ),
        (
            || Aes::butterfly_blocks(&mut [ONE; 6], 1, &[ONE; 2]),
            "there are 3 blocks, but a scalar has only 2 entries",
        ),
    ];
    for (call, expected) in cases {
        assert_eq!(catch_unwind(call).unwrap_err().downcast_ref::<String>().unwrap(), expected);
    }
}

fn check_all<F: Field>(order: u32) {
    let all: Vec<F> = (0..order).map(|i| F::from_hex(&format!("{i:x}"))).collect();
    for (i, &a) in all.iter().enumerate() {
        assert_eq!(a.checked_sqrt(), all.iter().copied().find(|root| root.square() == a));
        assert_eq!(
            [0, 1, u64::MAX - i as u64].map(|e| a.pow_vartime(e)),
            [0, 1, u64::MAX - i as u64].map(|e| a.pow(e))
        );
        let blocks: Vec<F> = all.iter().copied().cycle().skip(i).take(5 * i).collect();
        assert_eq!(
            F::horner(all[3], &blocks, a),
            blocks.iter().fold(all[3], |acc, &block| (acc + block) * a)
        );
    }
}

#[test]
fn roots_powers_and_horner_agree_with_their_definitions() {
    check_all::<Aes>(256);
    check_all::<F81>(81);
    check_all::<F103>(103);
    assert_eq!(Field::sqrt(F81::new(7).square()), F81::new(7).min(-F81::new(7)));
    assert!(catch_unwind(|| Field::sqrt(-F103::ONE)).is_err());
}

#[test]
fn roots_powers_and_horner_agree_with_their_definitions_in_c() {
    for text in [
        "preset = 'aes'",
        "characteristic = 3, degree = 4, ops = ['sqrt']",
        "characteristic = 103, degree = 1, ops = ['all', 'sqrt']",
    ] {
        let directory = tempfile::tempdir().unwrap();
        c::write_files(&spec(text), "f", directory.path());
        let (include, program) =
            (format!("-I{}", directory.path().display()), directory.path().join("more"));
        c::compile(
            &c::default_compiler(),
            &["-Og", &include],
            &gfsmith_tests::root().join("tests/drivers/more.c"),
            &program,
        );
        assert_eq!(run(&mut std::process::Command::new(program), ""), "ok\n");
    }
}

#[test]
fn the_command_appends_formulas_and_times_them() {
    let shell = Shell::new();
    shell.write("f.toml", "characteristic = 5\ndegree = 1\nstrategy = 'schoolbook'\nformulas = ['triple(a, b, c) = sum(a * b * c)']");
    let json = shell.output(&[
        "bench",
        "f.toml",
        "--formula",
        "fold(lo, hi; r) = lo + r * (hi - lo), lo",
        "--json",
    ]);
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    for (formula, name) in json["formulas"].as_array().unwrap().iter().zip(["triple", "fold"]) {
        assert!(
            formula["name"] == name
                && formula["operators_ns"].is_f64()
                && formula["slices_ns"].is_f64()
        );
    }
    assert_eq!(json["formulas"].as_array().unwrap().len(), 2);
}
