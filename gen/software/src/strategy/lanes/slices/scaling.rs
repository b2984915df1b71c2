//! A group times one scalar. That is a linear map, which is made at run time from the scalar's
//! products with the basis: tables for byte shuffles, or GFNI's matrices.

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::Field;

use super::layout::Layout;
use super::planes;
use crate::program::lanes::{Binary, Builder, Program, repeated};
use crate::program::{FunctionId, Signature, Value, stored_bits};
use crate::strategy::lanes::values::constant;

/// Up to this degree the tables fit in registers, or nearly.
pub const MOST_DEGREE: usize = 32;

/// By this, GFNI turns the columns of a matrix, last first, into its rows.
const TRANSPOSE: u128 = 0x0102_0408_1020_4080;

/// The products of `a` and each basis vector, as they would lie in memory.
fn columns(b: &mut Builder, m: usize, products: &Layout, a: &[Value]) -> Vec<Value> {
    b.phase("c", "The products of a and each basis vector.");
    let (scalar, slot) = (products.factor(b, a, m), stored_bits(m));
    let basis: Vec<Poly> = (0..m).map(Poly::monomial).collect();
    let group = |vectors: &[Poly]| {
        let vectors = constant(b, &Poly::concat(vectors, slot), products.count * slot);
        let vectors = products.enter(b, &vectors);
        let columns = b.call(products.mul, &[&vectors, &scalar]);
        products.leave(b, &columns)
    };
    basis.chunks(products.count).flat_map(group).collect()
}

/// Groups of 16 whose working form is planes. With `has_nibbles`, a byte holds two elements.
pub fn by_tables(program: &mut Program, m: usize, products: &Layout, has_nibbles: bool) -> Layout {
    let (size, inputs, has_gfni) =
        (stored_bits(m) / 8, m << u8::from(has_nibbles), program.has_gfni);
    // A table takes a *piece* of the other factor, and gives one byte of the product.
    let (piece, bits) = (if has_gfni { 8 } else { 4 }, 128 * size);
    let pieces = inputs.div_ceil(piece);
    let tables = m.div_ceil(8) * pieces;
    let maps = (size > 1).then(|| planes::transpositions(program, m));
    let doc = format!(
        "Returns, for each byte of a product by a, its table for each {piece} bits of the other factor."
    );
    let signature = Signature::new(format!("tables{inputs}"), doc, &[m], 128 * tables);
    let prepare = program.define(signature, |b, x| {
        let mut columns = columns(b, m, products, &x[0]);
        if has_nibbles {
            let for_high_halves = b.shift(columns[0], 4 * 8 + 4);
            columns[0] = b.xor(columns[0], for_high_halves);
        }
        b.phase("e", "A table adds up the columns that the bits of its argument pick.");
        let table = |index: usize| {
            let byte = |k: usize| (index % pieces * piece + k) * size + index / pieces;
            if has_gfni {
                let (picks, reversed) = (
                    b.constant(repeated(TRANSPOSE, 64)),
                    b.move_bytes(&columns, |i| Some(byte(7 - i % 8))),
                );
                return b.binary(Binary::Affine, picks, reversed);
            }
            let terms = [0, 1, 2, 3]
                .map(|k| b.move_bytes(&columns, |i| (i >> k & 1 == 1).then_some(byte(k))));
            b.sum(&terms)
        };
        (0..tables).map(table).collect()
    });
    let doc = "Returns the planes a, times the scalar whose tables are b.";
    let signature = Signature::new(format!("scale{inputs}x16"), doc, &[bits, 128 * tables], bits);
    let mul = program.define(signature, |b, x| {
        let mut planes = vec![Builder::ZERO; size];
        for (index, &table) in x[1].iter().enumerate() {
            let start = index % pieces * piece;
            let argument = b.shift(x[0][start / 8], -((start % 8) as isize));
            let term =
                b.binary(if has_gfni { Binary::Affine } else { Binary::Lookup }, argument, table);
            planes[index / pieces] = b.xor(planes[index / pieces], term);
        }
        planes
    });
    Layout { maps, prepare: Some(prepare), ..Layout::new(16, mul, None) }
}

/// The function from 16 scalars to the tables of each, as [`by_tables`] has them without GFNI. The same
/// entry of all 16 tables is a plane of their products by a constant, so a transposition gives the tables.
pub fn group_tables(program: &mut Program, field: &Field) -> FunctionId {
    let (m, doc) = (field.degree(), "Returns the tables of each of 16 scalars.");
    let (bytes, pieces) = (m.div_ceil(8), m.div_ceil(4));
    let signature = Signature::new(
        format!("tables{m}x16"),
        doc,
        &[16 * stored_bits(m)],
        16 * 128 * bytes * pieces,
    );
    program.define(signature, |b, x| {
        let (planes, mut tables) = (b.planes_of(&x[0]), Vec::new());
        for (byte, piece) in (0..bytes).flat_map(|byte| (0..pieces).map(move |piece| (byte, piece)))
        {
            let mut entries = vec![Builder::ZERO];
            for bit in 4 * piece..4 * piece + 4 {
                let times = || field.times(&field.reorder(&Poly::monomial(bit)));
                let column = if bit < m {
                    b.map_planes(&times(), &planes, bytes)[byte]
                } else {
                    Builder::ZERO
                };
                entries.extend(entries.clone().into_iter().map(|entry| b.xor(entry, column)));
            }
            tables.push(b.elements_of(&entries));
        }
        (0..16).flat_map(|scalar| tables.iter().map(move |table| table[scalar])).collect()
    })
}
