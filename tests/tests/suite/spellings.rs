//! A field and its values, as papers, standards and other tools write them.

use gfsmith_gen::cli::evaluate;
use gfsmith_gen::{Key, Spec, describe};
use gfsmith_tests::random::seeded;
use gfsmith_tests::{data, rows, spec};
use proptest::prelude::*;
use proptest::sample::select;

use crate::shell::{Shell, words};

fn value(spec: &str, expression: &str) -> String {
    let value = evaluate(spec, expression, usize::MAX);
    value.unwrap_or_else(|error| panic!("{spec}: {expression}: {error}")).unwrap()
}

#[test]
fn each_spelling_of_the_aes_modulus_gives_its_field() {
    let moduli = [
        "0x11Bu",
        "0x11bUL",
        "283u",
        "0x11b_u16",
        "9'h11B",
        "9'b1_0001_1011",
        "'h11b",
        "9'd283",
        "{11b}",
        "{01}{1b}",
        "16#11B#",
        "x8+x4+x3+x+1",
        "\\alpha^{8} + \\alpha^4 + \\alpha^3 + \\alpha + 1",
        "(x+1)(x^3+1) + x^8",
        "x(x^7 + x^3 + x^2 + 1) + 1",
        "(x+1)^8 + x^4 + x^3 + x",
        "1•D⁸ ⊕ D⁴ ⊕ D³ ⊕ D ⊕ 1",
    ];
    for modulus in moduli {
        assert_eq!(value(&format!("modulus = {modulus:?}"), "x^8"), "0x1b", "{modulus}");
    }
    for list in ["[1, 1, 0, 1, 1, 0, 0, 0, 1]", "'[1 1 0 1 1 0 0 0 1]'", "'1,1,0,1,1,0,0,0,1,0'"] {
        assert_eq!(value(&format!("coefficients = {list}"), "x^8"), "0x1b");
    }
    for name in ["GF(2^8)", "gf(256)", "GF(2**8)", "GF(2⁸)", "GF(16^2)"] {
        assert_eq!(value(&format!("preset = '{name}'"), "x^8"), "0x1b");
    }
}

#[test]
fn an_expression_takes_what_a_modulus_does() {
    let expressions = [
        "{57}{83}",
        "{57} • {83}",
        "8'h57 * 8'b1000_0011",
        "0x57u*0x83U",
        "x7+x6+1",
        "α⁷ + α⁶ + 1",
        "(α^6+α^4+α^2+α+1)(alpha^7+α+1)",
        "0x57 / inv(0x83)",
        "b·{83}",
        "reduce(0x2b79)",
        "0x57u^1 c",
        "xx^6 + α(α^5) + 1",
    ];
    for expression in expressions {
        let keys =
            "modulus = 'α^8+α^4+α^3+α+1', constants = { b = 'α^6+α^4+α^2+α+1', c = '0xc1/b' }";
        assert_eq!(value(keys, expression), "0xc1", "{expression}");
    }
    assert_eq!(value("preset = 'aes'", "{53}⁻¹ + x^{10} + x^10"), "0xca");
    assert_eq!(value("preset = 'ghash'", "{1}"), value("preset = 'ghash'", "1"));
    assert_eq!(value("characteristic = 13", "{10} + {1}"), "0xb");
    assert_eq!(value("characteristic = 3, modulus = 'u^2+2u+2'", "0x2u"), "0x6");
}

