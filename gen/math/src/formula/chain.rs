//! Inversion by powering, along short addition chains. Those come from continued fractions
//! (Bergeron, Berstel, Brlek and Duboc).
//!
//! A chain starts at 1, and each later number is the last one plus an earlier one.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::{Formula, Term};
use crate::field::Operator;

/// The largest number that a chain is made to pass through.
const MOST_THROUGH: usize = 64;

/// Remembers the shortest chain found for each number.
#[derive(Default)]
pub struct Chains(BTreeMap<usize, Vec<usize>>);

impl Chains {
    /// Chains that end at `n`, one through each small number.
    pub fn candidates(&mut self, n: usize) -> Vec<Vec<usize>> {
        if n <= 2 {
            return vec![(1..=n).collect()];
        }
        (2..n.min(MOST_THROUGH)).map(|k| self.through(n, k)).collect()
    }

    pub fn shortest(&mut self, n: usize) -> Vec<usize> {
        if !self.0.contains_key(&n) {
            let shortest = self.candidates(n).into_iter().min_by_key(Vec::len);
            self.0.insert(n, shortest.expect("every number has a chain"));
        }
        self.0[&n].clone()
    }

    /// With n = q k + r: reach k through r, multiply by q, and add r.
    fn through(&mut self, n: usize, k: usize) -> Vec<usize> {
        let (q, r) = (n / k, n % k);
        let mut chain = if r <= 1 { self.shortest(k) } else { self.through(k, r) };
        chain.extend(self.shortest(q)[1..].iter().map(|factor| factor * k));
        chain.extend((r > 0).then_some(n));
        chain
    }
}

impl Formula {
    /// `a` to a power from 1 up, by squaring and multiplying.
    pub fn power(&mut self, a: Term, exponent: &BigUint) -> Term {
        (0..exponent.bits() - 1).rev().fold(a, |power, bit| {
            let square = self.push(Operator::Mul, &[power, power]);
            if exponent.bit(bit) { self.push(Operator::Mul, &[square, a]) } else { square }
        })
    }

    /// 1 / a = c / (a c), for c the product of the other conjugates over a subfield. Its one inverse
    /// is of an element of that subfield, whose order stands for p in each power.
    pub fn by_norm(m: usize, chain: &[usize]) -> Self {
        Self::new(&[m], |f, x| {
            let others = f.other_conjugates(x[0], chain);
            let norm = f.push(Operator::Mul, &[others, x[0]]);
            let factor = f.push(Operator::Inverse, &[norm]);
            vec![f.push(Operator::Mul, &[others, factor])]
        })
    }

    /// The product of all conjugates of `a` but itself, by a chain that ends at the degree less one.
    /// The result is 1 / a times the norm, which for p = 2 is one.
    ///
    /// With b_k = a^(1 + p + ... + p^(k-1)): b_(j+k) = b_j^(p^k) b_k (Itoh and Tsujii).
    pub fn other_conjugates(&mut self, a: Term, chain: &[usize]) -> Term {
        let (mut powers, mut last) = (BTreeMap::from([(1, a)]), a);
        for pair in chain.windows(2) {
            let raised = self.push(Operator::Frobenius(pair[1] - pair[0]), &[last]);
            self.note(raised, format!("The product of the first {} conjugates.", pair[1]));
            last = self.push(Operator::Mul, &[raised, powers[&(pair[1] - pair[0])]]);
            powers.insert(pair[1], last);
        }
        self.push(Operator::Frobenius(1), &[last])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_candidate_is_a_chain() {
        let mut chains = Chains::default();
        for n in (1..300).chain([570, 4095]) {
            for chain in chains.candidates(n) {
                assert_eq!((chain[0], chain[chain.len() - 1]), (1, n));
                assert!(chain.windows(2).all(|pair| chain.contains(&(pair[1] - pair[0]))));
            }
        }
    }

    #[test]
    fn the_chains_of_common_fields_are_the_shortest_known() {
        let steps =
            [63, 127, 162, 232, 282, 408, 570].map(|n| Chains::default().shortest(n).len() - 1);
        assert_eq!(steps, [8, 10, 9, 10, 11, 10, 12]);
    }
}
