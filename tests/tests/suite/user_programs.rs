//! Generated C inside other people's programs, under the flags that they build with.

use gfsmith_tests::programs::programs;
use gfsmith_tests::suite::is_full;
use gfsmith_tests::{c, data, random, tensor};
use num_bigint::BigUint;
use proptest::prop_oneof;
use proptest::sample::select;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rayon::prelude::*;

use crate::shell::Shell;

/// A compiler with its flags, and what runs its programs.
type Build = (String, &'static str);

/// Compiles the file `source`, and returns what it prints.
fn run(shell: &Shell, (compiler, launcher): &Build, source: &str) -> String {
    let (compiler, flags) = compiler.split_once(' ').unwrap();
    let flags: Vec<&str> = flags.split_whitespace().collect();
    c::compile(compiler, &flags, &shell.path().join(source), &shell.path().join("program"));
    let words: Vec<&str> = launcher.split_whitespace().chain(["./program"]).collect();
    shell.tool(words[0], &words[1..])
}

fn host(flags: &str) -> Build {
    (format!("{} {flags}", c::default_compiler()), "")
}

/// Every combination of a compiler, a level, and link-time optimisation or none.
fn matrix(compilers: &[(&str, &'static str)]) -> Vec<Build> {
    let mut builds = Vec::new();
    for level in ["-O2", "-O0", "-O3", "-O1", "-Os"] {
        for lto in ["", "-flto"] {
            builds.extend(compilers.iter().map(|(cc, run)| (format!("{cc} {level} {lto}"), *run)));
        }
    }
    builds
}

/// Runs `count` random programs over random fields, and takes the builds in turn.
fn random_programs(builds: &[Build], count: usize) {
    let text = |twin: random::Twin| twin.field.map(|_| twin.text);
    let specs = prop_oneof![
        3 => select(&["degree = 64", "xts", "degree = 100", "nist-233", "binius-32"][..]).prop_map(str::to_owned),
        3 => random::polynomial(200).prop_filter_map("is a field", text),
        1 => random::extended(20, 2).prop_filter_map("is a field", text),
        1 => tensor::twins(0).prop_filter_map("is a field", |(text, field)| field.map(|_| text)),
    ];
    let (cases, mut runner) = ((specs, programs()), TestRunner::new(random::seeded(0)));
    let count = if is_full() { 20 * count } else { count };
    let cases: Vec<_> =
        (0..count).map(|_| cases.new_tree(&mut runner).unwrap().current()).collect();
    cases.par_iter().enumerate().for_each(|(i, (spec, program))| {
        let (shell, build) = (Shell::new(), &builds[i % builds.len()]);
        shell.output(&[
            "gen",
            spec,
            "--ops",
            "mul,square,mul_wide,slices",
            "--lang",
            "c",
            "--name",
            "f",
        ]);
        let info = shell.info(&[spec]);
        let [p, m] = ["characteristic", "total_degree"].map(|key| info[key].as_u64().unwrap());
        let eval =
            |expression: &str| shell.output(&["eval", spec, &format!("--expr={expression}")]);
        let (source, expected) = program.instance(&BigUint::from(p).pow(m as u32), eval);
        shell.write("main.c", &source);
        assert_eq!(run(&shell, build, "main.c"), expected, "{spec}, {}:\n{source}", build.0);
    });
}

#[test]
fn random_programs_agree_with_the_calculator() {
    random_programs(&[host("-O2 -DGFSMITH_PORTABLE"), host("-O2"), host("-O0")], 24);
}

#[test]
#[ignore = "needs gcc, clang, lld, cross compilers and qemu"]
fn random_programs_agree_under_every_compiler_level_and_byte_order() {
    let builds = matrix(&[
        ("gcc -mfpmath=387", ""),
        ("gcc -DGFSMITH_PORTABLE", ""),
        ("clang -fuse-ld=lld", ""),
        ("clang -fuse-ld=lld -DGFSMITH_PORTABLE", ""),
        ("i686-linux-gnu-gcc -static", "qemu-i386"),
        ("powerpc-linux-gnu-gcc -static", "qemu-ppc"),
    ]);
    random_programs(&builds, builds.len());
}

/// Two programs that gcc 12 once miscompiled.
fn small_wrappers(build: &Build) {
    let shell = Shell::new();
    shell.output(&["gen", "xts", "--lang", "c", "--name", "f"]);
    for name in ["difference", "equal"] {
        let program = data(&format!("programs/{name}.c")).replace("noipa", "NOIPA");
        let noipa =
            "#ifdef __clang__\n#define NOIPA noinline\n#else\n#define NOIPA noipa\n#endif\n";
        shell.write("main.c", [noipa, &program].concat());
        assert_eq!(run(&shell, build, "main.c"), "");
    }
}

#[test]
fn headers_whose_support_code_differs_share_a_translation_unit() {
    let shell = Shell::new();
    let targets = ["any", "portable", "x86-64-avx2", "cortex-m0", "cortex-m4", "rv32i"];
    let (mut includes, mut products) = (Vec::new(), String::new());
    for (i, target) in targets.iter().enumerate() {
        shell.output(&[
            "gen",
            "aes",
            "--target",
            target,
            "--lang",
            "c",
            "--name",
            &format!("f{i}"),
        ]);
        includes.push(format!("#include \"f{i}.h\"\n"));
        products += &format!(
            "{{ f{i}_t a, b; f{i}_new(&a, 0x57), f{i}_new(&b, 0x83), f{i}_mul(&a, &a, &b); \
             printf(\"%x \", f{i}_get(&a)); }}\n"
        );
    }
    for _ in 0..2 {
        let main = format!("#include <stdio.h>\nint main(void) {{ {products} return 0; }}\n");
        shell.write("main.c", includes.concat() + &main);
        assert_eq!(run(&shell, &host("-O1"), "main.c"), "c1 ".repeat(targets.len()));
        includes.reverse();
    }
}

#[test]
#[ignore = "needs clang, and gcc for AVR and MinGW"]
fn a_header_compiles_for_avr_and_keeps_mingw_off_registers_that_it_misaligns() {
    for spec in ["aes", "nist-163", "characteristic = 3329, degree = 2"] {
        let shell = Shell::new();
        shell.output(&["gen", spec, "--lang", "c", "--name", "f"]);
        let assembly = |compiler: &str, flags: &[&str]| {
            let [source, output] = ["f_test.c", "f.s"].map(|name| shell.path().join(name));
            c::compile(compiler, &[flags, &["-S"]].concat(), &source, &output);
            shell.read("f.s")
        };
        let avr = ["-mmcu=atmega2560", "-ffreestanding", "-Os"];
        assert!(assembly("avr-gcc", &avr).contains("f_self_test"));
        let by_clang = [&avr[..], &["--target=avr", "-Wno-avr-rtlib-linking-quirks"]].concat();
        assert!(assembly("clang", &by_clang).contains("f_self_test"));
        let windows = assembly("x86_64-w64-mingw32-gcc", &["-O0"]);
        assert!(!windows.contains("%ymm") && !windows.contains("%zmm"), "{spec}");
        assert_eq!(windows.contains("pclmul"), !spec.starts_with("char"), "{spec}");
    }
}

#[test]
fn operands_by_value_keep_their_high_words() {
    small_wrappers(&host("-O2 -DGFSMITH_PORTABLE"));
}

#[test]
#[ignore = "needs a cross compiler and qemu"]
fn operands_by_value_keep_their_high_words_on_a_32_bit_cpu() {
    small_wrappers(&("i686-linux-gnu-gcc -static -O2".to_owned(), "qemu-i386"));
}

#[test]
#[ignore = "needs gcc and clang on x86-64"]
fn an_element_whose_bits_are_a_nan_is_not_changed() {
    let shell = Shell::new();
    shell.output(&["gen", "--degree", "64", "--lang", "c", "--name", "f"]);
    shell.write(
        "main.c",
        "#include <stdio.h>\n#include \"f.h\"\n\
         int main(void) { f_t a, one; char text[f_HEX_SIZE]; f_from_hex(&a, \"7ff0000000000001\");\n\
         f_one(&one), f_mul(&a, &a, &one), f_mul(&a, &a, &one), f_to_hex(text, &a); return puts(text) < 0; }\n",
    );
    for compiler in ["gcc -O0 -mfpmath=387", "gcc -O2 -ffast-math", "clang -O2 -ffast-math"] {
        let build = (compiler.to_owned(), "");
        assert_eq!(run(&shell, &build, "main.c"), "0x7ff0000000000001\n", "{compiler}");
        assert!(run(&shell, &build, "f_test.c").starts_with("f: ok"));
    }
}

#[test]
#[ignore = "needs gcc and clang on x86-64"]
fn a_header_links_with_no_library_at_all() {
    let program = "#include \"f.h\"\n\
        static f_t values[70], others[70];\n\
        __attribute__((force_align_arg_pointer)) void _start(void) {\n\
            f_t sum, square, one;\n\
            f_one(&one);\n\
            for (size_t i = 0; i < 70; i++) f_from_hex(&values[i], \"5\"), f_from_hex(&others[i], \"5\");\n\
            f_inv_slice(values, 70), f_mul_add_slice(others, others, &one, 1), f_dot(&sum, values, others, 70);\n\
            f_pow(&square, &sum, 2), f_div(&square, &square, &sum);\n\
            __asm__ volatile(\"syscall\" : : \"a\"(60), \"D\"(f_is_zero(&sum) || !f_eq(&square, &sum)));\n\
        }\n";
    let specs = ["aes", "xts", "nist-571", "binius-64", "characteristic = 13, degree = 20"];
    specs.par_iter().for_each(|spec| {
        let shell = Shell::new();
        shell.output(&["gen", spec, "--lang", "c", "--name", "f"]);
        shell.write("main.c", program);
        for compiler in ["gcc -O0", "gcc -O2", "clang -O0", "clang -O2"] {
            let build = (format!("{compiler} -ffreestanding -nostdlib -static"), "");
            assert_eq!(run(&shell, &build, "main.c"), "");
        }
    });
}

#[test]
#[ignore = "needs gcc and qemu on x86-64"]
fn any_vendor_gets_the_fast_path_and_any_caller_compiles() {
    let shell = Shell::new();
    shell.output(&["gen", "xts", "--lang", "c", "--name", "f"]);
    shell.write(
        "main.c",
        "#include <stdio.h>\n#include \"f.h\"\n\
         __attribute__((target(\"arch=haswell\"))) static void twice(f_t *a) {\n\
             f_wide_t w; f_mul(a, a, a), f_square(a, a), f_mul_wide(&w, a, a), f_reduce(a, &w); }\n\
         int main(void) { f_t a; f_from_hex(&a, \"2\"); twice(&a); return printf(\"%s %d\\n\", f_backend(), (int)a.w[0]) < 0; }\n",
    );
    for launcher in [
        "qemu-x86_64 -cpu Haswell,vendor=HygonGenuine",
        "qemu-x86_64 -cpu Haswell,vendor=CentaurHauls",
    ] {
        let printed = run(&shell, &("gcc -O2".to_owned(), launcher), "main.c");
        assert!(printed.starts_with("pclmulqdq-avx2 256\n"), "{printed}");
    }
}
