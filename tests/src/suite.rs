//! Fields with known answers, and the conversation with a compiled driver that checks them.
//!
//! A driver first prints its back end. Then for each line `index a b exponent` it prints
//! `one sum product square inverse power trace le_bytes be_bytes coords`.

use gfsmith_software::pipeline::Resolved;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use gfsmith_gen::{Key, Spec, strategies};
use num_bigint::BigUint;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use serde_json::Value;

use crate::naive::bit;
use crate::random::{self, Twin};
use crate::tensor::{self, Tensor};
use crate::{BINARY, fields, hex, run, spec};

/// Operands and their results.
#[derive(Clone)]
struct Case {
    operands: [BigUint; 2],
    exponent: u64,
    /// One, the sum, the product, the square, the inverse and the power.
    results: [BigUint; 6],
    trace: u64,
}

/// A field, a strategy, and what they must compute.
#[derive(Clone)]
pub struct Variant {
    /// The spec, with its strategy.
    pub spec: Spec,
    characteristic: u64,
    degree: u64,
    msb: bool,
    cases: Vec<Case>,
}

/// Whether `GFSMITH_MATRIX=full` asks for every strategy of every field.
pub fn is_full() -> bool {
    std::env::var("GFSMITH_MATRIX").is_ok_and(|matrix| matrix == "full")
}

/// The PARI/GP vectors and seeded random fields. The sample has each field once, with whichever
/// of its strategies has been used least, so it still has every strategy.
pub fn variants() -> Vec<Variant> {
    let mut uses = BTreeMap::<(String, &str), usize>::new();
    let (mut offered, mut variants) = (BTreeSet::new(), Vec::new());
    for field in vectors(&BINARY).into_iter().chain(random_fields()) {
        // Working storage changes the code of only this strategy.
        let storages = |name: String| {
            let working = (name == "basis-change").then(|| (name.clone(), "working"));
            [(name, "coordinates")].into_iter().chain(working)
        };
        let mut leaky = field.spec.clone();
        leaky.set(Key::ConstantTime, "false");
        let mut choices: Vec<_> =
            strategies(&leaky).unwrap().into_iter().flat_map(storages).collect();
        offered.extend(choices.iter().map(|(name, storage)| (family(name), *storage)));
        if !is_full() {
            choices.sort_by_key(|(name, storage)| uses.get(&(family(name), storage)).copied());
            choices.truncate(1);
        }
        for (name, storage) in choices {
            *uses.entry((family(&name), storage)).or_default() += 1;
            let mut variant = field.clone();
            // With that key, `shift-add` inverts by Euclid's algorithm.
            if ["log-table", "basis-tables", "shift-add"].contains(&&*name) {
                variant.spec = leaky.clone();
            }
            variant.spec.set(Key::Strategy, name);
            variant.spec.set(Key::Storage, storage);
            variants.push(variant);
        }
    }
    let unused: Vec<_> = offered.iter().filter(|&key| !uses.contains_key(key)).collect();
    assert!(unused.is_empty(), "the sample must have every strategy, and lacks {unused:?}");
    variants
}

/// A strategy's name without the degree of a level.
fn family(name: &str) -> String {
    if name.contains("subfield") { "subfield" } else { name }.to_owned()
}

/// In odd characteristic: every strategy of the PARI/GP vectors' fields, and one of each of some
/// seeded random fields, whose first operands have every coordinate at p - 1.
pub fn odd_variants() -> Vec<Variant> {
    let with = |field: &Variant, name: String| {
        let mut variant = field.clone();
        variant.spec.set(Key::Strategy, name);
        variant
    };
    let mut variants = Vec::new();
    for field in vectors(&["odd"]) {
        variants
            .extend(strategies(&field.spec).unwrap().into_iter().map(|name| with(&field, name)));
    }
    let mut runner = TestRunner::new(random::seeded(0));
    for i in 0..if is_full() { 60 } else { 15 } {
        let has_steps = move |text: &str| i % 3 == 0 || !text.contains("[]");
        let fields = tensor::twins(i % 3).prop_filter_map("is a field", |(text, field)| {
            field.filter(|_| has_steps(&text)).map(|field| (text, field))
        });
        let ((text, field), seed) =
            (fields, random::bits()).new_tree(&mut runner).unwrap().current();
        let field = by_tensor(&text, &field, &seed);
        let names = strategies(&field.spec).unwrap();
        variants.push(with(&field, names[i % names.len()].clone()));
    }
    variants
}

