//! Generates every strategy of every benchmarked field, and builds the C output of some.
//!
//! `GFSMITH_FIELDS='2^64;gls254'` keeps only the fields with those labels.

mod bases;
mod in_c;
mod map;
mod sweep;

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use gfsmith_gen::{Key, Language, Spec, describe, generate};

/// Where a peer has a field, its modulus is the peer's.
const FIELDS: [(&str, &str); 30] = [
    ("2^8", "preset = 'reed-solomon'"),
    ("2^16", "modulus = 0x1002d"),
    ("2^32", "modulus = 0x1000000af"),
    ("2^64", "degree = 64"),
    ("2^127", "modulus = [127, 63, 0]"),
    ("2^128", "degree = 128"),
    ("ghash", "preset = 'ghash'"),
    ("polyval", "preset = 'polyval'"),
    ("2^163", "preset = 'nist-163'"),
    ("2^233", "preset = 'nist-233'"),
    ("2^283", "preset = 'nist-283'"),
    ("2^409", "preset = 'nist-409'"),
    ("2^571", "preset = 'nist-571'"),
    ("gls254", "preset = 'gls254'"),
    ("2^8, tables", "preset = 'reed-solomon', constant_time = false"),
    ("par2", "preset = 'par2'"),
    ("binius-128", "preset = 'binius-128'"),
    ("binius-128, tables", "preset = 'binius-128', constant_time = false"),
    ("binius-128, working", "preset = 'binius-128', storage = 'working'"),
    ("normal 233", "preset = 'nist-233-normal'"),
    ("normal 233, working", "preset = 'nist-233-normal', storage = 'working'"),
    ("default 571", "degree = 571"),
    ("normal 571, working", "preset = 'nist-571-normal', storage = 'working'"),
    (
        "witt 32, working",
        "preset = 'aes', normal_element = [7, 6], extension = 'artin-schreier-witt', storage = 'working'",
    ),
    ("default 32", "degree = 32"),
    ("normal 8", "preset = 'aes', normal_element = [7, 6]"),
    ("normal 26", "degree = 26, normal_element = [25, 24, 22, 21, 20, 19, 16, 15, 12, 10, 5]"),
    ("normal 128", "degree = 128, normal_element = [121, 3, 1]"),
    ("witt 32", "preset = 'aes', normal_element = [7, 6], extension = 'artin-schreier-witt'"),
    (
        "kummer 78",
        "degree = 26, normal_element = [25, 24, 22, 21, 20, 19, 16, 15, 12, 10, 5], extension = 'kummer'",
    ),
];

const IN_C: [&str; 7] = ["2^8", "2^16", "2^64", "2^128", "2^233", "2^571", "binius-128"];

/// Whether a list has this label. With no list, all are wanted.
fn is_among(labels: Option<&str>, label: &str) -> bool {
    labels.is_none_or(|labels| labels.split(';').any(|wanted| wanted == label))
}

fn main() {
    println!("cargo::rerun-if-env-changed=GFSMITH_FIELDS");
    for library in ["crypto", "isal", "gf_complete"] {
        println!("cargo::rustc-link-lib={library}");
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    // A debug build serves only to check the code, so one field will do.
    let is_timed = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    if cfg!(feature = "sweep") {
        let (degrees, specs) = match (is_timed, cfg!(feature = "bases")) {
            (false, _) => (&[64][..], vec!["preset = 'canright'".to_owned()]),
            (_, false) => (&sweep::DEGREES[..], Vec::new()),
            (_, true) => (&[][..], bases::specs()),
        };
        fs::write(out.join("sweep.rs"), sweep::source(degrees) + &bases::source(&specs)).unwrap();
    }
    if cfg!(feature = "map") {
        let only = if is_timed { env::var("GFSMITH_FIELDS").ok() } else { Some("2^8".to_owned()) };
        fs::write(out.join("map.rs"), map::source(only.as_deref(), &out)).unwrap();
    }
    if cfg!(feature = "odd") {
        println!("cargo::rerun-if-changed=src/flint.c");
        cc::Build::new().opt_level(2).warnings(false).file("src/flint.c").compile("flint_peer");
    }
    let only = if cfg!(any(feature = "plots", feature = "map", feature = "odd", feature = "races"))
        || !is_timed
    {
        Some("2^64".to_owned())
    } else if cfg!(feature = "portable") {
        Some("2^128;polyval".to_owned())
    } else {
        env::var("GFSMITH_FIELDS").ok()
    };
    let (mut types, mut groups) = (String::new(), String::new());
    for (i, (label, text)) in FIELDS.into_iter().enumerate() {
        if !is_among(only.as_deref(), label) {
            continue;
        }
        let spec = text.parse::<Spec>().unwrap();
        let description = describe(&spec).unwrap();
        types += &generate(&spec, Language::Rust, &format!("F{i}")).unwrap()[0].text;
        let mut cases = format!("Group::new::<F{i}>({label:?}, {:?})", description.strategy);
        // A label with a comma is another field's, with an option.
        let is_first = !label.contains(',') && !label.starts_with("default");
        let others = description
            .variants
            .iter()
            .filter(|_| is_first && !in_c::is_native() && !cfg!(feature = "portable"));
        for (j, variant) in
            others.filter(|variant| variant.name != description.strategy).enumerate()
        {
            let (name, mut spec) = (format!("F{i}S{j}"), spec.clone());
            spec.set(Key::Strategy, variant.name.clone());
            spec.set(Key::Ops, "mul");
            types += &generate(&spec, Language::Rust, &name).unwrap()[0].text;
            write!(cases, ".strategy({:?}, {name}::from_le_bytes)", variant.name).unwrap();
        }
        for compiler in ["gcc", "clang"]
            .into_iter()
            .filter(|_| IN_C.contains(&label) && !cfg!(feature = "portable"))
        {
            let name = format!("{compiler}{i}");
            in_c::write_header(&spec, &name, &out);
            if in_c::compile(&name, in_c::LOOPS, compiler, &out).is_ok() {
                writeln!(types, "c_loops!({name}_loops);").unwrap();
                write!(cases, ".in_c::<F{i}>({compiler:?}, {name}_loops)").unwrap();
            } else {
                println!(
                    "cargo::warning={compiler} failed or is missing, so its rows are left out"
                );
            }
        }
        writeln!(groups, "{cases},").unwrap();
    }
    let text = format!("{types}\npub fn groups() -> Vec<Group> {{ vec![{groups}] }}\n");
    fs::write(out.join("fields.rs"), text).unwrap();
}
