//! Linear maps: by masks or by tables, and squares.

pub mod square;
pub mod tables;
