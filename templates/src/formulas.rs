//! The values that the C template for formulas shows.

use serde::Serialize;

use crate::CRun;

/// A formula with hidden functions of its own.
#[derive(Debug, Default, Serialize)]
pub struct CFormula {
    /// What the names of those functions end in.
    pub name: String,
    /// The formula of the spec that it is, if it is one.
    pub public: Option<CPublicFormula>,
    /// The names of the inputs that vary.
    pub operands: Vec<String>,
    /// The names of the scalars.
    pub scalars: Vec<String>,
    /// Whether each result is added up.
    pub sums: Vec<bool>,
    /// A pointer to each element of the inputs.
    pub reads: Vec<String>,
    /// A pointer to each element of the results.
    pub writes: Vec<String>,
    /// The names of its loops that have passes: along slices, and with its scalars as operands too.
    pub loops: [Option<String>; 2],
    /// The longest runs of a transform's layer that are gathered for the second of those.
    pub gathered: usize,
    /// Whether it is a packed type's twin of a formula, which takes only whole blocks.
    pub is_twin: bool,
    /// Whether it, or the formula whose twin it is, can be a layer of a transform.
    pub is_layer: bool,
    /// Whether it is ever run along slices.
    pub has_slices: bool,
    /// How it runs along slices where it has no pass, if not element by element.
    pub staged: Option<CStaged>,
    /// The formula's kernel, if it is one. If not, it is steps.
    pub fused: Option<CRun>,
    /// The length of the array that those work on, which starts with the inputs.
    pub places: usize,
    /// The steps.
    pub steps: Vec<CStep>,
    /// The place of each result.
    pub results: Vec<usize>,
}

/// One operation of a formula on whole elements.
#[derive(Debug, Serialize)]
pub struct CStep {
    /// The place of its result.
    pub place: usize,
    /// The name, after the field's.
    pub function: String,
    /// The places of its operands.
    pub reads: Vec<usize>,
    /// If it is a constant instead, its words.
    pub words: Vec<String>,
}

/// A formula of the spec, as users see it.
#[derive(Debug, Serialize)]
pub struct CPublicFormula {
    /// The formula's name.
    pub name: String,
    /// As it was typed.
    pub text: String,
    /// The names of its operands, and then of its scalars.
    pub inputs: Vec<String>,
    /// Whether it can be a layer of a transform.
    pub has_blocks: bool,
}

/// A formula as stages, each of which runs on a whole block of elements.
#[derive(Debug, Serialize)]
pub struct CStaged {
    /// The elements in a block.
    pub block: usize,
    /// The arrays that each hold a block.
    pub buffers: usize,
    /// Up to this many elements are quicker one by one.
    pub few: usize,
    /// The formula from the scalars to those of the stages, if they have any.
    pub prelude: Option<String>,
    /// The number of that formula's results.
    pub fixed: usize,
    /// The stages.
    pub stages: Vec<CStage>,
}

/// One stage of a formula.
#[derive(Debug, Serialize)]
pub struct CStage {
    /// The name of its own formula.
    pub name: String,
    /// Its results, its operands and its scalars.
    pub arguments: Vec<String>,
    /// The buffers that are inverted after it.
    pub inverted: Vec<usize>,
}
