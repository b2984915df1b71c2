//! The Rust API of a generated type.

#![forbid(unsafe_code)]

use std::collections::HashSet;

use gfsmith::{ParseError, generic};
use gfsmith_tests::naive::{Naive, bit};
use gfsmith_tests::random::{bits, polynomial, seeded};
use proptest::proptest;

/// The user's docs stay, and derives of what gfsmith implements are absorbed.
#[gfsmith::field(preset = "aes")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, std::hash::Hash, PartialOrd, Ord)]
pub struct Aes;

#[gfsmith::field(
    modulus = "x^8 + x^4 + x^3 + x + 1",
    normal_element = "x^7 + x^6",
    extension = "kummer"
)]
struct F24;

#[gfsmith::field(modulus = 0x201b)]
struct F13;

#[gfsmith::field(degree = 1)]
struct F1;

#[gfsmith::field(degree = 64)]
struct F64;

#[gfsmith::field(preset = "ghash")]
struct Ghash;

#[gfsmith::field(modulus = [233, 74, 0], strategy = "karatsuba")]
struct F233;

#[gfsmith::field(spec = "data/field.toml", extension = "kummer")]
struct FromFile;

#[test]
fn operators_in_every_form() {
    let (a, b, product) = (Aes::new(0x57), Aes::new(0x83), Aes::new(0xc1));
    #[allow(clippy::op_ref)]
    let products = [a * b, &a * b, a * &b, &a * &b];
    assert_eq!(products, [product; 4]);
    assert_eq!([a + b, a - b, -a, -&a, product / b], [0xd4, 0xd4, 0x57, 0x57, 0x57].map(Aes::new));
    let mut c = a;
    c *= &b;
    c += b;
    c -= &b;
    c /= a;
    assert_eq!(c, b);
    assert_eq!([a, b].iter().sum::<Aes>(), Aes::new(0xd4));
    assert_eq!([a, b].into_iter().product::<Aes>(), product);
    assert_eq!(std::iter::empty::<F24>().product::<F24>(), F24::from_hex("ff"));
}

#[test]
#[should_panic(expected = "division by zero")]
fn division_by_zero_panics() {
    let _ = Aes::ONE / Aes::ZERO;
}

#[test]
fn inverses_and_powers() {
    let a: F24 = "0x1234ab".parse().unwrap();
    assert_eq!(a * a.inv().unwrap(), F24::ONE);
    assert_eq!((F24::ZERO.inv(), F24::ZERO.inv_or_zero()), (None, F24::ZERO));
    assert_eq!((F1::ZERO.inv(), F1::ONE.inv()), (None, Some(F1::ONE)));
    assert_eq!([Aes::new(2).pow(51), Aes::ZERO.pow(0), Aes::ZERO.pow_le_bytes(&[])], [Aes::ONE; 3]);
    assert_eq!(F64::new(0x1234).pow(u64::MAX), F64::ONE);
    assert_eq!(
        F233::from_hex("2").pow_le_bytes(&[233, 0, 0]),
        F233::from_hex("0x4000000000000000001")
    );
}

