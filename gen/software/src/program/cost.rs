//! Operation counts, and the model that turns them into time.

use std::fmt;

use super::{
    Binary, Body, Code, FunctionId, Loop, Node, Program, Schedule, Signature, Unary, lanes_for,
};
use crate::target::Target;

/// rustc crashes in a debug build at about 2,950 `let`s in one function, and slows long before.
const MOST_STATEMENTS: usize = 1000;
/// The most operations in the text of one field's product.
const MOST_OPERATIONS: usize = 5000;
/// The most in one function once its short callees are inlined. An optimising build takes minutes
/// at three times this.
const MOST_INLINED: usize = 3500;

/// What a call costs beside its operands, and what the entry to a shared loop does, as copies.
const CALL_COPIES: usize = 4;
const LOOP_COPIES: u64 = 30;
/// The operations that the call of such a loop inlines.
const LOOP_SIZE: usize = 40;

/// The operations that a function runs: on 128-bit lanes, or in odd characteristic on words.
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
    /// Shuffles of single bytes.
    pub byte_shuffle: u64,
    /// Reads from an address, or branches, that depend on an operand.
    pub leaks: u64,
    /// Products of integers.
    pub products: u64,
    /// Sums, shifts and masks of integers.
    pub sums: u64,
    /// Remainders by the characteristic.
    pub reductions: u64,
    /// Maps and products of bytes, by GFNI.
    pub gfni: u64,
    /// Operations that gain from wide registers, or need their instructions.
    pub wide: u64,
    /// Tenths of a cycle saved by loops that run in 256-bit registers.
    pub saved: u64,
    /// The longest chain of dependent operations, in tenths of a cycle.
    pub depth: u64,
}

impl Cost {
    /// An estimate of the time between independent calls, in tenths of a cycle.
    pub fn time(&self) -> u64 {
        self.time_on(&Target::ANY)
    }

    pub fn time_on(&self, Target { issue, .. }: &Target) -> u64 {
        let multiplier = issue.multiplier * self.clmul;
        let rest = issue.logic * (self.xor + self.and + self.shuffle)
            + issue.byte_shuffle * self.byte_shuffle
            + issue.gfni * self.gfni
            + issue.table_read * self.leaks
            + issue.copy * self.moves
            + issue.shift * self.shift
            + issue.clmul * self.clmul
            - self.saved;
        let integers = issue.product * self.products
            + issue.sum * self.sums
            + issue.reduction * self.reductions;
        multiplier.max(rest) + multiplier.min(rest) / issue.overlap + integers
    }

    /// An estimate of the time between calls of which each needs the last one's result.
    pub fn latency_on(&self, target: &Target) -> u64 {
        self.depth.max(self.time_on(target))
    }

    /// Whether it has an operation that a CPU may lack.
    pub fn needs_cpu(&self) -> bool {
        self.clmul + self.byte_shuffle + self.gfni + self.wide > 0
    }

    /// Whether it has carry-less products, and gains from wide registers even where those must be
    /// split into lanes. Its shifts and byte shuffles then pay for the splitting.
    pub fn splits(&self) -> bool {
        self.clmul > 0 && 4 * (self.shift + self.byte_shuffle) >= 3 * self.clmul
    }

    /// The loop for a dense linear map from `words` words to `lanes` lanes.
    pub fn of_matrix(words: usize, lanes: usize, target: &Target) -> Self {
        let (and, rotations) = ((64 * words * lanes) as u64, (7 * (words + 1) * lanes) as u64);
        let (xor, shift, moves) =
            (and + rotations, 2 * rotations, (words + lanes) as u64 + LOOP_COPIES);
        let saved = target.issue.wide_and_saving * and + target.issue.wide_shift_saving * shift;
        let cost = Self { xor, and, shift, moves, saved, ..Self::default() };
        Self { depth: cost.time_on(target) + target.delay.call, ..cost }
    }

