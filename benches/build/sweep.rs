//! The fields of the sweep: every strategy on clmul, for a sparse and a dense modulus of each degree.

use std::fmt::Write;

use gfsmith_gen::{Key, Language, Spec, describe, generate, strategies};

pub const DEGREES: [usize; 42] = [
    2, 3, 5, 8, 11, 13, 16, 20, 24, 29, 32, 37, 43, 50, 57, 64, 65, 79, 96, 113, 127, 128, 131,
    163, 191, 193, 233, 256, 283, 320, 359, 384, 409, 448, 512, 571, 640, 701, 768, 860, 947, 1024,
];

fn with_modulus(exponents: &[usize]) -> Spec {
    let (mut spec, terms) = (Spec::default(), exponents.iter().map(|e| format!("x^{e}")));
    spec.set(Key::Modulus, terms.collect::<Vec<_>>().join(" + "));
    spec.set(Key::Ops, "mul");
    spec
}

/// The exponents of the default modulus.
pub fn sparse(degree: usize) -> Vec<usize> {
    let mut spec = Spec::default();
    spec.set(Key::Degree, degree.to_string());
    let resolved = describe(&spec).unwrap().spec.to_string();
    let exponent = |term: &str| {
        term.strip_prefix("x^").map_or(usize::from(term == "x"), |e| e.parse().unwrap())
    };
    resolved.split('"').nth(1).unwrap().split(" + ").map(exponent).collect()
}

/// The exponents of the first irreducible among pseudo-random polynomials.
fn dense(degree: usize) -> Vec<usize> {
    let mut state = degree as u64;
    let mut coin = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        state >> 63 == 1
    };
    let candidates = std::iter::repeat_with(|| {
        (0..=degree).rev().filter(|&e| coin() || e % degree == 0).collect::<Vec<_>>()
    });
    candidates
        .filter(|terms| terms.len() % 2 == 1)
        .find(|terms| strategies(&with_modulus(terms)).is_ok())
        .unwrap()
}

/// The types, and `fn fields()`.
pub fn source(degrees: &[usize]) -> String {
    let (mut types, mut fields) = (String::new(), String::new());
    for &degree in degrees {
        for (kind, exponents) in [sparse(degree), dense(degree)].into_iter().enumerate() {
            let mut spec = with_modulus(&exponents);
            let description = describe(&spec).unwrap();
            write!(fields, "Field::new({}, &{exponents:?}, {:?})", kind == 1, description.strategy)
                .unwrap();
            for (j, variant) in description.variants.iter().filter(|v| v.mul.clmul > 0).enumerate()
            {
                let name = format!("F{degree}K{kind}S{j}");
                spec.set(Key::Strategy, variant.name.clone());
                // A module each, so that they compile in parallel.
                let text = &generate(&spec, Language::Rust, &name).unwrap()[0].text;
                writeln!(types, "mod {} {{\n{text}}}", name.to_lowercase()).unwrap();
                let (strategy, clmul) = (&variant.name, variant.mul.clmul);
                write!(
                    fields,
                    ".with({strategy:?}, {clmul}, {0}::{name}::from_le_bytes, {0}::{name}::to_le_bytes)",
                    name.to_lowercase()
                )
                .unwrap();
            }
            fields += ",\n";
        }
    }
    format!("{types}\nfn fields() -> Vec<Field> {{ vec![{fields}] }}\n")
}
