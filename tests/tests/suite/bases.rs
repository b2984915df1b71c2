//! Gaussian bases, towers, normal steps and the search, through the command.

use gfsmith_tests::{data, rows};
use serde_json::{Value, json};

use crate::shell::Shell;

#[test]
fn the_search_is_at_least_as_good_as_every_row_of_the_table() {
    let (shell, table) = (Shell::new(), data("best_densities.tsv"));
    assert_eq!(rows(&table).len(), 13);
    for row in rows(&table) {
        let found: Value = serde_json::from_str(
            &shell.output(&["search", "basis", "--degree", row[0], "--json", "--budget", "70000"]),
        )
        .unwrap();
        let candidates = found["candidates"].as_array().unwrap();
        let densities: Vec<u64> =
            candidates.iter().map(|candidate| candidate["density"].as_u64().unwrap()).collect();
        let best = row[1..].iter().filter_map(|cell| cell.parse().ok()).min().unwrap();
        assert!(densities.is_sorted() && densities[0] <= best, "{row:?}: {densities:?}");
        match row[0] {
            "18" => assert!(densities[0] <= 450),
            "54" => assert!(densities[0] <= 6606),
            _ => {}
        }
        for candidate in candidates {
            let info = shell.info(&[&candidate["spec"].to_string()]);
            assert_eq!(
                (&info["density"], info["total_degree"].to_string()),
                (&candidate["density"], row[0].to_owned())
            );
        }
    }
}

#[test]
fn the_search_says_what_it_has_proved() {
    let search = |budget| {
        Shell::new()
            .output(&["search", "basis", "--degree", "8", "--budget", budget, "--top", "50"])
    };
    assert!(search("256").contains("# density 168: proved least for a normal basis of degree 8\n"));
    assert!(search("255").contains(": the least found for a normal basis of degree 8\n"));
}

#[test]
fn raffalli_mu_has_norm_one_and_fermat_order() {
    let shell = Shell::new();
    let known = ["0x2", "0xe", "0xdc", "0xd1d0", "0xd101d100", "0xd1010001d1010000"];
    for k in 1..=7 {
        let half = 1 << (k - 1);
        let mu = format!("(1 + 1/{:#x})", 1u128 << half);
        let expressions =
            [mu.clone(), format!("order{mu}"), format!("norm{mu}")].map(|e| format!("--expr={e}"));
        let output = gfsmith_tests::run(
            shell.command(&["eval", "--tower", "raffalli"]).args(expressions),
            "",
        );
        let lines: Vec<&str> = output.lines().collect();
        assert!(known.get(k - 1).is_none_or(|&known| known == lines[0]), "{output}");
        assert_eq!(lines[1..], [&((1u128 << half) + 1).to_string(), "0x1"]);
    }
}

#[test]
fn in_the_closure_levels_mix_and_solve_goes_up() {
    let shell = Shell::new();
    let eval = |expression: &str| shell.output(&["eval", "--tower", "raffalli", "-e", expression]);
    assert_eq!([eval("solve(1)"), eval("solve(0x2)"), eval("solve(0xe)")], ["0x2", "0x4", "0x10"]);
    assert_eq!(eval("solve(0xd1d0)^2 + solve(0xd1d0)"), "0xd1d0");
    assert_eq!(eval("0x2 * 0x100010000"), "0x0000000200020000");
}

#[test]
fn the_largest_tower_inverts() {
    let top = format!("0x8{}", "5".repeat(1023));
    let product = format!("{top} * {top}^-1");
    assert_eq!(Shell::new().output(&["eval", "--tower", "conway", "-e", &product]), "0x1");
}

#[test]
fn info_describes_gaussian_bases_and_normal_steps() {
    let shell = Shell::new();
    let info = shell.info(&["nist-233-normal"]);
    assert_eq!((&info["weight"], &info["self_dual"]), (&json!(465), &json!(true)));
    assert_eq!(
        info["strategies"],
        json!(["sparse-table", "convolution", "one-product", "basis-change"])
    );
    let [step, base] = [
        &["--degree", "1", "--extension", "normal(y^3 + y^2 + 1)"][..],
        &["--degree", "3", "--basis", "normal"],
    ]
    .map(|spec| shell.info(spec));
    for key in ["weight", "cross_sum", "density", "self_dual"] {
        assert_eq!(step[key], base[key], "{key}");
    }
}

#[test]
fn bases_that_do_not_exist_are_refused_with_an_offer() {
    let shell = Shell::new();
    let cases: [(&str, &[&str]); 14] = [
        ("degree = 16, basis = 'gaussian'", &["8 divides", "normal"]),
        ("degree = 163, gaussian_type = 2", &["327", "are 4, "]),
        ("degree = 6, gaussian_type = 1", &["do not generate", "are 2, "]),
        ("degree = 12, basis = 'self-dual'", &["4 divides", "11"]),
        ("preset = 'aes', gaussian_type = 2", &["modulus"]),
        ("degree = 12, tower = 'conway'", &["8 or 16"]),
        ("tower = 'conway'", &["`degree`"]),
        ("degree = 8, tower = 'binius'", &["wiedemann"]),
        ("degree = 1, extension = 'normal(y^3 + y + 1)'", &["dependent"]),
        ("degree = 8, ops = ['mull']", &["`mul`"]),
        ("degree = 8, constants = { one = 1 }", &["taken"]),
        ("degree = 8, constants = { c = 0x100 }", &["out of range"]),
        ("degree = 8, constants = { 'a b' = 1 }", &["identifier"]),
        ("degree = 8, storage = 'fast'", &["working"]),
    ];
    cases.into_iter().for_each(|(spec, parts)| shell.fails(&["info", spec], 2, parts));
}
