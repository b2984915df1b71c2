//! Input with a second ordinary reading: it is read as documented, with a warning that names both.

use gfsmith_tests::data;
use serde_json::Value;

use crate::shell::{Shell, words};

#[test]
fn commands_as_people_type_them() {
    let cases: Value = serde_json::from_str(&data("commands.json")).unwrap();
    for case in ["faults", "features"].iter().flat_map(|kind| cases[kind].as_array().unwrap()) {
        let shell = Shell::new();
        for (name, text) in case["files"].as_object().into_iter().flatten() {
            let text = text.as_str().unwrap();
            let in_cp1252 =
                || text.chars().map(|c| if c == '–' { 0x96 } else { c as u8 }).collect();
            shell.write(
                name,
                if case["encoding"] == "cp1252" { in_cp1252() } else { Vec::from(text) },
            );
        }
        let arguments: Vec<&str> =
            case["argv"].as_array().unwrap().iter().flat_map(Value::as_str).collect();
        let (word, value) = (case["warns"].as_str(), case["prints"].as_str());
        if word.or(value).is_none() && case["quiet"] != true {
            shell.fails(&arguments, 2, &[case["refuses"].as_str().unwrap()]);
            continue;
        }
        let [printed, messages] = shell.both(&arguments);
        assert!(value.is_none_or(|value| value == printed), "{case}: {printed}");
        assert_eq!(messages.contains("warning:"), word.is_some(), "{case}: {messages}");
        assert!(messages.contains(word.unwrap_or_default()), "{case}: {messages}");
    }
}

#[test]
fn other_misreads_of_the_same_kinds_are_named() {
    for (line, parts) in [
        ("eval --modulus 031 -e x", &["0x1f", "0o31"][..]),
        ("eval --modulus 0283 -e x", &["0x11b", "0x283"]),
        ("eval --characteristic 3 --modulus 101 -e x", &["x^4 + 2*x^2 + 2", "x^2 + 1"]),
        ("eval --modulus x^3+2*x^2+x+1 -e x", &["modulo 2", "characteristic"]),
        ("info aes --normal-element 0x1c0", &["reduced"]),
        ("info --degree 16 --constants b=1011", &["0x3f3", "0b1011"]),
        ("info ghash --constants b=1", &["0x1", "one"]),
        ("info --degree 4 --extension normal(y^2+3*y+0x8)", &["0x3"]),
        ("eval aes -e (0x57*0x83)^0x1b^0x1", &["xor", "**"]),
        ("eval --characteristic 13 --degree 2 -e 010", &["0xa", "0o10"]),
        ("convert --from ghash --to polyval -e 1", &["0x1", "0x80000000"]),
        ("gen aes --lang c --name time", &["time_t"]),
        ("gen aes --ops sqrt --lang verilog", &["--op sqrt"]),
    ] {
        let [_, messages] = Shell::new().both(&words(line));
        assert_eq!(messages.matches("warning:").count(), 1, "{line}: {messages}");
        assert!(parts.iter().all(|part| messages.contains(part)), "{line}: {messages}");
    }
}

#[test]
fn a_refused_modulus_comes_with_its_readings_that_are_irreducible() {
    for (line, part) in [
        ("--modulus 11b", "0x11b"),
        ("--modulus 0x1b", "degree = 8"),
        ("--modulus 0x87", "degree = 8"),
        ("--modulus 00011011 --degree 8", "0b11011"),
        ("--modulus 435", "0o435"),
        (
            "--modulus 0xb8 --degree 8",
            "reversed mask, it is irreducible: write \"x^8 + x^4 + x^3 + x^2 + 1\"",
        ),
        ("--modulus 1,0,0,0,1,1,0,1,1", "x^8 + x^4 + x^3 + x + 1"),
        ("--modulus x^8+x^6+x^5+x^4", "x^8 + x^6 + x^5 + x^4 + 1"),
        ("--characteristic 3 --modulus 1,0,2,1", "x^3 + 2*x + 1"),
    ] {
        Shell::new().fails(&words(&format!("info {line}")), 2, &[part]);
    }
}

#[test]
fn clean_input_is_quiet() {
    for line in [
        "eval --modulus 19 -e x^0x10 -e 0x3**0x2 -e 0x3^0x11b -e 1 -e 0",
        "eval --modulus 11 -e 00 -e 01",
        "eval --modulus 27 --degree 8 -e x^010",
        "eval --characteristic 7 --degree 1 -e 10*3",
        "eval --characteristic 7 --degree 2 --basis normal -e 3*x -e 0x10^0x2",
        "info aes --constants a=1,b=27,c=100,d=0b00001011",
        "info aes --normal-element 0xc0 --extension y^2+y+0x1",
        "info --characteristic 5 --degree 1 --extension y^2+7",
        "gen aes --constants b=0x1b --op mul --lang verilog",
        "convert --from aes --to sm4 -e 1",
    ] {
        let [_, messages] = Shell::new().both(&words(line));
        assert!(!messages.contains("warning"), "{line}: {messages}");
    }
    let specs: Value = serde_json::from_str(&data("specs.json")).unwrap();
    for case in specs["accept"].as_array().unwrap() {
        let spec = case["toml"].as_str().unwrap().trim_start_matches('\u{feff}').parse().unwrap();
        assert_eq!(gfsmith_gen::warnings(&spec), [], "{case}");
    }
}
