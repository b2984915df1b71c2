//! Cortex-M and RV32, with no library: results, instructions, constant time, size and stack.
//!
//! With `--nocapture` these print the tables of docs/firmware.md.

use gfsmith_gen::{Key, Language, Spec, generate, strategies, verify};
use gfsmith_tests::bare::{CORES, Core};
use gfsmith_tests::rust::{Crate, Drivers};
use gfsmith_tests::suite::{Cpu, Variant, of_specs};
use gfsmith_tests::{c, data, root, rows, run, spec, write};
use rayon::prelude::*;

fn with(mut spec: Spec, key: Key, value: &str) -> Spec {
    spec.set(key, value);
    spec
}

/// Each strategy on words, for each multiplier in turn.
fn variants() -> Vec<Variant> {
    let fields = of_specs(
        env!("CARGO_BIN_EXE_command"),
        &[
            "degree = 1",
            "preset = 'mceliece-13', bit_order = 'msb'",
            "modulus = 'x^37 + x^36 + x^33 + x^31 + 1', shift = 11",
            "preset = 'polyval'",
            "preset = 'aes', normal_element = [7, 6], extension = 'kummer', bit_order = 'msb'",
            "degree = 36, gaussian_type = 1",
            "degree = 65, gaussian_type = 2, bit_order = 'msb'",
            "preset = 'binius-16', storage = 'working'",
        ],
    );
    let mut targets = CORES.iter().cycle();
    let each = |field: Variant| {
        let on = |target: &str| with(field.spec.clone(), Key::Target, target);
        let names = strategies(&on("rv32i")).unwrap();
        let pinned =
            names.iter().map(|name| with(on(targets.next().unwrap().target), Key::Strategy, name));
        let specs: Vec<Spec> =
            pinned.chain([with(field.spec.clone(), Key::Optimize, "size")]).collect();
        specs.into_iter().map(move |spec| {
            let mut variant = field.clone();
            variant.spec = spec;
            variant
        })
    };
    fields.into_iter().flat_map(each).collect()
}

#[test]
fn every_strategy_on_words_is_proved_and_runs_in_c_and_rust() {
    let variants = variants();
    variants
        .par_iter()
        .for_each(|variant| drop(verify(&with(variant.spec.clone(), Key::Ops, "mul")).unwrap()));
    c::check(&variants, &c::default_compiler(), &[], &[Cpu::PORTABLE]);
    let some: Vec<Variant> = variants.into_iter().step_by(3).collect();
    let drivers = Drivers::of_files("words", &some);
    drivers.check(drivers.package.cargo(&["build"]), "debug", &[Cpu::HOST]);
}

#[test]
#[ignore = "needs qemu-user, and gcc for Cortex-M and RV32"]
fn a_product_takes_no_more_instructions_than_its_goal() {
    let table = data("small_cpus.tsv");
    let check = |row: &Vec<&str>| {
        let (core, spec, goal) = (
            Core::named(row[1]),
            spec(&row[0].replace(['{', '}'], "").replace("\":", "\" =")),
            row[3].parse::<usize>().unwrap(),
        );
        let count = |spec: Spec| {
            let image = core.build(&with(spec, Key::Ops, "mul"), "gcc", &["-O2", "-DSELF_TEST"]);
            assert_eq!(image.failures(), 0, "{row:?}");
            image.instructions()
        };
        let own = count(with(spec.clone(), Key::Target, core.target));
        let any = ["cortex-m0", "cortex-m4", "rv32im"].contains(&core.target).then(|| count(spec));
        let line = format!(
            "{} on {}: {own}, with no target {any:?}; the goal is {goal}",
            row[0], core.target
        );
        println!("{line}");
        (own > goal || any.is_some_and(|any| any > 3 * goal)).then_some(line)
    };
    assert_eq!(rows(&table).par_iter().filter_map(check).collect::<Vec<_>>(), [""; 0]);
}

/// The bound in a header's opening comment.
fn stack_bound(header: &str) -> Option<u32> {
    header.split(" bytes of stack").next()?.rsplit(' ').next()?.parse().ok()
}

