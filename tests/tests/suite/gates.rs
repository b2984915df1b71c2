//! Circuits: their counts, their proofs, and the C and the Rust that they are printed as.

use std::process::Command;

use gfsmith_tests::rust::{Crate, DEBUG};
use gfsmith_tests::{BINARY, c, data, fields, rows, run};
use serde_json::Value;

use crate::shell::{S_BOX, Shell};

/// The ANDs, all gates and the depth of each variant.
fn costs(arguments: &[&str]) -> Vec<[u64; 3]> {
    let json = Shell::new().json(&[&["cost", "--json"], arguments].concat());
    let counts = |variant: &Value| {
        let [and, xor, not, depth] =
            ["and", "xor", "not", "depth"].map(|key| variant[key].as_u64().unwrap());
        [and, and + xor + not, depth]
    };
    json["variants"].as_array().unwrap().iter().map(counts).collect()
}

#[test]
fn every_goal_of_the_table_is_met_with_the_counts_that_the_manual_shows() {
    let manual = std::fs::read_to_string(gfsmith_tests::root().join("docs/circuits.md")).unwrap();
    let (table, mut known) = (data("gates.tsv"), std::collections::BTreeMap::new());
    for row in rows(&table) {
        let costs = known.entry(row[0]).or_insert_with(|| costs(&[row[0]])).iter();
        let [and, gates, depth] = *match row[1] {
            "area" => costs.min_by_key(|c| [c[1], c[2]]),
            "depth" => costs.min_by_key(|c| [c[2], c[1]]),
            _ => costs.min(),
        }
        .unwrap();
        for (count, most) in [gates, depth, and].into_iter().zip(&row[2..5]) {
            assert!(*most == "-" || count <= most.parse().unwrap(), "{row:?}: {count}");
        }
        let shown = format!("| {} | {and} | {gates} | {depth} |", row[1]);
        assert!(manual.contains(&shown), "docs/circuits.md has no {shown} for {}", row[0]);
    }
}

#[test]
fn the_fewest_ands_are_the_least_known_up_to_degree_10() {
    let fewest =
        |m: u32| costs(&["--degree", &m.to_string(), "--effort", "1"]).iter().min().unwrap()[0];
    assert_eq!((1..=10).map(fewest).collect::<Vec<_>>(), [1, 3, 6, 9, 13, 15, 22, 24, 30, 33]);
}

#[test]
fn every_circuit_of_every_small_field_is_proved() {
    let shell = Shell::new();
    let known =
        fields(&BINARY).into_iter().filter(|field| field["total_degree"].as_u64() < Some(64));
    let others = [
        "degree = 1",
        "degree = 2, bit_order = 'msb'",
        "degree = 13, shift = 9, bit_order = 'msb'",
        "degree = 3, extension = 'y^5 + y^2 + 1'",
        "degree = 5, extension = 'normal(y^3 + y^2 + 1)', bit_order = 'msb'",
        "degree = 91, shift = 3",
    ];
    for spec in known.map(|field| field["spec"].to_string()).chain(others.map(str::to_owned)) {
        let proved = shell.output(&["verify", &spec, "--effort", "1"]);
        assert!(proved.lines().all(|line| line.contains(" proved: ")), "{spec}: {proved}");
        assert!(proved.contains("interpolation"), "{spec}: {proved}");
    }
    for degree in ["1", "2", "3", "6", "9", "12"] {
        let inverses =
            shell.output(&["verify", "--degree", degree, "--op", "inv", "--effort", "1"]);
        assert!(inverses.starts_with("circuit inv "), "{inverses}");
    }
}

#[test]
fn a_bound_on_depth_is_kept_and_buys_area_as_it_loosens() {
    let smallest = |depth: u64| {
        let costs = costs(&["--degree", "32", "--effort", "1", "--max-depth", &depth.to_string()]);
        assert!(costs.iter().all(|counts| counts[2] <= depth));
        costs.iter().map(|counts| counts[1]).min().unwrap()
    };
    let areas = [9, 10, 20].map(smallest);
    assert!(areas[0] > areas[1] && areas[1] > areas[2], "{areas:?}");
}

