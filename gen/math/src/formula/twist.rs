//! The powers 2^k in an extension of a normal basis.
//!
//! An element is the sum of x_j B_j, for coefficients x_j in the base field. Its power is the sum of
//! x_j^(2^k) B_j^(2^k): a rotation of each coefficient, and then the *twist*, which is a product by a
//! matrix over the base field. Most entries of that matrix are 0 or 1 for every k.

use std::sync::Arc;

use super::{Formula, Term};
use crate::algebra::{LinearMap, Poly};
use crate::field::{Construction, Field, Map, Operator};

/// An entry of the matrix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Factor {
    Zero,
    One,
    /// It depends on k.
    Varying,
}

pub struct Twist {
    /// The base field, whose basis is normal.
    pub base: Field,
    /// For each coefficient, as they lie in an encoding: its factor in each coefficient of the result.
    pub columns: Vec<Vec<Factor>>,
    /// For each k below the degree: B_j^(2^k) for each column j that varies.
    pub rows: Vec<Vec<Poly>>,
}

impl Twist {
    /// `None` unless the field extends a normal basis, by a degree of at most `most`.
    pub fn of(field: &Field, most: usize) -> Option<Self> {
        let base = std::iter::successors(field.below(), Field::below).last()?;
        let (m, n) = (field.degree(), base.degree());
        if !matches!(base.level().construction(), Construction::Normal(_)) || n < 2 || m > most * n
        {
            return None;
        }
        let square = field.frobenius_map(1);
        let conjugates = |j: usize| -> Vec<Poly> {
            std::iter::successors(Some(base.one().shl(j * n)), |a| Some(square.apply(a)))
                .take(m)
                .collect()
        };
        let all: Vec<Vec<Poly>> = (0..m / n).map(conjugates).collect();
        let factor = |column: &[Poly], i: usize| {
            let is_always = |value: Poly| column.iter().all(|a| a.slice(i * n, n) == value);
            let fixed = [(Poly::ZERO, Factor::Zero), (base.one(), Factor::One)];
            fixed.into_iter().find_map(|(value, factor)| is_always(value).then_some(factor))
        };
        let column = |column: &Vec<Poly>| -> Vec<Factor> {
            (0..m / n).map(|i| factor(column, i).unwrap_or(Factor::Varying)).collect()
        };
        let columns: Vec<Vec<Factor>> = all.iter().map(column).collect();
        let varying = || all.iter().zip(&columns).filter(|both| both.1.contains(&Factor::Varying));
        let rows =
            (0..m).map(|k| varying().map(|(column, _)| column[k].clone()).collect()).collect();
        Some(Self { base, columns, rows })
    }

    /// The twist of the first input, by a row. Of the row's elements only the entries that vary count.
    pub fn formula(&self, field: &Field) -> Formula {
        let (m, n) = (field.degree(), self.base.degree());
        let linear = |f: &mut Formula, a: Term, image: &dyn Fn(&Poly) -> Poly| {
            f.push(Operator::Map(Arc::new(Map::Bits(LinearMap::from_fn(m, image)))), &[a])
        };
        let spread = |column: &[Factor], kind: Factor, value: &Poly| {
            let parts = column
                .iter()
                .map(|&factor| if factor == kind { value.clone() } else { Poly::ZERO });
            Poly::concat(&Vec::from_iter(parts), n)
        };
        Formula::new(&vec![m; 1 + self.rows[0].len()], |f, x| {
            let (mut row, mut sum) = (x[1..].iter(), None);
            for (j, column) in self.columns.iter().enumerate() {
                let lift = |a: &Poly| {
                    field.reorder(&field.level().lift(&self.base.reorder(&a.slice(j * n, n)), n))
                };
                let coefficient = linear(f, x[0], &lift);
                let mut factor =
                    f.push(Operator::Constant(spread(column, Factor::One, &self.base.one())), &[]);
                if let Some(&given) =
                    column.contains(&Factor::Varying).then(|| row.next()).flatten()
                {
                    let mask = spread(column, Factor::Varying, &Poly::all_ones(n));
                    let varying =
                        linear(f, given, &|a| if a.dot(&mask) { a.clone() } else { Poly::ZERO });
                    factor = f.push(Operator::Add, &[factor, varying]);
                }
                let term = f.push(Operator::Mul, &[coefficient, factor]);
                sum = Some(sum.map_or(term, |sum| f.push(Operator::Add, &[sum, term])));
            }
            Vec::from_iter(sum)
        })
    }
}
