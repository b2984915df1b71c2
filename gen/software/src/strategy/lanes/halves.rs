//! A product in two halves, so that a sum of products is reduced once.

use gfsmith_math::field::Field;

use super::basis_change;
use super::catalog::{Catalog, reduce_then, unsplit};
use super::polynomial::by_clmul;
use super::tower::extension;
use crate::program::{Halves, Value};
use crate::strategy::kind::{Arithmetic, Strategy};
use crate::strategy::signatures::halves_signatures;

pub fn build(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> Halves {
    let m = field.degree();
    match arithmetic.strategy {
        Strategy::Clmul(..) => by_clmul::halves(catalog, field, arithmetic),
        Strategy::BasisChange | Strategy::BasisTables => {
            let change = basis_change::change(catalog, field);
            let maps = change.functions(catalog, arithmetic.strategy);
            let inner = by_clmul::halves(catalog, &change.field, &change.arithmetic);
            let bits = catalog.program[inner.wide].signature.result;
            let wide = catalog.program.define(halves_signatures(m, bits)[0].clone(), |b, x| {
                let [x, y]: [Vec<Value>; 2] = [0, 1].map(|i| b.call(maps[0], &[&x[i]]));
                b.call(inner.wide, &[&x, &y])
            });
            let reduce = reduce_then(catalog, inner.reduce, maps[1]);
            Halves { wide, reduce }
        }
        strategy => {
            let lazy = (strategy == Strategy::Karatsuba).then(|| extension::halves(catalog, field));
            lazy.flatten().unwrap_or_else(|| unsplit(catalog, arithmetic))
        }
    }
}