fn by_tensor(text: &str, field: &Tensor, seed: &BigUint) -> Variant {
    let (p, m, exponent) = (field.p, field.one.len(), seed.iter_u64_digits().last().unwrap());
    let random: Vec<u128> =
        seed.to_u32_digits().into_iter().cycle().take(m).map(|d| u128::from(d) % p).collect();
    let case = |[a, b]: [&Vec<u128>; 2]| {
        let (inverse, power) =
            (field.pow(a, &(field.order() - 2u8)), field.pow(a, &exponent.into()));
        let results = [
            field.one.clone(),
            field.add(a, 1, b),
            field.mul(a, b),
            field.mul(a, a),
            inverse,
            power,
        ];
        Case {
            operands: [a, b].map(|v| field.encode(v)),
            exponent,
            results: results.map(|v| field.encode(&v)),
            trace: field.trace(a) as u64,
        }
    };
    let (full, zero) = (vec![p - 1; m], vec![0; m]);
    let cases = [[&full, &full], [&random, &full], [&zero, &random]].map(case).into();
    Variant { spec: spec(text), characteristic: p as u64, degree: m as u64, msb: false, cases }
}

/// A few that have each strategy and storage, and each size of element both in a polynomial basis
/// and in another; and the rest. In the full matrix the few are all.
pub fn few_and_rest(variants: Vec<Variant>) -> (Vec<Variant>, Vec<Variant>) {
    let mut seen = BTreeSet::new();
    let mut is_new = |variant: &Variant| {
        let [strategy, storage] =
            [Key::Strategy, Key::Storage].map(|key| format!("{:?}", variant.spec.get(key)));
        let is_polynomial = ["shift", "fold", "barrett"].iter().any(|name| strategy.contains(name));
        let size = variant.degree.next_power_of_two().clamp(8, 256);
        seen.insert(family(&strategy) + &storage) | seen.insert(format!("{size} {is_polynomial}"))
    };
    variants.into_iter().partition(|variant| is_full() || is_new(variant))
}

fn vectors(files: &[&str]) -> Vec<Variant> {
    let number = |value: &Value| hex(value.as_str().unwrap());
    let variant = |field: Value| {
        let keys: Vec<String> =
            field["spec"].as_object().unwrap().iter().map(|(k, v)| format!("{k} = {v}")).collect();
        let case = |case: &Value| {
            let [sum, product, square, inverse] =
                ["add", "mul", "square", "inv"].map(|key| number(&case[key]));
            Case {
                operands: [number(&case["a"]), number(&case["b"])],
                exponent: 2,
                results: [number(&field["one"]), sum, product, square.clone(), inverse, square],
                trace: case["trace"].as_u64().unwrap(),
            }
        };
        Variant {
            spec: spec(&keys.join("\n")),
            characteristic: field["characteristic"].as_u64().unwrap(),
            degree: field["total_degree"].as_u64().unwrap(),
            msb: field["spec"]["bit_order"] == "msb",
            cases: field["cases"].as_array().unwrap().iter().map(case).collect(),
        }
    };
    fields(files).into_iter().map(variant).collect()
}

/// Fields by their specs. Their answers are PARI/GP's wherever its vectors have the field. Every
/// field has answers by `eval` of the command `gfsmith` too, which runs no generated code.
pub fn of_specs(gfsmith: &str, texts: &[&str]) -> Vec<Variant> {
    static KNOWN: LazyLock<Vec<Variant>> =
        LazyLock::new(|| vectors(&[&BINARY[..], &["odd"]].concat()));
    let variant = |text: &&str| {
        let spec = spec(text);
        let Resolved { field, spec: resolved, .. } = Resolved::new(&spec).unwrap();
        let (characteristic, degree) = (u64::from(field.characteristic()), field.degree() as u64);
        let order = BigUint::from(characteristic).pow(degree as u32);
        let [dense, mixed] = [&order - 1u8, hex(&"9e3779b97f4a7c15".repeat(9)) % &order];
        let by_eval = |operands: [BigUint; 2]| {
            let [a, b] = operands.each_ref().map(|value| format!("{value:#x}"));
            let inverse = if operands[0] == BigUint::ZERO { "0" } else { "1 / A" };
            let expressions = ["1", "A + B", "A * B", "A * A", inverse, "A^5", "trace(A)"];
            let flags =
                expressions.map(|e| format!("--expr={}", e.replace('A', &a).replace('B', &b)));
            let printed = run(Command::new(gfsmith).args(["eval", text]).args(flags), "");
            let values: Vec<BigUint> = printed.lines().map(hex).collect();
            let results = std::array::from_fn(|i| values[i].clone());
            Case { operands, exponent: 5, results, trace: u64::try_from(&values[6]).unwrap() }
        };
        let is_same = |known: &&Variant| {
            (known.characteristic, known.degree) == (characteristic, degree)
                && Resolved::new(&known.spec).unwrap().spec.to_string() == resolved.to_string()
        };
        let outside =
            KNOWN.iter().find(is_same).into_iter().flat_map(|known| known.cases.last().cloned());
        let pairs = [[dense.clone(), mixed.clone()], [mixed, dense]];
        let cases = pairs.map(by_eval).into_iter().chain(outside).collect();
        let msb = field.binary().is_some_and(|field| field.is_msb());
        Variant { spec, characteristic, degree, msb, cases }
    };
    texts.iter().map(variant).collect()
}

