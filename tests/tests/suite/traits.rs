//! The key `traits`, derives, and crates that are strict about names and lints.
//!
//! This package turns every feature of `gfsmith` on, as any other crate in a build may.

use gfsmith_gen::{Language, generate};
use gfsmith_tests::rust::Crate;
use gfsmith_tests::spec;
use serde::{Deserialize, Serialize};

use crate::shell::{Shell, words};

#[gfsmith::field(preset = "aes", ops = "mul", traits = [])]
struct Own;

impl Serialize for Own {
    fn serialize<S: serde::Serializer>(&self, format: S) -> core::result::Result<S::Ok, S::Error> {
        format.serialize_u8(self.get())
    }
}

impl num_traits::One for Own {
    fn one() -> Self {
        Self::ONE
    }
}

impl zeroize::DefaultIsZeroes for Own {}

#[gfsmith::field(preset = "aes", ops = [], traits = ["serde", "from", "fmt"])]
#[derive(serde::Serialize, Deserialize)]
#[serde(transparent)]
struct Result;

#[gfsmith::field(degree = 20, ops = [], bit_order = "msb", traits = ["from", "fmt"])]
#[derive(Serialize, Deserialize)]
#[serde(into = "u32", try_from = "u32")]
struct Twenty;

#[gfsmith::field(characteristic = 3, degree = 5, ops = [], traits = "from, fmt")]
struct Odd;

#[gfsmith::field(preset = "nist-233", ops = [])]
#[derive(bytemuck::Zeroable)]
struct Wide;

#[test]
fn a_type_has_just_the_traits_that_it_lists() {
    let all = (Own::new(7), Result::new(7), Twenty::new(7));
    assert_eq!(serde_json::to_string(&all).unwrap(), r#"[7,"0x07",7]"#);
    assert!(serde_json::from_str::<Twenty>("1048576").is_err());
    assert_eq!(<Wide as bytemuck::Zeroable>::zeroed(), Wide::ZERO);
}

#[test]
fn integers_convert_and_print_as_integers_do() {
    assert_eq!((u8::from(Result::from(0xc1)), u32::from(Twenty::new(5))), (0xc1, 5));
    let out_of_range = Some(gfsmith::ParseError::OutOfRange);
    assert_eq!([1 << 20, 1 << 24].map(|value| Twenty::try_from(value).err()), [out_of_range; 2]);
    assert_eq!((Odd::try_from(242), Odd::try_from(243).err()), (Ok(Odd::new(242)), out_of_range));
    macro_rules! forms {
        ($value:expr) => {
            format!("{0:x} {0:#X} {0:b} {0:#010x} {0:<6x}|{0:#024b}", $value)
        };
    }
    for value in [0, 0xb, 0xf2] {
        assert_eq!(
            [forms!(Result::new(value)), forms!(Odd::new(value))],
            [forms!(value), forms!(value)]
        );
    }
    assert_eq!(forms!(Twenty::new(0xabcde)), forms!(0xabcde));
}

#[test]
fn a_trait_that_a_type_cannot_have_is_refused() {
    let shell = Shell::new();
    shell.fails(&words("gen nist-233 --lang rust --traits bytemuck"), 2, &["Pod", "--traits"]);
    shell.fails(&words("gen nist-233 --lang rust --traits from"), 2, &["233 bits"]);
    shell.fails(&words("gen aes --lang rust --traits sedre"), 2, &["`serde`"]);
}

#[test]
fn generated_code_needs_no_prelude_and_allows_no_lint() {
    let mut source = "#![no_std]\n#![no_implicit_prelude]\n#![deny(warnings)]\n\
        #![forbid(dead_code, non_snake_case, unused_imports, unused_variables, unused_parens)]\n\
        #[::gfsmith::field(preset = \"aes\", constants = { B = \"0x3\" }, traits = [\"from\", \"fmt\"])] struct Option;\n\
        #[::gfsmith::field(degree = 4, ops = [])] struct Iterator;\n\
        #[::gfsmith::field(characteristic = 7, degree = 1)] struct Seven;\n\
        #[::gfsmith::field(characteristic = 7, degree = 2)] struct Default;\n\
        ::gfsmith::embed!(Iterator(degree = 4) => Option(preset = \"aes\"));\n\
        ::gfsmith::embed!(Seven(characteristic = 7, degree = 1) => Default(characteristic = 7, degree = 2));\n"
        .to_owned();
    let specs = [
        "preset = 'nist-163', constants = { b = '0x3' }",
        "degree = 9, ops = []",
        "characteristic = 5, degree = 3",
        "characteristic = 5, degree = 3, ops = []",
    ];
    let mut texts: Vec<String> =
        specs.map(|text| generate(&spec(text), Language::Rust, "F").unwrap().remove(0).text).into();
    for line in [
        "gen aes --gates --effort 1",
        "gen aes --op square",
        "convert --from degree=4 --to aes",
        "convert --from aes --to sm4 --gates",
    ] {
        let shell = Shell::new();
        shell.output(&words(&format!("{line} --lang rust --name F")));
        texts.push(shell.read("F.rs"));
    }
    source.extend((0..texts.len()).map(|i| format!("mod file{i};\n")));
    let add = |package: Crate, (i, text): (usize, &String)| {
        package.with_file(&format!("file{i}.rs"), text)
    };
    let package = texts.iter().enumerate().fold(Crate::new("strict", &source), add);
    assert_eq!(package.messages("rustc"), "");
}

#[test]
fn the_attribute_refuses_an_ambiguous_token_and_leaves_the_derives_of_other_crates() {
    let line =
        "#[gfsmith::field(modulus = 0xd, ops = [])] #[derive(other::Serialize)] pub struct F;";
    let messages = Crate::new("doubtful", line).messages("rustc");
    assert!(messages.contains("`other`") && !messages.contains("feature `serde`"), "{messages}");

    let line = line.replace("other::Serialize", "core::fmt::Debug").replace("0xd", "013");
    let messages = Crate::new("doubtful", &line).messages("rustc");
    assert!(messages.starts_with("error: `013` can be meant in more than one way"), "{messages}");
    assert!(messages.matches("root.rs").eq(["root.rs"]) && messages.contains("root.rs:1:28"));
    assert!(messages.contains("`0xd`") && messages.contains("`0o13`"), "{messages}");
}

#[test]
fn the_first_error_in_a_file_of_another_format_says_to_generate_it_again() {
    let today = generate(&spec("preset = 'aes'"), Language::Rust, "F").unwrap().remove(0).text;
    let unstated = "pub struct F { bits: ::gfsmith::__v1::Bits8 }\n\
        const _: () = { use ::gfsmith::__v1 as v1; v1::used!(F); };";
    for file in [&today.replace("expect_format!(", "expect_format!(9"), unstated] {
        let messages = Crate::new("stale", file).messages("rustc");
        let first = messages.split("\nerror").next().unwrap();
        assert!(first.starts_with("error") && first.contains("generate it again"), "{messages}");
    }
}
