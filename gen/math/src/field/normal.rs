//! Normal bases: the conjugates a_i = a^(2^i) of one element.

use std::sync::Arc;

use super::Gaussian;
use super::level::{Flat, Level};
use crate::algebra::{LinearMap, Modulus, Poly, Span};

/// A normal basis of a base field.
#[derive(Debug)]
pub struct Normal {
    /// The type, if the basis was given as a Gaussian one.
    pub gaussian: Option<Gaussian>,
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
        let normal = Self { gaussian: None, table: LinearMap::new(rows, n) };
        Ok(Level::normal(normal, Flat { modulus: modulus.clone(), maps: Some((enter, leave)) }))
    }

    /// The field of a normal basis's table. Its modulus is the minimal polynomial of a.
    pub(super) fn from_table(table: LinearMap, gaussian: Option<Gaussian>) -> Arc<Level> {
        let n = table.inputs();
        let powers =
            std::iter::successors(Some(Poly::all_ones(n)), |power| Some(table.apply(power)));
        let (span, minimal) = Span::until_dependent(n, powers);
        let (leave, enter) = span.into_maps();
        Level::normal(
            Self { gaussian, table },
            Flat { modulus: Modulus::new(minimal), maps: Some((enter, leave)) },
        )
    }

    /// The field in the self-dual basis that comes from the first normal element a, at a degree
    /// that 4 does not divide (Arnault, Pickett and Vinatier). This choice is a stored format.
    ///
    /// Modulo X^n + 1, let R have the coefficients Tr(a a_i), and let conj send X to 1/X. If
    /// v conj(v) = R, the coordinates of 1/v are those of a self-dual element.
    pub fn self_dual(modulus: &Modulus) -> Arc<Level> {
        let (n, first) = (modulus.degree(), Self::first(modulus));
        let (ring, m) = (Modulus::new(Poly::from_exponents([0, n])), n >> n.trailing_zeros());
        let inv =
            |unit: &Poly| ring.inv(unit).expect("R is a unit for a normal element, and so is v");
        let r = Self::trace_row(&first.times(first.generator()));
        // Modulo X^m + 1, R is its own conjugate, so v is its square root.
        let folded = &r.slice(0, m) + &r.shr(m);
        let mut v = Poly::from_exponents((0..m).filter(|i| folded.bit(2 * i % m)));
        if m < n {
            let conjugate = v.reversed(n).rotated(1, n);
            let y = ring.mul(&r, &inv(&ring.mul(&v, &conjugate)));
            let half = y.slice(1, (m - 1) / 2).shl(1);
            v = ring.mul(&v, &(&Poly::one() + &(&half + &half.shl(m))));
        }
        Self::level(modulus, first.flatten(&inv(&v)))
            .expect("a unit times a normal element is normal")
    }

    /// Bit i is Tr(a a_i), which is the parity of row i.
    pub(super) fn trace_row(table: &LinearMap) -> Poly {
        Poly::from_exponents((0..table.inputs()).filter(|&i| table.images()[i].weight() % 2 == 1))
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
        Self::trace_row(&self.table).is_one()
    }
}
