//! The loops along slices, and the public functions that run them.

mod api;
mod block;
mod layers;
mod packed;
pub(crate) mod pass;
mod planes;
pub(crate) mod scalings;
mod shapes;
mod stages;
mod stream;

pub use block::Block;
pub use layers::{each_block, short_blocks};
pub use packed::{Cells, are_equal_cells, cells, cells_mut, read_blocks, write_blocks};
pub use pass::{Pass, has_vectors, pass, pass_on_vectors};
pub use planes::on_planes;
pub use scalings::{Scaling, apply_scalings};
pub use shapes::{Matrices, after, check_shape, product_shape, system_columns};
pub use stages::each_stretch;
pub use stream::{
    Element, Plain, Stream, add, bits_of, bundle, check_lengths, length, set_bundle, unrolled,
    value_at,
};
