//! The struct's derives: gfsmith absorbs those whose traits it implements, and leaves the others.

use std::collections::BTreeSet;

use gfsmith_software::emit::Derives;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Meta, Path, Result, Token};

/// The derives that gfsmith implements, the crates that offer them, and the feature that they need.
const OWN: [(&str, &str, Option<&str>); 4] = [
    ("Clone Copy Debug Default Eq Hash Ord PartialEq PartialOrd", "core std derive_more", None),
    ("Serialize Deserialize", "serde serde_derive serde_core", Some("serde")),
    ("Zeroize", "zeroize zeroize_derive", Some("zeroize")),
    ("Pod Zeroable", "bytemuck bytemuck_derive", Some("bytemuck")),
];

/// Options of a derive that mean nothing for an element, which is one value with no fields.
const IDLE: &str = "transparent crate rename rename_all deny_unknown_fields bound expecting";
/// Options with which serde's derive goes through another type, and so works on this struct.
const THROUGH: &str = "from try_from into";

fn has(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// The options in `#[helper(...)]`.
fn options(attributes: &[Attribute], helper: &str) -> Result<Vec<Path>> {
    let mut options = Vec::new();
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident(helper)) {
        let list = attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)?;
        options.extend(list.iter().map(|option| option.path().clone()));
    }
    Ok(options)
}

fn last_name(path: &Path) -> String {
    path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default()
}

/// If a derive is of a trait that gfsmith implements: its feature, and whether the path says so.
/// A bare name, or one from the user's own crate, is taken to be the usual one.
fn recognise(path: &Path) -> Option<(Option<&'static str>, bool)> {
    let (_, crates, feature) = OWN.iter().find(|(names, ..)| has(names, &last_name(path)))?;
    let modules: Vec<String> =
        path.segments.iter().map(|segment| segment.ident.to_string()).collect();
    // A second version of a dependency is often called `serde1`.
    let is_named = modules
        .iter()
        .any(|name| has(crates, name.trim_matches(|c: char| c == '_' || c.is_ascii_digit())));
    (is_named || modules.len() == 1 || has("crate self super", &modules[0]))
        .then_some((*feature, is_named))
}

pub struct Absorbed {
    /// The attributes that stay.
    pub attributes: TokenStream,
    /// Items that fail to compile without the features that the absorbed derives need.
    pub needs: TokenStream,
    pub derives: Derives,
}

impl Absorbed {
    pub fn new(attributes: &[Attribute], traits: Option<&[String]>) -> Result<Self> {
        let is_through = |option: &Path| has(THROUGH, &last_name(option));
        let serde_itself = options(attributes, "serde").is_ok_and(|all| all.iter().any(is_through));
        let (mut kept, mut features, mut names) = (Vec::new(), BTreeSet::new(), Vec::new());
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("derive")) {
            for path in
                attribute.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated)?
            {
                match recognise(&path) {
                    None => kept.push(path),
                    Some((Some("serde"), _)) if serde_itself => kept.push(path),
                    Some((Some(feature), is_named))
                        if traits.is_some_and(|listed| !lists(listed, feature)) =>
                    {
                        if is_named {
                            let help = format!("add \"{feature}\" to it, or remove the derive");
                            let message =
                                format!("`traits` leaves this derive out\n= help: {help}");
                            return Err(Error::new_spanned(path, message));
                        }
                        kept.push(path);
                    }
                    Some((feature, _)) => {
                        features.extend(feature);
                        names.push(last_name(&path));
                    }
                }
            }
        }
        for feature in &features {
            if let Some(option) =
                options(attributes, feature)?.iter().find(|o| !has(IDLE, &last_name(o)))
            {
                let message = "gfsmith implements this derive itself, and has no such option\n\
                               = help: remove it, or write the trait by hand with `traits = []`";
                return Err(Error::new_spanned(option, message));
            }
        }
        let is_gone = |attribute: &Attribute| {
            ["derive", "repr"].iter().chain(&features).any(|name| attribute.path().is_ident(name))
        };
        let gates = features
            .iter()
            .filter(|_| traits.is_none())
            .map(|feature| format_ident!("__gfsmith_if_{feature}"));
        let [pod, zeroable] =
            ["Pod", "Zeroable"].map(|name| names.iter().any(|absorbed| absorbed == name));
        // Another attribute macro may come before a derive, but a derive's helpers must follow it.
        let (before, after) = attributes
            .split_at(attributes.iter().position(|a| a.path().is_ident("derive")).unwrap_or(0));
        let [before, after] =
            [before, after].map(|part| part.iter().filter(|attribute| !is_gone(attribute)));
        Ok(Self {
            attributes: quote!(#(#before)* #[derive(#(#kept),*)] #(#after)*),
            needs: quote!(#(::gfsmith::#gates!(needed);)*),
            derives: Derives { pod, zeroable, serde_itself },
        })
    }
}

fn lists(traits: &[String], feature: &str) -> bool {
    traits
        .iter()
        .flat_map(|item| item.split(','))
        .any(|item| item.trim().eq_ignore_ascii_case(feature))
}
