//! One field of a chain, in `lsb` order.

use std::sync::{Arc, OnceLock};

use super::{Extension, Normal, NormalStep};
use crate::algebra::{LinearMap, Modulus, Poly};

/// How a level is built.
#[derive(Debug)]
pub enum Construction {
    /// Coordinate i multiplies x^(i - shift).
    Polynomial {
        shift: usize,
    },
    Normal(Normal),
    Extension(Extension),
    NormalStep(NormalStep),
    /// Any basis of another level, with the maps into that level's own and back.
    Vectors(Arc<Level>, [LinearMap; 2]),
}

/// A level in a polynomial basis, where arithmetic is simplest.
#[derive(Debug)]
pub struct Flat {
    pub modulus: Modulus,
    /// Into that basis and back out of it; none if the level has that basis itself.
    pub maps: Option<(LinearMap, LinearMap)>,
}

impl Flat {
    pub fn enter(&self, a: &Poly) -> Poly {
        self.maps.as_ref().map_or_else(|| a.clone(), |(enter, _)| enter.apply(a))
    }

    pub fn leave(&self, a: &Poly) -> Poly {
        self.maps.as_ref().map_or_else(|| a.clone(), |(_, leave)| leave.apply(a))
    }
}

/// A base field, or a step over another level.
#[derive(Debug)]
pub struct Level {
    degree: usize,
    construction: Construction,
    one: Poly,
    generator: Poly,
    /// For a shifted basis, x^-shift.
    unshift: Option<Poly>,
    /// A step works this out only when it is needed: it takes a matrix inversion.
    flat: OnceLock<Flat>,
    trace_mask: OnceLock<Poly>,
}

impl Level {
    fn new(degree: usize, construction: Construction, one: Poly, generator: Poly) -> Self {
        let (flat, trace_mask) = (OnceLock::new(), OnceLock::new());
        Self { degree, construction, one, generator, unshift: None, flat, trace_mask }
    }

    /// The modulus is irreducible, and is not x.
    pub(super) fn polynomial(modulus: Modulus, shift: usize) -> Arc<Self> {
        let one = modulus.reduce(Poly::monomial(shift));
        let (x, unshift) = (modulus.times_x(&one), modulus.inv(&one).filter(|u| !u.is_one()));
        let level = Self::new(modulus.degree(), Construction::Polynomial { shift }, one, x);
        Arc::new(Self { unshift, flat: Flat { modulus, maps: None }.into(), ..level })
    }

    pub(super) fn normal(normal: Normal, flat: Flat) -> Arc<Self> {
        let n = flat.modulus.degree();
        let level = Self::new(n, Construction::Normal(normal), Poly::all_ones(n), Poly::one());
        Arc::new(Self { flat: flat.into(), ..level })
    }

