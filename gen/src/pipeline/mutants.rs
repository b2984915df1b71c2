//! The checker against programs with one wrong operation: whatever it passes must be right.

use super::check::Claim;
use super::{Plan, Resolved};
use crate::algebra::dense::Prime;
use crate::algebra::{Poly, Random};
use crate::program::{
    Binary, Body, Definition, Flaw, FunctionId, Half, Kernels, Node, Program, Signature, Subject,
    Unary, check_shape, residues, words,
};
use crate::target::Target;

/// Each function that `root` needs, with each of the wrong bodies that `mutate` makes of it.
fn mutants<B: Definition + Clone>(
    program: &Program<B>,
    root: FunctionId,
    mutate: fn(&B) -> Vec<B>,
) -> impl Iterator<Item = Program<B>> {
    let of = move |id| mutate(&program[id].body).into_iter().map(move |b| program.with_body(id, b));
    program.reachable(&[root]).into_iter().flat_map(of)
}

fn wrong_lanes(body: &Body) -> Vec<Body> {
    let Body::Code(code) = body else { return Vec::new() };
    let other = |half| if half == Half::Low { Half::High } else { Half::Low };
    let wrong = |node: &Node| match *node {
        Node::Const(bits) => Some(Node::Const(bits ^ (bits & bits.wrapping_neg()).max(1))),
        Node::Unary(Unary::Shl(bits), a) => Some(Node::Unary(Unary::Shl(bits ^ 1), a)),
        Node::Unary(Unary::Shr(bits), a) => Some(Node::Unary(Unary::Shr(bits ^ 1), a)),
        Node::Unary(_, a) => Some(Node::Unary(Unary::Shl(0), a)),
        Node::Binary(Binary::Clmul(i, j), a, b) => {
            Some(Node::Binary(Binary::Clmul(i, other(j)), a, b))
        }
        Node::Binary(Binary::Pack(i, j), a, b) => {
            Some(Node::Binary(Binary::Pack(other(i), j), a, b))
        }
        Node::Binary(Binary::Xor, a, b) if b.index() % 2 == 0 => {
            Some(Node::Binary(Binary::And, a, b))
        }
        Node::Binary(_, a, _) => Some(Node::Unary(Unary::Shl(0), a)),
        _ => None,
    };
    let with = |(i, node)| {
        let mut code = code.clone();
        code.nodes[i] = wrong(node)?;
        Some(Body::Code(code))
    };
    code.nodes.iter().enumerate().filter_map(with).collect()
}

fn wrong_words(body: &words::Body) -> Vec<words::Body> {
    use words::{Binary, Node, Unary};
    let words::Body::Code(code) = body else { return Vec::new() };
    let with = |(i, node): (usize, &Node)| {
        let mut code = code.clone();
        code.nodes[i] = match *node {
            // A comb with one more bit lets a carry through.
            Node::Const(bits) => Node::Const(bits ^ (!bits & bits.wrapping_add(1))),
            Node::Unary(Unary::Bit(bit), a) => Node::Unary(Unary::Bit(bit ^ 1), a),
            Node::Binary(Binary::Mul(is_high), a, b) => Node::Binary(Binary::Mul(!is_high), a, b),
            Node::Unary(_, a) | Node::Binary(_, a, _) => Node::Unary(Unary::Shl(0), a),
            _ => return None,
        };
        Some(words::Body::Code(code))
    };
    code.nodes.iter().enumerate().filter_map(with).collect()
}

fn wrong_residues(body: &residues::Body) -> Vec<residues::Body> {
    use residues::Node::*;
    let residues::Body::Code(code) = body else { return Vec::new() };
    let with = |(i, node): (usize, &residues::Node)| {
        let mut code = code.clone();
        code.nodes[i] = match *node {
            Scale(a, factor) => Scale(a, factor + 1),
            Negate(a, from) => Negate(a, from + 1),
            Low(a, width) => Low(a, width - 1),
            _ => Add(*node.reads().first()?, residues::Builder::ZERO),
        };
        Some(residues::Body::Code(code))
    };
    code.nodes.iter().enumerate().filter_map(with).collect()
}

/// Where a claim has a proof, its samples are left out, so that it is the proof that must notice.
fn passes(claim: &Claim, code: (Kernels, FunctionId)) -> bool {
    let parts = claim.parts(code);
    code.check_form(claim.degrees().as_deref()).is_ok()
        && (usize::from(parts > 1)..parts).all(|part| claim.prove(code, part).is_ok())
}

