//! Binary towers: each level is a quadratic step over the last, from GF(2).

use std::sync::Arc;

use super::{Extension, Level};
use crate::algebra::{Modulus, Poly};
use crate::spec::Tower;

/// The level of this degree, which is a power of two.
pub(super) fn level(tower: Tower, degree: usize) -> Arc<Level> {
    let mut level = Level::polynomial(Modulus::new(Poly::all_ones(2)), 0);
    while level.degree() < degree {
        let one = Poly::one();
        let tail = match tower {
            // y^2 + y = the product of all earlier roots, which is the top basis vector.
            Tower::Conway => vec![Poly::monomial(level.degree() - 1), one],
            // y^2 + y = mu.
            Tower::Raffalli => vec![mu(&level), one],
            // y^2 + (the last root) y + 1 = 0.
            Tower::Wiedemann => vec![one, level.generator().clone()],
        };
        level = Level::extended(Extension { below: level, tail }, None);
    }
    level
}

/// 1 + 1/y at a level of Raffalli's tower. There y^2 + y = c, so 1/y = (1 + y) / c.
fn mu(level: &Level) -> Poly {
    let Some(step) = level.extension() else { return Poly::one() };
    let inverse =
        step.below.inv(&step.tail[0]).expect("the constant term of an irreducible is not zero");
    Poly::concat(&[&inverse + &Poly::one(), inverse], step.below.degree())
}
