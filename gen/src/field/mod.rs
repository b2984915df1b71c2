//! A field: a base and a chain of steps, valid by construction, with plain reference arithmetic.

mod density;
mod extension;
mod level;
mod normal;
mod steps;
mod validate;

use std::sync::Arc;

use crate::algebra::{LinearMap, Poly};
use crate::spec::BitOrder;

pub use extension::Extension;
pub use level::{Construction, Level};
pub use normal::Normal;
pub use validate::validate;

/// A finite field with a basis and a bit order. Elements are their encodings.
#[derive(Clone, Debug)]
pub struct Field {
    characteristic: u32,
    level: Arc<Level>,
    bit_order: BitOrder,
}

impl Field {
    /// The characteristic.
    pub fn characteristic(&self) -> u32 {
        self.characteristic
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
    pub(crate) fn level(&self) -> &Level {
        &self.level
    }

    /// The field that the last step extends, in the same bit order.
    pub fn below(&self) -> Option<Self> {
        let level = self.level.extension()?.below.clone();
        Some(Self { level, ..*self })
    }

    /// Converts between this field's encoding and the `lsb` one, either way.
    pub(crate) fn reorder(&self, a: &Poly) -> Poly {
        if self.is_msb() { a.reversed(self.degree()) } else { a.clone() }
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

    /// `a` to the power of an integer, given by its bits.
    pub fn pow(&self, a: &Poly, exponent: &Poly) -> Poly {
        (0..exponent.bits()).rev().fold(self.one(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent.bit(bit) { self.mul(&square, a) } else { square }
        })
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
    pub(crate) fn trace_mask(&self) -> Poly {
        self.reorder(self.level.trace_mask())
    }

    /// The linear map that multiplies by an element, which is given in `lsb` order.
    pub(crate) fn times(&self, factor: &Poly) -> LinearMap {
        self.level.times(factor).reversed(self.is_msb(), self.is_msb())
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
