//! Fields of odd characteristic. An element is its coordinates, one residue each.

mod density;
mod embedding;
mod steps;
mod validate;

use std::sync::Arc;

use num_bigint::BigUint;

use crate::algebra::dense::{Matrix, Prime, Quotient, Scalars};

pub use embedding::Embedding;
pub use steps::polynomial_text;
pub use validate::validate;

pub type Element = Vec<u32>;

/// How a field is built.
#[derive(Debug)]
pub enum Construction {
    /// Coordinate i multiplies x^(i - shift).
    Polynomial { shift: usize },
    /// Coordinate i multiplies a^(p^i).
    Normal,
    /// A root y of a monic polynomial over `below`. Its basis is the powers of y, or if it
    /// `is_normal` the conjugates of y.
    Step { below: Field, polynomial: Vec<Element>, is_normal: bool },
    /// Any basis of another field.
    Vectors(Field),
}

#[derive(Debug)]
struct Level {
    construction: Construction,
    /// This field in a polynomial basis, where arithmetic is simplest.
    flat: Quotient<Prime>,
    /// Into that basis and back; none if the field has that basis itself.
    maps: Option<[Matrix<Prime>; 2]>,
    /// g, in that basis.
    generator: Element,
    /// The basis of the field below, in that basis.
    lower: Vec<Element>,
}

/// A base and a chain of steps, valid by construction.
#[derive(Clone, Debug)]
pub struct Field(Arc<Level>);

impl Field {
    /// The plain polynomial basis of an irreducible modulus.
    pub fn polynomial(flat: Quotient<Prime>) -> Self {
        let generator = if flat.size() == 1 { flat.one() } else { flat.x() };
        let construction = Construction::Polynomial { shift: 0 };
        Self(Arc::new(Level { construction, flat, maps: None, generator, lower: Vec::new() }))
    }

    /// This field in the basis of the columns of `vectors`.
    pub(super) fn rebased(&self, vectors: &Matrix<Prime>) -> Self {
        let enter =
            Matrix::from_fn(&self.prime(), self.degree(), |v| self.flatten(&vectors.apply(v)));
        let (flat, generator, leave) =
            (self.flat().clone(), self.0.generator.clone(), enter.left_inverse());
        let construction = Construction::Vectors(self.clone());
        Self(Arc::new(Level {
            construction,
            flat,
            maps: Some([enter, leave]),
            generator,
            lower: Vec::new(),
        }))
    }

    pub fn prime(&self) -> Prime {
        self.0.flat.scalars
    }

    pub fn construction(&self) -> &Construction {
        &self.0.construction
    }

    pub fn flat(&self) -> &Quotient<Prime> {
        &self.0.flat
    }

    pub fn flat_maps(&self) -> Option<&[Matrix<Prime>; 2]> {
        self.0.maps.as_ref()
    }

    pub fn flatten(&self, a: &[u32]) -> Element {
        self.flat_maps().map_or_else(|| a.to_vec(), |[enter, _]| enter.apply(a))
    }

    pub fn unflatten(&self, a: &[u32]) -> Element {
        self.flat_maps().map_or_else(|| a.to_vec(), |[_, leave]| leave.apply(a))
    }

    pub fn below(&self) -> Option<&Self> {
        match self.construction() {
            Construction::Step { below, .. } => Some(below),
            _ => None,
        }
    }

