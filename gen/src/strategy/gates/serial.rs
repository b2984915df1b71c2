//! Digit-serial products: Horner's rule over the digits of b, from the top, a digit in each round.

use super::matrix::{columns, times_vector};
use super::product::{Plan, reduction, schoolbook};
use super::{Designer, Goal, recipe};
use crate::algebra::{LinearMap, Poly};
use crate::field::{Construction, Field};
use crate::program::gates::{Bit, Circuit, Form, Gates, Serial, Tuning, Wires, apply, forms};

impl Designer {
    /// `None` unless the basis is polynomial or normal. The field may be in either bit order.
    pub fn serial(self, field: &Field, digit: usize, goal: Goal) -> Option<Serial> {
        let (m, rounds) = (field.degree(), field.degree().div_ceil(digit));
        let place = |i: usize| if field.is_msb() { m - 1 - i } else { i };
        let field = &field.in_lsb_order();
        let (shift, turn) = match field.level().construction() {
            Construction::Polynomial { .. } => {
                let power = field.pow(&field.x(), &Poly::from(digit as u64));
                (field.times(&power), 0)
            }
            // Round r takes a^(2^(-r digit)), so that the squarings of the sum put it right.
            Construction::Normal(_) => (field.frobenius_map(digit), digit),
            _ => return None,
        };
        let plans = if turn == 0 { Plan::all(digit) } else { Vec::new() };
        let mut ways: Vec<Option<&Plan>> = plans.iter().skip(1).map(Some).collect();
        ways.push(None);
        let way = |plan| {
            let shift = &shift;
            recipe("round", move |tuning| round(field, digit, shift, plan, tuning))
        };
        let variants = self.variants(ways.into_iter().map(way).collect());
        let fitting: Vec<_> =
            variants.iter().filter(|v| v.circuit.counts.depth <= self.depth).cloned().collect();
        let goal = if self.depth > 0 && fitting.is_empty() { Goal::Depth } else { goal };
        Some(Serial {
            round: goal
                .best(if fitting.is_empty() { &variants } else { &fitting })?
                .circuit
                .clone(),
            rounds,
            first_a: (0..m).map(|i| Some(place((i + (rounds - 1) * turn) % m))).collect(),
            next_a: (0..m).map(|i| Some((i + m - turn) % m)).collect(),
            digits: (0..rounds * digit).map(|i| (i < m).then(|| place(i))).collect(),
            result: (0..m).map(|i| Some(place(i))).collect(),
        })
    }
}

/// `shift(sum) + a * digit`. With a plan, a is cut into pieces as long as the digit.
fn round(
    field: &Field,
    digit: usize,
    shift: &LinearMap,
    plan: Option<&Plan>,
    t: Tuning,
) -> Circuit {
    let m = field.degree();
    Gates::build(t, &[m, digit, m], |b, x| {
        let product = if let Construction::Normal(_) = field.level().construction() {
            let columns = columns(b, field, &x[0], digit);
            times_vector(b, &columns, &x[1])
        } else {
            let mut coefficients = vec![Form::new(); m + 2 * digit];
            for (start, piece) in (0..).step_by(digit).zip(x[0].chunks(digit)) {
                let product = match plan.filter(|_| piece.len() == digit) {
                    Some(plan) => plan.multiply(b, piece, &x[1]),
                    None => schoolbook(b, piece, &x[1]),
                };
                coefficients[start..].iter_mut().zip(product).for_each(|(sum, c)| sum.push(c));
            }
            // Without a shift in the basis, the sum is reduced together with the product.
            if field.one().is_one() {
                coefficients[digit..].iter_mut().zip(&x[2]).for_each(|(sum, &s)| sum.push(s));
                return apply(&reduction(field, m + digit), &forms(&b.settle(coefficients)));
            }
            apply(&reduction(field, m + digit), &forms(&b.settle(coefficients)))
        };
        let shifted = apply(shift, &forms(&x[2]));
        product.into_iter().zip(shifted).map(|(a, b)| [a, b].concat()).collect()
    })
}

impl Serial {
    /// All the rounds, one after another, as one circuit.
    pub fn unrolled(&self) -> Circuit {
        let wired = |wires: &Wires, bits: &[Bit]| -> Vec<Bit> {
            wires.iter().map(|wire| wire.map_or(Bit::ZERO, |i| bits[i])).collect()
        };
        let m = self.result.len();
        Gates::build(Tuning { effort: 1, bound: None }, &[m, m], |b, x| {
            let (mut a, mut sum) = (wired(&self.first_a, &x[0]), vec![Bit::ZERO; m]);
            for digit in wired(&self.digits, &x[1]).rchunks(self.round.operands[1]) {
                sum = b.call(&self.round, &[&a, digit, &sum]);
                a = wired(&self.next_a, &a);
            }
            forms(&wired(&self.result, &sum))
        })
    }
}
