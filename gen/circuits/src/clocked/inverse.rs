//! An inverse on one digit-serial multiplier (Itoh and Tsujii).
//!
//! With b_k = (a^2)^(2^k - 1), the inverse is b_(m-1), b_2k is b_k^(2^k) b_k, and b_(k+1) is b_k^2 b_1.
//! Each step loads the multiplier from the last product, squares the factor, and multiplies.

use super::machine::{Flag, Machine, Source, Value, View, straight};
use super::{Clocking, Serial};
use crate::circuit::Circuit;

pub struct Inverter {
    /// The multiplier, whose own ways in and out have no gates.
    pub serial: Serial,
    /// The square of the operand in the multiplier's basis, and the way back from there.
    pub enter: Circuit,
    pub leave: Circuit,
    /// The square. In a normal basis it has no gates, and any number of squares take no cycle.
    pub square: Circuit,
}

struct Step {
    squares: usize,
    /// Whether the other operand is b_1, and not the last product.
    takes_first: bool,
}

impl Inverter {
    /// By the bits of m - 1. For m = 1 and 2 that has no step, and 3 m - 1 gives the inverse as well.
    fn steps(&self) -> Vec<Step> {
        let m = self.square.outputs.len();
        let last = if m > 2 { m - 1 } else { 3 * m - 1 };
        let steps = (0..last.ilog2()).rev().flat_map(|bit| {
            let further = (last >> bit & 1 == 1).then_some(Step { squares: 1, takes_first: true });
            [Step { squares: last >> (bit + 1), takes_first: false }].into_iter().chain(further)
        });
        steps.collect()
    }

    fn rotates(&self) -> bool {
        self.square.counts.gates() == 0
    }

    /// The edges of a step after the one that loads.
    fn length(&self, step: &Step) -> usize {
        self.serial.rounds + if self.rotates() { 0 } else { step.squares - 1 }
    }

    /// The edges from the one that takes the operand to the one that gives the result.
    pub fn cycles(&self) -> usize {
        1 + self.steps().iter().map(|step| 1 + self.length(step)).sum::<usize>()
    }

    /// A register that has the squares of `sum` when the rounds begin. Bit i of `due` announces step i.
    fn factor(
        &self,
        machine: &mut Machine,
        [sum, due]: [&View; 2],
        [loads, multiplies]: [&Flag; 2],
        busy: &Flag,
    ) -> View {
        let (serial, factor) = (&self.serial, machine.register("factor", sum.1.len()));
        if !self.rotates() {
            let operand = machine.either("unsquared", loads, [sum.clone(), factor.clone()]);
            let next = machine.through("squared", &self.square, &[operand.0], "The square.");
            machine.store(factor.0, next, &(busy.clone() & !multiplies.clone()), false);
            return factor;
        }
        let (square, steps) =
            (machine.through("squared", &self.square, &[sum.0], "").1, self.steps());
        let rotated = |squares: usize| -> Value {
            (0..squares)
                .fold(sum.clone(), |view, _| view.wired(&square))
                .wired(&serial.turned(serial.rounds - 1))
                .into()
        };
        let longer = steps.iter().enumerate().filter(|(_, step)| step.squares > 1);
        let arms = longer.map(|(i, step)| (Flag::Bit(due.0, i), rotated(step.squares))).collect();
        let first = machine.choice("rotated", arms, rotated(1));
        let next = machine.either("next_factor", loads, [first, factor.wired(&serial.back())]);
        machine.store(factor.0, next, busy, false);
        factor
    }

    pub fn machine(&self, clocking: &Clocking) -> Machine {
        let (mut unit, serial, steps) = (clocking.begin(), &self.serial, self.steps());
        let (machine, lengths) =
            (&mut unit, Vec::from_iter(steps.iter().map(|step| self.length(step))));
        let bits = 1 + lengths.iter().max().map_or(0, |most| most.ilog2() as usize);
        let (left, due) =
            (machine.register("cycles_left", bits), machine.register("step_due", steps.len()));
        let busy = machine.add("busy", None, Source::Register);
        let (turns, is_busy) = (clocking.turns(machine, &Flag::Is(busy)), Flag::Is(busy));
        let (start, loads) = (turns.start.clone(), machine.below("loads", left.0, 1));
        let runs = machine.flag("runs", start.clone() | is_busy.clone());
        let multiplies = machine.below("in_rounds", left.0, serial.rounds + 1) & !loads.clone();
        let multiplies = machine.flag("multiplies", multiplies);

        let others = lengths.iter().enumerate().filter(|(_, length)| **length != serial.rounds);
        let arms =
            others.map(|(i, &length)| (Flag::Bit(due.0, i), Value::Number(length, bits))).collect();
        let length = machine.choice("step_length", arms, Value::Number(serial.rounds, bits));
        let arms = vec![(start.clone(), left.zeros().into()), (loads.clone(), length.into())];
        let next = machine.choice("left_over", arms, Value::Less(left.0));
        machine.store(left.0, next, &runs, false);
        let later = due.wired(&[vec![None], straight(0..steps.len() - 1)].concat());
        let next = machine.choice(
            "next_step",
            vec![(start.clone(), Value::Number(1, steps.len()))],
            later,
        );
        machine.store(due.0, next, &(start.clone() | is_busy.clone() & loads.clone()), false);
        let finishes = !start.clone()
            & machine.below("none_due", due.0, 1)
            & machine.below("ends_step", left.0, 2);
        let finishes = machine.flag("is_last", finishes);
        machine.store(busy, !finishes.clone(), &runs, true);
        turns.end(machine, &runs, finishes);

        let operand = clocking.operands(machine, |_| unreachable!("an inverse has no state"));
        let first = machine.through("first", &self.enter, &operand, "The square of the operand.");
        let sum = machine.register("sum_held", first.1.len());
        let factor = self.factor(machine, [&sum, &due], [&loads, &multiplies], &is_busy);
        let takes_first = steps.iter().enumerate().filter(|(_, step)| step.takes_first);
        let mut other = sum.clone();
        if let Some(takes_first) =
            takes_first.map(|(i, _)| Flag::Bit(due.0, i)).reduce(|a, b| a | b)
        {
            let is_held = !clocking.held.is_empty();
            let first = if is_held {
                first.clone()
            } else {
                machine.kept("first_held", &first, &start, false)
            };
            let takes_first = machine.flag("takes_first", takes_first);
            other = machine.either("other", &takes_first, [first, other]);
        }
        let digits = machine.register("digits", serial.digits.len());
        let next = machine.either(
            "next_digits",
            &loads,
            [other.wired(&serial.digits), digits.wired(&serial.shift())],
        );
        let moves = machine.flag("moves", is_busy & (loads.clone() | multiplies));
        machine.store(digits.0, next, &moves, false);
        let next = serial.one_round(machine, [factor, digits.part(serial.top()), sum.clone()]);
        let arms =
            vec![(!start.clone() & loads, sum.zeros().into()), (start.clone(), first.into())];
        let next = machine.choice("new_sum", arms, next);
        machine.store(sum.0, next, &(start | moves), false);
        let result =
            machine.through("inverse", &self.leave, &[sum.0], "Back to the field's own basis.");
        clocking.end(unit, [result])
    }
}
