//! The only way to a [`Field`].

use std::sync::Arc;

use super::level::Level;
use super::{AnyField, Field, Gaussian, Normal, steps, tower, written};
use crate::algebra::{Modulus, Poly, is_irreducible, least_factor, lightest_irreducible};
use crate::spec::{Basis, BitOrder, Element, Error, Key, Number, Settings, Spec, Step, Value};

/// The field that `settings` describe, and its resolved spec: the keys that fix the encoding,
/// with every pick spelt out.
pub fn validate(settings: &Settings) -> Result<(Field, Spec), Error> {
    let mut resolved = Spec::default();
    let mut level = base(settings, &mut resolved)?;
    for (i, step) in settings.steps.iter().enumerate() {
        let item = i.saturating_sub(settings.preset_steps);
        let below = AnyField::Binary(Field::binary(level.clone()));
        let applied = written::evaluated(step, &below, &settings.letters).and_then(|evaluated| {
            steps::apply(&level, &evaluated).map_err(|error| with_hint(step, error))
        });
        let (above, text) = applied.map_err(|e| e.at(Key::Extension).item(item))?;
        level = above;
        resolved.set(Key::Extension, Value::Text(text));
    }
    if settings.bit_order == BitOrder::Msb {
        resolved.set(Key::BitOrder, "msb");
    }
    Ok((Field { level, bit_order: settings.bit_order }, resolved))
}

fn with_hint(step: &Step, error: Error) -> Error {
    let is_even = |number: &Number| number.decimal && number.residue(2, false) == 0;
    if !step.written().is_some_and(|written| written.numbers().any(is_even)) {
        return error;
    }
    let hint = "a decimal coefficient is a multiple of one, so 2 is zero: write an element in hex";
    let help = format!("{}; {hint}", error.fix().unwrap_or_default());
    error.help(help)
}

fn modulus(settings: &Settings) -> Result<Poly, Error> {
    let m = settings.degree;
    let Some(terms) = &settings.modulus else { return Ok(lightest_irreducible(m)) };
    let modulus = Poly::from_exponents(terms.iter().map(|term| term.0));
    if is_irreducible(&modulus) {
        return Ok(modulus);
    }
    let help =
        format!("{} is the lightest irreducible polynomial of degree {m}", lightest_irreducible(m));
    let factor = least_factor(&modulus);
    Err(Error::new(format!("the modulus is not irreducible: {factor} divides it"))
        .help(help)
        .at(Key::Modulus))
}

/// The base field. Its keys go into `resolved`.
fn base(settings: &Settings, resolved: &mut Spec) -> Result<Arc<Level>, Error> {
    let n = settings.degree;
    let free = settings.modulus.is_none();
    let gaussian = match settings.basis {
        Basis::Tower(tower) => {
            resolved.set(Key::Tower, tower.name());
            resolved.set(Key::Degree, n.to_string());
            return Ok(tower::level(tower, n));
        }
        Basis::Gaussian(Some(t)) => {
            Some(Gaussian::new(n, t).map_err(|why| no_gaussian(n, Some(t), &why))?)
        }
        Basis::Gaussian(None) => Some(
            Gaussian::all(n).next().ok_or_else(|| no_gaussian(n, None, "8 divides the degree"))?,
        ),
        Basis::SelfDual if n.is_multiple_of(4) => {
            return Err(Error::new(format!(
                "GF(2^{n}) has no self-dual normal basis: 4 divides the degree"
            ))
            .help(format!(
                "`basis = \"normal\"` works at any degree, and degrees {} and {} have one",
                n - 1,
                n - 2
            ))
            .at(Key::Basis));
        }
        Basis::SelfDual if free => Gaussian::all(n).find(|gaussian| gaussian.kind % 2 == 0),
        Basis::Normal(None) if free => Gaussian::all(n).next(),
        _ => None,
    };
    if let Some(gaussian) = gaussian {
        resolved.set(Key::Degree, n.to_string());
        resolved.set(Key::GaussianType, gaussian.kind.to_string());
        return Ok(gaussian.level());
    }

    let given = modulus(settings)?;
    resolved.set(Key::Modulus, given.to_string());
    // GF(2) computes modulo x + 1 whichever modulus names it, so that its generator is 1.
    let is_x = given == Poly::monomial(1);
    let modulus = Modulus::new(if is_x { Poly::all_ones(2) } else { given.clone() });
    let level = match &settings.basis {
        Basis::Polynomial { shift: 0 } => return Ok(Level::polynomial(modulus, 0)),
        Basis::Polynomial { .. } if is_x => {
            return Err(Error::new("`shift` divides by x, which is zero modulo x")
                .help("remove `shift`: GF(2) has only one basis")
                .at(Key::Shift));
        }
        Basis::Polynomial { shift } => {
            resolved.set(Key::Shift, shift.to_string());
            return Ok(Level::polynomial(modulus, *shift));
        }
        Basis::Normal(Some(element)) => {
            let element = match element {
                Element::Terms(terms) => {
                    Poly::from_exponents(terms.iter().map(|term| term.0)).div_rem(&given).1
                }
                Element::Expression(expression) => written::in_root(
                    expression,
                    AnyField::Binary(Field::polynomial(modulus.poly().clone())),
                )?,
            };
            Normal::level(&modulus, element.clone())
                .map_err(|rank| not_normal(&modulus, &element, rank))?
        }
        Basis::SelfDual => Normal::self_dual(&modulus),
        _ => Normal::first(&modulus),
    };
    resolved.set(Key::NormalElement, level.flatten(level.generator()).to_string());
    Ok(level)
}

fn no_gaussian(n: usize, kind: Option<usize>, why: &str) -> Error {
    let of_type = kind.map(|t| format!(" of type {t}")).unwrap_or_default();
    let kinds: Vec<String> =
        Gaussian::all(n).take(3).map(|gaussian| gaussian.kind.to_string()).collect();
    let help = if kinds.is_empty() {
        let (odd, steps) = (n >> n.trailing_zeros(), n.trailing_zeros() - 2);
        format!(
            "`basis = \"normal\"` works at any degree; for a sparser basis, extend a Gaussian one of \
             degree {} by quadratic steps ({steps} of them), as `gfsmith search basis --degree {n}` shows",
            4 * odd
        )
    } else {
        format!("the least types for this degree are {}", kinds.join(", "))
    };
    Error::new(format!("GF(2^{n}) has no Gaussian normal basis{of_type}: {why}"))
        .help(help)
        .at(if kind.is_some() { Key::GaussianType } else { Key::Basis })
}

fn not_normal(modulus: &Modulus, element: &Poly, rank: usize) -> Error {
    let n = modulus.degree();
    let trace = if modulus.trace_mask().dot(element) { "" } else { "its trace is 0, and " };
    let message = format!(
        "the element is not normal: {trace}its conjugates span only {rank} of the {n} dimensions"
    );
    let first = Normal::first(modulus).flat().enter(&Poly::one());
    let shown = if first.weight() <= 12 { first.to_string() } else { first.to_hex(0) };
    Error::new(message)
        .help(format!("\"{shown}\" is normal for this modulus"))
        .at(Key::NormalElement)
}
