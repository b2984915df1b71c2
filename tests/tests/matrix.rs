//! Generated code against PARI/GP's vectors and the naive reference: every language, path and CPU.
//!
//! Each field runs with one strategy in the usual builds, and a few fields do in the others. Under
//! `GFSMITH_MATRIX=full`, every strategy of every field runs in all of them.

use std::sync::LazyLock;

use gfsmith_tests::rust::Drivers;
use gfsmith_tests::suite::{Cpu, Variant, few, variants};
use gfsmith_tests::{c, run};

static VARIANTS: LazyLock<Vec<Variant>> = LazyLock::new(variants);
static FEW: LazyLock<Vec<Variant>> = LazyLock::new(|| few(&VARIANTS));
static FEW_RUST: LazyLock<Drivers> = LazyLock::new(|| Drivers::new("few", &FEW));
static RUST: LazyLock<Drivers> = LazyLock::new(|| Drivers::new("matrix", &VARIANTS));

#[test]
fn rust_in_a_release_build() {
    RUST.check(RUST.package.cargo(&["build", "--release"]), "release", &[Cpu::HOST]);
}

#[test]
fn rust_in_a_debug_build() {
    FEW_RUST.check(FEW_RUST.package.cargo(&["build"]), "debug", &[Cpu::HOST_BRIEFLY]);
}

#[test]
fn rust_on_the_portable_path() {
    let profile =
        ["--config=profile.portable.inherits='dev'", "--config=profile.portable.opt-level=1"];
    let mut build =
        FEW_RUST.package.cargo(&["build", "--profile=portable", "--features=gfsmith/portable"]);
    build.args(profile);
    FEW_RUST.check(build, "portable", &[Cpu::PORTABLE]);
}

#[test]
#[ignore = "needs qemu-user"]
fn rust_on_older_x86_cpus() {
    RUST.check(
        RUST.package.cargo(&["build", "--release"]),
        "release",
        &[Cpu::NEHALEM, Cpu::WESTMERE, Cpu::SANDY_BRIDGE, Cpu::HASWELL],
    );
}

#[test]
#[ignore = "needs qemu-user, an AArch64 gcc and GFSMITH_CROSS_RUST"]
fn rust_on_aarch64() {
    let build =
        FEW_RUST.package.cross_cargo(&["build", "--release", "--target=aarch64-unknown-linux-gnu"]);
    FEW_RUST.check(build, "aarch64-unknown-linux-gnu/release", &[Cpu::AARCH64]);
}

#[test]
#[ignore = "needs clippy"]
fn rust_is_free_of_clippy_warnings() {
    let messages = run(&mut RUST.package.cargo(&["clippy", "--message-format=json"]), "");
    assert!(!messages.contains("\"compiler-message\""), "{messages}");
}

#[test]
fn c_optimised() {
    c::check(&VARIANTS, &c::default_compiler(), &["-O2"], &[Cpu::HOST]);
}

#[test]
fn c_in_a_debug_build() {
    c::check(&FEW, &c::default_compiler(), &["-g"], &[Cpu::HOST_BRIEFLY]);
}

#[test]
fn c_on_the_portable_path() {
    c::check(&FEW, &c::default_compiler(), &["-O1", "-DGFSMITH_PORTABLE"], &[Cpu::PORTABLE]);
}

#[test]
#[ignore = "needs gcc and qemu-user"]
fn c_by_gcc_on_older_x86_cpus() {
    c::check(
        &FEW,
        "gcc",
        &["-O2"],
        &[Cpu::NEHALEM, Cpu::WESTMERE, Cpu::SANDY_BRIDGE, Cpu::HASWELL],
    );
}

#[test]
#[ignore = "needs clang and qemu-user"]
fn c_by_clang_on_every_x86_cpu() {
    c::check(
        &FEW,
        "clang",
        &["-O2"],
        &[Cpu::HOST, Cpu::NEHALEM, Cpu::WESTMERE, Cpu::SANDY_BRIDGE, Cpu::HASWELL],
    );
}

#[test]
#[ignore = "needs qemu-user and an AArch64 gcc"]
fn c_on_aarch64() {
    c::check(&FEW, "aarch64-linux-gnu-gcc", &["-O2"], &[Cpu::AARCH64]);
}
