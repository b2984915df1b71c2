//! The p-th power, and inversion through the norm down to the prime field.

use gfsmith_math::algebra::dense::Scalars;
use gfsmith_math::field::Operator;
use gfsmith_math::field::odd::Field;
use gfsmith_math::formula::{Chains, Formula};

use super::{Arithmetic, Strategy, change, is_polynomial};
use crate::program::residues::{Body, Builder, Program};
use crate::program::{FunctionId, Signature};

/// A table of more entries than this is too long to compile.
pub const MOST_ENTRIES: usize = 20_000;
/// Above this degree the map is worked out only for a small p and a sparse modulus.
const MOST_FOR_MAP: usize = 600;

/// a -> a^p: a linear map or, if that is large, a power.
pub fn frobenius(program: &mut Program, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    let (m, p) = (field.degree(), field.characteristic());
    let (name, doc) = (
        if is_polynomial(field) { "to_the_p" } else { "conjugate_own" },
        format!("Returns a^{p}."),
    );
    let is_sparse = field.flat_maps().is_none() && field.flat().small_order().is_some();
    let map = (m <= MOST_FOR_MAP || is_sparse).then(|| field.frobenius());
    if let Some(map) = map.filter(|map| map.weight() <= MOST_ENTRIES) {
        return program.map(name, &doc, &map);
    }
    let formula = Formula::new(&[m], |f, x| vec![f.power(x[0], &p.into())]);
    program.compose_by(Signature::new(name, doc, &[m], m), &formula, |node| {
        Some((if node.is_square() { arithmetic.square } else { arithmetic.mul }, 1))
    })
}

/// With c the product of the other conjugates, a c is in the prime field, and 1/a = c / (a c). It
/// gives zero for zero.
pub fn inverse(program: &mut Program, field: &Field, arithmetic: &Arithmetic) -> FunctionId {
    let (m, k, mul) = (field.degree(), field.prime(), arithmetic.mul);
    let doc = format!("Returns 1 / a in {}, and 0 for 0.", field.title());
    if arithmetic.strategy == Strategy::BasisChange {
        let (inner, maps) = change(program, field);
        let inner = inverse(program, &Field::polynomial(field.flat().clone()), &inner);
        let signature = Signature::new("invert_own", doc, &[m], m);
        return program.in_basis(signature, &Formula::of(Operator::Inverse, &[m]), maps, inner);
    }
    let (name, one) = ("invert_scalar", field.one());
    let scalar =
        Signature::new(name, "Returns 1 / a for an a in the prime field, as a^(p-2).", &[m], m);
    let code = Builder::build(program, &[m], |b, x| {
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
    let formula = Formula::by_norm(m, &Chains::default().shortest(m - 1));
    let frobenius = frobenius(program, field, arithmetic);
    program.compose_by(Signature::new("invert", doc, &[m], m), &formula, |node| {
        match node.operator {
            Operator::Frobenius(rounds) => Some((frobenius, rounds)),
            Operator::Inverse => Some((scalar, 1)),
            _ => Some((mul, 1)),
        }
    })
}
