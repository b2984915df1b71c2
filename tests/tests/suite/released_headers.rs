//! C headers that the first release wrote, in one translation unit with today's.

use gfsmith_tests::{c, data};

use crate::shell::Shell;

const FIELDS: [&str; 7] = ["xts", "word", "logs", "mapped", "windows", "odd", "gates"];

const PROGRAM: &str = r#"
#include <stdio.h>
#define SHOW(f) { \
    f##_t a, b; \
    char text[f##_HEX_SIZE]; \
    f##_from_hex(&a, "b"), f##_from_hex(&b, "7"), f##_mul(&a, &a, &b), f##_to_hex(text, &a); \
    puts(text); \
}
#define BOTH(name) SHOW(old_##name) SHOW(new_##name)
int main(void)
{
    uint8_t nibble = 0xb, first, second;
    EACH
    return !(old_nibble_forward(&first, &nibble) && new_nibble_forward(&second, &nibble) && first == 0xd && second == 0xd);
}
"#;

/// Copies `old_NAME.h`, and writes `new_NAME.h` by the command in its opening comment.
fn both_headers(shell: &Shell, name: &str) -> String {
    let old = data(&format!("released/old_{name}.h"));
    shell.write(&format!("old_{name}.h"), &old);
    let command = old.lines().find_map(|line| line.strip_prefix(" * Command   gfsmith ")).unwrap();
    let words = shlex::split(&command.replace("old_", "new_")).unwrap();
    shell.output(&words.iter().map(String::as_str).collect::<Vec<_>>());
    old
}

fn either_order(compiler: &str, flags: &[&str]) {
    let (shell, mut expected) = (Shell::new(), String::new());
    both_headers(&shell, "nibble");
    for name in FIELDS {
        let old = both_headers(&shell, name);
        let spec = old.lines().find_map(|line| line.split_once("_SPEC \"")).unwrap().1;
        let spec = spec.strip_suffix('"').unwrap().replace('\\', "");
        expected += &format!("{}\n", shell.output(&["eval", &spec, "-e", "0xb * 0x7"])).repeat(2);
    }
    for ages in [["old", "new"], ["new", "old"]] {
        let names = |age| FIELDS.iter().chain(&["nibble"]).map(move |name| format!("{age}_{name}"));
        let includes =
            ages.into_iter().flat_map(names).map(|name| format!("#include \"{name}.h\"\n"));
        let each = FIELDS.map(|name| format!("BOTH({name})")).join(" ");
        shell.write("main.c", includes.collect::<String>() + &PROGRAM.replace("EACH", &each));
        c::compile(compiler, flags, &shell.path().join("main.c"), &shell.path().join("program"));
        assert_eq!(shell.tool("program", &[]), expected, "{ages:?}");
    }
}

#[test]
fn they_share_a_translation_unit_in_either_order() {
    either_order(&c::default_compiler(), &["-O1"]);
    either_order(&c::default_compiler(), &["-O1", "-DGFSMITH_PORTABLE"]);
}

#[test]
#[ignore = "needs clang"]
fn they_do_so_under_clang() {
    either_order("clang", &["-O1"]);
}
