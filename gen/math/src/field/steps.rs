//! Applying a spec's steps: each one makes a field, or is refused with a reason and an offer.

use std::sync::Arc;

use super::extension::{Extension, Reducible};
use super::level::{Construction, Level};
use super::self_dual::{check_exists, step_polynomial};
use super::{Normal, NormalStep};
use crate::algebra::{Modulus, Poly, Random, Span, lightest_irreducible};
use crate::spec::{Error, Step, quoted};

/// The level above `below`, and the step as the resolved spec has it.
pub(super) fn apply(below: &Arc<Level>, step: &Step) -> Result<(Arc<Level>, String), Error> {
    let (built, text) = match step {
        Step::Polynomial(terms) => {
            let extension = Extension { below: below.clone(), tail: tail(below, terms)? };
            let text = extension.text();
            (adjoin(extension), text)
        }
        Step::Normal(inner) => {
            let (powers, text) = apply(below, inner)?;
            return NormalStep::level(powers)
                .map(|level| (level, format!("normal({text})")))
                .ok_or_else(|| {
                    let normal = irreducible_step(below, 2).filter(|_| step.degree(2) == 2);
                    let help = normal.map_or_else(
                        || {
                            "drop `normal(...)`, or take a polynomial whose roots are independent"
                                .to_owned()
                        },
                        |step| {
                            format!("the step \"normal({})\" is one of that degree", step.text())
                        },
                    );
                    let message = format!(
                        "the roots of {} are dependent, so they are no normal basis",
                        quoted(&text)
                    );
                    Error::new(message).help(help)
                });
        }
        Step::ArtinSchreierNormal => {
            let one = || below.one().words().to_vec();
            let inner = Step::with_coefficients([one(), one(), one()]);
            let (level, _) = apply(below, &Step::Normal(inner.into()))?;
            (Ok(level), step.name().unwrap_or_default().to_owned())
        }
        Step::SelfDual(n) => {
            let inner =
                Step::with_coefficients(self_dual(below, *n)?.iter().map(|c| c.words().to_vec()));
            return apply(below, &Step::Normal(inner.into()));
        }
        named => (apply_named(below, named), named.name().unwrap_or_default().to_owned()),
    };
    match built {
        Ok(level) => Ok((level, text)),
        Err(reason) => {
            let step_text = quoted(&text);
            let message =
                format!("the step {step_text} is no field over GF(2^{}): {reason}", below.degree());
            Err(Error::new(message).help(offer(below, step.degree(2))))
        }
    }
}

/// The coefficients of a polynomial whose roots are a self-dual basis over `below`.
fn self_dual(below: &Arc<Level>, n: usize) -> Result<Vec<Poly>, Error> {
    if below.degree() > 1 {
        return step_polynomial(&below.clone(), n);
    }
    // Over GF(2) the same rule can run on packed words.
    check_exists(2, n)?;
    let level = Normal::self_dual(&Modulus::new(lightest_irreducible(n)));
    let powers = level
        .flat()
        .modulus
        .powers(&level.flatten(level.generator()))
        .take(n + 1)
        .collect::<Vec<_>>();
    Ok(Span::until_dependent(n, powers.into_iter()).1.split(1, n + 1))
}

/// The level above `below`, without the work of explaining why there is none.
pub(super) fn try_apply(below: &Arc<Level>, step: &Step) -> Option<Arc<Level>> {
    match step {
        Step::Polynomial(terms) => {
            adjoin(Extension { below: below.clone(), tail: tail(below, terms).ok()? }).ok()
        }
        Step::Normal(inner) => NormalStep::level(try_apply(below, inner)?),
        Step::ArtinSchreierNormal | Step::SelfDual(_) => apply(below, step).ok().map(|made| made.0),
        named => apply_named(below, named).ok(),
    }
}

/// The coefficients below the leading one, which must be one.
fn tail(below: &Level, all: &[Vec<u64>]) -> Result<Vec<Poly>, Error> {
    let (degree, mut coefficients) =
        (all.len() - 1, Vec::from_iter(all.iter().cloned().map(Poly::from_words)));
    if coefficients.pop().as_ref() != Some(below.one()) {
        return Err(Error::new(format!("the step is not monic: y^{degree} has a coefficient"))
            .help("divide the polynomial by its leading coefficient"));
    }
    Ok(coefficients)
}

fn apply_named(below: &Arc<Level>, step: &Step) -> Result<Arc<Level>, String> {
    let (g, n) = (below.generator(), below.degree());
    let over = |below: &Arc<Level>, tail| adjoin(Extension { below: below.clone(), tail });
    let quadratic = |below: &Arc<Level>, c: Poly| over(below, vec![c, below.one().clone()]);
    if *step == Step::Kummer {
        return over(below, vec![g.clone(), Poly::ZERO, Poly::ZERO]);
    }
    let middle = quadratic(below, g.clone())?;
    // The second root has y^2 + y = c0 + c1 b, which is a field exactly when c1 has trace 1.
    let (c0, c1) = match step {
        Step::ArtinSchreierWitt => (g.clone(), g.clone()),
        Step::EzomeSall => (below.mul(g, g), g + below.one()),
        _ => return Ok(middle),
    };
    quadratic(&middle, Poly::concat(&[c0, c1], n))
        .map_err(|_| "the degree below is odd, so 1 + g has trace 0".to_owned())
}

