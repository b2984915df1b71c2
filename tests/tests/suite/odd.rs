//! Odd characteristic: generated code, the command, and conversions.

use std::sync::LazyLock;

use gfsmith::Field;
use gfsmith_gen::{Key, describe, strategies, verify};
use gfsmith_tests::drivers::Drivers;
use gfsmith_tests::random::seeded;
use gfsmith_tests::rust::DEBUG;
use gfsmith_tests::suite::{Cpu, Variant, odd_variants};
use gfsmith_tests::{c, spec, tensor};
use proptest::proptest;

use crate::shell::Shell;

static VARIANTS: LazyLock<Vec<Variant>> = LazyLock::new(odd_variants);

/// A debug build, so that any overflow panics.
#[test]
fn rust_gives_the_vectors_for_every_strategy() {
    let drivers = Drivers::new("odd", &VARIANTS);
    drivers.build(DEBUG).check(&[Cpu::HOST]);
}

#[test]
#[ignore = "needs clippy"]
fn rust_is_free_of_clippy_warnings() {
    let few: Vec<Variant> = VARIANTS.iter().step_by(5).cloned().collect();
    assert_eq!(Drivers::new("odd_few", &few).lints(), "");
}

#[test]
fn c_gives_the_vectors_for_every_strategy() {
    c::check(&VARIANTS, &c::default_compiler(), &["-DODD"], &[Cpu::PORTABLE]);
    let few: Vec<Variant> = VARIANTS.iter().step_by(5).cloned().collect();
    c::check(
        &few,
        &c::default_compiler(),
        &["-O2", "-DODD", "-DGFSMITH_PORTABLE"],
        &[Cpu::PORTABLE],
    );
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_random_spec_is_proved_if_it_is_a_field_and_else_gets_an_offer((text, field) in tensor::twins(2)) {
        let typed = spec(&text);
        match (describe(&typed), field) {
            (Ok(described), Some(field)) => {
                assert_eq!(described.density, field.density() as u64, "{text}");
                assert_eq!(gfsmith_tests::hex(&described.one), field.encode(&field.one));
                assert_eq!(describe(&spec(&described.spec.to_string())).unwrap().spec, described.spec);
                assert!(verify(&typed).unwrap().len() >= 2);
            }
            (Err(error), None) => {
                let (key, help) = (error.place().unwrap().key, error.fix().unwrap());
                let offer = help.split('"').nth(1).or(help.split(" is ").next()).unwrap();
                let mut mended = gfsmith_gen::Spec::default();
                for (other, value) in typed.entries().iter().take_while(|(other, _)| *other != key) {
                    mended.set(*other, value.clone());
                }
                let steps = typed.get(Key::Extension).unwrap().items().iter().rev().skip(1).rev();
                steps.filter(|_| key == Key::Extension).for_each(|step| mended.set(key, &**step));
                mended.set(key, offer);
                assert!(strategies(&mended).is_ok(), "{text} offers {offer}");
            }
            (described, field) => panic!("{text}: {:?}, but a field is {}", described.err(), field.is_some()),
        }
    }
}

#[test]
fn large_fields_pass_their_self_tests() {
    let shell = Shell::new();
    for text in [
        "characteristic = 3, degree = 239",
        "characteristic = 4294967291, degree = 70, constants = { c = 0x5, z = 0 }",
        "characteristic = 5, degree = 67, basis = 'self-dual'",
        "characteristic = 7, degree = 3, shift = 5, ops = 'dot'",
    ] {
        shell.output(&["gen", text, "--lang", "c", "--name", "f"]);
        assert!(shell.run_c("f_test.c", &[]).starts_with("f: ok"), "{text}");
    }
}

#[test]
fn self_dual_bases_have_the_identity_for_their_trace_form() {
    let shell = Shell::new();
    let bases = [(3, 3), (3, 9), (3, 13), (3, 15), (5, 15), (5, 25), (7, 9), (11, 5), (1009, 21)];
    for (p, n) in bases {
        let spec = format!("characteristic = {p}, degree = {n}, basis = 'self-dual'");
        let traces: Vec<String> = (0..n).map(|i| format!("-etrace(g * g^({p}^{i}))")).collect();
        let arguments: Vec<&str> =
            ["eval", &spec].into_iter().chain(traces.iter().map(|t| &**t)).collect();
        assert_eq!(shell.output(&arguments), "0x1".to_owned() + &"\n0x0".repeat(n - 1), "{spec}");
    }
    // Over a field of q elements, the trace is a sum of q-th powers.
    for (p, k, n) in [
        (2u32, 1, 6),
        (2, 2, 6),
        (2, 3, 10),
        (2, 3, 7),
        (2, 2, 5),
        (3, 2, 3),
        (3, 2, 5),
        (5, 3, 3),
        (5, 2, 3),
    ] {
        let (spec, q) =
            (format!("characteristic = {p}, degree = {k}, extension = 'self-dual({n})'"), p.pow(k));
        for i in 0..n {
            let terms: Vec<String> =
                (0..n).map(|j| format!("(g * g^({q}^{i}))^({q}^{j})")).collect();
            let difference = format!("{} - {}", terms.join(" + "), u8::from(i == 0));
            assert_eq!(
                gfsmith_tests::hex(&shell.output(&["eval", &spec, "-e", &difference])).bits(),
                0,
                "{spec}"
            );
        }
        assert_eq!(shell.info(&[&spec])["self_dual"], true);
    }
}

