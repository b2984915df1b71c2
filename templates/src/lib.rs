//! The layout of the C that gfsmith generates: Tera templates, and the values that they show.
//!
//! This crate is a part of `gfsmith-gen`, and has no stable API of its own.

use serde::Serialize;
use tera::{Context, Tera};

/// The primitives that every header carries.
const LANES: &str = include_str!("../c/lanes.h");

const TEMPLATES: [(&str, &str); 5] = [
    ("banner", include_str!("../c/banner.tera")),
    ("kernels", include_str!("../c/kernels.h.tera")),
    ("encoding", include_str!("../c/encoding.h.tera")),
    ("header", include_str!("../c/header.h.tera")),
    ("test", include_str!("../c/test.c.tera")),
];

/// A field's C header and self-test. Every text is safe to print as it is.
#[derive(Debug, Serialize)]
pub struct CField {
    /// What every name starts with.
    pub name: String,
    /// The lines of the comment at the top.
    pub header: Vec<String>,
    /// The resolved spec, escaped for a string literal.
    pub spec: String,
    /// The bits in an element.
    pub degree: usize,
    /// Whether coordinate 0 is the top bit.
    pub msb: bool,
    /// The bytes in an encoding.
    pub bytes: usize,
    /// The hex digits in an encoding.
    pub digits: usize,
    /// The width of the words that store an element.
    pub word_bits: usize,
    /// The number of those words.
    pub words: usize,
    /// The words of one.
    pub one: Vec<String>,
    /// The words of the mask whose bits add up to the trace.
    pub trace_mask: Vec<String>,
    /// The kernels, callees first.
    pub functions: Vec<CFunction>,
    /// The public functions that run kernels.
    pub operations: Vec<COperation>,
    /// The self-test's cases.
    pub cases: Vec<CCase>,
}

/// A kernel.
#[derive(Debug, Serialize)]
pub struct CFunction {
    /// Its name, after the field's.
    pub name: String,
    /// Its postcondition.
    pub doc: String,
    /// 1 or 2.
    pub operands: usize,
    /// Whether it has carry-less products, and so takes a back end.
    pub clmul: bool,
    /// Whether it is kept out of its callers.
    pub outlined: bool,
    /// Its constant tables.
    pub tables: Vec<CTable>,
    /// Its statements and comments.
    pub lines: Vec<String>,
}

/// A constant table.
#[derive(Debug, Serialize)]
pub struct CTable {
    /// Its name.
    pub name: &'static str,
    /// The type of an entry.
    pub element: &'static str,
    /// Its entries, a line's worth at a time.
    pub rows: Vec<String>,
}

/// A public function that runs a kernel.
#[derive(Debug, Serialize)]
pub struct COperation {
    /// Its name, after the field's.
    pub name: String,
    /// Its postcondition.
    pub doc: String,
    /// The kernel's name.
    pub kernel: String,
    /// Whether it takes two operands.
    pub binary: bool,
    /// `plain`, `inline` or `call`: how it finds its back end.
    pub dispatch: &'static str,
}

/// Operands and results, in hex.
#[derive(Debug, Serialize)]
pub struct CCase {
    /// The first operand.
    pub a: String,
    /// The second operand.
    pub b: String,
    /// a + b.
    pub sum: String,
    /// a * b.
    pub product: String,
    /// a * a.
    pub square: String,
    /// The trace of a.
    pub trace: u32,
}

impl CField {
    /// The text of `NAME.h`.
    pub fn header_file(&self) -> String {
        self.render("header")
    }

    /// The text of `NAME_test.c`.
    pub fn test_file(&self) -> String {
        self.render("test")
    }

    fn render(&self, template: &str) -> String {
        let mut tera = Tera::new();
        tera.global_context().insert("lanes", LANES);
        let text = tera
            .add_raw_templates(TEMPLATES)
            .and_then(|()| tera.render(template, &Context::from_serialize(self)?))
            .expect("the built-in templates show these values");
        text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }
}
