//! The only way to a [`Field`].

use std::sync::Arc;

use super::level::{Construction, Level};
use super::{Field, Normal, steps};
use crate::algebra::{Modulus, Poly, is_irreducible, least_factor, lightest_irreducible};
use crate::spec::{Basis, BitOrder, Error, Key, MAX_DEGREE, Settings, Spec, Value};

/// The field that `settings` describe, and its resolved spec: the keys that fix the encoding,
/// with every pick spelt out.
pub fn validate(settings: &Settings) -> Result<(Field, Spec), Error> {
    let modulus = modulus(settings)?;
    let mut level = base(&modulus, &settings.basis)?;

    let mut resolved = Spec::default();
    resolved.set(Key::Modulus, modulus.to_string());
    match level.construction() {
        Construction::Normal(normal) => {
            resolved.set(Key::NormalElement, normal.element.to_string())
        }
        Construction::Polynomial { shift: shift @ 1.. } => {
            resolved.set(Key::Shift, shift.to_string())
        }
        _ => {}
    }
    for (i, step) in settings.steps.iter().enumerate() {
        let item = i.saturating_sub(settings.preset_steps);
        let (above, text) =
            steps::apply(&level, step).map_err(|e| e.at(Key::Extension).item(item))?;
        level = above;
        resolved.set(Key::Extension, Value::Text(text));
    }
    if settings.bit_order == BitOrder::Msb {
        resolved.set(Key::BitOrder, "msb");
    }
    let Settings { characteristic, bit_order, .. } = *settings;
    Ok((Field { characteristic, level, bit_order }, resolved))
}

fn modulus(settings: &Settings) -> Result<Poly, Error> {
    let m = settings.degree;
    let Some(exponents) = &settings.modulus else { return Ok(lightest_irreducible(m)) };
    let modulus = Poly::from_exponents(exponents.iter().copied());
    if is_irreducible(&modulus) {
        return Ok(modulus);
    }
    let mut help =
        format!("{} is the lightest irreducible polynomial of degree {m}", lightest_irreducible(m));
    let whole = (m + 1).next_power_of_two().max(8);
    let with_top_bit = || is_irreducible(&(&modulus + &Poly::monomial(whole)));
    if settings.bare_integer && whole <= MAX_DEGREE && with_top_bit() {
        help += &format!("; if the number leaves out its top bit, add `degree = {whole}`");
    }
    let factor = least_factor(&modulus);
    Err(Error::new(format!("the modulus is not irreducible: {factor} divides it"))
        .help(help)
        .at(Key::Modulus))
}

fn base(given: &Poly, basis: &Basis) -> Result<Arc<Level>, Error> {
    // GF(2) computes modulo x + 1 whichever modulus names it, so that its generator is 1.
    let is_x = *given == Poly::monomial(1);
    let modulus = Modulus::new(if is_x { Poly::all_ones(2) } else { given.clone() });
    match basis {
        Basis::Polynomial { shift: 1.. } if is_x => {
            Err(Error::new("`shift` divides by x, which is zero modulo x")
                .help("remove `shift`: GF(2) has only one basis")
                .at(Key::Shift))
        }
        Basis::Polynomial { shift } => Ok(Level::polynomial(modulus, *shift)),
        Basis::Normal(None) => Ok(Normal::first(&modulus)),
        Basis::Normal(Some(exponents)) => {
            let element = Poly::from_exponents(exponents.iter().copied()).div_rem(given).1;
            Normal::level(&modulus, element.clone())
                .map_err(|rank| not_normal(&modulus, &element, rank))
        }
    }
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
