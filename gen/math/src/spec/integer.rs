//! An expression as an ordinary integer: an exponent, a characteristic, or the order of a field.

use num_bigint::{BigInt, BigUint};

use super::expression::{Expression, Kind};
use super::syntax::{self, Names};
use super::{Error, MAX_DEGREE};

/// The most bits in an integer.
const LONGEST: u64 = 1 << 16;

/// An error has its column.
pub fn integer(expression: &Expression) -> Result<BigInt, Error> {
    integer_with(expression, &[])
}

/// An integer in which each of some `indices` has a value.
pub fn integer_with(expression: &Expression, indices: &[(String, i64)]) -> Result<BigInt, Error> {
    let integer = |part: &Expression| integer_with(part, indices);
    if let Some((_, value)) = indices.iter().find(|index| expression.name() == Some(&index.0)) {
        return Ok((*value).into());
    }
    let refuse = |message: &str| {
        let help =
            format!("an exponent is an integer of up to {LONGEST} bits, such as (2^8 - 1)/3");
        Error::new(message).help(help).column(expression.column)
    };
    let bounded = |value: BigInt| {
        if value.bits() <= LONGEST { Ok(value) } else { Err(refuse("the exponent is too large")) }
    };
    match &expression.kind {
        Kind::Number(number) => bounded(number.value().into()),
        Kind::Negate(a) => Ok(-integer(a)?),
        Kind::Remainder(sides) => match [integer(&sides[0])?, integer(&sides[1])?] {
            [value, modulus] if modulus > BigInt::ZERO => {
                Ok((value % &modulus + &modulus) % modulus)
            }
            _ => Err(refuse("a remainder needs a positive number after the `%`")),
        },
        Kind::Name(_)
        | Kind::Call(..)
        | Kind::Coordinates(_)
        | Kind::Subscript(..)
        | Kind::Each(..) => Err(refuse("an element cannot be an exponent")
            .help("`^` is a power, with an integer such as (2^8 - 1)/3; for xor, write `+`")),
        Kind::Power { base, exponent, .. } => {
            let (base, exponent) = (integer(base)?, u32::try_from(integer(exponent)?).ok());
            let fits =
                |&exponent: &u32| base.bits().saturating_sub(1) * u64::from(exponent) <= LONGEST;
            let exponent = exponent
                .filter(fits)
                .ok_or_else(|| refuse("the exponent is too large, or a fraction"))?;
            bounded(base.pow(exponent))
        }
        Kind::Sum(parts) | Kind::Product(parts) => {
            parts[1..].iter().try_fold(integer(&parts[0].1)?, |a, (is_inverse, b)| {
                let b = integer(b)?;
                bounded(match (&expression.kind, is_inverse) {
                    (Kind::Sum(_), false) => a + b,
                    (Kind::Sum(_), true) => a - b,
                    (_, false) => a * b,
                    _ if b == BigInt::ZERO || &a % &b != BigInt::ZERO => {
                        return Err(refuse("the exponent is a fraction"));
                    }
                    _ => a / b,
                })
            })
        }
    }
}

/// The value of a text such as `2^31 - 1`, if it is a whole number.
pub(super) fn whole(text: &str) -> Option<BigUint> {
    let expression =
        syntax::parse(text, Names { known: &|_| false, characteristic: Some(0), own: &[] }).ok()?;
    integer(&expression).ok()?.to_biguint()
}

/// The least p below 2^32 of which `order` is a power within the limit of degree, and that power.
pub(super) fn as_power(order: &BigUint) -> Option<(u32, usize)> {
    let dropped = order.bits().saturating_sub(64);
    let log = (u64::try_from(order >> dropped).ok()? as f64).log2() + dropped as f64;
    let roots = (1..=MAX_DEGREE).rev().map(|n| ((log / n as f64).exp2().round() as u32, n));
    let mut near =
        roots.filter(|&(p, n)| p > 1 && (f64::from(p).log2() * n as f64 - log).abs() < 1e-6);
    near.find(|&(p, n)| BigUint::from(p).pow(n as u32) == *order)
}