#[test]
fn what_is_for_characteristic_2_or_is_no_field_is_refused() {
    let shell = Shell::new();
    for (keys, cause) in [
        ("bit_order = 'msb'", "characteristic 2 only"),
        ("gaussian_type = 2", "characteristic 2 only"),
        ("basis = 'gaussian'", "characteristic 2 only"),
        ("tower = 'conway'", "characteristic 2 only"),
        ("preset = 'aes'", "characteristic 2 only"),
        ("ops = 'solve_quadratic'", "characteristic 2 only"),
        ("extension = 'ezome-sall'", "characteristic 2 only"),
        ("modulus = [2, 0]", "characteristic 2 only"),
        ("modulus = 'x^2 - 1'", "x + 1 divides it"),
        ("modulus = '2*x^2 + 1'", "not monic"),
        ("basis = 'self-dual'", "even"),
        ("normal_element = 'x'", "not normal"),
        ("extension = 'artin-schreier'", "trace 0"),
        ("extension = 'y^2 + 0x9'", "not in GF(3^2)"),
        ("constants = { c = 9 }", "out of range"),
    ] {
        shell.fails(&["info", &format!("characteristic = 3, degree = 2, {keys}")], 2, &[cause]);
    }
    shell.fails(
        &["info", "characteristic = 9, degree = 2"],
        2,
        &["not prime", "`characteristic = 3`"],
    );
    shell.fails(
        &["info", "characteristic = 4294967291, degree = 1, extension = 'artin-schreier'"],
        2,
        &["4096"],
    );
    shell.fails(
        &["convert", "--from", "characteristic = 3, degree = 1", "--to", "aes"],
        2,
        &["characteristics"],
    );
}

#[test]
fn the_calculator_has_signs_and_multiples_of_one() {
    let shell = Shell::new();
    let eval =
        |text: &str| shell.output(&["eval", "characteristic = 7, modulus = 'x^2 + 1'", "-e", text]);
    let values =
        ["x * x", "-x - 3", "1 / x", "sqrt(-1)", "trace(x + 3)", "norm(x + 3)", "order(x)"]
            .map(eval);
    assert_eq!(values, ["0x06", "0x2e", "0x2a", "0x07", "0x6", "0x03", "4"]);
}

#[gfsmith::field(characteristic = 3, modulus = "x^2 + 1", constants = { root = "0x3" })]
struct Nine;
#[gfsmith::field(characteristic = 3, degree = 6, basis = "normal", storage = "working")]
struct Large;
gfsmith::embed!(Nine(characteristic = 3, modulus = "x^2 + 1") => Large(characteristic = 3, degree = 6, basis = "normal"));

#[gfsmith::field(characteristic = 7, modulus = "x^2 + 1", extension = "y^7 - y + 1")]
struct Powers;
#[gfsmith::field(characteristic = 7, modulus = "x^2 + 1", extension = "artin-schreier-normal")]
struct Normal;
gfsmith::embed!(
    Powers(characteristic = 7, modulus = "x^2 + 1", extension = "y^7 - y + 1")
        => Normal(characteristic = 7, modulus = "x^2 + 1", extension = "artin-schreier-normal")
);

#[test]
fn elements_have_the_whole_api() {
    const MINUS_ONE: Nine = Nine::ROOT.const_mul(Nine::new(3));
    assert_eq!((MINUS_ONE, MINUS_ONE.get(), Nine::ONE.mul_root()), (-Nine::ONE, 2, Nine::ROOT));
    assert_eq!(
        [Nine::from_le_bytes([9]), Nine::from_coords([0, 3]), "0x9".parse().ok(), Nine::ZERO.inv()],
        [None; 4]
    );
    assert!(Nine::new(2) < Nine::new(3) && size_of::<Large>() == 6 && Large::BYTES == 2);
    let a = Large::new(500);
    assert_eq!([a.frobenius(1), a.frobenius(usize::MAX)], [a.pow(3), a.pow(27)]);
}

#[test]
fn the_trait_finds_roots_of_squares_and_of_quadratics() {
    let all: Vec<Nine> = (0..9).map(Nine::new).collect();
    for &a in &all {
        let least = |f: fn(Nine) -> Nine| all.iter().copied().find(|&z| f(z) == a);
        assert_eq!(Field::checked_sqrt(a), least(|z| z * z));
        assert_eq!(Field::solve_quadratic(a), least(|z| z * z + z));
        assert_eq!(Field::sqrt(a * a), a.min(-a));
    }
}

