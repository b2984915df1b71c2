//! Circuits for formulas and for several operations, at their records, in C, Rust and Bristol Fashion.

use gfsmith_tests::rust::{Crate, DEBUG};
use serde_json::Value;

use crate::shell::{MIX_COLUMNS, S_BOX, Shell, figures, words};

/// The product modulo a polynomial, bit by bit.
fn times(a: u64, b: u64, modulus: u64) -> u64 {
    let step = |sum: u64, i| {
        let doubled = sum << 1;
        doubled.min(doubled ^ modulus) ^ (a * (b >> i & 1))
    };
    (0..modulus.ilog2()).rev().fold(0, step)
}

/// The formula for the 30 coefficients of the generator polynomial of RS(544, 514).
fn reed_solomon() -> String {
    let (mut coefficients, mut root) = (vec![1], 1);
    for _ in 0..30 {
        let scaled = coefficients.iter().map(|&c| times(c, root, 0x409)).chain([0]);
        coefficients = [0].iter().chain(&coefficients).zip(scaled).map(|(a, b)| a ^ b).collect();
        root = times(root, 2, 0x409);
    }
    let results: Vec<String> = coefficients[..30].iter().map(|c| format!("{c:#x}*a")).collect();
    format!("taps(a) = {}", results.join(", "))
}

#[test]
#[ignore = "needs yosys"]
fn yosys_counts_each_record_circuit_as_the_manual_shows_it() {
    let manual = std::fs::read_to_string(gfsmith_tests::root().join("docs/circuits.md")).unwrap();
    let (taps, s_box) = (reed_solomon(), ["--op", "inv", "--affine-out", S_BOX]);
    let records: [(&str, &[&str], [u64; 3]); 6] = [
        ("aes", &s_box, [32, 115, 99]),
        ("aes", &[&s_box[..], &["--max-depth", "16"]].concat(), [99, 130, 16]),
        ("sm4", &s_box, [32, 120, 99]),
        ("aes", &["--op", "mul", "--max-depth", "6"], [99, 117, 6]),
        ("aes", &["--op", "mix", "--formula", MIX_COLUMNS], [0, 97, 99]),
        ("kp4", &["--op", "taps", "--formula", &taps], [0, 255, 99]),
    ];
    for (spec, flags, most) in records {
        let shell = Shell::new();
        shell.output(&[&["gen", spec, "--lang", "verilog"], flags].concat());
        let counts = figures(
            &shell.tool("yosys", &["-p", &format!("read_verilog gf_{}.v; stat; ltp", flags[1])]),
            ["  $and ", "Number of cells:", "(length="],
        );
        assert!(
            counts.iter().zip(most).all(|(count, most)| *count <= most),
            "{flags:?}: {counts:?}"
        );
        let shown = format!("| {} | {} | {} |", counts[0], counts[1], counts[2]);
        assert!(manual.contains(&shown), "docs/circuits.md has no {shown} for {spec} {flags:?}");
    }
}

/// Runs a file in Bristol Fashion, by that format's own rules alone.
fn bristol(text: &str, operands: &[u64]) -> Vec<u64> {
    let mut lines = text
        .lines()
        .filter(|line| !line.is_empty())
        .map(|line| line.split(' ').collect::<Vec<_>>());
    let [sizes, inputs, outputs] = [(); 3]
        .map(|()| lines.next().unwrap().iter().map(|n| n.parse().unwrap()).collect::<Vec<usize>>());
    assert_eq!([inputs[0], outputs[0]], [operands.len(), outputs.len() - 1]);
    let bits = operands
        .iter()
        .zip(&inputs[1..])
        .flat_map(|(value, &bits)| (0..bits).map(move |i| Some(value >> i & 1)));
    let mut wires: Vec<Option<u64>> = bits.collect();
    wires.resize(sizes[1], None);
    assert_eq!(lines.clone().count(), sizes[0]);
    for line in lines {
        let wire = |word: &str| word.parse::<usize>().unwrap();
        let read = |word| wires[wire(word)].expect("a wire is driven before it is read");
        let (target, value) = match line[..] {
            ["2", "1", a, b, target, "XOR"] => (target, read(a) ^ read(b)),
            ["2", "1", a, b, target, "AND"] => (target, read(a) & read(b)),
            ["1", "1", a, target, "INV"] => (target, 1 - read(a)),
            _ => panic!("{line:?} is no gate"),
        };
        assert_eq!(wires[wire(target)].replace(value), None);
    }
    let mut results = wires[sizes[1] - outputs[1..].iter().sum::<usize>()..].iter();
    outputs[1..]
        .iter()
        .map(|&bits| (0..bits).map(|i| results.next().unwrap().unwrap() << i).sum())
        .collect()
}

