//! One field of a chain, in `lsb` order.

use std::sync::{Arc, OnceLock};

use super::{Extension, Normal};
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
}

/// The same field in a polynomial basis, where arithmetic is simplest.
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

    /// The step's polynomial is irreducible.
    pub(super) fn extended(step: Extension, flat: Option<Flat>) -> Arc<Self> {
        let (n, one) = (step.below.degree, step.below.one.clone());
        let (degree, y) = (n * step.degree(), one.shl(n));
        let level = Self::new(degree, Construction::Extension(step), one, y);
        Arc::new(Self { flat: flat.map_or_else(OnceLock::new, OnceLock::from), ..level })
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

    /// The level at the bottom of the chain.
    pub fn base(&self) -> &Self {
        self.extension().map_or(self, |step| step.below.base())
    }

    pub fn one(&self) -> &Poly {
        &self.one
    }

    pub fn generator(&self) -> &Poly {
        &self.generator
    }

    /// The root of the base field's modulus. A lower level's elements keep their encodings.
    pub fn x(&self) -> Poly {
        let base = self.base();
        match base.construction {
            Construction::Polynomial { .. } => base.generator.clone(),
            _ => base.flat().leave(&base.flat().modulus.times_x(&Poly::one())),
        }
    }

    /// A polynomial basis of this field. For a shifted basis, it is the one without the shift.
    pub fn flat(&self) -> &Flat {
        self.flat.get_or_init(|| {
            let flat = self.extension().and_then(|step| step.flatten().ok());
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
        let flat = self.flat();
        let inverse = flat.modulus.inv(&flat.enter(a))?;
        Some(match self.unshift {
            Some(_) => flat.modulus.mul(&inverse, &flat.modulus.square(&self.one)),
            None => flat.leave(&inverse),
        })
    }

    /// The map that multiplies by `factor`, in a basis that is not shifted.
    pub fn times(&self, factor: &Poly) -> LinearMap {
        match &self.construction {
            Construction::Normal(normal) if *factor == self.generator => normal.table.clone(),
            _ => {
                let flat = self.flat();
                let factor = flat.enter(factor);
                LinearMap::from_fn(self.degree, |v| {
                    flat.leave(&flat.modulus.mul(&factor, &flat.enter(v)))
                })
            }
        }
    }

    /// The bits of an element whose XOR is its trace.
    pub fn trace_mask(&self) -> &Poly {
        self.trace_mask.get_or_init(|| match (&self.construction, &self.unshift) {
            (Construction::Normal(_), _) => Poly::all_ones(self.degree),
            (Construction::Extension(step), _) => step.trace_mask(),
            (_, Some(unshift)) => self.trace_form(unshift),
            (_, None) => self.flat().modulus.trace_mask(),
        })
    }

    /// Bit i is the trace of basis vector i times `factor`, which is in the flat basis.
    pub(super) fn trace_form(&self, factor: &Poly) -> Poly {
        fn ones(bits: impl Iterator<Item = bool>) -> Poly {
            Poly::from_exponents(bits.enumerate().filter(|(_, bit)| *bit).map(|(i, _)| i))
        }
        let Flat { modulus, maps } = self.flat();
        let traces = modulus.trace_mask();
        let form =
            ones(modulus.multiples(factor.clone()).take(self.degree).map(|v| traces.dot(&v)));
        match maps {
            Some((enter, _)) => ones(enter.images().iter().map(|image| form.dot(image))),
            None => form,
        }
    }
}
