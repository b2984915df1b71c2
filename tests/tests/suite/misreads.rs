//! A text with a second ordinary reading is refused, with the spelling of each reading.

use gfsmith_tests::{data, rows};
use rayon::prelude::*;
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
        let output = shell.command(&arguments).output().unwrap();
        let may_work = case["prints"].is_string() || case["works"] == true;
        if !(may_work && output.status.success()) {
            let word = case["refuses"].as_str().unwrap_or_else(|| panic!("{case}: {output:?}"));
            shell.fails(&arguments, 2, &[word]);
            continue;
        }
        let [printed, messages] = [output.stdout, output.stderr].map(String::from_utf8);
        let value = case["prints"].as_str();
        assert!(value.is_none_or(|value| value == printed.unwrap().trim_end()), "{case}");
        assert!(!messages.unwrap().contains("warning"), "{case}");
    }
}

#[test]
fn an_ambiguous_text_is_refused_with_spellings_of_which_the_first_keeps_its_stored_meaning() {
    let table = data("readings.tsv");
    rows(&table).par_iter().for_each(|row| {
        let (shell, [command, text, readings @ ..]) = (Shell::new(), &row[..]) else { panic!() };
        let with = |text: &str| {
            let words = shlex::split(command).unwrap();
            words.iter().map(|word| word.replace('@', text)).collect::<Vec<String>>()
        };
        let output = shell.command(&[]).args(with(text)).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{row:?}");
        let mut offers = message.split("write `").skip(1).filter_map(|rest| rest.split('`').next());
        for [spelling, value] in readings.as_chunks().0 {
            assert_eq!(offers.next(), Some(*spelling), "{message}");
            let arguments = with(spelling);
            let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
            assert_eq!(shell.output(&arguments), *value, "{arguments:?}");
        }
    });
}

#[test]
fn a_key_below_the_constants_is_refused_and_an_inline_table_keeps_it_a_constant() {
    let shell = Shell::new();
    shell.write("f.toml", "preset = 'aes'\n[constants]\nshift = '0x1b'\n");
    shell.fails(&words("eval f.toml -e shift"), 2, &["constants = { shift = '0x1b'", "f.toml:3"]);
    shell.write("f.toml", "preset = 'aes'\nconstants = { shift = '0x1b' }\n");
    assert_eq!(shell.output(&words("eval f.toml -e shift")), "0x1b");
}

#[test]
fn a_request_that_would_give_something_else_is_refused() {
    for (line, parts) in [
        ("info aes --normal-element 0x1c0", &["more than 8", "x^8 + x^7 + x^6"][..]),
        ("eval --modulus x^3+2*x^2+x+1 -e x", &["modulo 2", "characteristic"]),
        ("gen aes --lang c --name time", &["time_t"]),
        ("gen aes --ops sqrt --lang verilog", &["--op sqrt"]),
        ("cost aes --formula f(a)=a^3", &["--op f"]),
    ] {
        Shell::new().fails(&words(line), 2, parts);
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
fn a_text_with_one_ordinary_reading_is_read() {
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
        assert_ne!(Shell::new().both(&words(line)).concat(), "", "{line}");
    }
}
