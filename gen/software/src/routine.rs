//! Routines: the code that has loops, written once in a subset of Rust.
//!
//! Their text is in `routines/`. The Rust printer prints it as it stands, and `gfsmith-files` parses
//! it, in order to print it as C and to run it. docs/architecture.md describes the subset.

use gfsmith_math::algebra::Poly;

/// The routines on whole elements and on slices of them. Each calls only earlier ones.
const ON_ELEMENTS: [&str; 9] = [
    include_str!("../routines/powers.rs"),
    include_str!("../routines/conjugates.rs"),
    include_str!("../routines/roots.rs"),
    include_str!("../routines/bundles.rs"),
    include_str!("../routines/slices.rs"),
    include_str!("../routines/inverses.rs"),
    include_str!("../routines/packed.rs"),
    include_str!("../routines/horner.rs"),
    include_str!("../routines/matrices.rs"),
];
/// The routines that are the body of a kernel.
const KERNELS: [&str; 2] =
    [include_str!("../routines/residues.rs"), include_str!("../routines/tables.rs")];
/// The public routines that a C header leaves out where the spec gives their name to something else.
pub const YIELDING: [&str; 2] = ["mul_matrices", "row_reduce"];
/// The declarations of what the runtime and C's support code give to routines.
pub const PRIMITIVES: &str = include_str!("../routines/primitives.rs");

/// What a name in upper case stands for.
#[derive(Clone, PartialEq, Eq)]
pub enum Constant {
    Count(usize),
    /// Integers of this many bits.
    Table(usize, Vec<u64>),
    Element(Poly),
}

pub type Constants = Vec<(&'static str, Constant)>;

/// One function, as one field has it.
#[derive(Clone, PartialEq, Eq)]
pub struct Routine {
    /// It starts with `__` unless it is an inherent function of the Rust type.
    pub name: String,
    pub doc: String,
    /// From `fn`, or `pub fn` if C's users may call it, to the brace that opens the body.
    pub head: String,
    /// The lines between the braces.
    pub body: Vec<String>,
    pub constants: Constants,
    /// Whether it is no part of the output, and only asserts what other routines must do.
    pub is_test: bool,
}

impl Routine {
    /// The routines on elements that a field with these `flags` has.
    pub fn on_elements(flags: &[&str], constants: &Constants) -> Vec<Self> {
        ON_ELEMENTS.iter().flat_map(|text| Self::read(text, flags, constants)).collect()
    }

    /// The body of a kernel, by its name.
    pub fn kernel(name: &str, flags: &[&str], constants: Constants) -> Self {
        let start = format!("\nfn {name}(");
        let text = KERNELS.iter().find_map(|text| text.find(&start).map(|at| &text[at..]));
        let end = text.and_then(|text| text.find("\n}\n").map(|at| &text[..at + 3]));
        let routine =
            Self::read(end.expect("the kernel has a routine"), flags, &Vec::new()).remove(0);
        Self { constants, ..routine }
    }

    /// The functions of a text whose conditions hold.
    pub fn read(text: &str, flags: &[&str], constants: &Constants) -> Vec<Self> {
        let (mut all, mut doc, mut is_test) = (Vec::new(), Vec::new(), false);
        let mut lines = chosen(text, flags).into_iter();
        while let Some(line) = lines.next() {
            if let Some(text) = line.strip_prefix("/// ") {
                doc.push(text);
            } else if line == "#[test]" {
                is_test = true;
            } else if let Some((_, rest)) =
                line.split_once("fn ").filter(|_| !line.starts_with("//"))
            {
                let mut head = line.to_owned();
                while !head.ends_with('{') {
                    head += lines.next().unwrap_or("{");
                }
                let name = rest.split('(').next().unwrap_or_default().to_owned();
                let body =
                    lines.by_ref().take_while(|line| *line != "}").map(str::to_owned).collect();
                let (doc, constants) = (doc.join(" "), constants.clone());
                all.push(Self { name, doc, head, body, constants, is_test }.without_unused());
            } else {
                (doc, is_test) = (Vec::new(), false);
            }
        }
        all
    }

    /// The names of the public routines that a formula cannot have, whatever their conditions.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let rests = ON_ELEMENTS.iter().flat_map(|text| text.split("pub fn ").skip(1));
        let names = rests.filter_map(|rest| rest.trim_start_matches('_').split('(').next());
        names.filter(|name| !YIELDING.contains(name))
    }

    /// Whether its text has this name.
    pub fn mentions(&self, name: &str) -> bool {
        let is_in = |line: &String| {
            line.contains(name)
                && !line.trim_start().starts_with("//")
                && line
                    .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
                    .any(|word| word == name)
        };
        self.body.iter().any(is_in)
    }

    fn without_unused(mut self) -> Self {
        let mut constants = std::mem::take(&mut self.constants);
        constants.retain(|(name, _)| self.mentions(name));
        Self { constants, ..self }
    }
}

/// The lines of a text, without each function or statement whose `#[when(...)]` does not hold. That names flags
/// that must be set, and after `no_` those that must not.
fn chosen<'a>(text: &'a str, flags: &[&str]) -> Vec<&'a str> {
    let (mut kept, mut lines) = (Vec::new(), text.lines());
    while let Some(line) = lines.next() {
        let Some((indent, condition)) = line.split_once("#[when(") else {
            kept.push(line);
            continue;
        };
        let holds =
            |flag: &str| flags.contains(&flag.trim_start_matches("no_")) != flag.starts_with("no_");
        if !condition.trim_end_matches(")]").split(", ").all(holds) {
            let is_last = |line: &&str| {
                line.ends_with([';', '}'])
                    && line.strip_prefix(indent).is_some_and(|rest| !rest.starts_with(' '))
            };
            lines.find(is_last);
        }
    }
    kept
}
