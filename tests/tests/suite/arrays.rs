//! Arrays, indices and named results in formulas.

use gfsmith_gen::{Key, Language, generate};
use gfsmith_tests::rust::{Crate, DEBUG};
use gfsmith_tests::spec;
use rayon::prelude::*;

use crate::shell::{Shell, words};

const FORMULAS: [&str; 3] = [
    "step(s[3], r[4]; t) -> s = s[j] * t^4 + sum(r[i] * t^i * k^(i*j) for i in 0..4) for j in 0..3",
    "turn(a[4]) -> b[4], all = u[(j + 3) % 4] - product(a[i] for i in 0..j) for j in 0..=3, sum(u) where u = a[3 - i]^2 for i in 0..4",
    "long_sums(r[70]) = sum(r[i] * k^(i*i + j) for i in 0..70) for j in 0..2",
];

/// Each formula beside loops of operators, on dense and on other operands.
const IN_RUST: &str = "pub fn check() {
    for dense in [F::K, F::K * F::K + F::ONE, F::ZERO - F::ONE] {
        let v: [F; 70] = std::array::from_fn(|i| (0..i).fold(dense, |v, _| v * dense + F::K));
        let power = |a: F, n: usize| (0..n).fold(F::ONE, |power, _| power * a);
        let (s, r, t) = ([v[0], v[1], v[2]], [v[3], v[4], v[5], v[6]], v[7]);
        let by_rule = |j: usize| r.iter().rev().fold(F::ZERO, |sum, &r| sum * t * power(F::K, j) + r) + s[j] * power(t, 4);
        assert_eq!(F::step(s, r, t), [0, 1, 2].map(by_rule));
        let turned = [0, 1, 2, 3].map(|j| power(r[(4 - j) % 4], 2) - r[..j].iter().fold(F::ONE, |all, &a| all * a));
        assert_eq!(F::turn(r), (turned, r.iter().fold(F::ZERO, |sum, &a| sum + a * a)));
        assert_eq!(F::long_sums(v), [0, 1].map(|j| (0..70).fold(F::ZERO, |sum, i| sum + v[i] * power(F::K, i * i + j))));
    }
}";

const IN_C: &str = r#"#include "gf.h"
static gf_t power(gf_t a, int n) { gf_t r; gf_one(&r); while (n--) gf_mul(&r, &r, &a); return r; }
int main(void) {
    gf_t k, v[70], s[3], found[2];
    gf_from_hex(&k, "0x5");
    for (int i = 0; i < 70; i++) { v[i] = power(k, 7 * i + 3); gf_add(&v[i], &v[i], &k); }
    for (int j = 0; j < 3; j++) s[j] = v[j];
    gf_step(s, s, v + 3, v + 7);
    for (int j = 0; j < 3; j++) {
        gf_t sum = v[j], step = power(k, j), rest;
        gf_mul(&step, &step, v + 7);
        gf_zero(&rest);
        for (int i = 3; i >= 0; i--) { gf_mul(&sum, &sum, v + 7); gf_mul(&rest, &rest, &step); gf_add(&rest, &rest, v + 3 + i); }
        gf_add(&sum, &sum, &rest);
        if (!gf_eq(&sum, s + j)) return 1;
    }
    gf_long_sums(found, v);
    for (int i = 0; i < 140; i++) {
        gf_t term = power(k, i / 2 * (i / 2) + i % 2);
        gf_mul(&term, &term, v + i / 2);
        gf_sub(found + i % 2, found + i % 2, &term);
    }
    return !gf_is_zero(found) || !gf_is_zero(found + 1);
}
"#;

const FIELDS: [&str; 5] = [
    "preset = 'kp4', packed = true",
    "preset = 'ghash'",
    "degree = 20, basis = 'normal', target = 'cortex-m4'",
    "characteristic = 7, degree = 3",
    "preset = 'babybear', packed = true",
];

fn with_formulas<'a>(command: &[&'a str]) -> Vec<&'a str> {
    [command, &["--constants", "K=0x5"], &FORMULAS.map(|text| ["--formula", text]).concat()]
        .concat()
}

