//! The loops along slices, and the public functions that run them.

mod api;
mod block;
mod layers;
pub(crate) mod pass;
pub(crate) mod scalings;
mod stream;

pub use block::Block;
pub use layers::{each_block, short_blocks};
pub use pass::{Pass, pass};
pub use scalings::{Scaling, apply_scalings};
pub use stream::{Element, Stream, add, check_lengths, check_shape, length};
