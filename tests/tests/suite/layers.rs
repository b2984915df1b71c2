//! The generator's crates, folders and strategies depend on each other in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use gfsmith_tests::root;
use syn::visit::Visit;

type Module = Vec<String>;

/// Collects each path in a file that starts with `crate` or `super`.
struct Paths(Vec<Module>);

impl Paths {
    fn tree(&mut self, mut path: Module, tree: &syn::UseTree) {
        match tree {
            syn::UseTree::Path(more) => {
                path.push(more.ident.to_string());
                self.tree(path, &more.tree);
            }
            syn::UseTree::Group(all) => all.items.iter().for_each(|t| self.tree(path.clone(), t)),
            syn::UseTree::Name(syn::UseName { ident })
            | syn::UseTree::Rename(syn::UseRename { ident, .. }) => {
                self.0.push([path, vec![ident.to_string()]].concat());
            }
            syn::UseTree::Glob(_) => self.0.push(path),
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.tree(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.0.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }

    /// A module inside a file is its tests.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
}

/// Each module under a directory, with the paths from the crate's root that it names.
fn uses(path: &Path, module: &Module, found: &mut BTreeMap<Module, Vec<Module>>) {
    for entry in std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_own = ["mod", "lib"].contains(&&*name);
        let inner: Module = module.iter().cloned().chain((!is_own).then_some(name)).collect();
        if entry.is_dir() {
            uses(&entry, &inner, found);
        } else if entry.extension().unwrap() == "rs" {
            let mut paths = Paths(Vec::new());
            paths.visit_file(&syn::parse_file(&std::fs::read_to_string(entry).unwrap()).unwrap());
            let absolute = |path: Module| match path.iter().take_while(|p| *p == "super").count() {
                0 => (path[0] == "crate").then(|| path[1..].to_vec()),
                up => Some([&inner[..inner.len() - up], &path[up..]].concat()),
            };
            found.insert(inner.clone(), paths.0.into_iter().filter_map(absolute).collect());
        }
    }
}

/// The children of `parent` that lie on a circle, or depend on one.
fn entangled(modules: &BTreeMap<Module, Vec<Module>>, parent: &[String]) -> Vec<String> {
    let child = |path: &Module| path.strip_prefix(parent)?.first().cloned();
    let mut needs = BTreeMap::<String, BTreeSet<String>>::new();
    for (module, paths) in modules {
        if let Some(name) = child(module) {
            let others = paths.iter().filter_map(child).filter(|other| *other != name);
            needs.entry(name.clone()).or_default().extend(others);
        }
    }
    let is_free =
        |needs: &BTreeMap<_, _>, all: &BTreeSet<_>| !all.iter().any(|n| needs.contains_key(n));
    while let Some((free, _)) = needs.iter().find(|(_, all)| is_free(&needs, all)) {
        needs.remove(&free.clone());
    }
    needs.into_keys().collect()
}

#[test]
fn no_crate_and_no_folder_of_strategies_has_a_circle() {
    for directory in ["gen", "gen/math", "gen/software", "gen/files", "gen/circuits"] {
        let mut modules = BTreeMap::new();
        uses(&root().join(directory).join("src"), &Vec::new(), &mut modules);
        assert!(modules.values().any(|paths| !paths.is_empty()), "{directory}");
        for parent in modules.keys().filter(|m| m.first().is_none_or(|top| top == "strategy")) {
            assert_eq!(entangled(&modules, parent), [""; 0], "in {directory} {parent:?}");
        }
    }
}

#[test]
fn a_circle_through_a_folder_is_found() {
    let directory = tempfile::tempdir().unwrap();
    for (file, text) in [
        ("a.rs", "use crate::{b::inner::F, c};"),
        ("b/inner.rs", "fn f() { super::super::a::g() }"),
        ("c.rs", "use std::a;"),
    ] {
        gfsmith_tests::write(&directory.path().join(file), text);
    }
    let mut modules = BTreeMap::new();
    uses(directory.path(), &Vec::new(), &mut modules);
    assert_eq!(entangled(&modules, &[]), ["a", "b"]);
}

#[test]
fn the_attribute_builds_no_circuit_template_or_command() {
    let mut tree = std::process::Command::new(env!("CARGO"));
    tree.current_dir(root()).args(["tree", "--offline", "-pgfsmith", "-enormal", "--prefix=none"]);
    let tree = gfsmith_tests::run(&mut tree, "");
    let ours = tree.lines().filter_map(|line| line.split(' ').next()?.strip_prefix("gfsmith-"));
    assert_eq!(BTreeSet::from_iter(ours), ["macros", "math", "software"].into());
}
