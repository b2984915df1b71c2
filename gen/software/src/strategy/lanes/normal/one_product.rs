//! A Gaussian basis of type 2 by one carry-less product of n bits, between maps of byte shuffles.
//!
//! The normal element is y = z + 1/z, and its conjugates are D_j = z^j + 1/z^j for j = 1..n, in
//! another order. For k a power of two, y^k D_i = D_(k+i) + D_(k-i). So adding the upper half of each
//! block of 2k coefficients, reflected, to its lower half turns the D_j into powers of y, for k
//! falling; and turns them back, for k rising (Shokrollahi; Bernstein and Lange).
//!
//! A reflection would reverse the bits of a byte. So coefficient 8q + r is kept in byte q at bit r
//! if q is even, and at bit -r mod 8 if it is odd. Then for k >= 8 only whole bytes move.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;
use gfsmith_math::formula::Formula;

use crate::program::lanes::{Builder, Wide, Word, lanes_for, repeated};
use crate::program::{Signature, Value};
use crate::strategy::kind::{Arithmetic, Declined, Strategy, gaussian};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::clmul::product::describe;
use crate::strategy::lanes::linear::square;
use crate::strategy::signatures::mul_signature;

/// The shuffles of a permutation grow with the square of the degree.
const MOST_DEGREE: usize = 640;

pub fn build(catalog: &mut Catalog, field: &Field) -> Result<Arithmetic, Declined> {
    let (n, gaussian) = (field.degree(), gaussian(field));
    if n > MOST_DEGREE {
        return Err(Declined(format!("past degree {MOST_DEGREE} its code would be too long")));
    }
    // For each bit of an encoding, its j; and for each place, the bit that goes there.
    let (mut indices, mut sources) = (vec![0; n], vec![None; 128 * lanes_for(n + 1)]);
    for j in 1..=n {
        let bit = field.reorder(&Poly::monomial(gaussian.coset(j))).degree();
        (indices[bit], sources[place(j)]) = (j, Some(bit));
    }
    let (Catalog { program, products, .. }, short, long) = (&mut *catalog, n + 1, 2 * n + 1);

    let doc = "Returns a as a polynomial in the normal element y.";
    let enter =
        program.define(Signature::new(format!("to_powers{n}"), doc, &[n], short), |b, x| {
            b.phase("g", "Sort the coordinates, so that number j multiplies z^j + 1/z^j.");
            let sorted = b.gather("sort", &x[0], &sources);
            let reflected = reflect(b, sorted, block_sizes(short).into_iter().rev());
            Wide::from_lanes(&within_bytes(b, &reflected, false)).exact(b, short)
        });
    let doc = "Returns the element that is the polynomial a in y.";
    let leave =
        program.define(Signature::new(format!("from_powers{n}"), doc, &[long], n), |b, x| {
            let placed = within_bytes(b, &x[0], true);
            let sorted = reflect(b, placed, block_sizes(long).into_iter());
            b.phase(
                "g",
                format!("z^{long} = 1, so coefficients j and {long} - j are one coordinate."),
            );
            let [first, second] = [false, true].map(|is_high| {
                let source = |&j: &usize| Some(place(if is_high { long - j } else { j }));
                b.gather("unsort", &sorted, &indices.iter().map(source).collect::<Vec<_>>())
            });
            b.add(&first, &second)
        });
    let (words, doc) = (short.div_ceil(64), "Returns the carry-less product of a and b.");
    let cut = products.best(program, words);
    let product = program.define(
        Signature::new(format!("product{short}"), doc, &[short; 2], long),
        |b, x| {
            b.phase("p", describe(words, cut));
            let [x, y] = [0, 1].map(|i| Word::all(&x[i], words));
            products.multiply(b, &x, &y, cut).exact(b, long)
        },
    );
    let mul = program.in_basis(mul_signature(n), &Formula::product(n), [enter, leave], product);
    let square = square::by_rotation(program, field);
    catalog.check_size(&[mul])?;
    Ok(Arithmetic::new(Strategy::OneProduct, mul, square))
}

/// The bit that holds coefficient `j`.
fn place(j: usize) -> usize {
    if (j / 8).is_multiple_of(2) { j } else { j / 8 * 8 + j.wrapping_neg() % 8 }
}

/// Each k from 8 up that is below `bits`, in bytes.
fn block_sizes(bits: usize) -> Vec<usize> {
    (0..).map(|i| 1 << i).take_while(|bytes| 8 * bytes < bits).collect()
}

/// The reflections about these numbers of bytes. Bit 0 of a byte lands one byte above the other
/// bits, so the two kinds go through them apart.
fn reflect(
    b: &mut Builder,
    a: Vec<Value>,
    sizes: impl Iterator<Item = usize> + Clone,
) -> Vec<Value> {
    b.phase("f", "Add the upper half of each block, reflected, to its lower half.");
    let [rest, first] = [1, 0].map(|offset| {
        sizes.clone().fold(a.clone(), |a, k| {
            let from = |byte: usize| {
                let i = byte % (2 * k);
                (i < k && i + offset > 0).then(|| byte - i + 2 * k - i - offset)
            };
            let lanes: Vec<Value> =
                (0..a.len()).map(|l| b.move_bytes(&a, |i| from(16 * l + i))).collect();
            b.add(&a, &lanes)
        })
    });
    rest.iter().zip(&first).map(|(&rest, &first)| blend(b, rest, first, repeated(1, 8))).collect()
}

/// The reflections about 4 and 2, from the bits' places to their plain order, or `back`.
fn within_bytes(b: &mut Builder, a: &[Value], back: bool) -> Vec<Value> {
    b.phase("n", "The same within bytes, by tables for the even bytes and for the odd ones.");
    let reflection = |k: usize| {
        let image = |j: usize| [j].into_iter().chain((j % (2 * k) > k).then(|| j - 2 * (j % k)));
        LinearMap::new((0..8).map(|j| Poly::from_exponents(image(j))).collect(), 8)
    };
    let maps = [0, 8].map(|start| {
        let plain =
            LinearMap::new((0..8).map(|r| Poly::monomial(place(start + r) % 8)).collect(), 8);
        let map = plain.then(&reflection(4)).then(&reflection(2));
        if back { map.left_inverse() } else { map }
    });
    let lane = |&lane: &Value| {
        let [even, odd] = maps.each_ref().map(|map| b.map_bytes(map, lane));
        blend(b, even, odd, repeated(0xff00, 16))
    };
    a.iter().map(lane).collect()
}

/// The bits of `second` that `mask` has, and the others of `first`.
fn blend(b: &mut Builder, first: Value, second: Value, mask: u128) -> Value {
    let (first, second) = (b.mask(first, !mask), b.mask(second, mask));
    b.xor(first, second)
}