    /// This field and those under it, from the top.
    pub fn levels(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |level| level.below())
    }

    pub fn base(&self) -> &Self {
        self.below().map_or(self, Self::base)
    }

    /// The field that the basis is over: the one below, or the prime field.
    pub fn scalar_degree(&self) -> usize {
        self.below().map_or(1, Scalars::degree)
    }

    /// Whether the basis over that field is a normal one.
    pub fn is_normal(&self) -> bool {
        matches!(
            self.construction(),
            Construction::Normal | Construction::Step { is_normal: true, .. }
        )
    }

    pub fn unit(&self, index: usize) -> Element {
        Matrix::unit(&self.prime(), self.degree(), index)
    }

    /// Vector i of the basis over the field below, or over the prime field.
    pub fn basis_vector(&self, i: usize) -> Element {
        let Some(below) = self.below() else { return self.unit(i) };
        let mut vector = self.zero();
        vector[i * below.degree()..][..below.degree()].copy_from_slice(&below.one());
        vector
    }

    /// An element of the level of its length in this chain, as an element of this field.
    pub fn lift(&self, a: &[u32]) -> Element {
        match self.below().filter(|_| a.len() < self.degree()) {
            Some(below) => self.unflatten(
                &Matrix::from_columns(&self.prime(), &self.0.lower).apply(&below.lift(a)),
            ),
            None => a.to_vec(),
        }
    }

    /// g: 1 in a prime field, x, the normal element, or the root that the last step added.
    pub fn generator(&self) -> Element {
        self.unflatten(&self.0.generator)
    }

    /// The root of the base field's modulus.
    pub fn x(&self) -> Element {
        self.lift(&self.base().unflatten(&self.base().flat().x()))
    }

    /// `multiple` times one.
    pub fn integer(&self, multiple: u32) -> Element {
        self.flat().scale(&self.one(), &multiple)
    }

    pub fn times(&self, factor: &Element) -> Matrix<Prime> {
        Matrix::from_fn(&self.prime(), self.degree(), |a| self.mul(a, factor))
    }

    /// The map a -> a^p.
    pub fn frobenius(&self) -> Matrix<Prime> {
        let map = self.flat().frobenius();
        Matrix::from_fn(&self.prime(), self.degree(), |a| {
            self.unflatten(&map.apply(&self.flatten(a)))
        })
    }

    /// The trace of each basis vector.
    pub fn traces(&self) -> Element {
        let traces = self.flat().traces();
        (0..self.degree())
            .map(|i| self.prime().dot(&traces, &self.flatten(&self.unit(i))))
            .collect()
    }

    /// The conjugates of `a` over the subfield of degree `n`, by the map `frobenius`.
    pub fn conjugates(frobenius: &Matrix<Prime>, a: Element, n: usize) -> Vec<Element> {
        let all = std::iter::successors(Some(a), |previous| Some(frobenius.apply(previous)));
        all.take(frobenius.rows.len()).step_by(n).collect()
    }

    /// The trace down to the subfield of degree `n`, as an element of this field.
    pub fn trace_to(&self, a: &Element, n: usize) -> Element {
        let conjugates = Self::conjugates(&self.frobenius(), a.clone(), n);
        conjugates.iter().fold(self.zero(), |sum, conjugate| self.add(&sum, conjugate))
    }

    /// The norm down to the subfield of degree `n`, as an element of this field.
    pub fn norm(&self, a: &Element, n: usize) -> Element {
        let conjugates = Self::conjugates(&self.frobenius(), a.clone(), n);
        conjugates.iter().fold(self.one(), |norm, conjugate| self.mul(&norm, conjugate))
    }

    /// The length of the largest encoding.
    pub fn bits(&self) -> usize {
        self.order().bits() as usize
    }

    /// `0x` and hex digits, padded to the field's width.
    pub fn to_hex(&self, a: &Element) -> String {
        format!("0x{:01$x}", self.encoding(a), self.bits().div_ceil(4))
    }

    /// As in `GF(3^5)`.
    pub fn title(&self) -> String {
        format!("GF({}^{})", self.characteristic(), self.degree())
    }
}

impl Scalars for Field {
    type Element = Element;

    fn characteristic(&self) -> u32 {
        self.prime().0
    }

    fn degree(&self) -> usize {
        self.flat().size()
    }

    fn zero(&self) -> Element {
        self.flat().zero()
    }

    fn one(&self) -> Element {
        self.unflatten(&self.flat().one())
    }

    fn is_zero(&self, a: &Element) -> bool {
        self.flat().is_zero(a)
    }

    fn add(&self, a: &Element, b: &Element) -> Element {
        self.flat().add(a, b)
    }

    fn sub(&self, a: &Element, b: &Element) -> Element {
        self.flat().sub(a, b)
    }

    fn mul(&self, a: &Element, b: &Element) -> Element {
        self.unflatten(&self.flat().mul(&self.flatten(a), &self.flatten(b)))
    }

    fn inv(&self, a: &Element) -> Option<Element> {
        self.flat().inv(&self.flatten(a)).map(|inverse| self.unflatten(&inverse))
    }

    fn pow(&self, a: &Element, exponent: &BigUint) -> Element {
        self.unflatten(&self.flat().pow(&self.flatten(a), exponent))
    }

    fn element(&self, encoding: &BigUint) -> Element {
        self.flat().element(encoding)
    }

    fn encoding(&self, a: &Element) -> BigUint {
        self.flat().encoding(a)
    }
}
