//! Packed types, against the same work on elements: in Rust and C, on each class of CPU, and under valgrind.

use std::path::{Path, PathBuf};
use std::process::Command;

use gfsmith::Packed;
use gfsmith_gen::{Language, Spec, describe, generate, verify};
use gfsmith_tests::rust::{Crate, DEBUG};
use gfsmith_tests::suite::Cpu;
use gfsmith_tests::{c, root, run, scratch, spec, write};
use rayon::prelude::*;

/// A scaling; a product with a sum; stages with a quotient and a sum that padding would spoil; and a map
/// that has no pass on blocks.
const FORMULAS: &str = "formulas = [
    'layer(a, b; t) = u, u + b where u = a + t * b',
    'mixed(a, b; r) = a * b + r * a^2 + 1, sum(a * b * r + a)',
    'gated(a, b) = select(a, trace(b), is_zero(b)) / a, sum(b + 1)',
    'far(a) = a^1048576 + a',
]";

/// Planes of words, with a map and without; another basis with no planes; a field's own array; odd p; and on words,
/// planes of bits and an array.
/// With GFNI the first four are planes of bytes, or a layout of slices.
const FIELDS: [&str; 10] = [
    "preset = 'binius-128'",
    "preset = 'aes'",
    "modulus = 0x1100b, bit_order = 'msb'",
    "degree = 18, basis = 'normal'",
    "preset = 'nist-233'",
    "degree = 61",
    "preset = 'babybear-4'",
    "preset = 'mceliece-13', target = 'cortex-m4'",
    "preset = 'canright', target = 'rv32i', storage = 'working'",
    "degree = 40, target = 'cortex-m0'",
];

fn packed(field: &str) -> Spec {
    spec(&format!("{field}, packed = true, {FORMULAS}"))
}

/// A program that prints the name of its back end, and then "done" for each field.
fn in_rust(name: &str, fields: &[&str]) -> Crate {
    let (mut source, mut calls) =
        (include_str!("../../drivers/packed.rs").to_owned(), String::new());
    for (i, field) in fields.iter().enumerate() {
        source += &generate(&packed(field), Language::Rust, &format!("F{i}")).unwrap()[0].text;
        calls += &format!("check!(F{i}, F{i}Packed);");
    }
    Crate::new(
        name,
        &format!("{source}fn main() {{ println!(\"{{}}\", gfsmith::backend()); {calls} }}\n"),
    )
}

fn in_c(name: &str, fields: &[&str], compiler: &str, flags: &[&str]) -> PathBuf {
    let (directory, mut includes, mut names) = (scratch(name), String::new(), String::new());
    for (i, field) in fields.iter().enumerate() {
        c::write_files(&packed(field), &format!("f{i}"), &directory);
        includes += &format!("#include \"f{i}.h\"\n");
        names += &format!(" EACH(f{i}, {}u)", describe(&spec(field)).unwrap().characteristic);
    }
    let (source, program) = (directory.join("packed.c"), directory.join("packed"));
    let (hiding, driver) = (c::hiding_avx512(&directory), include_str!("../../drivers/packed.c"));
    write(&source, &format!("{includes}{hiding}#define FIELDS(EACH){names}\n{driver}"));
    c::compile(compiler, flags, &source, &program);
    program
}

fn check(program: &Path, cpu: Cpu, rounds: usize) {
    let output = cpu.output(program, "");
    // An emulator may print more after a blank line.
    let lines = Vec::from_iter(output.lines().skip(1).take_while(|line| !line.is_empty()));
    assert_eq!(lines, vec!["done"; rounds], "{}", program.display());
}

#[test]
fn blocks_agree_with_elements_in_rust() {
    let package = in_rust("packed", &FIELDS);
    assert_eq!(package.run(DEBUG).split_once('\n').unwrap().1, "done\n".repeat(FIELDS.len()));
}

#[test]
fn blocks_agree_with_elements_in_c() {
    check(&in_c("packed-c", &FIELDS, &c::default_compiler(), &["-O0"]), Cpu::HOST, FIELDS.len());
}