/// How many mutants of a plan there are, and how many are caught.
fn try_mutants(plan: &Plan) -> [usize; 2] {
    let mut counts = [0, 0];
    for (name, function, claim) in &plan.claims {
        let (kernels, sets) = (plan.machine.kernels(), claim.samples(40, &mut Random::new(7)));
        assert!(passes(claim, (kernels, *function)), "{name}");
        let mut judge = |mutant: Kernels| {
            let is_caught = !passes(claim, (mutant, *function));
            assert!(
                is_caught || claim.compare(&(mutant, *function), &sets).is_ok(),
                "{name} in {}",
                plan.resolved.spec
            );
            counts = [counts[0] + 1, counts[1] + usize::from(is_caught)];
        };
        match kernels {
            Kernels::Lanes(program) => {
                mutants(program, *function, wrong_lanes).for_each(|p| judge(Kernels::Lanes(&p)));
            }
            Kernels::Words(program) => {
                mutants(program, *function, wrong_words).for_each(|p| judge(Kernels::Words(&p)));
            }
            Kernels::Residues(program) => {
                mutants(program, *function, wrong_residues)
                    .for_each(|p| judge(Kernels::Residues(&p)));
            }
        }
    }
    counts
}

#[test]
fn every_mutant_that_changes_a_result_is_caught() {
    let fields = [
        "preset = 'aes'",
        "degree = 13, strategy = 'shift-add', ops = ['mul', 'sqrt', 'slices']",
        "preset = 'xts', strategy = 'karatsuba-barrett', ops = ['mul_wide']",
        "preset = 'nist-163', strategy = 'karatsuba3-shift', ops = []",
        "degree = 11, gaussian_type = 2, strategy = 'one-product', ops = []",
        "degree = 6, basis = 'normal', extension = 'kummer', strategy = 'karatsuba', ops = []",
        "degree = 24, target = 'rv32im', ops = []",
        "degree = 6, basis = 'normal', extension = 'kummer', target = 'rv32i', ops = []",
        "characteristic = 4294967291, degree = 3",
        "characteristic = 7, degree = 7, strategy = 'karatsuba'",
        "characteristic = 3, degree = 9, strategy = 'packed', ops = []",
    ];
    for text in fields {
        let resolved = Resolved::new(&text.parse().unwrap()).unwrap();
        let mut plan = resolved.plan().unwrap();
        plan.complete(false);
        let [tried, caught] = try_mutants(&plan);
        assert!(tried >= 30 && 4 * caught >= 3 * tried, "{text}: {caught} of {tried}");
    }
}

#[test]
#[cfg(feature = "cli")]
fn a_circuit_with_one_wrong_gate_is_rejected() {
    use super::gates::{Request, Task};
    use crate::program::gates::Gate;
    for op in ["mul", "inv", "square", "fold"] {
        let request = Request { effort: Some(1), ..Request::default() };
        let resolved = Task::resolve(
            &"preset = 'aes', formulas = ['fold(a, b; r) = a + r * (b - a)']".parse().unwrap(),
        )
        .unwrap();
        let task = Task::new(&resolved, op, &request).unwrap();
        let variant = task.chosen().unwrap();
        for (bit, gate) in variant.circuit.gates() {
            let (Gate::Xor(a, b) | Gate::And(a, b)) = gate else { unreachable!() };
            for wrong in [Gate::Xor(a, a), Gate::And(a, b), Gate::Xor(a, b), Gate::Not(a)] {
                let mut mutant = variant.clone();
                mutant.circuit.nodes[bit.index()] = wrong;
                assert_eq!(task.prove(&mutant).is_ok(), wrong == gate, "{op}: {wrong:?}");
            }
        }
    }
}

#[test]
fn a_program_that_is_right_on_basis_vectors_but_not_linear_is_rejected() {
    // a & (a >> 1) is zero on every basis vector.
    let mut program: Program = Program::new(Prime(2), &Target::ANY);
    let function = program.define(Signature::new("f", "", &[8], 8), |b, x| {
        let shifted = b.shift(x[0][0], -1);
        let excess = b.and(x[0][0], shifted);
        vec![b.xor(x[0][0], excess)]
    });
    let basis: Vec<_> = (0..8).map(|i| vec![Poly::monomial(i)]).collect();
    assert_eq!((Kernels::Lanes(&program), function).run(&basis), basis.concat());
    assert_eq!(check_shape(&program, function), Err(Flaw::NotLinear));
}
