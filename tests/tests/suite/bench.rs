//! `gfsmith bench`. No test here depends on what a time is.

use gfsmith_tests::{run, scratch};
use serde_json::Value;

use crate::shell::Shell;

#[test]
fn every_strategy_of_each_spec_is_timed_beside_the_generic_path() {
    let (shell, temporary) = (Shell::new(), Shell::new());
    let specs = [
        "degree = 65",
        "degree = 6, basis = 'normal', bit_order = 'msb'",
        "characteristic = 4294967291, degree = 3",
    ];
    let mut bench =
        shell.command(&[&["bench", "--json", "--html", "page.html"], &specs[..]].concat());
    let printed = run(
        bench.env("TMPDIR", temporary.path()).env("CFLAGS", "-O1 -std=c99 -Wall -Wextra -Werror"),
        "",
    );
    let result: Value = serde_json::from_str(&printed).unwrap();
    let mut variants = result["variants"].as_array().unwrap().iter();
    for spec in specs {
        let mut expected = shell.info(&[spec])["strategies"].as_array().unwrap().clone();
        expected.push("generic".into());
        let rows: Vec<&Value> = variants.by_ref().take(expected.len()).collect();
        assert!(expected.iter().all(|name| rows.iter().any(|row| row["name"] == *name)), "{spec}");
        assert!(rows.is_sorted_by_key(|row| row["throughput_ns"].as_f64().unwrap()));
        for row in rows {
            assert!(row["latency_ns"].is_f64() && row["latency_spread"].is_f64());
            let pinned = shell.info(&[&row["spec"].to_string()]);
            assert!(row["name"] == "generic" || pinned["strategy"] == row["name"]);
        }
    }
    let bases = result["operations"].as_array().unwrap();
    let names = Vec::from_iter(bases.iter().map(|basis| basis["basis"].as_str().unwrap()));
    assert_eq!(names, ["own", "own", "polynomial", "own"]);
    for operation in ["mul", "square", "inv", "frobenius", "pow", "window"] {
        assert!(bases.iter().all(|basis| basis[format!("{operation}_ns")].is_f64()), "{operation}");
    }
    let page = shell.read("page.html");
    assert!(
        page.matches("<svg").count() == 2 && page.contains("strategy = ") && !page.contains("src=")
    );
    assert_eq!((shell.files(), temporary.files()), (vec!["page.html".to_owned()], vec![]));
}

#[test]
fn a_compiler_that_is_missing_or_fails_or_miscompiles_is_reported() {
    let (shell, temporary) = (Shell::new(), Shell::new());
    shell.write("wrong.sh", "for f; do case $f in *entrant0.c) sed -i 's/== cases/!= cases/' \"$f\";; esac; done; exec cc \"$@\"");
    for (name, value, cause) in [
        ("CC", "no-such-compiler", "cannot run the C compiler"),
        ("CFLAGS", "--no-such-flag", "no-such-flag"),
        ("CC", "sh wrong.sh", "gives a wrong result"),
    ] {
        let mut bench = shell.command(&["bench", "--degree", "2"]);
        let output = bench.env(name, value).env("TMPDIR", temporary.path()).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1) && output.stdout.is_empty() && message.contains(cause),
            "{message}"
        );
        assert!(temporary.files().is_empty());
    }
}

#[test]
fn a_criterion_crate_does_not_replace_the_users_own() {
    let shell = Shell::new();
    shell.write("Cargo.toml", "[package]");
    shell.fails(&["bench", "aes", "--criterion", "."], 2, &["not from gfsmith"]);
    assert_eq!((shell.files().len(), &*shell.read("Cargo.toml")), (1, "[package]"));
}

#[test]
#[ignore = "needs a registry, for criterion"]
fn the_criterion_crate_checks_and_runs_every_strategy() {
    let (shell, specs) = (Shell::new(), ["aes", "characteristic = 3, degree = 5"]);
    shell.output(&["bench", specs[0], specs[1], "--criterion", "."]);
    let mut cargo = shell.program(env!("CARGO"));
    cargo.args(["test", "--bench", "products", "--config=profile.dev.debug=false"]);
    let printed = run(cargo.env("CARGO_TARGET_DIR", scratch("target")), "");
    let count: usize =
        specs.iter().map(|spec| shell.info(&[spec])["strategies"].as_array().unwrap().len()).sum();
    assert!(
        printed.contains("field-1/latency/generic")
            && printed.matches("Success").count() == 2 * (count + 1),
        "{printed}"
    );
}
