//! The p-th power, and inversion through the norm down to the prime field.

use std::collections::BTreeMap;

use super::super::chain::Chains;
use super::{Arithmetic, Strategy, change, is_polynomial};
use crate::algebra::dense::Scalars;
use crate::field::odd::Field;
use crate::program::residues::{Body, Builder, Program, Step};
use crate::program::{FunctionId, Signature};

/// A table of more entries than this is too long to compile.
const MOST_ENTRIES: usize = 20_000;
/// Above this degree the map is worked out only for a small p and a sparse modulus.
const MOST_FOR_MAP: usize = 600;

/// Adds a call to those of a function of one operand, and returns the index of its result.
fn call(steps: &mut Vec<Step>, function: FunctionId, operands: &[usize], rounds: usize) -> usize {
    steps.push(Step { function, operands: operands.to_vec(), rounds });
    steps.len()
}

/// a -> a^p: a linear map or, if that is large, a power.
pub fn frobenius(program: &mut Program, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    let (m, p) = (field.degree(), field.characteristic());
    let (name, doc) = (
        if is_polynomial(field) { "conjugate" } else { "conjugate_own" },
        format!("Returns a^{p}."),
    );
    let is_sparse = field.flat_maps().is_none() && field.flat().small_order().is_some();
    let map = (m <= MOST_FOR_MAP || is_sparse).then(|| field.frobenius());
    if let Some(map) = map.filter(|map| map.weight() <= MOST_ENTRIES) {
        return program.map(name, &doc, &map);
    }
    let mut steps = Vec::new();
    (0..p.ilog2()).rev().fold(0, |power, bit| {
        let square = call(&mut steps, arithmetic.square, &[power], 1);
        if p >> bit & 1 == 1 { call(&mut steps, arithmetic.mul, &[square, 0], 1) } else { square }
    });
    program.add(Signature::new(name, doc, &[m], m), Body::Calls(steps))
}

/// With b_k = a^(1 + p + ... + p^(k-1)): b_(j+k) = b_j^(p^k) b_k. Then c = b_(m-1)^p has a c in the
/// prime field, and 1/a = c / (a c) (Itoh and Tsujii). It gives zero for zero.
pub fn inverse(program: &mut Program, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    let (m, k, mul) = (field.degree(), field.prime(), arithmetic.mul);
    let doc = format!("Returns 1 / a in {}, and 0 for 0.", field.title());
    if arithmetic.strategy == Strategy::BasisChange {
        let (inner, [enter, leave]) = change(program, field);
        let inner = inverse(program, &Field::polynomial(field.flat().clone()), &inner);
        let steps = [(enter, &[0][..], 1), (inner, &[1], 1), (leave, &[2], 1)];
        return program.calls(Signature::new("invert_own", doc, &[m], m), &steps);
    }
    let (name, one) = ("invert_scalar", field.one());
    let scalar =
        Signature::new(name, "Returns 1 / a for an a in the prime field, as a^(p-2).", &[m], m);
    let code = Builder::build(k, &[m], |b, x| {
        let (i, factor) = (0..m).find_map(|i| Some((i, k.inv(&one[i])?))).unwrap_or_default();
        let (base, exponent) = (b.sum(vec![(x[0][i], factor)]), k.0 - 2);
        let base = b.reduce(base);
        let power = (0..exponent.ilog2()).rev().fold(base, |power, bit| {
            let square = b.mul(power, power);
            if exponent >> bit & 1 == 1 { b.mul(square, base) } else { square }
        });
        one.iter().map(|&c| b.sum(vec![(power, c)])).collect()
    });
    let scalar = program.add(scalar, Body::Code(code));
    if m == 1 {
        return scalar;
    }
    let (frobenius, mut steps) = (frobenius(program, field, arithmetic), Vec::new());
    let mut powers = BTreeMap::from([(1, 0)]);
    for pair in Chains::default().shortest(m - 1).windows(2) {
        let raised = call(&mut steps, frobenius, &[powers[&pair[0]]], pair[1] - pair[0]);
        powers.insert(pair[1], call(&mut steps, mul, &[raised, powers[&(pair[1] - pair[0])]], 1));
    }
    let others = call(&mut steps, frobenius, &[powers[&(m - 1)]], 1);
    let norm = call(&mut steps, mul, &[others, 0], 1);
    let factor = call(&mut steps, scalar, &[norm], 1);
    call(&mut steps, mul, &[others, factor], 1);
    program.add(Signature::new("invert", doc, &[m], m), Body::Calls(steps))
}
