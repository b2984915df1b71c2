//! The key `target` changes no result, and keeps other back ends out.

use gfsmith_gen::{Key, Language, generate};
use gfsmith_tests::drivers::Drivers;
use gfsmith_tests::rust::{Crate, DEBUG, RELEASE};
use gfsmith_tests::suite::{Cpu, Variant, of_specs};
use gfsmith_tests::{c, run, spec};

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
    drivers.build(DEBUG).check(&[Cpu::HOST_BRIEFLY]);
}

/// Where the compiler knows the CPU, a short kernel is run without a look at its features.
#[test]
fn rust_that_is_compiled_for_this_cpu_runs() {
    let fields = ["preset = 'aes'", "degree = 64", "preset = 'ghash'", "preset = 'nist-163'"];
    let variants = of_specs(env!("CARGO_BIN_EXE_command"), &fields);
    let drivers = Drivers::without_slices("native", &variants);
    drivers.build("-Ctarget-cpu=native -Copt-level=1").check(&[Cpu::HOST]);
}

#[test]
fn a_header_has_only_the_instructions_of_its_target() {
    let words = ["pclmulqdq ", "gf2p8", "avx512", "pmull ", "__asm__"];
    for (target, expected) in [
        ("any", [true, true, true, true, true]),
        ("x86-64", [true, true, true, false, true]),
        ("x86-64-avx2", [true, false, false, false, true]),
        ("aarch64", [false, false, false, true, true]),
        // The only assembly is the empty barrier of the code for 32-bit CPUs.
        ("portable", [false, false, false, false, true]),
    ] {
        let spec = spec(&format!("preset = 'binius-64', target = '{target}'"));
        let header = generate(&spec, Language::C, "f").unwrap().remove(0).text;
        let code = header.lines().filter(|line| !line.trim_start().starts_with(['/', '*']));
        let has = |word| code.clone().any(|line| line.contains(word));
        assert_eq!(words.map(has), expected, "{target}");
    }
}

/// This basis has dense maps, whose loop picks its own registers.
#[test]
#[cfg(target_arch = "x86_64")]
fn compiled_rust_has_only_the_registers_of_its_target() {
    for (target, expected) in
        [("x86-64", [true, true]), ("x86-64-avx2", [true, false]), ("portable", [false, false])]
    {
        let mut spec = spec("preset = 'nist-283-normal', strategy = 'basis-change', ops = 'mul'");
        spec.set(Key::Target, target);
        let file = generate(&spec, Language::Rust, "F").unwrap().remove(0).text;
        assert!(file.contains("apply_matrix"));
        let product = "#[inline(never)] pub fn product(a: F, b: F) -> F { a * b }";
        let package = Crate::new("registers", &(file + product));
        run(package.rustc(RELEASE).arg("--emit=asm"), "");
        let code = std::fs::read_to_string(package.path.join("root.s")).unwrap();
        assert_eq!(["%ymm", "%zmm"].map(|name| code.contains(name)), expected, "{target}");
    }
}
