//! Inverses, square roots, the quadratic solver and products by constants, on any product.

pub mod inverse;
pub mod linear_ops;
pub mod quadratic;