#[test]
fn what_cannot_be_met_is_refused_with_the_bound() {
    let shell = Shell::new();
    let refusals: [(&[&str], &str); 10] = [
        (&["aes", "--max-depth", "3"], "the least is 6"),
        (&["aes", "--digit", "9"], "the most is 8"),
        (&["--degree", "1025"], "limit of 1024"),
        (&["--degree", "17", "--op", "inv"], "limit of 16"),
        (&["aes", "--name", "module"], "keyword"),
        (&["aes", "--name", "a-b"], "identifier"),
        (&["aes", "--variant", "mastrovit"], "`mastrovito`"),
        (&["aes", "--op", "inv", "--affine-out", "0x1,0x2"], "needs 8"),
        (&["aes", "--via", "binius-16"], "degree 16"),
        (&["--characteristic", "3", "--degree", "2"], "characteristic 2"),
    ];
    for (arguments, cause) in refusals {
        shell.fails(&[&["gen", "--lang", "verilog"], arguments].concat(), 2, &[cause]);
    }
    shell.fails(&["gen", "aes", "--lang", "c", "--stages", "2"], 2, &["Verilog"]);
    assert!(shell.files().is_empty());
}

#[test]
fn cost_compares_specs_and_its_page_needs_no_other_file() {
    let shell = Shell::new();
    let json = shell.json(&["cost", "aes", "canright", "--json", "--html", "page.html"]);
    let variants = json["variants"].as_array().unwrap();
    let smallest =
        variants.iter().min_by_key(|v| v["and"].as_u64().unwrap() + v["xor"].as_u64().unwrap());
    assert!(smallest.is_some_and(|v| v["pareto"] == true && v["spec"]["modulus"] == "x"));
    assert!(variants.iter().any(|variant| variant["pareto"] == false));
    let page = shell.read("page.html");
    assert_eq!(page.matches("<circle").count(), variants.len());
    assert!(
        page.contains("modulus = &quot;x&quot;")
            && !page.contains("src=")
            && !page.contains("href=")
    );
}

/// Fields whose circuits take one function and several, with their PARI/GP vectors.
fn samples() -> Vec<Value> {
    let fields = fields(&BINARY).into_iter();
    let mut samples: Vec<Value> =
        fields.filter(|f| (8..=32).contains(&f["total_degree"].as_u64().unwrap())).collect();
    samples.sort_by_key(|field| field["total_degree"].as_u64());
    samples.dedup_by_key(|field| field["total_degree"].as_u64().unwrap().ilog2());
    assert!(samples.len() >= 3);
    samples
}

#[test]
fn the_c_model_gives_the_vectors_with_any_lane_type() {
    let vector = "-Df_LANE=uint64_t __attribute__((vector_size(16)))";
    for (field, lane) in
        samples().iter().zip(["-Df_LANE=uint8_t", vector, "-DGFSMITH_PORTABLE"].iter().cycle())
    {
        let shell = Shell::new();
        shell.output(&[
            "gen",
            &field["spec"].to_string(),
            "--lang",
            "c",
            "--effort",
            "1",
            "--name",
            "f",
        ]);
        let (mut body, mut expected) = (String::new(), String::new());
        for case in field["cases"].as_array().unwrap() {
            body += &format!("f_from_hex(&a, {}), f_from_hex(&b, {});\n", case["a"], case["b"]);
            body += "f_mul(&b, &a, &b), f_inv(&a, &a), show(&b), show(&a);\n";
            expected.extend(
                ["mul", "inv"]
                    .map(|key| format!("{:x}\n", gfsmith_tests::hex(case[key].as_str().unwrap()))),
            );
        }
        shell.write(
            "use.c",
            format!(
                "#include <stdio.h>\n#include \"f.h\"\n\
                 static void show(const f_t *a) {{ printf(\"%lx\\n\", (unsigned long)f_get(a)); }}\n\
                 int main(void) {{ f_t a, b;\n{body}return 0; }}\n"
            ),
        );
        assert_eq!(shell.run_c("use.c", &[lane]), expected);
        assert_eq!(shell.run_c("f_test.c", &[lane, "-O1"]), "f: ok\n");
    }
}

