//! The layout of the C that gfsmith generates: Tera templates, and the values that they show.
//!
//! This crate is a part of `gfsmith-gen`, and has no stable API of its own.

use std::collections::BTreeMap;

use serde::Serialize;
use tera::{Context, Tera};

/// The primitives that every header carries.
const LANES: &str = include_str!("../c/lanes.h");

const TEMPLATES: [(&str, &str); 7] = [
    ("banner", include_str!("../c/banner.tera")),
    ("kernels", include_str!("../c/kernels.h.tera")),
    ("encoding", include_str!("../c/encoding.h.tera")),
    ("field", include_str!("../c/field.h.tera")),
    ("field_test", include_str!("../c/field_test.c.tera")),
    ("conversion", include_str!("../c/conversion.h.tera")),
    ("conversion_test", include_str!("../c/conversion_test.c.tera")),
];

/// What every header has: a type and its kernels. Every text is safe to print as it is.
#[derive(Debug, Serialize)]
pub struct CModule {
    /// What every name starts with.
    pub name: String,
    /// The lines of the comment at the top.
    pub header: Vec<String>,
    /// The bits in a value.
    pub degree: usize,
    /// The bytes in an encoding.
    pub bytes: usize,
    /// The width of the words that store a value.
    pub word_bits: usize,
    /// The number of those words.
    pub words: usize,
    /// The kernels, callees first.
    pub functions: Vec<CFunction>,
    /// The functions that run kernels.
    pub operations: Vec<COperation>,
}

/// The rest of a field's files.
#[derive(Debug, Serialize)]
pub struct CField {
    /// The resolved spec, escaped for a string literal.
    pub spec: String,
    /// Whether coordinate 0 is the top bit.
    pub msb: bool,
    /// Whether the operations `enter` and `leave` stand between encodings and what is stored.
    pub working: bool,
    /// The hex digits in an encoding.
    pub digits: usize,
    /// Which operations the spec asks for.
    pub has: BTreeMap<&'static str, bool>,
    /// One, and any other constants.
    pub constants: Vec<CConstant>,
    /// The words of the mask whose bits add up to the trace.
    pub trace_mask: Vec<String>,
    /// The self-test's cases.
    pub cases: Vec<CCase>,
}

/// The rest of a conversion's files.
#[derive(Debug, Serialize)]
pub struct CConversion {
    /// The source's degree.
    pub source: usize,
    /// The bytes in an encoding of the source.
    pub source_bytes: usize,
    /// The bytes of elements and of their images.
    pub cases: Vec<Vec<String>>,
}

/// An element that has a function of its own.
#[derive(Debug, Serialize)]
pub struct CConstant {
    /// Its name, after the field's.
    pub name: String,
    /// What it is.
    pub doc: String,
    /// Its words.
    pub words: Vec<String>,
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
    /// a, b, a + b, a * b and a * a.
    pub values: Vec<String>,
    /// The trace of a.
    pub trace: u32,
}

impl CModule {
    /// The texts of a field's `NAME.h` and `NAME_test.c`.
    pub fn field_files(&self, field: &CField) -> [String; 2] {
        ["field", "field_test"].map(|template| self.render(template, field))
    }

    /// The texts of a conversion's `NAME.h` and `NAME_test.c`.
    pub fn conversion_files(&self, conversion: &CConversion) -> [String; 2] {
        ["conversion", "conversion_test"].map(|template| self.render(template, conversion))
    }

    fn render(&self, template: &str, rest: &impl Serialize) -> String {
        let mut tera = Tera::new();
        tera.global_context().insert("lanes", LANES);
        let rendered = tera.add_raw_templates(TEMPLATES).and_then(|()| {
            let mut context = Context::from_serialize(self)?;
            context.extend(Context::from_serialize(rest)?);
            tera.render(template, &context)
        });
        let text = rendered.unwrap_or_else(|error| panic!("a built-in template is wrong: {error}"));
        text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }
}
