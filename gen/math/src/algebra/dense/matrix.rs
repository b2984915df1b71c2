//! Linear maps and linear dependence.

use super::{Scalars, Vector};

#[derive(Clone, Debug)]
pub struct Matrix<K: Scalars> {
    scalars: K,
    pub rows: Vec<Vector<K>>,
}

impl<K: Scalars> Matrix<K> {
    pub fn from_rows(k: &K, rows: Vec<Vector<K>>) -> Self {
        Self { scalars: k.clone(), rows }
    }

    /// The map that sends unit vector i to `columns[i]`. There is one at least.
    pub fn from_columns(k: &K, columns: &[Vector<K>]) -> Self {
        let row = |i: usize| columns.iter().map(|column| column[i].clone()).collect();
        Self::from_rows(k, (0..columns[0].len()).map(row).collect())
    }

    /// The map on vectors of `size` entries that agrees with the linear function `f`.
    pub fn from_fn(k: &K, size: usize, f: impl Fn(&Vector<K>) -> Vector<K>) -> Self {
        Self::from_columns(k, &(0..size).map(|i| f(&Self::unit(k, size, i))).collect::<Vec<_>>())
    }

    pub fn unit(k: &K, size: usize, index: usize) -> Vector<K> {
        (0..size).map(|i| if i == index { k.one() } else { k.zero() }).collect()
    }

    pub fn columns(&self) -> Vec<Vector<K>> {
        Self::from_columns(&self.scalars, &self.rows).rows
    }

    /// The number of entries that are not zero.
    pub fn weight(&self) -> usize {
        self.rows.iter().flatten().filter(|entry| !self.scalars.is_zero(entry)).count()
    }

    /// The image of a vector. Zeros at its ends cost nothing, so a unit vector is quick.
    pub fn apply(&self, vector: &[K::Element]) -> Vector<K> {
        let is_set = |entry: &K::Element| !self.scalars.is_zero(entry);
        let start = vector.iter().position(is_set).unwrap_or(0);
        let part = &vector[start..vector.iter().rposition(is_set).map_or(0, |last| last + 1)];
        self.rows.iter().map(|row| self.scalars.dot(&row[start..], part)).collect()
    }

    /// A map that undoes this one, which must be injective. It is right on the images.
    pub fn left_inverse(&self) -> Self {
        let (k, columns, size) = (&self.scalars, self.columns(), self.rows.len());
        let mut span = Echelon::new(k);
        let units = (0..size).map(|i| Self::unit(k, size, i));
        columns.iter().cloned().chain(units).for_each(|vector| drop(span.push(vector)));
        let mut inverse = span.into_maps().1;
        inverse.rows.truncate(columns.len());
        inverse
    }
}

/// The span of a growing list of independent vectors.
pub struct Echelon<K: Scalars> {
    scalars: K,
    vectors: Vec<Vector<K>>,
    /// A place, a vector that is one there and zero at earlier rows' places, and its coordinates.
    rows: Vec<(usize, Vector<K>, Vector<K>)>,
}

impl<K: Scalars> Echelon<K> {
    pub fn new(k: &K) -> Self {
        Self { scalars: k.clone(), vectors: Vec::new(), rows: Vec::new() }
    }

    /// Lists `vectors` up to the first that depends on earlier ones, and gives that relation, which
    /// ends in one. For the powers of an element, it is the minimal polynomial.
    pub fn until_dependent(
        k: &K,
        mut vectors: impl Iterator<Item = Vector<K>>,
    ) -> (Self, Vector<K>) {
        let mut span = Self::new(k);
        let relation = vectors.find_map(|vector| span.push(vector).err());
        (span, relation.expect("more vectors than the dimension are dependent"))
    }

    pub fn rank(&self) -> usize {
        self.vectors.len()
    }

    /// Takes rows from a vector until it is zero at their places, and the same from `recipe`.
    fn eliminate(&self, row: &mut Vector<K>, recipe: &mut Vector<K>) {
        for (place, other, coordinates) in &self.rows {
            let factor = row[*place].clone();
            self.scalars.take_multiple(row, other, &factor);
            self.scalars.take_multiple(recipe, coordinates, &factor);
        }
    }

    pub fn push(&mut self, vector: Vector<K>) -> Result<(), Vector<K>> {
        let k = &self.scalars;
        let (mut row, mut recipe) = (vector.clone(), Matrix::unit(k, self.rank() + 1, self.rank()));
        self.eliminate(&mut row, &mut recipe);
        let mut pivots = row.iter().enumerate().filter_map(|(i, entry)| Some((i, k.inv(entry)?)));
        let Some((place, factor)) = pivots.next() else { return Err(recipe) };
        let [row, recipe] = [row, recipe].map(|v| v.iter().map(|c| k.mul(c, &factor)).collect());
        self.rows.push((place, row, recipe));
        self.vectors.push(vector);
        Ok(())
    }

    /// For a span that fills its space: the map from coordinates over the listed vectors to the
    /// space, and its inverse.
    pub fn into_maps(self) -> (Matrix<K>, Matrix<K>) {
        let (k, size) = (&self.scalars, self.rank());
        let inverse = Matrix::from_fn(k, size, |unit| {
            let (mut row, mut recipe) =
                (unit.iter().map(|c| k.neg(c)).collect(), vec![k.zero(); size]);
            self.eliminate(&mut row, &mut recipe);
            recipe
        });
        (Matrix::from_columns(k, &self.vectors), inverse)
    }
}
