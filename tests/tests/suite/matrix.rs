//! Generated code against PARI/GP's vectors and the naive reference: every language, path and CPU.
//!
//! Each field runs with one strategy on this CPU, and a few fields do in the other builds. Under
//! `GFSMITH_MATRIX=full`, every strategy of every field runs in all of them. Slices run for every
//! field in C, and for those few in Rust.

use std::sync::LazyLock;

use gfsmith_tests::c;
use gfsmith_tests::drivers::Drivers;
use gfsmith_tests::rust::{DEBUG, PORTABLE, RELEASE};
use gfsmith_tests::suite::{Cpu, Variant, few_and_rest, is_full, variants};

static VARIANTS: LazyLock<(Vec<Variant>, Vec<Variant>)> =
    LazyLock::new(|| few_and_rest(variants()));
static FEW: LazyLock<&[Variant]> = LazyLock::new(|| &VARIANTS.0);
static FEW_RUST: LazyLock<Drivers> =
    LazyLock::new(|| Drivers::of_files("few", &THIRDS[0]).build(RELEASE));
/// The few, dealt in three. Each optimised build takes one third, and each language has them all.
static THIRDS: LazyLock<[Vec<Variant>; 3]> = LazyLock::new(|| {
    let third = |first: usize| FEW[first..].iter().step_by(3).cloned().collect();
    [0, 1, 2].map(|first| if is_full() { FEW.to_vec() } else { third(first) })
});
static FEW_C: LazyLock<c::Drivers> =
    LazyLock::new(|| c::Drivers::new("few-c", &THIRDS[1], &c::default_compiler(), &["-O2"]));

#[test]
fn rust_in_a_release_build() {
    FEW_RUST.check(&[Cpu::HOST]);
}

#[test]
fn rust_in_a_debug_build() {
    Drivers::new("both", &FEW).build(DEBUG).check(&[Cpu::HOST_BRIEFLY]);
}

#[test]
#[ignore = "takes a minute, and the interpreter has run these fields"]
fn rust_has_every_other_field() {
    Drivers::without_slices("rest", &VARIANTS.1).build(DEBUG).check(&[Cpu::HOST]);
}

#[test]
fn rust_on_the_portable_path() {
    let flags = format!("-Copt-level=1 {PORTABLE}");
    Drivers::of_files("portable", &THIRDS[2]).build(&flags).check(&[Cpu::PORTABLE]);
}

#[test]
#[ignore = "needs qemu-user"]
fn rust_on_older_x86_cpus() {
    FEW_RUST.check(&[Cpu::NEHALEM, Cpu::WESTMERE, Cpu::SANDY_BRIDGE, Cpu::HASWELL]);
}

#[test]
#[ignore = "needs qemu-user, an AArch64 gcc and GFSMITH_CROSS_RUST"]
fn rust_on_aarch64() {
    Drivers::of_files("aarch64", &THIRDS[1]).build_for_aarch64().check(&[Cpu::AARCH64]);
}

#[test]
#[ignore = "needs clippy"]
fn rust_is_free_of_clippy_warnings() {
    assert_eq!(Drivers::new("linted", &FEW).lints(), "");
}

#[test]
fn c_optimised() {
    FEW_C.check(&[Cpu::HOST]);
}

#[test]
#[ignore = "takes a minute, and the interpreter has run these fields"]
fn c_has_every_other_field() {
    c::check(&VARIANTS.1, &c::default_compiler(), &[], &[Cpu::HOST]);
}

#[test]
fn c_in_a_debug_build() {
    c::check(&FEW, &c::default_compiler(), &["-g"], &[Cpu::HOST_BRIEFLY]);
}

#[test]
fn c_on_the_portable_path() {
    c::check(&THIRDS[1], &c::default_compiler(), &["-O1", "-DGFSMITH_PORTABLE"], &[Cpu::PORTABLE]);
}

#[test]
#[ignore = "needs qemu-user"]
fn c_on_older_x86_cpus() {
    FEW_C.check(&[Cpu::NEHALEM, Cpu::WESTMERE, Cpu::SANDY_BRIDGE, Cpu::HASWELL]);
}

#[test]
#[ignore = "needs clang and qemu-user"]
fn c_by_clang_on_every_x86_cpu() {
    c::check(
        &THIRDS[2],
        "clang",
        &["-O2"],
        &[Cpu::HOST, Cpu::NEHALEM, Cpu::WESTMERE, Cpu::SANDY_BRIDGE, Cpu::HASWELL],
    );
}

#[test]
#[ignore = "needs qemu-user and an AArch64 gcc"]
fn c_on_aarch64() {
    c::check(&THIRDS[0], "aarch64-linux-gnu-gcc", &["-O2"], &[Cpu::AARCH64]);
}
