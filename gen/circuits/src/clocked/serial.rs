//! A digit-serial product: the circuit of one round, and the registers and multiplexers around it.

use super::Clocking;
use super::control::Turns;
use super::machine::{Flag, Machine, Signal, Source, Value, View, Wires, after, straight};
use crate::circuit::{Bit, Circuit, Gates, Port};

const LINEAR: &str = "A linear map.";

/// Horner's rule. One operand is the factor of every round, and the other gives the digits.
#[derive(Clone)]
pub struct Serial {
    /// What both operands go through first; and the product, from the last sum.
    pub enter: Circuit,
    pub leave: Circuit,
    /// The next sum, from the factor, a digit and the sum so far.
    pub round: Circuit,
    pub rounds: usize,
    /// What makes each round's factor from that of the round after it. The last takes the operand.
    pub turn: Wires,
    /// The digits, the last round's first.
    pub digits: Wires,
}

/// The rest of a formula of one product.
#[derive(Clone)]
pub struct Around {
    /// From the inputs: each operand of the product, and the results where the product is zero.
    pub operands: [Circuit; 2],
    pub rest: Circuit,
    /// What the product adds to the results.
    pub share: Circuit,
}

impl Around {
    /// Nothing but a product of so many bits.
    pub fn product(m: usize) -> Self {
        Self {
            operands: [0, 1].map(|i| Gates::wired(&[m, m], |_, x| x[i].clone())),
            rest: Gates::wired(&[m, m], |_, _| vec![Bit::ZERO; m]),
            share: Gates::wired(&[m], |_, x| x[0].clone()),
        }
    }

    /// The results, from the product and the bits of the rest that are not always zero.
    fn results(&self) -> Circuit {
        let stored = self.rest.outputs.iter().filter(|&&bit| bit != Bit::ZERO).count();
        Gates::wired(&[self.share.operands[0], stored], |b, x| {
            let (shares, mut rest) = (b.call(&self.share, &[&x[0]]), x[1].iter().copied());
            let result = |(share, &term)| {
                b.xor(share, if term == Bit::ZERO { term } else { rest.next().unwrap_or(term) })
            };
            shares.into_iter().zip(&self.rest.outputs).map(result).collect()
        })
    }
}

/// How the operands get in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loading {
    /// Multiplexers in front of the round let the first edge do one.
    Direct,
    /// The first edge only loads registers, and the digits shift.
    Shifted,
    /// The first edge only loads registers, and a tree of multiplexers fetches each digit a cycle ahead.
    Fetched,
}

impl Loading {
    pub fn name(self) -> &'static str {
        match self {
            Self::Direct => "digit-serial",
            Self::Shifted => "digit-serial-shifted",
            Self::Fetched => "digit-serial-fetched",
        }
    }
}

/// A serial module under construction.
struct Unit<'a> {
    machine: Machine,
    serial: &'a Serial,
    loading: Loading,
    start: Flag,
    /// Whether this edge loads, or does a round.
    runs: Flag,
    /// The rounds after the one at hand; and that count once this edge has passed.
    counts: Option<[Signal; 2]>,
}

impl<'a> Unit<'a> {
    /// The control, with the count of rounds.
    fn new(serial: &'a Serial, clocking: &Clocking, loading: Loading) -> Self {
        let (mut machine, bits) =
            (clocking.begin(), serial.rounds.next_power_of_two().ilog2() as usize);
        let counter = (bits > 0).then(|| machine.register("rounds_left", bits).0);
        let is_zero =
            counter.map_or(Flag::Always(true), |counter| machine.below("none_left", counter, 1));
        let busy =
            (loading != Loading::Direct).then(|| machine.add("busy", None, Source::Register));
        let is_busy = busy.map_or(!is_zero.clone(), Flag::Is);
        let turns: Turns = clocking.turns(&mut machine, &is_busy);
        let start = turns.start.clone();
        let runs = machine.flag("runs", start.clone() | is_busy);
        let counts = counter.map(|counter| {
            let first = vec![(start.clone(), Value::Number(serial.rounds - 1, bits))];
            let next = machine.choice("left_over", first, Value::Less(counter));
            machine.store(counter, next.clone(), &runs, true);
            [if busy.is_some() { counter } else { next.0 }, next.0]
        });
        let finishes = match (busy, counts) {
            (Some(_), _) => machine.flag("is_last", !start.clone() & is_zero),
            (_, Some([left, _])) => machine.below("is_last", left, 1),
            _ => Flag::Always(true),
        };
        busy.inspect(|&busy| machine.store(busy, !finishes.clone(), &runs, true));
        turns.end(&mut machine, &runs, finishes);
        Self { machine, serial, loading, start, runs, counts }
    }

