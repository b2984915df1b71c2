//! The proof accepts right programs, and catches wrong ones.

use gfsmith_gen::{Language, describe, generate, strategies, verify};
use gfsmith_tests::mutants;
use gfsmith_tests::spec;

#[test]
fn every_strategy_is_proved_at_every_small_degree_and_word_boundary() {
    for degree in (1..=19).chain([24, 31, 32, 33, 63, 64, 65, 96, 127, 128, 129, 191, 192, 193]) {
        let shifts = [degree / 2, degree, degree + 70].map(|shift| format!("shift = {shift}"));
        // Each degree has the plain basis, and in turn one of the others.
        for extra in ["", shifts.get(degree % 4).map_or("bit_order = 'msb'", String::as_str)] {
            let base =
                if degree == 1 { "modulus = 3".to_owned() } else { format!("degree = {degree}") };
            let proved = verify(&spec(&format!("{base}\n{extra}"))).unwrap();
            assert!(proved.len() >= 2, "{base} {extra}: {proved:?}");
        }
    }
}

#[test]
fn gaussian_bases_towers_and_normal_steps_are_proved_in_both_storages() {
    let with_type = |n: usize, t: usize| format!("degree = {n}, gaussian_type = {t}");
    let exists = |text: &String| strategies(&spec(text)).is_ok();
    let least_two = |n| (1..=64).map(move |t| with_type(n, t)).filter(exists).take(2);
    let gaussian: Vec<String> = (1..=14).chain([18, 65, 130]).flat_map(least_two).collect();
    // A multiple of 8 has no Gaussian basis.
    assert_eq!(gaussian.len(), 2 * 16);
    let towers = ["conway", "raffalli", "wiedemann"]
        .map(|t| [1, 4, 32, 128].map(|n| format!("tower = '{t}', degree = {n}")));
    let steps = [
        "preset = 'canright', extension = 'y^3 + y + 1'",
        "degree = 5, extension = 'normal(y^3 + y^2 + 1)'",
        "preset = 'gls254'",
        "degree = 65, basis = 'normal', extension = 'artin-schreier'",
    ];
    let fields = [gaussian, towers.concat(), steps.map(str::to_owned).into()].concat();
    for (i, text) in fields.iter().enumerate() {
        let order = ["lsb", "msb"][i % 2];
        let text = format!("{text}, bit_order = '{order}', constants = {{ c = 0x1, z = 0 }}");
        let prove =
            |text: &str| verify(&spec(text)).unwrap_or_else(|error| panic!("{text}: {error}"));
        let proved = prove(&text);
        assert!(!proved.is_empty(), "{text}");
        // Working storage changes the code of only this strategy.
        if proved.iter().any(|name| name == "basis-change") {
            let working = format!("{text}, storage = 'working', strategy = 'basis-change'");
            assert_eq!(prove(&working), ["basis-change"]);
        }
    }
}

#[test]
fn table_strategies_are_proved_and_need_the_key() {
    let fields = [
        ("degree = 2", "log-table"),
        ("preset = 'mceliece-12', bit_order = 'msb'", "log-table"),
        ("preset = 'canright'", "log-table"),
        ("preset = 'binius-128'", "basis-tables"),
        (
            "degree = 35, basis = 'normal', extension = 'artin-schreier', bit_order = 'msb'",
            "basis-tables",
        ),
        ("degree = 33, extension = 'y^2 + y + 1'", "basis-tables"),
        ("degree = 130, basis = 'normal'", "basis-tables"),
    ];
    for (field, name) in fields {
        let proved = verify(&spec(&format!("{field}, constant_time = false"))).unwrap();
        assert!(proved.contains(&name.to_owned()), "{field}: {proved:?}");
        let refusal = verify(&spec(&format!("{field}, strategy = '{name}'"))).unwrap_err();
        assert!(refusal.message().contains("`constant_time = false`"), "{refusal}");
    }
}

#[test]
fn a_constants_product_by_logarithms_passes_its_check() {
    let text = "modulus = 0x349, shift = 76, bit_order = 'msb', target = 'portable', constant_time = false, constants = 'c=0x1'";
    assert!(generate(&spec(text), Language::Rust, "F").unwrap()[0].text.contains("fn mul_c"));
}

#[test]
fn slices_that_change_the_basis_of_a_subfield_match_the_reference() {
    let fields = [
        "degree = 64, basis = 'normal', extension = 'artin-schreier'",
        "degree = 128, basis = 'normal', extension = 'artin-schreier'",
    ];
    for (field, order) in fields.into_iter().flat_map(|field| [(field, "lsb"), (field, "msb")]) {
        // Nothing is generated before it has been checked.
        let spec = spec(&format!("{field}, bit_order = '{order}'"));
        let file = generate(&spec, Language::Rust, "F").unwrap().remove(0);
        assert!(file.text.contains("fn to_coefficients"), "{spec}");
    }
}

#[test]
fn extension_formulas_take_the_known_counts() {
    let counts = |base: &str, steps: &str| {
        let description = describe(&spec(&format!("{base}, extension = {steps}"))).unwrap();
        let counts = description.variants[0].base.unwrap();
        assert_eq!(counts.times_constant, 0);
        (counts.products, counts.sums, counts.times_a)
    };
    let n8 = "preset = 'aes', normal_element = 'x^7 + x^6'";
    let n14 = "modulus = [14, 5, 0], normal_element = [13, 12, 9, 7, 6, 5]";
    assert_eq!(counts(n8, "'artin-schreier'"), (3, 4, 1));
    assert_eq!(counts(n8, "'artin-schreier-witt'"), (9, 21, 6));
    assert_eq!(counts(n8, "'kummer'"), (6, 14, 2));
    assert_eq!(counts(n14, "['artin-schreier', 'kummer']").0, 18);
    let (products, sums, times_a) = counts(n8, "'ezome-sall'");
    assert!(products == 9 && sums <= 33 && times_a <= 9);
}

#[test]
fn every_mutant_that_changes_a_result_is_caught() {
    let fields = [
        "preset = 'aes'",
        "degree = 13, strategy = 'shift-add', ops = ['mul', 'sqrt', 'slices']",
        "preset = 'xts', strategy = 'karatsuba-barrett', ops = ['mul_wide']",
        "preset = 'nist-163', strategy = 'karatsuba3-shift', ops = []",
        "degree = 11, gaussian_type = 2, strategy = 'one-product', ops = []",
        "degree = 6, basis = 'normal', extension = 'kummer', strategy = 'karatsuba', ops = []",
        "degree = 24, target = 'rv32im', ops = []",
        "degree = 6, basis = 'normal', extension = 'kummer', target = 'rv32i', ops = []",
        "characteristic = 4294967291, degree = 3",
        "characteristic = 7, degree = 7, strategy = 'karatsuba'",
        "characteristic = 3, degree = 9, strategy = 'packed', ops = []",
    ];
    for text in fields {
        let mutants::Tally { tried, caught, missed } = mutants::of_field(&spec(text)).unwrap();
        assert_eq!(missed, [""; 0], "{text}");
        assert!(tried >= 30 && 4 * caught >= 3 * tried, "{text}: {caught} of {tried}");
    }
}

#[test]
fn a_circuit_with_one_wrong_gate_is_rejected() {
    let spec = spec("preset = 'aes', formulas = ['fold(a, b; r) = a + r * (b - a)']");
    for op in ["mul", "inv", "square", "fold"] {
        let mutants::Tally { tried, caught, missed } = mutants::of_circuit(&spec, op).unwrap();
        assert!(tried > 0 && caught == tried, "{op}: {missed:?}");
    }
}
