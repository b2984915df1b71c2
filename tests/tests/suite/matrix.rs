//! Generated code against PARI/GP's vectors and the naive reference: every language, path and CPU.
//!
//! Each field runs with one strategy on this CPU, and a few fields do in the other builds. Under
//! `GFSMITH_MATRIX=full`, every strategy of every field runs in all of them. Slices run for every
//! field in C, and for those few in Rust.

use std::sync::LazyLock;

use gfsmith_tests::rust::Drivers;
use gfsmith_tests::suite::{Cpu, Variant, few_and_rest, is_full, variants};
use gfsmith_tests::{c, run};

static VARIANTS: LazyLock<(Vec<Variant>, Vec<Variant>)> =
    LazyLock::new(|| few_and_rest(variants()));
static FEW: LazyLock<&[Variant]> = LazyLock::new(|| &VARIANTS.0);
static FEW_RUST: LazyLock<Drivers> = LazyLock::new(|| Drivers::of_files("few", &THIRDS[0]));
static BOTH_WAYS: LazyLock<Drivers> = LazyLock::new(|| Drivers::new("both", &FEW));
/// The few, dealt in three. Each optimised build takes one third, and each language has them all.
static THIRDS: LazyLock<[Vec<Variant>; 3]> = LazyLock::new(|| {
    let third = |first: usize| FEW[first..].iter().step_by(3).cloned().collect();
    [0, 1, 2].map(|first| if is_full() { FEW.to_vec() } else { third(first) })
});
static FEW_C: LazyLock<c::Drivers> =
    LazyLock::new(|| c::Drivers::new("few-c", &THIRDS[1], &c::default_compiler(), &["-O2"]));

#[test]
fn rust_in_a_release_build() {
    FEW_RUST.check(FEW_RUST.package.cargo(&["build", "--release"]), "release", &[Cpu::HOST]);
}

#[test]
fn rust_in_a_debug_build() {
    BOTH_WAYS.check(BOTH_WAYS.package.cargo(&["build"]), "debug", &[Cpu::HOST_BRIEFLY]);
    if !is_full() {
        let rest = Drivers::without_slices("rest", &VARIANTS.1);
        rest.check(rest.package.cargo(&["build"]), "debug", &[Cpu::HOST]);
    }
}

#[test]
fn rust_on_the_portable_path() {
    let profile =
        ["--config=profile.portable.inherits='dev'", "--config=profile.portable.opt-level=1"];
    let third = Drivers::of_files("portable", &THIRDS[2]);
    let mut build =
        third.package.cargo(&["build", "--profile=portable", "--features=gfsmith/portable"]);
    build.args(profile);
    third.check(build, "portable", &[Cpu::PORTABLE]);
}

#[test]
#[ignore = "needs qemu-user"]
fn rust_on_older_x86_cpus() {
    FEW_RUST.check(
        FEW_RUST.package.cargo(&["build", "--release"]),
        "release",
        &[Cpu::NEHALEM, Cpu::WESTMERE, Cpu::SANDY_BRIDGE, Cpu::HASWELL],
    );
}

#[test]
#[ignore = "needs qemu-user, an AArch64 gcc and GFSMITH_CROSS_RUST"]
fn rust_on_aarch64() {
    let third = Drivers::of_files("aarch64", &THIRDS[1]);
    let build =
        third.package.cross_cargo(&["build", "--release", "--target=aarch64-unknown-linux-gnu"]);
    third.check(build, "aarch64-unknown-linux-gnu/release", &[Cpu::AARCH64]);
}

#[test]
#[ignore = "needs clippy"]
fn rust_is_free_of_clippy_warnings() {
    let messages = run(&mut BOTH_WAYS.package.cargo(&["clippy", "--message-format=json"]), "");
    assert!(!messages.contains("\"compiler-message\""), "{messages}");
}

#[test]
fn c_optimised() {
    FEW_C.check(&[Cpu::HOST]);
}

#[test]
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
