//! A machine as gates. Control that is constant folds away, so all cycles of a product, one after
//! another, are a bilinear circuit.

use gfsmith_math::algebra::Poly;

use super::Clocking;
use super::machine::{Flag, Machine, Signal, Source, Value, View};
use crate::circuit::{Bit, Circuit, Gates, Port, by_lanes};

struct Run<'a> {
    machine: &'a Machine,
    b: &'a mut Gates,
    /// The inputs and the registers, and each other net that this cycle has needed.
    values: Vec<Option<Vec<Bit>>>,
    /// For each circuit, its last operands and their result.
    calls: Vec<[Vec<Bit>; 2]>,
}

impl<'a> Run<'a> {
    /// Every input and register is zero.
    fn new(machine: &'a Machine, b: &'a mut Gates) -> Self {
        let values =
            machine.nets.iter().map(|net| Some(vec![Bit::ZERO; net.bits.unwrap_or(1)])).collect();
        let mut run =
            Self { machine, b, values, calls: vec![Default::default(); machine.nets.len()] };
        run.forget();
        run
    }

    fn forget(&mut self) {
        let nets = self.values.iter_mut().zip(&self.machine.nets);
        nets.filter(|(_, net)| !matches!(net.source, Source::Input | Source::Register))
            .for_each(|(value, _)| *value = None);
    }

    /// Gives some signals the bits of a row.
    fn set(&mut self, signals: &[Signal], mut row: &[Bit]) {
        for &signal in signals {
            let own;
            (own, row) = row.split_at(self.machine.whole(signal).1.len());
            self.values[signal.0] = Some(own.to_vec());
        }
    }

    fn constant(&mut self, value: bool) -> Bit {
        if value { self.b.not(Bit::ZERO) } else { Bit::ZERO }
    }

    fn flag(&mut self, flag: &Flag) -> Bit {
        match flag {
            Flag::Always(value) => self.constant(*value),
            Flag::Is(signal) => self.net(*signal)[0],
            Flag::Bit(signal, i) => self.net(*signal)[*i],
            Flag::Not(plain) => {
                let plain = self.flag(plain);
                self.b.not(plain)
            }
            Flag::Both(sides) => {
                let [x, y] = sides.each_ref().map(|side| self.flag(side));
                self.b.and(x, y)
            }
            Flag::Either(sides) => self.flag(&!(!sides[0].clone() & !sides[1].clone())),
        }
    }

    /// A counter less a number, and whether that borrows.
    fn minus(&mut self, counter: Signal, number: usize) -> (Vec<Bit>, Bit) {
        let (mut bits, mut borrow) = (self.net(counter), Bit::ZERO);
        for (i, bit) in bits.iter_mut().enumerate() {
            let taken = self.constant(number >> i & 1 == 1);
            let differs = self.b.xor(*bit, taken);
            *bit = self.b.xor(differs, borrow);
            borrow = self.either(differs, |_| vec![taken], |_| vec![borrow])[0];
        }
        (bits, borrow)
    }

    fn value(&mut self, value: &Value) -> Vec<Bit> {
        match value {
            Value::Flag(flag) => vec![self.flag(flag)],
            Value::View(View(signal, wires)) => {
                let bits = self.net(*signal);
                wires.iter().map(|wire| wire.map_or(Bit::ZERO, |i| bits[i])).collect()
            }
            Value::Number(number, bits) => {
                (0..*bits).map(|i| self.constant(number >> i & 1 == 1)).collect()
            }
            Value::Less(counter) => self.minus(*counter, 1).0,
        }
    }

    fn either(
        &mut self,
        select: Bit,
        high: impl FnOnce(&mut Self) -> Vec<Bit>,
        low: impl FnOnce(&mut Self) -> Vec<Bit>,
    ) -> Vec<Bit> {
        match self.b.known(select) {
            Some(true) => high(self),
            Some(false) => low(self),
            None => {
                let (high, low, b) = (high(self), low(self), &mut *self.b);
                let mux = |(high, low)| {
                    let differs = b.xor(high, low);
                    let change = b.and(select, differs);
                    b.xor(low, change)
                };
                high.into_iter().zip(low).map(mux).collect()
            }
        }
    }

    fn choice(&mut self, arms: &[(Flag, Value)], other: &Value) -> Vec<Bit> {
        let [(flag, value), later @ ..] = arms else { return self.value(other) };
        let select = self.flag(flag);
        self.either(select, |run| run.value(value), |run| run.choice(later, other))
    }

    fn net(&mut self, signal: Signal) -> Vec<Bit> {
        if let Some(value) = &self.values[signal.0] {
            return value.clone();
        }
        let value = match &self.machine.nets[signal.0].source {
            Source::Input | Source::Register => unreachable!("these always have a value"),
            Source::Choice(arms, other) => self.choice(arms, other),
            Source::Below(counter, bound) => vec![self.minus(*counter, *bound).1],
            Source::Gates(circuit, operands, _) => {
                let row = self.row(operands);
                if self.calls[signal.0][0] != row {
                    self.calls[signal.0] = [row.clone(), self.b.call(circuit, &[&row])];
                }
                self.calls[signal.0][1].clone()
            }
        };
        self.values[signal.0].insert(value).clone()
    }

