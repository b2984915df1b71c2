//! The only way to a [`Field`].

use std::sync::Arc;

use super::{Construction, Element, Field, Level, polynomial_text, steps};
use crate::algebra::dense::{
    Echelon, Matrix, Prime, Quotient, Scalars, is_irreducible, least_factor, lightest_irreducible,
};
use crate::field::self_dual::{Galois, check_exists};
use crate::field::{AnyField, written};
use crate::spec::{self, Basis, Error, Key, Settings, Spec, Terms, Value};

/// Past this degree, a refusal does not wait for the search for a better modulus.
const MOST_OFFERED: usize = 128;

/// The field that `settings` describe, and its resolved spec.
pub fn validate(settings: &Settings) -> Result<(Field, Spec), Error> {
    let mut resolved = Spec::default();
    resolved.set(Key::Characteristic, settings.characteristic.to_string());
    let mut field = base(settings, &mut resolved)?;
    for (i, step) in settings.steps.iter().enumerate() {
        let item = i.saturating_sub(settings.preset_steps);
        let step = written::evaluated(step, &AnyField::Odd(field.clone()), &settings.letters);
        let (above, text) = step
            .and_then(|step| steps::apply(&field, &step))
            .map_err(|e| e.at(Key::Extension).item(item))?;
        field = above;
        resolved.set(Key::Extension, Value::Text(text));
    }
    Ok((field, resolved))
}

fn coefficients(terms: &Terms) -> Element {
    let mut all = vec![0; terms.iter().map(|term| term.0 + 1).max().unwrap_or(0)];
    terms.iter().for_each(|&(exponent, coefficient)| all[exponent] = coefficient);
    all
}

fn in_x(k: Prime, f: &[u32]) -> String {
    polynomial_text(&k, f, 'x')
}

fn base(settings: &Settings, resolved: &mut Spec) -> Result<Field, Error> {
    let (k, n) = (Prime(settings.characteristic), settings.degree);
    if settings.basis == Basis::SelfDual {
        check_exists(k.0, n).map_err(|error| error.at(Key::Basis))?;
    }
    let modulus =
        settings.modulus.as_ref().map_or_else(|| lightest_irreducible(k, n), coefficients);
    if settings.modulus.is_some() && !is_irreducible(&k, &modulus) {
        let factor = in_x(k, &least_factor(&k, &modulus));
        let help = if n <= MOST_OFFERED {
            let lightest = in_x(k, &lightest_irreducible(k, n));
            format!("{lightest} is the lightest irreducible polynomial of degree {n}")
        } else {
            format!("give `degree = {n}` alone, for the lightest irreducible polynomial")
        };
        return Err(Error::new(format!("the modulus is not irreducible: {factor} divides it"))
            .help(help)
            .at(Key::Modulus));
    }
    resolved.set(Key::Modulus, in_x(k, &modulus));
    let flat = Quotient::new(k, modulus);
    let (construction, generator, maps) = match settings.basis {
        Basis::Polynomial { shift: 0 } => return Ok(Field::polynomial(flat)),
        Basis::Polynomial { shift } => {
            let power = flat.pow(&flat.x(), &shift.into());
            let inverse = flat.inv(&power).ok_or_else(|| {
                Error::new("`shift` divides by x, which is zero modulo x")
                    .help("remove `shift`, or give another modulus")
                    .at(Key::Shift)
            })?;
            resolved.set(Key::Shift, shift.to_string());
            let maps =
                [inverse, power].map(|factor| Matrix::from_fn(&k, n, |a| flat.mul(a, &factor)));
            (Construction::Polynomial { shift }, flat.x(), maps)
        }
        _ => {
            let (element, maps) = normal(&flat, &settings.basis)?;
            resolved.set(Key::NormalElement, in_x(k, &element));
            (Construction::Normal, element, maps)
        }
    };
    Ok(Field(Arc::new(Level {
        construction,
        flat,
        maps: Some(maps),
        generator,
        lower: Vec::new(),
    })))
}

/// The normal element, and the maps from its basis to the flat one and back.
fn normal(flat: &Quotient<Prime>, basis: &Basis) -> Result<(Element, [Matrix<Prime>; 2]), Error> {
    let (k, n, galois) = (flat.scalars, flat.size(), Galois::new(flat));
    let element = match basis {
        Basis::Normal(Some(spec::Element::Terms(terms))) => flat.reduce(coefficients(terms)),
        Basis::Normal(Some(spec::Element::Expression(expression))) => {
            written::in_root(expression, AnyField::Odd(Field::polynomial(flat.clone())))?.digits(n)
        }
        Basis::SelfDual => galois.self_dual(),
        _ => galois.first_normal(),
    };
    let (span, _) =
        Echelon::until_dependent(&k, galois.conjugates(&element).into_iter().chain([flat.zero()]));
    if span.rank() < n {
        let rank = span.rank();
        return Err(Error::new(format!(
            "the element is not normal: its conjugates span only {rank} of the {n} dimensions"
        ))
        .help(format!("\"{}\" is normal for this modulus", in_x(k, &galois.first_normal())))
        .at(Key::NormalElement));
    }
    Ok((element, span.into_maps().into()))
}
