//! A constant power by few products. A power p^k is one linear map, so it counts for little.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::{Chains, Formula, Term};
use crate::field::Operator;

/// The widest window that is tried.
const MOST_WIDTH: u64 = 6;
/// The weights of a product, a square, and a map for a power p^k.
const WEIGHTS: [usize; 3] = [4, 2, 8];

/// A formula in one input under construction, which has each power of that input once.
struct Powers<'a> {
    formula: &'a mut Formula,
    p: u32,
    known: BTreeMap<BigUint, Term>,
}

impl Powers<'_> {
    fn product(&mut self, first: &BigUint, second: &BigUint) -> BigUint {
        let (sum, operands) = (first + second, [self.known[first], self.known[second]]);
        self.known
            .entry(sum.clone())
            .or_insert_with(|| self.formula.push(Operator::Mul, &operands));
        sum
    }

    /// The power `exponent` p^`k`.
    fn conjugate(&mut self, exponent: &BigUint, k: u64) -> BigUint {
        if self.p == 2 && k <= 1 {
            return self.doubled(exponent, k);
        }
        let (raised, a) = (exponent * BigUint::from(self.p).pow(k as u32), self.known[exponent]);
        let node = || self.formula.push(Operator::Frobenius(k as usize), &[a]);
        self.known.entry(raised.clone()).or_insert_with(node);
        raised
    }

    /// The power `exponent` 2^`k`.
    fn doubled(&mut self, exponent: &BigUint, k: u64) -> BigUint {
        if self.p == 2 && k > 1 {
            return self.conjugate(exponent, k);
        }
        (0..k).fold(exponent.clone(), |power, _| self.product(&power, &power))
    }

    /// Horner's rule on the bits of an exponent, from the top. `piece` makes the power for the bits that
    /// start with the one below its argument, and says how many those are.
    fn by_pieces(&mut self, exponent: &BigUint, piece: impl Fn(&mut Self, u64) -> (BigUint, u64)) {
        let (mut power, length) = piece(self, exponent.bits());
        let mut done = exponent.bits() - length;
        while let Some(top) = (0..done).rev().find(|&bit| exponent.bit(bit)) {
            let (part, length) = piece(self, top + 1);
            let raised = self.doubled(&power, done - (top + 1 - length));
            (power, done) = (self.product(&raised, &part), top + 1 - length);
        }
        self.doubled(&power, done);
    }

    /// Sliding windows of up to `width` bits, which start and end with a one.
    fn by_windows(&mut self, exponent: &BigUint, width: u64) {
        self.by_pieces(exponent, |powers, end| {
            let start =
                (end.saturating_sub(width)..end).find(|&bit| exponent.bit(bit)).unwrap_or(0);
            let (window, mut odd) =
                ((exponent >> start) % (1u32 << (end - start)), BigUint::from(1u8));
            while odd < window {
                let two = powers.doubled(&1u8.into(), 1);
                odd = powers.product(&odd, &two);
            }
            (window, end - start)
        });
    }

    /// For p = 2: runs of ones, whose lengths are those of an addition chain (Itoh and Tsujii).
    fn by_runs(&mut self, exponent: &BigUint, chain: &[usize]) {
        let ones = |length: usize| (BigUint::from(1u8) << length) - 1u8;
        for pair in chain.windows(2) {
            let raised = self.conjugate(&ones(pair[0]), (pair[1] - pair[0]) as u64);
            self.product(&raised, &ones(pair[1] - pair[0]));
        }
        self.by_pieces(exponent, |_, end| {
            let run = run_below(exponent, end);
            let length = chain.iter().copied().filter(|&length| length <= run).max().unwrap_or(1);
            (ones(length), length as u64)
        });
    }

    /// For odd p: Horner's rule on the digits in base p.
    fn by_digits(&mut self, exponent: &BigUint, width: u64) {
        let (mut digits, mut rest) = (Vec::new(), exponent.clone());
        while rest > BigUint::ZERO {
            digits.push(&rest % self.p);
            rest /= self.p;
        }
        let mut last: Option<(BigUint, usize)> = None;
        for (place, digit) in digits.iter().enumerate().rev().filter(|(_, digit)| digit.bits() > 0)
        {
            self.by_windows(digit, width);
            let raised = last.map(|(power, at)| self.conjugate(&power, (at - place) as u64));
            last =
                Some((raised.map_or(digit.clone(), |raised| self.product(&raised, digit)), place));
        }
        if let Some((power, at @ 1..)) = last {
            self.conjugate(&power, at as u64);
        }
    }
}

