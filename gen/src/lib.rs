//! The gfsmith generator, as a library.
//!
//! ```text
//! text -> Spec -> Field -> Program -> (checked) -> Rust | C
//! ```
//!
//! ```
//! # #[cfg(feature = "templates")] {
//! use gfsmith_gen::{Key, Language, Spec, generate};
//!
//! let mut spec = Spec::default();
//! spec.set(Key::Preset, "nist-233");
//! let files = generate(&spec, Language::C, "f233").unwrap();
//! assert_eq!(files[0].name, "f233.h");
//! # }
//! ```
//!
//! # Features
//!
//! - `pretty`: Rust as a file. Without it there is only [`expand`], which gives tokens.
//! - `templates`: C.
//! - `cli` (default): both, and the `gfsmith` command.

// A build without the command leaves some of the crate's internals without a caller.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algebra;
mod emit;
mod field;
mod pipeline;
mod program;
#[cfg(feature = "cli")]
mod search;
mod spec;
mod strategy;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use emit::{File, Language, RustItem};
#[cfg(feature = "templates")]
pub use pipeline::generate;
pub use pipeline::{
    Description, NormalFacts, Side, Variant, describe, embed, expand, strategies, verify,
};
pub use program::Cost;
pub use spec::{Error, Key, Place, Spec, SpecFile, Value, read_text};
pub use strategy::BaseCounts;
