//! The meaning of `eval`'s expressions, in one field or in all the levels of a tower.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint, Sign};

use super::expression::{self, Expression, Kind};
use super::order::order;
use crate::algebra::Poly;
use crate::field::Field;
use crate::pipeline::Resolved;
use crate::spec::{Error, Key, MAX_DEGREE, Spec, quoted, suggestion};

/// The most bits in an exponent.
const LONGEST_INTEGER: u64 = 1 << 16;

pub enum Calculator {
    Field(Field),
    /// A tower with no degree. Each level keeps its encodings in the next, so a value's level is
    /// the least that holds it.
    Closure {
        tower: Spec,
        levels: BTreeMap<usize, Field>,
    },
}

impl Calculator {
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        if let [(Key::Tower, _)] = spec.entries() {
            let mut closure = Self::Closure { tower: spec.clone(), levels: BTreeMap::new() };
            return closure.field(1).map(|_| closure);
        }
        let resolved = Resolved::new(spec)?;
        resolved.options.strategy.as_ref().map(|_| resolved.plan()).transpose()?;
        Ok(Self::Field(resolved.field))
    }

    /// The field for values of this many bits.
    fn field(&mut self, bits: usize) -> Result<Field, Error> {
        let (tower, levels) = match self {
            Self::Field(field) => return Ok(field.clone()),
            Self::Closure { tower, levels } => (tower, levels),
        };
        let degree = bits.next_power_of_two();
        if degree > MAX_DEGREE {
            return Err(Error::new(format!(
                "the value lies in a level past the limit of degree {MAX_DEGREE}"
            ))
            .help("stay within the first 12 levels"));
        }
        if let Some(field) = levels.get(&degree) {
            return Ok(field.clone());
        }
        let mut spec = tower.clone();
        spec.set(Key::Degree, degree.to_string());
        Ok(levels.entry(degree).or_insert(Resolved::new(&spec)?.field).clone())
    }

    /// The value of an expression, as it is printed.
    pub fn evaluate(&mut self, text: &str) -> Result<String, Error> {
        let expression = expression::parse(text)?;
        if let Kind::Call(name, argument) = &expression.kind
            && name == "order"
        {
            let a = self.element(argument)?;
            let order = order(&self.field(a.bits())?, &a);
            return order
                .map(|order| order.to_string())
                .map_err(|(why, help)| expression.error(why, help));
        }
        let value = self.element(&expression)?;
        // A trace lies in GF(2), and is printed as an element of that field in every basis.
        Ok(match &expression.kind {
            Kind::Call(name, _) if name == "trace" => {
                Poly::from(u64::from(!value.is_zero())).to_hex(1)
            }
            _ => value.to_hex(self.field(value.bits())?.degree()),
        })
    }

    fn element(&mut self, expression: &Expression) -> Result<Poly, Error> {
        let refuse = |message: String, help: &str| expression.error(message, help.to_owned());
        let inverse = |field: &Field, a: &Poly| {
            field.inv(a).ok_or_else(|| refuse("division by zero".to_owned(), "zero has no inverse"))
        };
        match &expression.kind {
            Kind::Encoding(value) => {
                let value = Poly::from_words(value.to_u64_digits());
                let m = self.field(value.bits())?.degree();
                if value.bits() > m {
                    let message =
                        format!("{} is out of range for GF(2^{m})", quoted(&value.to_hex(0)));
                    return Err(refuse(message, &format!("an element has at most {m} bits")));
                }
                Ok(value)
            }
            Kind::Decimal(value) if value.bits() <= 1 => {
                Ok(if value.bit(0) { self.field(1)?.one() } else { Poly::ZERO })
            }
            Kind::Decimal(value) => Err(refuse(
                format!("{} could be an encoding or a multiple of one", quoted(&value.to_string())),
                "write an element as 0x and hex digits; only 0, 1 and exponents are decimal",
            )),
            Kind::Name(name) => match (&*self, name.as_str()) {
                (Self::Field(field), "x") => Ok(field.x()),
                (Self::Field(field), "g") => Ok(field.generator()),
                (Self::Field(field), "y") if field.below().is_some() => Ok(field.generator()),
                _ => Err(refuse(
                    format!("unknown name {}", quoted(name)),
                    "hex digits need 0x in front; a field of one degree has x, g, and y in an extension",
                )),
            },
            Kind::Negate(a) => self.element(a),
            Kind::Call(name, a) => {
                let a = self.element(a)?;
                self.call(name, &a)?.map_err(|(why, help)| refuse(why, &help))
            }
            Kind::Power(base, exponent) => {
                let (base, (sign, magnitude)) =
                    (self.element(base)?, integer(exponent)?.into_parts());
                let field = self.field(base.bits())?;
                let base = if sign == Sign::Minus { inverse(&field, &base)? } else { base };
                // Powers repeat with the group's order, but a positive one must stay positive for zero.
                let order = (BigUint::from(1u8) << field.degree()) - 1u8;
                let reduced =
                    if sign == Sign::NoSign { magnitude } else { (magnitude - 1u8) % order + 1u8 };
                Ok(field.pow(&base, &Poly::from_words(reduced.to_u64_digits())))
            }
            Kind::Chain(first, rest) => {
                rest.iter().try_fold(self.element(first)?, |a, (operator, b)| {
                    let b = self.element(b)?;
                    let field = self.field(a.bits().max(b.bits()))?;
                    Ok(match operator {
                        '*' => field.mul(&a, &b),
                        '/' => field.mul(&a, &inverse(&field, &b)?),
                        _ => &a + &b,
                    })
                })
            }
        }
    }

    /// A function's value, or else the cause and the fix.
    fn call(&mut self, name: &str, a: &Poly) -> Result<Result<Poly, (String, String)>, Error> {
        let field = self.field(a.bits())?;
        let m = field.degree();
        Ok(match name {
            "sqrt" => Ok(field.pow(a, &Poly::monomial(m - 1))),
            "trace" => Ok(field.trace_to(a, 1)),
            "norm" => Ok(field.norm(a, field.below().map_or(1, |below| below.degree()))),
            "solve" => {
                let field = if field.trace(a) == 1 { self.field(2 * m)? } else { field };
                let help =
                    "the roots lie in the quadratic extension; `--tower` with no degree goes there";
                field.solve(a).ok_or_else(|| {
                    ("z^2 + z = a has no root: a has trace 1".to_owned(), help.to_owned())
                })
            }
            "order" => Err((
                "an order is an integer, and no element".to_owned(),
                "use order() on its own".to_owned(),
            )),
            _ => {
                let help = suggestion(name, &["sqrt", "trace", "solve", "norm", "order"]);
                Err((format!("unknown function {}", quoted(name)), help))
            }
        })
    }
}

