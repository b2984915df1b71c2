//! Gaussian normal bases by a cyclic product, with no reduction by a modulus.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{Field, Gaussian};
use gfsmith_math::formula::Formula;

use crate::program::lanes::{Builder, Wide, Word, apply_map, lanes_for};
use crate::program::{FunctionId, Signature, Value};
use crate::strategy::kind::{Arithmetic, Declined, Strategy, gaussian};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::clmul::product::describe;
use crate::strategy::lanes::linear::square;
use crate::strategy::lanes::values::{add_if, constant};
use crate::strategy::signatures::mul_signature;

/// The longest convolution.
const MOST_BITS: usize = 6000;
const MOST_LANE_PAIRS: usize = 36;

/// The bits that stand for an element. For an even type they are a palindrome, and half will do.
fn length(gaussian: &Gaussian) -> usize {
    if gaussian.kind.is_multiple_of(2) { gaussian.prime() / 2 } else { gaussian.prime() }
}

/// Whether bits are moved by byte shuffles, whose number grows with the product of both lengths.
pub fn is_gathered(field: &Field) -> bool {
    lanes_for(field.degree()) * lanes_for(length(gaussian(field))) <= MOST_LANE_PAIRS
}

/// Bit i of the result is bit `sources[i]` of an operand of `bits` bits.
fn selection(
    catalog: &mut Catalog,
    field: &Field,
    [name, doc]: [&str; 2],
    bits: usize,
    sources: &[Option<usize>],
) -> FunctionId {
    if is_gathered(field) {
        let signature = Signature::new(name, doc, &[bits], sources.len());
        return catalog
            .program
            .define(signature, |b, x| b.gather(&format!("{name}_bits"), &x[0], sources));
    }
    let rows = sources.iter().map(|source| Poly::from_exponents(*source)).collect();
    apply_map(&mut catalog.program, name, doc, &LinearMap::new(rows, bits).transposed())
}

/// Write an element over the r-th roots of unity, and multiply modulo z^r + 1.
pub fn convolution(catalog: &mut Catalog, field: &Field) -> Result<Arithmetic, Declined> {
    let (n, gaussian) = (field.degree(), gaussian(field));
    let (r, bits) = (gaussian.prime(), length(gaussian));
    if r > MOST_BITS {
        return Err(Declined(format!("its operands would be {r} bits long")));
    }
    // A palindrome has no constant term, and starts at z.
    let first = usize::from(bits < r);
    let coordinate =
        |j: usize| (j > 0).then(|| field.reorder(&Poly::monomial(gaussian.coset(j))).degree());
    let (sources, mut picks): (Vec<_>, _) =
        ((first..first + bits).map(coordinate).collect(), vec![None; n]);
    sources
        .iter()
        .enumerate()
        .for_each(|(j, source)| source.iter().for_each(|&bit| picks[bit] = Some(j)));
    let doc =
        format!("Returns the coefficients of a, from z^{first} up, for a root z of z^{r} + 1.");
    let enter = selection(catalog, field, [&format!("to_powers{n}"), &doc], n, &sources);
    let doc = "Returns the element that has these coefficients.";
    let leave = selection(catalog, field, [&format!("from_powers{n}"), doc], bits, &picks);

    let (Catalog { program, products, .. }, words) = (&mut *catalog, bits.div_ceil(64));
    let (cut, doc) = (products.best(program, words), "Returns the carry-less product of a and b.");
    let plain = program.define(
        Signature::new(format!("product{bits}"), doc, &[64 * words; 2], 128 * words),
        |b, x| {
            b.phase("p", describe(words, cut));
            let [x, y] = [0, 1].map(|i| Word::all(&x[i], words));
            products.multiply(b, &x, &y, cut).exact(b, 128 * words)
        },
    );
    let doc = format!("Returns the product of a and b, modulo z^{r} + 1.");
    let product =
        program.define(Signature::new(format!("cyclic{r}"), doc, &[bits; 2], bits), |b, x| {
            if bits < r { palindromes(b, plain, x, bits) } else { cyclic(b, plain, x, r) }
        });
    let mul = program.in_basis(mul_signature(n), &Formula::product(n), [enter, leave], product);
    Ok(Arithmetic::new(Strategy::Convolution, mul, square::by_rotation(program, field)))
}

/// The roots add up to zero, so a constant term is added to all the others.
fn cyclic(b: &mut Builder, plain: FunctionId, x: &[Vec<Value>], r: usize) -> Vec<Value> {
    let mut product = Wide::from_lanes(&b.call(plain, &[&x[0], &x[1]]));
    b.phase("w", "Wrap the product round, and get rid of its constant term.");
    product.add_shifted(b, &product.clone(), -(r as isize));
    let (wrapped, ones) = (product.low(b, r), constant(b, &Poly::all_ones(r), r));
    add_if(b, &wrapped, &ones, &wrapped, 0)
}

/// With D_j = z^j + 1/z^j: D_i D_j = D_(i+j) + D_(i-j), and D_j = D_(-j) = D_(r-j). The sums of
/// indices are the product p of a and b, and their differences the product q of a and b reversed.
fn palindromes(b: &mut Builder, plain: FunctionId, x: &[Vec<Value>], bits: usize) -> Vec<Value> {
    let (words, half) = (bits.div_ceil(64), bits as isize);
    let whole = 64 * words as isize;
    b.phase("v", "b, reversed.");
    let reversed = reverse(b, &x[1], words);
    let [p, q] = [&x[1], &reversed].map(|y| Wide::from_lanes(&b.call(plain, &[&x[0], y])));
    b.phase("w", "The terms whose index is in range, and reversed those whose negative is.");
    let [direct, mirrored] = [[1, -whole], [whole - 2 * half + 1, 1]].map(|[p_shift, q_shift]| {
        let mut sum = p.shifted(b, p_shift);
        sum.add_shifted(b, &q, q_shift);
        sum.unmasked(b, 64 * words)
    });
    let mirrored = reverse(b, &mirrored, words);
    let sum = b.add(&direct, &mirrored);
    Wide::from_lanes(&sum).low(b, bits)
}

/// The bits of some words, in reverse order.
fn reverse(b: &mut Builder, a: &[Value], words: usize) -> Vec<Value> {
    let within_bytes = LinearMap::from_fn(8, |byte| byte.reversed(8));
    let lane = |lane: usize| {
        let bytes = b.move_bytes(a, |i| (8 * words).checked_sub(16 * lane + i + 1));
        b.map_bytes(&within_bytes, bytes)
    };
    (0..a.len()).map(lane).collect()
}
