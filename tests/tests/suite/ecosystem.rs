//! The traits of other crates, and the attribute in crates that are set up in other ways.

use std::collections::BTreeMap;

use gfsmith_tests::rust::{Crate, DEBUG};
use num_traits::{ConstOne, ConstZero, Inv, Pow};
use rand::{RngExt, SeedableRng};
use subtle::{ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroize;

#[gfsmith::field(degree = 12, basis = "normal", storage = "working")]
#[derive(serde::Serialize, serde::Deserialize, Zeroize)]
struct Twelve;
#[gfsmith::field(characteristic = 3, degree = 2)]
struct Nine;
#[gfsmith::field(degree = 3, ops = [])]
struct Eight;
#[gfsmith::field(preset = "par2", ops = "mul")]
struct Short;
#[gfsmith::field(degree = 256, ops = "mul")]
struct Long;
#[gfsmith::field(preset = "aes", storage = "working", ops = "mul")]
struct Hidden;

#[test]
fn serde_writes_text_or_bytes_and_refuses_what_is_out_of_range() {
    let pair = (Twelve::new(0xabc), Nine::new(8));
    assert_eq!(serde_json::to_string(&pair).unwrap(), r#"["0xabc","0x8"]"#);
    assert_eq!(serde_json::from_str(r#"["0xabc","0x8"]"#).ok(), Some(pair));
    assert_eq!(postcard::to_slice(&pair, &mut [0; 8]).unwrap(), [2, 0xbc, 0x0a, 1, 8]);
    assert_eq!(postcard::from_bytes(&[2, 0xbc, 0x0a, 1, 8]).ok(), Some(pair));
    for bytes in [&[2, 0xbc, 0x1a, 1, 8][..], &[2, 0xbc, 0x0a, 1, 9], &[1, 0xbc, 1, 8]] {
        assert!(postcard::from_bytes::<(Twelve, Nine)>(bytes).is_err());
    }
    let error = serde_json::from_str::<Nine>(r#""0x9""#).unwrap_err();
    assert!(error.to_string().contains("out of range"), "{error}");
}

#[test]
fn rand_draws_every_element_equally_often() {
    let mut rng = rand::rngs::SmallRng::seed_from_u64(1);
    let mut counts = BTreeMap::<(Nine, Eight), u32>::new();
    (0..72_000).for_each(|_| *counts.entry((rng.random(), rng.random())).or_default() += 1);
    assert!(
        counts.len() == 72 && counts.values().all(|count| (850..1150).contains(count)),
        "{counts:?}"
    );
}

#[test]
fn generic_code_has_numbers_choices_and_wiping() {
    fn check<F>(a: F)
    where
        F: ConstZero + ConstOne + Inv<Output = F> + Pow<u64, Output = F> + PartialEq,
        F: ConditionallySelectable + ConstantTimeEq + Zeroize,
    {
        assert!((a * a.inv()).is_one() && a.pow(3) == a * a * a && F::zero() + a == a);
        assert!(bool::from(a.ct_eq(&(a * F::ONE)) & a.ct_ne(&(a + F::one()))));
        assert!([0, 1].map(|bit| F::conditional_select(&F::ONE, &a, bit.into())) == [F::ONE, a]);
        let mut secret = a;
        secret.zeroize();
        assert!(secret.is_zero() && !a.is_zero());
    }
    check(Twelve::new(0xabc));
    check(Nine::new(5));
}

#[test]
fn bytemuck_is_for_types_whose_every_bit_pattern_is_an_element() {
    // The inherent constant is found only where its bound holds.
    struct Probe<T>(T);
    impl<T: bytemuck::Pod> Probe<T> {
        const IS_POD: bool = true;
    }
    trait Otherwise {
        const IS_POD: bool = false;
    }
    impl<T> Otherwise for Probe<T> {}

    assert_eq!(bytemuck::cast::<u16, Short>(0x1234), Short::new(0x1234));
    assert_eq!(bytemuck::cast::<_, Long>([u64::MAX; 4]), Long::from_hex(&"f".repeat(64)));
    let others = [
        Probe::<Twelve>::IS_POD,
        Probe::<Nine>::IS_POD,
        Probe::<Eight>::IS_POD,
        Probe::<Hidden>::IS_POD,
    ];
    assert_eq!((Probe::<Short>::IS_POD, others), (true, [false; 4]));
}

#[test]
fn the_attribute_works_under_another_name_without_std_or_unsafe() {
    let library = "#![no_std]\n#![forbid(unsafe_code)]\n#![deny(warnings)]\n\
        pub fn values() -> [u8; 2] {\n\
            #[my_fields::field(preset = \"aes\")] struct Aes;\n\
            #[my_fields::field(degree = 4)] struct Nibble;\n\
            #[my_fields::field(characteristic = 7, degree = 1)] struct Seven;\n\
            my_fields::embed!(Nibble(degree = 4) => Aes(preset = \"aes\"));\n\
            [Aes::from(Nibble::new(0xb)).get(), (Seven::new(3) * Seven::new(4)).get()]\n}\n";
    assert_eq!(Crate::new("renamed", library).calling_it("my-fields").messages("rustc"), "");
    let program = library.replace("#![no_std]", "") + "fn main() { print!(\"{:?}\", values()) }";
    assert_eq!(Crate::new("renamed", &program).calling_it("my-fields").run(DEBUG), "[13, 5]");
}