#[test]
fn a_step_may_have_any_letter_and_name_the_levels_below() {
    let wanted =
        describe(&spec("modulus = 7, extension = ['y^2+y+0x2', 'y^2+y+0x8']")).unwrap().spec;
    for (modulus, steps) in [
        ("a^2+a+1", ["b^2+b+a", "c^2+c+ab"]),
        ("x^2+x+1", ["y^2+y+x", "z^2+z+xy"]),
        ("w^2+w+1", ["x^2+x+w", "y^2+y+w x"]),
        ("z^2+z+1", ["y^2+y+z", "x^2+x+yz"]),
        ("7", ["x^2+x+{2}", "X2+X+4'h8"]),
        ("7", ["y(y+1)+g^-2", "y^2+y+0x8u"]),
        ("ω^2+ω+1", ["y^2+y+inv(ω^2)", "y^2+y+g/omega^2"]),
    ] {
        let text = format!("modulus = {modulus:?}, extension = {steps:?}");
        assert_eq!(
            describe(&spec(&text)).unwrap_or_else(|error| panic!("{text}: {error}")).spec,
            wanted
        );
    }
    let tower = "modulus = 'a^2+a+1', extension = ['b^2+b+a', 'c^2+c+ab']";
    assert_eq!(
        ["a", "b", "c", "abc^2"].map(|name| value(tower, name)),
        ["0x02", "0x04", "0x10", "0x8d"]
    );
}

#[test]
fn a_resolved_spec_pastes_back_with_no_letters_of_its_own() {
    for text in [
        "modulus = 'conway', degree = 8, generator = 'x^7', constants = { b = 'x^-1', c = 'b^2' }",
        "modulus = 'a^4+a+1', normal_element = 'a^-1', formulas = ['f(v) = a3 v + v/a']",
        "preset = 'ccsds-dual'",
        "preset = 'GF(3^2)', basis_vectors = ['x', '2x + 1']",
        "characteristic = '2^31 - 1', generator = 7",
        "characteristic = 5, coefficients = [2, -1, 1], extension = 'z^2 - x', dual_of = 'z + 1'",
        "preset = 'B-233'",
    ] {
        let first = describe(&spec(text)).unwrap_or_else(|error| panic!("{text}: {error}"));
        let again = describe(&spec(&first.spec.to_string())).unwrap();
        assert_eq!(
            (&again.spec, again.density, &again.one),
            (&first.spec, first.density, &first.one)
        );
    }
}

#[test]
fn conway_polynomials_are_the_table_s() {
    for row in rows(&data("conway.tsv")).iter().filter(|row| row[0] == "2" || row[1].len() == 1) {
        let keys = format!("characteristic = {}, degree = {}", row[0], row[1]);
        let [named, given] = ["conway", row[2]].map(|modulus| {
            value(&format!("{keys}, modulus = '{modulus}'"), &format!("x^{}", row[1]))
        });
        assert_eq!(named, given, "{row:?}");
    }
    assert_eq!(value("characteristic = 929, degree = 1, modulus = 'conway'", "x"), "0x003");
}

#[test]
fn the_primitive_modulus_is_the_first_by_weight_and_value() {
    for (p, n) in [(2u32, 2), (2, 4), (2, 8), (2, 9), (3, 1), (3, 2), (3, 5), (5, 3), (7, 2)] {
        let keys =
            |modulus: &str| format!("characteristic = {p}, degree = {n}, modulus = '{modulus}'");
        let order = Ok(Some((p.pow(n) - 1).to_string()));
        let all = (p.pow(n) + 1..2 * p.pow(n))
            .filter(|f| evaluate(&keys(&format!("{f:#x}")), "order(x)", 99) == order);
        let least = all.min_by_key(|f| (0..=n).filter(|&i| f / p.pow(i) % p != 0).count()).unwrap();
        let [named, found] = [keys("primitive"), keys(&least.to_string())]
            .map(|keys| describe(&spec(&keys)).unwrap());
        assert_eq!((named.spec, named.primitive), (found.spec, Some(true)));
    }
    let primitive = |text| describe(&spec(text)).unwrap().primitive;
    assert_eq!(
        ["preset = 'aes'", "preset = 'nist-163'", "degree = 277, ops = []"].map(primitive),
        [Some(false), Some(true), None]
    );
}

