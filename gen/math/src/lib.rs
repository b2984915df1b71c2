//! The mathematics of gfsmith: algebra, specs, fields and formulas. It knows no CPU and no language.
//!
//! This crate is a part of `gfsmith-gen`, and has no stable API of its own.

pub mod algebra;
pub mod field;
pub mod formula;
pub mod spec;
