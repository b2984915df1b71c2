//! The moduli that a spec can give by name. Each choice is a stored format.

use num_bigint::BigUint;

use super::order::factors;
use crate::algebra::dense::{Prime, Quotient, Scalars, lightest_such};
use crate::algebra::{Modulus, Poly, lightest_binary_such};
use crate::spec::{Error, Key, Named, Number, Terms};

/// One text, which takes no time to compile and is read only for a spec that needs it.
const CONWAY: &str = include_str!("conway.txt");

pub(super) fn modulus(named: Named, p: u32, n: usize) -> Result<Terms, Error> {
    let coefficients = match named {
        Named::Conway if n > 1 => conway(p, n).ok_or_else(|| {
            Error::new(format!("the Conway polynomial of GF({p}^{n}) is not known to gfsmith")).help(
                "it has all known ones for p = 2, and those up to degree 32 for p below 100; give the \
                 modulus itself, or `modulus = \"primitive\"`",
            )
        }),
        _ => primitive(named, Prime(p), n),
    };
    let coefficients = coefficients.map_err(|error| error.at(Key::Modulus))?;
    Ok(coefficients.into_iter().enumerate().filter(|term| term.1 != 0).collect())
}

fn conway(p: u32, n: usize) -> Option<Vec<u32>> {
    let start = format!("{p} {n} ");
    let digits = CONWAY.lines().find_map(|line| line.strip_prefix(&start))?;
    Number::parse(&format!("0x{digits}"))?.ok()?.digits(p, n + 1)
}

fn primitive(named: Named, k: Prime, n: usize) -> Result<Vec<u32>, Error> {
    let primes = factors(k.0, n).ok_or_else(|| {
        Error::new(format!(
            "a primitive modulus needs the factors of {}^{n} - 1, which are out of reach",
            k.0
        ))
        .help("give the modulus itself, or only the `degree` for the lightest irreducible one")
    })?;
    let order = BigUint::from(k.0).pow(n as u32) - 1u8;
    let exponents: Vec<BigUint> = primes.iter().map(|prime| &order / prime).collect();
    let is_primitive = |f: &[u32]| {
        let ring = Quotient::new(k, f.to_vec());
        exponents.iter().all(|exponent| ring.pow(&ring.x(), exponent) != ring.one())
    };
    if n == 1 {
        // Conway's has the least primitive root, and the other the least constant term.
        let constant = |c: u32| if named == Named::Conway { k.0 - c } else { c };
        return Ok((1..k.0)
            .map(|c| vec![constant(c), 1])
            .find(|f| is_primitive(f))
            .unwrap_or_default());
    }
    if k.0 != 2 {
        return Ok(lightest_such(k, n, &is_primitive));
    }
    let found = lightest_binary_such(n, &|f| {
        let (modulus, x) = (Modulus::new(f.clone()), Poly::monomial(1));
        exponents
            .iter()
            .all(|exponent| !modulus.pow(&x, &Poly::from_words(exponent.to_u64_digits())).is_one())
    });
    Ok((0..=n).map(|i| found.bit(i).into()).collect())
}
