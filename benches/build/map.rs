//! The fields of the map, in Rust and in C.

use std::fmt::Write;
use std::path::Path;

use gfsmith_gen::{Key, Language, Spec, describe, generate};

use crate::{in_c, is_among};

/// Each gets a seeded random modulus, which nobody has tuned to.
const SIZES: [(u32, u32); 10] =
    [(2, 4), (2, 8), (2, 13), (2, 32), (2, 64), (2, 128), (2, 233), (7, 5), (3329, 2), (65537, 1)];
const PRESETS: [&str; 3] = ["ghash", "binius-128", "babybear-4"];
const FORMULAS: [&str; 2] = ["fold(lo, hi; r) = lo + r * (hi - lo)", "quotient(a, b) = a / b"];

fn with_random_modulus(p: u32, m: u32) -> Spec {
    let mut state = u64::from(p * m);
    let mut term = |k: u32| {
        state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        let coefficient = (state >> 33) % u64::from(p);
        (coefficient > 0).then(|| format!(" + {coefficient}*x^{k}"))
    };
    let text = || {
        format!(
            "characteristic = {p}, modulus = 'x^{m}{}'",
            (0..m).rev().filter_map(&mut term).collect::<String>()
        )
    };
    let mut specs = std::iter::repeat_with(text).map(|text| text.parse::<Spec>().unwrap());
    specs.find(|spec| describe(spec).is_ok()).unwrap()
}

/// The types, and the function `fields`. With `only`, it has just the fields of those labels.
pub fn source(only: Option<&str>, out: &Path) -> String {
    let sizes = SIZES.map(|(p, m)| (format!("{p}^{m}"), Some((p, m))));
    let all = sizes.into_iter().chain(PRESETS.map(|name| (name.to_owned(), None)));
    let (mut types, mut fields) = (String::new(), String::new());
    for (i, (label, size)) in all.enumerate().filter(|(_, field)| is_among(only, &field.0)) {
        let mut spec = size.map_or_else(
            || format!("preset = '{label}'").parse().unwrap(),
            |(p, m)| with_random_modulus(p, m),
        );
        FORMULAS.into_iter().for_each(|formula| spec.set(Key::Formulas, formula));
        types += &generate(&spec, Language::Rust, &format!("M{i}")).unwrap()[0].text;
        writeln!(types, "formulas!(M{i});").unwrap();
        in_c::write_header(&spec, &format!("map{i}"), out);
        in_c::compile(&format!("map{i}"), include_str!("../src/bin/map/calls.c"), "gcc", out)
            .unwrap();
        writeln!(fields, "field!({label:?}, M{i}, map{i}_loops),").unwrap();
    }
    format!("{types}\nfn fields() -> Vec<Subject> {{ vec![{fields}] }}\n")
}
