//! Products in other bases, by the first release's header and by today's C and Rust.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use gfsmith_gen::{Language, Spec, generate};

use crate::in_c;

const N8: &str = "preset = 'aes'\nnormal_element = [7, 6]";
const N18: &str = "modulus = [18, 3, 0]\nnormal_element = [15, 14, 11, 10, 7, 6, 4, 1]";
const N26: &str = "degree = 26\nnormal_element = [25, 24, 22, 21, 20, 19, 16, 15, 12, 10, 5]";

/// Each has a label, and a spec in TOML.
pub fn fields() -> Vec<(String, String)> {
    let bases = [
        (8, N8, &["artin-schreier", "kummer", "artin-schreier-witt"][..]),
        (18, N18, &["artin-schreier", "ezome-sall"]),
        (26, N26, &["artin-schreier", "kummer", "artin-schreier-witt"]),
    ];
    let mut fields = Vec::new();
    for (n, base, steps) in bases {
        fields.push((format!("Normal {n}"), base.to_owned()));
        fields.extend(steps.iter().map(|step| {
            (format!("Normal {n}, `{step}`"), format!("{base}\nextension = '{step}'"))
        }));
    }
    for (m, basis) in [(45, "self-dual"), (64, "normal"), (96, "normal"), (128, "normal")] {
        fields.push((format!("`{basis}` {m}"), format!("degree = {m}\nbasis = '{basis}'")));
    }
    for (m, kind) in [(113, 2), (191, 2), (162, 1)] {
        let spec = format!("degree = {m}\ngaussian_type = {kind}");
        fields.push((format!("Gaussian {m}, type {kind}"), spec));
    }
    let towers = ["binius-16", "binius-32", "binius-64", "nimber-64", "binius-128"];
    let curves = [163, 233, 283, 409, 571].map(|m| format!("nist-{m}-normal"));
    let presets = towers.map(str::to_owned).into_iter().chain(curves);
    fields.extend(presets.map(|name| (format!("`{name}`"), format!("preset = '{name}'"))));
    fields
}

/// The types, and `fn rows()`.
pub fn source(fields: &[(String, String)], out: &Path) -> String {
    println!("cargo::rerun-if-env-changed=GFSMITH_RELEASED");
    let (mut items, mut rows) = (String::new(), String::new());
    for (i, (label, text)) in fields.iter().enumerate() {
        let (old, file, text) =
            (format!("old{i}"), out.join("spec.toml"), format!("{text}\nops = 'mul'"));
        fs::write(&file, &text).unwrap();
        let command = env::var_os("GFSMITH_RELEASED")
            .expect("GFSMITH_RELEASED names the first release's command");
        let flags = ["--lang", "c", "--name", &old, "--out"];
        assert!(
            Command::new(command)
                .arg("gen")
                .arg(file)
                .args(flags)
                .arg(out)
                .status()
                .unwrap()
                .success()
        );
        let mut names = vec![old];
        for (kind, target) in ["x86-64-avx2", "any"].into_iter().enumerate() {
            let spec: Spec = format!("{text}\ntarget = '{target}'").parse().unwrap();
            let (name, rust) =
                (format!("new{i}k{kind}"), generate(&spec, Language::Rust, "F").unwrap());
            writeln!(items, "mod {name} {{\n{}}}", rust[0].text).unwrap();
            in_c::write_header(&spec, &name, out);
            names.push(name);
        }
        names.iter().for_each(|name| in_c::compile(name, in_c::PRODUCTS, "gcc", out).unwrap());
        let loops: String =
            names.iter().map(|name| format!(".c(c!({name}_latency, {name}_throughput))")).collect();
        let types: String =
            names[1..].iter().map(|name| format!(".rust({name}::F::from_le_bytes)")).collect();
        let first = &names[1];
        writeln!(rows, "Operands::new({label:?}, {first}::F::DEGREE, {first}::F::from_le_bytes){loops}{types}.row,").unwrap();
    }
    format!("{items}\nfn rows() -> Vec<Row> {{ vec![{rows}] }}\n")
}
