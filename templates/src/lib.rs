//! The layout of the files that gfsmith generates: Tera templates, and the values that they show.
//!
//! This crate is a part of `gfsmith-gen`, and has no stable API of its own.

mod c;
mod formulas;
mod layout;
mod support;

use std::hash::Hasher;
use std::sync::LazyLock;

use serde::Serialize;
use tera::{Context, Tera};

pub use c::*;
pub use formulas::*;

macro_rules! built_in {
    ($($path:literal)*) => {
        /// Each template's path, and its text.
        pub const BUILT_IN: &[(&str, &str)] = &[$(($path, include_str!(concat!("../", $path)))),*];
    };
}

built_in! {
    "bench/Cargo.toml.tera"
    "bench/entrant.c.tera"
    "bench/formula.c.tera"
    "bench/generic.h.tera"
    "bench/generic.rs.tera"
    "bench/main.c.tera"
    "bench/operations.c.tera"
    "bench/products.rs.tera"
    "bristol/circuit.txt.tera"
    "c/along.h.tera"
    "c/banner.tera"
    "c/bit_planes.h.tera"
    "c/checks.c.tera"
    "c/circuit.h.tera"
    "c/circuit_alone.h.tera"
    "c/circuit_test.c.tera"
    "c/conversion.h.tera"
    "c/conversion_test.c.tera"
    "c/conversion_slices.h.tera"
    "c/copies.h.tera"
    "c/dpi.c.tera"
    "c/either.h.tera"
    "c/element.h.tera"
    "c/encoding.h.tera"
    "c/field.h.tera"
    "c/field_test.c.tera"
    "c/formulas.h.tera"
    "c/function.h.tera"
    "c/kernels.h.tera"
    "c/lane.h.tera"
    "c/layer.h.tera"
    "c/matrix.h.tera"
    "c/model.h.tera"
    "c/odd.h.tera"
    "c/odd_conversion.h.tera"
    "c/odd_kernels.h.tera"
    "c/one_by_one.h.tera"
    "c/operations.h.tera"
    "c/packed.h.tera"
    "c/pass.h.tera"
    "c/plain_wide.h.tera"
    "c/primitives.h.tera"
    "c/routines.h.tera"
    "c/sample.c.tera"
    "c/slices.h.tera"
    "c/vectors.h.tera"
    "c/verdict.c.tera"
    "c/formula_calls.h.tera"
    "c/slice_calls.h.tera"
    "c/word_encoding.h.tera"
    "c/words.h.tera"
    "hdl/timing.tera"
    "html/report.html.tera"
    "rust/banner.tera"
    "rust/file.rs.tera"
    "verilog/banner.tera"
    "verilog/bench.v.tera"
    "verilog/dpi.sv.tera"
    "verilog/dpi_bench.sv.tera"
    "verilog/handshake.tera"
    "verilog/harness.tera"
    "verilog/module.v.tera"
    "verilog/vectors.txt.tera"
    "vhdl/banner.tera"
    "vhdl/bench.vhd.tera"
    "vhdl/entity.vhd.tera"
    "vhdl/handshake.tera"
}

/// A hash of a text, which is the same on every machine.
pub fn digest(text: &str) -> u64 {
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(text.as_bytes());
    hasher.finish()
}

/// A file that is yet to be laid out.
pub struct Page {
    /// The file's name.
    pub file: String,
    /// Lines that end it, whatever its template says.
    pub ending: Vec<String>,
    template: &'static str,
    context: Context,
    absent: &'static [&'static str],
}

impl Page {
    /// The file of this name, by the template at this path.
    pub fn new(file: String, template: &'static str) -> Self {
        Self { file, ending: Vec::new(), template, context: Context::new(), absent: &[] }
    }

    /// Leaves out the back ends that these macros stand for.
    #[must_use]
    pub fn without(self, absent: &'static [&'static str]) -> Self {
        Self { absent, ..self }
    }

    /// Adds the fields of a struct or a map to what the template sees.
    #[must_use]
    pub fn with(mut self, values: &impl Serialize) -> Self {
        self.context.extend(Context::from_serialize(values).expect("the values have names"));
        self
    }

    /// Adds one value.
    #[must_use]
    pub fn set(mut self, name: &'static str, value: &(impl Serialize + ?Sized)) -> Self {
        self.context.insert(name, value);
        self
    }
}

/// The built-in templates, of which a user may replace or add some.
#[derive(Default)]
pub struct Templates {
    /// Paths and texts.
    pub custom: Vec<(String, String)>,
}

/// The built-in templates, which are parsed once however many files there are.
static PARSED: LazyLock<Tera> = LazyLock::new(|| parse(&[]).expect("the built-in templates parse"));

fn parse(custom: &[(String, String)]) -> Result<Tera, tera::Error> {
    let mut tera = Tera::new();
    tera.autoescape_on([".html.tera"]);
    let shared = [("base", support::BASE), ("interface", layout::INTERFACE)];
    for (name, text) in support::MARKS.into_iter().chain(shared) {
        tera.global_context().insert(name, text);
    }
    let kept = BUILT_IN.iter().filter(|(path, _)| custom.iter().all(|own| own.0 != *path));
    let custom = custom.iter().map(|(path, text)| (path.as_str(), text.as_str()));
    tera.add_raw_templates(kept.copied().chain(custom))?;
    Ok(tera)
}

impl Templates {
    /// The text of a page, or else what is wrong with a template.
    pub fn render(&self, page: &Page) -> Result<String, String> {
        let render = |tera: &Tera| tera.render(page.template, &page.context);
        let text = match &self.custom[..] {
            [] => render(&PARSED),
            custom => parse(custom).and_then(|tera| render(&tera)),
        };
        let text =
            text.map_err(|error| error.to_string().trim_start_matches("error: ").to_owned())?;
        let text = support::complete(&text, page.absent);
        let is_c = page.file.ends_with(".h") || page.file.ends_with(".c");
        let text =
            support::tagged(&if is_c { layout::with_interface(&text) } else { text }, page.absent);
        let text = if is_c { layout::fitted(&text) } else { text };
        let lines = text.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]);
        Ok(lines.chain(page.ending.iter().map(String::as_str)).collect())
    }
}
