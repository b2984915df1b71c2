//! Operation counts, and the model that turns them into time.

use std::fmt;

use super::{Binary, Body, FunctionId, Node, Program, Schedule, Signature, Unary, lanes_for};

/// rustc crashes in a debug build at about 2,950 `let`s in one function, and slows long before.
const MOST_STATEMENTS: usize = 1000;
/// The most operations in the text of one field's product.
const MOST_OPERATIONS: usize = 5000;

/// The operations that a function runs, on 128-bit lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// Carry-less products of two words.
    pub clmul: u64,
    /// XORs.
    pub xor: u64,
    /// ANDs.
    pub and: u64,
    /// Shifts of both words.
    pub shift: u64,
    /// Moves of words between or within lanes.
    pub shuffle: u64,
    /// Lanes passed through memory to and from functions that are not inlined.
    pub moves: u64,
}

impl Cost {
    /// An estimate of the time, in tenths of a cycle.
    ///
    /// A carry-less product issues every two cycles on the CPUs where it is slowest, and about
    /// three other operations in one. The two overlap, but not perfectly.
    pub fn time(&self) -> u64 {
        let multiplier = 20 * self.clmul;
        let rest = 3 * (self.xor + self.and)
            + 4 * (self.shift + self.shuffle)
            + 5 * (self.moves + self.clmul);
        multiplier.max(rest) + multiplier.min(rest) / 3
    }

    fn add(&mut self, other: &Self, times: u64) {
        self.clmul += times * other.clmul;
        self.xor += times * other.xor;
        self.and += times * other.and;
        self.shift += times * other.shift;
        self.shuffle += times * other.shuffle;
        self.moves += times * other.moves;
    }

    fn operations(&self) -> u64 {
        self.clmul + self.xor + self.and + self.shift + self.shuffle
    }

    /// The operations of `nodes` themselves, without those of the functions they call.
    pub(crate) fn of_nodes(nodes: &[Node]) -> Self {
        let mut cost = Self::default();
        for node in nodes {
            match node {
                Node::Binary(Binary::Clmul(..), ..) | Node::Unary(Unary::Square(_), _) => {
                    cost.clmul += 1
                }
                Node::Binary(Binary::Xor, ..) => cost.xor += 1,
                Node::Binary(Binary::And, ..) => cost.and += 1,
                Node::Binary(Binary::Pack(..), ..) => cost.shuffle += 1,
                Node::Unary(..) => cost.shift += 1,
                _ => {}
            }
        }
        cost
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { clmul, xor, and, shift, shuffle, .. } = self;
        write!(f, "{clmul} clmul, {xor} xor, {and} and, {shift} shift, {shuffle} shuffle")
    }
}

/// The cost of one call, and the size of the function's text once its short callees are inlined.
pub(super) fn measure(program: &Program, signature: &Signature, body: &Body) -> (Cost, usize) {
    let lanes = lanes_for(signature.result) as u64;
    let code = match body {
        Body::Code(code) => code,
        Body::Matrix(matrix) => {
            let words = matrix.masks[0].len() as u64;
            let and = 64 * words * lanes;
            let (xor, shift) = (and + 64 * lanes, 128 * lanes);
            return (Cost { xor, and, shift, shuffle: words, ..Cost::default() }, usize::MAX);
        }
        Body::Windows(windows) => {
            let and = windows.groups.len() as u64 * lanes;
            let read = and + windows.groups.iter().map(|g| g.len() as u64 * lanes).sum::<u64>();
            let (xor, shift, moves) = (2 * read + and, 3 * read, 2 * read);
            return (Cost { xor, and, shift, moves, ..Cost::default() }, usize::MAX);
        }
    };
    let mut cost = Cost::of_nodes(&code.nodes);
    let mut size = cost.operations() as usize;
    for node in &code.nodes {
        let Node::Call(call) = node else { continue };
        let callee = &program[call.function];
        cost.add(&callee.cost, call.rounds as u64);
        if callee.is_inline() {
            size += callee.size;
        } else {
            let lanes = call.operands.concat().len() + lanes_for(callee.signature.result);
            cost.moves += (call.rounds * (lanes + 4)) as u64;
            size += lanes;
        }
    }
    (cost, size)
}

impl Program {
    /// Whether the functions that `roots` need stay under the ceiling on straight-line code.
    pub fn fits(&self, roots: &[FunctionId]) -> bool {
        let mut operations = 0;
        for id in self.reachable(roots) {
            let Body::Code(code) = &self[id].body else { continue };
            operations += Cost::of_nodes(&code.nodes).operations() as usize;
            let long = code.nodes.len() > MOST_STATEMENTS;
            if operations > MOST_OPERATIONS
                || long && Schedule::new(code).statements.len() > MOST_STATEMENTS
            {
                return false;
            }
        }
        true
    }
}
