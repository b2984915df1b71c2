//! Polynomial bases: the ring of a field that has one, and the way to one for a field that has not.

use gfsmith_math::algebra::{LinearMap, Poly, Span, lightest_irreducible};
use gfsmith_math::field::{Construction, Embedding, Field};

/// Up to this degree it is worth a root finding to work modulo a sparse polynomial.
const MOST_FOR_ROOTS: usize = 600;

/// Polynomials modulo `modulus`, whose product is a * b / x^shift.
pub struct Ring {
    pub modulus: Poly,
    pub shift: isize,
}

impl Ring {
    /// The ring whose bits are the encodings of a field in a polynomial basis.
    pub fn of(field: &Field) -> Self {
        let modulus = field.level().flat().modulus.poly().clone();
        let shift = match field.level().construction() {
            Construction::Polynomial { shift } => *shift as isize,
            _ => 0,
        };
        if !field.is_msb() {
            return Self { modulus, shift };
        }
        // Bit j multiplies x^(m-1-j-s), which is z^(j-(m-1-s)) for z = 1/x: a shifted basis of the
        // reciprocal modulus. So no bit is ever reversed at run time.
        let m = field.degree();
        Self { modulus: modulus.reversed(m + 1), shift: m as isize - 1 - shift }
    }

    pub fn degree(&self) -> usize {
        self.modulus.degree()
    }

    /// The modulus without its leading term.
    pub fn tail(&self) -> Poly {
        self.modulus.slice(0, self.degree())
    }

    pub fn words(&self) -> usize {
        self.degree().div_ceil(64)
    }
}

/// Whether the field's own basis is a polynomial one, so that it has no basis to change from.
pub fn is_polynomial(field: &Field) -> bool {
    matches!(field.level().construction(), Construction::Polynomial { .. })
}

/// The field's flat basis, with the maps into it and back. The field has another basis itself.
pub fn flat_basis(field: &Field) -> (Field, [LinearMap; 2]) {
    let maps = field.flat_maps().expect("only a polynomial basis has no maps");
    (Field::polynomial(field.level().flat().modulus.poly().clone()), maps)
}

/// A polynomial basis for long chains of products, with the maps into it and back, unless the field's
/// own will do. Within one word, a dense modulus costs little more than a sparse one.
pub fn quick_basis(field: &Field) -> Option<(Field, [LinearMap; 2])> {
    let is_dense = field.level().flat().modulus.poly().weight() > 5;
    let could_gain =
        !is_polynomial(field) || is_dense && (65..=MOST_FOR_ROOTS).contains(&field.degree());
    could_gain.then(|| working_basis(field))
}

/// A polynomial basis to keep elements in, with the maps into it and back.
///
/// A dense modulus doubles the time of a product, so it is a sparse one where that can be found.
pub fn working_basis(field: &Field) -> (Field, [LinearMap; 2]) {
    let m = field.degree();
    if m > MOST_FOR_ROOTS || field.level().flat().modulus.poly().weight() <= 5 {
        return flat_basis(field);
    }
    let sparse = Field::polynomial(lightest_irreducible(m));
    let maps = isomorphism(field, &sparse);
    (sparse, maps)
}

/// The basis for `working` storage, with the maps into it and back, unless the field's own will do. Beyond one
/// word, a polynomial basis gains from the default modulus if its own has more terms, or higher ones to fold.
pub fn storage_basis(field: &Field) -> Option<(Field, [LinearMap; 2])> {
    let m = field.degree();
    if !is_polynomial(field) {
        return Some(working_basis(field));
    }
    let default =
        (65..=MOST_FOR_ROOTS).contains(&m).then(|| Field::polynomial(lightest_irreducible(m)))?;
    let [own, light] = [field, &default].map(Ring::of);
    let is_far = own.shift == 0 && own.tail().degree() >= light.tail().degree() + 32;
    (own.modulus.weight() > 5 || is_far)
        .then(|| isomorphism(field, &default))
        .map(|maps| (default, maps))
}

/// The maps to a field of the same degree, and back.
pub fn isomorphism(from: &Field, to: &Field) -> [LinearMap; 2] {
    let enter = Embedding::new(from, to, &[]).expect("fields of one degree are isomorphic").map;
    let leave = enter.left_inverse();
    [enter, leave]
}

/// A modulus for a level, and the maps into that basis and back. The steps' constants are mostly
/// short polynomials in the level's generator, so the basis is its powers, where those span the level.
pub fn polynomial_basis(level: &Field) -> (Poly, [LinearMap; 2]) {
    let powers = std::iter::successors(Some(level.one()), |power| {
        Some(level.mul(power, &level.generator()))
    });
    let (span, modulus) = Span::until_dependent(level.degree(), powers);
    if span.rank() < level.degree() {
        let (flat, maps) = flat_basis(level);
        return (Ring::of(&flat).modulus, maps);
    }
    let (leave, enter) = span.into_maps();
    (modulus, [enter, leave])
}

/// Above this degree, a polynomial basis takes a loop of squarings and not a table of megabytes.
const MOST_FOR_TABLES: usize = 1024;

/// Whether square roots and the quadratic solver are loops of squarings, and not one map each.
pub fn needs_loops(field: &Field) -> bool {
    field.degree() > MOST_FOR_TABLES && is_polynomial(field)
}
