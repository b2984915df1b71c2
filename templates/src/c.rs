//! The values that the C templates for kernels show.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::CFormula;

/// What every header has: a type and its kernels. Every text is safe to print as it is.
#[derive(Debug, Default, Serialize)]
pub struct CModule {
    /// What every name starts with.
    pub name: String,
    /// The lines of the comment at the top.
    pub header: Vec<String>,
    /// The coordinates of a value.
    pub degree: usize,
    /// The width of the words that store a value.
    pub word_bits: usize,
    /// The number of those words.
    pub words: usize,
    /// The product's kernels from the top down, and then the others, callees first.
    pub functions: Vec<CFunction>,
    /// The functions that wide registers run too.
    pub widths: Vec<CWidth>,
    /// The functions that run kernels on elements.
    pub operations: Vec<COperation>,
    /// The unreduced product and its reduction, if there are such.
    pub halves: Option<[CRun; 2]>,
    /// The formulas along slices.
    pub loops: Vec<CLoop>,
    /// Whether the kernels are on residues. The rest is only for those.
    pub odd: bool,
    /// p.
    pub characteristic: u32,
    /// The length of p.
    pub shift: u32,
    /// The reciprocals of p, for values below 2^31, 2^63 and 2^64.
    pub reciprocals: [String; 3],
}

/// What a field's files show beside its kernels.
#[derive(Debug, Serialize)]
pub struct CField {
    /// The resolved spec, escaped for a string literal.
    pub spec: String,
    /// The length of the largest encoding.
    pub bits: usize,
    /// Whether coordinate 0 is the top bit.
    pub msb: bool,
    /// Whether the operations `enter` and `leave` stand between encodings and what is stored.
    pub working: bool,
    /// Which operations the spec asks for.
    pub has: BTreeMap<String, bool>,
    /// One, and any other constants.
    pub constants: Vec<CConstant>,
    /// The words of the mask whose bits add up to the trace.
    pub trace_mask: Vec<String>,
    /// The routines that every CPU has, and then those of `functions` and of `small` alone. Each one's
    /// name is its whole declaration.
    pub routines: [Vec<CFunction>; 3],
    /// The primitives that routines call, of those that a header has only for them.
    pub calls: Vec<&'static str>,
    /// The code on 32-bit words, if there is such.
    pub small: Option<CWords>,
    /// For odd p, the kernels and loops on vectors, if there are such.
    pub vectors: Option<CModule>,
    /// Whether the spec has given up constant time.
    pub leaks: bool,
    /// The elements in a block of the packed type, if there is one.
    pub block: Option<usize>,
    /// Whether the code on lanes has passes of its own for such blocks.
    pub has_packing: bool,
    /// Whether there is code on lanes.
    pub has_lanes: bool,
    /// The spec's formulas.
    pub formulas: Vec<CFormula>,
    /// The formulas in code on words, or on residues.
    pub small_formulas: Vec<CFormula>,
    /// The self-test's cases.
    pub cases: Vec<CCase>,
}

/// A field's code on 32-bit words.
#[derive(Debug, Serialize)]
pub struct CWords {
    /// The words of an element.
    pub words: usize,
    /// From the product down. Each one's name is its whole declaration.
    pub functions: Vec<CFunction>,
    /// The functions that run kernels on elements.
    pub operations: Vec<CWordsOperation>,
    /// The loops on a packed type's planes of bits.
    pub loops: Vec<CLoop>,
}

/// A function on elements, whose kernel is on words.
#[derive(Debug, Serialize)]
pub struct CWordsOperation {
    /// The name, after the field's.
    pub name: String,
    /// The result, in words.
    pub result: String,
    /// Whether users may call it.
    pub is_public: bool,
    /// The name of its kernel.
    pub kernel: String,
    /// The names of its operands.
    pub operands: Vec<String>,
}

/// Kernels for one kind of wide register.
#[derive(Debug, Serialize)]
pub struct CWidth {
    /// `YMM` or `ZMM`.
    pub register: &'static str,
    /// Callees first.
    pub functions: Vec<CFunction>,
}

