//! A clocked module as named signals, each of which is a port, a register, or a function of earlier ones.

use std::ops::{BitAnd, BitOr, Not, Range};

use crate::circuit::Circuit;

/// Bit i of the result is this bit of the operand, or zero.
pub type Wires = Vec<Option<usize>>;

pub fn straight(bits: Range<usize>) -> Wires {
    bits.map(Some).collect()
}

/// `outer` of the result of `inner`.
pub fn after(outer: &[Option<usize>], inner: &[Option<usize>]) -> Wires {
    outer.iter().map(|wire| inner[(*wire)?]).collect()
}

/// A net of the machine at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Signal(pub usize);

/// Some bits of a vector.
#[derive(Clone)]
pub struct View(pub Signal, pub Wires);

impl View {
    pub fn wired(&self, wires: &[Option<usize>]) -> Self {
        Self(self.0, after(wires, &self.1))
    }

    pub fn part(&self, bits: Range<usize>) -> Self {
        Self(self.0, self.1[bits].to_vec())
    }

    /// As many zeros.
    pub fn zeros(&self) -> Self {
        Self(self.0, vec![None; self.1.len()])
    }
}

/// A condition.
#[derive(Clone, PartialEq)]
pub enum Flag {
    Always(bool),
    Is(Signal),
    Bit(Signal, usize),
    Not(Box<Flag>),
    Both(Box<[Flag; 2]>),
    Either(Box<[Flag; 2]>),
}

impl Not for Flag {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Always(value) => Self::Always(!value),
            Self::Not(plain) => *plain,
            _ => Self::Not(self.into()),
        }
    }
}

impl BitAnd for Flag {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        match [self, other] {
            [Self::Always(true), flag] | [flag, Self::Always(true)] => flag,
            [Self::Always(false), _] | [_, Self::Always(false)] => Self::Always(false),
            both => Self::Both(both.into()),
        }
    }
}

impl BitOr for Flag {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        match [self, other] {
            [Self::Always(false), flag] | [flag, Self::Always(false)] => flag,
            [Self::Always(true), _] | [_, Self::Always(true)] => Self::Always(true),
            either => Self::Either(either.into()),
        }
    }
}

#[derive(Clone)]
pub enum Value {
    Flag(Flag),
    View(View),
    /// A number, in so many bits.
    Number(usize, usize),
    /// A counter, less one.
    Less(Signal),
}

impl From<Flag> for Value {
    fn from(flag: Flag) -> Self {
        Self::Flag(flag)
    }
}

impl From<View> for Value {
    fn from(view: View) -> Self {
        Self::View(view)
    }
}

pub enum Source {
    Input,
    Register,
    /// The value beside the first condition that holds, or else the last.
    Choice(Vec<(Flag, Value)>, Value),
    /// Whether a counter is below a number.
    Below(Signal, usize),
    /// A circuit on whole vectors, and a comment on it.
    Gates(Circuit, Vec<Signal>, &'static str),
}

pub struct Net {
    pub name: String,
    /// `None` for one bit that is no vector.
    pub bits: Option<usize>,
    pub source: Source,
}

/// What a register takes at each clock edge that finds a condition true.
pub struct Register {
    pub signal: Signal,
    pub next: Value,
    pub when: Flag,
    /// Whether the reset makes it zero.
    pub is_reset: bool,
}

#[derive(Default)]
pub struct Machine {
    pub nets: Vec<Net>,
    pub registers: Vec<Register>,
    pub outputs: Vec<(String, Value)>,
    /// The operands and the results, whose names no other net may have.
    reserved: Vec<String>,
}

impl Machine {
    pub fn new<'a>(ports: impl IntoIterator<Item = &'a String>) -> Self {
        Self {
            reserved: ports.into_iter().map(|name| name.to_lowercase()).collect(),
            ..Self::default()
        }
    }

    pub fn width(&self, value: &Value) -> Option<usize> {
        match value {
            Value::Flag(_) => None,
            Value::View(view) => Some(view.1.len()),
            Value::Number(_, bits) => Some(*bits),
            Value::Less(counter) => self.nets[counter.0].bits,
        }
    }

    pub fn whole(&self, signal: Signal) -> View {
        View(signal, straight(0..self.nets[signal.0].bits.unwrap_or(1)))
    }

    pub fn add(&mut self, name: &str, bits: Option<usize>, source: Source) -> Signal {
        let mut name = name.to_owned();
        while !matches!(source, Source::Input) && self.reserved.contains(&name.to_lowercase()) {
            name += "_own";
        }
        self.reserved.push(name.to_lowercase());
        self.nets.push(Net { name, bits, source });
        Signal(self.nets.len() - 1)
    }

