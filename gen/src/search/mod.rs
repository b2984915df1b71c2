//! Good bases: sparse ones of GF(2^m), and the lightest self-dual ones of any field.

pub mod basis;
mod pool;
pub mod self_dual;
mod small;