    pub(super) fn add(&mut self, other: &Self, times: u64) {
        self.clmul += times * other.clmul;
        self.xor += times * other.xor;
        self.and += times * other.and;
        self.shift += times * other.shift;
        self.shuffle += times * other.shuffle;
        self.moves += times * other.moves;
        self.byte_shuffle += times * other.byte_shuffle;
        self.leaks += times * other.leaks;
        self.products += times * other.products;
        self.sums += times * other.sums;
        self.reductions += times * other.reductions;
        self.gfni += times * other.gfni;
        self.wide += times * other.wide;
        self.saved += times * other.saved;
    }

    pub(super) fn operations(&self) -> u64 {
        self.clmul + self.xor + self.and + self.shift + self.shuffle + self.byte_shuffle + self.gfni
    }

    /// The operations of `nodes` themselves, without those of the functions they call.
    pub fn of_nodes(nodes: &[Node]) -> Self {
        let mut cost = Self::default();
        for node in nodes {
            match node {
                Node::Binary(Binary::Clmul(..), ..)
                | Node::Unary(Unary::Square(_) | Unary::Times(..), _) => cost.clmul += 1,
                Node::Binary(Binary::Xor, ..) => cost.xor += 1,
                Node::Binary(Binary::And, ..) => cost.and += 1,
                Node::Binary(Binary::Pack(..) | Binary::Zip(_), ..) => cost.shuffle += 1,
                Node::Binary(Binary::Lookup | Binary::Permute, ..) => cost.byte_shuffle += 1,
                Node::Binary(Binary::Test, ..) => cost.and += 2,
                Node::Binary(Binary::ShlBy | Binary::ShrBy, ..) => {
                    (cost.byte_shuffle, cost.wide) = (cost.byte_shuffle + 1, 1)
                }
                Node::Binary(Binary::Affine | Binary::AffineInverse | Binary::MulBytes, ..) => {
                    cost.gfni += 1
                }
                Node::Unary(..) => cost.shift += 1,
                _ => {}
            }
        }
        cost
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { clmul, xor, and, shift, shuffle, products, sums, reductions, .. } = self;
        if *products > 0 && *xor > 0 {
            return write!(f, "{products} integer products, {xor} xor, {and} and, {shift} shift");
        }
        if *products > 0 {
            return write!(f, "{products} products, {sums} sums, {reductions} reductions");
        }
        let shuffle = shuffle + self.byte_shuffle;
        write!(f, "{clmul} clmul, {xor} xor, {and} and, {shift} shift, {shuffle} shuffle")?;
        (self.gfni > 0).then(|| write!(f, ", {} gfni", self.gfni)).transpose()?;
        if self.leaks == 0 { Ok(()) } else { write!(f, ", {} table reads", self.leaks) }
    }
}

/// The cost of one call, and the size of the function's text once its short callees are inlined.
pub(super) fn measure(program: &Program, signature: &Signature, body: &Body) -> (Cost, usize) {
    let code = match body {
        Body::Code(code) => code,
        Body::Loop(body) => return measure_loop(signature, body, program),
    };
    let mut cost = Cost { depth: depth(program, code), ..Cost::of_nodes(&code.nodes) };
    let mut size = cost.operations() as usize;
    for node in &code.nodes {
        let Node::Call(call) = node else { continue };
        let callee = &program[call.function];
        cost.add(&callee.cost, call.rounds as u64);
        if callee.is_inline() {
            size += callee.size;
        } else {
            let lanes = call.operands.concat().len() + lanes_for(callee.signature.result);
            cost.moves += (call.rounds * (lanes + CALL_COPIES)) as u64;
            size += lanes;
        }
    }
    (cost, size)
}

