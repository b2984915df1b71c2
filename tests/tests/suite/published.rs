//! Other people's published values. They are not in this repository: `GFSMITH_PUBLISHED` names
//! their directory.

use gfsmith::Field;
use gfsmith_tests::{hex, rows};
use rayon::prelude::*;
use serde_json::Value;

use crate::shell::Shell;

macro_rules! presets {
    ($($name:ident $preset:literal)*) => {$(
        #[gfsmith::field(preset = $preset)]
        struct $name;
    )*};
}

presets! {
    F163 "nist-163" F233 "nist-233" F283 "nist-283" F409 "nist-409" F571 "nist-571"
    Ghash "ghash" Polyval "polyval" F12 "mceliece-12" F13 "mceliece-13"
    N163 "nist-163-normal" N233 "nist-233-normal" N283 "nist-283-normal" N409 "nist-409-normal"
    N571 "nist-571-normal" Gls254 "gls254" Binius8 "binius-8" Binius16 "binius-16" Binius64 "binius-64"
    Nimber8 "nimber-8"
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
    // A level of a tower keeps its encodings in the next.
    ["binius:2", "binius:4", "binius:8"]
        .into_iter()
        .for_each(|name| check::<Binius8>(&table, name));
    check::<Binius16>(&table, "binius:16");
    check::<Binius64>(&table, "binius:64");
    check::<Nimber8>(&table, "nim:4");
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
        // x^m is the rest of the modulus.
        let rest = |keys: String| {
            gfsmith_gen::cli::evaluate(&keys, &format!("x^{}", row[0]), usize::MAX).unwrap()
        };
        assert_eq!(rest(format!("degree = {}", row[0])), rest(format!("modulus = [{}]", row[1])));
    });
}

/// Whether `k` times a point with this x is the point at infinity, by Montgomery's ladder.
fn is_killed_by<F: Field>(x: F, b: F, k: &num_bigint::BigUint) -> bool {
    let double = |(x, z): (F, F)| (x.square().square() + b * z.square().square(), (x * z).square());
    let add = |p: (F, F), q: (F, F)| {
        let (u, v) = (p.0 * q.1, q.0 * p.1);
        (x * (u + v).square() + u * v, (u + v).square())
    };
    let step = |(p, q), i| if k.bit(i) { (add(p, q), double(q)) } else { (double(p), add(p, q)) };
    let ((x, z), _) = (0..k.bits()).rev().fold(((F::ONE, F::ZERO), (x, F::ONE)), step);
    z.is_zero() && !x.is_zero()
}

#[test]
#[ignore = "needs GFSMITH_PUBLISHED"]
fn nist_normal_base_points_have_order_n_and_are_the_images_of_the_polynomial_ones() {
    fn check<F: Field>(curves: &[Value]) {
        let normal: Vec<&Value> =
            curves.iter().filter(|curve| curve["spec"]["degree"] == F::DEGREE).collect();
        assert_eq!(normal.len(), 2);
        for curve in normal {
            let text = |curve: &Value, key: &str| curve[key].as_str().unwrap().to_owned();
            let [a, b, x, y] = ["a", "b", "gx", "gy"].map(|key| F::from_hex(&text(curve, key)));
            assert_eq!(y.square() + x * y, x.pow(3) + a * x.square() + b, "{}", curve["name"]);
            // n is prime, so a point that it kills has that order.
            let n = hex(&text(curve, "n"));
            assert!(
                is_killed_by(x, b, &n) && !is_killed_by(x, b, &(&n + 2u8)),
                "{}",
                curve["name"]
            );

            let twin = curves.iter().find(|twin| twin["name"] == curve["name"]).unwrap();
            let (from, to, root) =
                (twin["spec"].to_string(), curve["spec"].to_string(), text(curve, "image_of_x"));
            let [gx, gy] = ["gx", "gy"].map(|key| text(twin, key));
            let images = Shell::new().output(&[
                "convert", "--from", &from, "--to", &to, "--root", &root, "-e", &gx, "-e", &gy,
            ]);
            assert_eq!(images, format!("{x}\n{y}"));
        }
    }
    let file = json("nist_curves.json");
    let checks = [check::<N163>, check::<N233>, check::<N283>, check::<N409>, check::<N571>];
    checks.par_iter().for_each(|check| check(file["curves"].as_array().unwrap()));
}

#[test]
#[ignore = "needs GFSMITH_PUBLISHED"]
fn the_gls254_point_lies_on_its_curve() {
    let file = json("gls254.json");
    let element = |key: &str| {
        let [low, high] = [0, 1].map(|i| hex(file[key][i].as_str().unwrap()));
        Gls254::from_hex(&format!("{:x}", low | high << 127))
    };
    let (r, u) =
        (Gls254::from_hex("8000001"), Gls254::from_hex("80000000000000000000000000000000"));
    let (b, x) = (r.square(), r * element("X"));
    let y = r * element("S") + x.square() + u * x + b;
    assert_eq!(y.square() + x * y, x.pow(3) + u * x.square() + b * x);
}

#[test]
#[ignore = "needs GFSMITH_PUBLISHED"]
fn convert_gives_the_published_maps() {
    let shell = Shell::new();
    let spec = |name: &Value| match name.as_str().unwrap().split_once(':') {
        Some(("poly", exponents)) => format!("modulus = [{exponents}]"),
        Some((_, bits)) => format!("binius-{bits}"),
        None => name.as_str().unwrap().replace("-dot", ""),
    };
    for map in json("isomorphisms.json")["maps"].as_array().unwrap() {
        let images: Vec<_> =
            map["images"].as_array().unwrap().iter().map(|v| hex(v.as_str().unwrap())).collect();
        // The bits of each generator of the source, base first.
        let generators: Vec<Vec<usize>> = match map["from"].as_str().unwrap() {
            "binius:128" => (0..7).map(|level| vec![1 << level]).collect(),
            "canright" => vec![vec![0, 2, 4, 6], vec![0, 1, 4, 5], vec![0, 1, 2, 3]],
            _ => vec![vec![1]],
        };
        let mut command = shell.command(&[
            "convert",
            "--matrix",
            "--from",
            &spec(&map["from"]),
            "--to",
            &spec(&map["to"]),
        ]);
        for bits in generators {
            let root = bits.iter().fold(hex("0"), |sum, &bit| sum ^ &images[bit]);
            command.args(["--root", &format!("{root:#x}")]);
        }
        assert_eq!(
            gfsmith_tests::run(&mut command, "").lines().map(hex).collect::<Vec<_>>(),
            images,
            "{}",
            map["name"]
        );
    }
}
