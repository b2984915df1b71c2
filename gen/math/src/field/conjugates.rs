//! The powers p^k of an element as linear maps, and the way to a basis in which they are rotations.

use super::{AnyField, Construction, Map};
use crate::algebra::dense::{Echelon, Matrix, Scalars};
use crate::algebra::{Poly, Random, Span};

impl AnyField {
    /// Whether the basis is normal over the prime field, so that a power p is a rotation.
    pub fn is_normal(&self) -> bool {
        match self {
            Self::Binary(field) => matches!(field.level().construction(), Construction::Normal(_)),
            Self::Odd(field) => field.below().is_none() && field.is_normal(),
        }
    }

    /// The map a -> a^(p^`k`), for k from 1 up.
    pub fn frobenius_map(&self, k: usize) -> Map {
        match self {
            Self::Binary(field) => Map::Bits(field.frobenius_map(k)),
            Self::Odd(field) => {
                let (prime, m) = (field.prime(), field.degree());
                let then = |first: &Matrix<_>, next: &Matrix<_>| {
                    Matrix::from_fn(&prime, m, |a| next.apply(&first.apply(a)))
                };
                let once = field.frobenius();
                Map::Residues((0..k.ilog2()).rev().fold(once.clone(), |map, bit| {
                    let twice = then(&map, &map);
                    if k >> bit & 1 == 1 { then(&twice, &once) } else { twice }
                }))
            }
        }
    }

    /// The maps to some normal basis, in `lsb` order, and back. That basis is never stored.
    pub fn normal_maps(&self) -> [Map; 2] {
        let (m, step, mut random) = (self.degree(), self.frobenius_map(1), Random::new(0));
        loop {
            let first = self.random(m, &mut random);
            let conjugates = std::iter::successors(Some(first), |a| Some(step.apply(a)));
            let maps = match self {
                Self::Binary(_) => {
                    let span = Span::until_dependent(m, conjugates).0;
                    (span.rank() == m).then(|| <[_; 2]>::from(span.into_maps()).map(Map::Bits))
                }
                Self::Odd(field) => {
                    let vectors = conjugates.map(|a: Poly| a.digits(m));
                    let span = Echelon::until_dependent(&field.prime(), vectors).0;
                    (span.rank() == m).then(|| <[_; 2]>::from(span.into_maps()).map(Map::Residues))
                }
            };
            if let Some([from, to]) = maps {
                return [to, from];
            }
        }
    }
}
