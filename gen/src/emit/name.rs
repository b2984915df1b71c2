//! The name of a generated field, which becomes identifiers and file names.

use crate::spec::{Error, quoted};

const LONGEST: usize = 64;

/// Rust's keywords, and the names that generated Rust relies on.
const RUST: &str = "abstract as async await become bool box break char const continue core crate do \
    dyn else enum extern f32 f64 false final fn for gen gfsmith kernels v1 i128 i16 i32 i64 i8 \
    if impl in isize let loop macro match mod move mut override priv pub ref return self Self static \
    str struct super trait true try type typeof u128 u16 u32 u64 u8 unsafe unsized use usize \
    virtual where while yield";

/// C's keywords, and the names whose `NAME_t` or `NAME.h` the standard headers have.
const C: &str = "alignas alignof asm auto bool break case char const constexpr continue default do \
    double else enum extern false float for goto if inline int long nullptr register restrict return \
    short signed sizeof static static_assert struct switch thread_local true typedef typeof union \
    unsigned void volatile while gfsmith1 size ssize off fpos ptrdiff wchar max_align intptr uintptr \
    intmax uintmax int8 int16 int32 int64 uint8 uint16 uint32 uint64 stddef stdint stdio string";

/// Refuses a name that is no identifier, or that `language` (`rust` or `c`) has a use for.
pub fn check_name(name: &str, language: &str) -> Result<(), Error> {
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_identifier || name.len() > LONGEST {
        return Err(Error::new(format!("the name {} is not an identifier", quoted(name))).help(
            format!("use a letter, then letters, digits or underscores: {LONGEST} at most"),
        ));
    }
    let (reserved, title) = if language == "rust" { (RUST, "Rust") } else { (C, "C") };
    if reserved.split_whitespace().any(|word| word == name) {
        return Err(Error::new(format!(
            "the name `{name}` is a keyword or is reserved in {title}"
        ))
        .help(format!("choose another, such as `gf_{name}`")));
    }
    Ok(())
}
