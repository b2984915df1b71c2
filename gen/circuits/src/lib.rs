//! Circuits of gates: their search, their proofs, and the languages that they are printed in.
//!
//! This crate is a part of `gfsmith-gen`, and has no stable API of its own.

pub mod circuit;
pub mod clocked;
pub mod emit;
pub mod netlist;
pub mod recipe;
pub mod task;
