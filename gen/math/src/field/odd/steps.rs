//! Applying a spec's steps: each one makes a field, or is refused with a reason and an offer.

use std::sync::Arc;

use num_bigint::BigUint;

use super::{Construction, Element, Field, Level};
use crate::algebra::Random;
use crate::algebra::dense::{Echelon, Matrix, Quotient, Scalars, is_irreducible, least_factor};
use crate::field::self_dual::{Galois, irreducible, step_polynomial};
use crate::spec::{Error, Step, quoted, words_to_number};

/// A polynomial as a spec would give it. Over a prime field its coefficients are decimal.
pub fn polynomial_text<K: Scalars>(k: &K, f: &[K::Element], letter: char) -> String {
    let is_plain = k.degree() == 1 && k.encoding(&k.one()) == BigUint::from(1u8);
    let term = |(exponent, coefficient): (usize, &K::Element)| {
        let value = k.encoding(coefficient);
        let number = if is_plain { value.to_string() } else { format!("{value:#x}") };
        let power = if exponent == 1 { letter.to_string() } else { format!("{letter}^{exponent}") };
        match (*coefficient == k.one(), exponent) {
            (true, 0) => "1".to_owned(),
            (true, _) => power,
            (false, 0) => number,
            (false, _) => format!("{number}*{power}"),
        }
    };
    let terms: Vec<String> =
        f.iter().enumerate().rev().filter(|(_, c)| !k.is_zero(c)).map(term).collect();
    if terms.is_empty() { "0".to_owned() } else { terms.join(" + ") }
}

/// Runs `work` on the prime field itself where `below` is one, which is many times faster.
macro_rules! over {
    ($below:expr, |$k:ident, $down:ident, $up:ident| $work:expr) => {
        if $below.degree() == 1 {
            let $k = &$below.prime();
            let $down = |f: &[Element]| f.iter().map(|c| $below.flatten(c)[0]).collect::<Vec<_>>();
            let $up = |f: Vec<u32>| f.into_iter().map(|c| $below.integer(c)).collect::<Vec<_>>();
            $work
        } else {
            let ($k, $down, $up) = ($below, <[Element]>::to_vec, |f: Vec<Element>| f);
            $work
        }
    };
}

/// The field above `below`, and the step as the resolved spec has it.
pub(super) fn apply(below: &Field, step: &Step) -> Result<(Field, String), Error> {
    let (polynomial, is_normal) = (polynomial(below, step)?, step.is_normal());
    let plain = polynomial_text(below, &polynomial, 'y');
    let text = match step.name() {
        Some(name) => name.to_owned(),
        None if is_normal => format!("normal({plain})"),
        None => plain.clone(),
    };
    let d = polynomial.len() - 1;
    let offer = || {
        let step = over!(below, |k, _down, up| {
            let field = Quotient::new(Clone::clone(k), irreducible(k, d));
            let galois = is_normal.then(|| Galois::new(&field));
            up(galois.map_or(field.modulus.clone(), |g| {
                Galois::minimal_polynomial(&field, &g.first_normal())
            }))
        });
        let step = polynomial_text(below, &step, 'y');
        format!(
            "the step \"{}\" is a field of that degree",
            if is_normal { format!("normal({step})") } else { step }
        )
    };
    let factor = over!(below, |k, down, up| {
        let f = down(&polynomial);
        (!is_irreducible(k, &f)).then(|| up(least_factor(k, &f)))
    });
    if let Some(factor) = factor {
        let why = match step {
            Step::ArtinSchreier => "the generator g has trace 0, so ",
            Step::Kummer => "the generator g is a cube already, so ",
            Step::ArtinSchreierNormal => "the characteristic divides the degree below, so ",
            _ => "",
        };
        let (step, field, factor) =
            (quoted(&text), below.title(), polynomial_text(below, &factor, 'y'));
        let message =
            format!("the step {step} is no field over {field}: {why}it is not irreducible");
        return Err(Error::new(format!("{message}, since {factor} divides it")).help(offer()));
    }
    let field = adjoin(below, polynomial, is_normal).ok_or_else(|| {
        let roots = quoted(&plain);
        Error::new(format!("the roots of {roots} are dependent, so they are no normal basis"))
            .help(offer())
    })?;
    Ok((field, text))
}

