//! Somebody else's circuit, after synthesis has hidden its XORs.

mod aiger;
mod degrees;
mod rare;

pub use aiger::{MOST_BYTES, read};
pub use degrees::{Degrees, MOST_DEGREE};
pub use rare::inputs_that_set;