/// The number of ones that follow one another below bit `end`.
fn run_below(exponent: &BigUint, end: u64) -> usize {
    (0..end).rev().take_while(|&bit| exponent.bit(bit)).count()
}

impl Formula {
    /// An input of `m` coordinates to a power from 1 up, by the cheapest chain that is found.
    pub fn of_power(p: u32, m: usize, exponent: &BigUint) -> Self {
        let by = |method: &dyn Fn(&mut Powers)| {
            let formula = Self::new(&[m], |formula, x| {
                let mut powers = Powers { formula, p, known: [(1u8.into(), x[0])].into() };
                method(&mut powers);
                vec![powers.known[exponent]]
            });
            formula.pruned()
        };
        let widths = 1..=MOST_WIDTH.min(exponent.bits());
        let mut all: Vec<Self> =
            widths.clone().map(|w| by(&|powers| powers.by_windows(exponent, w))).collect();
        if p == 2 {
            let ends = (1..=exponent.bits()).filter(|&end| !exponent.bit(end));
            let longest = ends.map(|end| run_below(exponent, end)).max().unwrap_or(1);
            let chain = Chains::default().shortest(longest);
            all.push(by(&|powers| powers.by_runs(exponent, &chain)));
        } else if m > 1 {
            all.extend(widths.map(|width| by(&|powers| powers.by_digits(exponent, width))));
        }
        let [product, square, map] = WEIGHTS;
        let weight = |node: &super::Node| match node.operator {
            Operator::Frobenius(k) if p == 2 => map.min(k * square),
            Operator::Frobenius(_) => product,
            _ if node.is_square() && p == 2 => square,
            _ => product,
        };
        let cheapest =
            all.into_iter().min_by_key(|all| all.nodes().iter().map(weight).sum::<usize>());
        cheapest.expect("a window of one bit always serves")
    }

    /// For p = 2, this formula with each power 2^k that `is_short` as k squares.
    pub fn with_squares(&self, is_short: impl Fn(usize) -> bool) -> Self {
        self.rewritten(|f, node, x| match node.operator {
            Operator::Frobenius(k) if is_short(k) => {
                (0..k).fold(x[0], |a, _| f.push(Operator::Mul, &[a, a]))
            }
            _ => f.push(node.operator.clone(), x),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The exponent that a chain reaches, and its products that are no squares.
    fn outcome(p: u32, exponent: &BigUint) -> (BigUint, usize) {
        let chain = Formula::of_power(p, 300, exponent);
        let reached = chain.run(&[BigUint::from(1u8)], |node, x| match node.operator {
            Operator::Frobenius(k) => x[0] * BigUint::from(p).pow(k as u32),
            _ => x[0] + x[1],
        });
        let is_product =
            |node: &&crate::formula::Node| node.operands.len() == 2 && !node.is_square();
        (reached[0].clone(), chain.nodes().iter().filter(is_product).count())
    }

    #[test]
    fn every_chain_reaches_its_exponent() {
        let large =
            (1..40u32).map(|i| BigUint::from(0x9e37_79b9u32).pow(i % 7 + 1) * i + (i << 20));
        for exponent in (1..600u32).map(BigUint::from).chain(large) {
            for p in [2, 3, 7, 65537] {
                assert_eq!(outcome(p, &exponent).0, exponent);
            }
        }
    }

    #[test]
    fn runs_and_conjugates_take_few_products() {
        let two = |k: usize| BigUint::from(1u8) << k;
        assert_eq!(Formula::of_power(2, 300, &two(200)).nodes().len(), 1);
        assert_eq!(outcome(2, &(two(233) - 2u8)).1, 10);
        assert_eq!(outcome(2, &254u8.into()).1, 4);
        assert_eq!(outcome(7, &(BigUint::from(7u8).pow(20) + 1u8)).1, 1);
    }
}
