//! Seeded random specs against the naive reference, and random text against the parsers.

use gfsmith_gen::{Key, Spec, SpecFile, describe, strategies, verify};
use gfsmith_tests::naive::{Naive, bit};
use gfsmith_tests::random::{Twin, extended, polynomial, seeded};
use gfsmith_tests::spec;
use proptest::proptest;

fn is_accepted_exactly_if_it_is_a_field(twin: &Twin) {
    let described = match describe(&spec(&twin.text)) {
        Ok(described) => described,
        Err(error) => {
            return assert!(
                twin.field.is_none() && error.fix().is_some(),
                "{}: {error}",
                twin.text
            );
        }
    };
    let field = twin.field.as_ref().unwrap_or_else(|| panic!("{} is no field", twin.text));
    assert_eq!(gfsmith_tests::hex(&described.one), twin.reorder(&field.one()));
    if field.degree() <= 16 {
        assert_eq!(described.density, density(field));
    }
    // The resolved spec gives the same field when it is pasted back.
    let again = describe(&spec(&described.spec.to_string())).unwrap();
    assert_eq!((again.spec, again.density), (described.spec, described.density));
    assert!(!verify(&spec(&twin.text)).unwrap().is_empty());
}

fn density(field: &Naive) -> u64 {
    let m = field.degree();
    (0..m * m).map(|k| field.mul(&bit(k / m), &bit(k % m)).count_ones()).sum()
}

/// The first text in double quotes.
fn offer(help: &str) -> &str {
    help.split('"').nth(1).unwrap_or_else(|| panic!("nothing is offered: {help}"))
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn polynomial_bases_are_proved(twin in polynomial(140)) {
        is_accepted_exactly_if_it_is_a_field(&twin);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn normal_bases_and_steps_are_proved_or_refused(twin in extended(10, 3)) {
        is_accepted_exactly_if_it_is_a_field(&twin);
    }

    #[test]
    fn what_an_error_offers_works(twin in extended(12, 2)) {
        let typed = spec(&twin.text);
        let Err(error) = strategies(&typed) else { return Ok(()) };
        let (place, offer) = (error.place().unwrap(), offer(error.fix().unwrap()));
        let mut mended = Spec::default();
        for (key, value) in typed.entries() {
            match (key, place.item) {
                (Key::Extension, Some(i)) => value.items()[..i].iter().for_each(|step| mended.set(*key, &**step)),
                _ => mended.set(*key, value.clone()),
            }
        }
        mended.set(place.key, offer);
        assert!(strategies(&mended).is_ok(), "{} offers {offer}", twin.text);
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn malformed_values_are_refused_without_a_panic(
        key in proptest::sample::select(Key::ALL),
        text in r"([xyg01239+*^(){},= .²-]|0x|\*\*|\PC){0,12}",
    ) {
        let mut spec = spec("degree = 4");
        spec.set(key, text);
        if let Err(error) = strategies(&spec) {
            assert!(error.is_refusal() && error.fix().is_some() && error.place().is_some(), "{spec}: {error}");
        }
    }

    #[test]
    fn malformed_expressions_are_refused_without_a_panic(
        spec in proptest::sample::select(&["preset = 'gls254'", "degree = 1", "characteristic = 7, degree = 2"][..]),
        text in r"([xg0129+*/^() -]|0x|\*\*|(sqrt|trace|solve|norm|order)\(|\PC){0,12}",
    ) {
        if let Err(error) = gfsmith_gen::cli::evaluate(spec, &text, 256) {
            assert!(error.is_refusal() && error.fix().is_some(), "{text}: {error}");
        }
    }

    #[test]
    fn malformed_json_is_refused_without_a_panic(text in r#"\{("degree"|"modulus"|"constants"|null|[:,"\[\]{} 18x.e-]|\PC){0,12}"#) {
        if let Err(error) = gfsmith_gen::cli::evaluate(&text, "1", 64) {
            assert!(error.is_refusal() && error.fix().is_some(), "{text}: {error}");
        }
    }

    #[test]
    fn malformed_files_are_refused_without_a_panic(text in r#"(degree|modulus|[=,"'\[\]{}#\n\r 18x.]|\PC){0,14}"#) {
        if let Err(error) = SpecFile::parse(&text, "file") {
            assert!(error.location().is_some_and(|location| location.starts_with("file:")), "{error}");
        }
    }
}
