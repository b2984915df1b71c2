//! Slices with GFNI, in a field that has a level in the AES field. Each coefficient of 16 elements
//! is a plane of bytes there, and Karatsuba's formula runs on whole planes.

use std::collections::BTreeMap;

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;

use super::layout::{Layout, mul_signature};
use crate::program::lanes::{Binary, Builder, IDENTITY, low_bits, matrix_of, repeated};
use crate::program::{Halves, Signature, Value, stored_bits};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::tower::gfni;
use crate::strategy::level::{Over, levels, step_terms};

pub fn build(catalog: &mut Catalog, field: &Field) -> Option<Layout> {
    let (m, program) = (field.degree(), &mut catalog.program);
    let n = levels(field).map(|level| level.degree()).find(|&n| n == 8 || n == m && 8 % m == 0);
    let over = Over::new(field, n.filter(|_| m <= 128)?);
    let [enter, leave] = gfni::in_aes(over.level())?;
    let (size, count) = (stored_bits(m) / 8, over.count);
    let signature = |name: &str, doc: &str, bits| Signature::new(name, doc, &[128 * size], bits);
    // The planes of elements, from their coefficients.
    let own = |b: &mut Builder, coefficients: &[Value]| {
        let mut planes = vec![Builder::ZERO; size];
        (0..count).for_each(|i| planes[over.start(i) / 8] = b.map_bytes(&leave, coefficients[i]));
        planes
    };
    let doc = "Returns each coefficient of 16 elements, as bytes of the AES field.";
    let to_bytes = program.define(signature("to_bytes", doc, 128 * size), |b, x| {
        let planes = b.planes_of(&x[0]);
        let coefficient = |i| {
            if i < count { b.map_bytes(&enter, planes[over.start(i) / 8]) } else { Builder::ZERO }
        };
        (0..size).map(coefficient).collect()
    });
    let doc = "Returns the 16 elements that have these coefficients.";
    let from_bytes = program.define(signature("from_bytes", doc, 128 * size), |b, x| {
        let planes = own(b, &x[0]);
        b.elements_of(&planes)
    });
    let mul = program.define(mul_signature(m, 16), |b, x| {
        let mut product = multiply(b, &over.chain, &enter, [&x[0][..count], &x[1][..count]]);
        product.resize(size, Builder::ZERO);
        product
    });
    let doc = "Returns the sum of the 16 elements that have these coefficients.";
    let reduce = program.define(signature(&format!("sum{m}x16"), doc, m), |b, x| {
        let planes = own(b, &x[0]);
        let elements = b.elements_of(&planes);
        let sum = b.sum(&elements);
        let sum = b.fold_bytes(sum, 16, size);
        vec![b.mask(sum, low_bits(m))]
    });
    let inverse = (count == 1).then(|| {
        program.define(
            signature("invert_bytes", "Returns the inverse of each byte.", 128),
            |b, x| {
                vec![b.by_constant(Binary::AffineInverse, x[0][0], repeated(IDENTITY.into(), 64))]
            },
        )
    });
    let maps = (count > 1 || matrix_of(&enter, 0, 0) != IDENTITY).then_some([to_bytes, from_bytes]);
    Some(Layout { maps, inverse, ..Layout::new(16, mul, Some(Halves { wide: mul, reduce })) })
}

/// The product in the first field of a chain, whose last one `enter` takes to the AES field.
fn multiply(
    b: &mut Builder,
    chain: &[Field],
    enter: &LinearMap,
    operands: [&[Value]; 2],
) -> Vec<Value> {
    let [field, below, ..] = chain else {
        return vec![b.binary(Binary::MulBytes, operands[0][0], operands[1][0])];
    };
    let (n, d) = (below.degree(), field.degree() / below.degree());
    let mut by_factor = vec![BTreeMap::<Poly, Vec<Value>>::new(); d];
    for [sum, factor] in step_terms(field, below) {
        let [x, y] = operands.map(|planes| {
            let parts = sum.exponents().into_iter().map(|i| &planes[i * n / 8..][..n / 8]);
            parts.fold(Vec::new(), |sum, part| b.add(&sum, part))
        });
        let product = multiply(b, &chain[1..], enter, [&x, &y]);
        for (all, factor) in by_factor.iter_mut().zip(factor.split(n, d)) {
            let sum = all.entry(factor).or_default();
            *sum = b.add(sum, &product);
        }
    }
    let over = Over::new(below, 8);
    let coefficient = |by_factor: BTreeMap<Poly, Vec<Value>>| {
        let mut sum = vec![Builder::ZERO; over.count];
        for (factor, planes) in by_factor {
            for (j, plane) in planes.into_iter().enumerate() {
                let column = below.level().mul(&factor, &over.level().level().one().shl(8 * j));
                for (sum, entry) in sum.iter_mut().zip(over.coefficients(&column)) {
                    let term = match enter.apply(&entry).word(0) {
                        0 => continue,
                        1 => plane,
                        byte => b.by_constant(Binary::MulBytes, plane, repeated(byte.into(), 8)),
                    };
                    *sum = b.xor(*sum, term);
                }
            }
        }
        sum
    };
    by_factor.into_iter().flat_map(coefficient).collect()
}
