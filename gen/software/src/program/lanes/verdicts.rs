//! Values that one bit of each element decides: the test for zero, and the trace. They work on any
//! number of elements of `m` bits, as those lie in memory.

use gfsmith_math::algebra::Poly;

use super::{Binary, Builder, Unary, lanes_for, repeated, stored_bits};
use crate::program::Value;

impl Builder<'_> {
    /// The lane in which each slot is filled with one bit: what `join` makes of all bits of the
    /// element there. An element of several lanes fills a whole one.
    fn verdict(
        &mut self,
        element: &[Value],
        m: usize,
        join: fn(&mut Self, Value, Value) -> Value,
    ) -> Value {
        let mut all = element[1..].iter().fold(element[0], |all, &lane| join(self, all, lane));
        if m > 64 {
            let other = self.swap(all);
            all = join(self, all, other);
        }
        for half in [32, 16, 8, 4, 2, 1].into_iter().filter(|&half| half < m) {
            let upper = self.shift(all, -(half as isize));
            all = join(self, all, upper);
        }
        let slot = stored_bits(m);
        if slot >= 64 {
            let top = self.shift(all, 63);
            return self.unary(Unary::Sign, top);
        }
        let bits = self.mask(all, repeated(1, slot));
        let bytes = self.by_constant(Binary::Test, bits, repeated(1, 8));
        [8, 16].into_iter().filter(|&filled| filled < slot).fold(bytes, |mask, filled| {
            let upper = self.shift(mask, filled as isize);
            self.xor(mask, upper)
        })
    }

    /// Each element of `values` where that of `tested` is zero, and else zero.
    pub fn if_zero(&mut self, m: usize, tested: &[Value], values: &[Value]) -> Vec<Value> {
        let (ones, mut result) = (self.constant(u128::MAX), Vec::new());
        for (tested, values) in tested.chunks(lanes_for(m)).zip(values.chunks(lanes_for(m))) {
            let inverted: Vec<Value> = tested.iter().map(|&lane| self.xor(lane, ones)).collect();
            let mask = self.verdict(&inverted, m, Self::and);
            result.extend(values.iter().map(|&lane| self.and(lane, mask)));
        }
        result
    }

    /// `value` for each element that has an odd number of the bits of `mask`, and else zero.
    pub fn if_odd(
        &mut self,
        m: usize,
        elements: &[Value],
        mask: &Poly,
        value: &Poly,
    ) -> Vec<Value> {
        let in_slots = |lane: u128| repeated(lane, stored_bits(m).min(128));
        let [mask, value] = [mask, value].map(|all| all.lanes(lanes_for(m)));
        let mut result = Vec::new();
        for element in elements.chunks(lanes_for(m)) {
            let picked: Vec<Value> = element
                .iter()
                .zip(&mask)
                .map(|(&lane, &bits)| self.mask(lane, in_slots(bits)))
                .collect();
            let parity = self.verdict(&picked, m, Self::xor);
            result.extend(value.iter().map(|&bits| self.mask(parity, in_slots(bits))));
        }
        result
    }
}
