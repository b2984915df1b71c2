//! Products of whole slices. A kernel takes a *group*: a few elements, as they lie in memory.
//!
//! These kernels take constant time whatever the spec allows, so that a wider register can run two
//! groups at once.

use gfsmith_math::algebra::{LinearMap, Poly, lightest_irreducible};
use gfsmith_math::field::{Embedding, Field};

use super::polynomial::{self, Ring};
use super::{Arithmetic, Catalog, Halves, Strategy, basis_change, evaluation};
use crate::program::lanes::{
    Binary, Builder, Half, Word, low_bits, nibble_table, repeated, run_paired,
};
use crate::program::{FunctionId, Signature, Value, stored_bits};

/// Above this degree, the tables of byte shuffles would take hundreds of kilobytes.
pub(super) const MOST_FOR_PLANES: usize = 600;

/// Arithmetic on a group, in the *working form* that suits it.
#[derive(Clone, Copy)]
pub(super) struct Groups {
    pub count: usize,
    /// From memory to the working form and back, if those differ.
    pub maps: Option<[FunctionId; 2]>,
    /// The products, element by element.
    pub mul: FunctionId,
    /// From an element to the second operand of `mul`, where that can only be a scalar.
    pub prepare: Option<FunctionId>,
    /// `mul` in two halves, where it has a reduction to put off.
    pub late: Option<Halves>,
    /// `wide` takes two groups, and `reduce` gives the sum of all their products, as it is stored.
    pub dot: Option<Halves>,
    /// The inverses, element by element.
    pub inverse: Option<FunctionId>,
}

impl Groups {
    pub fn new(count: usize, mul: FunctionId, dot: Option<Halves>) -> Self {
        Self { count, maps: None, mul, prepare: None, late: None, dot, inverse: None }
    }

    /// Into the working form for 0, and out of it for 1. No lanes stand for zero.
    pub fn map(&self, b: &mut Builder, way: usize, a: &[Value]) -> Vec<Value> {
        self.maps.filter(|_| !a.is_empty()).map_or(a.to_vec(), |maps| b.call(maps[way], &[a]))
    }

    /// An element of `m` bits, as the second operand of `mul`.
    pub fn factor(&self, b: &mut Builder, a: &[Value], m: usize) -> Vec<Value> {
        let Some(prepare) = self.prepare else {
            let group = broadcast(b, a, m, self.count);
            return self.map(b, 0, &group);
        };
        b.call(prepare, &[a])
    }
}

/// `count` copies of an element of `m` bits, as they would lie in memory.
pub(super) fn broadcast(b: &mut Builder, a: &[Value], m: usize, count: usize) -> Vec<Value> {
    match stored_bits(m) / 8 {
        size if size >= 16 || count == 1 => a.repeat(count),
        8 => vec![b.pack(Word::low(a[0]), Word::low(a[0])); count / 2],
        size => vec![b.move_bytes(a, |i| Some(i % size)); count * size / 16],
    }
}

pub(super) fn mul_signature(m: usize, group: usize) -> Signature {
    let bits = group * stored_bits(m);
    let doc = format!("Returns the products of {group} pairs of elements of GF(2^{m}).");
    Signature::new(format!("mul{m}x{group}"), doc, &[bits, bits], bits)
}

pub(super) fn dot_signature(m: usize, group: usize, result: usize) -> Signature {
    let bits = group * stored_bits(m);
    let doc = format!("Returns the unreduced sum of {group} products in GF(2^{m}).");
    Signature::new(format!("dot{m}x{group}"), doc, &[bits, bits], result)
}

/// `is_pinned` is whether the user named the strategy. A product of a lane or more keeps to it.
pub(super) fn build(
    catalog: &mut Catalog,
    field: &Field,
    arithmetic: &Arithmetic,
    is_pinned: bool,
) -> Groups {
    let (m, has_gfni) = (field.degree(), catalog.program.has_gfni);
    if let Some(groups) = has_gfni.then(|| super::byte_planes::build(catalog, field)).flatten() {
        return groups;
    }
    if m <= 8 {
        return by_columns(catalog, field);
    }
    if has_gfni && evaluation::pays(field) {
        return evaluation::build(catalog, field);
    }
    if m <= 16 && m.is_multiple_of(2) {
        return by_halves(catalog, field);
    }
    if !basis_change::applies(field) {
        return match m {
            ..=64 => by_words(catalog, field),
            // A short product was chosen partly for its latency, which a slice does not feel.
            65..=192 if !is_pinned => {
                let fastest = polynomial::auto(catalog, &Ring::of(field), Catalog::throughput);
                one_by_one(catalog, field, &fastest)
            }
            _ => one_by_one(catalog, field, arithmetic),
        };
    }
    let own = catalog.program[arithmetic.mul].cost;
    let (issue, bits) = (&catalog.program.target.issue, m as u64);
    let entries = issue.plane_entries << u8::from(has_gfni && m <= 128);
    let by_planes = bits * bits / entries + issue.plane_bit * bits;
    let is_faster = catalog.program.time(arithmetic.mul) <= by_planes;
    let is_kept = is_pinned && arithmetic.strategy != Strategy::BasisChange;
    if m > 64 && own.leaks == 0 && (is_faster || is_kept) {
        one_by_one(catalog, field, arithmetic)
    } else if m <= MOST_FOR_PLANES {
        super::planes::below(catalog, field).unwrap_or_else(|| super::planes::whole(catalog, field))
    } else {
        let safe = if own.leaks == 0 { *arithmetic } else { basis_change::build(catalog, field) };
        one_by_one(catalog, field, &safe)
    }
}

