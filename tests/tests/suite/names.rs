//! A name that a user chooses is refused, or gives output that compiles.

use std::collections::BTreeSet;

use gfsmith_gen::{Key, Language, generate};
use gfsmith_tests::spec;
use rayon::prelude::*;

use crate::shell::{Shell, words};

/// What follows `gf_` in each identifier of a header.
fn own_names(header: &str) -> BTreeSet<&str> {
    let identifiers = header.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    identifiers.filter_map(|name| name.strip_prefix("gf_")).collect()
}

#[test]
fn a_formula_with_a_name_from_inside_its_header_is_refused_or_compiles() {
    let fields = [
        "preset = 'aes'",
        "preset = 'ghash'",
        "preset = 'binius-32', storage = 'working'",
        "preset = 'mceliece-13'",
        "degree = 40, target = 'cortex-m4'",
        "characteristic = 7, degree = 3",
    ];
    fields.par_iter().for_each(|field| {
        let first = spec(&format!("{field}, formulas = ['q(a, b; r) = a + b*r', 'p(a, b) = a/b']"));
        let header = generate(&first, Language::C, "gf").unwrap().remove(0).text;
        let with = |names: &[&str]| {
            let mut second = first.clone();
            names.iter().for_each(|name| second.set(Key::Formulas, format!("{name}(a) = a + 1")));
            generate(&second, Language::C, "gf")
        };
        let mut free = Vec::from_iter(own_names(&header));
        free.retain(|name| with(&[name]).inspect_err(|error| assert!(error.is_refusal())).is_ok());
        for names in free.chunks(60) {
            let shell = Shell::new();
            with(names).unwrap().iter().for_each(|file| shell.write(&file.name, &file.text));
            assert!(shell.run_c("gf_test.c", &[]).starts_with("gf: ok"), "{field}: {names:?}");
        }
    });
}

#[test]
fn an_input_cannot_have_a_simulator_s_word_or_its_module_s_name() {
    let verilog = "bool wreal wone process mailbox semaphore gf_f".split(' ');
    let vhdl = "inherit process GF_F".split(' ');
    for (name, language) in
        verilog.map(|name| (name, "verilog")).chain(vhdl.map(|name| (name, "vhdl")))
    {
        let line = format!("gen gf16 --formula f({name})={name}^2 --op f --lang {language}");
        Shell::new().fails(&words(&line), 2, &[name]);
    }
}

#[test]
fn a_formula_that_leaves_an_input_unused_compiles_without_a_warning() {
    for field in ["aes", "ghash", "babybear", "degree=40,target='rv32i'"] {
        let shell = Shell::new();
        shell.output(&words(&format!("gen {field} --lang c --formula f(a,b;r,s)=a*r")));
        assert!(shell.run_c("gf_test.c", &[]).starts_with("gf: ok"), "{field}");
    }
}

#[test]
fn every_self_test_can_leave_main_to_its_caller() {
    for line in
        ["gen gf16", "gen gf16 --gates", "gen gf16 --op square", "convert --from gf16 --to aes"]
    {
        let shell = Shell::new();
        shell.output(&words(&format!("{line} --lang c --name f")));
        let main = "int main(void) { return printf(\"%d\", f_self_test()) < 0; }\n";
        shell.write("main.c", format!("#include <stdio.h>\n#include \"f_test.c\"\n{main}"));
        assert_eq!(shell.run_c("main.c", &["-DGFSMITH_NO_MAIN"]), "0", "{line}");
    }
}

#[test]
fn inputs_keep_their_names_unless_the_language_has_a_use_for_them() {
    let spec = spec(
        "preset = 'aes', formulas = ['f(Lo, int, type, y0; run) = lo * run + int, type + y0']",
    );
    let [rust, c] =
        [Language::Rust, Language::C].map(|language| generate(&spec, language, "gf").unwrap());
    let packed = |text: &str| text.split_whitespace().collect::<String>();
    assert!(
        packed(&rust[0].text).contains("fnf(lo:Self,int:Self,type_in:Self,y0:Self,run_in:Self")
    );
    let parameters =
        "constgf_t*lo,constgf_t*int_in,constgf_t*type,constgf_t*y0_in,constgf_t*run_in);";
    assert!(packed(&c[0].text).contains(parameters));
}

#[test]
fn a_spec_s_own_names_take_the_place_of_those_for_matrices_in_c() {
    let shell = Shell::new();
    shell.output(&words("gen aes --lang c --constants matrices=0x3 --formula row_reduce(a)=a*a"));
    let main = "int main(void) { gf_t a; gf_new(&a, 2), gf_mul_matrices(&a, &a), gf_row_reduce(&a, &a); return printf(\"%d\", (int)gf_get(&a)) < 0; }\n";
    shell.write("main.c", format!("#include <stdio.h>\n#include \"gf.h\"\n{main}"));
    assert_eq!(shell.run_c("main.c", &[]), "20");
}
