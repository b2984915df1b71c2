//! A digit-serial design: the circuit of one round, and the registers and multiplexers around it.

use super::builder::NO_LAYERS;
use super::{Bit, Circuit, Counts, Gate, Gates};

/// Bit i of the result is this bit of the operand, or zero.
pub type Wires = Vec<Option<usize>>;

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

/// Some bits of the vector of this name.
#[derive(Clone)]
pub struct View(pub String, pub Wires);

/// What a multiplexer obeys: `start`, or a bit of `left`, the count of rounds after this one.
#[derive(Clone, Copy)]
pub enum Select {
    Start,
    Left(u32),
}

pub enum Net<'a> {
    View(View),
    /// The first view where the selector is high, and else the second.
    Choice(Select, [View; 2]),
    /// A circuit on the vectors of these names.
    Gates(&'a Circuit, Vec<String>),
}

/// All of a serial module but its counter. It reads `a` and `b`, and its last net is `y`.
#[derive(Default)]
pub struct Datapath<'a> {
    /// Each register, and what it takes in each round.
    pub registers: Vec<(String, View)>,
    pub nets: Vec<(String, Net<'a>)>,
}

/// `outer` of the result of `inner`.
fn after(outer: &[Option<usize>], inner: &[Option<usize>]) -> Wires {
    outer.iter().map(|wire| inner[(*wire)?]).collect()
}

fn straight(bits: std::ops::Range<usize>) -> Wires {
    bits.map(Some).collect()
}

impl View {
    fn wired(&self, wires: &[Option<usize>]) -> Self {
        Self(self.0.clone(), after(wires, &self.1))
    }
}

impl Net<'_> {
    pub fn width(&self) -> usize {
        match self {
            Self::View(view) | Self::Choice(_, [view, _]) => view.1.len(),
            Self::Gates(circuit, _) => circuit.outputs.len(),
        }
    }
}

impl<'a> Datapath<'a> {
    fn net(&mut self, name: &str, net: Net<'a>) -> View {
        let view = View(name.to_owned(), straight(0..net.width()));
        self.nets.push((name.to_owned(), net));
        view
    }

    /// A linear circuit on a whole vector, which is only a view of it if it has no gates.
    fn through(&mut self, name: &str, circuit: &'a Circuit, operand: &str) -> View {
        if circuit.counts.gates() > 0 {
            return self.net(name, Net::Gates(circuit, vec![operand.to_owned()]));
        }
        View(
            operand.to_owned(),
            circuit.outputs.iter().map(|bit| bit.index().checked_sub(1)).collect(),
        )
    }

    /// A net that is `first` in the first round, and in each later one what `next` made of it.
    fn carried(&mut self, name: &str, first: View, next: &[Option<usize>]) -> View {
        let (register, zeros) =
            (format!("{name}_held"), next.iter().take_while(|w| w.is_none()).count());
        let held = [vec![None; zeros], straight(0..next.len() - zeros)].concat();
        let view =
            self.net(name, Net::Choice(Select::Start, [first, View(register.clone(), held)]));
        self.registers.push((register, view.wired(&next[zeros..])));
        view
    }
}

impl Serial {
    /// The bits that count the rounds.
    pub fn counter(&self) -> u32 {
        self.rounds.next_power_of_two().ilog2()
    }

    fn turned(&self, times: usize) -> Wires {
        (0..times).fold(straight(0..self.turn.len()), |wires, _| after(&self.turn, &wires))
    }

    /// The module's data, where the caller holds a, b, both or neither.
    pub fn datapath(&self, held: [bool; 2]) -> Datapath<'_> {
        let (mut path, digit) = (Datapath::default(), self.round.operands[1]);
        let turns = self.turn != self.turned(0);
        // To choose among a factor's turns takes more gates than to choose among digits.
        let roles = if turns && held == [true, false] { [1, 0] } else { [0, 1] };
        let [mut factor, digits] = roles
            .map(|i| ["a", "b"][i])
            .map(|operand| path.through(&format!("{operand}_entered"), &self.enter, operand));
        let (mut digits, held) =
            (digits.wired(&self.digits), roles.map(|i| held[i] || self.rounds == 1));

        if held[0] {
            for k in (0..self.counter()).filter(|_| turns) {
                let sides = [factor.wired(&self.turned(1 << k)), factor];
                factor = path.net(&format!("turned{k}"), Net::Choice(Select::Left(k), sides));
            }
            path.net("factor", Net::View(factor));
        } else {
            let mut back = self.turn.clone();
            self.turn.iter().flatten().enumerate().for_each(|(i, &from)| back[from] = Some(i));
            path.carried("factor", factor.wired(&self.turned(self.rounds - 1)), &back);
        }

        let top = digit * (self.rounds - 1);
        if held[1] {
            for k in (0..self.counter()).rev() {
                let (half, all) = (digit << k, digits.1.len());
                let upper: Wires =
                    (0..half).map(|i| Some(if half + i < all { half + i } else { i })).collect();
                let sides = [digits.wired(&upper), digits.wired(&straight(0..half))];
                digits = path.net(&format!("digits{k}"), Net::Choice(Select::Left(k), sides));
            }
        } else {
            let next = [vec![None; digit], straight(0..top)].concat();
            digits = path.carried("digits", digits, &next).wired(&straight(top..top + digit));
        }
        path.net("digit", Net::View(digits));

