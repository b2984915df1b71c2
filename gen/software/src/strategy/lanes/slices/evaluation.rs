//! Slices with GFNI, in any small field and basis, by the Chinese remainder theorem.
//!
//! An element is a polynomial of degree below m in the field's generator. Its value at a point of
//! the AES field is a byte, and is its remainder by that point's minimal polynomial, of degree 8.
//! Values multiply as bytes, and at (2m - 1) / 8 points that are not conjugate they fix the product.
//! Evaluating is one linear map, and interpolating and reducing is another.

use gfsmith_math::algebra::{LinearMap, Modulus, Poly};
use gfsmith_math::field::Field;

use super::layout::{Layout, mul_signature, sum_of_group};
use super::planes;
use crate::program::lanes::Binary;
use crate::program::{Halves, Signature, stored_bits};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::ring::polynomial_basis;

/// Up to this degree the values of both factors fit 16 registers.
pub const MOST_DEGREE: usize = 32;

/// The values at `count` points, of a polynomial of `terms` coefficients.
fn values(terms: usize, count: usize) -> LinearMap {
    let aes = Modulus::new(Poly::from(0x11b));
    // x + 1 is primitive, and squaring a power of it rotates the exponent's bits.
    let exponents = (1..u8::MAX).filter(|e| (1..8).all(|bits| e.rotate_left(bits) > *e));
    let mut images = vec![Poly::ZERO; terms];
    for (i, exponent) in exponents.take(count).enumerate() {
        let point = aes.pow(&Poly::from(3), &Poly::from(u64::from(exponent)));
        for (image, power) in images.iter_mut().zip(aes.powers(&point)) {
            *image += &power.shl(8 * i);
        }
    }
    LinearMap::new(images, 8 * count)
}

/// Groups of 16 whose working form is planes.
pub fn build(catalog: &mut Catalog, field: &Field) -> Layout {
    let (m, (modulus, [enter, leave])) = (field.degree(), polynomial_basis(field));
    let (terms, bits) = (2 * m - 1, 16 * stored_bits(m));
    let (points, reduced) = (terms.div_ceil(8), Modulus::new(modulus));
    let reduced = LinearMap::new(reduced.multiples(Poly::one()).take(terms).collect(), m);
    let evaluate = enter.then(&values(m, points));
    let interpolate = values(terms, points).left_inverse().then(&reduced).then(&leave);

    let program = &mut catalog.program;
    let maps = planes::transpositions(program, m);
    let doc = "Returns the values of 16 unreduced products, from the planes of their factors.";
    let signature = Signature::new(format!("values{m}x16"), doc, &[bits; 2], 128 * points);
    let wide = program.define(signature, |b, x| {
        b.phase("v", format!("The values of a and of b at {points} points of the AES field."));
        let [x, y] = [0, 1].map(|i| b.map_planes(&evaluate, &x[i], points));
        x.into_iter().zip(y).map(|(x, y)| b.binary(Binary::MulBytes, x, y)).collect()
    });
    let doc = "Returns the planes of the 16 elements whose unreduced products have these values.";
    let signature = Signature::new(format!("interpolate{m}x16"), doc, &[128 * points], bits);
    let reduce = program.define(signature, |b, x| b.map_planes(&interpolate, &x[0], bits / 128));
    let mul = program.define(mul_signature(m, 16), |b, x| {
        let values = b.call(wide, &[&x[0], &x[1]]);
        b.call(reduce, &[&values])
    });
    let sum = sum_of_group(catalog, m);
    let doc = "Returns the sum of the 16 elements whose unreduced products have these values.";
    let signature = Signature::new(format!("total{m}x16"), doc, &[128 * points], m);
    let total = catalog.program.define(signature, |b, x| {
        [reduce, maps[1], sum].into_iter().fold(x[0].clone(), |a, step| b.call(step, &[&a]))
    });
    Layout {
        maps: Some(maps),
        late: Some(Halves { wide, reduce }),
        ..Layout::new(16, mul, Some(Halves { wide, reduce: total }))
    }
}