    fn row(&mut self, signals: &[Signal]) -> Vec<Bit> {
        signals.iter().flat_map(|&signal| self.net(signal)).collect()
    }

    fn edge(&mut self) {
        let registers = &self.machine.registers;
        let next = registers.iter().flat_map(|register| {
            let takes = self.flag(&register.when);
            self.either(takes, |run| run.value(&register.next), |run| run.net(register.signal))
        });
        let next: Vec<Bit> = next.collect();
        self.set(&self.machine.stored(), &next);
        self.forget();
    }

    /// The edge that takes the operands, after which only those that the caller holds stay.
    fn start(&mut self, clocking: &Clocking, operands: &[Vec<Bit>]) {
        let (machine, one) = (self.machine, self.constant(true));
        let inputs = Vec::from_iter(clocking.inputs.iter().map(|port| machine.input(&port.name)));
        self.set(&inputs, &operands.concat());
        self.set(&[machine.input("start")], &[one]);
        self.edge();
        self.set(&[machine.input("start")], &[Bit::ZERO]);
        for (i, operand) in operands.iter().enumerate().filter(|(i, _)| !clocking.held.contains(i))
        {
            self.set(&inputs[i..=i], &vec![Bit::ZERO; operand.len()]);
        }
    }

    fn results(&mut self) -> Vec<Bit> {
        let data = self.machine.outputs.iter().filter(|output| matches!(output.1, Value::View(_)));
        data.flat_map(|output| self.value(&output.1)).collect()
    }
}

/// A serial machine as a program on one state: what makes that from the operands, what each later
/// edge makes of it, and what gives the results.
pub struct Phases {
    pub circuits: [Circuit; 3],
    pub rounds: usize,
}

impl Phases {
    pub fn run(&self, sets: &[Vec<Poly>]) -> Vec<Poly> {
        let [load, round, finish] = &self.circuits;
        by_lanes(&load.operands, sets, |lanes| {
            finish.on_lanes(
                &(0..self.rounds).fold(load.on_lanes(lanes), |state, _| round.on_lanes(&state)),
            )
        })
    }
}

impl Machine {
    fn input(&self, name: &str) -> Signal {
        let is_it = |net: &super::Net| net.name == name && matches!(net.source, Source::Input);
        Signal(self.nets.iter().position(is_it).expect("the machine has this port"))
    }

    fn stored(&self) -> Vec<Signal> {
        self.registers.iter().map(|register| register.signal).collect()
    }

    fn bits(&self, signals: &[Signal]) -> usize {
        signals.iter().map(|&signal| self.whole(signal).1.len()).sum()
    }

    /// So many edges of a serial machine with [plain](Clocking::plain) clocking, as one circuit.
    pub fn unrolled(&self, clocking: &Clocking, cycles: usize) -> Circuit {
        Gates::wired(&Port::widths(&clocking.inputs), |b, x| {
            let mut run = Run::new(self, b);
            run.start(clocking, x);
            (1..cycles).for_each(|_| run.edge());
            run.results()
        })
    }

    /// So many edges of a serial machine with [plain](Clocking::plain) clocking, as a loop.
    pub fn phases(&self, clocking: &Clocking, cycles: usize) -> Phases {
        let held = clocking.held.iter().map(|&i| self.input(&clocking.inputs[i].name));
        let state = Vec::from_iter(self.stored().into_iter().chain(held));
        let load = Gates::wired(&Port::widths(&clocking.inputs), |b, x| {
            let mut run = Run::new(self, b);
            run.start(clocking, x);
            run.row(&state)
        });
        let [round, finish] = [false, true].map(|is_last| {
            Gates::wired(&[self.bits(&state)], |b, x| {
                let mut run = Run::new(self, b);
                run.set(&state, &x[0]);
                if is_last {
                    return run.results();
                }
                run.edge();
                run.row(&state)
            })
        });
        Phases { circuits: [load, round, finish], rounds: cycles - 1 }
    }

    /// What an FPGA's lookup tables compute. Its flip-flops have inputs of their own to be enabled and cleared.
    pub fn logic(&self) -> Circuit {
        let is_given = |signal: &Signal| {
            matches!(self.nets[signal.0].source, Source::Input | Source::Register)
        };
        let given = Vec::from_iter((0..self.nets.len()).map(Signal).filter(is_given));
        Gates::wired(&[self.bits(&given)], |b, x| {
            let (mut run, mut outputs) = (Run::new(self, b), Vec::new());
            run.set(&given, &x[0]);
            for register in &self.registers {
                let source = if let Value::View(view) = &register.next {
                    Some(&self.nets[view.0.0].source)
                } else {
                    None
                };
                let is_zero =
                    |value: &Value| matches!(value, Value::View(view) if view.1 == view.zeros().1);
                outputs.push(run.flag(&register.when));
                outputs.extend(match source {
                    Some(Source::Choice(arms, other))
                        if arms.first().is_some_and(|arm| is_zero(&arm.1)) =>
                    {
                        [vec![run.flag(&arms[0].0)], run.choice(&arms[1..], other)].concat()
                    }
                    _ => run.value(&register.next),
                });
            }
            outputs.extend(self.outputs.iter().flat_map(|output| run.value(&output.1)));
            outputs
        })
    }
}
