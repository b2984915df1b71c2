//! From a field to checked code for a CPU, and to Rust tokens. The attribute needs nothing more.
//!
//! This crate is a part of `gfsmith-gen`, and has no stable API of its own.

pub mod emit;
pub mod pipeline;
pub mod program;
pub mod routine;
pub mod strategy;
pub mod target;
