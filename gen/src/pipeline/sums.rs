//! Checking the other forms of the product: unreduced, and on groups of elements.

use super::Plan;
use crate::algebra::{Poly, Random};
use crate::emit::Operations;
use crate::program::{
    Concrete, Flaw, FunctionId, Program, Signature, check_shape, prove_bilinear, stored_bits,
};
use crate::spec::Error;

/// A function on `group` pairs of elements, and what it must give.
struct Claim {
    name: &'static str,
    group: usize,
    function: FunctionId,
    /// The linear function that takes its result to the sum of the products. Without one, its
    /// result is the products themselves.
    reduce: Option<FunctionId>,
}

impl Plan<'_> {
    /// The claims that are not about the plain product, or about one function twice.
    fn claims(&self, operations: &Operations) -> Vec<Claim> {
        let claim = |name, group, function, reduce| Claim { name, group, function, reduce };
        let halves = operations.halves.map(|h| claim("mul_wide", 1, h.wide, Some(h.reduce)));
        let slices = operations.slices.iter().flat_map(|s| {
            [
                claim("dot", s.group, s.dot.wide, Some(s.dot.reduce)),
                claim("mul_slices", s.group, s.mul, None),
            ]
        });
        let mut claims: Vec<Claim> = halves.into_iter().chain(slices).collect();
        claims.dedup_by_key(|claim| (claim.function, claim.reduce));
        claims.retain(|claim| claim.reduce.is_some() || claim.function != self.arithmetic.mul);
        claims
    }

    /// `None` if an operand has a bit outside its elements.
    fn expected(&self, claim: &Claim, a: &Poly, b: &Poly) -> Option<Poly> {
        let (m, slot) = (self.stored.degree(), stored_bits(self.stored.degree()));
        let element = |v: &Poly, i: usize| v.slice(i * slot, slot);
        if [a, b].iter().any(|v| v.exponents().iter().any(|bit| bit % slot >= m)) {
            return None;
        }
        // Only the elements that a has a bit in can give anything.
        let mut used: Vec<usize> = a.exponents().iter().map(|bit| bit / slot).collect();
        used.dedup();
        Some(used.into_iter().fold(Poly::ZERO, |mut result, i| {
            let place = if claim.reduce.is_some() { 0 } else { i * slot };
            result.add_shifted(&self.product(&element(a, i), &element(b, i)), place);
            result
        }))
    }

    /// The cheap part: linearity, and dense and random operands.
    pub(super) fn check_sums(&self, operations: &Operations) -> Result<(), Error> {
        let (m, program) = (self.stored.degree(), self.program());
        let mut random = Random::new(m as u64);
        for claim in self.claims(operations) {
            let flawed = |flaw: Flaw| self.flawed(claim.name, &flaw);
            let mut functions = [claim.function].into_iter().chain(claim.reduce);
            functions.try_for_each(|function| check_shape(program, function)).map_err(flawed)?;
            // The elements of all rounds are dense and random in turn.
            for round in 0..2usize.div_ceil(claim.group) {
                let [a, b] = [(); 2].map(|()| {
                    let element = |i: usize| match (i + round) % 2 {
                        0 => Poly::all_ones(m),
                        _ => random.poly(m),
                    };
                    Poly::concat(&(0..claim.group).map(element).collect::<Vec<_>>(), stored_bits(m))
                });
                let first = Concrete::run(program, claim.function, &[&a, &b]);
                let result =
                    claim.reduce.map_or(first.clone(), |f| Concrete::run(program, f, &[&first]));
                if Some(result) != self.expected(&claim, &a, &b) {
                    return Err(flawed(Flaw::Wrong(vec![a, b])));
                }
            }
        }
        Ok(())
    }

    /// The rest of the proof. A group of many lanes has too many pairs of bits, and is left out.
    pub(super) fn prove_sums(&self, operations: &Operations) -> Result<(), Error> {
        let m = self.stored.degree();
        let is_short = |claim: &Claim| claim.group == 1 || claim.group * stored_bits(m) <= 256;
        for claim in self.claims(operations).into_iter().filter(is_short) {
            let mut program = self.program().clone();
            let function =
                claim.reduce.map_or(claim.function, |f| then(&mut program, claim.function, f));
            let words = program[function].signature.operands[0].div_ceil(64);
            for pair in (0..words * words).map(|i| [i / words, i % words]) {
                prove_bilinear(&program, function, pair, |a, b| self.expected(&claim, a, b))
                    .map_err(|flaw| self.flawed(claim.name, &flaw))?;
            }
        }
        Ok(())
    }
}

fn then(program: &mut Program, first: FunctionId, second: FunctionId) -> FunctionId {
    let result = program[second].signature.result;
    program.define(Signature { result, ..program[first].signature.clone() }, |b, x| {
        let middle = b.call(first, &[&x[0], &x[1]]);
        b.call(second, &[&middle])
    })
}
