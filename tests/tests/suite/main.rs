//! The end-to-end tests, in one program so that they are linked once and share the cores.

#[path = "../shell/mod.rs"]
mod shell;

mod api;
mod bases;
mod bench;
mod clocking;
mod combinations;
mod command;
mod constant_time;
mod conversions;
mod datapaths;
mod ecosystem;
mod environments;
mod formulas;
mod gates;
mod gfni;
mod headers;
mod interpreted;
mod layers;
mod limits;
mod long_runs;
mod manual;
mod matrix;
mod misreads;
mod names;
mod odd;
mod options;
mod overwriting;
mod picks;
mod powers;
mod projects;
mod proofs;
mod properties;
mod published;
mod self_dual;
mod small_cpus;
mod spellings;
mod stages;
mod subfield_slices;
mod targets;
mod traits;
mod ui;
mod user_programs;
mod vectors;
mod verilog;
