//! Shift and add, one bit of an operand a round: the smallest code, and the easiest to check.

use gfsmith_math::algebra::Poly;

use crate::program::lanes::{Builder, Program, Wide, lanes_for};
use crate::program::{FunctionId, Signature, Value};
use crate::strategy::kind::{Arithmetic, Strategy};
use crate::strategy::lanes::values::add_if;
use crate::strategy::ring::Ring;
use crate::strategy::signatures::{mul_signature, square_signature};

pub fn build(program: &mut Program, ring: &Ring) -> Arithmetic {
    let (m, lanes) = (ring.degree(), lanes_for(ring.degree()));
    if m == 1 {
        let mul = program.define(mul_signature(m), |b, x| vec![b.and(x[0][0], x[1][0])]);
        let square = program.define(square_signature(m), |_, x| x[0].clone());
        return Arithmetic::new(Strategy::ShiftAdd, mul, square);
    }
    let state = 256 * lanes;
    let doc = "Takes a = (sum, bits) to (sum * x + b * the top bit, bits << 1).";
    let mul_round =
        program.define(Signature::new("mul_round", doc, &[state, m], state), |b, operands| {
            let (sum, bits) = operands[0].split_at(lanes);
            let sum = times_x(b, ring, sum);
            round(b, &sum, &operands[1], bits)
        });
    let doc = "Takes a = (sum, bits) to (sum * x^2 + the top bit, bits << 1).";
    let square_round =
        program.define(Signature::new("square_round", doc, &[state], state), |b, operands| {
            let (sum, bits) = operands[0].split_at(lanes);
            let sum = (0..2).fold(sum.to_vec(), |sum, _| times_x(b, ring, &sum));
            let one = b.constant(1);
            round(b, &sum, &[one], bits)
        });
    let unshift = if ring.shift < 0 {
        let signature = Signature::new("times_x", "Returns a * x mod P.", &[m], m);
        program.define(signature, |b, x| times_x(b, ring, &x[0]))
    } else {
        let signature = Signature::new("over_x", "Returns a / x mod P.", &[m], m);
        program.define(signature, |b, x| over_x(b, ring, &x[0]))
    };

    let horner = |b: &mut Builder, round: FunctionId, operands: &[Vec<Value>]| {
        b.phase("h", "Horner's rule over the bits of a, from the top.");
        let mut start = vec![Builder::ZERO; lanes];
        start.extend(
            Wide::from_lanes(&operands[0])
                .shifted(b, (128 * lanes - m) as isize)
                .low(b, 128 * lanes),
        );
        let rest = operands[1..].iter().map(Vec::as_slice);
        let end = b.repeat(round, &[&start[..]].into_iter().chain(rest).collect::<Vec<_>>(), m);
        b.phase("s", format!("The basis is shifted: divide by x^{}.", ring.shift));
        b.repeat(unshift, &[&end[..lanes]], ring.shift.unsigned_abs())
    };
    let mul = program.define(mul_signature(m), |b, operands| horner(b, mul_round, operands));
    let square =
        program.define(square_signature(m), |b, operands| horner(b, square_round, operands));
    Arithmetic::new(Strategy::ShiftAdd, mul, square)
}

/// (`sum` + `addend` * the top bit of `bits`, `bits` << 1).
fn round(b: &mut Builder, sum: &[Value], addend: &[Value], bits: &[Value]) -> Vec<Value> {
    let length = 128 * bits.len();
    let sum = add_if(b, sum, addend, bits, length - 1);
    [sum, Wide::from_lanes(bits).shifted(b, 1).low(b, length)].concat()
}

/// `a` * x^`step`, plus `carried` if the bit `leaving` was set.
fn shift_by_one(
    b: &mut Builder,
    ring: &Ring,
    a: &[Value],
    step: isize,
    leaving: usize,
    carried: &Poly,
) -> Vec<Value> {
    let shifted = Wide::from_lanes(a).shifted(b, step).low(b, ring.degree());
    let carried: Vec<Value> =
        carried.lanes(a.len()).into_iter().map(|lane| b.constant(lane)).collect();
    add_if(b, &shifted, &carried, a, leaving)
}

fn times_x(b: &mut Builder, ring: &Ring, a: &[Value]) -> Vec<Value> {
    shift_by_one(b, ring, a, 1, ring.degree() - 1, &ring.tail())
}

fn over_x(b: &mut Builder, ring: &Ring, a: &[Value]) -> Vec<Value> {
    shift_by_one(b, ring, a, -1, 0, &ring.modulus.shr(1))
}
