//! Normal bases: the conjugates a_i = a^(2^i) of one element.

use std::sync::Arc;

use super::level::{Flat, Level};
use crate::algebra::{LinearMap, Modulus, Poly, Span};

/// A normal basis of a base field.
#[derive(Debug)]
pub struct Normal {
    /// a, as a polynomial in x.
    pub element: Poly,
    /// Multiplication by a: image i holds the coordinates of a * a_i.
    pub table: LinearMap,
}

impl Normal {
    /// The field in the basis of `element`'s conjugates, or else the dimension that they span.
    pub(super) fn level(modulus: &Modulus, element: Poly) -> Result<Arc<Level>, usize> {
        let n = modulus.degree();
        let (span, _) = Span::until_dependent(n, modulus.conjugates(element.clone()));
        if span.rank() < n {
            return Err(span.rank());
        }
        let (enter, leave) = span.into_maps();
        let row = |conjugate| leave.apply(&modulus.mul(&element, conjugate));
        let mut rows: Vec<Poly> = enter.images()[..=n / 2].iter().map(row).collect();
        // a * a_i is (a * a_(n-i))^(2^i).
        for i in n / 2 + 1..n {
            rows.push(rows[n - i].rotated(i, n));
        }
        let normal = Self { element, table: LinearMap::new(rows, n) };
        Ok(Level::normal(normal, Flat { modulus: modulus.clone(), maps: Some((enter, leave)) }))
    }

    /// The field in the basis of the first normal element: the first among the inverses of the
    /// elements encoded 2, 3, 4, ... This choice is a stored format.
    pub(super) fn first(modulus: &Modulus) -> Arc<Level> {
        let traces = modulus.trace_mask();
        (2..)
            .filter_map(|encoding| modulus.inv(&modulus.reduce(Poly::from(encoding))))
            .filter(|element| traces.dot(element))
            .find_map(|element| Self::level(modulus, element).ok())
            .expect("every finite field has a normal basis")
    }

    /// The number of ones in the table.
    pub fn weight(&self) -> usize {
        self.table.weight()
    }

    /// Whether Tr(a_i * a_j) is 1 for i = j and 0 otherwise.
    pub fn is_self_dual(&self) -> bool {
        self.table.images().iter().enumerate().all(|(i, row)| (row.weight() % 2 == 1) == (i == 0))
    }
}
