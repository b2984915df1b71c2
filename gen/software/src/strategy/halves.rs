//! A product in two halves, so that a sum of products is reduced once.

use gfsmith_math::field::Field;

use super::polynomial::{self, Ring};
use super::{Arithmetic, Catalog, Strategy, extension};
use crate::program::{FunctionId, Halves, Signature, Value};

impl Halves {
    /// Those of both halves, for an unreduced product of `bits` bits.
    pub(super) fn signatures(m: usize, bits: usize) -> [Signature; 2] {
        let doc = format!("Returns the element of GF(2^{m}) for a, a sum of unreduced products.");
        [
            Signature::new(format!("wide{m}"), "Returns a * b, unreduced.", &[m, m], bits),
            Signature::new(format!("reduce{m}"), doc, &[bits], m),
        ]
    }
}

pub(super) fn build(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> Halves {
    let m = field.degree();
    match arithmetic.strategy {
        Strategy::Clmul(split, way) => polynomial::halves(catalog, &Ring::of(field), split, way),
        Strategy::BasisChange | Strategy::BasisTables => {
            let change = super::basis_change::change(catalog, field);
            let maps = change.functions(catalog, arithmetic.strategy);
            let inner = build(catalog, &change.field, &change.arithmetic);
            let bits = catalog.program[inner.wide].signature.result;
            let wide = catalog.program.define(Halves::signatures(m, bits)[0].clone(), |b, x| {
                let [x, y]: [Vec<Value>; 2] = [0, 1].map(|i| b.call(maps[0], &[&x[i]]));
                b.call(inner.wide, &[&x, &y])
            });
            let reduce = reduce_then(catalog, inner.reduce, maps[1]);
            Halves { wide, reduce }
        }
        strategy => {
            let lazy = (strategy == Strategy::Karatsuba).then(|| extension::halves(catalog, field));
            lazy.flatten().unwrap_or_else(|| whole(catalog, arithmetic))
        }
    }
}

/// The halves of a product that has no reduction to put off.
pub(super) fn whole(catalog: &mut Catalog, arithmetic: &Arithmetic) -> Halves {
    let m = catalog.program[arithmetic.mul].signature.result;
    let [_, signature] = Halves::signatures(m, m);
    Halves { wide: arithmetic.mul, reduce: catalog.program.define(signature, |_, x| x[0].clone()) }
}

/// A reduction, and then a map.
pub(super) fn reduce_then(
    catalog: &mut Catalog,
    reduce: FunctionId,
    map: FunctionId,
) -> FunctionId {
    catalog.program.define(catalog.program[reduce].signature.clone(), |b, x| {
        let reduced = b.call(reduce, &[&x[0]]);
        b.call(map, &[&reduced])
    })
}
