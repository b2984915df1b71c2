//! Products in an extension that use the levels below it.

pub mod extension;
pub mod gfni;
mod slots;
pub mod subfield;
pub mod twist;
