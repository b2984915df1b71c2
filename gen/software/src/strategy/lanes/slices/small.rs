//! Slices of elements of one or two bytes, in any basis, by byte shuffles.

use gfsmith_math::algebra::{LinearMap, Poly, lightest_irreducible};
use gfsmith_math::field::{Embedding, Field};

use super::byte_planes;
use super::layout::{Layout, mul_signature, sum_of_group};
use crate::program::lanes::{Binary, Builder, low_bits, nibble_table, repeated};
use crate::program::{Halves, Value};
use crate::strategy::lanes::catalog::Catalog;

/// Bytes, in any basis: a b is the sum of e_i b over the bits i of a, and each e_i b takes two
/// byte shuffles. Where e_(i+4) = t e_i, the high bits use the low ones' e_i b, and t comes last.
pub fn by_columns(catalog: &mut Catalog, field: &Field) -> Layout {
    let (m, e) = (field.degree(), Poly::monomial);
    let t = field.inv(&e(0)).filter(|_| m > 5).map(|inverse| field.mul(&e(4), &inverse));
    let t = t.filter(|t| (4..m).all(|i| field.mul(t, &e(i - 4)) == e(i)));
    let times = |b: &mut Builder, factor: &Poly, x: Value| {
        if *factor == field.one() {
            x
        } else {
            b.map_bytes(&field.times(&field.reorder(factor)), x)
        }
    };
    let mul = catalog.program.define(mul_signature(m, 16), |b, x| {
        b.phase("m", "Each bit of a masks the product of b and one basis vector.");
        x.iter().for_each(|operand| b.assume(operand[0], repeated(low_bits(m), 8)));
        let (nibbles, mut sums) = ([x[0][0], b.shift(x[0][0], -4)], [Builder::ZERO; 2]);
        for i in 0..m {
            let column = times(b, &e(if t.is_some() { i % 4 } else { i }), x[1][0]);
            let fill = nibble_table([0, 1, 2, 3].map(|bit| if bit == i % 4 { 0xff } else { 0 }));
            let mask = b.by_constant(Binary::Lookup, nibbles[i / 4], fill);
            let term = b.and(mask, column);
            sums[i / 4] = b.xor(sums[i / 4], term);
        }
        let high = t.map_or(sums[1], |t| times(b, &t, sums[1]));
        vec![b.xor(sums[0], high)]
    });
    let reduce = sum_of_group(catalog, m);
    Layout::new(16, mul, Some(Halves { wide: mul, reduce }))
}

/// Two bytes, in any basis: write an element as l + h y over the subfield of half the degree,
/// and use Karatsuba's formula on whole lanes of l and of h.
pub fn by_halves(catalog: &mut Catalog, field: &Field) -> Layout {
    let (m, half) = (field.degree(), Field::polynomial(lightest_irreducible(field.degree() / 2)));
    let lift = Embedding::new(&half, field, &[]).expect("the degree divides the other").map;
    let back = lift.left_inverse();
    let y = (0..m).map(Poly::monomial).find(|y| lift.apply(&back.apply(y)) != *y);
    let y = y.expect("a basis does not lie in a subfield");
    let times = |factor: &Poly| lift.then(&field.times(&field.reorder(factor)));
    let split = LinearMap::new([lift.images(), times(&y).images()].concat(), m).left_inverse();
    // The product is (1 + y) l l' + (y + y^2) h h' + y (l + h)(l' + h').
    let factors = [&field.one() + &y, &y + &field.mul(&y, &y), y].map(|factor| times(&factor));
    let block = |map: &LinearMap, from: usize, to: usize, bits: usize| {
        let images = map.images()[from..].iter().take(8).map(|image| image.slice(to, bits));
        LinearMap::new(images.collect(), bits)
    };
    // The lightest modulus of degree 8 is that of AES.
    let is_aes = m == 16 && catalog.program.has_gfni;
    let inner = if is_aes { byte_planes::build(catalog, &half) } else { None };
    let inner = inner.unwrap_or_else(|| by_columns(catalog, &half)).mul;
    let mul = catalog.program.define(mul_signature(m, 16), |b, x| {
        b.phase("h", "Each element's two coefficients in the subfield, a byte each.");
        let [p, q] = [0, 1].map(|i| {
            x[i].iter().for_each(|&lane| b.assume(lane, repeated(low_bits(m), 16)));
            let bytes = b.planes_of(&x[i]);
            let [low, high] = [0, m / 2].map(|to| {
                let [u, v] =
                    [0, 1].map(|k| b.map_bytes(&block(&split, 8 * k, to, m / 2), bytes[k]));
                b.xor(u, v)
            });
            [low, high, b.xor(low, high)]
        });
        b.phase("k", "Three products there, each mapped to its share of the result.");
        let mut bytes = [Builder::ZERO; 2];
        for (i, factor) in factors.iter().enumerate() {
            let product = b.call(inner, &[&[p[i]], &[q[i]]])[0];
            for (k, byte) in bytes.iter_mut().enumerate() {
                let share = b.map_bytes(&block(factor, 0, 8 * k, 8), product);
                *byte = b.xor(*byte, share);
            }
        }
        b.elements_of(&bytes)
    });
    let reduce = sum_of_group(catalog, m);
    Layout::new(16, mul, Some(Halves { wide: mul, reduce }))
}
