//! Arithmetic on residues, for fields of odd characteristic.

mod field;
mod modulo;
mod product;
mod residues;

pub use field::Reduced;
pub use residues::{residues8, residues16, residues32};
