//! A field: a base and a chain of steps, valid by construction, with plain reference arithmetic.
//!
//! In characteristic 2 an element is packed into words. `odd` has the other fields.

mod any;
pub mod calculator;
mod conjugates;
mod conway;
mod density;
mod doubts;
mod embedding;
mod extension;
mod functions;
mod gaussian;
mod level;
mod named;
mod normal;
mod normal_step;
pub mod odd;
pub mod order;
mod scalars;
mod scope;
pub mod self_dual;
mod steps;
#[cfg(test)]
mod tests;
mod tower;
mod validate;
mod vectors;
mod written;

use std::sync::Arc;

use crate::algebra::{LinearMap, Modulus, Poly};
use crate::spec::{BitOrder, Letters, Step};

pub use any::{AnyField, Map, Operator};
pub use calculator::{Calculator, Decimals};
pub use doubts::{check_modulus_reading, with_other_readings};
pub use embedding::Embedding;
pub use extension::Extension;
pub use gaussian::Gaussian;
pub use level::{Construction, Level};
pub use normal::Normal;
pub use normal_step::NormalStep;
pub use scope::Scope;
pub use validate::validate;

/// A field of characteristic 2, with a basis and a bit order. Elements are their encodings.
#[derive(Clone, Debug)]
pub struct Field {
    level: Arc<Level>,
    bit_order: BitOrder,
}

impl Field {
    fn binary(level: Arc<Level>) -> Self {
        Self { level, bit_order: BitOrder::Lsb }
    }

    /// The plain polynomial basis of an irreducible modulus other than x.
    pub fn polynomial(modulus: Poly) -> Self {
        Self::binary(Level::polynomial(Modulus::new(modulus), 0))
    }

    /// A tower of steps y^2 = t y + 1 over the AES field. The degree is 8 times a power of two.
    pub fn over_aes(degree: usize) -> Self {
        Self::binary(tower::over_aes(degree))
    }

    /// The normal basis that has this table.
    pub fn from_table(table: LinearMap) -> Self {
        Self::binary(Normal::from_table(table, None))
    }

    /// This field with one more step, if that is a field.
    pub fn extended(&self, step: &Step) -> Option<Self> {
        let step =
            &written::evaluated(step, &AnyField::Binary(self.in_lsb_order()), &Letters::default())
                .ok()?;
        steps::try_apply(&self.level, step).map(|level| Self { level, ..*self })
    }

    /// For a `normal(...)` step, the same step in the basis of powers, and the maps to that and back.
    pub fn in_powers(&self) -> Option<(Self, [LinearMap; 2])> {
        let Construction::NormalStep(step) = self.level.construction() else { return None };
        let maps = [&step.to_powers, &step.from_powers].map(|map| self.reorder_map(map));
        Some((Self { level: step.powers.clone(), ..*self }, maps))
    }

    /// The total degree over the prime field.
    pub fn degree(&self) -> usize {
        self.level.degree()
    }

    /// Whether coordinate 0 is the top bit of the encoding.
    pub fn is_msb(&self) -> bool {
        self.bit_order == BitOrder::Msb
    }

    /// The field in `lsb` order, and how it is built.
    pub fn level(&self) -> &Level {
        &self.level
    }

    /// The field that the last step extends, in the same bit order.
    pub fn below(&self) -> Option<Self> {
        let level = self.level.below()?.clone();
        Some(Self { level, ..*self })
    }

    /// This field in `lsb` order.
    pub fn in_lsb_order(&self) -> Self {
        Self::binary(self.level.clone())
    }

    /// The products of basis vector `j` and each basis vector, in `lsb` order.
    pub fn basis_products(&self, j: usize) -> Vec<Poly> {
        let (m, vector) = (self.degree(), Poly::monomial(j));
        match self.level.construction() {
            Construction::Polynomial { .. } => {
                let first = self.level.mul(&vector, &Poly::one());
                self.level.flat().modulus.multiples(first).take(m).collect()
            }
            Construction::Normal(normal) => {
                (0..m).map(|i| normal.table.images()[(m + i - j) % m].rotated(j, m)).collect()
            }
            _ => self.level.times(&vector).images().to_vec(),
        }
    }

    /// Converts between this field's encoding and the `lsb` one, either way.
    pub fn reorder(&self, a: &Poly) -> Poly {
        if self.is_msb() { a.reversed(self.degree()) } else { a.clone() }
    }

    /// The maps into the level's flat basis and back, unless the encodings are in that already.
    pub fn flat_maps(&self) -> Option<[LinearMap; 2]> {
        let (level, m, msb) = (self.level(), self.degree(), self.is_msb());
        let reordered = |enter: &LinearMap, leave: &LinearMap| {
            [enter.reversed(msb, false), leave.reversed(false, msb)]
        };
        match &level.flat().maps {
            Some((enter, leave)) => Some(reordered(enter, leave)),
            None if !msb && level.one().is_one() => None,
            None => Some(reordered(
                &LinearMap::from_fn(m, |v| level.flatten(v)),
                &LinearMap::from_fn(m, |v| level.unflatten(v)),
            )),
        }
    }

    /// A linear map from this field to itself, between `lsb` order and the field's own.
    pub fn reorder_map(&self, map: &LinearMap) -> LinearMap {
        map.reversed(self.is_msb(), self.is_msb())
    }

    /// The multiplicative identity.
    pub fn one(&self) -> Poly {
        self.reorder(self.level.one())
    }

    /// g: 1 in a prime field, x, the normal element, or the root that the last step added.
    pub fn generator(&self) -> Poly {
        self.reorder(self.level.generator())
    }

    /// The root x of the base field's modulus.
    pub fn x(&self) -> Poly {
        self.reorder(&self.level.x())
    }

    /// The product.
    pub fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        self.reorder(&self.level.mul(&self.reorder(a), &self.reorder(b)))
    }

    /// The inverse of anything but zero.
    pub fn inv(&self, a: &Poly) -> Option<Poly> {
        self.level.inv(&self.reorder(a)).map(|inverse| self.reorder(&inverse))
    }

    /// The trace down to the prime field.
    pub fn trace(&self, a: &Poly) -> u32 {
        self.trace_mask().dot(a).into()
    }

    /// The bits of an encoding whose XOR is its trace.
    pub fn trace_mask(&self) -> Poly {
        self.reorder(self.level.trace_mask())
    }

    /// The linear map that multiplies by an element, which is given in `lsb` order.
    pub fn times(&self, factor: &Poly) -> LinearMap {
        self.reorder_map(&self.level.times(factor))
    }

    /// The number of ones in the structure tensor: in all products of two basis vectors.
    pub fn density(&self) -> u64 {
        density::weighted(&self.level, self.level.one())
    }

    /// S(g): the number of ones in all products of g and two basis vectors.
    pub fn cross_sum(&self) -> u64 {
        density::weighted(&self.level, self.level.generator())
    }
}