#[test]
fn bytes_are_multiplied_at_any_degree_and_left_alone_if_one_is_out_of_range() {
    let (a, b, scalar) = (Large::new(500), Large::new(77), Large::new(123));
    let mut acc = [a, b].map(Large::to_le_bytes).concat();
    Large::mul_add_bytes(&mut acc, &[b, a].map(Large::to_le_bytes).concat(), scalar);
    let expected = [a + b * scalar, b + a * scalar].map(Large::to_le_bytes).concat();
    assert_eq!(acc, expected);
    let refused =
        std::panic::AssertUnwindSafe(|| Large::mul_add_bytes(&mut acc, &[1, 0, 255, 255], a));
    assert!(std::panic::catch_unwind(refused).is_err());
    assert_eq!(acc, expected);
}

#[test]
fn embed_keeps_products_and_gives_traces_and_norms() {
    for (s, t) in (0..81).map(|i| (Nine::new(i / 9), Nine::new(i % 9))) {
        assert_eq!(Large::from(s) * t, Large::from(s * t));
        assert_eq!(Nine::try_from(Large::from(s) + Large::from(t)), Ok(s + t));
    }
    let a = Large::new(500);
    assert!(Nine::try_from(a).is_err());
    assert_eq!(Large::from(a.norm_to::<Nine>()), a.pow(1 + 9 + 81));
    assert_eq!(Large::from(a.trace_to::<Nine>()), a + a.pow(9) + a.pow(81));

    let spread =
        |digits: [u32; 7]| std::array::from_fn(|i| if i % 2 == 0 { digits[i / 2] } else { 0 });
    let c = Powers::from_coords(spread([1, 2, 3, 4, 5, 6, 0])).unwrap();
    assert_eq!(Normal::from(c).to_coords(), spread([1, 6, 2, 4, 0, 3, 5]));
    let d = Powers::from_coords([6; 14]).unwrap();
    assert_eq!(Powers::from(Normal::from(c) * Normal::from(d)), c * d);
}

#[test]
fn the_storage_free_conversion_keeps_products_and_has_no_table() {
    let shell = Shell::new();
    let pairs: Vec<(u32, u32)> = [2, 3, 5, 7, 11, 13]
        .iter()
        .flat_map(|&p| (1..=4).map(move |n| (p, n)))
        .filter(|(p, n)| n % p != 0)
        .collect();
    let (mut includes, mut checks, mut uses) = (String::new(), String::new(), String::new());
    for (p, n) in &pairs {
        let base = format!("characteristic = {p}, degree = {n}, ops = 'mul', extension = ");
        let [from, to] =
            [format!("{base}'y^{p} - y + 1'"), format!("{base}'artin-schreier-normal'")];
        let [a, b, map] = ["a", "b", "map"].map(|name| format!("{name}{p}_{n}"));
        shell.output(&["gen", &from, "--lang", "c", "--name", &a]);
        shell.output(&["gen", &to, "--lang", "c", "--name", &b]);
        shell.output(&["convert", "--from", &from, "--to", &to, "--lang", "c", "--name", &map]);
        includes.extend([&a, &b, &map].map(|name| format!("#include \"{name}.h\"\n")));
        checks += &format!("CHECK({p}, {a}, {b}, {map})\n");
        if *p > 2 {
            uses += &format!(
                "#include \"{map}.h\"\nint use_{map}(uint8_t *v) {{ return {map}_forward(v, v) + {map}_back(v, v); }}\n"
            );
        }
    }
    shell.write(
        "check.c",
        format!(
            "{includes}#define PAIRS {}\n{}",
            checks.replace('\n', " "),
            include_str!("../../drivers/pairs.c")
        ),
    );
    assert_eq!(shell.run_c("check.c", &[]), "ok\n".repeat(pairs.len()));
    shell.write("use.c", uses);
    let assembly = shell.tool(&c::default_compiler(), &["-O1", "-S", "-o", "-", "use.c"]);
    assert!(
        assembly.contains("use_map13_4")
            && !assembly.contains(".rodata")
            && !assembly.contains(".data")
    );
}

#[test]
fn there_is_no_division_at_any_optimisation_level() {
    let shell = Shell::new();
    for text in [
        "characteristic = 7, degree = 7",
        "characteristic = 4294967291, degree = 3, strategy = 'loop'",
    ] {
        shell.output(&["gen", text, "--lang", "c", "--name", "f"]);
        let names =
            "from_bytes to_bytes from_hex to_hex add sub mul inv pow frobenius trace dot inv_slice";
        let uses: String = names.split(' ').map(|name| format!("(any)f_{name}, ")).collect();
        shell.write(
            "use.c",
            format!("#include \"f.h\"\ntypedef void (*any)(void);\nany all[] = {{ {uses} }};\n"),
        );
        for level in ["-O0", "-Os", "-O2"] {
            let assembly = shell.tool(&c::default_compiler(), &[level, "-S", "-o", "-", "use.c"]);
            let is_division = |line: &&str| {
                line.split_whitespace().next().is_some_and(|word| word.contains("div"))
            };
            assert!(
                assembly.contains("f_inv_slice") && assembly.lines().find(is_division).is_none(),
                "{text} {level}"
            );
        }
    }
}