#[test]
fn logarithms_undo_powers() {
    for (keys, base, exponent) in [
        ("preset = 'aes'", "0x3", "200"),
        ("preset = 'ccsds-dual', generator = 'x'", "x", "254"),
        ("degree = 64", "x", "12345678901234567890"),
        ("characteristic = 929", "3", "900"),
        ("characteristic = 2147483647, modulus = 'x^2+1'", "(x + 12)", "4000000000000000000"),
    ] {
        assert_eq!(value(keys, &format!("log({base}^{exponent})")), exponent, "{keys}");
    }
    assert_eq!(value("preset = 'aes'", "log(x^60, x)"), "9");
}

#[test]
fn an_element_prints_in_each_format() {
    for (line, printed) in [
        ("aes -e 0x13 --format decimal", "19"),
        ("aes -e 0x13 --format binary", "0b00010011"),
        ("gf16 --bit-order msb -e x --format coords", "[0, 1, 0, 0]"),
        ("ccsds-dual -e x^8 --format polynomial", "x^7 + x^2 + x + 1"),
        ("GF(3^2) -e 2x+1 -e 0 -e minpoly(x+1) --format polynomial", "2*x + 1\n0\nx^2 + x + 2"),
        ("--modulus a^2+a+1 --extension b^2+b+a -e 0xe --format polynomial", "(a + 1)*b + a"),
    ] {
        assert_eq!(Shell::new().output(&words(&format!("eval {line}"))), printed);
    }
}

#[test]
fn what_is_wrong_or_out_of_reach_is_refused_with_the_reason() {
    for (line, cause) in [
        ("eval nist-163 -e log(x^100)", "out of reach"),
        ("eval --degree 277 -e order(x)", "factored"),
        ("eval --degree 277 -e log(x)", "factored"),
        ("eval aes -e log(0x3,x)", "51"),
        ("eval aes -e log(0)", "zero"),
        ("eval aes -e 1+log(x)", "on its own"),
        ("eval aes -e 8'h11b", "9 bits"),
        ("eval aes -e 0x", "a digit"),
        ("eval aes -e x1^2", "expected"),
        ("info --degree 277 --modulus primitive", "out of reach"),
        ("info --degree 93 --modulus conway", "not known"),
        ("info --modulus conway", "`degree`"),
        ("info GF(6)", "no power of a prime"),
        ("info --coefficients 8,4,3,1,0", "exponents"),
        ("info --coefficients 1,0,1", "--coefficients"),
        ("info aes --basis-vectors 1,x", "8 vectors"),
        ("info aes --dual-of x^17", "subfield of degree 2"),
        ("info gf16 --extension y^2+z+1", "write `y^2+x+1`"),
        ("info --modulus (x+1)^4000(x+1)^90+x", "multiply out"),
        ("info --modulus x^8+x^4x^3+x+1", "`+` may be missing"),
    ] {
        Shell::new().fails(&words(line), 2, &[cause]);
    }
}

#[test]
fn a_file_comes_before_a_later_preset_of_its_name() {
    let shell = Shell::new();
    ["gf16", "aes"].into_iter().for_each(|name| shell.write(name, "degree = 5"));
    assert_eq!(
        [shell.info(&["gf16"]), shell.info(&["aes"])].map(|info| info["total_degree"].clone()),
        [5, 8]
    );
}

/// A power in one of the first release's spellings.
fn power(letter: &str, exponent: usize, style: usize) -> String {
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize - 48).unwrap();
    match style {
        _ if exponent == 1 && style < 4 => letter.to_owned(),
        0 | 4 => format!("{letter}^{exponent}"),
        1 => format!("{} ** 0{exponent}", letter.to_ascii_uppercase()),
        2 => format!("{letter}^{{{exponent}}}"),
        3 => format!("{letter}^({exponent})"),
        _ => letter.chars().chain(exponent.to_string().chars().map(raised)).collect(),
    }
}

/// For each term of a polynomial: its place in the text, and the styles of its parts.
fn styles() -> impl Strategy<Value = Vec<(u8, [usize; 4])>> {
    prop::collection::vec((any::<u8>(), prop::array::uniform4(0..6usize)), 13)
}

