//! The manual's commands give the values that it shows.

mod shell;

use gfsmith_tests::root;
use shell::Shell;

#[test]
fn each_command_prints_the_value_in_its_comment() {
    let (shell, mut count) = (Shell::new(), 0);
    for page in ["command", "mathematics"] {
        let text = std::fs::read_to_string(root().join(format!("docs/{page}.md"))).unwrap();
        let examples =
            text.lines().filter_map(|line| line.strip_prefix("gfsmith ")?.split_once('#'));
        for (command, value) in examples {
            let words = shlex::split(command).unwrap();
            let words: Vec<&str> = words.iter().map(String::as_str).collect();
            assert_eq!(shell.output(&words), value.trim(), "{command}");
            count += 1;
        }
    }
    assert!(count >= 20, "only {count} examples were found");
}
