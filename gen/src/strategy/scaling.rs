//! A small field's group times one scalar. That is a linear map, whose tables for byte shuffles are
//! made at run time, from the scalar's products with the basis.

use super::Catalog;
use super::linear_ops::constant;
use super::slices::Groups;
use crate::algebra::Poly;
use crate::program::{Binary, Builder, Signature, Value, Word, stored_bits};

/// Up to this degree the tables fit in registers, or nearly.
pub(super) const MOST_DEGREE: usize = 32;

/// Groups of 16 whose working form is *planes*: lanes that hold one byte of every element.
pub(super) fn by_tables(catalog: &mut Catalog, m: usize, products: &Groups) -> Groups {
    let (size, nibbles, program) = (stored_bits(m) / 8, m.div_ceil(4), &mut catalog.program);
    let (bits, tables) = (128 * size, 128 * m.div_ceil(8) * nibbles);
    let maps = (size > 1).then(|| {
        [
            (
                "to_planes",
                "Returns each byte of 16 elements in a lane of its own.",
                to_planes as fn(&mut Builder, &[Value]) -> _,
            ),
            ("from_planes", "Returns the 16 elements that have these bytes.", from_planes),
        ]
        .map(|(name, doc, map)| {
            program.define(Signature::new(name, doc, &[bits], bits), |b, x| map(b, &x[0]))
        })
    });
    let doc =
        "Returns, for each byte of a product by a, its table for each nibble of the other factor.";
    let prepare =
        program.define(Signature::new(format!("tables{m}"), doc, &[m], tables), |b, x| {
            b.phase("c", "The products of a and each basis vector.");
            let (scalar, basis): (_, Vec<Poly>) =
                (products.factor(b, &x[0], m), (0..m).map(Poly::monomial).collect());
            let group = |vectors: &[Poly]| {
                let vectors =
                    constant(b, &Poly::concat(vectors, 8 * size), products.count * 8 * size);
                let vectors = products.map(b, 0, &vectors);
                let columns = b.call(products.mul, &[&vectors, &scalar]);
                products.map(b, 1, &columns)
            };
            let columns: Vec<Value> = basis.chunks(products.count).flat_map(group).collect();
            b.phase("e", "Entry i of a table is the sum of those of four that the bits of i pick.");
            let table = |index: usize| {
                (0..4).fold(b.zero(), |sum, k| {
                    let byte = (index % nibbles * 4 + k) * size + index / nibbles;
                    let term = b.move_bytes(&columns, |i| (i >> k & 1 == 1).then_some(byte));
                    b.xor(sum, term)
                })
            };
            (0..tables / 128).map(table).collect()
        });
    let doc = "Returns the planes a, times the scalar whose tables are b.";
    let mul = program.define(
        Signature::new(format!("scale{m}x16"), doc, &[bits, tables], bits),
        |b, x| {
            let mut planes = vec![b.zero(); size];
            for (index, &table) in x[1].iter().enumerate() {
                let nibble =
                    b.shift(x[0][index % nibbles / 2], -4 * (index % nibbles % 2) as isize);
                let term = b.binary(Binary::Lookup, nibble, table);
                planes[index / nibbles] = b.xor(planes[index / nibbles], term);
            }
            planes
        },
    );
    Groups { maps, prepare: Some(prepare), ..Groups::new(16, mul, None) }
}

/// Parts the even bytes from the odd ones, again and again.
pub(super) fn to_planes(b: &mut Builder, lanes: &[Value]) -> Vec<Value> {
    (0..lanes.len().ilog2()).fold(lanes.to_vec(), |lanes, _| {
        let sorted: Vec<Value> =
            lanes.iter().map(|&lane| b.move_bytes(&[lane], |i| Some(i % 8 * 2 + i / 8))).collect();
        let words = [Word::low, Word::high]
            .map(|half| sorted.iter().copied().map(half).collect::<Vec<_>>());
        b.pack_all(&words.concat())
    })
}

pub(super) fn from_planes(b: &mut Builder, planes: &[Value]) -> Vec<Value> {
    (0..planes.len().ilog2()).fold(planes.to_vec(), |lanes, _| {
        let words = Word::all(&lanes, 2 * lanes.len());
        let lane = |i: usize| {
            let sorted = b.pack(words[i], words[lanes.len() + i]);
            b.move_bytes(&[sorted], |i| Some(i / 2 + i % 2 * 8))
        };
        (0..lanes.len()).map(lane).collect()
    })
}