    /// A value that is `first` in the first round, and in each later one what `next` made of it.
    fn carried(&mut self, name: &str, first: View, next: &[Option<usize>]) -> View {
        let Self { machine, start, runs, .. } = self;
        if self.loading != Loading::Direct {
            let register = machine.register(name, next.len());
            let value =
                machine.either(&format!("next_{name}"), start, [first, register.wired(next)]);
            machine.store(register.0, value, runs, false);
            return register;
        }
        let zeros = next.iter().take_while(|wire| wire.is_none()).count();
        let register = machine.register(&format!("{name}_held"), next.len() - zeros);
        let held = View(register.0, [vec![None; zeros], register.1].concat());
        let value = machine.either(name, start, [first, held]);
        machine.store(register.0, value.wired(&next[zeros..]), runs, false);
        value
    }

    fn factor(&mut self, mut factor: View, is_held: bool) -> View {
        let serial = self.serial;
        if !is_held && (serial.turns() || self.loading == Loading::Direct) {
            return self.carried(
                "factor",
                factor.wired(&serial.turned(serial.rounds - 1)),
                &serial.back(),
            );
        } else if !is_held {
            return self.machine.kept("factor", &factor, &self.start, false);
        }
        for [left, _] in self.counts.into_iter().filter(|_| serial.turns()) {
            for k in 0..self.machine.whole(left).1.len() {
                let sides = [factor.wired(&serial.turned(1 << k)), factor];
                factor = self.machine.either(&format!("turned{k}"), &Flag::Bit(left, k), sides);
            }
        }
        factor
    }

    /// The digit at a counter's place.
    fn fetched(&mut self, mut digits: View, counter: Signal) -> View {
        let digit = self.serial.round.operands[1];
        for k in (0..(digits.1.len() / digit).next_power_of_two().ilog2() as usize).rev() {
            let (half, all) = (digit << k, digits.1.len());
            let upper: Wires =
                (0..half).map(|i| Some(if half + i < all { half + i } else { i })).collect();
            let sides = [digits.wired(&upper), digits.part(0..half)];
            digits = self.machine.either(&format!("digits{k}"), &Flag::Bit(counter, k), sides);
        }
        digits
    }

    fn digit(&mut self, digits: View, is_held: bool) -> View {
        let top = self.serial.top();
        match (self.counts, self.loading, is_held) {
            (None, _, true) => digits,
            (None, _, false) => self.machine.kept("digit", &digits, &self.start, false),
            (Some([left, _]), Loading::Direct | Loading::Shifted, true) => {
                self.fetched(digits, left)
            }
            (Some(_), Loading::Direct | Loading::Shifted, false) => {
                self.carried("digits", digits, &self.serial.shift()).part(top)
            }
            (Some([_, next]), Loading::Fetched, true) => {
                let fetched = self.fetched(digits, next);
                self.machine.kept("digit", &fetched, &self.runs, false)
            }
            (Some([_, next]), Loading::Fetched, false) => {
                let later =
                    self.machine.kept("digits", &digits.part(0..top.start), &self.start, false);
                let sides = [digits.part(top), self.fetched(later, next)];
                let next = self.machine.either("next_digit", &self.start, sides);
                self.machine.kept("digit", &next, &self.runs, false)
            }
        }
    }

    /// Adds the product of a factor and a digit to a register, which starts from zero.
    fn accumulate(&mut self, [factor, digit]: [View; 2], sum: &View, is_reset: bool) {
        let Self { machine, serial, start, runs, .. } = self;
        let before = match self.loading {
            Loading::Direct if serial.rounds == 1 => sum.zeros(),
            Loading::Direct => machine.either("sum", start, [sum.zeros(), sum.clone()]),
            _ => sum.clone(),
        };
        let mut next = serial.one_round(machine, [factor, digit, before]);
        if self.loading != Loading::Direct {
            next = machine.either("cleared_sum", start, [sum.zeros(), next]);
        }
        machine.store(sum.0, next, runs, is_reset);
    }
}

