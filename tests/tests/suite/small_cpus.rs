//! Cortex-M and RV32, with no library: results, instructions, constant time, size and stack.
//!
//! With `--nocapture` these print the tables of docs/firmware.md.

use gfsmith_gen::{Key, Language, Spec, generate, strategies, verify};
use gfsmith_tests::bare::{CORES, Core, Image, SLOW_MULTIPLIER, new_clang};
use gfsmith_tests::drivers::Drivers;
use gfsmith_tests::rust::{Crate, DEBUG};
use gfsmith_tests::suite::{Cpu, Variant, of_specs};
use gfsmith_tests::{c, data, root, rows, run, spec, write};
use rayon::prelude::*;

use crate::shell::{Shell, words};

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
    let drivers = Drivers::of_files("words", &variants);
    drivers.build(DEBUG).check(&[Cpu::HOST]);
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

#[test]
#[ignore = "needs qemu-user, and gcc for Cortex-M and RV32"]
fn a_slice_of_bytes_takes_no_more_instructions_than_its_goal() {
    let calls = [
        "f_mul_add_slice(first,second,x,256)",
        "f_mul_assign_slice(first,second,256)",
        "f_dot(out,first,second,256)",
    ];
    let goals = [
        ("cortex-m0", [18, 40, 24]),
        ("cortex-m4", [10, 22, 15]),
        ("rv32i", [18, 40, 18]),
        ("rv32im", [13, 30, 18]),
    ];
    let check = |(target, goals): &(&str, [usize; 3])| {
        let spec = spec(&format!("preset = 'aes', target = '{target}', ops = ['mul', 'slices']"));
        let counts = calls.map(|call| {
            Core::named(target)
                .build(&spec, "gcc", &["-O2", &format!("-DALONG={call}")])
                .instructions()
        });
        let line =
            format!("an element on {target}: {:.1?}", counts.map(|count| count as f64 / 256.0));
        println!("{line}");
        counts.iter().zip(goals).any(|(count, goal)| *count > 256 * goal).then_some(line)
    };
    assert_eq!(goals.par_iter().filter_map(check).collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "needs qemu-user, and gcc for Cortex-M and RV32"]
fn a_packed_product_takes_under_half_the_instructions_of_one_on_slices() {
    let calls = [
        "f_mul_assign_slice(first,second,256)",
        "f_packed_mul_assign_slice((void*)first,(void*)second,8)",
    ];
    ["cortex-m0", "cortex-m4", "rv32i"].par_iter().for_each(|target| {
        let spec = spec(&format!("preset = 'aes', target = '{target}', packed = true"));
        let count = |call| {
            Core::named(target)
                .build(&spec, "gcc", &["-O2", &format!("-DALONG={call}")])
                .instructions()
        };
        let [on_slices, packed] = calls.map(count);
        println!("a packed product on {target}: {:.1}", packed as f64 / 256.0);
        assert!(2 * packed < on_slices, "{target}: {packed} and {on_slices}");
    });
}

#[test]
#[ignore = "needs qemu-user, and gcc for Cortex-M"]
fn a_product_by_logarithms_is_right_and_takes_at_most_20_instructions() {
    for preset in ["aes", "canright"] {
        let spec =
            spec(&format!("preset = '{preset}', target = 'cortex-m4', constant_time = false"));
        let image = Core::named("cortex-m4").build(&spec, "gcc", &["-O2", "-DSELF_TEST"]);
        assert!(image.failures() == 0 && image.instructions() <= 20, "{}", image.instructions());
        assert!(gfsmith_gen::verify(&spec).unwrap().contains(&"log-table".to_owned()));
    }
}

/// The bound in a header's opening comment.
fn stack_bound(header: &str) -> Option<u32> {
    let words = header.split_whitespace().filter(|word| *word != "*").collect::<Vec<_>>();
    let at = words.windows(3).position(|phrase| phrase == ["bytes", "of", "stack."])?;
    words[at - 1].parse().ok()
}

/// The formulas that the driver calls under `FORMULAS`.
const FORMULAS: &str = "--formula long(a,b;r)=(a*b+r)^3/(a+r)+(a*r+b)*(b*b+a)*(a+b*r)^5,sum(a*b+r) \
    --formula layer(a,b;t)=a+t*b,b+a+t*b";

/// Builds the driver on the headers that some commands write.
fn image(core: Core, commands: &[String], compiler: &str, flags: &[&str]) -> Image {
    let directory = tempfile::tempdir().unwrap();
    for line in commands {
        Shell::new()
            .output(&words(&format!("{line} --lang c --out {}", directory.path().display())));
    }
    core.link(directory, compiler, flags)
}

/// What is wrong with the timing of an image.
fn leaks(core: Core, image: &Image) -> Vec<String> {
    let mut leaks = core.leaky_instructions(&image.path);
    leaks.extend((!core.is_constant_time(&image.path).0).then(|| "a branch".to_owned()));
    leaks
}

/// Checks each case on each core, by gcc and by two clangs at each of two levels in turn.
fn on_every_core<T: Sync + std::fmt::Debug>(
    cases: &[T],
    faults: impl Fn(&T, Core, &str, [&str; 2]) -> Vec<String> + Sync,
) {
    let compilers = ["gcc".to_owned(), "clang".to_owned(), new_clang()];
    let check = |i: usize| {
        let (case, core, turn) = (i / 3 / CORES.len(), i / 3 % CORES.len(), i % 3);
        let build = [&*compilers[turn], ["-O2", "-Os"][(case + core + turn) % 2]];
        let target = if (case + core + 2 * turn) % 5 == 3 { "any" } else { CORES[core].target };
        let (case, core) = (&cases[case], CORES[core]);
        let what = format!("{case:?} for {target} by {build:?} on {}", core.target);
        faults(case, core, target, build).into_iter().map(move |fault| format!("{what}: {fault}"))
    };
    let all = (0..3 * cases.len() * CORES.len()).into_par_iter();
    assert_eq!(all.flat_map_iter(check).collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "needs qemu-user, clang, GFSMITH_NEW_CLANG, and gcc for Cortex-M and RV32"]
fn every_operation_takes_one_path_and_keeps_to_its_stack() {
    let fields = [
        "aes",
        "--degree 70 --bit-order msb",
        "--degree 6 --basis normal --extension kummer",
        "--degree 5 --packed true",
        "--degree 35 --basis normal --storage working",
        "--degree 9 --optimize size",
        "--characteristic 4294967291 --degree 2",
        "--characteristic 3329 --degree 2",
        "--characteristic 3 --degree 7 --packed true",
    ];
    on_every_core(&fields, |field, core, target, [compiler, level]| {
        let line = format!("gen {field} --constants c=0xd {FORMULAS} --target {target} --name f");
        let image = image(core, &[line], compiler, &[level, "-DEVERYTHING", "-DFORMULAS"]);
        let mut faults = leaks(core, &image);
        if target != "any" && !field.contains("characteristic") {
            let header = std::fs::read_to_string(image.directory.path().join("f.h")).unwrap();
            let (stack, bound) = (image.stack(), stack_bound(&header).unwrap());
            faults.extend((stack > bound).then(|| format!("{stack} of {bound} bytes of stack")));
        }
        faults
    });
}

#[test]
#[ignore = "needs qemu-user, clang, GFSMITH_NEW_CLANG, and gcc for Cortex-M and RV32"]
fn maps_between_fields_take_one_path() {
    let maps = [["degree=8", "degree=72"], ["characteristic=3329", "characteristic=3329,degree=2"]];
    on_every_core(&maps, |[from, to], core, target, [compiler, level]| {
        let [from, to] = [from, to].map(|field| format!("{field},target='{target}'"));
        let commands = [
            format!("gen {to} --constants c=0xd --name f"),
            format!("convert --from {from} --to {to} --name m"),
        ];
        leaks(core, &image(core, &commands, compiler, &[level, "-DEVERYTHING", "-DMAP"]))
    });
}

#[test]
#[ignore = "needs qemu-user, clang, GFSMITH_NEW_CLANG, and gcc for Cortex-M and RV32"]
fn products_of_every_kind_of_header_take_one_path_and_their_self_tests_need_no_library() {
    let fields = ["--degree 607 --ops mul", "gf16 --gates --effort 1", "aes", "babybear"];
    on_every_core(&fields, |field, core, target, [compiler, level]| {
        let line = format!("gen {field} --target {target} --name f");
        let image = image(core, &[line], compiler, &[level, "-DSELF_TEST"]);
        assert_eq!(image.failures(), 0);
        leaks(core, &image)
    });
}

#[test]
#[ignore = "needs qemu-user, GFSMITH_NEW_CLANG, and gcc for RV32"]
fn a_target_without_a_multiplier_uses_none_where_the_cpu_has_one() {
    for field in ["ghash", "--characteristic 3329 --degree 2", "babybear-4"] {
        for compiler in ["gcc", &new_clang()] {
            for flag in ["-DGFSMITH_PORTABLE", "-Os"] {
                let line = format!("gen {field} --target rv32i --name f");
                let image = image(SLOW_MULTIPLIER, &[line], compiler, &["-O2", flag]);
                assert_eq!(leaks(SLOW_MULTIPLIER, &image), [""; 0], "{field} by {compiler} {flag}");
            }
        }
    }
}

#[test]
#[ignore = "needs qemu-user, and gcc for Cortex-M"]
fn the_checks_catch_a_branch_a_long_product_and_a_call_of_libgcc() {
    let leaky = |target: &str, product: &str| {
        let (core, directory) = (Core::named(target), tempfile::tempdir().unwrap());
        c::write_files(&spec("degree = 32, target = 'rv32i'"), "f", directory.path());
        let path = directory.path().join("f.h");
        let header = std::fs::read_to_string(&path).unwrap();
        write(&path, &format!("{header}#define f_mul(r, a, b) {product}\n"));
        leaks(core, &core.link(directory, "gcc", &["-O2"]))
    };
    assert_eq!(leaky("cortex-m0", "if (a->w[0]) f_mul(r, a, b)"), ["a branch"]);
    let long = "r->w[0] = (uint32_t)((uint64_t)a->w[0] * b->w[0] >> 32)";
    assert!(leaky("cortex-m3", long)[0].ends_with("<product>: umull"));
    let unlinked = std::panic::catch_unwind(|| leaky("cortex-m0", long)).unwrap_err();
    assert!(unlinked.downcast_ref::<String>().unwrap().contains("__aeabi_lmul"));
}

#[test]
#[ignore = "needs gcc for Cortex-M"]
fn a_header_for_a_64_bit_cpu_does_not_compile_where_it_would_leak() {
    let shell = Shell::new();
    shell.output(&words("gen ghash --target x86-64 --lang c"));
    for (cpu, compiles) in [("cortex-m0", false), ("cortex-m3", false), ("cortex-m4", true)] {
        let line = format!("-mcpu={cpu} -mthumb -ffreestanding -fsyntax-only gf_test.c");
        let output = shell.program("arm-none-eabi-gcc").args(words(&line)).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.success(), compiles, "{cpu}: {message}");
        assert_eq!(message.contains("the target cortex-m0, cortex-m3 or rv32i"), !compiles);
    }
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
fn every_operation_takes_one_path_in_rust() {
    for (target, core) in [
        ("thumbv6m-none-eabi", "cortex-m0"),
        ("thumbv7m-none-eabi", "cortex-m3"),
        ("riscv32i-unknown-none-elf", "rv32i"),
        ("riscv32imac-unknown-none-elf", "rv32im"),
    ] {
        let specs = [
            format!("preset = 'aes', target = '{core}'"),
            format!("degree = 70, target = '{core}'"),
            format!("degree = 6, basis = 'normal', extension = 'kummer', target = '{core}'"),
            "degree = 40".to_owned(),
            "degree = 6, basis = 'normal'".to_owned(),
            "characteristic = 4294967291, degree = 2".to_owned(),
            format!("characteristic = 3329, degree = 2, target = '{core}'"),
            "characteristic = 3, degree = 5".to_owned(),
        ];
        let (mut main, mut calls) =
            (include_str!("../../drivers/bare.rs").to_owned(), String::new());
        for (i, text) in specs.iter().enumerate() {
            main += &generate(&spec(text), Language::Rust, &format!("F{i}")).unwrap()[0].text;
            calls += &format!("run::<F{i}>(input);");
        }
        let package =
            Crate::new("bare_rust", &format!("{main}fn run_all(input: &[u8]) {{ {calls} }}"));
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
            let core = Core::named(core);
            assert!(core.is_constant_time(&program).0, "{} leaks", program.display());
            // A panic's message prints a length.
            let mut leaky = core.leaky_instructions(&program);
            leaky.retain(|place| !place.contains("core3fmt"));
            assert_eq!(leaky, [""; 0], "{}", program.display());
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
#[ignore = "needs make, libfec, qemu-user, and gcc for Cortex-M"]
fn the_decoder_example_agrees_with_libfec_and_runs_on_a_cortex_m4() {
    let directory = tempfile::tempdir().unwrap();
    for file in std::fs::read_dir(root().join("examples/decoder")).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), directory.path().join(file.file_name())).unwrap();
    }
    let mut make = std::process::Command::new("make");
    make.args(["--silent", "run", "count"]).current_dir(&directory);
    let output = run(make.env("GFSMITH", env!("CARGO_BIN_EXE_command")), "");
    assert_eq!(output.matches("passed: ").count(), 2, "{output}");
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
