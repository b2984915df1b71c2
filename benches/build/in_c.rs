//! Builds a header's timed loops into the benchmarks.

use std::path::Path;
use std::{env, fs};

use gfsmith_gen::{Language, Spec, generate};

pub const LOOPS: &str = include_str!("../src/loops.c");

pub fn is_native() -> bool {
    env::var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("target-cpu=native"))
}

pub fn write_header(spec: &Spec, name: &str, out: &Path) {
    let header = generate(spec, Language::C, name).unwrap().remove(0);
    fs::write(out.join(&header.name), header.text).unwrap();
}

/// Compiles `loops` after the header `name`: with `-O2` alone, or for this CPU when the Rust is.
pub fn compile(name: &str, loops: &str, compiler: &str, out: &Path) -> Result<(), cc::Error> {
    let source = out.join(format!("{name}.c"));
    fs::write(&source, format!("#include \"{name}.h\"\n#define F(x) {name}_##x\n{loops}")).unwrap();
    let mut build = cc::Build::new();
    if is_native() {
        build.flag("-march=native");
    }
    build.compiler(compiler).inherit_rustflags(false).opt_level(2).file(source).try_compile(name)
}
