//! Input past each limit is refused, under a cap on memory. The cap on CPU time only ends a hang.

use crate::shell::Shell;

#[test]
fn input_past_each_limit_is_refused_by_name() {
    let shell = Shell::new();
    shell.write("large.toml", format!("degree = 8\n#{}", " ".repeat(1 << 20)));
    shell.write("deep.toml", format!("modulus = {}", "[".repeat(500_000)));
    shell.write("deep.json", format!("{{\"modulus\": {}", "[".repeat(500_000)));
    shell.write("digits.toml", format!("modulus = '{}'", "7".repeat(1_000_000)));
    shell.write("steps.toml", format!("degree = 1\nextension = [{}]", "'kummer',".repeat(100_000)));
    let constants: Vec<String> = (0..50_000).map(|i| format!("c{i} = 1")).collect();
    shell.write("constants.toml", format!("degree = 8\n[constants]\n{}", constants.join("\n")));
    let brackets = "(".repeat(100_000);
    let cases: &[(&[&str], &str)] = &[
        (&["info", "--degree", "4097"], "4096"),
        (&["info", "--degree", "99999999999999999999999"], "4096"),
        (&["info", "--modulus", "x^99999999999 + 1"], "4096"),
        (&["info", "--degree", "4096", "--extension", "artin-schreier"], "4096"),
        (&["info", "--degree", "4000", "--shift", "4097"], "4096"),
        (&["info", "--degree", "4000", "--extension", "self-dual(3)"], "4096"),
        (&["info", "--degree", "4000", "--gaussian-type", "99999999999"], "gaussian"),
        (&["info", "--tower", "conway", "--degree", "8192"], "4096"),
        (&["info", "--characteristic", "4294967311", "--degree", "2"], "4294967295"),
        (
            &["info", "--characteristic", "3", "--degree", "2000", "--extension", "artin-schreier"],
            "4096",
        ),
        (&["info", "large.toml"], "1 MiB"),
        (&["info", "deep.toml"], "deep.toml"),
        (&["info", "deep.json"], "JSON"),
        (&["info", "digits.toml"], "4096"),
        (&["info", "steps.toml"], "12"),
        (&["info", "constants.toml"], "64"),
        (&["gen", "--degree", "4096", "--lang", "verilog"], "1024"),
        (&["cost", "--degree", "4095", "--basis", "normal"], "1024"),
        (&["convert", "--from", "degree = 4096", "--to", "degree = 4097"], "4096"),
        (&["eval", "aes", "-e", &brackets], "nested"),
        (&["eval", "aes", "-e", "x^(9^9^9^9)"], "exponent"),
        (&["search", "basis", "--degree", "4097"], "4096"),
        (&["search", "self-dual", "--q", "3", "--degree", "4097", "--one"], "4096"),
        (&["search", "self-dual", "--q", "2", "--degree", "4095"], "--one"),
    ];
    for (arguments, limit) in cases {
        let script =
            ["-c", "ulimit -v 1048576 -t 20; exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_command")];
        let output = shell.program("bash").args(script).args(*arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && message.contains(limit),
            "{:?}: {message:.300}",
            &arguments[..2]
        );
        assert!(message.len() < 1000, "{message:.300}");
    }
}
