//! The normal, extended and tower fields of the sweep, with and without GFNI.

use std::fmt::Write;

use gfsmith_gen::{Key, Language, Spec, describe, generate};

/// A strategy whose estimate is this many times that of `auto` is not worth compiling.
const HOPELESS: u64 = 3;

pub fn specs() -> Vec<String> {
    let normal = [8, 12, 18, 23, 26, 32, 36, 45, 52, 64, 83, 113, 128]
        .map(|m| format!("degree = {m}, basis = 'normal'"));
    let steps = ["artin-schreier", "kummer", "artin-schreier-witt"];
    let extended = [4, 6, 8, 10, 16, 18, 26].into_iter().flat_map(|n| {
        steps.map(|step| format!("degree = {n}, basis = 'normal', extension = '{step}'"))
    });
    let towers = ["binius", "nimber"]
        .into_iter()
        .flat_map(|name| [16, 32, 64, 128].map(|m| format!("{name}-{m}")));
    let presets =
        towers.chain(["canright", "nist-163-normal", "nist-233-normal"].map(str::to_owned));
    let all =
        normal.into_iter().chain(extended).chain(presets.map(|name| format!("preset = '{name}'")));
    all.filter(|text| gfsmith_gen::strategies(&text.parse().unwrap()).is_ok()).collect()
}

/// The types, and `fn bases()`.
pub fn source(specs: &[String]) -> String {
    let (mut types, mut fields) = (String::new(), String::new());
    for (i, text) in specs.iter().enumerate() {
        for (kind, target) in ["x86-64-avx2", "any"].into_iter().enumerate() {
            let mut spec: Spec =
                format!("{text}, ops = 'mul', target = '{target}'").parse().unwrap();
            let description = describe(&spec).unwrap();
            let time = |name: &str| {
                description.variants.iter().find(|v| v.name == name).unwrap().mul.time()
            };
            let names = description.variants.iter().map(|variant| &*variant.name);
            let names = names.filter(|name| time(name) < HOPELESS * time(&description.strategy));
            let exponents = super::sweep::sparse(description.total_degree);
            write!(fields, "Field::in_basis({text:?}, {}, &{exponents:?})", kind == 1).unwrap();
            // With no GFNI to choose for, `auto` is one of the others.
            for (j, strategy) in ["auto"]
                .into_iter()
                .chain(names.filter(|&name| kind == 1 || name != description.strategy))
                .enumerate()
            {
                let name = format!("B{i}K{kind}S{j}");
                spec.set(Key::Strategy, strategy);
                let (module, text) =
                    (name.to_lowercase(), &generate(&spec, Language::Rust, &name).unwrap()[0].text);
                writeln!(types, "mod {module} {{\n{text}}}").unwrap();
                write!(fields, ".with({strategy:?}, 0, {module}::{name}::from_le_bytes, {module}::{name}::to_le_bytes)").unwrap();
            }
            fields += ",\n";
        }
    }
    format!("{types}\nfn bases() -> Vec<Field> {{ vec![{fields}] }}\n")
}
