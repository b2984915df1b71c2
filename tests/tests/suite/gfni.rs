//! GFNI and AVX-512, on this CPU or else under the emulator that `GFSMITH_EMULATOR` names.

use std::sync::LazyLock;

use gfsmith_tests::c;
use gfsmith_tests::drivers::Drivers;
use gfsmith_tests::suite::{Cpu, Variant, of_specs};

/// The emulator takes only a static program.
const STATIC: &str = "-Copt-level=1 -Ctarget-feature=+crt-static -Crelocation-model=static";

/// Bytes, nibbles, planes of each size, dense maps and gathers.
static VARIANTS: LazyLock<Vec<Variant>> = LazyLock::new(|| {
    of_specs(
        env!("CARGO_BIN_EXE_command"),
        &[
            "modulus = 'x^4 + x + 1'",
            "preset = 'aes'",
            "preset = 'canright'",
            "preset = 'mceliece-13'",
            "preset = 'par2'",
            "degree = 18, basis = 'normal', bit_order = 'msb'",
            "preset = 'aes', normal_element = [7, 6], extension = 'kummer', bit_order = 'msb'",
            "degree = 4, extension = ['y^2 + y + 0x8', 'y^3 + y + 1']",
            "degree = 64, basis = 'normal'",
            "preset = 'binius-128'",
            "preset = 'ghash'",
        ],
    )
});

#[test]
#[ignore = "needs GFNI and AVX-512, or GFSMITH_EMULATOR"]
fn c_gives_the_vectors_with_gfni() {
    let questions = Cpu::gfni().questions(&VARIANTS.iter().collect::<Vec<_>>());
    let define = format!("-DQUESTIONS={questions:?}");
    c::check(
        &VARIANTS,
        &c::default_compiler(),
        &["-Og", "-static", &define],
        &[Cpu::gfni_in_both_widths()],
    );
}

#[test]
#[ignore = "needs GFNI and AVX-512, or GFSMITH_EMULATOR"]
fn rust_gives_the_vectors_with_gfni() {
    Drivers::of_files("gfni", &VARIANTS).build(STATIC).check(&[Cpu::gfni()]);
}

/// Where the compiler knows the CPU, a short kernel is run without a look at its features.
#[test]
#[ignore = "needs GFNI and AVX-512, or GFSMITH_EMULATOR"]
fn rust_that_is_compiled_for_gfni_gives_the_vectors() {
    let flags = format!("{STATIC} -Ctarget-feature=+gfni,+vpclmulqdq,+avx512vl,+avx512bw");
    Drivers::without_slices("gfni_native", &VARIANTS[..6]).build(&flags).check(&[Cpu::gfni()]);
}
