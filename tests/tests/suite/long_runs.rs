//! Large fields by their quick routes, and what a slow job says meanwhile.

use crate::shell::{Shell, words};

#[test]
fn a_long_self_dual_step_is_self_dual() {
    let info = Shell::new().info(&words("--degree 2 --extension self-dual(126) --ops add"));
    assert_eq!((&info["total_degree"], &info["self_dual"]), (&252.into(), &true.into()));
}

#[test]
fn one_self_dual_basis_has_the_weight_that_it_reports() {
    let shell = Shell::new();
    let found = shell.json(&words("search self-dual --q 2 --degree 126 --one --json"));
    let info = shell.info(&[&found["spec"].to_string()]);
    assert_eq!((&info["weight"], &info["self_dual"]), (&found["weight"], &true.into()));
}

#[test]
fn the_first_release_s_default_moduli_are_found() {
    for (p, m, modulus) in
        [(3, 200, "x^200 + x^3 + 2"), (3, 256, "x^256 + x^12 + 2"), (7, 60, "x^60 + 2*x^6 + 3")]
    {
        let value = Shell::new().output(&[
            "eval",
            &format!("characteristic = {p}, degree = {m}"),
            "-e",
            modulus,
        ]);
        assert_eq!(value.trim_end_matches('0'), "0x");
    }
}

#[test]
#[ignore = "needs script, for a terminal"]
fn a_slow_job_says_what_it_is_doing_on_a_terminal() {
    let shell = Shell::new();
    for (job, message) in [("eval -e x", "building the field"), ("info", "counting the density")] {
        let line = format!("{} {job} --degree 1000 --basis normal", env!("CARGO_BIN_EXE_command"));
        let output = shell
            .program("script")
            .env("TERM", "xterm")
            .args(["-qec", &line, "/dev/null"])
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(message), "{output:?}");
    }
}
