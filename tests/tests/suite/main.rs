//! The end-to-end tests, in one program so that they are linked once and share the cores.

#[path = "../shell/mod.rs"]
mod shell;

mod api;
mod bases;
mod bench;
mod command;
mod constant_time;
mod conversions;
mod ecosystem;
mod environments;
mod gates;
mod limits;
mod manual;
mod matrix;
mod odd;
mod options;
mod picks;
mod projects;
mod properties;
mod published;
mod released_headers;
mod self_dual;
mod slices;
mod verilog;
