//! Fields are what they claim to be.

use super::{AnyField, Field};
use crate::algebra::{Poly, lightest_irreducible, mersenne_primes};
use crate::spec::Settings;

fn field(text: &str) -> Field {
    let settings = Settings::read(&text.parse().unwrap()).unwrap();
    AnyField::new(&settings).unwrap().0.binary().unwrap().clone()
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
