//! Generates every strategy of every benchmarked field, and builds the C output of some.
//!
//! `GFSMITH_FIELDS='2^64;gls254'` keeps only the fields with those labels.

mod bases;
mod sweep;

use std::fmt::Write;
use std::path::{Path, PathBuf};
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

fn main() {
    println!("cargo::rerun-if-changed=src/loops.c");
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
    if cfg!(feature = "odd") {
        println!("cargo::rerun-if-changed=src/flint.c");
        cc::Build::new().opt_level(2).warnings(false).file("src/flint.c").compile("flint_peer");
    }
    let only = if cfg!(any(feature = "sweep", feature = "odd", feature = "races")) || !is_timed {
        Some("2^64".to_owned())
    } else if cfg!(feature = "portable") {
        Some("2^128;polyval".to_owned())
    } else {
        env::var("GFSMITH_FIELDS").ok()
    };
    let (mut types, mut groups) = (String::new(), String::new());
    for (i, (label, text)) in FIELDS.into_iter().enumerate() {
        if only.as_ref().is_some_and(|only| only.split(';').all(|wanted| wanted != label)) {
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
            .filter(|_| is_first && !is_native() && !cfg!(feature = "portable"));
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
            if build_c(&spec, &name, compiler, &out) {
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

fn is_native() -> bool {
    env::var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("target-cpu=native"))
}

/// Compiles with `-O2` alone, or for this CPU when the Rust is.
fn build_c(spec: &Spec, name: &str, compiler: &str, out: &Path) -> bool {
    let header = generate(spec, Language::C, name).unwrap().remove(0);
    fs::write(out.join(&header.name), header.text).unwrap();
    let source = out.join(format!("{name}.c"));
    let prelude = format!("#include \"{name}.h\"\n#define F(x) {name}_##x\n");
    fs::write(&source, prelude + &fs::read_to_string("src/loops.c").unwrap()).unwrap();
    let mut build = cc::Build::new();
    if is_native() {
        build.flag("-march=native");
    }
    build
        .compiler(compiler)
        .inherit_rustflags(false)
        .opt_level(2)
        .file(source)
        .try_compile(name)
        .is_ok()
}
