//! A header as its reviewer reads it.

use gfsmith_gen::{Language, generate};
use gfsmith_tests::{c, spec};

use crate::shell::{Shell, words};

fn header(text: &str) -> String {
    generate(&spec(text), Language::C, "f").unwrap().remove(0).text
}

/// Small CPUs' fields, with every operation and a formula.
fn for_small_cpus() -> impl Iterator<Item = String> {
    let fields = [
        "preset = 'aes'",
        "preset = 'nist-163', optimize = 'size'",
        "degree = 35, basis = 'normal', storage = 'working'",
        "characteristic = 3329, degree = 2, ops = ['sqrt']",
        "characteristic = 3, degree = 97",
    ];
    let rest = "target = 'cortex-m0', formulas = ['q(a, b; r) = a + b*r, sum(a/b)']";
    fields.into_iter().map(move |field| format!("{field}, {rest}"))
}

#[test]
fn the_functions_are_declared_first_and_the_product_comes_before_the_support_code() {
    let text = header("preset = 'aes'");
    let at = |phrase: &str| text.find(phrase).unwrap_or_else(|| panic!("no `{phrase}`"));
    let declared =
        at("/* r = a * b. */\nstatic inline void f_mul(f_t *r, const f_t *a, const f_t *b);");
    let last = text.rfind("\nstatic inline").unwrap();
    assert!(text[..declared].lines().count() < 50);
    assert!(last < at("---- The product") && at("---- The product") < at("---- Support"));
}

#[test]
fn only_the_command_is_over_120_columns() {
    let large = [
        "preset = 'binius-128'",
        "preset = 'nist-571-normal'",
        "preset = 'par2', constant_time = false",
    ];
    for text in for_small_cpus().chain(large.map(str::to_owned)) {
        for file in generate(&spec(&text), Language::C, "a_prefix_that_is_long").unwrap() {
            let is_long = |line: &&str| line.len() > 120 && !line.starts_with(" * Command ");
            assert_eq!(file.text.lines().find(is_long), None, "{text}");
        }
    }
}

#[test]
fn each_loop_for_a_small_cpu_has_braces() {
    for text in for_small_cpus() {
        let header = header(&text);
        let starts = |line: &&str| {
            let code = line.trim_start();
            ["for (", "while ("].iter().any(|start| code.starts_with(start))
                || code.contains("_UP_TO(")
        };
        let loops: Vec<_> =
            header.lines().filter(starts).filter(|line| !line.starts_with('#')).collect();
        assert!(loops.len() > 10, "{text}");
        assert_eq!(loops.into_iter().find(|line| !line.contains(") {")), None, "{text}");
    }
}

#[test]
#[ignore = "needs clang"]
fn a_header_for_a_small_cpu_has_no_comma_operator() {
    let directory = tempfile::tempdir().unwrap();
    for text in for_small_cpus() {
        c::write_files(&spec(&text), "f", directory.path());
        let (source, object) = (directory.path().join("f_test.c"), directory.path().join("f.o"));
        c::compile("clang", &["-Wcomma", "-fsyntax-only", "-Qunused-arguments"], &source, &object);
    }
}

#[test]
fn a_header_with_one_operation_is_short() {
    let text = header("preset = 'aes', target = 'cortex-m4', ops = ['mul']");
    assert!(text.lines().count() < 260 && text.len() < 12_000, "{text}");
}

#[test]
fn a_dpi_model_holds_only_its_circuit() {
    let shell = Shell::new();
    shell.output(&words("gen gf16 --lang verilog --dpi --name f --effort 1"));
    let model = shell.read("f.h");
    assert!(model.contains("f_mul_sliced") && !model.contains("_hex"), "{model}");
    assert!(model.lines().count() < 250, "{model}");
}