#[test]
fn bristol_files_compute_their_operations() {
    let shell = Shell::new();
    let odd = "odd(a, b; c) = a, a, 0, 0x5, (a + 0x63) * (b + 1) + c^2, a * b * c + 0x2 * a * b";
    let common = words("gen aes --lang bristol --effort 1");
    shell.output(
        &[
            &common[..],
            &["--formula", odd, "--formula", MIX_COLUMNS],
            &words("--op mul --op odd --op mix"),
        ]
        .concat(),
    );
    shell.output(
        &[common, words("--op inv --affine-out 0xF1E3C78F1F3E7CF8+0x63 --affine-in +0x1")].concat(),
    );
    let run = |op: &str, operands: &[u64]| bristol(&shell.read(&format!("gf_{op}.txt")), operands);
    let mul = |a, b| times(a, b, 0x11b);
    for a in 0..256 {
        let (b, c) = ((a * 167 + 255) % 256, (a * 59 + 255) % 256);
        assert_eq!(run("mul", &[a, b]), [mul(a, b)]);
        assert_eq!(
            run("odd", &[a, b, c]),
            [a, a, 0, 5, mul(a ^ 0x63, b ^ 1) ^ mul(c, c), mul(mul(a, b), c ^ 2)]
        );
        let inverse = (0..256).find(|&other| mul(a ^ 1, other) == 1).unwrap_or(0) as u8;
        assert_eq!(
            run("inv", &[a]),
            [u64::from((0..5).fold(0x63, |sum, i| sum ^ inverse.rotate_left(i)))]
        );
    }
    assert_eq!(run("mix", &[0xdb, 0x13, 0x53, 0x45]), [0x8e, 0x4d, 0xa1, 0xbc]);
}

#[test]
fn formulas_are_proved_in_every_kind_of_basis_where_they_can_be() {
    let formulas = [
        ("dots(a, b, c, d) = a * b + 0x2 * c * d + 1, sqrt(a) + d^2", "proved"),
        ("ratio(a, b) = (a + g) / b", "proved"),
        ("cubic(a, b, c, d) = a * b * c + d", "tested"),
    ];
    for spec in [
        "degree = 7, bit_order = 'msb', shift = 3",
        "degree = 6, basis = 'normal'",
        "degree = 3, extension = 'y^2 + y + 1'",
    ] {
        for (formula, how) in formulas {
            let op = formula.split('(').next().unwrap();
            let checked = Shell::new().output(&[
                "verify",
                spec,
                "--effort",
                "1",
                "--formula",
                formula,
                "--op",
                op,
            ]);
            assert!(
                checked.lines().all(|line| line.contains(&format!(" {how}: "))),
                "{spec}: {checked}"
            );
        }
    }
    let line = "verify aes --effort 1 --via canright --formula f(a;t)=a*t+0x3*a --op f";
    assert!(Shell::new().output(&words(line)).starts_with("circuit f composed proved"));
}

fn least_gates(arguments: &str) -> Value {
    let json = Shell::new().json(&words(&format!("cost --json --effort 1 {arguments}")));
    json["variants"]
        .as_array()
        .unwrap()
        .iter()
        .min_by_key(|row| row["gates"].as_u64())
        .unwrap()
        .clone()
}