/// A plane is as wide as a register, so each of these CPUs lays a block out in its own way.
#[test]
#[ignore = "needs qemu-user, valgrind, and GFNI and AVX-512 or GFSMITH_EMULATOR"]
fn blocks_are_right_on_each_x86_and_leak_nothing() {
    let (fields, marks) = (&FIELDS[..4], scratch("packed-marks").join("marks.o"));
    run(
        Command::new("gcc")
            .args(["-c", "-fPIC"])
            .arg(root().join("tests/drivers/marks.c"))
            .arg("-o")
            .arg(&marks),
        "",
    );
    let by_rustc = || {
        let package = in_rust("packed-static", fields);
        let flags = "-Copt-level=2 -Ctarget-feature=+crt-static -Crelocation-model=static";
        run(
            package.rustc(flags).arg("--cfg=secret").arg(format!("-Clink-arg={}", marks.display())),
            "",
        );
        (package.path.join("root"), 1)
    };
    let by_gcc = || {
        (
            in_c(
                "packed-static-c",
                fields,
                "gcc",
                &["-O1", "-static", "-DSECRET", "-DTWICE", marks.to_str().unwrap()],
            ),
            2,
        )
    };
    for (program, rounds) in <[_; 2]>::from(rayon::join(by_rustc, by_gcc)) {
        for cpu in [Cpu::HOST, Cpu::gfni(), Cpu::HASWELL, Cpu::WESTMERE, Cpu::NEHALEM] {
            check(&program, cpu, rounds * fields.len());
        }
        // A static C library has reports of its own, so only those in the fields' code count.
        let output = Command::new("valgrind")
            .args(["--quiet", "--track-origins=yes"])
            .arg(&program)
            .output()
            .unwrap();
        let reports = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success() && !reports.contains("client request"), "{reports}");
    }
}

#[test]
#[ignore = "needs qemu-user, and gcc for AArch64 and for 32-bit x86"]
fn blocks_are_right_on_aarch64_and_on_a_32_bit_cpu() {
    let fields = [FIELDS[0], FIELDS[2], FIELDS[6]];
    [("aarch64", Cpu::AARCH64), ("i686", Cpu::HOST)].par_iter().for_each(|(name, cpu)| {
        let program = in_c(
            &format!("packed-{name}"),
            &fields,
            &format!("{name}-linux-gnu-gcc"),
            &["-O0", "-static"],
        );
        check(&program, *cpu, fields.len());
    });
}

#[test]
fn each_form_of_a_block_is_proved_with_its_maps() {
    for field in ["preset = 'binius-16'", "degree = 11, basis = 'normal'"] {
        let spec = spec(&format!("{field}, packed = true"));
        let resolved = gfsmith_software::pipeline::Resolved::new(&spec).unwrap();
        let plan = resolved.completed(gfsmith_software::pipeline::Languages::Both).unwrap();
        let is_product = |step: &[usize; 2]| plan.claims[step[0]].0 == "the packed product";
        let steps = Vec::from_iter(plan.steps().into_iter().filter(is_product));
        assert!(
            steps.iter().filter(|step| step[1] == 1).count() == 2,
            "{field} has a proof for each class of CPU"
        );
        steps.into_par_iter().for_each(|step| plan.prove(step).unwrap());
    }
    verify(&packed("preset = 'canright'")).unwrap();
}

#[test]
fn a_spec_without_the_key_has_no_packed_code_and_keeps_its_names() {
    for language in [Language::C, Language::Rust] {
        let plain = spec("preset = 'binius-32', formulas = ['splat(a) = a + 1']");
        assert!(
            !generate(&plain, language, "gf").unwrap()[0].text.to_lowercase().contains("packed_")
        );
        for name in ["splat", "packed_mul", "Lanes"] {
            let taken =
                spec(&format!("preset = 'aes', packed = true, formulas = ['{name}(a) = a + 1']"));
            let error = generate(&taken, language, "gf").unwrap_err();
            assert!(error.is_refusal() && error.message().contains("the packed type"), "{error}");
        }
    }
}

#[gfsmith::field(preset = "binius-16", packed = true)]
struct Tower;

#[test]
fn a_block_shows_its_elements() {
    let mut blocks = [TowerPacked::default()];
    TowerPacked::pack_slice(&mut blocks, &[Tower::new(0x1234)]);
    assert!(format!("{:?}", blocks[0]).starts_with("TowerPacked([Tower(0x1234), Tower(0x0000), "));
    assert_eq!(<TowerPacked as Packed>::LANES, 64);
}

#[test]
#[should_panic = "65 elements take 2 blocks of 64, and not 1"]
fn too_few_blocks_panic_with_the_cause() {
    TowerPacked::pack_slice(&mut [TowerPacked::ZERO], &[Tower::ONE; 65]);
}