fn polynomial(below: &Field, step: &Step) -> Result<Vec<Element>, Error> {
    let (p, g, one) = (below.characteristic(), below.generator(), below.one());
    let (d, minus_one) = (step.degree(p), below.neg(&one));
    let mut f = vec![below.zero(); d + 1];
    match step {
        Step::ArtinSchreier => [f[0], f[1], f[d]] = [below.neg(&g), minus_one, one.clone()],
        Step::ArtinSchreierNormal => [f[0], f[d - 1], f[d]] = [one.clone(), minus_one, one.clone()],
        Step::Kummer => [f[0], f[d]] = [below.neg(&g), one.clone()],
        Step::SelfDual(n) => f = over!(below, |k, _down, up| up(step_polynomial(k, *n)?)),
        Step::Normal(inner) => return polynomial(below, inner),
        Step::Polynomial(all) => {
            f = all.iter().map(|words| below.element(&words_to_number(words))).collect()
        }
        Step::Written(..) => unreachable!("a typed step is evaluated first"),
        Step::ArtinSchreierWitt | Step::EzomeSall => {
            return Err(Error::new(format!(
                "the step `{}` is for characteristic 2 only",
                step.name().unwrap_or_default()
            ))
            .help("use artin-schreier, kummer or a polynomial in y"));
        }
    }
    if f[d] != one {
        return Err(Error::new(format!("the step is not monic: y^{d} has a coefficient"))
            .help("divide the polynomial by its leading coefficient"));
    }
    Ok(f)
}

/// The field of an irreducible polynomial; `None` if it `is_normal` and its roots are dependent.
fn adjoin(below: &Field, polynomial: Vec<Element>, is_normal: bool) -> Option<Field> {
    let (k, n, d) = (below.prime(), below.degree(), polynomial.len() - 1);
    let (flat, mut maps) = if n == 1 && below.flat_maps().is_none() {
        (Quotient::new(k, polynomial.concat()), None)
    } else {
        // Some y + c has powers that are a basis over the prime field. Most do.
        let (ring, mut random) = (Quotient::new(below.clone(), polynomial.clone()), Random::new(0));
        let offsets =
            [below.zero()].into_iter().chain(std::iter::repeat_with(|| below.random(&mut random)));
        let mut spans = offsets.map(|offset| {
            let powers = ring.multiples(ring.one(), vec![offset, below.one()]);
            Echelon::until_dependent(&k, powers.map(|power| power.concat()))
        });
        let (span, minimal) = spans.find(|(span, _)| span.rank() == n * d)?;
        let (leave, enter) = span.into_maps();
        (Quotient::new(k, minimal), Some([enter, leave]))
    };
    let enter =
        |a: &[u32]| maps.as_ref().map_or(flat.reduce(a.to_vec()), |[enter, _]| enter.apply(a));
    let lower: Vec<Element> = (0..n).map(|i| enter(&below.unit(i))).collect();
    let generator = enter(&[below.zero(), below.one()].concat());
    if is_normal {
        let roots = Field::conjugates(&flat.frobenius(), generator.clone(), n);
        let basis = roots.iter().flat_map(|root| lower.iter().map(|scalar| flat.mul(scalar, root)));
        let (span, _) = Echelon::until_dependent(&k, basis.chain([flat.zero()]));
        maps = Some(<[Matrix<_>; 2]>::from((span.rank() == n * d).then(|| span.into_maps())?));
    }
    let construction = Construction::Step { below: below.clone(), polynomial, is_normal };
    Some(Field(Arc::new(Level { construction, flat, maps, generator, lower })))
}
