//! Digit-serial products: Horner's rule over the digits of b, from the top, a digit in each round.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{Construction, Field};

use super::matrix::{columns, times_vector};
use super::product::{Plan, reduction, schoolbook};
use super::{Designer, Goal, formula, recipe, working_basis};
use crate::circuit::{Bit, Circuit, Counts, Form, Gates, Port, Tuning, apply, forms};
use crate::clocked::{Around, Clocking, Inverter, Loading, Serial};

/// How a round multiplies by a digit.
#[derive(Clone, Copy)]
enum Way<'a> {
    /// By columns of the factor's matrix.
    Matrix,
    /// In a polynomial basis: the factor is cut into pieces as long as the digit, for a plan if there is one.
    Pieces(Option<&'a Plan>),
}

impl Designer {
    /// A product in this many rounds. The field may be in either bit order.
    pub fn serial(self, field: &Field, rounds: usize, goal: Goal) -> Serial {
        let serial = self.in_rounds(&field.in_lsb_order(), rounds, goal);
        let reorder = LinearMap::from_fn(field.degree(), |v| field.reorder(v));
        let reorder = self.circuit_of(&reorder, goal);
        between(&reorder, serial, &reorder)
    }

    /// An inverse whose products take this many rounds. An extension changes to a polynomial basis.
    pub fn inverter(self, field: &Field, rounds: usize, goal: Goal) -> Inverter {
        let (own, m) = (field.in_lsb_order(), field.degree());
        let (inner, [enter, leave]) = match own.level().construction() {
            Construction::Polynomial { .. } | Construction::Normal(_) => {
                (own, [0, 1].map(|_| LinearMap::identity(m)))
            }
            _ => working_basis(&own),
        };
        let (reorder, square) =
            (LinearMap::from_fn(m, |v| field.reorder(v)), inner.frobenius_map(1));
        let [enter, leave, square] =
            [reorder.then(&enter).then(&square), leave.then(&reorder), square]
                .map(|map| self.circuit_of(&map, goal));
        Inverter { serial: self.in_base(&inner, rounds, goal), enter, leave, square }
    }

    /// The best of `all` that keeps to the bound on depth, or else the least deep.
    fn best_of<T>(self, all: Vec<T>, goal: Goal, counts: impl Fn(&T) -> Counts) -> T {
        let key = |counts: Counts| {
            ((self.depth > 0).then_some(counts.depth.max(self.depth)), goal.key(counts))
        };
        all.into_iter().min_by_key(|each| key(counts(each))).expect("there is a design")
    }

    fn tuning_for(self, goal: Goal) -> Tuning {
        Tuning { bound: (goal == Goal::Depth || self.depth > 0).then_some(0), ..self.free() }
    }

    fn circuit_of(self, map: &LinearMap, goal: Goal) -> Circuit {
        Gates::build(self.tuning_for(goal), &[map.inputs()], |_, x| apply(map, &forms(&x[0])))
    }

    /// An extension either changes to a polynomial basis, or runs the products of Karatsuba's
    /// formula side by side in the level below.
    fn in_rounds(self, field: &Field, rounds: usize, goal: Goal) -> Serial {
        if let Construction::Polynomial { .. } | Construction::Normal(_) =
            field.level().construction()
        {
            return self.in_base(field, rounds, goal);
        }
        let (inner, maps) = working_basis(field);
        let [enter, leave] = maps.map(|map| self.circuit_of(&map, goal));
        let mut designs = vec![between(&enter, self.in_base(&inner, rounds, goal), &leave)];
        let step = field.below().and_then(|below| Some((formula::terms(field, &below)?, below)));
        designs.extend(step.map(|(terms, below)| {
            side_by_side(
                field,
                &terms,
                &self.in_rounds(&below, rounds, goal),
                self.tuning_for(goal),
            )
        }));
        let m = field.degree();
        let (inputs, outputs) =
            (vec![Port::new("a", m), Port::new("b", m)], vec![Port::new("y", m)]);
        let clocking = Clocking { inputs, outputs, ..Clocking::default() };
        self.best_of(designs, goal, |serial| {
            let loading = goal.table().map_or(Loading::Direct, |_| Loading::Fetched);
            let machine = serial.machine(&Around::product(m), &clocking, loading);
            Counts {
                luts: goal
                    .table()
                    .map_or(0, |width| machine.logic().luts(width, serial.round.is_flat())),
                ..machine.counts()
            }
        })
    }

