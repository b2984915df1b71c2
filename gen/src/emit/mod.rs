//! One printer a language. Printers do no mathematics and make no choices.

#[cfg(feature = "templates")]
pub mod c;
mod name;
pub mod residues;
pub mod rust;
#[cfg(feature = "cli")]
pub mod verilog;

use crate::algebra::{LinearMap, Poly};
use crate::program::{
    Body, Code, FunctionId, Half, Halves, Node, Program, Slices, Value, lanes_for, stored_bits,
};
use crate::spec::Op;

pub use name::{check_name, name_doubt};
pub use rust::{Derives, Optional, RustItem};

/// A language to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// `NAME.rs`, which needs the crate `gfsmith`.
    #[cfg(feature = "pretty")]
    Rust,
    /// `NAME.h`, which needs nothing, and the self-test `NAME_test.c`.
    #[cfg(feature = "templates")]
    C,
    /// `NAME_mul.v`, with its test bench and vectors.
    #[cfg(feature = "cli")]
    Verilog,
}

impl Language {
    /// The value of `--lang`.
    pub fn name(self) -> &'static str {
        match self {
            #[cfg(feature = "pretty")]
            Self::Rust => "rust",
            #[cfg(feature = "templates")]
            Self::C => "c",
            #[cfg(feature = "cli")]
            Self::Verilog => "verilog",
        }
    }
}

/// A generated file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// Its name, with no directory.
    pub name: String,
    /// Its contents.
    pub text: String,
}

/// Lays pages out by a set of templates.
#[cfg(feature = "templates")]
pub fn render(
    pages: &[gfsmith_templates::Page],
    templates: &gfsmith_templates::Templates,
) -> Result<Vec<File>, crate::spec::Error> {
    let file = |page: &gfsmith_templates::Page| match templates.render(page) {
        Ok(text) => Ok(File { name: page.file.clone(), text }),
        Err(problem) => Err(crate::spec::Error::new(format!("a template is wrong: {problem}"))
            .help("`gfsmith templates` writes the built-in ones, to start from")),
    };
    pages.iter().map(file).collect()
}

/// A circuit, as the gate-level printers need it.
#[cfg(feature = "cli")]
pub struct Design<'a> {
    pub name: &'a str,
    /// The operation's name, and its result in terms of `a` and `b`.
    pub op: &'a str,
    pub result: &'a str,
    pub header: &'a [String],
    pub circuit: &'a crate::program::gates::Circuit,
    /// Operands, and last their result by the reference arithmetic.
    pub cases: &'a [Vec<Poly>],
}

/// A function of the program that gets a public name.
#[derive(Clone)]
pub struct Operation {
    /// The name of the method, or of the C function after its prefix.
    pub name: String,
    /// Its result, in terms of `a` and `b`.
    pub result: String,
    pub function: FunctionId,
}

/// The functions of a program that users reach.
#[derive(Clone)]
pub struct Operations {
    /// Those that take and give elements.
    pub plain: Vec<Operation>,
    pub halves: Option<Halves>,
    pub slices: Option<Slices>,
}

impl From<Vec<Operation>> for Operations {
    fn from(plain: Vec<Operation>) -> Self {
        Self { plain, halves: None, slices: None }
    }
}

impl Operations {
    /// Each function, with the name that it goes by in generated code.
    fn named(&self) -> Vec<(&str, FunctionId)> {
        let plain = self.plain.iter().map(|operation| (&*operation.name, operation.function));
        let halves = self.halves.iter().flat_map(|h| [("mul_wide", h.wide), ("reduce", h.reduce)]);
        let slices = (self.slices.iter()).flat_map(|s| {
            [("group_mul", s.mul), ("group_dot", s.dot.wide), ("dot_reduce", s.dot.reduce)]
        });
        plain.chain(halves).chain(slices).collect()
    }

    pub fn roots(&self) -> Vec<FunctionId> {
        self.named().into_iter().map(|(_, function)| function).collect()
    }
}

/// A program, and its operations on elements of `degree` bits.
pub struct Module<'a> {
    pub degree: usize,
    pub program: &'a Program,
    pub operations: Operations,
}

