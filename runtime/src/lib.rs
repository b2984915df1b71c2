//! Finite-field arithmetic, generated for your field.
//!
//! One attribute turns a unit struct into a field element, with operators, text and bytes:
//!
//! ```
//! # #[cfg(feature = "macros")] {
//! #[gfsmith::field(modulus = "x^8 + x^4 + x^3 + x + 1")]
//! pub struct Aes;
//!
//! assert_eq!(Aes::new(0x57) * Aes::new(0x83), Aes::new(0xc1));
//! assert_eq!(Aes::new(0x53).inv(), Some(Aes::new(0xca)));
//! # }
//! ```
//!
//! Every generated type implements [`Field`]. For a modulus that is known only at run time
//! there is [`generic::Field`].
//!
//! # Features
//!
//! - `macros` (default): the attribute. A file from `gfsmith gen --lang rust` does not need it.
//! - `portable`: use the portable path even where the CPU has a carry-less multiplier.
//! - `serde`, `rand`, `num-traits`, `subtle`, `zeroize`: the traits of those crates.
//! - `bytemuck`: `Pod`, where every bit pattern is an element and the storage is not `working`.

#![no_std]

mod defaults;
mod field;
pub mod generic;
mod packed;
pub mod sliced;
mod subfield;
mod text;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

/// Files from gfsmith 0.1.0 state no format. Each uses this macro, which says to generate it again.
#[doc(hidden)]
pub mod __v1 {
    pub use crate::__private::expect_format as used;
}

pub use field::Field;
#[cfg(feature = "macros")]
pub use gfsmith_macros::{embed, field};
pub use packed::Packed;
pub use subfield::{Coefficients, Extension, NotInSubfield};
pub use text::ParseError;

/// Names the instructions in use on this CPU: `"portable"`, `"pmull"`, `"pclmulqdq"`,
/// `"pclmulqdq-avx"`, `"pclmulqdq-avx2"` (256-bit shuffles), `"vpclmulqdq"` (and 256-bit products),
/// `"pclmulqdq-avx512"` (512-bit shuffles), `"gfni-avx2"` or `"gfni-avx512"`.
pub fn backend() -> &'static str {
    __private::backend_name()
}