/// A kernel.
#[derive(Debug, Default, Serialize)]
pub struct CFunction {
    /// The name, after the field's.
    pub name: String,
    /// The postcondition.
    pub doc: String,
    /// The names of its operands.
    pub operands: Vec<String>,
    /// Whether it has an instruction that a CPU may lack, and so takes a back end.
    pub takes_cpu: bool,
    /// Whether it has carry-less products.
    pub has_clmul: bool,
    /// Whether it is kept out of its callers.
    pub outlined: bool,
    /// What ends the name of the macro that then makes its copies.
    pub copies: &'static str,
    /// Whether the field's product needs it.
    pub in_product: bool,
    /// Whether users may call it.
    pub is_public: bool,
    /// Whether it has GFNI.
    pub gfni: bool,
    /// Whether it is a sum over rows.
    pub has_rows: bool,
    /// Whether its text is a macro of the support.
    pub is_loop: bool,
    /// The constant tables.
    pub tables: Vec<CTable>,
    /// The statements and comments.
    pub lines: Vec<String>,
}

/// A kernel, as its caller sees it.
#[derive(Debug, Serialize)]
pub struct CRun {
    /// The name.
    pub kernel: String,
    /// The names of its operands.
    pub operands: Vec<String>,
    /// The lanes or residues of the first operand, and of the result.
    pub lengths: [usize; 2],
    /// `Plain`, `Inline`, `Call` or `CallWidely`: how it finds its back end.
    pub dispatch: String,
    /// The kernel that stands in for it on a CPU with GFNI.
    pub gfni: Option<Box<CRun>>,
}

/// A function on elements.
#[derive(Debug, Serialize)]
pub struct COperation {
    /// The name, after the field's.
    pub name: String,
    /// The result, in words.
    pub result: String,
    /// Whether users may call it.
    pub is_public: bool,
    /// What the templates make of it.
    pub role: String,
    /// The kernel.
    pub run: CRun,
}

/// A formula along slices.
#[derive(Debug, Serialize)]
pub struct CLoop {
    /// The name.
    pub name: String,
    /// The result, in words.
    pub result: String,
    /// The index of its operation on single elements, if it runs that where it has no pass.
    pub each: Option<usize>,
    /// The bytes of an element of each slice: the outputs, and then the operands.
    pub sizes: Vec<usize>,
    /// Whether an element can go to any group, so that a load is a whole register.
    pub mixed: bool,
    /// The names of the inputs that vary.
    pub operands: Vec<String>,
    /// The names of the scalars.
    pub scalars: Vec<String>,
    /// Whether each result is added up.
    pub sums: Vec<bool>,
    /// The ways through groups of elements. One with GFNI comes last.
    pub passes: Vec<CPass>,
}

/// One pass over slices.
#[derive(Debug, Serialize)]
pub struct CPass {
    /// The elements in a group.
    pub group: usize,
    /// Up to this many are quicker one by one.
    pub few: usize,
    /// What the scalars go through first.
    pub prepare: Option<CRun>,
    /// What each group goes through.
    pub step: CRun,
    /// What the sums go through last.
    pub finish: Option<CRun>,
    /// Whether the step has carry-less products.
    pub clmul: bool,
    /// Whether any of the three has.
    pub any_clmul: bool,
    /// Whether wide registers pay even where those go a lane at a time.
    pub splits: bool,
    /// Whether memory holds planes that are as wide as a register.
    pub has_planes: bool,
    /// Whether it needs GFNI.
    pub gfni: bool,
    /// If it only scales: the maps into its working form and back, if it has such, and the product.
    pub scaling: Option<Vec<CRun>>,
    /// What prepares a whole group of a matrix's entries, if that is quicker.
    pub prepare_group: Option<CRun>,
}

/// An element that has a function of its own.
#[derive(Debug, Serialize)]
pub struct CConstant {
    /// The name, after the field's.
    pub name: String,
    /// What it is.
    pub doc: String,
    /// The words.
    pub words: Vec<String>,
}

/// A constant table.
#[derive(Debug, Serialize)]
pub struct CTable {
    /// The name.
    pub name: String,
    /// The type of an entry.
    pub element: String,
    /// The entries, a line's worth at a time.
    pub rows: Vec<String>,
}

/// Operands and results, in hex.
#[derive(Debug, Serialize)]
pub struct CCase {
    /// a, b, a + b, a * b and a * a.
    pub values: Vec<String>,
    /// The trace of a.
    pub trace: u32,
}
