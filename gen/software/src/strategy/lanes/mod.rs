//! From a binary field to a program on lanes of 128 bits.

pub mod basis_change;
mod catalog;
mod clmul;
mod conversion;
mod halves;
mod linear;
mod machine;
mod normal;
mod planner;
mod polynomial;
mod slices;
mod tower;
mod unary;
mod values;

pub use conversion::conversion;
pub use machine::{all, pick};
