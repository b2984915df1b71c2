//! What is in a file's place already: the same thing is replaced, and nothing else is lost.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use gfsmith_tests::data;

use crate::shell::{Shell, words};

/// Checks that a command is refused with `part`, and changes no file.
fn keeps_all(shell: &Shell, line: &str, part: &str) {
    let contents =
        || shell.files().into_iter().map(|name| (shell.read(&name), name)).collect::<Vec<_>>();
    let before = contents();
    shell.fails(&words(line), 2, &[part]);
    assert_eq!(contents(), before, "{line}");
}

#[test]
fn a_page_replaces_only_a_page() {
    let shell = Shell::new();
    shell.write("a.toml", "degree = 4");
    shell.write("b.toml", "degree = 5");
    keeps_all(&shell, "cost --html a.toml b.toml", "a.toml");
    keeps_all(&shell, "bench --html a.toml b.toml", "a.toml");
    shell.output(&words("cost --html page a.toml"));
    shell.output(&words("cost --html page b.toml"));
    assert!(shell.read("page").contains("x^5 + x^2 + 1"));
}

#[test]
fn code_replaces_only_code_of_its_own_kind() {
    let shell = Shell::new();
    shell.write("n.h", data("released/old_xts.h"));
    shell.write("N.rs", data("released/Odd.rs"));
    shell.write("mine.h", "int mine(void);\n");
    shell.output(&words("gen aes --lang c --name n"));
    shell.output(&words("gen aes --lang rust --name N"));
    keeps_all(&shell, "gen aes --lang verilog --dpi --effort 1 --name n", "a field's arithmetic");
    keeps_all(&shell, "gen aes --lang rust --gates --effort 1 --name N", "a circuit's model");
    keeps_all(&shell, "convert --from aes --to sm4 --lang c --name n", "a map between fields");
    keeps_all(&shell, "gen aes --lang c --name mine", "did not write");
    shell.output(&words("gen aes --lang c --name mine --force"));
    assert!(shell.read("mine.h").contains("mine_mul"));
}

#[test]
fn a_second_operation_leaves_the_bench_of_the_first_its_model() {
    let shell = Shell::new();
    for _ in 0..2 {
        shell.output(&words("gen aes --lang verilog --dpi --name n --op square"));
    }
    keeps_all(&shell, "gen aes --lang verilog --dpi --name n --op sqrt", "n_square_dpi_tb.sv");
    shell.output(&words("gen aes --lang verilog --name n --op sqrt"));
    shell.output(&words("gen aes --lang c --name m --op square"));
    let [_, messages] = shell.both(&words("gen aes --lang c --name m --op sqrt"));
    assert!(messages.contains("warning:") && messages.contains("m_square"), "{messages}");
}

#[test]
fn a_link_stays_one_and_a_file_keeps_its_permissions() {
    let (shell, elsewhere) = (Shell::new(), Shell::new());
    elsewhere.output(&words("gen sm4 --lang c --name f"));
    let [header, state] = ["f.h", "state.json"].map(|name| elsewhere.path().join(name));
    fs::set_permissions(&header, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&header, shell.path().join("f.h")).unwrap();
    symlink(&state, shell.path().join("state.json")).unwrap();
    shell.output(&words("gen aes --lang c --name f"));
    shell.output(&words("search self-dual --q 2 --degree 5 --checkpoint state.json"));
    assert!(["f.h", "state.json"].iter().all(|name| shell.path().join(name).is_symlink()));
    assert!(
        elsewhere.read("f.h").contains("--preset aes")
            && elsewhere.read("state.json").contains("classes")
    );
    assert_eq!(header.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
