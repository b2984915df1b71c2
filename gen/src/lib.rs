//! The gfsmith generator, as a library.
//!
//! ```text
//! text -> Spec -> Field -> Formula -> a program, for a Target -> (checked) -> Rust | C | circuits
//! ```
//!
//! ```
//! # #[cfg(feature = "templates")] {
//! use gfsmith_gen::{Language, Spec, generate};
//!
//! let spec: Spec = "preset = 'nist-233'".parse().unwrap();
//! let files = generate(&spec, Language::C, "f233").unwrap();
//! assert_eq!(files[0].name, "f233.h");
//! # }
//! ```
//!
//! # Features
//!
//! - `templates`: `generate`, for C. Without it there is only [`expand`], which gives tokens.
//! - `pretty`: that, and Rust as a file.
//! - `cli` (default): those, circuits, and the `gfsmith` command.
//!
//! A build script needs one of the first two, and no default features.

// A build without the command leaves some of the crate's internals without a caller.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algebra;
mod emit;
mod field;
mod formula;
mod pipeline;
mod program;
#[cfg(feature = "cli")]
mod search;
mod spec;
mod strategy;
mod target;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[doc(hidden)]
pub use emit::Derives;
pub use emit::{File, Language, RustItem};
#[cfg(feature = "templates")]
pub use pipeline::generate;
#[cfg(feature = "mutants")]
#[doc(hidden)]
pub use pipeline::mutants;
pub use pipeline::{
    Description, NormalFacts, Side, Variant, describe, embed, expand, strategies, verify,
};
pub use program::Cost;
pub use spec::{Error, Key, Place, Spec, SpecFile, Value, read_text};
pub use strategy::BaseCounts;
