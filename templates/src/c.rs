//! The values that the C templates for kernels on lanes show.

use std::collections::BTreeMap;

use serde::Serialize;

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
    /// Those that slices use, on two lanes at once.
    pub pair_functions: Vec<CFunction>,
    /// The functions that run kernels on elements.
    pub operations: Vec<COperation>,
    /// Those that run kernels on arrays of words.
    pub word_operations: Vec<COperation>,
    /// Whether there is a loop for a dense linear map.
    pub has_matrix: bool,
    /// Whether there is another constant-time loop over a table.
    pub has_loops: bool,
    /// Whether there is a loop that does not take constant time.
    pub has_leaks: bool,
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
    /// The lanes of an unreduced product, if there are such.
    pub wide: Option<usize>,
    /// The products of slices, if there are such.
    pub slices: Option<CSlices>,
    /// The self-test's cases.
    pub cases: Vec<CCase>,
}

/// How slices are multiplied.
#[derive(Debug, Serialize)]
pub struct CSlices {
    /// The lanes of a group of elements.
    pub lanes: usize,
    /// The lanes of a dot product before its reduction.
    pub sum_lanes: usize,
    /// Whether a product by a scalar is done by byte shuffles.
    pub shuffles: bool,
    /// The elements that are inverted at once.
    pub inverse_block: usize,
    /// The loops for products and for their sum.
    pub loops: [CLoop; 2],
}

/// A loop over slices.
#[derive(Debug, Serialize)]
pub struct CLoop {
    /// Its name, after the field's.
    pub name: &'static str,
    /// `ZIP` or `DOT`.
    pub kind: &'static str,
    /// Its kernel's name.
    pub kernel: String,
    /// The lanes of that kernel's result.
    pub result: usize,
    /// Whether that takes a back end.
    pub takes_cpu: bool,
    /// Whether that has carry-less products.
    pub clmul: bool,
    /// Whether wide registers pay even where those go a lane at a time.
    pub splits: bool,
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
    /// Whether it has carry-less products or byte shuffles, and so takes a back end.
    pub takes_cpu: bool,
    /// Whether it has carry-less products.
    pub has_clmul: bool,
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
    pub name: String,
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
    /// The lanes of an operand, and of the result.
    pub lanes: [usize; 2],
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
