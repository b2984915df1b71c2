//! Linear maps and linear dependence over GF(2).

use super::Poly;

/// A linear map between bit vectors, stored as the images of the unit vectors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearMap {
    images: Vec<Poly>,
    outputs: usize,
}

impl LinearMap {
    /// The map that sends unit vector i to `images[i]`, a vector of `outputs` bits.
    pub fn new(images: Vec<Poly>, outputs: usize) -> Self {
        Self { images, outputs }
    }

    /// The map on vectors of `size` bits that agrees with the linear function `f`.
    pub fn from_fn(size: usize, f: impl Fn(&Poly) -> Poly) -> Self {
        Self::new((0..size).map(|i| f(&Poly::monomial(i))).collect(), size)
    }

    /// The map that changes no vector of `size` bits.
    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, Poly::clone)
    }

    /// The images of the unit vectors.
    pub fn images(&self) -> &[Poly] {
        &self.images
    }

    /// The length of an argument.
    pub fn inputs(&self) -> usize {
        self.images.len()
    }

    /// The length of a result.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The number of ones in the matrix.
    pub fn weight(&self) -> usize {
        self.images.iter().map(Poly::weight).sum()
    }

    /// The image of `vector`.
    pub fn apply(&self, vector: &Poly) -> Poly {
        sum_of(&self.images, vector, self.outputs)
    }

    /// The map whose matrix has rows for columns.
    pub fn transposed(&self) -> Self {
        let mut rows = vec![Vec::new(); self.outputs];
        for (i, image) in self.images.iter().enumerate() {
            image.exponents().into_iter().for_each(|j| rows[j].push(i));
        }
        Self::new(rows.into_iter().map(Poly::from_exponents).collect(), self.inputs())
    }

    /// This map, and then `next`.
    pub fn then(&self, next: &Self) -> Self {
        Self::new(self.images.iter().map(|image| next.apply(image)).collect(), next.outputs)
    }

    /// A map that undoes this one, which must be injective. It takes every vector of the range's
    /// length, and is right on those that are images.
    pub fn left_inverse(&self) -> Self {
        let mut span = Span::new(self.outputs);
        for image in &self.images {
            span.push(image.clone()).expect("the map is injective");
        }
        for top in 0..self.outputs {
            if span.rows[top].is_zero() {
                span.push(Poly::monomial(top)).expect("no vector of the span has that top bit");
            }
        }
        let images = span.into_maps().1.images;
        Self::new(images.iter().map(|image| image.slice(0, self.inputs())).collect(), self.inputs())
    }

    /// This map on vectors of `size` bits, whose further bits are ignored or zero.
    pub fn padded(&self, size: usize) -> Self {
        let mut images = self.images.clone();
        images.resize(size, Poly::ZERO);
        Self::new(images, size)
    }

    /// This map between vectors whose bits are in reverse order.
    pub fn reversed(&self, input: bool, output: bool) -> Self {
        let mut images = self.images.clone();
        if input {
            images.reverse();
        }
        if output {
            images.iter_mut().for_each(|image| *image = image.reversed(self.outputs));
        }
        Self::new(images, self.outputs)
    }
}

/// The sum of those `vectors`, of at most `bits` bits, that `choice` has a one for.
fn sum_of(vectors: &[Poly], choice: &Poly, bits: usize) -> Poly {
    let mut words = vec![0; bits.div_ceil(64)];
    let sum = &mut words[..];
    for index in choice.exponents() {
        let vector = vectors[index].words();
        let mut i = 0;
        while i < vector.len() {
            sum[i] ^= vector[i];
            i += 1;
        }
    }
    Poly::from_words(words)
}

/// The span of a growing list of independent vectors, kept in echelon form.
pub struct Span {
    /// Entry i, if not zero, is a vector of the span whose top bit is i.
    rows: Vec<Poly>,
    /// Which of the listed vectors add up to each row.
    recipes: Vec<Poly>,
    vectors: Vec<Poly>,
}

impl Span {
    /// The empty span in a space of dimension `size`.
    pub fn new(size: usize) -> Self {
        Self { rows: vec![Poly::ZERO; size], recipes: vec![Poly::ZERO; size], vectors: Vec::new() }
    }

    /// Lists `vectors`, of which there are enough, up to the first that depends on earlier ones.
    /// Also returns that relation: bit i is set if vector i is part of a sum that is zero.
    pub fn until_dependent(size: usize, vectors: impl Iterator<Item = Poly>) -> (Self, Poly) {
        let mut span = Self::new(size);
        let relation = vectors.into_iter().find_map(|vector| span.push(vector).err());
        (span, relation.expect("more vectors than the dimension are dependent"))
    }

    /// The dimension of the span.
    pub fn rank(&self) -> usize {
        self.vectors.len()
    }

    /// Whether `vector` is a sum of listed ones.
    pub fn contains(&self, vector: &Poly) -> bool {
        let mut rest = vector.clone();
        while !rest.is_zero() && !self.rows[rest.degree()].is_zero() {
            rest += &self.rows[rest.degree()];
        }
        rest.is_zero()
    }

    /// Lists `vector`, or returns the relation that makes it dependent.
    pub fn push(&mut self, vector: Poly) -> Result<(), Poly> {
        let (mut row, mut recipe) = (vector.clone(), Poly::monomial(self.rank()));
        while let Some(top) = row.bits().checked_sub(1) {
            if self.rows[top].is_zero() {
                (self.rows[top], self.recipes[top]) = (row, recipe);
                self.vectors.push(vector);
                return Ok(());
            }
            row += &self.rows[top];
            recipe += &self.recipes[top];
        }
        Err(recipe)
    }

    /// For a span that fills its space: the map from coordinates over the listed vectors to the
    /// space, and its inverse.
    pub fn into_maps(self) -> (LinearMap, LinearMap) {
        let size = self.rows.len();
        let mut inverse = Vec::with_capacity(size);
        for (i, (row, recipe)) in self.rows.iter().zip(&self.recipes).enumerate() {
            let image = recipe + &sum_of(&inverse, &row.slice(0, i), size);
            inverse.push(image);
        }
        (LinearMap::new(self.vectors, size), LinearMap::new(inverse, size))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_span_gives_a_map_and_its_inverse() {
        let (span, relation) = Span::until_dependent(3, [3, 6, 7, 1].into_iter().map(Poly::from));
        assert_eq!(relation, Poly::from(0b1110));
        let (forward, back) = span.into_maps();
        assert_eq!(forward.apply(&Poly::from(0b011)), Poly::from(5));
        assert_eq!(back.images(), [0b110, 0b111, 0b101].map(Poly::from));
    }
}