    /// This level, and those below it.
    pub(super) fn levels(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |level| level.below().map(|below| &**below))
    }

    /// The step's polynomial is irreducible.
    pub(super) fn extended(step: Extension, flat: Option<Flat>) -> Arc<Self> {
        let (n, one) = (step.below.degree, step.below.one.clone());
        let (degree, y) = (n * step.degree(), one.shl(n));
        let level = Self::new(degree, Construction::Extension(step), one, y);
        Arc::new(Self { flat: flat.map_or_else(OnceLock::new, OnceLock::from), ..level })
    }

    pub(super) fn normal_step(step: NormalStep) -> Arc<Self> {
        let (powers, flat) = (&step.powers, step.powers.flat());
        let [one, y] = [powers.one(), powers.generator()].map(|v| step.from_powers.apply(v));
        let maps = flat
            .maps
            .as_ref()
            .map(|(enter, leave)| (step.to_powers.then(enter), leave.then(&step.from_powers)));
        let flat = Flat { modulus: flat.modulus.clone(), maps }.into();
        Arc::new(Self { flat, ..Self::new(powers.degree, Construction::NormalStep(step), one, y) })
    }

    /// `parent` in the basis of the images of `vectors`.
    pub(super) fn rebased(parent: Arc<Self>, vectors: LinearMap) -> Arc<Self> {
        let (m, back) = (parent.degree, vectors.left_inverse());
        let enter = LinearMap::from_fn(m, |v| parent.flatten(&vectors.apply(v)));
        let maps = Some((enter.clone(), enter.left_inverse()));
        let flat = Flat { modulus: parent.flat().modulus.clone(), maps }.into();
        let [one, generator] = [&parent.one, &parent.generator].map(|v| back.apply(v));
        Arc::new(Self {
            flat,
            ..Self::new(m, Construction::Vectors(parent, [vectors, back]), one, generator)
        })
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn construction(&self) -> &Construction {
        &self.construction
    }

    pub fn extension(&self) -> Option<&Extension> {
        match &self.construction {
            Construction::Extension(step) => Some(step),
            _ => None,
        }
    }

    /// The level that this one extends.
    pub fn below(&self) -> Option<&Arc<Self>> {
        match &self.construction {
            Construction::Extension(step) => Some(&step.below),
            Construction::NormalStep(step) => step.powers.below(),
            _ => None,
        }
    }

    /// The level at the bottom of the chain.
    pub fn base(&self) -> &Self {
        self.below().map_or(self, |below| below.base())
    }

    /// An element of the level of degree `degree` in this chain, as an element of this one.
    pub fn lift(&self, a: &Poly, degree: usize) -> Poly {
        match (self.below().filter(|_| degree < self.degree), &self.construction) {
            (None, _) => a.clone(),
            (Some(below), Construction::NormalStep(step)) => {
                step.from_powers.apply(&below.lift(a, degree))
            }
            (Some(below), _) => below.lift(a, degree),
        }
    }

    /// The generator of each level, base first, as elements of this one. GF(2) needs none.
    pub fn generators(&self) -> Vec<Poly> {
        let levels = std::iter::successors(Some(self), |level| level.below().map(|below| &**below));
        let levels = levels.filter(|level| level.degree > 1);
        let mut generators: Vec<Poly> =
            levels.map(|level| self.lift(&level.generator, level.degree)).collect();
        generators.reverse();
        generators
    }

    pub fn one(&self) -> &Poly {
        &self.one
    }

    pub fn generator(&self) -> &Poly {
        &self.generator
    }

    /// The root of the base field's modulus. A Gaussian basis has that of its normal element.
    pub fn x(&self) -> Poly {
        let base = self.base();
        self.lift(&base.unflatten(&base.flat().modulus.times_x(&Poly::one())), base.degree)
    }

    /// An element in the [flat](Self::flat) basis.
    pub fn flatten(&self, a: &Poly) -> Poly {
        let flat = self.flat();
        self.unshift.as_ref().map_or_else(|| flat.enter(a), |unshift| flat.modulus.mul(a, unshift))
    }

    /// Undoes [`flatten`](Self::flatten).
    pub fn unflatten(&self, a: &Poly) -> Poly {
        let flat = self.flat();
        if self.unshift.is_some() { flat.modulus.mul(a, &self.one) } else { flat.leave(a) }
    }

    /// The matrix of a linear function that is given in the flat basis.
    pub fn linear(&self, f: impl Fn(&Modulus, Poly) -> Poly) -> LinearMap {
        LinearMap::from_fn(self.degree, |v| {
            self.unflatten(&f(&self.flat().modulus, self.flatten(v)))
        })
    }

    /// A polynomial basis of this field. For a shifted basis, it is the one without the shift.
    pub fn flat(&self) -> &Flat {
        self.flat.get_or_init(|| {
            let flat = self.extension().and_then(|step| step.flatten(true).ok());
            flat.expect("a base is made with its polynomial basis, and a step is a field")
        })
    }

    pub fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        if let Some(step) = self.extension() {
            return step.mul(a, b);
        }
        let flat = self.flat();
        let product = flat.modulus.mul(&flat.enter(a), &flat.enter(b));
        match &self.unshift {
            Some(unshift) => flat.modulus.mul(&product, unshift),
            None => flat.leave(&product),
        }
    }

    pub fn inv(&self, a: &Poly) -> Option<Poly> {
        self.flat().modulus.inv(&self.flatten(a)).map(|inverse| self.unflatten(&inverse))
    }

    /// The map that multiplies by `factor`.
    pub fn times(&self, factor: &Poly) -> LinearMap {
        match &self.construction {
            Construction::Normal(normal) if *factor == self.generator => normal.table.clone(),
            _ => {
                let factor = self.flatten(factor);
                self.linear(|modulus, v| modulus.mul(&factor, &v))
            }
        }
    }

    /// The bits of an element whose XOR is its trace.
    pub fn trace_mask(&self) -> &Poly {
        self.trace_mask.get_or_init(|| match &self.construction {
            Construction::Normal(_) => Poly::all_ones(self.degree),
            Construction::Extension(step) => step.trace_mask(),
            _ => self.trace_form(&Poly::one()),
        })
    }

    /// Bit i is the trace of basis vector i times `factor`, which is in the flat basis.
    pub(super) fn trace_form(&self, factor: &Poly) -> Poly {
        fn ones(bits: impl Iterator<Item = bool>) -> Poly {
            Poly::from_exponents(bits.enumerate().filter(|(_, bit)| *bit).map(|(i, _)| i))
        }
        let Flat { modulus, maps } = self.flat();
        let traces = modulus.trace_mask();
        let first =
            self.unshift.as_ref().map_or_else(|| factor.clone(), |u| modulus.mul(factor, u));
        let form = ones(modulus.multiples(first).take(self.degree).map(|v| traces.dot(&v)));
        match maps {
            Some((enter, _)) => ones(enter.images().iter().map(|image| form.dot(image))),
            None => form,
        }
    }
}