#[test]
fn a_change_of_basis_is_a_circuit_in_both_directions() {
    for op in ["forward", "back"] {
        let shell = Shell::new();
        let ends = ["--from", "degree = 4", "--to", "degree = 12"];
        shell.output(&[&["convert", "--lang", "c", "--op", op, "--name", "f"], &ends[..]].concat());
        assert_eq!(shell.run_c("f_test.c", &[]), "f: ok\n");
        let (source, object) = (shell.path().join("f_dpi.c"), shell.path().join("f.o"));
        c::compile(&c::default_compiler(), &["-c"], &source, &object);
    }
}

#[test]
fn the_rust_circuits_give_the_vectors_and_the_aes_s_box() {
    let shell = Shell::new();
    let generate = |name: &str, command: &[&str]| {
        shell.output(&[command, &["--lang", "rust", "--gates", "--name", name]].concat());
        format!("{}\n", shell.read(&format!("{name}.rs")))
    };
    let mut items =
        generate("SBox", &["gen", "aes", "--op", "inv", "--affine-out", S_BOX, "--effort", "1"]);
    items += &generate("Change", &["convert", "--from", "aes", "--to", "binius-8"]);
    let mut main = "let mut all: Vec<SBox> = (0..=255).map(SBox::new).collect();\n\
        for chunk in all.chunks_mut(128) {\n\
            let lanes = SBox::inv_sliced::<u128>(&SBox::transpose_in(chunk));\n\
            SBox::transpose_out(chunk, &lanes);\n}\n\
        assert_eq!([0x00, 0x01, 0x53, 0xff].map(|i| all[i].get()), [0x63, 0x7c, 0xed, 0x16]);\n\
        assert_eq!(Change::forward_sliced(&[1u8, 0, 0, 0, 0, 0, 0, 0]), [1, 0, 0, 0, 0, 0, 0, 0]);\n"
        .to_owned();
    for (i, field) in samples().iter().enumerate() {
        items += &generate(&format!("F{i}"), &["gen", &field["spec"].to_string(), "--effort", "1"]);
        for case in field["cases"].as_array().unwrap() {
            let [a, b, product] =
                ["a", "b", "mul"].map(|key| format!("F{i}::from_hex({})", case[key]));
            main += &format!("assert_eq!({a} * {b}, {product});\n");
        }
    }
    let source = format!("#![deny(warnings)]\n{items}fn main() {{\n{main}println!(\"ok\");\n}}\n");
    assert_eq!(Crate::new("gates", &source).run(DEBUG), "ok\n");
}

#[test]
fn a_header_repeats_its_circuit_and_keeps_text_as_text() {
    let shell = Shell::new();
    let flags = ["--op", "mul_c", "--affine-in", "+\n0x3", "--stages", "2", "--name", "verilator"];
    shell.output(
        &[&["gen", "aes", "--lang", "verilog", "--constants", "c=0x2"], &flags[..]].concat(),
    );
    let text = shell.read("verilator_mul_c.v");
    assert!(!text.contains("// verilator"));
    let command = text.lines().find_map(|line| line.strip_prefix("// Command   gfsmith ")).unwrap();
    let (again, words) = (Shell::new(), shlex::split(command).unwrap());
    run(Command::args(&mut again.command(&[]), words), "");
    assert_eq!(again.read("verilator_mul_c.v"), text);
}