#[test]
fn arrays_agree_with_loops_of_operators_in_rust() {
    let (mut source, mut calls) = (String::new(), String::new());
    for (i, field) in FIELDS.iter().enumerate() {
        let mut spec = spec(&format!("{field}, constants = {{ K = '0x5' }}"));
        FORMULAS.iter().for_each(|&text| spec.set(Key::Formulas, text));
        let code = &generate(&spec, Language::Rust, "F").unwrap()[0].text;
        assert!(!code.contains("step_slices"));
        source += &format!("mod field{i} {{ {code} {IN_RUST} }}\n");
        calls += &format!("field{i}::check();");
    }
    let shell = Shell::new();
    shell.output(&with_formulas(&words("gen kp4 --lang rust --name F --effort 1 --op mul --op step --op turn --op long_sums --op trace --op solve")));
    let rest = "pub fn others() {
        for z in (0..1024).map(F::new) {
            assert_eq!((z * z + z).solve().get(), z.get() & !1);
            assert_eq!(u32::from((0..9).fold(z, |sum, _| sum * sum + z).get()), z.trace());
        }
    }";
    source += &format!(
        "mod gates {{ {} {} {rest} }}\n",
        shell.read("F.rs"),
        IN_RUST.replace("F::K", "F::new(5)")
    );
    Crate::new(
        "arrays",
        &format!("{source}fn main() {{ {calls} gates::check(); gates::others(); }}"),
    )
    .run(DEBUG);
}

#[test]
fn arrays_agree_with_loops_of_operators_in_c() {
    let gates =
        words("kp4 --effort 1 --op mul --op step --op turn --op long_sums --op trace --op solve");
    FIELDS.map(|field| vec![field]).into_iter().chain([gates]).par_bridge().for_each(|flags| {
        let shell = Shell::new();
        shell.output(&with_formulas(&[&["gen", "--lang", "c"], &flags[..]].concat()));
        shell.write("use.c", IN_C);
        shell.run_c("use.c", &["-O0"]);
        if flags.len() > 1 {
            assert_eq!(shell.run_c("gf_test.c", &["-O0", "-Dgf_LANE=uint8_t"]), "gf: ok\n");
        }
    });
}

#[test]
fn a_mistake_with_an_array_is_refused_with_its_cause() {
    for (formula, cause) in [
        ("f(s[4]) = s[j + 1] for j in 0..4", "`s[4]` is out of range for j = 3"),
        ("f(s[4]) = s[j - 1] for j in 0..4", "`s[-1]` is out of range"),
        ("f(s[4]) = s + 1", "is an array"),
        ("f(a) = a[0]", "is no array"),
        ("f(s[4], a) = s[a]", "whole number"),
        ("f(s[4]) = s[j / 2] for j in 0..4", "whole number"),
        ("f(s[4]) = j * s[j] for j in 0..4", "is an index"),
        ("f(s[4]) = sum(s[i] for i in 0..4) + s[i]", "whole number"),
        ("f(s[4]) = sum(s[i] for i in 3..0)", "backwards"),
        ("f(s[4]) = s[0] for j in 2..2", "0 elements"),
        ("f(s[4], j) = s[j] for j in 0..4", "given twice"),
        ("f(s[4]) = sum(s[0] * s[1])", "no slices"),
        ("f(s[4]) = inv(s[j] for j in 0..4)", "this is an array"),
        ("f(s[4]) = s[j % 0] for j in 0..4", "whole number"),
        ("f(s[0]) = 1", "expected a length"),
        ("f(s[99999999999999999999]) = 1", "limit of 4096"),
        ("f(s[4000], t[4000]) = 1", "limit of 4096"),
        ("f(a) = sum(a for i in 0..10^9)", "limit of 262144"),
        ("f(s[200]) = sum(s[i] * s[j] for i in 0..200 for j in 0..200)", "limit of 16384"),
        ("f(a) -> p, q = a", "names 2 results"),
        ("f(a) -> p, P = a, a", "given twice"),
        ("f(s[4]) -> s[4] = s[j] for j in 0..3", "should have 4 elements"),
    ] {
        Shell::new().fails(&["gen", "aes", "--lang", "c", "--formula", formula], 2, &[cause]);
    }
}

#[test]
fn inputs_called_for_and_in_are_still_factors() {
    let circuit = |formula: &str| {
        let shell = Shell::new();
        shell.output(&[
            "gen",
            "gf16",
            "--lang",
            "bristol",
            "--effort",
            "1",
            "--op",
            "f",
            "--formula",
            formula,
        ]);
        shell.read("gf_f.txt")
    };
    assert_eq!(circuit("f(a, for, j, in) = a for j in"), circuit("f(a, b, c, d) = a * b * c * d"));
}
