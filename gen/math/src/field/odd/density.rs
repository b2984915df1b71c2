//! Counting the entries of a basis's structure tensor that are not zero.

use std::collections::BTreeMap;

use super::{Construction, Element, Field};
use crate::algebra::dense::Scalars;

impl Field {
    /// The products of two vectors of the basis over the field below, each with how many pairs of
    /// vectors have it, but for the order of its coefficients.
    fn basis_products(&self) -> Vec<(Element, u64)> {
        let d = self.degree() / self.scalar_degree();
        let product = |i: usize, j: usize| self.mul(&self.basis_vector(i), &self.basis_vector(j));
        if self.is_normal() {
            return (0..d).map(|i| (product(0, i), d as u64)).collect();
        }
        if let Construction::Vectors(_) = self.construction() {
            let pairs = (0..d).flat_map(|j| (0..=j).map(move |i| (i, j)));
            return pairs.map(|(i, j)| (product(i, j), if i == j { 1 } else { 2 })).collect();
        }
        let power = |k: usize| (product(k / 2, k - k / 2), (d - k.abs_diff(d - 1)) as u64);
        (0..2 * d - 1).map(power).collect()
    }

    /// The entries that are not zero in all products of two basis vectors.
    pub fn density(&self) -> u64 {
        let weight = |v: &Element| v.iter().filter(|&&c| c != 0).count() as u64;
        let products = self.basis_products();
        let Some(below) = self.below() else {
            return products.iter().map(|(product, pairs)| pairs * weight(product)).sum();
        };
        let mut factors = BTreeMap::<&[u32], u64>::new();
        for (product, pairs) in &products {
            product.chunks(below.degree()).for_each(|c| *factors.entry(c).or_default() += pairs);
        }
        let with = |c: &[u32]| -> u64 {
            let columns = below.times(&c.to_vec()).columns();
            columns.iter().map(|product| below.times(product).weight() as u64).sum()
        };
        factors.into_iter().map(|(c, pairs)| pairs * with(c)).sum()
    }

    /// For a normal basis: row i holds the coordinates of the first basis vector times vector i.
    pub fn table(&self) -> Vec<Element> {
        self.basis_products().into_iter().map(|(product, _)| product).collect()
    }

    /// For a normal basis: the entries of its table that are not zero, and whether it is its own
    /// dual, both over the field below.
    pub fn weight_and_self_duality(&self) -> (usize, bool) {
        let (n, k, table) = (self.scalar_degree(), self.prime(), self.table());
        let entries = table.iter().flat_map(|row| row.chunks(n));
        // Every basis vector has the trace 1/c, where each coordinate of one is c.
        let sum = |row: &Element| -> Element {
            (0..n).map(|i| row.iter().skip(i).step_by(n).fold(0, |sum, c| k.add(&sum, c))).collect()
        };
        let is_dual = sum(&table[0]) == self.one()[..n]
            && table[1..].iter().all(|row| sum(row) == vec![0; n]);
        (entries.filter(|entry| entry.iter().any(|&c| c != 0)).count(), is_dual)
    }
}
