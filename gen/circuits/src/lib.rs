//! Circuits of gates: their search, their proofs, and the languages that they are printed in.
//!
//! This crate is a part of `gfsmith-gen`, and has no stable API of its own.

pub mod circuit;
pub mod emit;
pub mod recipe;
pub mod task;
