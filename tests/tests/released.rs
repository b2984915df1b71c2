//! The released names that programs may rely on. Add to this file, and never change it.

mod shell;

use std::path::Path;

use gfsmith::{Field, ParseError, generic};
use gfsmith_gen::{Description, Error, File, Key, Language, Place, Spec, SpecFile, Value};
use shell::Shell;

#[gfsmith::field(preset = "aes")]
struct Aes;
#[gfsmith::field(characteristic = 3, degree = 5)]
struct Odd;

#[test]
fn the_trait_keeps_its_items() {
    every_item::<Aes>();
    every_item::<Odd>();
}

/// Names each item of the trait, with its type.
fn every_item<F: Field>() {
    let _: (u32, usize, usize, &'static str) = (F::CHARACTERISTIC, F::DEGREE, F::BYTES, F::SPEC);
    let _: [fn(F) -> F; 3] = [F::square, F::inv_or_zero, F::sqrt];
    let _: fn(F) -> Option<F> = F::solve_quadratic;
    let parsed: Result<F, ParseError> = "0xb".parse();
    let (a, b) = (parsed.unwrap(), F::from_hex("7"));
    let ways = [
        F::from_le_bytes(a.to_le_bytes()),
        F::from_be_bytes(a.to_be_bytes()),
        F::from_coords(a.to_coords()),
    ];
    assert_eq!(ways, [Some(a); 3]);
    assert_eq!(
        [a.pow(2u64), a.pow_le_bytes(&[2]), F::reduce(a.mul_wide(a)), F::dot(&[a], &[a])],
        [a * a; 4]
    );
    assert!(
        F::ZERO.is_zero()
            && a.inv() == Some(F::ONE / a)
            && a.frobenius(1usize).trace() == a.trace()
    );
    let mut values = [F::ZERO];
    F::mul_slices(&mut values, &[a], &[b]);
    F::mul_assign_slice(&mut values, &[b]);
    F::add_assign_slice(&mut values, &[a]);
    F::scale_slice(&mut values, b);
    F::mul_add_slice(&mut values, &[a], a);
    F::inv_slice(&mut values);
    assert_eq!(values, [((a * b * b + a) * b + a * a).inv_or_zero()]);
}

#[test]
#[allow(clippy::type_complexity, reason = "the types are what is kept")]
fn the_libraries_keep_their_functions() {
    type Checked<T> = Result<T, Error>;
    type Modulus = Result<generic::Field, generic::ModulusError>;
    type Words = [u64];

    let _: fn() -> &'static str = gfsmith::backend;
    let _: fn(&Words) -> Modulus = generic::Field::new;
    let _: fn(&[usize]) -> Modulus = generic::Field::from_exponents;
    let _: [fn(&generic::Field) -> usize; 2] = [generic::Field::degree, generic::Field::words];
    let _: [fn(&generic::Field, &mut Words, &Words, &Words); 2] =
        [generic::Field::add, generic::Field::mul];
    let _: [fn(&generic::Field, &mut Words, &Words); 2] =
        [generic::Field::square, generic::Field::inv_or_zero];

    let _: fn(&Spec, Language, &str) -> Checked<Vec<File>> = gfsmith_gen::generate;
    let _: [fn(&Spec) -> Checked<Vec<String>>; 2] = [gfsmith_gen::strategies, gfsmith_gen::verify];
    let _: fn(&Path) -> Checked<String> = gfsmith_gen::read_text;
    let _: fn(&str, &str) -> Checked<SpecFile> = SpecFile::parse;
    let _: fn(&mut Spec, &str, Value) -> Checked<Key> = Spec::insert;
    let _: fn(&Spec, Key) -> Option<&Value> = Spec::get;
    let _: fn(&mut Spec, &Spec) = Spec::overlay;
    let _: (fn(&Error) -> bool, fn(&Error) -> Option<Place>) = (Error::is_refusal, Error::place);
    let _: fn(&Error) -> Option<&str> = Error::fix;

    let mut spec: Spec = "preset = 'aes'".parse().unwrap();
    spec.set(Key::Basis, "normal");
    let Description { characteristic, total_degree, one, normal, variants, .. } =
        gfsmith_gen::describe(&spec).unwrap();
    assert_eq!(
        (characteristic, total_degree, &*one, normal.unwrap().degree),
        (2u32, 8usize, "0xff", 8)
    );
    assert!(variants.iter().any(|variant| variant.name == "sparse-table"));
    let names = |language| {
        gfsmith_gen::generate(&spec, language, "f")
            .unwrap()
            .into_iter()
            .map(|File { name, .. }| name)
    };
    let names: Vec<String> =
        [Language::Rust, Language::C, Language::Verilog].into_iter().flat_map(names).collect();
    assert_eq!(names, ["f.rs", "f.h", "f_test.c", "f_mul.v", "f_mul_tb.v", "f_mul_vectors.txt"]);
}

#[test]
fn the_command_keeps_its_flags() {
    let keys = "preset characteristic degree modulus normal-element gaussian-type basis tower extension shift \
                bit-order strategy storage constant-time constants ops";
    let circuit = "op goal max-depth effort variant via affine-in affine-out";
    let files = "lang name out check template-dir gates stages digit dpi";
    let commands: [(&str, &[&str]); 12] = [
        ("gen", &[keys, circuit, files]),
        ("info", &[keys, "json table"]),
        ("eval", &[keys, "expr"]),
        ("verify", &[keys, circuit]),
        ("convert", &[circuit, files, "from to root expr matrix"]),
        ("cost", &[keys, circuit, "json html"]),
        ("bench", &[keys, "json html criterion"]),
        ("presets", &["json"]),
        ("templates", &["out"]),
        ("search basis", &["degree top budget json"]),
        ("search self-dual", &["q degree one checkpoint shard json"]),
        ("search merge", &["json"]),
    ];
    for (command, flags) in commands {
        let help = Shell::new().output(&command.split(' ').chain(["-h"]).collect::<Vec<_>>());
        for flag in flags.iter().flat_map(|flags| flags.split(' ')) {
            assert!(
                help.split_whitespace().any(|word| word == format!("--{flag}")),
                "{command} --{flag}"
            );
        }
    }
}
