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
//! - `templates` or `pretty`: `generate`, for C and Rust files. With neither there is only
//!   [`expand`], which gives tokens.
//! - `cli` (default): those, circuits, and the `gfsmith` command.
//!
//! A build script needs one of the first two, and no default features.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod describe;
#[cfg(feature = "templates")]
mod generate;
#[cfg(feature = "cli")]
mod search;
mod verify;

pub use describe::{Description, NormalFacts, SliceLayout, Variant, describe, strategies};
pub use gfsmith_math::spec::{Error, Key, Place, Spec, SpecFile, Value, read_text};
pub use gfsmith_software::emit::RustItem;
pub use gfsmith_software::pipeline::{Side, embed, expand};
pub use gfsmith_software::program::Cost;
pub use gfsmith_software::strategy::BaseCounts;
pub use verify::verify;
#[cfg(feature = "templates")]
pub use {
    generate::generate,
    gfsmith_files::{File, Language},
};
