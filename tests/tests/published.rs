//! Other people's published values. They are not in this repository: `GFSMITH_PUBLISHED` names
//! their directory.

use gfsmith::Field;
use gfsmith_gen::{Key, describe};
use gfsmith_tests::{rows, spec};
use rayon::prelude::*;
use serde_json::Value;

macro_rules! presets {
    ($($name:ident $preset:literal)*) => {$(
        #[gfsmith::field(preset = $preset)]
        struct $name;
    )*};
}

presets! {
    F163 "nist-163" F233 "nist-233" F283 "nist-283" F409 "nist-409" F571 "nist-571"
    Ghash "ghash" Polyval "polyval" F12 "mceliece-12" F13 "mceliece-13"
}

#[gfsmith::field(modulus = [128, 127, 126, 121, 0])]
struct UnshiftedPolyval;

fn published(name: &str) -> String {
    let directory =
        std::env::var_os("GFSMITH_PUBLISHED").expect("GFSMITH_PUBLISHED names a directory");
    std::fs::read_to_string(std::path::Path::new(&directory).join(name)).unwrap()
}

fn json(name: &str) -> Value {
    serde_json::from_str(&published(name)).unwrap()
}

#[test]
#[ignore = "needs GFSMITH_PUBLISHED"]
fn nist_base_points_lie_on_their_curves() {
    fn check<F: Field>(curves: &[Value]) {
        let over_field =
            |curve: &&Value| F::SPEC == format!("modulus = {}", curve["spec"]["modulus"]);
        assert_eq!(curves.iter().filter(over_field).count(), 2);
        for curve in curves.iter().filter(over_field) {
            let [a, b, x, y] =
                ["a", "b", "gx", "gy"].map(|key| F::from_hex(curve[key].as_str().unwrap()));
            assert_eq!(y.square() + x * y, x.pow(3) + a * x.square() + b, "{}", curve["name"]);
        }
    }
    let file = json("nist_curves.json");
    for check in [check::<F163>, check::<F233>, check::<F283>, check::<F409>, check::<F571>] {
        check(file["curves"].as_array().unwrap());
    }
}

#[test]
#[ignore = "needs GFSMITH_PUBLISHED"]
fn ghash_and_polyval_give_the_published_values() {
    fn check<F: Field>(cases: &Value, read: fn([u8; 16]) -> Option<F>) {
        let blocks = |text: &Value| -> Vec<F> {
            let digits = text.as_str().unwrap().as_bytes().chunks(32);
            let block =
                |digits| u128::from_str_radix(std::str::from_utf8(digits).unwrap(), 16).unwrap();
            digits.map(|digits| read(block(digits).to_be_bytes()).unwrap()).collect()
        };
        assert!(cases.as_array().unwrap().len() >= 2);
        for case in cases.as_array().unwrap() {
            let h = blocks(&case["h"])[0];
            let hash =
                blocks(&case["blocks"]).into_iter().fold(F::ZERO, |sum, block| (sum + block) * h);
            assert_eq!([hash], blocks(&case["result"])[..], "{}", case["name"]);
        }
    }
    let file = json("ghash_polyval.json");
    check(&file["ghash"], Ghash::from_be_bytes);
    check(&file["polyval"], Polyval::from_le_bytes);
}

#[test]
#[ignore = "needs GFSMITH_PUBLISHED"]
fn products_from_other_libraries_hold() {
    fn check<F: Field>(table: &str, name: &str) {
        let rows: Vec<_> = rows(table).into_iter().filter(|row| row[0] == name).collect();
        assert!(!rows.is_empty());
        rows.iter().for_each(|row| {
            assert_eq!(F::from_hex(row[1]) * F::from_hex(row[2]), F::from_hex(row[3]))
        });
    }
    let table = published("products.tsv");
    check::<F12>(&table, "poly:12,3,0");
    check::<F13>(&table, "poly:13,4,3,1,0");
    check::<UnshiftedPolyval>(&table, "poly:128,127,126,121,0");
}

#[test]
#[ignore = "needs GFSMITH_PUBLISHED"]
fn default_moduli_are_those_of_the_low_weight_table() {
    let table = published("low_weight_moduli.tsv");
    let wanted = |row: &&Vec<&str>| {
        gfsmith_tests::suite::is_full() || row[0].parse::<u32>().unwrap().is_multiple_of(23)
    };
    rows(&table).par_iter().filter(wanted).for_each(|row| {
        let modulus =
            |text: String| describe(&spec(&text)).unwrap().spec.get(Key::Modulus).cloned();
        assert_eq!(
            modulus(format!("degree = {}", row[0])),
            modulus(format!("modulus = [{}]", row[1]))
        );
    });
}
