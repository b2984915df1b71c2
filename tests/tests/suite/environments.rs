//! Generated code where little else is available, and at the largest sizes.

use std::process::Command;

use gfsmith_gen::{Language, generate};
use gfsmith_tests::rust::Crate;
use gfsmith_tests::{c, run, spec, write};

fn no_std_library(name: &str) -> Crate {
    let mut source = "#![no_std]\n#![forbid(unsafe_code)]\n#![deny(warnings)]\n".to_owned();
    for (name, text) in
        [("lower_case", "preset = 'aes'"), ("GF", "degree = 128"), ("F233", "degree = 233")]
    {
        source += &generate(&spec(text), Language::Rust, name).unwrap()[0].text;
        let function = format!("divide_{}", name.to_lowercase());
        source += &format!("pub fn {function}(a: {name}, b: {name}) -> {name} {{ a / b }}\n");
    }
    Crate::new(name, &source)
}

#[test]
fn a_rust_file_needs_neither_std_nor_default_features() {
    let package = no_std_library("bare");
    run(&mut package.cargo(&["build"]), "");
    let tree = run(&mut package.cargo(&["tree"]), "");
    assert!(!tree.contains("gfsmith-"), "{tree}");
}

#[test]
#[ignore = "needs GFSMITH_CROSS_RUST, with the standard library's source"]
fn a_rust_file_builds_for_targets_without_vector_registers() {
    let package = no_std_library("bare_metal");
    for target in ["x86_64-unknown-none", "thumbv6m-none-eabi"] {
        let mut build =
            package.cross_cargo(&["build", "--release", "-Zbuild-std=core", "--target", target]);
        let messages = run(build.arg("--message-format=json").env("RUSTC_BOOTSTRAP", "1"), "");
        assert!(messages.contains(&format!("{target}/release/libbare_metal.rlib")), "{messages}");
    }
}

#[test]
#[ignore = "needs GFSMITH_CROSS_RUST, with the standard library's source"]
fn bare_metal_x86_takes_pclmulqdq_from_a_flag() {
    let package = no_std_library("bare_x86");
    for (feature, has_clmul) in [("sse2", false), ("pclmulqdq", true)] {
        // `core` itself does not build with these features, so it goes without, as it is shipped.
        let (flag, assembly) = (format!("-Ctarget-feature=+{feature}"), package.path.join(feature));
        let mut build =
            package.cross_cargo(&["rustc", "--release", "-Zbuild-std=core", "-Zprofile-rustflags"]);
        build.arg(format!("--config=profile.release.package.gfsmith.rustflags=['{flag}']"));
        build.args(["--target=x86_64-unknown-none", "--", &flag, "-Ccodegen-units=1"]);
        run(
            build.arg(format!("--emit=asm={}", assembly.display())).env("RUSTC_BOOTSTRAP", "1"),
            "",
        );
        assert_eq!(std::fs::read_to_string(assembly).unwrap().contains("pclmulqdq\t"), has_clmul);
    }
}

/// Stands in for Miri, and for bare metal, on this machine: their `cfg` picks the back end.
#[test]
#[cfg(target_arch = "x86_64")]
fn miri_and_bare_metal_have_back_ends_that_compute() {
    let file = generate(&spec("preset = 'ghash-lsb', ops = 'mul'"), Language::Rust, "F")
        .unwrap()
        .remove(0);
    let main = "fn main() { print!(\"{} {}\", gfsmith::backend(), F::new(3 << 126) * F::new(6)) }";
    let package = Crate::new("by_cfg", &(file.text + main));
    let bare =
        "-Ctarget-feature=+pclmulqdq --cfg=target_os=\"none\" -Aexplicit_builtin_cfgs_in_flags";
    for (flags, backend) in
        [("--cfg=miri -Aexplicit_builtin_cfgs_in_flags", "portable"), (bare, "pclmulqdq")]
    {
        // (x^127 + x^126)(x^2 + x) = x^129 + x^127.
        assert_eq!(package.run(flags), format!("{backend} {:#034x}", 0x10e | 1u128 << 127));
    }
}

#[test]
fn portable_c_is_freestanding_and_has_the_same_layout() {
    let directory = tempfile::tempdir().unwrap();
    let (source, compiler) = (directory.path().join("use.c"), c::default_compiler());
    c::write_files(&spec("degree = 163"), "f", directory.path());
    write(
        &source,
        "#include \"f.h\"\n\
         struct padded { char c; f_t element; };\n\
         typedef char layout[sizeof(f_t) == 32 && offsetof(struct padded, element) <= 8 ? 1 : -1];\n\
         void divide(f_t *r, const f_t *a) { f_div(r, r, a); }\n",
    );
    let portable = ["-DGFSMITH_PORTABLE", "-ffreestanding"];
    for flags in [&portable[..], &[]] {
        c::compile(&compiler, &[flags, &["-c"]].concat(), &source, &directory.path().join("use.o"));
    }
    let expanded =
        run(Command::new(&compiler).args(portable).args(["-std=c99", "-E", "-P"]).arg(&source), "");
    let ours = &expanded[expanded.find("f_t;").unwrap()..];
    for extension in ["__attribute__", "__asm__", "__int128", "__builtin_cpu", "__builtin_shuffle"]
    {
        assert!(!ours.contains(extension), "{extension}");
    }
}

/// Products past the ceiling on straight-line code: calls, and loops over tables.
fn large_specs() -> Vec<String> {
    let polynomial = ["schoolbook-shift", "karatsuba-fold", "karatsuba3-barrett"];
    let polynomial =
        polynomial.map(|name| format!("modulus = [4096, 27, 15, 1, 0], strategy = '{name}'"));
    let others = [
        "tower = 'wiedemann', degree = 1024, strategy = 'karatsuba'",
        "degree = 2111, bit_order = 'msb'",
        "degree = 700, shift = 1400, strategy = 'barrett'",
        "degree = 1100, basis = 'polynomial', extension = 'y^3 + y + 1'",
        "preset = 'nist-409', basis = 'normal', extension = 'artin-schreier-witt'",
    ];
    polynomial.into_iter().chain(others.map(str::to_owned)).collect()
}

#[test]
fn large_fields_pass_their_c_self_tests() {
    let directory = tempfile::tempdir().unwrap();
    for text in large_specs() {
        c::write_files(&spec(&text), "f", directory.path());
        let program = directory.path().join("self-test");
        c::compile(&c::default_compiler(), &["-g"], &directory.path().join("f_test.c"), &program);
        assert!(run(&mut Command::new(program), "").starts_with("f: ok"), "{text}");
    }
}

#[test]
fn large_fields_compile_with_debug_info() {
    let (mut items, mut main) = (String::new(), String::new());
    for (i, text) in large_specs().iter().enumerate() {
        items += &generate(&spec(text), Language::Rust, &format!("F{i}")).unwrap()[0].text;
        main += &format!("let a = F{i}::from_hex(&\"f\".repeat(F{i}::DEGREE / 4));\n");
        main += &format!("println!(\"{{}}\", a * a == a.square() && a / a == F{i}::ONE);\n");
    }
    let package = Crate::new("large", &format!("{items}\nfn main() {{\n{main}}}\n"));
    assert_eq!(package.run("-g"), "true\n".repeat(large_specs().len()));
}