fn one_by_one(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> Groups {
    let halves = super::halves::build(catalog, field, arithmetic);
    Groups { late: Some(halves), ..Groups::new(1, arithmetic.mul, Some(halves)) }
}

/// Bytes, in any basis: a b is the sum of e_i b over the bits i of a, and each e_i b takes two
/// byte shuffles. Where e_(i+4) = t e_i, the high bits use the low ones' e_i b, and t comes last.
fn by_columns(catalog: &mut Catalog, field: &Field) -> Groups {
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
    Groups::new(16, mul, Some(Halves { wide: mul, reduce }))
}

/// The sum of 16 elements of up to a lane each.
pub(super) fn sum_of_group(catalog: &mut Catalog, m: usize) -> FunctionId {
    let (slot, doc) = (stored_bits(m), "Returns the sum of the 16 elements of a.");
    catalog.program.define(Signature::new(format!("sum{m}x16"), doc, &[16 * slot], m), |b, x| {
        let lane = b.sum(&x[0]);
        let sum = b.fold_bytes(lane, 16, slot / 8);
        vec![b.mask(sum, low_bits(m))]
    })
}

/// Two bytes, in any basis: write an element as l + h y over the subfield of half the degree,
/// and use Karatsuba's formula on whole lanes of l and of h.
fn by_halves(catalog: &mut Catalog, field: &Field) -> Groups {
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
    let inner = if is_aes { super::byte_planes::build(catalog, &half) } else { None };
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
    Groups::new(16, mul, Some(Halves { wide: mul, reduce }))
}

/// A polynomial basis in a word: one element of each word at a time, reduced together.
fn by_words(catalog: &mut Catalog, field: &Field) -> Groups {
    let (m, slot) = (field.degree(), stored_bits(field.degree()));
    let (group, element) = (128 / slot, repeated(low_bits(m), 64));
    let pick = |b: &mut Builder, operands: &[Vec<Value>], start: usize| {
        [0, 1].map(|i| {
            b.assume(operands[i][0], repeated(low_bits(m), slot));
            let shifted = b.shift(operands[i][0], -(start as isize));
            b.mask(shifted, element)
        })
    };
    let pair = |catalog: &mut Catalog, scalar: Arithmetic| {
        let mul = catalog.program.define(mul_signature(m, group), |b, operands| {
            let mut result = Builder::ZERO;
            for start in (0..64).step_by(slot) {
                b.phase("p", format!("The products of the elements at bit {start} of each word."));
                let factors = pick(b, operands, start);
                let products = run_paired(b, scalar.mul, &factors);
                let placed = b.shift(products, start as isize);
                result = b.xor(result, placed);
            }
            vec![result]
        });
        (mul, scalar)
    };
    let contenders = polynomial::contenders(catalog, &Ring::of(field));
    let paired: Vec<_> = contenders.into_iter().map(|scalar| pair(catalog, scalar)).collect();
    let fastest = paired.into_iter().min_by_key(|(mul, _)| catalog.program.time(*mul));
    let (mul, scalar) = fastest.expect("Barrett's reduction suits any modulus");

    // A one-word product, unreduced, is one clmul.
    let wide = catalog.program.define(dot_signature(m, group, 128), |b, operands| {
        let mut sum = Builder::ZERO;
        for start in (0..64).step_by(slot) {
            let factors = pick(b, operands, start);
            for half in [Half::Low, Half::High] {
                let [x, y] = factors.map(|lane| Word { lane, half });
                let product = b.clmul(x, y);
                sum = b.xor(sum, product);
            }
        }
        vec![sum]
    });
    let reduce = super::halves::build(catalog, field, &scalar).reduce;
    Groups::new(group, mul, Some(Halves { wide, reduce }))
}