fn random_fields() -> Vec<Variant> {
    let mut runner = TestRunner::new(random::seeded(0));
    let count = if is_full() { 8 } else { 3 };
    let kinds = [
        random::polynomial(40).boxed(),
        random::polynomial(300).boxed(),
        random::extended(200, 0).boxed(),
        random::extended(20, 3).prop_filter("has a step", |twin| !twin.text.contains("[]")).boxed(),
    ];
    let mut fields = Vec::new();
    for kind in kinds {
        let valid = (
            kind.prop_filter("is a field", |twin| twin.field.is_some()),
            random::bits(),
            random::bits(),
        );
        for _ in 0..count {
            let (twin, a, b) = valid.new_tree(&mut runner).unwrap().current();
            fields.push(by_naive_arithmetic(&twin, &a, &b));
        }
    }
    fields
}

fn by_naive_arithmetic(twin: &Twin, a: &BigUint, b: &BigUint) -> Variant {
    let field = twin.field.as_ref().unwrap();
    let (m, exponent) = (field.degree(), b.iter_u64_digits().last().unwrap());
    let (a, b, ones) = (a % bit(m), b % bit(m), bit(m) - 1u8);
    let case = |operands: [&BigUint; 2]| {
        let [a, b] = operands;
        let power = field.pow(a, &exponent.into());
        let results = [field.one(), a ^ b, field.mul(a, b), field.mul(a, a), field.inv(a), power];
        Case {
            operands: operands.map(|operand| twin.reorder(operand)),
            exponent,
            results: results.map(|result| twin.reorder(&result)),
            trace: field.trace(a).into(),
        }
    };
    let cases = [[&ones, &ones], [&a, &b], [&b, &ones], [&BigUint::ZERO, &a]].map(case).into();
    Variant { spec: spec(&twin.text), characteristic: 2, degree: m, msb: twin.msb, cases }
}

impl Variant {
    fn bits(&self) -> u64 {
        (BigUint::from(self.characteristic).pow(self.degree as u32) - 1u8).bits()
    }

    fn text(&self, value: &BigUint) -> String {
        format!("0x{value:0width$x}", width = self.bits().div_ceil(4) as usize)
    }

    fn answer(&self, case: &Case) -> String {
        let (a, m) = (&case.operands[0], self.degree);
        let bytes: Vec<String> = (0..self.bits().div_ceil(8))
            .map(|i| format!("{:02x}", (a >> (8 * i)) % 256u32))
            .collect();
        let coordinate = |i| {
            let place =
                BigUint::from(self.characteristic).pow(if self.msb { m - 1 - i } else { i } as u32);
            (a / place % self.characteristic).to_string()
        };
        let mut words: Vec<String> = case.results.iter().map(|result| self.text(result)).collect();
        words.push(case.trace.to_string());
        words.extend([
            bytes.concat(),
            bytes.into_iter().rev().collect(),
            (0..m).map(coordinate).collect(),
        ]);
        words.join(" ")
    }
}

/// Where a driver runs, and the back end that it must find there.
#[derive(Clone, Copy)]
pub struct Cpu {
    launcher: &'static [&'static str],
    backend: Option<&'static str>,
    /// The back end of a second round of the same questions, if there is one.
    second: Option<&'static str>,
    /// The most cases for each variant.
    cases: usize,
}

