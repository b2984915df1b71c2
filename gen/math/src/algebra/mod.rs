//! Polynomials and linear maps over GF(2), on packed words; and in `dense`, over any field.
//!
//! The attribute runs this code unoptimised in every user's build, so the inner loops are plain
//! `while` loops over slices: there, each iterator adaptor would be a function call.

pub mod dense;
mod factor;
mod linear;
mod mersenne;
mod modulus;
mod poly;
mod random;

pub use factor::{
    is_irreducible, is_prime, least_factor, lightest_binary_such, lightest_irreducible,
};
pub use linear::{LinearMap, Span};
pub use mersenne::mersenne_primes;
pub use modulus::Modulus;
pub use poly::{Poly, clmul};
pub use random::Random;
