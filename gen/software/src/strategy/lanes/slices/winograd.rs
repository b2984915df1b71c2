//! An element of two words, l and h, times a scalar, in three carry-less products.
//!
//! With u and v the scalar's products by what each word stands for, the result is l u + h v, which has
//! one word less to reduce. By Winograd's trick each of its two sums of products is
//! (l + v')(h + u') + l h + u' v', for words u' and v' of u and v. Only the scalar decides the last terms,
//! so they are reduced beforehand, to one lane.

use std::ops::RangeInclusive;

use gfsmith_math::algebra::{Modulus, Poly};
use gfsmith_math::field::Field;

use super::layout::Layout;
use crate::program::lanes::{Builder, Wide, Word};
use crate::program::{FunctionId, Halves, Signature, Value};
use crate::strategy::kind::Reduction;
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::values::constant;
use crate::strategy::ring::Ring;

/// The degrees at which the trick gains.
pub const DEGREES: RangeInclusive<usize> = 97..=128;
/// The bits of a prepared scalar.
const PREPARED: usize = 384;

/// A layout for each way to reduce, in a polynomial basis whose product is `single`. The reduction
/// drops the top word, or the bottom one.
pub fn layouts(catalog: &mut Catalog, field: &Field, single: FunctionId) -> Vec<Layout> {
    let ways = [0, 64].into_iter().flat_map(|shift| Reduction::ALL.map(|way| (shift, way)));
    ways.filter_map(|(shift, way)| build(catalog, field, single, shift, way)).collect()
}

fn words_product(b: &mut Builder, lane: Value) -> Value {
    b.clmul(Word::low(lane), Word::high(lane))
}

fn build(
    Catalog { program, products, .. }: &mut Catalog,
    field: &Field,
    single: FunctionId,
    shift: usize,
    way: Reduction,
) -> Option<Layout> {
    let (m, ring) = (field.degree(), Ring { shift: shift as isize, ..Ring::of(field) });
    way.suits(&ring).ok()?;
    let doc = "Returns a times the scalar that b was prepared from, unreduced.";
    let wide = program.define(
        Signature::new(format!("scale_wide{m}"), doc, &[m, PREPARED], 256),
        |b, x| {
            let own = words_product(b, x[0][0]);
            let mut sums = [0, 1].map(|i| {
                let factors = b.xor(x[0][0], x[1][i]);
                let product = words_product(b, factors);
                b.xor(product, own)
            });
            sums[shift / 64] = b.xor(sums[shift / 64], x[1][2]);
            sums.into()
        },
    );
    let mut reduced = |b: &mut Builder, sums: &[Value], bits: usize| {
        let mut sum = Wide::from_lanes(&sums[..1]);
        sum.add_lane(b, sums[1], 1);
        way.reduce_from(b, products, &ring, sum, bits)
    };
    let doc = "Returns the element for such a product.";
    let reduce = program
        .define(Signature::new(format!("scale_reduce{m}"), doc, &[256], m), |b, x| {
            reduced(b, &x[0], m + 63 + shift / 64)
        });
    let doc = "Returns a times the scalar that b was prepared from.";
    let mul =
        program.define(Signature::new(format!("scale{m}"), doc, &[m, PREPARED], m), |b, x| {
            let sums = b.call(wide, &[&x[0], &x[1]]);
            b.call(reduce, &[&sums])
        });
    let doc = "Returns the words of a's two multiples, crossed, and the sum of their products.";
    let prepare =
        program.define(Signature::new(format!("words{m}"), doc, &[m], PREPARED), |b, x| {
            // One multiple is the other a word further up or down, which is just what the reduction does.
            let power = Modulus::new(ring.modulus.clone()).reduce(Poly::monomial(2 * shift));
            let factor = constant(b, &power, m);
            let known =
                if power == field.one() { x[0][0] } else { b.call(single, &[&x[0], &factor])[0] };
            let [u, v] = match shift {
                0 => [known, reduced(b, &[Builder::ZERO, known], m + 64)[0]],
                _ => [reduced(b, &[known, Builder::ZERO], m + 64)[0], known],
            };
            let crossed = [Word::low, Word::high].map(|half| b.pack(half(v), half(u)));
            let terms = crossed.map(|lane| words_product(b, lane));
            [&crossed[..], &b.call(reduce, &[&terms])].concat()
        });
    Some(Layout {
        prepare: Some(prepare),
        late: Some(Halves { wide, reduce }),
        ..Layout::new(1, mul, None)
    })
}
