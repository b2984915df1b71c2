//! Programs: functions that are straight-line code or a loop, on lanes, on words or on residues.
//!
//! The three kinds share their [`Code`], its builder, its order and the way that it is run. Each has
//! its own instructions, folding rules, costs and proof.

mod builder;
mod code;
mod compose;
mod cost;
mod forms;
mod function;
mod kernels;
pub mod lanes;
mod looped;
pub mod residues;
mod schedule;
mod versions;
pub mod words;

pub use builder::Builder;
pub use code::{Body, Call, Code, Isa, Node, Phase, Spelling, Value};
pub use compose::Rounds;
pub use cost::Cost;
pub use forms::{Halves, Pass, Scaling};
pub use function::{Dispatch, Function, FunctionId, Program, Signature};
pub(crate) use kernels::on_program;
pub use kernels::{Kernels, Subject};
pub use lanes::{Flaw, stored_bits};
pub use schedule::{MOST_OPERATIONS, Schedule, Statement};
pub use versions::{Class, Versions};