/// The extension if it is a field, or else the reason.
fn adjoin(step: Extension) -> Result<Arc<Level>, String> {
    let below = &step.below;
    let name =
        |c: &Poly| if c == below.generator() { "the generator g" } else { "its constant term" };
    let flat = match &step.tail[..] {
        [c, ..] if c.is_zero() => return Err("y divides it".to_owned()),
        [c, b] => {
            let Some(inverse) = below.inv(b) else {
                return Err("without a term in y it is a square".to_owned());
            };
            if !below.trace_mask().dot(&below.mul(c, &below.mul(&inverse, &inverse))) {
                let scaled =
                    if b == below.one() { "" } else { " over the square of y's coefficient" };
                return Err(format!("{}{scaled} has trace 0, so there is a root already", name(c)));
            }
            None
        }
        [c, b, a] if a.is_zero() && b.is_zero() => {
            if below.degree() % 2 == 1 {
                return Err("the degree below is odd, so every element is a cube".to_owned());
            }
            if is_cube(below, c) {
                return Err(format!("{} is a cube already", name(c)));
            }
            None
        }
        _ => Some(step.flatten(false).map_err(|Reducible(factor)| {
            let factor = factor.map(|tail| Extension { below: below.clone(), tail }.text());
            let shown = factor.map(|factor| format!(", since {factor} divides it"));
            format!("it is not irreducible{}", shown.unwrap_or_default())
        })?),
    };
    Ok(Level::extended(step, flat))
}

/// At an even degree n, whether c^((2^n - 1)/3) = 1. That exponent is 1 + 4 + 16 + ...
fn is_cube(level: &Level, c: &Poly) -> bool {
    let flat = level.flat();
    let powers = flat.modulus.conjugates(flat.enter(c)).take(level.degree()).step_by(2);
    powers.fold(Poly::one(), |product, power| flat.modulus.mul(&product, &power)).is_one()
}

/// Help that names a step of this degree that is a field.
fn offer(below: &Arc<Level>, degree: usize) -> String {
    let named = [Step::ArtinSchreier, Step::Kummer, Step::ArtinSchreierWitt];
    let mut named = named.iter().filter(|step| step.degree(2) == degree);
    if let Some(name) = named.find(|step| apply_named(below, step).is_ok()).and_then(Step::name) {
        return format!("the step \"{name}\" is a field of that degree");
    }
    let Some(step) = irreducible_step(below, degree) else {
        let m = below.degree() * degree;
        return format!("`degree = {m}`, with no step, is a field of that size");
    };
    let over_normal = matches!(below.base().construction(), Construction::Normal(_));
    let gloss = if over_normal && degree == 2 && step.tail[0].is_one() {
        " (it is y^2 + y + a, for the normal element a)"
    } else {
        ""
    };
    format!("the step \"{}\" is a field of that degree{gloss}", step.text())
}

/// Looks for an irreducible polynomial over `below`, for about a second at most.
fn irreducible_step(below: &Arc<Level>, d: usize) -> Option<Extension> {
    let (n, one) = (below.degree(), below.one());
    let step = |tail| Extension { below: below.clone(), tail };
    if d == 2 {
        let lightest = below.trace_mask().exponents().into_iter().next()?;
        return Some(step(vec![Poly::monomial(lightest), one.clone()]));
    }
    // A polynomial over GF(2) stays irreducible over a field of coprime degree.
    if (2..=d).all(|divisor| !d.is_multiple_of(divisor) || !n.is_multiple_of(divisor)) {
        let binary = lightest_irreducible(d);
        return Some(step(
            (0..d).map(|i| if binary.bit(i) { one.clone() } else { Poly::ZERO }).collect(),
        ));
    }
    let mut random = Random::new(0);
    let mut candidate = || {
        // Random low coefficients. At an even degree below, most cubic binomials are irreducible.
        let varied = if d == 3 { 1 + n % 2 } else { 4 + 8 / n };
        (0..d).map(|i| if i < varied { random.poly(n) } else { Poly::ZERO }).collect()
    };
    let affordable = ((1u64 << 33) / ((n * d) as u64).pow(3)) as usize;
    let tries = if d == 3 && n % 2 == 0 { 40 } else { affordable.clamp(3, 40 * d) };
    (0..tries)
        .map(|_| candidate())
        .find(|tail: &Vec<Poly>| adjoin(step(tail.clone())).is_ok())
        .map(step)
}