        let bits = self.round.outputs.len();
        let [zero, sum] =
            [vec![None; bits], straight(0..bits)].map(|w| View("sum_held".to_owned(), w));
        path.net(
            "sum",
            if self.rounds == 1 {
                Net::View(zero)
            } else {
                Net::Choice(Select::Start, [zero, sum])
            },
        );
        let operands = ["factor", "digit", "sum"].map(str::to_owned).into();
        let next = path.net("next_sum", Net::Gates(&self.round, operands));
        path.registers.push(("sum_held".to_owned(), next));
        let product = path.through("product", &self.leave, "sum_held");
        path.net("y", Net::View(product));
        path
    }

    /// The whole module. A multiplexer with a zero on one side is an AND. The depth is that of the
    /// data's longest path between ports and registers.
    pub fn counts(&self, held: [bool; 2]) -> Counts {
        let (path, counter) = (self.datapath(held), self.counter() as usize);
        // The counter loads, subtracts one, and is compared with zero before and after.
        let mut total = Counts {
            and: (3 * counter).saturating_sub(2),
            xor: counter,
            mux: counter,
            flip_flops: counter
                + 1
                + path.registers.iter().map(|(_, view)| view.1.len()).sum::<usize>(),
            ..Counts::default()
        };
        let mut depths = std::collections::BTreeMap::<&str, u32>::new();
        for (name, net) in &path.nets {
            let latest = |name: &String| depths.get(&name[..]).copied().unwrap_or(0);
            let depth = match net {
                Net::View(view) => latest(&view.0),
                Net::Choice(_, [high, low]) => {
                    let differs = |(x, y): &(&Option<usize>, &Option<usize>)| {
                        x != y || x.is_some() && high.0 != low.0
                    };
                    for (x, y) in high.1.iter().zip(&low.1).filter(differs) {
                        *if x.and(*y).is_some() { &mut total.mux } else { &mut total.and } += 1;
                    }
                    1 + latest(&high.0).max(latest(&low.0))
                }
                Net::Gates(circuit, operands) => {
                    total.and += circuit.counts.and;
                    total.xor += circuit.counts.xor;
                    let mut levels = vec![0];
                    for (operand, &bits) in operands.iter().zip(&circuit.operands) {
                        levels.extend(vec![latest(operand); bits]);
                    }
                    for (_, gate) in circuit.gates() {
                        levels.push(
                            1 + Gate::reads(gate).map(|x| levels[x.index()]).max().unwrap_or(0),
                        );
                    }
                    circuit.outputs.iter().map(|output| levels[output.index()]).max().unwrap_or(0)
                }
            };
            depths.insert(name, depth);
        }
        Counts { depth: depths.into_values().max().unwrap_or(0), ..total }
    }

    /// The module as a program on one state, of the factor, the digits and the sum: what makes
    /// that from the operands, what each round makes of it, and what gives the product.
    pub fn phases(&self) -> [Circuit; 3] {
        let wired = |wires: &[Option<usize>], bits: &[Bit]| -> Vec<Bit> {
            wires.iter().map(|wire| wire.map_or(Bit::ZERO, |i| bits[i])).collect()
        };
        let [m, digit, sum] = [0, 1, 2].map(|i| self.round.operands[i]);
        let (first_sum, state) = (m + self.digits.len(), [m + self.digits.len() + sum]);
        let load = Gates::verbatim(NO_LAYERS, &[m, m], |b, x| {
            let [factor, digits] = [0, 1].map(|i| b.call(&self.enter, &[&x[i]]));
            let factor = wired(&self.turned(self.rounds - 1), &factor);
            [factor, wired(&self.digits, &digits), vec![Bit::ZERO; sum]].concat()
        });
        let round = Gates::verbatim(NO_LAYERS, &state, |b, x| {
            let (factor, rest) = x[0].split_at(m);
            let (later, now) = rest.split_at(self.digits.len() - digit);
            let mut back = factor.to_vec();
            self.turn.iter().flatten().zip(factor).for_each(|(&from, &bit)| back[from] = bit);
            [back, vec![Bit::ZERO; digit], later.to_vec(), b.call(&self.round, &[factor, now])]
                .concat()
        });
        let finish =
            Gates::verbatim(NO_LAYERS, &state, |b, x| b.call(&self.leave, &[&x[0][first_sum..]]));
        [load, round, finish]
    }

    /// All the rounds, one after another, as one circuit.
    pub fn unrolled(&self) -> Circuit {
        let [load, round, finish] = self.phases();
        Gates::verbatim(NO_LAYERS, &load.operands, |b, x| {
            let first = b.call(&load, &[&x.concat()]);
            let last = (0..self.rounds).fold(first, |state, _| b.call(&round, &[&state]));
            b.call(&finish, &[&last])
        })
    }
}