/// An exponent, which is an ordinary integer.
fn integer(expression: &Expression) -> Result<BigInt, Error> {
    let refuse = |message: &str| {
        let help = format!(
            "an exponent is an integer of up to {LONGEST_INTEGER} bits, such as (2^8 - 1)/3"
        );
        expression.error(message.to_owned(), help)
    };
    let bounded = |value: BigInt| {
        if value.bits() <= LONGEST_INTEGER {
            Ok(value)
        } else {
            Err(refuse("the exponent is too large"))
        }
    };
    match &expression.kind {
        Kind::Encoding(value) | Kind::Decimal(value) => bounded(value.clone().into()),
        Kind::Negate(a) => Ok(-integer(a)?),
        Kind::Name(_) | Kind::Call(..) => Err(refuse("an element cannot be an exponent")),
        Kind::Power(base, exponent) => {
            let (base, exponent) = (integer(base)?, u32::try_from(integer(exponent)?).ok());
            let fits = |&exponent: &u32| {
                base.bits().saturating_sub(1) * u64::from(exponent) <= LONGEST_INTEGER
            };
            let exponent = exponent
                .filter(fits)
                .ok_or_else(|| refuse("the exponent is too large, or a fraction"))?;
            bounded(base.pow(exponent))
        }
        Kind::Chain(first, rest) => rest.iter().try_fold(integer(first)?, |a, (operator, b)| {
            let b = integer(b)?;
            bounded(match operator {
                '+' => a + b,
                '-' => a - b,
                '*' => a * b,
                _ if b == BigInt::ZERO || &a % &b != BigInt::ZERO => {
                    return Err(refuse("the exponent is a fraction"));
                }
                _ => a / b,
            })
        }),
    }
}
