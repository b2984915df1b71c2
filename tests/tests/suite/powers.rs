//! Powers and conjugates in compiled code, in each way that the generator has of computing them.

use gfsmith_gen::{Key, Language, Spec, describe, generate};
use gfsmith_tests::rust::Crate;
use gfsmith_tests::{c, spec};
use rayon::prelude::*;

use crate::shell::Shell;

/// An exponent with long runs, and short ones.
const LONG: u64 = 0xb7ff_ff00_1a5d_3c61;

const FIELDS: [&str; 11] = [
    "preset = 'aes'",
    "preset = 'ghash'",
    "degree = 130",
    "degree = 65, gaussian_type = 2",
    "preset = 'binius-32'",
    "degree = 58, basis = 'normal', extension = 'artin-schreier-witt'",
    "degree = 113, gaussian_type = 2, extension = 'artin-schreier-witt'",
    "degree = 6, basis = 'normal', extension = 'kummer', bit_order = 'msb'",
    "degree = 40, basis = 'normal', target = 'cortex-m4'",
    "degree = 40, target = 'rv32i', optimize = 'size'",
    "characteristic = 7, degree = 7, basis = 'normal'",
];

/// The field with a formula `constant`, whose results are the powers `LONG` and p^(m - 3).
fn with_constant_powers(text: &str) -> Spec {
    let mut spec = spec(text);
    let field = describe(&spec).unwrap();
    let (p, k) = (field.characteristic, field.total_degree - 3);
    spec.set(Key::Formulas, format!("constant(a) = a^{LONG}, a^({p}^{k})"));
    spec
}

#[test]
fn powers_and_conjugates_are_plain_squares_and_products_in_rust() {
    let field = |(i, text): (usize, &&str)| {
        let code = generate(&with_constant_powers(text), Language::Rust, &format!("F{i}")).unwrap();
        (code[0].text.clone(), format!("check(F{i}::constant);"))
    };
    let (types, calls): (String, String) = FIELDS.par_iter().enumerate().map(field).unzip();
    let driver = include_str!("../../drivers/powers.rs");
    let main = format!("{driver}{types}const LONG: u64 = {LONG};\nfn main() {{ {calls} }}\n");
    Crate::new("powers", &main).run(gfsmith_tests::rust::DEBUG);
}

#[test]
fn powers_and_conjugates_are_plain_squares_and_products_in_c() {
    FIELDS.par_iter().for_each(|text| {
        let shell = Shell::new();
        c::write_files(&with_constant_powers(text), "f", shell.path());
        let driver = include_str!("../../drivers/powers.c");
        shell.write("main.c", format!("#include \"f.h\"\n#define LONG {LONG}ull\n{driver}"));
        assert_eq!(shell.run_c("main.c", &[]), "ok", "{text}");
    });
}
