//! Gaussian normal bases: a is a sum of t roots of unity of prime order r = n t + 1.

use std::sync::Arc;

use super::{Level, Normal};
use crate::algebra::{LinearMap, Poly, is_prime};

/// A Gaussian normal basis that exists.
#[derive(Clone, Debug)]
pub struct Gaussian {
    /// The type t.
    pub kind: usize,
    /// For each j from 1 to r - 1, the i for which the root of unity z^j is a term of a_i.
    cosets: Vec<u16>,
}

impl Gaussian {
    /// The basis of degree `n` and type `t`, or the reason why there is none.
    pub fn new(n: usize, t: usize) -> Result<Self, String> {
        let r = n * t + 1;
        if !is_prime(r) || r == 2 {
            return Err(format!("{n} * {t} + 1 = {r} is not an odd prime"));
        }
        let times = |a: usize, b: usize| (a as u64 * b as u64 % r as u64) as usize;
        let power = |base: usize| {
            (0..=n.ilog2())
                .rev()
                .fold(1, |p, bit| times(times(p, p), if n >> bit & 1 == 1 { base } else { 1 }))
        };
        // The n-th powers are the subgroup of order t. Doubling it must reach every residue.
        let (mut cosets, mut found) = (vec![u16::MAX; r], 0);
        for mut j in (1..r).map(power) {
            if cosets[j] == 0 {
                continue;
            }
            for i in 0..n {
                if std::mem::replace(&mut cosets[j], i as u16) != u16::MAX {
                    return Err(format!(
                        "2 and the subgroup of order {t} do not generate the units modulo {r}"
                    ));
                }
                j = 2 * j % r;
            }
            found += 1;
            if found == t {
                break;
            }
        }
        Ok(Self { kind: t, cosets })
    }

    /// The bases of degree `n`, by increasing type. There are none exactly when 8 divides `n`.
    pub fn all(n: usize) -> impl Iterator<Item = Self> {
        let last = if n.is_multiple_of(8) { 0 } else { 1024 };
        (1..=last).filter_map(move |t| Self::new(n, t).ok())
    }

    /// The prime r.
    pub fn prime(&self) -> usize {
        self.cosets.len()
    }

    /// The i for which z^`j` is a term of a_i, for `j` from 1 to r - 1.
    pub fn coset(&self, j: usize) -> usize {
        self.cosets[j].into()
    }

    /// Multiplication by a. Of the terms z^(1 + j) of a product, z^0 stands for t times one.
    pub fn table(&self) -> LinearMap {
        let (r, n) = (self.prime(), (self.prime() - 1) / self.kind);
        let mut rows = vec![Vec::new(); n];
        (1..r - 1).for_each(|j| rows[self.coset(j)].push(self.coset(j + 1)));
        rows[self.coset(r - 1)].extend(0..n * (self.kind % 2));
        LinearMap::new(rows.into_iter().map(Poly::from_exponents).collect(), n)
    }

    pub(super) fn level(self) -> Arc<Level> {
        Normal::from_table(self.table(), Some(self))
    }
}
