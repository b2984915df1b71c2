//! The command, as a user runs it.

use std::fs;
use std::process::Command;

use gfsmith_tests::{c, data, hex, rows, run};
use serde_json::{Value, json};

use crate::shell::{Shell, words};

#[test]
fn the_listed_spec_files_are_accepted_or_refused() {
    let (shell, specs) =
        (Shell::new(), serde_json::from_str::<Value>(&data("specs.json")).unwrap());
    for case in specs["accept"].as_array().unwrap() {
        shell.write("f.toml", case["toml"].as_str().unwrap());
        let value = shell.output(&["eval", "f.toml", "-e", case["eval"].as_str().unwrap()]);
        assert_eq!(hex(&value), hex(case["value"].as_str().unwrap()), "{}", case["why"]);
    }
    for case in specs["refuse"].as_array().unwrap() {
        shell.write("f.toml", case["toml"].as_str().unwrap());
        let parts: Vec<&str> =
            case["message_has"].as_array().unwrap().iter().flat_map(Value::as_str).collect();
        shell.fails(&["info", "f.toml"], 2, &parts);
    }
}

#[test]
fn every_spelling_of_one_field_reads_alike() {
    let shell = Shell::new();
    let texts = [
        "modulus = 283",
        "```toml\nmodulus = 0x11b\n```\n",
        "Modulus = '0b1_0001_1011'",
        "modulus = '0x01 1B'",
        "modulus = '8,4,3,1,0'",
        "modulus = '(0 1 3 4 8)'",
        "modulus = ['8', '4', '3', '1', '0']",
        "modulus = 'f(z) = z^8 − z^4 + 1*z^3 + 0*z^2 + z^1 + z^0'",
        r"modulus = '$1 \cdot x^{8}+x^(4)+x^3+x+1$'",
        "modulus\u{a0}=\u{a0}“x^8\u{a0}+ x^4 + x^3 + x + 1”",
        "# old Mac\rdegree = 8.0\rbit-order = 'LSB'\r",
        "preset = 'Reed_Solomon', modulus = 0x11b, characteristic = 2",
        "\u{feff} {\"degree\": 8, \"extension\": []}",
    ];
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let encoded = [
        utf16("\u{feff}degree = 8\r\n", u16::to_le_bytes),
        utf16("\u{feff}degree = 8\r\n", u16::to_be_bytes),
        utf16("degree = 8", u16::to_le_bytes),
        b"# caf\xe9\nmodulus = 'x^8 + x^4 + x\xb3 + x + 1'\n".to_vec(),
    ];
    for bytes in texts.map(Vec::from).into_iter().chain(encoded) {
        shell.write("f.toml", &bytes);
        assert_eq!(shell.info(&["f.toml"])["spec"], json!({"modulus": "x^8 + x^4 + x^3 + x + 1"}));
    }
}