impl Serial {
    pub(super) fn turned(&self, times: usize) -> Wires {
        (0..times).fold(straight(0..self.turn.len()), |wires, _| after(&self.turn, &wires))
    }

    pub(super) fn turns(&self) -> bool {
        self.turn != self.turned(0)
    }

    /// What makes the next round's factor from this one's.
    pub(super) fn back(&self) -> Wires {
        let mut back = self.turn.clone();
        self.turn.iter().flatten().enumerate().for_each(|(i, &from)| back[from] = Some(i));
        back
    }

    /// The place of the first round's digit.
    pub(super) fn top(&self) -> std::ops::Range<usize> {
        self.digits.len() - self.round.operands[1]..self.digits.len()
    }

    /// What brings the next digit to that place.
    pub(super) fn shift(&self) -> Wires {
        [vec![None; self.top().len()], straight(0..self.top().start)].concat()
    }

    /// The next sum, from a factor, a digit and a sum.
    pub(super) fn one_round(&self, machine: &mut Machine, views: [View; 3]) -> View {
        let names = ["factor", "digit", "sum"].into_iter().zip(views);
        let operands: Vec<Signal> = names.map(|(name, view)| machine.vector(name, view)).collect();
        machine.through("next_sum", &self.round, &operands, "One round of Horner's rule.")
    }

    /// The edges from the one that takes the operands to the one that gives the result.
    pub fn cycles(&self, loading: Loading) -> usize {
        self.rounds + usize::from(loading != Loading::Direct)
    }

    pub fn machine(&self, around: &Around, clocking: &Clocking, loading: Loading) -> Machine {
        let (mut unit, has_state) =
            (Unit::new(self, clocking, loading), !clocking.state.is_empty());

        // The results are a function of registers, so the state can be read off them.
        let (machine, finish) = (&mut unit.machine, around.results());
        let sum = machine.register("sum_held", self.round.outputs.len());
        let rest =
            (finish.operands[1] > 0).then(|| machine.register("rest_held", finish.operands[1]).0);
        let finish = Gates::wired(
            &[sum.1.len(), finish.operands[1]][..1 + usize::from(rest.is_some())],
            |b, x| {
                let product = b.call(&self.leave, &[&x[0]]);
                b.call(&finish, &[&product, &x[1..].concat()])
            },
        );
        let all = machine.through(
            "product",
            &finish,
            &Vec::from_iter([sum.0].into_iter().chain(rest)),
            LINEAR,
        );
        let results = Vec::from_iter(
            Port::places(&clocking.outputs).into_iter().map(|place| all.part(place)),
        );
        let inputs = clocking.operands(machine, |result| results[result].clone());
        if let Some(rest) = rest {
            let terms =
                machine.through("rest", &around.rest, &inputs, "The results, but for the product.");
            let places = (0..terms.1.len()).filter(|&i| around.rest.outputs[i] != Bit::ZERO);
            machine.store(
                rest,
                terms.wired(&Vec::from_iter(places.map(Some))),
                &unit.start,
                has_state,
            );
        }

        let held = around.operands.each_ref().map(|operand| {
            let (reads, places) =
                (operand.reads_inputs(), Port::places(&clocking.inputs).into_iter());
            self.cycles(loading) == 1
                || places
                    .enumerate()
                    .all(|(i, place)| clocking.held.contains(&i) || !reads[place].contains(&true))
        });
        // To choose among a factor's turns takes more gates than to choose among digits.
        let roles = if self.turns() && held == [true, false] { [1, 0] } else { [0, 1] };
        let [factor, digits] = roles.map(|i| {
            machine.through(
                ["a_entered", "b_entered"][i],
                &around.operands[i].then(&self.enter),
                &inputs,
                LINEAR,
            )
        });
        let operands = [
            unit.factor(factor, held[roles[0]]),
            unit.digit(digits.wired(&self.digits), held[roles[1]]),
        ];
        unit.accumulate(operands, &sum, has_state);
        clocking.end(unit.machine, results)
    }
}
