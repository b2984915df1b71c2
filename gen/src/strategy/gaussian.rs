//! Gaussian normal bases by a cyclic product, with no reduction by a modulus.

use super::product::describe;
use super::{
    Arithmetic, Catalog, Compose, Declined, Strategy, basis_maps, mul_signature, sparse_table,
};
use crate::algebra::{LinearMap, Poly};
use crate::field::{Construction, Field, Gaussian};
use crate::formula::Formula;
use crate::program::{Signature, Wide, Word, apply_map};

/// The longest convolution.
const MOST_BITS: usize = 6000;

pub(super) fn gaussian(field: &Field) -> &Gaussian {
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
pub(super) fn convolution(catalog: &mut Catalog, field: &Field) -> Result<Arithmetic, Declined> {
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
    let msb = field.is_msb();
    let maps = [maps[0].reversed(msb, false), maps[1].reversed(false, msb)];
    let (Catalog { program, products, .. }, words) = (catalog, r.div_ceil(64));
    let basis = format!("the powers of a root of z^{r} + 1");
    let maps =
        basis_maps("powers", &basis, &maps, |name, doc, map| apply_map(program, name, doc, map));
    let cut = products.best(program, words);
    let doc = format!("Returns the carry-less product of a and b, modulo z^{r} + 1.");
    let product =
        program.define(Signature::new(format!("cyclic{r}"), doc, &[r, r], r), |b, operands| {
            b.phase("p", describe(words, cut));
            let [x, y] = [0, 1].map(|i| Word::all(&operands[i], words));
            let mut product =
                Wide::from_lanes(&products.multiply(b, &x, &y, cut).exact(b, 2 * r - 1));
            product.add_shifted(b, &product.clone(), -(r as isize));
            product.low(b, r)
        });
    let mul = program.in_basis(mul_signature(n), &Formula::product(n), maps, product);
    Ok(Arithmetic::new(Strategy::Convolution, mul, sparse_table::square(program, field)))
}
