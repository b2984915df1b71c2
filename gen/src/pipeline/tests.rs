//! The proof accepts right programs, and fields are what they claim to be.

use super::{Resolved, describe, verify};
use crate::algebra::{Poly, lightest_irreducible, mersenne_primes};
use crate::field::{Field, Gaussian};
use crate::spec::Spec;

fn spec(text: &str) -> Spec {
    text.parse().unwrap()
}

fn field(text: &str) -> Field {
    Resolved::new(&spec(text)).unwrap().field.binary().unwrap().clone()
}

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
    let gaussian = (1..=14)
        .chain([18, 65, 130])
        .flat_map(|n| Gaussian::all(n).take(2).map(move |g| (n, g.kind)));
    let gaussian = gaussian.map(|(n, t)| format!("degree = {n}, gaussian_type = {t}"));
    let towers = ["conway", "raffalli", "wiedemann"]
        .map(|t| [1, 4, 32, 128].map(|n| format!("tower = '{t}', degree = {n}")));
    let steps = [
        "preset = 'canright', extension = 'y^3 + y + 1'",
        "degree = 5, extension = 'normal(y^3 + y^2 + 1)'",
        "preset = 'gls254'",
        "degree = 65, basis = 'normal', extension = 'artin-schreier'",
    ];
    for (i, text) in gaussian.chain(towers.concat()).chain(steps.map(str::to_owned)).enumerate() {
        let order = ["lsb", "msb"][i % 2];
        let text = format!("{text}, bit_order = '{order}', constants = {{ c = 1, z = 0 }}");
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
fn slices_that_change_the_basis_of_a_subfield_match_the_reference() {
    let fields = [
        "degree = 64, basis = 'normal', extension = 'artin-schreier'",
        "degree = 128, basis = 'normal', extension = 'artin-schreier'",
    ];
    for (field, order) in fields.into_iter().flat_map(|field| [(field, "lsb"), (field, "msb")]) {
        let resolved = Resolved::new(&spec(&format!("{field}, bit_order = '{order}'"))).unwrap();
        let mut plan = resolved.plan().unwrap();
        plan.complete(false);
        plan.check().unwrap();
        let module = plan.module();
        let mut names = module.functions().into_iter().map(|f| &module.kernels.signature(f).name);
        assert!(names.any(|name| name.starts_with("to_coefficients")));
    }
}

#[test]
fn the_generator_is_the_least_even_after_a_long_run_of_cosets_of_subfields() {
    let steps =
        ["'normal(y^3 + y^2 + 1)'", "['y^2 + y + 1', 'self-dual(3)']", "'normal(y^2 + y + 1)'"];
    for (base, steps) in [1, 5, 19].into_iter().flat_map(|base| steps.map(|steps| (base, steps))) {
        let field = field(&format!("degree = {base}, extension = {steps}"));
        let order = u128::MAX >> (128 - field.degree());
        let is_primitive = |a: &Poly| {
            let power = |prime: &u128| field.pow(a, &Poly::from_lanes(&[order / prime]));
            !mersenne_primes(field.degree()).iter().any(|prime| power(prime) == field.one())
        };
        let found = field.least_primitive();
        assert!(is_primitive(&found), "{base} {steps}");
        let mut first = (1..2100).map(|encoding| Poly::from_lanes(&[encoding]));
        assert_eq!(first.find(is_primitive), (base < 19).then_some(found), "{base} {steps}");
    }
}

#[test]
fn self_dual_bases_are_self_dual_by_their_trace_form() {
    for n in (1..=150).chain([1001]).filter(|n| n % 4 != 0) {
        // With a modulus the basis is constructed, and without one it is Gaussian.
        for base in [format!("degree = {n}"), format!("modulus = '{}'", lightest_irreducible(n))] {
            let field = field(&format!("{base}, basis = 'self-dual'"));
            // The form is the same under squaring, so its first row decides. The traces are taken
            // in a polynomial basis, and not by the parity that a normal basis allows.
            let flat = field.level().flat();
            let (a, traces) = (flat.enter(&Poly::one()), flat.modulus.trace_mask());
            for (i, conjugate) in flat.modulus.conjugates(a.clone()).take(n).enumerate() {
                assert_eq!(traces.dot(&flat.modulus.mul(&a, &conjugate)), i == 0, "{base}");
            }
        }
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
