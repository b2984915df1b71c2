//! Formulas that cannot be one pass, and the shapes that matrices refuse.

use std::panic::catch_unwind;

use gfsmith::Field;

use crate::shell::{Shell, words};

/// More elements than a block has, with zeros among them.
fn elements<F: Field>(seed: &str) -> Vec<F> {
    let seed = F::from_hex(seed);
    let all = std::iter::successors(Some(seed), |&a| Some(a * seed + F::ONE)).take(2100);
    all.enumerate().map(|(i, a)| if i % 97 == 5 { F::ZERO } else { a }).collect()
}

#[gfsmith::field(degree = 24, formulas = [
    "nested(a, b; r) = a / (b + 1 / a) + r, sum(1 / b + 1 / r)",
    "rooted(a, b) = sqrt(a * b + a) + b^4096",
])]
struct Binary;

#[gfsmith::field(characteristic = 251, degree = 2, formulas = ["nested(a, b; r) = a / (b + 1 / a) + r, sum(1 / b + 1 / r)"])]
struct Odd;

#[test]
fn quotients_of_quotients_work_in_place_across_blocks() {
    fn check<F: Field>(in_place: fn(&mut [F], &[F], F) -> F) {
        let (a, b, r) = (elements::<F>("53"), elements::<F>("7a"), F::from_hex("9"));
        let mut out = a.clone();
        let sum = in_place(&mut out, &b, r);
        assert_eq!(sum, b.iter().map(|b| b.inv_or_zero() + r.inv_or_zero()).sum());
        assert!(
            (0..a.len()).all(|i| out[i] == a[i] * (b[i] + a[i].inv_or_zero()).inv_or_zero() + r)
        );
    }
    check(Binary::nested_in_place);
    check(Odd::nested_in_place);
}

#[test]
fn a_root_and_a_far_conjugate_are_stages_of_their_own() {
    let (a, b) = (elements::<Binary>("53"), elements::<Binary>("7a"));
    let mut out = a.clone();
    Binary::rooted_in_place(&mut out, &b);
    assert!((0..a.len()).all(|i| out[i] == (a[i] * b[i] + a[i]).sqrt() + b[i].pow(4096)));
}

#[test]
fn a_long_formula_keeps_a_pass_for_each_of_its_stages() {
    let body = (0..120).fold("a".to_owned(), |sum, i| {
        format!("({sum}+{})*{}", ["a", "b"][i % 2], ["b", "a"][i % 2])
    });
    let shell = Shell::new();
    shell.output(&words(&format!("gen ghash --lang c --formula f(a,b)={body}")));
    assert!(shell.read("gf.h").contains("gf_grouped_formula0_2("));
    let main = "int main(void) { gf_t a[40], b[40], r[40], one; int wrong = 0;
        for (int i = 0; i < 40; i++) gf_from_hex(&a[i], \"53\"), gf_from_hex(&b[i], i % 3 ? \"7a\" : \"f0f\");
        gf_f_slices(r, a, b, 40);
        for (int i = 0; i < 40; i++) { gf_f(&one, a + i, b + i); wrong += !gf_eq(&one, r + i); }
        return printf(\"%d\", wrong) < 0; }\n";
    shell.write("main.c", format!("#include <stdio.h>\n#include \"gf.h\"\n{main}"));
    assert_eq!(shell.run_c("main.c", &[]), "0");
}

#[test]
fn a_circuit_selects_and_takes_a_trace() {
    let shell = Shell::new();
    let formula = "f(c,a,b)=select(c+1,a,trace(b))+is_zero(a)";
    shell.output(&words(&format!("gen canright --formula {formula} --op f --lang c")));
    assert!(shell.run_c("gf_test.c", &[]).contains("ok"));
}

#[test]
fn matrices_of_the_wrong_shape_panic_with_the_cause() {
    let message = |work: fn()| *catch_unwind(work).unwrap_err().downcast::<String>().unwrap();
    const FOUR: &[Odd] = &[Odd::ONE; 4];
    assert!(
        message(|| Odd::mul_matrices(&mut [Odd::ZERO; 4], FOUR, FOUR, 3))
            .contains("inner dimension 3")
    );
    assert!(
        message(|| Odd::mul_matrices(&mut [Odd::ZERO; 3], FOUR, FOUR, 2)).contains("2 rows of 2")
    );
    assert!(
        message(|| _ = Odd::row_reduce(&mut [Odd::ZERO; 6], 3)).contains("needs as many columns")
    );
    assert!(Odd::row_reduce(&mut [], 0));
}
