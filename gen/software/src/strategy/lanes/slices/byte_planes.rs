//! Slices with GFNI, in a field that has a level in the AES field. Each coefficient of 16 elements
//! is a plane of bytes there, and Karatsuba's formula runs on whole planes.

use std::collections::BTreeMap;

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;

use super::layout::{Layout, mul_signature};
use crate::program::lanes::{Binary, Builder, IDENTITY, Program, low_bits, matrix_of, repeated};
use crate::program::{Halves, Signature, Value, stored_bits};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::tower::gfni;
use crate::strategy::level::{Over, levels, step_terms};
use crate::strategy::ring::{Ring, is_polynomial};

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
    let to_bytes = program.define(signature("to_byte_planes", doc, 128 * size), |b, x| {
        let planes = b.planes_of(&x[0]);
        let coefficient = |i| {
            if i < count { b.map_bytes(&enter, planes[over.start(i) / 8]) } else { Builder::ZERO }
        };
        (0..size).map(coefficient).collect()
    });
    let doc = "Returns the 16 elements that have these coefficients.";
    let from_bytes = program.define(signature("from_byte_planes", doc, 128 * size), |b, x| {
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

/// Products by a scalar, on the planes of a tower of steps y^2 = t y + 1 over the AES field itself.
///
/// A scalar s + s' y has a symmetric matrix. With m = s' (a + a'), its product by a + a' y is
/// m + (s + s') a and m + (s + s' + t s') a'. That recurses, and every factor is prepared beforehand.
pub fn by_scalar(program: &mut Program, field: &Field, products: &Layout) -> Option<Layout> {
    let (m, chain) = (field.degree(), Vec::from_iter(levels(field)));
    let (bytes, steps) = chain.split_last()?;
    let times_t = |(step, below): (&Field, &Field)| match &step.level().extension()?.tail[..] {
        [one, t] if one.is_one() => Some(below.times(t)),
        _ => None,
    };
    let is_aes =
        is_polynomial(bytes) && !field.is_msb() && Ring::of(bytes).modulus == Poly::from(0x11b);
    let maps: Vec<LinearMap> =
        steps.iter().zip(&chain[1..]).map(times_t).collect::<Option<_>>().filter(|_| is_aes)?;
    let (bits, prepared) = (16 * m, 128 * 3usize.pow(maps.len() as u32));
    let doc = "Returns the bytes that a product by a multiplies by, each in a whole lane.";
    let prepare =
        program.define(Signature::new(format!("factors{m}"), doc, &[m], prepared), |b, x| {
            let planes = Vec::from_iter((0..m / 8).map(|byte| b.move_bytes(&x[0], |_| Some(byte))));
            factors(b, &maps, &planes)
        });
    let doc = "Returns the planes a, times the scalar whose factors are b.";
    let signature = Signature::new(format!("scale{m}x16"), doc, &[bits, prepared], bits);
    let mul = program.define(signature, |b, x| scaled(b, &x[0], &x[1]));
    // A call would copy every factor for each group.
    program.set_inline(mul, true);
    Some(Layout { prepare: Some(prepare), mul, dot: None, ..*products })
}

/// The factors of the scalar that has these planes. `maps` multiply by the t of each step, from the top.
fn factors(b: &mut Builder, maps: &[LinearMap], planes: &[Value]) -> Vec<Value> {
    let [times_t, lower @ ..] = maps else { return planes.to_vec() };
    let (low, high) = planes.split_at(planes.len() / 2);
    let (sum, multiple) = (b.add(low, high), b.map_planes(times_t, high, high.len()));
    let last = b.add(&sum, &multiple);
    [high, &sum, &last].into_iter().flat_map(|factor| factors(b, lower, factor)).collect()
}

fn scaled(b: &mut Builder, planes: &[Value], factors: &[Value]) -> Vec<Value> {
    if let ([plane], [factor]) = (planes, factors) {
        return vec![b.binary(Binary::MulBytes, *plane, *factor)];
    }
    let ((low, high), third) = (planes.split_at(planes.len() / 2), factors.len() / 3);
    let sum = b.add(low, high);
    let shared = scaled(b, &sum, &factors[..third]);
    let half = |(planes, factors): (&[Value], &[Value])| {
        let own = scaled(b, planes, factors);
        b.add(&own, &shared)
    };
    [low, high].into_iter().zip(factors[third..].chunks(third)).flat_map(half).collect()
}
