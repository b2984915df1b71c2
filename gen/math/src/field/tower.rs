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

/// A tower over the AES field, of a degree that is 8 times a power of two. Each step is y^2 = t y + 1.
///
/// A step is a field if 1/t has trace 1. Its root y has the trace of t, and so has 1/y, which is y's
/// conjugate. So a first t of trace 1 lets each root serve as the next t.
pub(super) fn over_aes(degree: usize) -> Arc<Level> {
    let mut level = Level::polynomial(Modulus::new(Poly::from(0x11b)), 0);
    let has_trace = |a: &Poly| level.trace_mask().dot(a);
    let serves = |t: &Poly| has_trace(t) && level.inv(t).is_some_and(|inverse| has_trace(&inverse));
    let mut t = (1..256).map(Poly::from).find(serves).expect("about a quarter of all bytes serve");
    while level.degree() < degree {
        level = Level::extended(Extension { below: level, tail: vec![Poly::one(), t] }, None);
        t = level.generator().clone();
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