#[test]
fn constants_work_in_const_items_and_patterns() {
    const A: Aes = Aes::new(0x57);
    const B: F233 = F233::from_hex("0x1_0000_0000_0000_0000");
    const BYTES: [u8; F233::BYTES] = B.to_le_bytes();
    assert!(matches!(Aes::from_hex("57"), A) && F233::default() == F233::ZERO);
    assert_eq!((A.get(), BYTES[8], F233::DEGREE, F233::BYTES), (0x57u8, 1, 233, 30));
    assert_eq!(
        (Ghash::ONE.get(), F24::ONE.get(), F13::new(5).get()),
        (1u128 << 127, 0xffu32, 5u16)
    );
    assert_eq!(Aes::SPEC, r#"modulus = "x^8 + x^4 + x^3 + x + 1""#);
    assert_eq!(FromFile::SPEC, F24::SPEC);
}

#[test]
fn elements_have_the_size_of_their_integers() {
    assert_eq!(
        [
            size_of::<Aes>(),
            size_of::<F13>(),
            size_of::<F24>(),
            size_of::<F64>(),
            size_of::<Ghash>()
        ],
        [1, 2, 4, 8, 16]
    );
}

#[test]
#[should_panic(expected = "out of range")]
fn new_refuses_a_value_out_of_range() {
    F13::new(1 << 13);
}

#[test]
fn text_is_padded_hex() {
    let a = F13::new(0x1b);
    assert_eq!(format!("{a} {a:?} [{a:>8}] [{a:<8}]"), "0x001b F13(0x001b) [  0x001b] [0x001b  ]");
    for text in ["0x1b", "0X1B", " 0x00000000000000000000000000000000000_1b\n"] {
        assert_eq!(text.parse(), Ok(a));
    }
    let refused =
        ["", "0x", "27", "0x1g", "0xé", "0x2000"].map(|text| text.parse::<F13>().unwrap_err());
    use ParseError::{Empty, InvalidDigit, MissingPrefix, OutOfRange};
    assert_eq!(refused, [Empty, Empty, MissingPrefix, InvalidDigit, InvalidDigit, OutOfRange]);
}

#[test]
fn bytes_and_coordinates_out_of_range_are_refused() {
    assert_eq!(F13::from_le_bytes([0x34, 0x12]), Some(F13::new(0x1234)));
    assert_eq!(F13::from_be_bytes([0x12, 0x34]), Some(F13::new(0x1234)));
    assert_eq!((F13::from_le_bytes([0, 0x20]), F13::from_be_bytes([0x20, 0])), (None, None));
    assert_eq!(Aes::from_coords([1, 1, 0, 0, 0, 0, 0, 0]), Some(Aes::new(3)));
    assert_eq!(Aes::from_coords([2, 0, 0, 0, 0, 0, 0, 0]), None);
    assert_eq!(Ghash::ONE.to_coords()[..2], [1, 0]);
}

#[test]
fn order_and_hash_follow_the_encoding() {
    let (low, high) = (F233::from_hex("ffffffffffffffff"), F233::from_hex("10000000000000000"));
    assert!(low < high && Ghash::new(u64::MAX.into()) < Ghash::ONE);
    assert_eq!(HashSet::from([low, high, low + high + high]).len(), 2);
}

#[test]
fn the_attribute_works_in_a_function_and_beside_clashing_names() {
    #[gfsmith::field(degree = 4)]
    struct B;
    #[gfsmith::field(degree = 4)]
    struct Mul;
    #[gfsmith::field(degree = 4)]
    struct Option;
    assert_eq!(
        [B::new(2).pow(4).get(), Mul::new(2).pow(4).get(), Option::new(2).pow(4).get()],
        [3; 3]
    );
}

#[test]
fn the_generic_path_refuses_what_is_no_field() {
    use generic::ModulusError::{Degree, Reducible, RepeatedExponent};
    let refused = [
        &[][..],
        &[0],
        &[4097, 0],
        &[9999],
        &[8, 4, 4, 0],
        &[20, 7, 3, 2, 0],
        &[6, 5, 4, 3, 2, 1, 0],
    ];
    let errors = refused.map(|exponents| generic::Field::from_exponents(exponents).unwrap_err());
    assert_eq!(errors, [Degree, Degree, Degree, Degree, RepeatedExponent(4), Reducible, Reducible]);
}

#[test]
fn the_generic_path_works_at_the_largest_degree() {
    let field = generic::Field::from_exponents(&[4096, 27, 15, 1, 0]).unwrap();
    let (mut top, mut x, mut product) = ([0; 64], [0; 64], [0; 64]);
    (top[63], x[0]) = (1 << 63, 2);
    field.mul(&mut product, &top, &x);
    assert_eq!((product[0], &product[1..]), (1 << 27 | 1 << 15 | 3, &[0; 63][..]));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_generic_path_matches_the_naive_reference(twin in polynomial(270), a in bits(), b in bits()) {
        let Some(Naive::Polynomial { modulus, .. }) = twin.field else { unreachable!() };
        let field = generic::Field::new(&modulus.to_u64_digits()).unwrap();
        let (naive, m) = (Naive::Polynomial { modulus, shift: 0 }, field.degree() as u64);
        let words = |value: &num_bigint::BigUint| {
            value.iter_u64_digits().chain(std::iter::repeat(0)).take(field.words()).collect::<Vec<_>>()
        };
        let mut result = vec![0; field.words()];
        for (a, b) in [(a % bit(m), b % bit(m)), (bit(m) - 1u8, bit(m) - 1u8)] {
            field.mul(&mut result, &words(&a), &words(&b));
            assert_eq!(result, words(&naive.mul(&a, &b)));
            field.inv_or_zero(&mut result, &words(&a));
            assert_eq!(result, words(&naive.inv(&a)));
        }
    }
}