impl Cpu {
    /// This machine.
    pub const HOST: Self = Self { launcher: &[], backend: None, second: None, cases: usize::MAX };
    /// This machine, for an unoptimised driver.
    pub const HOST_BRIEFLY: Self = Self { cases: 1, ..Self::HOST };
    /// This machine, for a driver that was built to be portable.
    pub const PORTABLE: Self = Self::new(&[], "portable");
    /// x86-64 without PCLMULQDQ.
    pub const NEHALEM: Self = Self::new(&["qemu-x86_64", "-cpu", "Nehalem"], "portable");
    /// x86-64 with PCLMULQDQ and without AVX.
    pub const WESTMERE: Self = Self::new(&["qemu-x86_64", "-cpu", "Westmere"], "pclmulqdq");
    /// x86-64 with PCLMULQDQ and AVX, and without AVX2.
    pub const SANDY_BRIDGE: Self =
        Self::new(&["qemu-x86_64", "-cpu", "SandyBridge"], "pclmulqdq-avx");
    /// x86-64 with AVX2, and without VPCLMULQDQ.
    pub const HASWELL: Self = Self::new(&["qemu-x86_64", "-cpu", "Haswell"], "pclmulqdq-avx2");
    /// AArch64 with PMULL.
    pub const AARCH64: Self = Self::new(&["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"], "pmull");

    const fn new(launcher: &'static [&'static str], backend: &'static str) -> Self {
        Self { launcher, backend: Some(backend), second: None, cases: usize::MAX }
    }

    /// x86-64 with GFNI and AVX-512: this machine, or else the emulator in `GFSMITH_EMULATOR`. That
    /// takes a static program with no input, which must have its [questions](Self::questions) built in.
    pub fn gfni() -> Self {
        let emulator = std::env::var("GFSMITH_EMULATOR").map(|path| &*path.leak());
        Self::new(Vec::from_iter(emulator).leak(), "gfni-avx512")
    }

    /// x86-64 with GFNI for a C driver, which answers with AVX-512 and then again without.
    pub fn gfni_in_both_widths() -> Self {
        Self { second: Some("gfni-avx2"), ..Self::gfni() }
    }

    /// What a driver that has these variants is asked.
    pub fn questions(self, variants: &[&Variant]) -> String {
        let mut input = String::new();
        for (index, variant) in variants.iter().enumerate() {
            for case in variant.cases.iter().take(self.cases) {
                let [a, b] = case.operands.each_ref().map(|operand| variant.text(operand));
                input += &format!("{index} {a} {b} {}\n", case.exponent);
            }
        }
        input
    }

    /// What a driver prints on this CPU, from the name of its back end on. An emulator may print a banner first.
    pub fn output(self, driver: &Path, input: &str) -> String {
        let mut words = self.launcher.iter().map(Path::new).chain([driver]);
        let output = run(Command::new(words.next().unwrap()).args(words), input);
        let is_banner = |line: &&str| !self.launcher.is_empty() && Some(*line) != self.backend;
        output.split_inclusive('\n').skip_while(|line| is_banner(&line.trim_end())).collect()
    }

    /// Runs a driver that has these variants, in this order, and checks all that it prints.
    pub fn check(self, driver: &Path, variants: &[&Variant]) {
        let output = self.output(driver, &self.questions(variants));
        let mut lines = output.lines();
        for backend in [self.backend.unwrap_or_else(host_backend)].into_iter().chain(self.second) {
            assert_eq!(lines.next(), Some(backend));
            for variant in variants {
                for case in variant.cases.iter().take(self.cases) {
                    let (answer, place) = (variant.answer(case), driver.display());
                    assert_eq!(lines.next(), Some(&*answer), "{} in {place}", variant.spec);
                }
            }
        }
    }
}

/// What the standard library says that this CPU has.
fn host_backend() -> &'static str {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("pclmulqdq") {
        let has = (is_x86_feature_detected!("avx"), is_x86_feature_detected!("avx2"));
        let is_wide = is_x86_feature_detected!("avx512vl") && is_x86_feature_detected!("avx512bw");
        return match has {
            (_, true) if is_x86_feature_detected!("gfni") => {
                ["gfni-avx2", "gfni-avx512"][usize::from(is_wide)]
            }
            (_, true) if is_wide => "pclmulqdq-avx512",
            (_, true) if is_x86_feature_detected!("vpclmulqdq") => "vpclmulqdq",
            (_, true) => "pclmulqdq-avx2",
            (true, false) => "pclmulqdq-avx",
            (false, false) => "pclmulqdq",
        };
    }
    #[cfg(target_arch = "aarch64")]
    if std::arch::is_aarch64_feature_detected!("pmull") {
        return "pmull";
    }
    "portable"
}
