//! Checked code as files: C headers, and Rust that is laid out for people.
//!
//! This crate is a part of `gfsmith-gen`, and has no stable API of its own.

pub mod banner;
pub mod c;
mod field;
mod map;
pub mod mark;
mod output;
pub mod routine;
pub mod rust;

pub use field::field_pages;
pub use map::map_pages;
pub use output::{File, Language, render};