    /// In a polynomial or a normal basis. The digit is as short as the rounds allow.
    fn in_base(self, field: &Field, rounds: usize, goal: Goal) -> Serial {
        let (m, digit) = (field.degree(), field.degree().div_ceil(rounds));
        let (shift, turn) = match field.level().construction() {
            // Round r takes a^(2^(-r digit)), so that the squarings of the sum put it right.
            Construction::Normal(_) => (field.frobenius_map(digit), digit),
            _ => (field.times(&field.pow(&field.x(), &Poly::from(digit as u64))), 0),
        };
        let plans = if turn == 0 { Plan::all(digit) } else { Vec::new() };
        let mut ways: Vec<Way> = plans.iter().skip(1).map(|plan| Way::Pieces(Some(plan))).collect();
        ways.extend((turn == 0).then_some(Way::Pieces(None)));
        ways.extend((turn > 0 || goal.table().is_some()).then_some(Way::Matrix));
        let way = |(i, way)| {
            let shift = &shift;
            recipe(format!("round{i}"), move |tuning| round(field, digit, shift, way, tuning))
        };
        let mut variants = self.variants(ways.into_iter().enumerate().map(way).collect());
        goal.table().inspect(|&width| self.fit_to_tables(&mut variants, width));
        let identity = self.circuit_of(&LinearMap::identity(m), goal);
        Serial {
            enter: identity.clone(),
            leave: identity,
            round: self.best_of(variants, goal, |variant| variant.circuit.counts).circuit,
            rounds,
            turn: (0..m).map(|i| Some((i + turn) % m)).collect(),
            digits: (0..rounds * digit).map(|i| (i < m).then_some(i)).collect(),
        }
    }
}

fn between(enter: &Circuit, serial: Serial, leave: &Circuit) -> Serial {
    Serial { enter: enter.then(&serial.enter), leave: serial.leave.then(leave), ..serial }
}

/// The factor and the digit have a part for each coefficient, and the sum one for each term.
fn side_by_side(field: &Field, terms: &[[Poly; 2]], below: &Serial, tuning: Tuning) -> Serial {
    let (m, [n, digit, sum]) = (field.degree(), [0, 1, 2].map(|i| below.round.operands[i]));
    let d = m / n;
    let each = |b: &mut Gates, circuit: &Circuit, bits: &[Bit]| -> Vec<Bit> {
        bits.chunks(circuit.operands[0]).flat_map(|part| b.call(circuit, &[part])).collect()
    };
    let round = Gates::build(tuning, &[m, d * digit, terms.len() * sum], |b, x| {
        let [factors, digits] =
            [(0, n), (1, digit)].map(|(i, n)| formula::operands(b, terms, &x[i], n));
        let parts = factors.chunks(n).zip(digits.chunks(digit)).zip(x[2].chunks(sum));
        parts.flat_map(|((f, d), s)| forms(&b.call(&below.round, &[f, d, s]))).collect()
    });
    let spread = |wires: &[Option<usize>]| -> Vec<Option<usize>> {
        (0..d).flat_map(|k| wires.iter().map(move |wire| wire.map(|i| k * n + i))).collect()
    };
    Serial {
        enter: Gates::build(tuning, &[m], |b, x| forms(&each(b, &below.enter, &x[0]))),
        leave: Gates::build(tuning, &[terms.len() * sum], |b, x| {
            formula::combined(field, terms, &each(b, &below.leave, &x[0]))
        }),
        round,
        rounds: below.rounds,
        turn: spread(&below.turn),
        digits: below.digits.chunks(digit).flat_map(spread).collect(),
    }
}

/// `shift(sum) + a * digit`.
fn round(field: &Field, digit: usize, shift: &LinearMap, way: Way, t: Tuning) -> Circuit {
    let m = field.degree();
    Gates::build(t, &[m, digit, m], |b, x| {
        let product = if let Way::Pieces(plan) = way {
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
        } else {
            let columns = columns(b, field, &x[0], digit);
            times_vector(b, &columns, &x[1])
        };
        let shifted = apply(shift, &forms(&x[2]));
        product.into_iter().zip(shifted).map(|(a, b)| [a, b].concat()).collect()
    })
}
