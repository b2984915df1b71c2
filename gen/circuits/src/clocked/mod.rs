//! Modules with registers: pipelines, accumulators, and digit-serial units.
//!
//! Each is a [`Machine`], which the printers print, the counts count, and the checker runs.

mod control;
mod counts;
mod inverse;
mod machine;
mod module;
mod run;
mod serial;

pub use control::{Clocking, Reset};
pub use inverse::Inverter;
pub use machine::{Flag, Machine, Net, Register, Signal, Source, Value, View};
pub use module::{Core, Module};
pub use run::Phases;
pub use serial::{Around, Loading, Serial};
