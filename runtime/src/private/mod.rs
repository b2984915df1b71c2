//! What generated code runs on. It is not for direct use, and changes with the generator.
//!
//! A change that generated files can notice takes a new number in [`expect_format`].

mod element;
mod kernel;
mod odd;
mod slices;
mod tables;

pub use element::*;
pub use kernel::*;
pub use odd::*;
pub use slices::*;
pub use tables::*;

pub use crate::{
    __gfsmith_binary_field as binary_field, __gfsmith_ecosystem as ecosystem,
    __gfsmith_embedding as embedding, __gfsmith_expect_format as expect_format,
    __gfsmith_integer as integer, __gfsmith_odd_field as odd_field,
    __gfsmith_operation as operation, __gfsmith_optional as optional, __gfsmith_packed as packed,
    __gfsmith_slices as slices, __gfsmith_sum_rows as sum_rows, __gfsmith_used as used,
};

/// Starts a generated file, and refuses one of another format.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_expect_format {
    (2) => {};
    ($($other:tt)*) => {
        ::core::compile_error!(
            "this file was generated for another version of gfsmith\n\
             = help: generate it again, by the command in its opening comment"
        );
    };
}
