//! The map between fields of Conway moduli that Sage, Magma and GAP use.

use num_bigint::BigUint;

use super::{AnyField, Map, named};
use crate::algebra::Poly;
use crate::spec::Named;

impl AnyField {
    /// The degree and the root of the modulus, if that is Conway's polynomial.
    fn conway_root(&self) -> Option<(usize, Poly)> {
        let (n, root) = self.roots().swap_remove(0);
        let terms = self.relation(self.powers(&root)).into_iter().enumerate();
        let conway = named::modulus(Named::Conway, self.characteristic(), n).ok()?;
        terms.filter(|term| term.1 != 0).eq(conway).then_some((n, root))
    }

    /// The power of p that must follow `map`, from this field into `target`, for it to be Conway's
    /// map: the one that sends the root here to the norm of the root there. `None` unless both
    /// moduli are Conway's, and the degree of this one divides that of the other.
    pub fn power_to_conway(&self, target: &Self, map: &Map) -> Option<BigUint> {
        let ((n, root), (m, above)) = (self.conway_root()?, target.conway_root()?);
        let p = BigUint::from(self.characteristic());
        let group = |degree: usize| p.pow(degree as u32) - 1u8;
        let norm = m.is_multiple_of(n).then(|| target.pow(&above, &(group(m) / group(n))))?;
        let images = std::iter::successors(Some(map.apply(&root)), |a| Some(target.pow(a, &p)));
        images.take(n).position(|image| image == norm).map(|k| p.pow(k as u32))
    }
}