/// When a node's value is ready, given when those of the earlier nodes are.
pub(super) fn ready_time(program: &Program, node: &Node, ready: &[u64]) -> u64 {
    let delay = &program.target.delay;
    match node {
        Node::Input { .. } | Node::Const(_) => 0,
        Node::Output { call, .. } => ready[call.index()],
        Node::Unary(Unary::Square(_) | Unary::Times(..), a) => ready[a.index()] + delay.clmul,
        Node::Unary(_, a) => ready[a.index()] + delay.unary,
        Node::Binary(op, a, b) => {
            ready[a.index()].max(ready[b.index()])
                + match op {
                    Binary::Clmul(..) => delay.clmul,
                    Binary::Test | Binary::Lookup => delay.unary,
                    Binary::Affine | Binary::AffineInverse | Binary::MulBytes => delay.gfni,
                    _ => delay.logic,
                }
        }
        Node::Call(call) => {
            let (callee, operands) = (&program[call.function], call.operands.iter().flatten());
            let through_memory = if callee.is_inline() { 0 } else { delay.call };
            operands.map(|value| ready[value.index()]).max().unwrap_or(0)
                + call.rounds as u64 * (program.latency(call.function) + through_memory)
        }
    }
}

fn depth(program: &Program, code: &Code) -> u64 {
    let mut ready = Vec::with_capacity(code.nodes.len());
    code.nodes.iter().for_each(|node| ready.push(ready_time(program, node, &ready)));
    ready.into_iter().max().unwrap_or(0)
}

fn measure_loop(signature: &Signature, body: &Loop, program: &Program) -> (Cost, usize) {
    let (target, lanes, none) =
        (program.target, lanes_for(signature.result) as u64, Cost::default());
    let cost = match body {
        // What inlines is the call of a loop that all maps share.
        Loop::Matrix(matrix) => {
            return (Cost::of_matrix(matrix.words(), lanes as usize, target), LOOP_SIZE);
        }
        Loop::Rows(rows) => {
            let term = &program[rows.term];
            let Body::Code(code) = &term.body else {
                unreachable!("a row's term is straight-line")
            };
            let cost = Cost::of_rows(code, rows.rows.len(), target.copies);
            let depth = term.cost.depth + 2 * target.delay.unary + cost.time_on(target) / 2;
            return (
                Cost { depth, ..cost },
                Cost::of_nodes(&code.nodes).operations() as usize + LOOP_SIZE / 4,
            );
        }
        Loop::Windows(windows) => {
            let and = windows.groups.len() as u64 * lanes;
            let read = and + windows.groups.iter().map(|g| g.len() as u64 * lanes).sum::<u64>();
            Cost { xor: 2 * read + and, and, shift: 3 * read, moves: 2 * read, ..none }
        }
        Loop::Planes(planes) => {
            let lookups = 2 * planes.bytes().pow(2) as u64;
            Cost { byte_shuffle: lookups, xor: lookups, shuffle: 8 * lanes, ..none }
        }
        Loop::Tables(tables) => {
            let leaks = tables.count() as u64 * lanes;
            Cost { leaks, xor: leaks - lanes, depth: target.delay.table, ..none }
        }
        Loop::Logs(_) => Cost { leaks: 3, depth: target.delay.logarithms, ..none },
        // About a round a bit, each with a branch that cannot be predicted and a pass over the words.
        Loop::Euclid(modulus) => {
            let rounds = modulus.degree() as u64;
            Cost {
                leaks: rounds,
                depth: rounds * (target.delay.euclid_round + target.delay.euclid_lane * lanes),
                ..none
            }
        }
    };
    let is_short = matches!(body, Loop::Logs(_) | Loop::Tables(_)) && cost.leaks <= 8;
    (cost, if is_short { cost.leaks as usize } else { usize::MAX })
}

impl Program {
    /// Whether one function, with what it inlines, stays under the ceilings on a function.
    pub fn is_compilable(&self, id: FunctionId) -> bool {
        let Body::Code(code) = &self[id].body else { return true };
        let is_long = code.nodes.len() > MOST_STATEMENTS
            && Schedule::new(code).statements.len() > MOST_STATEMENTS;
        self[id].size <= MOST_INLINED && !is_long
    }

    /// Whether the functions that `roots` need stay under the ceiling on straight-line code.
    pub fn fits(&self, roots: &[FunctionId]) -> bool {
        let mut operations = 0;
        for id in self.reachable(roots) {
            let Body::Code(code) = &self[id].body else { continue };
            operations += Cost::of_nodes(&code.nodes).operations() as usize;
            if operations > MOST_OPERATIONS || !self.is_compilable(id) {
                return false;
            }
        }
        true
    }
}
