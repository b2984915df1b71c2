//! Random specs, each with its naive twin.

use num_bigint::BigUint;
use proptest::prelude::{Just, Strategy, any};
use proptest::test_runner::{Config, RngSeed};
use proptest::{collection, prop_oneof};

use crate::naive::{Naive, bit};

/// The same cases on every run, unless `GFSMITH_SEED` picks others.
pub fn seeded(cases: u32) -> Config {
    let seed = std::env::var("GFSMITH_SEED").map_or(1, |seed| seed.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Config::default()
    }
}

/// A spec, and what it should mean.
#[derive(Clone, Debug)]
pub struct Twin {
    /// The spec, as the attribute's arguments.
    pub text: String,
    /// `None` if it is no field.
    pub field: Option<Naive>,
    /// Whether its encodings are reversed.
    pub msb: bool,
}

/// Numbers of up to 512 bits.
pub fn bits() -> impl Strategy<Value = BigUint> {
    collection::vec(any::<u32>(), 16).prop_map(BigUint::new)
}

/// An irreducible polynomial near a random one: dense, or with few terms that are low or high.
fn modulus(degrees: impl Strategy<Value = u64>) -> impl Strategy<Value = BigUint> {
    (degrees, bits(), 0..3).prop_map(|(m, random, style)| {
        let candidate = |k: u64| {
            let few = BigUint::from(k) + &random % 64u8;
            let middle = match style {
                0 => &random + k,
                1 => few,
                _ => (0..m.min(24)).filter(|&i| few.bit(i)).map(|i| bit(m - 1 - i) >> 1).sum(),
            };
            bit(m) | ((middle << 1) % bit(m)) | bit(0)
        };
        let is_irreducible = |modulus: &BigUint| {
            (m == 1 || modulus.count_ones() % 2 == 1)
                && Naive::Polynomial { modulus: modulus.clone(), shift: 0 }.is_field()
        };
        (0..).map(candidate).find(is_irreducible).unwrap()
    })
}

/// Polynomial bases of up to about this degree, plain or shifted.
pub fn polynomial(most: u64) -> impl Strategy<Value = Twin> {
    let shift = prop_oneof![2 => Just(0), 1 => 1..2 * most];
    (modulus(1..=most), shift, any::<bool>()).prop_map(|(modulus, shift, msb)| {
        let text = format!("modulus = \"{modulus:#x}\", shift = {shift}");
        twin(text, Some(Naive::Polynomial { modulus, shift }), msb)
    })
}

/// Normal and polynomial bases of up to this degree, with up to `steps` steps. Many are no field.
pub fn extended(most: u64, steps: usize) -> impl Strategy<Value = Twin> {
    let steps = collection::vec((0..9usize, bits()), 0..=steps);
    (modulus(1..=most), proptest::option::weighted(0.7, bits()), steps, any::<bool>()).prop_map(
        move |(modulus, element, steps, msb)| {
            let mut text = format!("modulus = \"{modulus:#x}\"");
            let mut field = match element.map(|element| element % bit(modulus.bits() - 1)) {
                Some(element) => {
                    text += &format!(", normal_element = \"{element:#x}\"");
                    Naive::normal(&modulus, &element)
                }
                None => Some(Naive::Polynomial { modulus, shift: 0 }),
            };
            let mut names = Vec::new();
            for (kind, random) in steps {
                let Some(below) = field.clone().filter(|below| below.degree() <= 2 * most) else {
                    break;
                };
                let (name, above) = step(&below, kind, &random);
                names.push(name);
                field = above;
            }
            twin(format!("{text}, extension = {names:?}"), field, msb)
        },
    )
}

fn twin(text: String, field: Option<Naive>, msb: bool) -> Twin {
    Twin {
        text: format!("{text}, bit_order = \"{}\"", if msb { "msb" } else { "lsb" }),
        field,
        msb,
    }
}

fn step(below: &Naive, kind: usize, random: &BigUint) -> (String, Option<Naive>) {
    let (g, n) = (below.generator(), below.degree());
    let over = |below: &Naive, tail| Some(below.extended(tail)).filter(Naive::is_field);
    let quadratic = |below: &Naive, c: BigUint| over(below, vec![c, below.one()]);
    let quartic =
        |c0: BigUint, c1: BigUint| quadratic(&quadratic(below, g.clone())?, c0 | (c1 << n));
    match kind {
        0 => ("artin-schreier".into(), quadratic(below, g.clone())),
        1 => ("artin-schreier-witt".into(), quartic(g.clone(), g.clone())),
        2 => ("ezome-sall".into(), quartic(below.mul(&g, &g), &g ^ below.one())),
        3 => ("kummer".into(), over(below, vec![g, BigUint::ZERO, BigUint::ZERO])),
        _ => {
            let d = kind as u64 - 2;
            let tail: Vec<BigUint> = (0..d).map(|i| (random >> (n * i)) % bit(n)).collect();
            let terms: String =
                tail.iter().enumerate().map(|(i, c)| format!(" + {c:#x}*y^{i}")).collect();
            (format!("y^{d}{terms}"), over(below, tail))
        }
    }
}

impl Twin {
    /// Converts between the spec's encoding and the naive one, either way.
    pub fn reorder(&self, value: &BigUint) -> BigUint {
        let m = self.field.as_ref().unwrap().degree();
        if self.msb {
            (0..m).filter(|&i| value.bit(i)).map(|i| bit(m - 1 - i)).sum()
        } else {
            value.clone()
        }
    }
}
