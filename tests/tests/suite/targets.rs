//! The key `target` changes no result, and keeps other back ends out.

use gfsmith_gen::{Key, Language, generate};
use gfsmith_tests::rust::Drivers;
use gfsmith_tests::suite::{Cpu, Variant, of_specs};
use gfsmith_tests::{c, spec};

fn for_target(target: &str) -> Vec<Variant> {
    let mut variants = of_specs(
        env!("CARGO_BIN_EXE_command"),
        &["preset = 'aes', normal_element = [7, 6], extension = 'kummer'", "preset = 'nist-163'"],
    );
    variants.iter_mut().for_each(|variant| variant.spec.set(Key::Target, target));
    variants
}

#[test]
fn headers_for_different_targets_share_a_translation_unit() {
    let variants = ["any", "x86-64", "x86-64-avx2", "aarch64", "portable"].map(for_target).concat();
    c::check(&variants, &c::default_compiler(), &[], &[Cpu::HOST]);
}

#[test]
fn rust_for_any_target_runs_on_this_cpu() {
    let variants = ["x86-64-avx2", "aarch64", "portable"].map(for_target).concat();
    let drivers = Drivers::of_files("targets", &variants);
    drivers.check(drivers.package.cargo(&["build"]), "debug", &[Cpu::HOST_BRIEFLY]);
}

#[test]
fn a_header_has_only_the_instructions_of_its_target() {
    let words = ["pclmulqdq ", "gf2p8", "avx512", "pmull ", "__asm__"];
    for (target, expected) in [
        ("any", [true, true, true, true, true]),
        ("x86-64", [true, true, true, false, true]),
        ("x86-64-avx2", [true, false, false, false, true]),
        ("aarch64", [false, false, false, true, true]),
        ("portable", [false; 5]),
    ] {
        let spec = spec(&format!("preset = 'binius-64', target = '{target}'"));
        let header = generate(&spec, Language::C, "f").unwrap().remove(0).text;
        let code = header.lines().filter(|line| !line.trim_start().starts_with(['/', '*']));
        let has = |word| code.clone().any(|line| line.contains(word));
        assert_eq!(words.map(has), expected, "{target}");
    }
}
