//! Products in a polynomial basis.

pub mod by_clmul;
pub mod reduction;
pub mod shift_add;
