//! The drivers that run whole registers over constant tables.

mod matrix;
mod planes;
mod rows;

pub use matrix::{Diagonals, Within, apply_matrix};
pub use planes::apply_planes;
pub use rows::{Rows, sum_rows};