/// A polynomial as a stored spec may have it. `coefficient` spells one, or its negative.
fn written(
    terms: &[(usize, u32)],
    letter: &str,
    styles: &[(u8, [usize; 4])],
    coefficient: impl Fn(u32, usize) -> (bool, String),
) -> String {
    let mut terms: Vec<_> = terms.iter().zip(styles).collect();
    terms.sort_by_key(|(_, style)| style.0);
    let term = |(&(exponent, c), &(_, [raised, times, sign, spelling])): (
        &(usize, u32),
        &(u8, [usize; 4]),
    )| {
        let (is_negative, number) = coefficient(c, spelling);
        let sign = if is_negative {
            ["-", " − ", "–", "+ -", "-", "-"]
        } else {
            ["+", " + ", "⊕", "＋", "+$", "+\n"]
        }[sign];
        let times = ["*", "·", " ", "\\cdot ", " × ", ""][times];
        // A letter straight after hex digits, or after a zero, could be one of them.
        let times = if times.is_empty() && number.starts_with('0') { "*" } else { times };
        match (exponent, &*number) {
            (0, _) if raised < 5 => format!("{sign}{number}"),
            (_, "1") if spelling < 4 => format!("{sign}{}", power(letter, exponent, raised)),
            _ => format!("{sign}{number}{times}{}", power(letter, exponent, raised)),
        }
    };
    terms.into_iter().map(term).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_modulus_reads_the_same_in_any_spelling(
        (p, modulus) in select(&[(2u32, 0x11bu64), (2, 0x1053), (3, 0x62), (3, 0x2fc), (5, 0xc4d), (11, 0x553), (7, 0x2d6a)][..]),
        letter in select(&["x", "z", "b", "u", "l", "e", "g", "y", "o", "α"][..]),
        label in select(&["", "f(x) = ", "$p_1(X):="][..]),
        styles in styles(),
    ) {
        let digits = (0..13).map(|i| (i, (modulus / u64::from(p).pow(i as u32) % u64::from(p)) as u32));
        let terms: Vec<_> = digits.filter(|term| term.1 != 0).collect();
        let text = label.to_owned() + &written(&terms, letter, &styles, |c, spelling| match spelling {
            0 => (true, (p - c).to_string()),
            4 => (false, format!("{c:#x}")),
            5 if p > 2 => (false, (c + p).to_string()),
            _ => (false, c.to_string()),
        });
        let [typed, plain] = [text.clone(), format!("{modulus:#x}")].map(|modulus| {
            let mut keys = spec(&format!("characteristic = {p}"));
            keys.set(Key::Modulus, modulus);
            evaluate(&keys.to_string(), "x^13 + g^14", 99).map_err(|error| error.message().to_owned())
        });
        prop_assert_eq!(typed, plain, "{}", text);
    }

    #[test]
    fn a_step_reads_the_same_in_any_spelling(logs in prop::array::uniform3(0..15u32), styles in styles()) {
        let element = |log: u32| value("preset = 'gf16'", &format!("x^{log}"));
        let terms = [(0, logs[0]), (1, logs[1]), (2, logs[2]), (3, 0)];
        let text = written(&terms, "y", &styles, |log, spelling| (spelling == 0, match spelling {
            0 | 1 => element(log),
            2 => power("g", log as usize, log as usize % 6),
            3 => format!("({} + {})", power("g", log as usize + 1, 0), power("g", log as usize + 4, 2)),
            4 => format!("1*g^{}", log + 15),
            _ => format!("{}*g^2", element(log + 13)),
        }));
        let plain = terms.map(|(exponent, log)| format!("{}*y^{exponent}", element(log))).join(" + ");
        let [typed, plain] = [&text, &plain].map(|step| {
            let mut keys: Spec = spec("preset = 'gf16'");
            keys.set(Key::Extension, &**step);
            evaluate(&keys.to_string(), "y^3", 99).map_err(|error| error.message().to_owned())
        });
        prop_assert_eq!(typed, plain, "{}", text);
    }
}