    /// A control input.
    pub fn pin(&mut self, name: &str) -> Flag {
        Flag::Is(self.add(name, None, Source::Input))
    }

    /// A condition, under a name.
    pub fn flag(&mut self, name: &str, flag: Flag) -> Flag {
        match flag {
            Flag::Always(_) | Flag::Is(_) => flag,
            _ => Flag::Is(self.add(name, None, Source::Choice(Vec::new(), flag.into()))),
        }
    }

    pub fn below(&mut self, name: &str, counter: Signal, bound: usize) -> Flag {
        if bound >> self.whole(counter).1.len() > 0 {
            return Flag::Always(true);
        }
        Flag::Is(self.add(name, None, Source::Below(counter, bound)))
    }

    pub fn choice(
        &mut self,
        name: &str,
        arms: Vec<(Flag, Value)>,
        other: impl Into<Value>,
    ) -> View {
        let other = other.into();
        let signal = self.add(name, self.width(&other), Source::Choice(arms, other));
        self.whole(signal)
    }

    /// `high` where a condition holds, and else `low`.
    pub fn either(&mut self, name: &str, select: &Flag, [high, low]: [View; 2]) -> View {
        self.choice(name, vec![(select.clone(), high.into())], low)
    }

    /// A view as a whole vector, which gets this name unless it is one already.
    pub fn vector(&mut self, name: &str, view: View) -> Signal {
        if view.1 == self.whole(view.0).1 { view.0 } else { self.choice(name, Vec::new(), view).0 }
    }

    /// The result of a circuit, which is only a view if it has no gates and reads one vector.
    pub fn through(
        &mut self,
        name: &str,
        circuit: &Circuit,
        operands: &[Signal],
        about: &'static str,
    ) -> View {
        let mut start = 1;
        for (&operand, &bits) in operands.iter().zip(&circuit.operands) {
            let wire = |index: usize| match index {
                0 => Some(None),
                _ => index.checked_sub(start).filter(|&i| i < bits).map(Some),
            };
            if let Some(wires) = circuit.outputs.iter().map(|bit| wire(bit.index())).collect() {
                return View(operand, wires);
            }
            start += bits;
        }
        let signal = self.add(
            name,
            Some(circuit.outputs.len()),
            Source::Gates(circuit.clone(), operands.to_vec(), about),
        );
        self.whole(signal)
    }

    /// A register, which [`store`](Self::store) gives its value.
    pub fn register(&mut self, name: &str, bits: usize) -> View {
        let signal = self.add(name, Some(bits), Source::Register);
        self.whole(signal)
    }

    pub fn store(&mut self, signal: Signal, next: impl Into<Value>, when: &Flag, is_reset: bool) {
        self.registers.push(Register { signal, next: next.into(), when: when.clone(), is_reset });
    }

    /// A register that takes `value` where a condition holds. It has no flip-flop for a zero.
    pub fn kept(&mut self, name: &str, value: &View, when: &Flag, is_reset: bool) -> View {
        let bits: Wires = value.1.iter().copied().filter(Option::is_some).collect();
        let (register, mut places) = (self.register(name, bits.len()), 0..);
        self.store(register.0, View(value.0, bits), when, is_reset);
        View(register.0, value.1.iter().map(|wire| wire.and_then(|_| places.next())).collect())
    }

    /// Whether each net has a bit that nothing reads. Some linters object to those.
    pub fn has_unread_bits(&self) -> Vec<bool> {
        let mut unread =
            Vec::from_iter(self.nets.iter().map(|net| vec![true; net.bits.unwrap_or(0)]));
        let stored = self.registers.iter().map(|register| &register.next);
        let mut values: Vec<&Value> =
            stored.chain(self.outputs.iter().map(|output| &output.1)).collect();
        for net in &self.nets {
            match &net.source {
                Source::Choice(arms, other) => {
                    values.extend(arms.iter().map(|arm| &arm.1).chain([other]))
                }
                Source::Below(counter, _) => unread[counter.0].fill(false),
                Source::Gates(circuit, operands, _) => {
                    let mut reads = circuit.reads_inputs().into_iter();
                    for operand in operands {
                        unread[operand.0]
                            .iter_mut()
                            .zip(reads.by_ref())
                            .for_each(|(bit, is_read)| *bit &= !is_read);
                    }
                }
                Source::Input | Source::Register => {}
            }
        }
        for value in values {
            match value {
                Value::View(View(signal, wires)) => {
                    wires.iter().flatten().for_each(|&i| unread[signal.0][i] = false)
                }
                Value::Flag(Flag::Bit(signal, i)) => unread[signal.0][*i] = false,
                _ => {}
            }
        }
        unread.iter().map(|bits| bits.contains(&true)).collect()
    }
}