#[test]
#[ignore = "needs qemu-user, clang, and gcc for Cortex-M and RV32"]
fn every_operation_takes_one_path_and_keeps_to_its_stack() {
    let fields = [
        "preset = 'aes'",
        "degree = 70, bit_order = 'msb'",
        "degree = 6, basis = 'normal', extension = 'kummer'",
        "degree = 35, basis = 'normal', storage = 'working'",
        "degree = 9, optimize = 'size'",
        "characteristic = 4294967291, degree = 2",
        "characteristic = 3, degree = 7",
    ];
    let builds = [("gcc", "-O2"), ("gcc", "-Os"), ("clang", "-O2"), ("clang", "-Os")];
    let cases: Vec<_> =
        (0..fields.len() * CORES.len()).flat_map(|i| [0, 1].map(|k| (i, k))).collect();
    let check = |&(i, k): &(usize, usize)| {
        let (text, core, (compiler, level)) =
            (fields[i / CORES.len()], CORES[i % CORES.len()], builds[2 * k + (i + k) % 2]);
        let target = if (i + 2 * k) % 7 == 3 { "any" } else { core.target };
        let spec = spec(&format!("{text}, constants = {{ c = 0xd }}, target = '{target}'"));
        let image = core.build(&spec, compiler, &[level, "-DEVERYTHING"]);
        let (is_constant, stack) = core.is_constant_time(&image.path);
        let bound =
            stack_bound(&std::fs::read_to_string(image.directory.path().join("f.h")).unwrap());
        let what = format!("{spec} by {compiler} {level} on {}", core.target);
        let leak = (!is_constant).then(|| format!("{what} leaks"));
        leak.or(bound
            .filter(|&bound| stack > bound)
            .map(|bound| format!("{what} takes {stack} of {bound} bytes")))
    };
    assert_eq!(cases.par_iter().filter_map(check).collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "needs qemu-user, and gcc for RV32"]
fn that_check_catches_a_header_of_the_first_release() {
    let (core, directory) = (Core::named("rv32i"), tempfile::tempdir().unwrap());
    let copy = "void *memcpy(void *to, const void *from, size_t n) \
        { while (n-- > 0) ((volatile char *)to)[n] = ((const char *)from)[n]; return to; }\n";
    let released = root().join("tests/data/released/old_xts.h");
    let names = "#define f_t old_xts_t\n#define f_mul old_xts_mul\n#define f_from_coords old_xts_from_coords\n#define f_DEGREE old_xts_DEGREE\n";
    write(&directory.path().join("f.h"), &format!("#include {released:?}\n{names}{copy}"));
    let image = core.link(
        directory,
        "gcc",
        &["-O2", "-Wl,-u,__muldi3,-u,__mulsi3,-u,__ashldi3,-u,__lshrdi3", "-lgcc"],
    );
    assert!(!core.is_constant_time(&image.path).0);
}

#[test]
#[ignore = "needs qemu-user, and gcc for Cortex-M"]
fn size_keeps_code_and_stack_small() {
    let core = Core::named("cortex-m4");
    let build = |text: &str| {
        let spec = spec(&format!(
            "{text}, target = 'cortex-m4', optimize = 'size', constants = {{ c = 0xd }}"
        ));
        core.build(&spec, "gcc", &["-Os", "-DEVERYTHING"])
    };
    let mul = "void mul(f_t *r, const f_t *a, const f_t *b) { f_mul(r, a, b); }";
    let inv = "void inv(f_t *r, const f_t *a) { f_inv(r, a); }";
    for (preset, source, most) in [("aes", mul, 100), ("ghash", mul, 250), ("nist-233", inv, 2047)]
    {
        let bytes = build(&format!("preset = '{preset}'")).bytes(source);
        println!("{preset}: {bytes} bytes");
        assert!(bytes <= most, "{preset} takes {bytes} bytes");
    }
    let stack = build("degree = 256").stack();
    println!("degree 256: {stack} bytes of stack");
    assert!(stack <= 1024);
}

#[test]
#[ignore = "needs qemu-user, lld, and GFSMITH_CROSS_RUST with the standard library's source"]
fn rust_takes_one_path_too() {
    let package = Crate::new("bare_rust", false);
    for (target, core) in
        [("thumbv6m-none-eabi", "cortex-m0"), ("riscv32imac-unknown-none-elf", "rv32im")]
    {
        let specs = [
            format!("preset = 'aes', target = '{core}'"),
            format!("degree = 70, target = '{core}'"),
            format!("degree = 6, basis = 'normal', extension = 'kummer', target = '{core}'"),
            "degree = 40".to_owned(),
            "degree = 6, basis = 'normal'".to_owned(),
            "characteristic = 4294967291, degree = 2".to_owned(),
            "characteristic = 3, degree = 5".to_owned(),
        ];
        let (mut main, mut calls) =
            (include_str!("../../drivers/bare.rs").to_owned(), String::new());
        for (i, text) in specs.iter().enumerate() {
            main += &generate(&spec(text), Language::Rust, &format!("F{i}")).unwrap()[0].text;
            calls += &format!("run::<F{i}>(input);");
        }
        write(
            &package.path.join("src/main.rs"),
            &format!("{main}fn run_all(input: &[u8]) {{ {calls} }}"),
        );
        for level in ["2", "s"] {
            let program = package.path.join(format!("{core}-{level}"));
            let mut build = package.cross_cargo(&[
                "rustc",
                "--release",
                "-Zbuild-std=core",
                "--target",
                target,
                "--",
            ]);
            build.args(["-Clinker=ld.lld", "-Ccodegen-units=1", &format!("-Copt-level={level}")]);
            run(
                build.arg(format!("--emit=link={}", program.display())).env("RUSTC_BOOTSTRAP", "1"),
                "",
            );
            assert!(Core::named(core).is_constant_time(&program).0, "{} leaks", program.display());
        }
    }
}

#[test]
#[ignore = "needs make, qemu-user, and gcc for Cortex-M"]
fn the_firmware_example_runs() {
    let directory = tempfile::tempdir().unwrap();
    for name in ["Makefile", "field.toml", "main.c"] {
        std::fs::copy(root().join("examples/firmware").join(name), directory.path().join(name))
            .unwrap();
    }
    let mut make = std::process::Command::new("make");
    let output =
        run(make.current_dir(&directory).env("GFSMITH", env!("CARGO_BIN_EXE_command")), "");
    assert!(output.ends_with("\npassed\n"), "{output}");
}

#[test]
fn a_small_header_is_short() {
    let files =
        generate(&spec("preset = 'aes', target = 'cortex-m4', ops = ['mul']"), Language::C, "aes");
    let header = files.unwrap().remove(0).text;
    assert!(header.lines().count() < 200, "{} lines", header.lines().count());
    assert_eq!(header.lines().find(|line| line.len() > 120), None);
}

#[test]
fn what_a_target_cannot_do_is_refused_with_the_reason() {
    let refusal =
        |text: &str| format!("{:?}", generate(&spec(text), Language::C, "f").unwrap_err());
    assert!(refusal("preset = 'aes', target = 'z80'").contains("cortex-m0, cortex-m3, cortex-m4"));
    assert!(
        refusal("degree = 64, target = 'rv32i', strategy = 'fold'")
            .contains("carry-less products of 64 bits")
    );
}
