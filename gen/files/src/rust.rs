//! Rust tokens, laid out as a file for people.

use gfsmith_software::emit::rust::COMMENT_MARK;
use gfsmith_templates::Page;
use proc_macro2::TokenStream;

/// The number that the runtime's `expect_format!` accepts.
const FORMAT: u32 = 2;

/// `NAME.rs`.
pub fn file(code: &str, name: &str, header: &[String]) -> Page {
    let page = Page::new(format!("{name}.rs"), "rust/file.rs.tera");
    let code = format!("\n::gfsmith::__private::expect_format!({FORMAT});\n{code}");
    page.set("name", name).set("header", header).set("code", &code)
}

/// Items, laid out for people.
pub fn pretty(tokens: TokenStream) -> String {
    let parsed = syn::parse2(tokens).expect("the tokens are a Rust file");
    let (mut text, mut previous) = (String::new(), "");
    let printed = prettyplease::unparse(&parsed).replace(&format!("///{COMMENT_MARK}"), "//");
    for line in printed.lines() {
        // The printer leaves no blank lines: put one before each item or phase that has a comment.
        let opens = [
            "//",
            "impl ",
            "pub struct ",
            "#[derive(",
            "#[allow(clippy::pedantic",
            "rt::binary",
            "::gfsmith::__private::used",
        ];
        let opens = opens.iter().any(|start| line.trim_start().starts_with(start));
        if previous.is_empty() || opens && previous.ends_with([';', '}']) {
            text.push('\n');
        }
        text.extend([line, "\n"]);
        previous = line;
    }
    text
}
