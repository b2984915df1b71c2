//! Isomorphisms and embeddings between fields of one odd characteristic.

use super::{Construction, Element, Field};
use crate::algebra::Random;
use crate::algebra::dense::{Matrix, Prime, Quotient, Scalars, split};
use crate::field::embedding::{check_degrees, no_root, too_many_roots};
use crate::spec::Error;

/// A map from one field's coordinates to another's that keeps sums and products.
pub struct Embedding {
    pub map: Matrix<Prime>,
    /// The image of each generator of the source, base first.
    pub roots: Vec<Element>,
    /// If this is the map that needs no table, whether it leads to the normal basis.
    pub storage_free: Option<bool>,
}

/// The generator of each level, base first. A prime field needs none.
fn generators(field: &Field) -> Vec<Element> {
    let levels = field.levels().filter(|level| level.degree() > 1);
    let mut generators: Vec<Element> = levels.map(|level| field.lift(&level.generator())).collect();
    generators.reverse();
    generators
}

/// Whether two fields are built alike, so that equal coordinates mean equal elements.
fn same(a: &Field, b: &Field) -> bool {
    match (a.construction(), b.construction()) {
        (
            Construction::Step { below, polynomial, is_normal },
            Construction::Step { below: other, polynomial: theirs, is_normal: too },
        ) => same(below, other) && polynomial == theirs && is_normal == too,
        (Construction::Step { .. }, _) | (_, Construction::Step { .. }) => false,
        _ if a.degree() == 1 => a.one() == b.one(),
        _ => {
            a.flat().modulus == b.flat().modulus
                && (0..a.degree()).all(|i| a.flatten(&a.unit(i)) == b.flatten(&a.unit(i)))
        }
    }
}

/// Whether the last steps are y^p - y + 1 and `artin-schreier-normal`, over one field.
fn is_pair(powers: &Field, normal: &Field) -> bool {
    let is = |field: &Field, middle: usize, kind: bool| {
        let Construction::Step { below, polynomial, is_normal } = field.construction() else {
            return false;
        };
        let p = below.characteristic() as usize;
        let expected = |i: usize| {
            below.integer(if i == middle { p as u32 - 1 } else { u32::from(i.is_multiple_of(p)) })
        };
        *is_normal == kind
            && polynomial.len() == p + 1
            && polynomial.iter().cloned().eq((0..=p).map(expected))
    };
    is(powers, 1, false)
        && is(normal, normal.characteristic() as usize - 1, true)
        && powers.below().zip(normal.below()).is_some_and(|(a, b)| same(a, b))
}

impl Embedding {
    /// The map that sends the source's first generators to `pins`, by the same rules as in
    /// characteristic 2. Between the pair of steps that need no table, one root is the inverse of
    /// the other. This choice is a stored format.
    pub fn new(from: &Field, to: &Field, pins: &[Element]) -> Result<Self, Error> {
        let (k, n, generators) = (to.prime(), from.degree(), generators(from));
        check_degrees(k.0, n, to.degree())?;
        let pins = match pins {
            [first, rest @ ..] if from.base().degree() == 1 && *first == to.one() => rest,
            _ => pins,
        };
        too_many_roots(pins.len(), generators.len())?;

        let frobenius = to.frobenius();
        let lower = to.levels().any(|level| same(level, from));
        let root = if lower {
            to.lift(&from.unflatten(&from.flat().x()))
        } else {
            any_root(from, to, &frobenius)
        };
        let powers = std::iter::successors(Some(to.one()), |power| Some(to.mul(power, &root)));
        let any = Matrix::from_columns(&k, &powers.take(n).collect::<Vec<_>>());
        // Every other map is that one, followed by fewer than n p-th powers.
        let images = |a: &Element| Field::conjugates(&frobenius, any.apply(&from.flatten(a)), 1);
        let keep = |twists: &mut Vec<usize>, a: &Element, image: &Element| {
            let images = images(a);
            twists.retain(|&twist| images[twist] == *image);
        };
        let to_normal = [true, false]
            .into_iter()
            .find(|&way| if way { is_pair(from, to) } else { is_pair(to, from) });
        let mut natural: Vec<usize> = (0..if lower { 1 } else { n }).collect();
        if from.base().flat().modulus == to.base().flat().modulus {
            keep(&mut natural, &from.x(), &to.x());
        }
        if let (Some(_), Some(below)) = (to_normal, from.below()) {
            for generator in self::generators(below) {
                keep(&mut natural, &from.lift(&generator), &to.lift(&generator));
            }
            keep(&mut natural, &from.generator(), &to.inv(&to.generator()).unwrap_or_default());
        }

        let mut twists = if pins.is_empty() { natural.clone() } else { (0..n).collect() };
        let mut roots = Vec::new();
        for (i, generator) in generators.iter().enumerate() {
            let images = images(generator);
            let least = twists.iter().map(|&twist| &images[twist]).min_by_key(|v| to.encoding(v));
            let least = least.expect("a twist is left");
            let wanted = pins.get(i).unwrap_or(least);
            twists.retain(|&twist| images[twist] == *wanted);
            if twists.is_empty() {
                return Err(no_root(&to.to_hex(wanted), i, &to.to_hex(least)));
            }
            roots.push(wanted.clone());
        }
        let image = |a: &Element| {
            (0..twists[0]).fold(any.apply(&from.flatten(a)), |v, _| frobenius.apply(&v))
        };
        let storage_free = to_normal.filter(|_| twists == natural);
        Ok(Self { map: Matrix::from_fn(&k, n, image), roots, storage_free })
    }
}

/// A root, in `to`, of the flat modulus f of `from`. Modulo f, the trace of c X lies in the prime
/// field at each root, and so tells some roots from the others.
fn any_root(from: &Field, to: &Field, frobenius: &Matrix<Prime>) -> Element {
    let (k, n, target, mut random) = (to.prime(), from.degree(), to.flat(), Random::new(0));
    let powers = Field::conjugates(&from.flat().frobenius(), from.flat().x(), 1);
    let mut factor: Vec<Element> =
        from.flat().modulus.iter().map(|&c| target.monomial(c, 0)).collect();
    while factor.len() > 2 {
        let conjugates = Field::conjugates(frobenius, to.random(&mut random), n);
        let c = conjugates.iter().fold(to.zero(), |sum, conjugate| to.add(&sum, conjugate));
        let conjugates = Field::conjugates(frobenius, c, 1);
        let scales = Matrix::from_columns(
            &k,
            &conjugates[..n].iter().map(|c| to.flatten(c)).collect::<Vec<_>>(),
        );
        let trace =
            Matrix::from_columns(&k, &powers).rows.iter().map(|row| scales.apply(row)).collect();
        let ring = Quotient::new(target.clone(), factor.clone());
        // Where the roots are multiples of one another by squares, only a shift tells them apart.
        let shift = ring.monomial(target.monomial(k.random(&mut random), 0), 0);
        if let Some([a, b]) = split(&ring, &ring.add(&ring.reduce(trace), &shift)) {
            factor = std::cmp::min_by_key(a, b, Vec::len);
        }
    }
    to.unflatten(&target.neg(&factor[0]))
}
