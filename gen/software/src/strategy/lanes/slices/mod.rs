//! Passes over slices, and the layouts that they keep a group of elements in.

pub mod byte_planes;
pub mod evaluation;
pub mod layout;
pub mod mixed;
pub mod offers;
pub mod packing;
pub mod pass;
pub mod planes;
pub mod scaling;
pub mod small;
pub mod winograd;
pub mod word_planes;
pub mod words;