#[test]
fn refusals_name_the_cause_and_the_place() {
    let shell = Shell::new();
    let cases: [(&str, &[&str]); 20] = [
        ("\n\nmodulus = 'x^8 + x.4 + 1'", &["character 8", "f.toml:3:11"]),
        ("modulus = x^8 + 1", &["not valid TOML", "f.toml:1:"]),
        ("modulus = '11b'", &["0x in front"]),
        ("modulus = 0x1b", &["degree = 8"]),
        ("modulus = [1, 0, 0, 1, 1]", &["x^0 is repeated"]),
        ("modulus = 'x^2 + y + 1'", &["`y`"]),
        ("degree = 8\nDEGREE = 9", &["twice", "f.toml:2:1"]),
        ("degree = 0", &["too small"]),
        ("degree = -8", &["whole number"]),
        ("[field]\ndegree = 8", &["top level"]),
        ("degree = 8\ncharacteristic = 4", &["not prime"]),
        ("degree = 8\nbit_order = 'big'", &["lsb, msb"]),
        ("degree = 8\nshift = 8\nnormal_element = 'x^5'", &["`shift`", "normal_element"]),
        ("degree = 8\nstrategy = 'karatsuba'", &["declines", "schoolbook-shift"]),
        ("degree = 8\nstrategy = 'shiftadd'", &["`shift-add`"]),
        ("degree = 2048\nextension = 'kummer'", &["6144", "4096"]),
        ("degree = 8\nextension = 'y^2 + y + 0x100'", &["0x100", "GF(2^8)"]),
        ("degree = 8\nextension = '0x2*y^2 + y + 1'", &["monic"]),
        ("degree = 2\nextension = 'y^2 + y + 2'", &["y^2 + y + 0x2"]),
        ("degree = 2\nextension = ['y^3 + g',\n 'y^4 + y + 1']", &["divides it", "f.toml:3:2"]),
    ];
    for (text, parts) in cases {
        shell.write("f.toml", text);
        shell.fails(&["gen", "f.toml", "--lang", "c", "--out", "out"], 2, parts);
    }
    shell.write("f.toml", " ".repeat((1 << 20) + 1));
    shell.fails(&["info", "f.toml"], 2, &["1 MiB"]);
    shell.fails(
        &[&["info", "--degree", "1"], &["--extension", "kummer"].repeat(13)[..]].concat(),
        2,
        &["12"],
    );
    shell.fails(&["info", "nist-232"], 2, &["nist-233"]);
    shell.fails(&["info", "missing.toml"], 2, &["missing.toml"]);
    shell.fails(&["info", r#"{"degree": 8, "degree": 9}"#], 2, &["twice"]);
    shell.fails(
        &["info", "aes", "--normal-element", "x"],
        2,
        &["not normal", "--> --normal-element"],
    );
    for name in ["", "2x", "a-b", "../f", "struct", "size"] {
        shell.fails(&["gen", "aes", "--lang", "c", "--name", name], 2, &["name"]);
    }
    shell.fails(&["gen", "aes", "--lang", "rust", "--name", "Self"], 2, &["Rust"]);
    assert_eq!(shell.files(), ["f.toml"]);
}

#[test]
fn flags_override_a_file_and_steps_append() {
    let shell = Shell::new();
    shell.write("aes", "modulus = 0x11d\nnormal_element = 'x^7 + x^6'\nextension = 'kummer'");
    let info = shell.info(&["./aes", "--modulus", "0x11b", "--extension", "kummer"]);
    let spec = json!({"modulus": "x^8 + x^4 + x^3 + x + 1", "normal_element": "x^7 + x^6", "extension": ["kummer", "kummer"]});
    assert_eq!((&info["spec"], &info["total_degree"]), (&spec, &json!(72)));
    assert_eq!(
        info["strategies"],
        json!(["karatsuba", "side-by-side", "subfield-24", "subfield-8", "basis-change"])
    );
    assert_eq!(shell.info(&[&info["variants"][0]["spec"].to_string()])["strategy"], "karatsuba");
    assert_eq!(shell.info(&["aes"])["total_degree"], 8);
}

#[test]
fn info_gives_every_weight_cross_sum_and_density_of_the_table() {
    let (shell, table) = (Shell::new(), data("normal_elements.tsv"));
    assert_eq!(rows(&table).len(), 37);
    for row in rows(&table) {
        let base = ["--modulus", row[1], "--normal-element", row[2]];
        let info = shell.info(&base);
        assert_eq!(
            ["weight", "cross_sum", "density"].map(|key| info[key].to_string()),
            row[3..6],
            "{row:?}"
        );
        for (step, density) in [("artin-schreier", row[6]), ("kummer", row[7])] {
            let spec = [&base[..], &["--extension", step]].concat();
            if density == "-" {
                shell.fails(&[&["info"], &spec[..]].concat(), 2, &["cube"]);
            } else {
                assert_eq!(
                    shell.info(&spec)["density"].to_string(),
                    density,
                    "{step} over {row:?}"
                );
            }
        }
    }
}

#[test]
fn info_shows_tables_and_self_duality() {
    let shell = Shell::new();
    let info = shell.info(&["--degree", "3", "--normal-element", "x + 1", "--table"]);
    assert_eq!(
        (&info["table"], &info["self_dual"]),
        (&json!([[0, 1, 0], [1, 0, 1], [0, 1, 1]]), &json!(true))
    );
    assert_eq!(shell.info(&["--degree", "4", "--normal-element", "x^3"])["self_dual"], false);
    assert!(shell.output(&["info", "--degree", "2", "--table"]).ends_with("0x1 0x2\n0x2 0x3"));
    let text =
        shell.output(&["info", "aes", "--normal-element", "x^7 + x^6", "--extension", "kummer"]);
    assert!(text.contains("6 products, 14 sums, 2 times-a"), "{text}");
}

#[test]
fn eval_is_a_calculator() {
    let shell = Shell::new();
    let cases = [
        ("0x57 + 0x83 * 0x2", "0x4a"),
        ("(0x57 - 0x1 + 1) * 0x83", "0xc1"),
        ("0xc1 / 0x83", "0x57"),
        ("-0x53^-1", "0xca"),
        ("0x53 ** (2^8 - 2)", "0xca"),
        ("x^2^3", "0x1b"),
        ("g^((2^8 - 1)/5)", "0x01"),
        ("0^255 + 0^0", "0x01"),
        ("sqrt(0x1b)", "0x10"),
        ("trace(0x20)", "0x1"),
        ("solve(0x57^2 + 0x57)", "0x56"),
        ("norm(0x57)", "0x01"),
        ("order(x)", "51"),
    ];
    for (expression, value) in cases {
        assert_eq!(shell.output(&["eval", "aes", "-e", expression]), value, "{expression}");
    }
    assert_eq!(
        shell.output(&["eval", "aes", "--normal-element", "x^7+x^6", "-e", "x^7 + x^6", "-e", "1"]),
        "0x01\n0xff"
    );
    assert_eq!(shell.output(&["eval", "polyval", "-e", "x^-128 + 0x3"]), format!("0x{:032x}", 2));
    let deep = "(".repeat(5000);
    let refused = [
        ("0x1 / 0x0", "zero"),
        ("0x100", "out of range"),
        ("57", "0x"),
        ("0x1 +", "the end"),
        ("solve(0x20)", "trace 1"),
        ("order(0)", "zero"),
        ("sqr(x)", "sqrt"),
        ("x^(9^9^9)", "too large"),
        ("x^(1/2)", "fraction"),
        (&deep, "nested"),
    ];
    for (expression, part) in refused {
        shell.fails(&["eval", "aes", "-e", expression], 2, &[part]);
    }
}

#[test]
fn verify_proves_every_strategy_at_degree_283() {
    let shell = Shell::new();
    let (report, info) = (shell.output(&["verify", "nist-283"]), shell.info(&["nist-283"]));
    let proved: Vec<&str> = report
        .lines()
        .filter(|line| line.contains("product proved"))
        .flat_map(|l| l.split(' ').next())
        .collect();
    assert_eq!(json!(proved[..10]), info["strategies"]);
    assert!(proved[10..] == ["auto", "C"] && report.contains("C for 32-bit CPUs"), "{report}");
}

#[test]
fn gen_writes_all_files_or_none() {
    let shell = Shell::new();
    shell.write("f.h", "precious");
    fs::create_dir(shell.path().join("f_test.c")).unwrap();
    shell.fails(&["gen", "aes", "--lang", "c", "--name", "f", "--force"], 1, &["f_test.c"]);
    shell.fails(&["gen", "aes", "--lang", "c", "--out", "f.h/below"], 1, &["f.h/below"]);
    assert_eq!(
        (shell.read("f.h"), shell.files()),
        ("precious".to_owned(), vec!["f.h".to_owned(), "f_test.c".to_owned()])
    );
}

#[test]
fn a_header_has_no_path_and_its_command_gives_the_same_file() {
    let shell = Shell::new();
    shell.write(
        "hidden.toml",
        "modulus = '''X**8 + X**4\n + X**3 + X + 1'''\nextension = ['y^3 + y + 1']",
    );
    for (language, file) in [("c", "f.h"), ("rust", "f.rs")] {
        shell.output(&[
            "gen",
            "hidden.toml",
            "--lang",
            language,
            "--name",
            "f",
            "--out",
            "unlisted",
        ]);
        let text = shell.read(&format!("unlisted/{file}"));
        assert!(
            !text.contains("hidden.") && !text.contains("unlisted") && !text.contains("unsafe")
        );
        let command = text.lines().find_map(|line| line.split_once("Command   gfsmith")).unwrap().1;
        let script = format!("'{}'{command}", env!("CARGO_BIN_EXE_command"));
        run(Command::new("sh").current_dir(shell.path()).args(["-c", &script]), "");
        assert_eq!(shell.read(file), text);
    }
}

#[test]
fn the_c_self_test_passes_and_notices_a_wrong_kernel() {
    let shell = Shell::new();
    shell.output(&["gen", "nist-163", "--lang", "c", "--name", "f"]);
    let passes = || {
        let program = shell.path().join("self-test");
        c::compile(&c::default_compiler(), &[], &shell.path().join("f_test.c"), &program);
        Command::new(program).output().unwrap().status.success()
    };
    assert!(passes());
    let header = shell.read("f.h");
    let at = header.find("_clmul_hh(cpu, ").unwrap();
    shell.write("f.h", header[..at].to_owned() + &header[at..].replacen("_hh", "_ll", 1));
    assert!(!passes());
}

#[test]
fn the_order_of_keys_does_not_make_a_file_stale() {
    let shell = Shell::new();
    shell.write(
        "a.json",
        r#"{"degree": 8, "bit_order": "msb", "constants": {"b": "0x2", "a": "0x3"}}"#,
    );
    shell.write("b.toml", "constants = { a = '0x3', b = '0x2' }\nbit_order = 'msb'\ndegree = 8\n");
    for language in ["c", "rust", "verilog --effort 1 --op mul"] {
        shell.output(&words(&format!("gen a.json --lang {language}")));
        assert_eq!(shell.output(&words(&format!("gen b.toml --lang {language} --check"))), "");
    }
}
