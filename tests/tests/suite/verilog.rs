//! The Verilog, in Icarus Verilog, Verilator and Yosys.

use gfsmith_tests::suite::is_full;
use gfsmith_tests::{BINARY, fields};
use rayon::prelude::*;
use serde_json::Value;

use crate::shell::{S_BOX, Shell, figures, words};

/// A directory with the files for `f_OP`.
fn generate(spec: &str, flags: &[&str]) -> Shell {
    let shell = Shell::new();
    shell.output(
        &[&["gen", spec, "--lang", "verilog", "--name", "f", "--effort", "1"], flags].concat(),
    );
    shell
}

fn variants(spec: &str) -> Vec<Value> {
    let json = Shell::new().json(&["cost", spec, "--json", "--effort", "1"]);
    json["variants"].as_array().unwrap().clone()
}

fn simulate(shell: &Shell, op: &str, arguments: &[&str]) -> std::process::Output {
    let [module, bench] = [".v", "_tb.v"].map(|end| format!("f_{op}{end}"));
    assert_eq!(shell.tool("iverilog", &["-g2005", "-Wall", "-o", "bench", &module, &bench]), "");
    shell.program("vvp").args(["-n", "bench"]).args(arguments).output().unwrap()
}

/// Lints the module, and runs its bench on PARI/GP's results for an operation.
fn check(field: &Value, op: &str, flags: &[&str]) {
    let shell = generate(&field["spec"].to_string(), &[flags, &["--op", op]].concat());
    let cases = field["cases"].as_array().unwrap();
    let keys = if op == "mul" { &["a", "b", op][..] } else { &["a", op] };
    let word = |case: &Value, key: &str| case[key].as_str().unwrap()[2..].to_owned();
    let line = |case| keys.iter().map(|key| word(case, key) + " ").collect::<String>() + "\r\n";
    shell.write("pari.txt", cases.iter().map(line).collect::<String>());
    let output = simulate(&shell, op, &["+vectors=pari.txt"]);
    let text = String::from_utf8_lossy(&output.stdout);
    assert_eq!(text, format!("PASS: {} cases\n", cases.len()), "{} {flags:?}", field["spec"]);
    assert_eq!(shell.tool("verilator", &["--lint-only", "-Wall", &format!("f_{op}.v")]), "");
}

