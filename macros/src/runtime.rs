//! Generated code says `::gfsmith`. A user's crate may know it by another name.

use std::path::{Path, PathBuf};

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use toml::de::{DeTable, DeValue};

/// The tokens, with the name that the user's `Cargo.toml` gives the dependency.
pub fn by_its_name(tokens: TokenStream) -> TokenStream {
    let directory = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    match directory.and_then(|directory| dependency_name(&directory)) {
        Some(name) if name != "gfsmith" => rename(tokens, &name.replace('-', "_")),
        _ => tokens,
    }
}

/// The key under which the package in a directory depends on `gfsmith`.
fn dependency_name(directory: &Path) -> Option<String> {
    let read = |directory: &Path| std::fs::read_to_string(directory.join("Cargo.toml")).ok();
    let texts: Vec<String> = directory.ancestors().filter_map(read).collect();
    let parse = |text| Some(DeValue::Table(DeTable::parse(text).ok()?.into_inner()));
    let manifests: Vec<DeValue> = texts.iter().map(String::as_str).filter_map(parse).collect();
    let (own, workspace) = (manifests.first()?, manifests.iter().find_map(|m| get(m, "workspace")));
    let places = [own].into_iter().chain(entries(own, "target").map(|(_, place)| place));
    let mut all = places.flat_map(|place| {
        ["dependencies", "dev-dependencies"].into_iter().flat_map(move |kind| entries(place, kind))
    });
    let is_gfsmith = |&(key, entry): &(&str, &DeValue)| {
        let inherited = || get(get(workspace?, "dependencies")?, key);
        let entry = get(entry, "workspace").and_then(|_| inherited()).unwrap_or(entry);
        get(entry, "package").and_then(DeValue::as_str).unwrap_or(key) == "gfsmith"
    };
    all.find(is_gfsmith).map(|(key, _)| key.to_owned())
}

fn get<'a, 'i>(table: &'a DeValue<'i>, key: &str) -> Option<&'a DeValue<'i>> {
    table.get(key).map(|value| value.get_ref())
}

fn entries<'a, 'i>(
    table: &'a DeValue<'i>,
    key: &'a str,
) -> impl Iterator<Item = (&'a str, &'a DeValue<'i>)> {
    let all = get(table, key).and_then(DeValue::as_table).into_iter().flatten();
    all.map(|(key, value)| (&**key.get_ref(), value.get_ref()))
}

fn rename(tokens: TokenStream, name: &str) -> TokenStream {
    let mut after_colon = false;
    let renamed = |token: TokenTree| {
        let is_colon = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == ':');
        match (std::mem::replace(&mut after_colon, is_colon), token) {
            (true, TokenTree::Ident(ident)) if ident == "gfsmith" => {
                Ident::new(name, ident.span()).into()
            }
            (_, TokenTree::Group(group)) => {
                let mut inner = Group::new(group.delimiter(), rename(group.stream(), name));
                inner.set_span(group.span());
                inner.into()
            }
            (_, other) => other,
        }
    };
    tokens.into_iter().map(renamed).collect()
}

#[cfg(test)]
mod tests {
    use super::dependency_name;

    #[test]
    fn the_name_is_found_in_each_kind_of_table_and_through_the_workspace() {
        let root = tempfile::tempdir().unwrap();
        let member = root.path().join("member");
        std::fs::create_dir(&member).unwrap();
        let shared = "[workspace.dependencies]\nours = { package = 'gfsmith' }\nother = '1'";
        std::fs::write(root.path().join("Cargo.toml"), shared).unwrap();
        for (manifest, name) in [
            ("[dependencies]\ngfsmith = '1'", Some("gfsmith")),
            ("[dev-dependencies.my-fields]\npackage = 'gfsmith'", Some("my-fields")),
            ("[target.'cfg(unix)'.dependencies]\ngf = { package = 'gfsmith' }", Some("gf")),
            ("[dependencies]\nother.workspace = true\nours.workspace = true", Some("ours")),
            ("[dependencies]\ngfsmith = { package = 'other' }", None),
        ] {
            std::fs::write(member.join("Cargo.toml"), manifest).unwrap();
            assert_eq!(dependency_name(&member).as_deref(), name, "{manifest}");
        }
    }
}
