//! A root of z^2 + z = a by few products, for a field whose table of that map would be too large.

use super::{Formula, Term};
use crate::algebra::Poly;
use crate::field::{AnyField, Field, Operator};

impl Formula {
    /// One of the two roots, if a has trace 0. Its nodes are sums, products, constants and runs of
    /// squares.
    ///
    /// Take t of trace 1, and write a_i for a^(2^i). Let A(k) and T(k) be the sums of a_i and t_i
    /// over i < k, and Z(k) the sum of a_i t_j over i < j < k. Then Z(m) is a root, and
    /// Z(k + l) = Z(k) + A(k) T(l)^(2^k) + Z(l)^(2^k). So k can double, and grow by one.
    pub fn quadratic_root(field: &Field) -> Self {
        let (m, odd) = (field.degree(), field.odd_element());
        let any = AnyField::Binary(field.clone());
        let raised = |t: &Poly, k| any.apply(&Operator::Frobenius(k), &[t]).unwrap_or_default();
        Self::new(&[m], |f, x| {
            // From the sums for k, and those for l, to those for k + l. Z(1) is zero.
            let mut join = |k: usize, low: &Sums, high: &Sums| {
                let moved = raised(&high.of_t, k);
                let factor = f.push(Operator::Constant(moved.clone()), &[]);
                let mut pairs = f.push(Operator::Mul, &[low.of_a, factor]);
                let upper = high.pairs.map(|z| f.push(Operator::Frobenius(k), &[z]));
                for term in low.pairs.into_iter().chain(upper) {
                    pairs = f.push(Operator::Add, &[pairs, term]);
                }
                let upper = f.push(Operator::Frobenius(k), &[high.of_a]);
                let of_a = f.push(Operator::Add, &[low.of_a, upper]);
                Sums { of_a, of_t: &low.of_t + &moved, pairs: Some(pairs) }
            };
            let first = Sums { of_a: x[0], of_t: odd, pairs: None };
            let whole = (0..m.ilog2()).rev().fold(first.clone(), |sums, bit| {
                let doubled = join(m >> (bit + 1), &sums, &sums);
                if m >> bit & 1 == 1 { join(1, &first, &doubled) } else { doubled }
            });
            Vec::from_iter(whole.pairs)
        })
        .pruned()
    }
}

/// A(k), T(k) and Z(k).
#[derive(Clone)]
struct Sums {
    of_a: Term,
    of_t: Poly,
    pairs: Option<Term>,
}
