//! The loops that kernels run over constant tables.

mod indexed;
mod matrix;
mod planes;
mod rows;
mod windows;

pub use indexed::{apply_tables, invert_by_euclid, multiply_by_logs};
pub use matrix::{Diagonals, Within, apply_matrix};
pub use planes::apply_planes;
pub use rows::{Rows, sum_rows};
pub use windows::sum_windows;
