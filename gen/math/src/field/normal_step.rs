//! A step whose basis is the conjugates y, y^Q, y^(Q^2), ... of its root.

use std::sync::Arc;

use super::Level;
use crate::algebra::{LinearMap, Poly, Span};

/// The field `powers`, in a normal basis over the level below.
#[derive(Debug)]
pub struct NormalStep {
    /// The step in the basis 1, y, y^2, ...
    pub powers: Arc<Level>,
    pub to_powers: LinearMap,
    pub from_powers: LinearMap,
}

impl NormalStep {
    /// The level in the basis of its root's conjugates, if they are one.
    pub(super) fn level(powers: Arc<Level>) -> Option<Arc<Level>> {
        let (m, n, modulus) = (powers.degree(), powers.below()?.degree(), &powers.flat().modulus);
        let scalars: Vec<Poly> = (0..n).map(|i| powers.flatten(&Poly::monomial(i))).collect();
        let roots: Vec<Poly> =
            modulus.conjugates_over(powers.flatten(powers.generator()), n).collect();
        let basis = (0..m).map(|k| powers.unflatten(&modulus.mul(&scalars[k % n], &roots[k / n])));
        let (span, _) = Span::until_dependent(m, basis.chain([Poly::ZERO]));
        let (to_powers, from_powers) = (span.rank() == m).then(|| span.into_maps())?;
        Some(Level::normal_step(Self { powers, to_powers, from_powers }))
    }

    /// For `level`, which is such a step: the number of entries of its table that are not zero,
    /// and whether the basis is its own dual over the level below.
    pub fn weight_and_self_duality(level: &Level) -> (usize, bool) {
        let below = level.below().expect("a step has a level below");
        let (n, d) = (below.degree(), level.degree() / below.degree());
        let row = |i: usize| level.mul(level.generator(), &below.one().shl(i * n)).split(n, d);
        let rows: Vec<Vec<Poly>> = (0..d).map(row).collect();
        // Every basis vector has the trace 1/c, where each coordinate of one is c.
        let c = level.one().slice(0, n);
        let sum = |row: &Vec<Poly>| row.iter().fold(Poly::ZERO, |sum, entry| &sum + entry);
        let self_dual = sum(&rows[0]) == c && rows[1..].iter().all(|row| sum(row).is_zero());
        (rows.iter().flatten().filter(|entry| !entry.is_zero()).count(), self_dual)
    }
}
