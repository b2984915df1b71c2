//! Polynomial bases on words.

use gfsmith_math::algebra::{Modulus, Poly};

use super::{Arithmetic, product};
use crate::program::words::{Builder, Program, words_for};
use crate::program::{FunctionId, Signature, Value};
use crate::strategy::kind::{Declined, Reduction, Split, Strategy};
use crate::strategy::ring::Ring;
use crate::strategy::signatures::{mul_signature, square_signature};

/// The most shifted copies that a reduction by shifts adds up.
const MOST_SHIFTS: usize = 64;

/// A constant of up to this many terms is applied by shifts.
const MOST_TERMS: usize = 16;

pub(super) fn build(
    program: &mut Program,
    ring: &Ring,
    split: Split,
    reduction: Reduction,
) -> Result<Arithmetic, Declined> {
    let (m, splits) = (ring.degree(), split != Split::Schoolbook);
    let rounds = |excess: isize, step: usize| (excess.max(0) as usize).div_ceil(step);
    let high = rounds(m as isize - 1 - ring.shift, m - ring.tail().degree());
    let low = rounds(
        ring.shift,
        ring.modulus.exponents().into_iter().filter(|&e| e > 0).min().unwrap_or(1),
    );
    let shifts = (high + low) * (ring.modulus.weight() - 1);
    if reduction == Reduction::Shift && shifts > MOST_SHIFTS {
        return Err(Declined(format!("its reduction would take {shifts} shifts")));
    }
    let reduce = |b: &mut Builder, c: Vec<Value>| match reduction {
        Reduction::Shift => by_shifts(b, ring, c),
        _ => by_barrett(b, ring, &c),
    };
    let mul = program.define(mul_signature(m), |b, x| {
        let product = product::multiply(b, &x[0], &x[1], splits);
        reduce(b, product)
    });
    let square = program.define(square_signature(m), |b, x| {
        let product = product::square(b, &x[0]);
        reduce(b, product)
    });
    Ok(Arithmetic::new(Strategy::Clmul(split, reduction), mul, square))
}

/// The element for the product c.
fn by_shifts(b: &mut Builder, ring: &Ring, c: Vec<Value>) -> Vec<Value> {
    let (m, low) = (ring.degree(), ring.shift.max(0) as usize);
    b.phase("t", "Add multiples of the modulus, until only the bits of an element are left.");
    let mut c = b.shifted(&c, (-ring.shift).max(0));
    loop {
        let (below, bits) = (b.slice(&c, 0, low), b.bits(&c));
        if b.bits(&below) > 0 {
            let rest = b.masked(&c, &Poly::all_ones(bits).shl(low));
            c = b.add_multiple(&rest, &below, &(&ring.modulus + &Poly::one()));
        } else if bits > low + m {
            let (above, rest) = (b.slice(&c, low + m, bits - low - m), b.slice(&c, 0, low + m));
            c = b.add_multiple(&rest, &above, &ring.tail().shl(low));
        } else {
            return b.slice(&c, low, m);
        }
    }
}

fn by_barrett(b: &mut Builder, ring: &Ring, c: &[Value]) -> Vec<Value> {
    let m = ring.degree();
    b.phase("t", "Barrett: the quotient is the top of a product by the modulus's reciprocal.");
    let times = |b: &mut Builder, a: &[Value], factor: &Poly| {
        if factor.weight() <= MOST_TERMS {
            return b.add_multiple(&[], a, factor);
        }
        let factor = b.polynomial(factor, m);
        product::multiply(b, a, &factor, true)
    };
    let reciprocal = Poly::monomial(2 * m).div_rem(&ring.modulus).0.slice(0, m);
    let remainder = |b: &mut Builder, c: &[Value]| {
        let top = b.slice(c, m, m);
        let estimate = times(b, &top, &reciprocal);
        let estimate = b.slice(&estimate, m, m);
        let quotient = b.add(&top, &estimate);
        let multiple = times(b, &quotient, &ring.tail());
        let sum = b.add(c, &multiple);
        b.slice(&sum, 0, m)
    };
    let reduced = remainder(b, c);
    if ring.shift == 0 {
        return reduced;
    }
    let modulus = Modulus::new(ring.modulus.clone());
    let x = if ring.shift > 0 { ring.modulus.shr(1) } else { modulus.times_x(&Poly::one()) };
    let scaled = times(b, &reduced, &modulus.pow(&x, &(ring.shift.unsigned_abs() as u64).into()));
    remainder(b, &scaled)
}

/// A round of a product that takes one bit at a time. Its first operand has the sum so far, and
/// then in words of their own the bits of one factor that are left. The other factor is its second.
fn round(program: &mut Program, ring: &Ring, falls: bool) -> FunctionId {
    let (m, words) = (ring.degree(), words_for(ring.degree()));
    let (name, step, end) =
        if falls { ("round_down", "over", "lowest") } else { ("round_up", "times", "top") };
    let doc = format!("Returns the sum in a {step} x, plus b if the next {end} bit in a is set.");
    let state = 32 * words + m;
    program.define(Signature::new(format!("{name}{m}"), doc, &[state, m], state), |b, x| {
        let (sum, left) = x[0].split_at(words);
        let (step, bit, carried) =
            if falls { (-1, 0, ring.modulus.shr(1)) } else { (1, m - 1, ring.tail()) };
        let [moved, rest] = [sum, left].map(|a| {
            let moved = b.shifted(a, step);
            b.slice(&moved, 0, m)
        });
        let carried = b.polynomial(&carried, m);
        let (carry, term) = (b.if_bit(&carried, sum, bit), b.if_bit(&x[1], left, bit));
        let sum = b.add(&moved, &carry);
        [b.add(&sum, &term), rest].concat()
    })
}

/// The smallest code. m rounds up give a b, and m rounds down a b / x^(m-1); any more only shift.
pub(super) fn shift_add(program: &mut Program, ring: &Ring) -> Arithmetic {
    let (m, shift) = (ring.degree(), ring.shift.unsigned_abs());
    let rounds = match ring.shift {
        ..=0 => [m + shift, 0],
        _ if shift + 1 >= m => [0, shift + 1],
        _ => [m, shift],
    };
    let both = [false, true].map(|falls| round(program, ring, falls));
    let mul = program.define(mul_signature(m), |b, x| {
        let mut state = [&vec![Builder::ZERO; x[1].len()][..], &x[1]].concat();
        for (round, count) in both.into_iter().zip(rounds) {
            state = b.repeat(round, &[&state, &x[0]], count);
        }
        state
    });
    let square = program.square_by(square_signature(m), mul);
    Arithmetic::new(Strategy::ShiftAdd, mul, square)
}
