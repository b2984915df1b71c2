//! Every code block of the manual, as a new user would follow it: each page in an empty folder.
//!
//! - A `sh` block is run. A line that ends in `# value` must print just that.
//! - A `text` block has lines that the block before it printed.
//! - A `rust` block is a doctest, and a `cargo` command is one that CI runs.
//! - An `rs` block is a routine, which `interpreted.rs` runs.
//! - Any other block is a file, whose first line names it, and which a later command uses.

use gfsmith_tests::{root, run};

use crate::shell::Shell;

const NEED_TOOLS: [&str; 2] = ["docs/walkthroughs.md", "docs/netlists.md"];

fn read(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// Returns the number of blocks.
fn follow(page: &str) -> usize {
    let (shell, bin, text) = (Shell::new(), Shell::new(), read(page));
    let bash = |script: &str| {
        run(shell.with_path("bash", &bin).args(["-euo", "pipefail", "-c", script]), "")
    };
    let blocks: Vec<_> =
        text.split("```").skip(1).step_by(2).map(|b| b.split_once('\n').unwrap()).collect();
    let mut printed = String::new();
    for (i, &(language, block)) in blocks.iter().enumerate() {
        match language {
            "rust" | "rust,no_run" => {
                assert!(read("tests/src/lib.rs").contains(page), "{page} is no doctest")
            }
            "sh" if block.starts_with("cargo ") => {
                let scripts = read(".ci/run") + &read(".ci/package");
                assert!(block.lines().all(|line| scripts.contains(line)), "{block}")
            }
            "sh" => {
                printed.clear();
                for line in block.lines().filter(|line| !line.starts_with('#')) {
                    let output = bash(line);
                    let value = line.split_once(" # ").map(|(_, value)| value);
                    assert!(
                        value.is_none_or(|value| value == output.trim()),
                        "{page}: {line} prints {output}"
                    );
                    printed += &output;
                }
            }
            "rs" => assert!(block.contains("#[test]"), "{page}: a routine needs its test"),
            "text" => block.lines().for_each(|line| {
                assert!(printed.contains(line), "{page}: no {line:?} in {printed}")
            }),
            _ => {
                let name = block.split_whitespace().nth(1).unwrap();
                assert!(
                    blocks[i..].iter().any(|later| later.0 == "sh" && later.1.contains(name)),
                    "{page}: {name}"
                );
                shell.write(name, block);
            }
        }
    }
    blocks.len()
}

#[test]
fn every_page_can_be_followed() {
    let names =
        std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let pages =
        names.map(|name| format!("docs/{}", name.display())).chain(["README.md".to_owned()]);
    let blocks: usize = pages
        .filter(|page| page.ends_with(".md") && !NEED_TOOLS.contains(&&**page))
        .map(|page| follow(&page))
        .sum();
    assert!(blocks >= 30, "only {blocks} blocks were found");
}

#[test]
#[ignore = "needs iverilog, verilator and yosys"]
fn the_pages_that_use_hardware_tools_can_be_followed() {
    assert!(NEED_TOOLS.into_iter().all(|page| follow(page) >= 2));
}
