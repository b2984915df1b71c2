//! Tries the checker on programs with one wrong operation.

use gfsmith_circuits::circuit::{Circuit, Gate};
use gfsmith_circuits::clocked::{Core, Module};
use gfsmith_circuits::task::{Request, Task};
use gfsmith_math::algebra::Random;
use gfsmith_math::spec::{Error, Spec};
use gfsmith_software::pipeline::Resolved;
use gfsmith_software::pipeline::check::Claim;
use gfsmith_software::program::lanes::{Binary, Body, Half, Node, Unary};
use gfsmith_software::program::{self, FunctionId, Isa, Kernels, Subject, residues, words};

/// What the checker made of some mutants.
#[derive(Default)]
pub struct Tally {
    /// All of them.
    pub tried: usize,
    /// The mutants that the proof refused.
    pub caught: usize,
    /// The mutants that the proof passed, and that are wrong.
    pub missed: Vec<String>,
}

/// Each function that `root` needs, with each of the wrong bodies that `mutate` makes of it.
fn mutants<I: Isa>(
    program: &program::Program<I>,
    root: FunctionId,
    mutate: fn(&program::Body<I>) -> Vec<program::Body<I>>,
) -> impl Iterator<Item = program::Program<I>> {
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
    use residues::{Binary, Node, Unary};
    let residues::Body::Code(code) = body else { return Vec::new() };
    let with = |(i, node): (usize, &Node)| {
        let mut code = code.clone();
        code.nodes[i] = match *node {
            Node::Unary(Unary::Scale(factor), a) => Node::Unary(Unary::Scale(factor + 1), a),
            Node::Unary(Unary::Negate(from), a) => Node::Unary(Unary::Negate(from + 1), a),
            Node::Unary(Unary::Low(width), a) => Node::Unary(Unary::Low(width - 1), a),
            Node::Binary(Binary::Add | Binary::Mul, a, _) | Node::Unary(_, a) => {
                Node::Unary(Unary::Scale(1), a)
            }
            _ => return None,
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

/// The mutants of each operation of a field. One may pass if it changes no sampled result.
pub fn of_field(spec: &Spec) -> Result<Tally, Error> {
    let (resolved, mut tally) = (Resolved::new(spec)?, Tally::default());
    let mut plan = resolved.plan()?;
    plan.complete(gfsmith_software::pipeline::Languages::Rust);
    for (name, function, claim) in &plan.claims {
        let (kernels, sets) = (plan.machine.kernels(), claim.samples(40, &mut Random::new(7)));
        assert!(passes(claim, (kernels, *function)), "{name} must pass unchanged");
        let mut judge = |mutant: Kernels| {
            tally.tried += 1;
            if !passes(claim, (mutant, *function)) {
                tally.caught += 1;
            } else if claim.compare(&(mutant, *function), &sets).is_err() {
                tally.missed.push(name.to_string());
            }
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
    Ok(tally)
}

/// The mutants of one operation's circuit. All of them are wrong.
pub fn of_circuit(spec: &Spec, op: &str) -> Result<Tally, Error> {
    let request = Request { effort: Some(1), ..Request::default() };
    let (task, mut tally) = (Task::new(&Task::resolve(spec)?, op, &request)?, Tally::default());
    let variant = task.chosen()?;
    let prove = |circuit: Circuit| {
        let (name, counts) = (variant.name.clone(), circuit.counts);
        task.check(&Module { name, core: Core::Gates(circuit, None), counts }, true).map(drop)
    };
    prove(variant.circuit.clone())?;
    for (bit, gate) in variant.circuit.gates() {
        let (Gate::Xor(a, b) | Gate::And(a, b)) = gate else { unreachable!() };
        let gates = [Gate::Xor(a, a), Gate::And(a, b), Gate::Xor(a, b), Gate::Not(a)];
        for wrong in gates.into_iter().filter(|&other| other != gate) {
            let mut mutant = variant.circuit.clone();
            mutant.nodes[bit.index()] = wrong;
            tally.tried += 1;
            match prove(mutant) {
                Ok(()) => tally.missed.push(format!("{wrong:?} for {gate:?}")),
                Err(_) => tally.caught += 1,
            }
        }
    }
    Ok(tally)
}
