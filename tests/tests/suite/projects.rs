//! What a team needs to keep generated files in a project of its own.

use gfsmith_tests::{root, run};

use crate::shell::{Shell, words};

#[test]
fn check_fails_for_a_stale_file_and_not_for_another_version_or_line_end() {
    let shell = Shell::new();
    for (lang, file) in [("c", "f.h"), ("rust", "f.rs"), ("verilog --effort 1", "f_mul.v")] {
        let line = format!("gen aes --name f --lang {lang}");
        let (write, check) = (words(&line), [words(&line), vec!["--check"]].concat());
        shell.fails(&check, 1, &[file, "is missing"]);
        shell.output(&write);
        let text = shell.read(file);
        let version = format!("gfsmith {}", env!("CARGO_PKG_VERSION"));
        assert!(text.contains(&version));
        shell.write(file, text.replace(&version, "gfsmith 0.0.1").replace('\n', "\r\n"));
        shell.output(&check);
        shell.write(file, text.replace("x^8", "x^9"));
        shell.fails(&check, 1, &[file, "is stale"]);
        assert!(shell.read(file).contains("x^9"));
    }
}

#[test]
fn a_template_replaces_the_built_in_one_and_a_wrong_one_is_refused() {
    let shell = Shell::new();
    shell.output(&["templates", "--out", "ours"]);
    let generate = ["gen", "aes", "--lang", "c", "--name", "f", "--template-dir", "ours"];
    shell.write("ours/c/banner.tera", "\u{feff}/* Ours: {{ name }} */\r\n");
    shell.output(&generate);
    assert!(shell.read("f.h").starts_with("/* Ours: f */\n"));
    assert!(shell.run_c("f_test.c", &[]).starts_with("f: ok"));
    shell.write("ours/c/banner.tera", "{{ no_such_value }}");
    shell.fails(&generate, 2, &["no_such_value"]);
    assert!(shell.read("f.h").starts_with("/* Ours: f */\n"));
}

#[test]
fn presets_are_listed_with_their_specs_and_shells_can_complete() {
    let shell = Shell::new();
    let listed = shell.json(&["presets", "--json"]);
    let presets = listed["presets"].as_array().unwrap();
    assert!(presets.len() >= 32 && shell.output(&["presets"]).lines().count() == presets.len());
    assert_eq!(
        presets[0],
        serde_json::json!({"name": "aes", "total_degree": 8, "spec": {"modulus": "x^8 + x^4 + x^3 + x + 1"}})
    );
    for name in ["bash", "zsh", "fish", "powershell"] {
        assert!(shell.output(&["completions", name]).contains("normal-element"));
    }
}

#[test]
#[ignore = "needs g++ and clang++"]
fn headers_compile_as_cpp() {
    let shell = Shell::new();
    let commands: [&[&str]; 9] = [
        &["gen", "aes", "--constant-time", "false"],
        &["gen", "degree = 64"],
        &["gen", "nist-233-normal"],
        &["gen", "binius-32", "--storage", "working"],
        &["gen", "characteristic = 3, degree = 41"],
        &["gen", "characteristic = 4294967291, degree = 3"],
        &["gen", "aes", "--gates", "--effort", "1"],
        &["convert", "--from", "aes", "--to", "xts"],
        &[
            "convert",
            "--from",
            "characteristic = 3, degree = 2",
            "--to",
            "characteristic = 3, degree = 4",
        ],
    ];
    for (i, command) in commands.iter().enumerate() {
        shell.output(&[command, &["--lang", "c", "--name", &format!("f{i}")][..]].concat());
    }
    let includes: String = (0..commands.len()).map(|i| format!("#include \"f{i}.h\"\n")).collect();
    shell.write("all.cpp", includes + "#include \"f0_test.c\"\n");
    let strict = ["-std=c++11", "-Wall", "-Wextra", "-pedantic", "-Werror", "all.cpp", "-o", "all"];
    for (compiler, flag) in [("g++", "-O1"), ("clang++", "-O0"), ("g++", "-DGFSMITH_PORTABLE")] {
        shell.tool(compiler, &[&strict[..], &[flag]].concat());
        assert!(shell.tool("all", &[]).starts_with("f0: ok"));
    }
}

/// The worked example of RFC 8452.
#[test]
#[ignore = "needs make"]
fn the_c_example_builds_with_make() {
    let shell = Shell::new();
    for name in ["Makefile", "field.toml", "polyval.c"] {
        shell.write(name, std::fs::read(root().join("examples/c").join(name)).unwrap());
    }
    let made = run(
        shell
            .program("make")
            .args(["polyval", "check"])
            .env("GFSMITH", env!("CARGO_BIN_EXE_command")),
        "",
    );
    assert!(made.contains("gf: ok"));
    let blocks: [u128; 3] = [
        0x25629347589242761d31f826ba4b757b,
        0x4f4f95668c83dfb6401762bb2d01a262,
        0xd1a24ddd2721d006bbe45f20d3c9f362,
    ];
    shell.write("input", blocks.map(u128::to_be_bytes).concat());
    assert_eq!(
        shell.tool("sh", &["-c", "./polyval < input"]),
        "f7a3b47b846119fae5b7866cf5e5b77e\n"
    );
}
