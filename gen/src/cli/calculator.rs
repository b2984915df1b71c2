//! The meaning of `eval`'s expressions, in one field or in all the levels of a tower.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint, Sign};

use super::expression::{self, Expression, Kind};
use super::order::order;
use crate::field::any::{AnyField, from_poly, to_poly};
use crate::pipeline::AnyResolved;
use crate::spec::{Error, Key, MAX_DEGREE, Spec, Warning, quoted, suggestion};

/// The most bits in an exponent.
const LONGEST_INTEGER: u64 = 1 << 16;

pub enum Calculator {
    Field(AnyField),
    /// A tower with no degree. Each level keeps its encodings in the next, so a value's level is
    /// the least that holds it.
    Closure {
        tower: Spec,
        levels: BTreeMap<usize, AnyField>,
    },
}

impl Calculator {
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        if let [(Key::Tower, _)] = spec.entries() {
            let mut closure = Self::Closure { tower: spec.clone(), levels: BTreeMap::new() };
            return closure.field(1).map(|_| closure);
        }
        let resolved = AnyResolved::new(spec)?;
        resolved.options().strategy.as_ref().map(|_| resolved.strategy()).transpose()?;
        Ok(Self::Field(resolved.field()))
    }

    /// The field for values of this many bits.
    fn field(&mut self, bits: u64) -> Result<AnyField, Error> {
        let (tower, levels) = match self {
            Self::Field(field) => return Ok(field.clone()),
            Self::Closure { tower, levels } => (tower, levels),
        };
        let degree = bits.next_power_of_two() as usize;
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
        Ok(levels.entry(degree).or_insert(AnyResolved::new(&spec)?.field()).clone())
    }

    /// The parts of an expression that have a second ordinary reading.
    pub fn doubts(&mut self, text: &str) -> Vec<Warning> {
        let (Ok(expression), Ok(field)) = (expression::parse(text), self.field(1)) else {
            return Vec::new();
        };
        let order = matches!(self, Self::Field(_)).then(|| field.order());
        expression.doubts(&field, order.as_ref())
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
        // A trace lies in the prime field, and is printed as an element of that in every basis.
        if let Kind::Call(name, argument) = &expression.kind
            && name == "trace"
        {
            let a = self.element(argument)?;
            return Ok(format!("{:#x}", self.field(a.bits())?.trace(&a)));
        }
        let value = self.element(&expression)?;
        Ok(self.field(value.bits())?.to_hex(&value))
    }

    fn element(&mut self, expression: &Expression) -> Result<BigUint, Error> {
        let refuse = |message: String, help: &str| expression.error(message, help.to_owned());
        let inverse = |field: &AnyField, a: &BigUint| {
            field.inv(a).ok_or_else(|| refuse("division by zero".to_owned(), "zero has no inverse"))
        };
        match &expression.kind {
            Kind::Encoding(value) => {
                let field = self.field(value.bits())?;
                if *value >= field.order() {
                    let message = format!(
                        "{} is out of range for {}",
                        quoted(&format!("{value:#x}")),
                        field.title()
                    );
                    return Err(refuse(message, &field.range()));
                }
                Ok(value.clone())
            }
            Kind::Decimal(value, _) if value.bits() > 1 && self.field(1)?.characteristic() == 2 => {
                Err(refuse(
                    format!(
                        "{} could be an encoding or a multiple of one",
                        quoted(&value.to_string())
                    ),
                    "write an element as 0x and hex digits; only 0, 1 and exponents are decimal",
                ))
            }
            Kind::Decimal(value, _) => Ok(self.field(1)?.integer(value)),
            Kind::Name(name) => match (&*self, name.as_str()) {
                (Self::Field(field), "x") => Ok(field.x()),
                (Self::Field(field), "g") => Ok(field.generator()),
                (Self::Field(field), "y") if field.degree_below().is_some() => {
                    Ok(field.generator())
                }
                _ => Err(refuse(
                    format!("unknown name {}", quoted(name)),
                    "hex digits need 0x in front; a field of one degree has x, g, and y in an extension",
                )),
            },
            Kind::Negate(a) => {
                let a = self.element(a)?;
                Ok(self.field(a.bits())?.neg(&a))
            }
            Kind::Call(name, a) => {
                let a = self.element(a)?;
                self.call(name, &a)?.map_err(|(why, help)| refuse(why, &help))
            }
            Kind::Power { base, exponent, .. } => {
                let (base, (sign, magnitude)) =
                    (self.element(base)?, integer(exponent)?.into_parts());
                let field = self.field(base.bits())?;
                let base = if sign == Sign::Minus { inverse(&field, &base)? } else { base };
                // Powers repeat with the group's order, but a positive one must stay positive for zero.
                let order = field.order() - 1u8;
                let reduced =
                    if sign == Sign::NoSign { magnitude } else { (magnitude - 1u8) % order + 1u8 };
                Ok(field.pow(&base, &reduced))
            }
            Kind::Chain(first, rest) => {
                rest.iter().try_fold(self.element(first)?, |a, (operator, b)| {
                    let b = self.element(b)?;
                    let field = self.field(a.bits().max(b.bits()))?;
                    Ok(match operator {
                        '*' => field.mul(&a, &b),
                        '/' => field.mul(&a, &inverse(&field, &b)?),
                        '-' => field.add(&a, &field.neg(&b)),
                        _ => field.add(&a, &b),
                    })
                })
            }
        }
    }

    /// A function's value, or else the cause and the fix.
    fn call(
        &mut self,
        name: &str,
        a: &BigUint,
    ) -> Result<Result<BigUint, (String, String)>, Error> {
        const ABOVE: &str = "the roots lie in the quadratic extension";
        let field = self.field(a.bits())?;
        let refusal = |cause: &str, help: &str| (cause.to_owned(), help.to_owned());
        Ok(match name {
            "sqrt" => field.sqrt(a).ok_or_else(|| refusal("the value is no square", ABOVE)),
            "trace" => Ok(field.integer(&field.trace(a).into())),
            "norm" => Ok(field.norm(a)),
            "solve" => {
                let has_root = field.trace(a) != 1;
                let field = if has_root { field } else { self.field(2 * field.degree() as u64)? };
                let AnyField::Binary(field) = field else {
                    let help = "use (sqrt(4*a + 1) - 1) / 2";
                    return Ok(Err(refusal("solve() is for characteristic 2 only", help)));
                };
                field.solve(&to_poly(a)).map(|root| from_poly(&root)).ok_or_else(|| {
                    let help = format!("{ABOVE}; `--tower` with no degree goes there");
                    refusal("z^2 + z = a has no root: a has trace 1", &help)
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
        Kind::Encoding(value) | Kind::Decimal(value, _) => bounded(value.clone().into()),
        Kind::Negate(a) => Ok(-integer(a)?),
        Kind::Name(_) | Kind::Call(..) => Err(refuse("an element cannot be an exponent")),
        Kind::Power { base, exponent, .. } => {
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