/// The fields of the vectors, from the smallest, up to a degree that simulates quickly.
fn small_fields() -> Vec<Value> {
    let (mut fields, most) = (fields(&BINARY), if is_full() { 128 } else { 26 });
    fields.retain(|field| (4..=most).contains(&field["total_degree"].as_u64().unwrap()));
    fields.sort_by_key(|field| field["total_degree"].as_u64());
    fields
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn every_family_gives_the_vectors() {
    let (mut seen, mut jobs) = (std::collections::BTreeSet::new(), Vec::new());
    let large = fields(&BINARY).into_iter().find(|field| field["total_degree"] == 127);
    for field in small_fields().into_iter().chain(large) {
        for variant in variants(&field["spec"].to_string()) {
            let name = variant["name"].as_str().unwrap().to_owned();
            let family = name.replace("-shallow", "").replace(|c: char| c.is_ascii_digit(), "");
            if seen.insert(family) || is_full() && !name.ends_with("-shallow") {
                jobs.push((field.clone(), name));
            }
        }
    }
    let families = "mastrovito sparse-table shared-pairs schoolbook karatsuba toom interpolation \
        one-product-schoolbook formula basis-change searched";
    assert!(families.split(' ').all(|family| seen.contains(family)), "{seen:?}");
    jobs.par_iter().for_each(|(field, name)| check(field, "mul", &["--variant", name]));
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn every_architecture_and_operation_gives_the_vectors() {
    let is_large_enough = |field: &Value| field["total_degree"].as_u64() > Some(100);
    let special = |key: &str| {
        fields(&BINARY).into_iter().find(|f| is_large_enough(f) && f["spec"].get(key).is_some())
    };
    let all = [
        small_fields(),
        ["shift", "bit_order", "gaussian_type"].map(|key| special(key).unwrap()).into(),
    ];
    all.concat().par_iter().enumerate().for_each(|(i, field)| {
        let m = field["total_degree"].as_u64().unwrap() as usize;
        let digit = if m > 100 { 7 } else { [1, 3, m, m - 1][i % 4] }.to_string();
        match i % 3 {
            _ if m > 100 || i % 5 > 1 => check(field, "mul", &["--digit", &digit]),
            0 => check(field, "mul", &["--stages", ["1", "3", "40"][i / 3 % 3]]),
            1 if m <= 8 => check(field, "inv", &["--stages", "2"]),
            _ => check(field, "square", &[]),
        }
    });
}

#[test]
#[ignore = "needs iverilog"]
fn a_bench_of_up_to_16_input_bits_finds_one_wrong_result() {
    let shell = generate("degree = 10", &["--op", "inv"]);
    let text = shell.read("f_inv.v");
    assert!(simulate(&shell, "inv", &[]).status.success());
    for input in [0x001, 0x2b7, 0x3fe] {
        let wrong = format!("assign y[0] = (a == 10'h{input:x}) ^ ");
        shell.write("f_inv.v", text.replace("assign y[0] = ", &wrong));
        assert!(simulate(&shell, "inv", &[]).stdout.starts_with(b"FAIL"), "{input:#x}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_bench_passes_and_fails_when_one_gate_is_changed() {
    let designs: [(&str, &[&str]); 4] = [
        ("mul", &[]),
        ("mul", &["--stages", "3"]),
        ("mul", &["--digit", "3"]),
        ("inv", &["--op", "inv", "--affine-out", S_BOX]),
    ];
    designs.par_iter().for_each(|(op, flags)| {
        let (shell, file) = (generate("aes", flags), format!("f_{op}.v"));
        for arguments in [&[][..], &[&*format!("+vectors=f_{op}_vectors.txt")]] {
            assert!(simulate(&shell, op, arguments).status.success());
        }
        assert!(!simulate(&shell, op, &["+vectors=missing.txt"]).status.success());
        let text = shell.read(&file);
        let gates = text
            .match_indices(['^', '&'])
            .filter(|(at, _)| text[..*at].rsplit('\n').next().unwrap().starts_with("  wire t"));
        for (at, operator) in gates.step_by(if is_full() { 1 } else { 5 }) {
            shell.write(
                &file,
                [&text[..at], if operator == "^" { "&" } else { "^" }, &text[at + 1..]].concat(),
            );
            let output = simulate(&shell, op, &[]);
            assert!(
                !output.status.success() && output.stdout.starts_with(b"FAIL"),
                "{flags:?} at {at}"
            );
        }
    });
}

#[test]
#[ignore = "needs yosys"]
fn yosys_counts_what_cost_prints() {
    for spec in ["aes", "degree = 11, gaussian_type = 2"] {
        variants(spec).par_iter().for_each(|variant| {
            let shell = generate(spec, &["--variant", variant["name"].as_str().unwrap()]);
            let report = shell.tool("yosys", &["-p", "read_verilog f_mul.v; stat; ltp"]);
            let [and, xor, depth, cells] =
                figures(&report, ["  $and ", "  $xor ", "(length=", "Number of cells:"]);
            assert_eq!(
                [and, xor, depth],
                ["and", "xor", "depth"].map(|key| variant[key].as_u64().unwrap())
            );
            assert_eq!(cells, and + xor);
        });
    }
}

#[test]
#[ignore = "needs yosys"]
fn yosys_proves_the_rtl_equal_to_a_behavioural_multiplier() {
    let plain = |m: usize, tail: u32| {
        format!(
            "module plain(input [{0}:0] a, b, output reg [{0}:0] y); integer i; always @* begin y = 0;\n\
             for (i = {0}; i >= 0; i = i - 1) y = (y << 1) ^ (y[{0}] ? {tail} : 0) ^ (b[i] ? a : 0);\n\
             end endmodule\n",
            m - 1
        )
    };
    let mut jobs: Vec<(usize, u32, Vec<String>, usize)> = Vec::new();
    for (m, tail) in [(4, 0x3), (6, 0x9)] {
        for variant in variants(&format!("modulus = {}", 1 << m | tail)) {
            jobs.push((
                m,
                tail,
                vec!["--variant".into(), variant["name"].as_str().unwrap().into()],
                0,
            ));
        }
    }
    jobs.push((5, 0x5, vec!["--stages".into(), "3".into()], 3));
    jobs.push((5, 0x5, vec!["--digit".into(), "2".into()], 3));
    jobs.par_iter().for_each(|(m, tail, flags, cycles)| {
        let flags: Vec<&str> = flags.iter().map(String::as_str).collect();
        let shell = generate(&format!("modulus = {}", 1 << m | tail), &flags);
        // From any state, the operands of the first cycle give their product and the handshake.
        let ports = match flags[0] {
            "--stages" => ".clk(clk), .rst_n(1'b1), .in_valid(first), .out_valid(ready), ",
            "--digit" => ".clk(clk), .rst_n(1'b1), .start(first), .done(ready), ",
            _ => "",
        };
        let top = format!(
            "module top(input clk, input [{0}:0] a, b, output same); reg first = 1; reg [{0}:0] held;\n\
             wire [{0}:0] y, z; wire ready; f_mul dut({ports}.a(a), .b(b), .y(y)); plain p(a, b, z);\n\
             always @(posedge clk) begin first <= 0; if (first) held <= z; end\n\
             assign same = first ? y == z : ready && y == held; endmodule\n",
            m - 1
        );
        shell.write("top.v", plain(*m, *tail) + &top);
        let script = format!(
            "read_verilog f_mul.v top.v; prep -flatten -top top; sat -verify -seq {} -prove-skip {cycles} -prove same 1",
            cycles + 1
        );
        assert!(shell.tool("yosys", &["-p", &script]).contains("SUCCESS"), "{flags:?}");
    });
}

#[test]
#[ignore = "needs verilator, make and g++"]
fn verilator_runs_the_c_model_beside_the_rtl() {
    let flags = words(
        "--dpi --stages 2 --enable --reset async-high --op mul --op f --formula f(a;t)=a*t,a+1",
    );
    let shell = generate("degree = 35", &flags);
    for op in ["mul", "f"] {
        shell.tool(
            "sh",
            &[
                "-c",
                &(shell.command_in(&format!("f_{op}_dpi_tb.sv"))
                    + " -j 2 -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0"),
            ],
        );
        assert!(
            shell.tool(&format!("obj_dir/Vf_{op}_dpi_tb"), &[]).starts_with("PASS: 1000 cases")
        );
    }
}

#[test]
#[ignore = "needs verilator, make and g++"]
fn verilator_runs_the_c_model_beside_a_state_with_a_handshake() {
    let flags = "--dpi --digit 4 --handshake --state s --op f --formula f(r[3],s,t)->z,s=r[1]+1,(s+r[0]+r[2]^2)*t";
    let shell = generate("degree = 13", &words(flags));
    shell.tool(
        "sh",
        &[
            "-c",
            &(shell.command_in("f_f_dpi_tb.sv")
                + " -j 2 -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0"),
        ],
    );
    assert!(shell.tool("obj_dir/Vf_f_dpi_tb", &[]).starts_with("PASS: 1000 cases"));
    assert_eq!(shell.run_c("f_test.c", &[]), "f: ok\n");
}

#[test]
#[ignore = "needs verilator"]
fn a_design_with_a_timescale_draws_no_warning() {
    for flags in [&[][..], &["--stages", "2"], &["--digit", "2"]] {
        let shell = generate("aes", flags);
        shell.write("top.v", "`timescale 1ns / 1ps\nmodule top;\nendmodule\n");
        for files in [["f_mul.v", "top.v"], ["top.v", "f_mul.v"]] {
            let lint = [&["--lint-only", "-Wall", "-Wno-MULTITOP"][..], &files].concat();
            assert_eq!(shell.tool("verilator", &lint), "");
        }
    }
}
