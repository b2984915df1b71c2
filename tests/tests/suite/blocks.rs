//! Whole blocks for hardware teams: states, serial units, pipelines and the example.

use gfsmith_tests::{root, run};
use serde_json::Value;

use crate::shell::{Shell, figures, words};

fn rows(arguments: &[&str]) -> Vec<Value> {
    Shell::new().json(&[&["cost", "--json", "--effort", "1"], arguments].concat())["variants"]
        .as_array()
        .unwrap()
        .clone()
}

/// Test case 2 of the GCM specification, through the bench's file of steps.
#[test]
#[ignore = "needs iverilog"]
fn a_ghash_core_gives_the_published_hash() {
    let key = "66e94bd4ef8a2c3b884cfa59ca342b2e";
    let message = format!(
        "1 0388dace60b6a392f328c2b971b2fe78 {key} 5e2ec746917062882c85b0685353deb7\n0 80 {key} f38cbb1ad69223dcc3457ae5b6b0f885\n"
    );
    for flags in ["--digit 8 --hold h", "--digit 16 --handshake --goal lut6"] {
        let shell = Shell::new();
        let line = format!(
            "gen ghash --formula core(acc,x,h)->acc=(acc+x)*h --op core --state acc --lang verilog --effort 1 {flags}"
        );
        shell.output(&words(&line));
        shell.write("steps.txt", message.repeat(2));
        shell.tool("iverilog", &["-o", "bench", "gf_core.v", "gf_core_tb.v"]);
        assert_eq!(shell.tool("vvp", &["-n", "bench", "+vectors=steps.txt"]), "PASS: 4 cases\n");
    }
}

#[test]
fn a_serial_inverse_is_checked_at_any_degree_and_is_quicker_in_a_normal_basis() {
    let cycles = |spec: &str| {
        let shell = Shell::new();
        shell.output(&words(&format!("gen {spec} --op inv --digit 16 --lang vhdl --effort 1")));
        figures(&shell.read("gf_inv.vhd"), ["), in "])[0]
    };
    assert_eq!([cycles("nist-163"), cycles("nist-163-normal")], [261, 109]);
    for m in 1..=13 {
        let line = format!(
            "verify --degree {m} --basis {} --op inv --digit {} --effort 1",
            ["polynomial", "normal"][m % 2],
            m.min(3)
        );
        assert!(Shell::new().output(&words(&line)).starts_with("circuit inv digit-serial proved"));
    }
}

#[test]
fn a_serial_formula_is_proved_with_every_way_of_loading() {
    let line = "verify --degree 5 --basis normal --extension artin-schreier --formula f(a,b;t)=(a+t^2)*(b+0x3)*0x7+t,a+1 --op f --digit 2 --goal lut4 --hold b --effort 1";
    assert_eq!(Shell::new().output(&words(line)).matches(" proved: ").count(), 3);
}

#[test]
fn no_goal_picks_a_pipeline_that_another_beats_all_round() {
    let all = rows(&words("--degree 48 --stages 3"));
    let point =
        |row: &Value| ["gates", "depth", "flip_flops", "and"].map(|key| row[key].as_u64().unwrap());
    for (flags, measures) in [("--goal area", 3), ("--goal depth", 3), ("--goal ands", 4)] {
        let shell = Shell::new();
        shell.output(&words(&format!(
            "gen --degree 48 --stages 3 --lang verilog --effort 1 {flags}"
        )));
        let text = shell.read("gf_mul.v");
        let own = point(
            all.iter()
                .find(|row| text.contains(&format!("Circuit   {}:", row["name"].as_str().unwrap())))
                .unwrap(),
        );
        let beats = |other: [u64; 4]| {
            other[..measures] != own[..measures] && (0..measures).all(|i| other[i] <= own[i])
        };
        assert!(!all.iter().map(point).any(beats), "{flags}");
    }
    let bounded = rows(&words("--degree 48 --stages 3 --max-depth 4"));
    assert!(bounded.iter().all(|row| point(row)[1] <= 4) && bounded.len() > 1);
    Shell::new().fails(
        &words("cost --degree 48 --stages 3 --max-depth 2"),
        2,
        &["each stage", "the least is 3"],
    );
}

#[test]
fn a_block_of_64_symbols_shares_its_linear_layers() {
    let least = |formula: &str| {
        rows(&["kp4", "--op", "f", "--formula", formula])[0]["gates"].as_u64().unwrap()
    };
    let syndromes = least(
        "f(s[30], r[64]) -> s = s[j] * x^(64*j) + sum(r[i] * x^(i*j) for i in 0..64) for j in 0..30",
    );
    let chien = least("f(l[16]) = is_zero(sum(l[i] * x^(i*k) for i in 0..16)) for k in 0..64");
    assert!(syndromes < 22_000 && chien < 15_000, "{syndromes}, {chien}");
}

#[test]
fn a_block_that_cannot_be_built_is_refused_with_the_reason() {
    let shell = Shell::new();
    for (flags, cause) in [
        ("f(s,a)->s=s+a --state t", "no input `t`"),
        ("f(s,a)=s+a --state s", "no result `s`"),
        ("f(s[2],a)->s=a --state s", "has 2 elements"),
        ("f(s,a)->s=s+a --state s --stages 2", "does not go with"),
        ("f(s,a)->s=s+a --handshake", "needs registers"),
        ("f(s,a)->s=s+a --state s --handshake --enable", "seen twice"),
        ("f(s,clear)->s=s+clear --state s", "control signal"),
        ("f(a)->wire=a", "keyword"),
        ("f(s,a)->s=s*a --state s --digit 2 --hold s", "is the state"),
        ("f(a,b)=a*b+b*(a+1) --digit 2", "2 products"),
        ("f(a,b)=a/b --digit 2", "has an inverse"),
    ] {
        shell.fails(
            &words(&format!("gen aes --lang verilog --op f --formula {flags}")),
            2,
            &[cause],
        );
    }
    assert!(shell.files().is_empty());
}

#[test]
#[ignore = "needs make, iverilog and yosys"]
fn the_reed_solomon_example_is_simulated_and_proved() {
    let shell = Shell::new();
    for name in ["Makefile", "field.toml", "model.c"] {
        shell.write(name, std::fs::read(root().join("examples/kp4").join(name)).unwrap());
    }
    let made =
        run(shell.program("make").arg("-s").env("GFSMITH", env!("CARGO_BIN_EXE_command")), "");
    assert!(made.contains("corrected 15 errors"), "{made}");
    assert_eq!(
        [made.matches("PASS: 272 cases").count(), made.matches(" proved: ").count()],
        [3, 3],
        "{made}"
    );
}
