//! Carry-less products of several words, on which most strategies build.

pub mod karatsuba;
pub mod product;
