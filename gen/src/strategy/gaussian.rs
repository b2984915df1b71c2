//! Gaussian normal bases by one carry-less product, with no reduction by a modulus.

use super::product::describe;
use super::{
    Arithmetic, Declined, Strategy, Workshop, basis_maps, in_basis, mul_signature, sparse_table,
};
use crate::algebra::{LinearMap, Poly};
use crate::field::{Construction, Field, Gaussian};
use crate::program::{Signature, Wide, Word, apply_map};

/// The longest convolution.
const MOST_BITS: usize = 6000;

fn gaussian(field: &Field) -> &Gaussian {
    let normal = if let Construction::Normal(normal) = field.level().construction() {
        Some(normal)
    } else {
        None
    };
    normal
        .and_then(|normal| normal.gaussian.as_ref())
        .expect("these are candidates only in a Gaussian basis")
}

/// Write an element over the r-th roots of unity, and multiply modulo z^r + 1. The roots add up to
/// zero, so coordinate i of the result is the coefficient of z^(2^i) plus that of 1.
pub(super) fn convolution(shop: &mut Workshop, field: &Field) -> Result<Arithmetic, Declined> {
    let (n, gaussian) = (field.degree(), gaussian(field));
    let r = gaussian.prime();
    if r > MOST_BITS {
        return Err(Declined(format!("its operands would be {r} bits long")));
    }
    let terms = |i: usize| Poly::from_exponents((1..r).filter(|&j| gaussian.coset(j) == i));
    let mut picks = vec![Poly::ZERO; r];
    picks[0] = Poly::all_ones(n);
    (0..n).fold(1, |j, i| {
        picks[j] = Poly::monomial(i);
        2 * j % r
    });
    let maps = [LinearMap::new((0..n).map(terms).collect(), r), LinearMap::new(picks, n)];
    Ok(by_product(
        shop,
        field,
        Strategy::Convolution,
        &format!("the powers of a root of z^{r} + 1"),
        maps,
    ))
}

/// For type 2, a = z + 1/z, and z^j + 1/z^j is the j-th Dickson polynomial in a. That is a times a
/// polynomial of n bits, so bit k of a product stands for a^(k+2).
pub(super) fn one_product(shop: &mut Workshop, field: &Field) -> Arithmetic {
    let (n, gaussian) = (field.degree(), gaussian(field));
    let mut images = vec![Poly::ZERO; n];
    (1..=n).fold((Poly::ZERO, Poly::one()), |(previous, dickson), j| {
        images[gaussian.coset(j)] = dickson.clone();
        (dickson.clone(), &dickson.shl(1) + &previous)
    });
    let table = gaussian.table();
    let powers = std::iter::successors(Some(Poly::one()), |power| Some(table.apply(power)));
    let maps =
        [LinearMap::new(images, n), LinearMap::new(powers.skip(1).take(2 * n - 1).collect(), n)];
    by_product(shop, field, Strategy::OneProduct, "the powers of the normal element", maps)
}

/// The first map, a product, and the second map. A product too long for that wraps round.
fn by_product(
    shop: &mut Workshop,
    field: &Field,
    strategy: Strategy,
    basis: &str,
    maps: [LinearMap; 2],
) -> Arithmetic {
    let (bits, result, msb) = (maps[0].outputs(), maps[1].inputs(), field.is_msb());
    let maps = [maps[0].reversed(msb, false), maps[1].reversed(false, msb)];
    let Workshop { program, products, .. } = shop;
    let (maps, words) = (basis_maps("powers", basis, &maps, |name, doc, map| apply_map(program, name, doc, map)), bits.div_ceil(64));
    let cut = products.best(program, words);
    let doc = format!("Returns the carry-less product of a and b, modulo z^{result} + 1.");
    let product = program.define(
        Signature::new(format!("cyclic{result}"), doc, &[bits, bits], result),
        |b, operands| {
            b.phase("p", describe(words, cut));
            let [x, y] = [0, 1].map(|i| Word::all(&operands[i], words));
            let mut product =
                Wide::from_lanes(&products.multiply(b, &x, &y, cut).exact(b, 2 * bits - 1));
            product.add_shifted(b, &product.clone(), -(result as isize));
            product.low(b, result)
        },
    );
    let mul = in_basis(program, mul_signature(field.degree()), maps, product);
    let square = sparse_table::square(program, field);
    Arithmetic::new(strategy, mul, square)
}