#[test]
fn results_share_gates_and_a_sum_of_products_is_reduced_once() {
    let gates = |formula: &str| {
        least_gates(&format!("--degree 32 --op f --formula {formula}"))["gates"].as_u64().unwrap()
    };
    let one = gates("f(a,b)=a*b");
    assert!(gates("f(a,b,c,d)=a*b+c*d") < 2 * one);
    assert!(gates("f(a,b;t)=a*t,b*t") < 2 * one);
    assert!(gates("f(a,b;t)=a+t*b,a+t*b+b") <= one + 64);
}

#[test]
fn a_serial_design_is_counted_whole_and_its_model_is_short() {
    let [plain, held] =
        ["", " --hold both"].map(|flag| least_gates(&format!("ghash --digit 8{flag}")));
    assert_eq!([&plain["flip_flops"], &held["flip_flops"]], [381, 133]);
    let shell = Shell::new();
    shell.output(&words("gen ghash --digit 8 --lang verilog --dpi --effort 1"));
    assert!(shell.read("gf.h").len() < 250_000);
    assert_eq!(shell.run_c("gf_test.c", &[]), "gf: ok\n");
}

const FORMULAS: [&str; 4] =
    ["--formula", "fly(A, b; t) = u, u + b, 0x81 where u = A + t * b", "--formula", MIX_COLUMNS];

#[test]
fn one_c_header_and_one_rust_file_have_several_circuits() {
    let shell = Shell::new();
    for language in ["c", "rust"] {
        let flags = words("--op fly --op mul --op mix --op square --effort 1 --name Gf --lang");
        shell.output(&[&["gen", "aes"], &FORMULAS[..], &flags, &[language]].concat());
    }
    assert_eq!(shell.run_c("Gf_test.c", &["-DGf_LANE=uint8_t"]), "Gf: ok\n");
    let source = "#include <stdio.h>\n#include \"Gf.h\"\nint main(void) { Gf_t a, b, t;\n\
        Gf_from_hex(&a, \"1\"), Gf_from_hex(&b, \"57\"), Gf_from_hex(&t, \"83\"), Gf_fly(&b, &a, &t, &a, &b, &t);\n\
        printf(\"%x %x %x\", Gf_get(&b), Gf_get(&a), Gf_get(&t)); return 0; }\n";
    shell.write("use.c", source);
    assert_eq!(shell.run_c("use.c", &[]), "c0 97 81");
    let main = "let [a, b, t] = [1, 0x57, 0x83].map(Gf::new);\n\
        println!(\"{:?} {} {}\", Gf::fly(a, b, t).1.get(), b * t, b.square());";
    let source = format!("{}\nfn main() {{ {main} }}\n", shell.read("Gf.rs"));
    assert_eq!(Crate::new("datapaths", &source).run(DEBUG), "151 0xc1 0xa5\n");
}

#[test]
fn flags_that_do_not_combine_are_refused_with_the_reason() {
    let shell = Shell::new();
    for (flags, cause) in [
        ("verilog --enable", "need registers"),
        ("vhdl --reset async-high", "need registers"),
        ("verilog --stages 2 --hold a", "needs --digit"),
        ("bristol --stages 2", "no clock"),
        ("vhdl --dpi", "for Verilog"),
        ("verilog --digit 2 --op mul --op square", "not `square`"),
        ("vhdl --name a_", "underscores"),
        ("vhdl --formula f(in)=in --op f", "VHDL"),
        ("verilog --formula f(wire)=wire --op f", "Verilog"),
        ("verilog --formula f(y0)=y0 --op f", "result"),
        ("c --formula flip(a)=a --op flip", "two things"),
        ("verilog --formula f(a,b)=a+b --op f --affine-out +0x1", "one operand"),
        ("verilog --extension y^3+y+1 --formula f(a)=1/a --op f", "limit of 16"),
    ] {
        shell.fails(&words(&format!("gen aes --lang {flags}")), 2, &[cause]);
    }
    assert!(shell.files().is_empty());
}
