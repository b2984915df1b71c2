//! Inputs for a node that random ones never move, such as a comparison with a constant.

use gfsmith_math::algebra::{Poly, Random};
use rustc_hash::FxHashMap;

use crate::circuit::{Bit, Circuit, Gate};

/// The most nodes that one attempt gives a value.
const MOST_SET: usize = 4096;

/// A guess at a row of inputs that gives a node some value. It works back from the node, and where one
/// operand of an AND must be zero, it picks one at random.
pub fn inputs_that_set(circuit: &Circuit, node: Bit, value: bool, random: &mut Random) -> Poly {
    let (mut values, mut wanted) = (FxHashMap::<Bit, bool>::default(), vec![(node, value)]);
    let known = |values: &FxHashMap<Bit, bool>, bit: Bit| match circuit.nodes[bit.index()] {
        Gate::Not(plain) => values.get(&plain).map(|value| !value),
        _ => values.get(&bit).copied(),
    };
    while let Some((bit, value)) = wanted.pop().filter(|_| values.len() < MOST_SET) {
        if values.contains_key(&bit) {
            continue;
        }
        values.insert(bit, value);
        match circuit.nodes[bit.index()] {
            Gate::Not(a) => wanted.push((a, !value)),
            Gate::And(a, b) if value => wanted.extend([(a, true), (b, true)]),
            Gate::And(a, b) => {
                let [a, b] = if random.word().is_multiple_of(2) { [a, b] } else { [b, a] };
                let takes_b = known(&values, a) == Some(true) || known(&values, b) == Some(false);
                wanted.push((if takes_b { b } else { a }, false));
            }
            _ => {}
        }
    }
    let (inputs, rest) = (circuit.first_gate() - 1, random.poly(circuit.first_gate() - 1));
    let set = values.into_iter().filter(|(bit, _)| (1..=inputs).contains(&bit.index()));
    let flips =
        set.map(|(bit, value)| (bit.index() - 1, value)).filter(|&(i, value)| rest.bit(i) != value);
    &rest + &Poly::from_exponents(flips.map(|flip| flip.0))
}
