//! The generator's modules use only those that docs/architecture.md lists above them.

use std::path::Path;

use gfsmith_tests::root;

fn source(path: &Path) -> String {
    let Ok(entries) = std::fs::read_dir(path) else {
        return std::fs::read_to_string(if path.is_file() {
            path.into()
        } else {
            path.with_extension("rs")
        })
        .unwrap();
    };
    entries.map(|entry| source(&entry.unwrap().path())).collect()
}

#[test]
fn the_modules_have_no_cycle() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Module of")).skip(2);
    let modules: Vec<&str> = table.map_while(|line| line.split('`').nth(1)).collect();
    assert_eq!(modules.len(), 11);
    for (i, module) in modules.iter().enumerate() {
        let text = source(&root().join("gen/src").join(module));
        let later = modules[i + 1..].iter().find(|other| text.contains(&format!("crate::{other}")));
        assert_eq!(later, None, "{module} uses a module below it in the table");
    }
}
