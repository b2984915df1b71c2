//! What functions on lanes cost, and whether a compiler can take them.

use super::{Binary, Body, Code, Loop, Node, Program, Unary, lanes_for};
use crate::program::{Cost, FunctionId, MOST_OPERATIONS, Signature, Value};
use crate::target::Target;

/// The most in one function once its short callees are inlined. An optimising build takes minutes
/// at three times this.
const MOST_INLINED: usize = 3500;

/// What a call costs beside its operands, and what the entry to a shared loop does, as copies.
const CALL_COPIES: usize = 4;
const LOOP_COPIES: u64 = 30;
/// The operations that the call of such a loop inlines.
const LOOP_SIZE: usize = 40;

impl Cost {
    /// The loop for a dense linear map from `words` words to `lanes` lanes.
    pub fn of_matrix(words: usize, lanes: usize, target: &Target) -> Self {
        let (and, rotations) = ((64 * words * lanes) as u64, (7 * (words + 1) * lanes) as u64);
        let (xor, shift, moves) =
            (and + rotations, 2 * rotations, (words + lanes) as u64 + LOOP_COPIES);
        let saved = target.issue.wide_and_saving * and + target.issue.wide_shift_saving * shift;
        let cost = Self { xor, and, shift, moves, saved, ..Self::default() };
        Self { depth: cost.time_on(target) + target.delay.call, ..cost }
    }

    /// The operations of `nodes` themselves, without those of the functions they call.
    pub fn of_nodes(nodes: &[Node]) -> Self {
        let mut cost = Self::default();
        for node in nodes {
            match node {
                Node::Binary(Binary::Clmul(..), ..)
                | Node::Unary(Unary::Square(_) | Unary::Times(..), _) => cost.clmul += 1,
                Node::Binary(Binary::Xor, ..) => cost.xor += 1,
                Node::Binary(Binary::And | Binary::Integer(_), ..) => cost.and += 1,
                Node::Binary(Binary::Pack(..) | Binary::Zip(_), ..) => cost.shuffle += 1,
                Node::Binary(Binary::Lookup | Binary::Pick | Binary::Permute, ..) => {
                    cost.byte_shuffle += 1
                }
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
pub(super) fn ready_time(program: &Program, node: &Node, ready: &dyn Fn(Value) -> u64) -> u64 {
    let delay = &program.target.delay;
    match node {
        Node::Input { .. } | Node::Const(_) => 0,
        Node::Output { call, .. } => ready(*call),
        Node::Unary(Unary::Square(_) | Unary::Times(..), a) => ready(*a) + delay.clmul,
        Node::Unary(_, a) => ready(*a) + delay.unary,
        Node::Binary(op, a, b) => {
            ready(*a).max(ready(*b))
                + match op {
                    Binary::Clmul(..) => delay.clmul,
                    Binary::Test | Binary::Lookup | Binary::Pick => delay.unary,
                    Binary::Affine | Binary::AffineInverse | Binary::MulBytes => delay.gfni,
                    _ => delay.logic,
                }
        }
        Node::Call(call) => {
            let (callee, operands) = (&program[call.function], call.operands.iter().flatten());
            let through_memory = if callee.is_inline() { 0 } else { delay.call };
            operands.map(|value| ready(*value)).max().unwrap_or(0)
                + call.rounds as u64 * (program.latency(call.function) + through_memory)
        }
    }
}

fn depth(program: &Program, code: &Code) -> u64 {
    let mut ready: Vec<u64> = Vec::with_capacity(code.nodes.len());
    for node in &code.nodes {
        let time = ready_time(program, node, &|value| ready[value.index()]);
        ready.push(time);
    }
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
            let across =
                if target.copies > 1 { target.delay.across } else { 2 * target.delay.unary };
            let depth = term.cost.depth + across + cost.time_on(target) / 2;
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
        self[id].size <= MOST_INLINED && !code.is_too_long()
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