/// A plain description of a field. Elements are given as they are stored.
pub struct Facts<'a> {
    pub msb: bool,
    pub one: Poly,
    /// The bits whose XOR is the trace.
    pub trace_mask: Poly,
    /// The resolved spec, as the attribute's arguments.
    pub spec: String,
    /// What the bits of an encoding mean, in a sentence or two.
    pub encoding: String,
    pub ops: &'a [Op],
    /// Names in upper case, with their meanings and values.
    pub constants: Vec<(String, String, Poly)>,
    /// The maps from encodings to what is stored and back, if those differ.
    pub storage: Option<&'a [LinearMap; 2]>,
    /// Whether users may see the bytes of an element in memory.
    pub is_exposed: bool,
    pub optional: Optional<'a>,
    /// For `const_mul`: a modulus without its leading term, and the maps into its basis and back.
    pub flat: Option<(Poly, Option<[LinearMap; 2]>)>,
}

/// Operands with their results by the reference arithmetic, for a self-test.
pub struct Sample {
    pub a: Poly,
    pub b: Poly,
    pub product: Poly,
    pub square: Poly,
    pub trace: u32,
}

/// How an operation finds its back end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dispatch {
    /// It has no carry-less product or byte shuffle, so it needs none.
    Plain,
    /// It is short: the check and the code inline into the caller.
    Inline,
    /// A call to the copy for this CPU.
    Call,
}

impl Module<'_> {
    fn lanes(&self) -> usize {
        lanes_for(self.degree)
    }

    /// The width of the least unsigned integer type that holds an element.
    fn integer_bits(&self) -> Option<usize> {
        (self.degree <= 128).then(|| stored_bits(self.degree))
    }

    /// The elements that `inv_slice` inverts at once. It keeps two arrays of them on the stack.
    fn inverse_block(&self) -> usize {
        (8 * 8192 / stored_bits(self.degree).next_power_of_two()).clamp(64, 1024)
    }

    /// The bytes of an element, if a product by a scalar is best done by byte shuffles.
    fn shuffled_bytes(&self) -> Option<usize> {
        (self.degree <= 32).then(|| stored_bits(self.degree) / 8)
    }

    /// The lanes of a function's first operand, and of its result.
    fn shape(&self, function: FunctionId) -> [usize; 2] {
        let signature = &self.program[function].signature;
        [signature.operands[0], signature.result].map(lanes_for)
    }

    fn functions(&self) -> Vec<FunctionId> {
        self.program.reachable(&self.operations.roots())
    }

    fn is_binary(&self, function: FunctionId) -> bool {
        self.program[function].signature.operands.len() == 2
    }

    /// Whether a function reads an operand. A product by zero does not.
    fn reads(&self, function: FunctionId, index: usize) -> bool {
        let Body::Code(code) = &self.program[function].body else { return true };
        code.nodes
            .iter()
            .any(|node| matches!(node, Node::Input { operand, .. } if *operand == index))
    }

    fn dispatch(&self, operation: FunctionId) -> Dispatch {
        let function = &self.program[operation];
        match (function.cost.needs_cpu(), function.is_inline()) {
            (false, _) => Dispatch::Plain,
            (true, true) => Dispatch::Inline,
            (true, false) => Dispatch::Call,
        }
    }

    /// The array that holds exactly `lanes`, if there is one, so that it can be passed as it is.
    fn array_of(&self, function: FunctionId, code: &Code, lanes: &[Value]) -> Option<Array> {
        let place = |value: &Value| match code.nodes[value.index()] {
            Node::Input { operand, lane } => Some((Array::Operand(operand), lane)),
            Node::Output { call, lane } => Some((Array::Result(call), lane)),
            _ => None,
        };
        let (array, _) = place(lanes.first()?)?;
        let bits = match array {
            Array::Operand(operand) => self.program[function].signature.operands[operand],
            Array::Result(call) => match &code.nodes[call.index()] {
                Node::Call(call) => self.program[call.function].signature.result,
                _ => return None,
            },
        };
        lanes
            .iter()
            .map(place)
            .eq((0..lanes_for(bits)).map(|lane| Some((array, lane))))
            .then_some(array)
    }

    /// The call that ends a function and gives its whole result, if there is one.
    fn tail_call(&self, function: FunctionId, code: &Code) -> Option<Value> {
        let Array::Result(value) = self.array_of(function, code, &code.result)? else {
            return None;
        };
        matches!(&code.nodes[value.index()], Node::Call(call) if call.rounds == 1).then_some(value)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Array {
    Operand(usize),
    Result(Value),
}

/// The names of a function's operands.
const OPERANDS: [&str; 2] = ["a", "b"];

/// How a primitive's name says which word it reads.
fn letter(half: Half) -> char {
    match half {
        Half::Low => 'l',
        Half::High => 'h',
    }
}
