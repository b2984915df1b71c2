//! Products in a normal basis that use its structure.

pub mod gaussian;
pub mod one_product;
pub mod rotations;
pub mod sparse_table;
