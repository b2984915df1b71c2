//! The meaning of `eval`'s expressions, in one field or in all the levels of a tower.

use std::collections::BTreeMap;

use num_bigint::{BigInt, Sign};

#[cfg(feature = "cli")]
use super::order::order;
use super::{AnyField, Operator};
use crate::algebra::Poly;
use crate::spec::syntax::{Expression, Kind};
use crate::spec::{
    Error, Key, MAX_DEGREE, Number, Settings, Spec, Warning, quoted, radix_doubt, suggestion,
};

/// The most bits in an exponent.
const LONGEST_INTEGER: u64 = 1 << 16;

pub enum Calculator {
    Field(AnyField),
    /// A tower with no degree. Each level keeps its encodings in the next, so a value's level is
    /// the least that holds it.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    Closure {
        tower: Spec,
        levels: BTreeMap<usize, AnyField>,
    },
}

fn at(column: usize, error: Error) -> Error {
    error.located(format!("the expression, character {column}"))
}

fn refuse(part: &Expression, message: impl Into<String>, help: impl Into<String>) -> Error {
    at(part.column, Error::new(message).help(help))
}

#[cfg(feature = "cli")]
fn parse(text: &str) -> Result<Expression, Error> {
    let help = "write an expression such as (0x57 + 0x1) * 0x83^2";
    crate::spec::syntax::parse(text, crate::spec::syntax::Names::Words)
        .map_err(|error| at(error.character().unwrap_or(1), error.help(help)))
}

impl Calculator {
    /// The calculator for a spec that is a tower and nothing else.
    #[cfg(feature = "cli")]
    pub fn closure(spec: &Spec) -> Option<Result<Self, Error>> {
        let [(Key::Tower, _)] = spec.entries() else { return None };
        let mut closure = Self::Closure { tower: spec.clone(), levels: BTreeMap::new() };
        Some(closure.field(1).map(|_| closure))
    }

    /// The field for values of this many bits.
    fn field(&mut self, bits: usize) -> Result<AnyField, Error> {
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
        Ok(levels.entry(degree).or_insert(AnyField::new(&Settings::read(&spec)?)?.0).clone())
    }

    /// The value of an expression as it is printed. `warn` gets each part that has a second
    /// ordinary reading.
    #[cfg(feature = "cli")]
    pub fn evaluate(&mut self, text: &str, warn: &dyn Fn(&Warning)) -> Result<String, Error> {
        let expression = parse(text)?;
        let (name, argument) = match &expression.kind {
            Kind::Call(name, argument) if name == "order" || name == "trace" => {
                (&**name, &**argument)
            }
            _ => ("", &expression),
        };
        let a = self.element(argument, warn)?;
        let field = self.field(a.bits())?;
        match name {
            "order" => order(&field, &a)
                .map(|order| order.to_string())
                .map_err(|(why, help)| refuse(&expression, why, help)),
            // A trace lies in the prime field, and is printed as an element of that in every basis.
            "trace" => Ok(field.apply(&Operator::Trace, &[&a]).unwrap_or_default().to_hex(0)),
            _ => Ok(field.to_hex(&a)),
        }
    }

    fn apply(&mut self, operator: &Operator, operands: &[&Poly]) -> Result<Option<Poly>, Error> {
        let bits = operands.iter().map(|a| a.bits()).max().unwrap_or(1);
        Ok(self.field(bits)?.apply(operator, operands))
    }

    fn inverse(&mut self, a: &Poly, part: &Expression) -> Result<Poly, Error> {
        let inverse = self.apply(&Operator::Inverse, &[a])?.filter(|_| !a.is_zero());
        inverse.ok_or_else(|| refuse(part, "division by zero", "zero has no inverse"))
    }

    /// The element that `x`, `g` or `y` stands for.
    pub fn name(&self, name: &str) -> Option<Poly> {
        let Self::Field(field) = self else { return None };
        let [x, generator] = field.x_and_generator();
        let is_generator = name == "g" || name == "y" && field.degree_below().is_some();
        if name == "x" { Some(x) } else { is_generator.then_some(generator) }
    }

    pub fn element(&mut self, part: &Expression, warn: &dyn Fn(&Warning)) -> Result<Poly, Error> {
        Ok(match &part.kind {
            Kind::Number(number) if number.decimal => self.multiple(part, number, warn)?,
            Kind::Number(number) => {
                let (value, field) = (number.value(), self.field(number.value().bits() as usize)?);
                let message = || {
                    format!(
                        "{} is out of range for {}",
                        quoted(&format!("{value:#x}")),
                        field.title()
                    )
                };
                field.decode(&value).ok_or_else(|| refuse(part, message(), field.range()))?
            }
            Kind::Name(name) => self.name(name).ok_or_else(|| {
                let help = "hex digits need 0x in front; a field of one degree has x, g, and y in an extension";
                refuse(part, format!("unknown name {}", quoted(name)), help)
            })?,
            Kind::Negate(a) => {
                let a = self.element(a, warn)?;
                self.apply(&Operator::Sub, &[&Poly::ZERO, &a])?.unwrap_or_default()
            }
            Kind::Call(name, a) => {
                let a = self.element(a, warn)?;
                self.call(part, name, &a)?
            }
            Kind::Power { base, exponent, is_caret } => {
                let value = self.element(base, warn)?;
                let field = self.field(value.bits())?;
                let is_element =
                    |n: &Number| matches!(self, Self::Closure { .. }) || n.value() < field.order();
                if *is_caret
                    && field.characteristic() == 2
                    && !matches!(base.kind, Kind::Name(_))
                    && leading_encoding(exponent).is_some_and(is_element)
                {
                    let help = "write `+` for xor; for a power, write `**` or a decimal exponent";
                    warn(&refuse(
                        exponent,
                        "`^` before a hex value is read as a power, and not as xor",
                        help,
                    ));
                }
                let (sign, magnitude) = exponent_of(exponent)?.into_parts();
                let value = if sign == Sign::Minus { self.inverse(&value, part)? } else { value };
                // Powers repeat with the group's order, but a positive one must stay positive for zero.
                let reduced = if sign == Sign::NoSign {
                    magnitude
                } else {
                    (magnitude - 1u8) % (field.order() - 1u8) + 1u8
                };
                field.pow(&value, &reduced)
            }
            Kind::Sum(parts) | Kind::Product(parts) => {
                let mut total = self.element(&parts[0].1, warn)?;
                for (is_inverse, next) in &parts[1..] {
                    let value = self.element(next, warn)?;
                    let (operator, value) = match (&part.kind, is_inverse) {
                        (Kind::Sum(_), _) => {
                            (if *is_inverse { Operator::Sub } else { Operator::Add }, value)
                        }
                        (_, true) => (Operator::Mul, self.inverse(&value, next)?),
                        (_, false) => (Operator::Mul, value),
                    };
                    total = self.apply(&operator, &[&total, &value])?.unwrap_or_default();
                }
                total
            }
        })
    }

    /// A decimal number, which is a multiple of one.
    fn multiple(
        &mut self,
        part: &Expression,
        number: &Number,
        warn: &dyn Fn(&Warning),
    ) -> Result<Poly, Error> {
        let (field, value, typed) = (self.field(1)?, number.value(), quoted(&number.typed()));
        let (p, multiple) = (field.characteristic(), number.residue(field.characteristic(), false));
        if p == 2 && value.bits() > 1 {
            let help = "write an element as 0x and hex digits, or 0b and bits; only 0, 1 and exponents are decimal";
            return Err(refuse(
                part,
                format!("{typed} could be an encoding or a multiple of one"),
                help,
            ));
        }
        let read = field.integer(multiple);
        if (number.is_padded() || value >= p.into())
            && field.decode(&value).is_some_and(|other| other != read)
        {
            let message = format!(
                "{typed} is read as {multiple} times one, which is {}",
                field.to_hex(&read)
            );
            warn(&refuse(
                part,
                message,
                format!("write {multiple} for that, or {value:#x} for an encoding"),
            ));
        } else if let Some(doubt) = radix_doubt(number).filter(|_| number.is_padded()) {
            warn(&at(part.column, doubt));
        }
        Ok(read)
    }

    fn call(&mut self, part: &Expression, name: &str, a: &Poly) -> Result<Poly, Error> {
        const ABOVE: &str = "the roots lie in the quadratic extension";
        let field = self.field(a.bits())?;
        let of = |operator| field.apply(&operator, &[a]);
        let trace = || of(Operator::Trace).unwrap_or_default().word(0) as u32;
        match name {
            "sqrt" => {
                of(Operator::Sqrt).ok_or_else(|| refuse(part, "the value is no square", ABOVE))
            }
            "trace" => Ok(field.integer(trace())),
            "norm" => {
                Ok(of(Operator::NormTo(field.degree_below().unwrap_or(1))).unwrap_or_default())
            }
            "solve" if field.characteristic() != 2 => Err(refuse(
                part,
                "solve() is for characteristic 2 only",
                "use (sqrt(4*a + 1) - 1) / 2",
            )),
            "solve" => self
                .field(field.degree() << trace())?
                .apply(&Operator::Root, &[a])
                .ok_or_else(|| {
                    refuse(
                        part,
                        "z^2 + z = a has no root: a has trace 1",
                        format!("{ABOVE}; `--tower` with no degree goes there"),
                    )
                }),
            "order" => Err(refuse(
                part,
                "an order is an integer, and no element",
                "use order() on its own",
            )),
            _ => {
                let help = suggestion(name, &["sqrt", "trace", "solve", "norm", "order"]);
                Err(refuse(part, format!("unknown function {}", quoted(name)), help))
            }
        }
    }
}

/// The number that an expression starts with, if that is not decimal.
fn leading_encoding(part: &Expression) -> Option<&Number> {
    match &part.kind {
        Kind::Number(number) => Some(number).filter(|number| !number.decimal),
        Kind::Power { base, .. } => leading_encoding(base),
        Kind::Sum(parts) | Kind::Product(parts) => leading_encoding(&parts[0].1),
        _ => None,
    }
}

/// An exponent, which is an ordinary integer.
pub fn exponent_of(expression: &Expression) -> Result<BigInt, Error> {
    let refuse = |message: &str| {
        let help = format!(
            "an exponent is an integer of up to {LONGEST_INTEGER} bits, such as (2^8 - 1)/3"
        );
        refuse(expression, message, help)
    };
    let bounded = |value: BigInt| {
        if value.bits() <= LONGEST_INTEGER {
            Ok(value)
        } else {
            Err(refuse("the exponent is too large"))
        }
    };
    match &expression.kind {
        Kind::Number(number) => bounded(number.value().into()),
        Kind::Negate(a) => Ok(-exponent_of(a)?),
        Kind::Name(_) | Kind::Call(..) => Err(refuse("an element cannot be an exponent")),
        Kind::Power { base, exponent, .. } => {
            let (base, exponent) = (exponent_of(base)?, u32::try_from(exponent_of(exponent)?).ok());
            let fits = |&exponent: &u32| {
                base.bits().saturating_sub(1) * u64::from(exponent) <= LONGEST_INTEGER
            };
            let exponent = exponent
                .filter(fits)
                .ok_or_else(|| refuse("the exponent is too large, or a fraction"))?;
            bounded(base.pow(exponent))
        }
        Kind::Sum(parts) | Kind::Product(parts) => {
            parts[1..].iter().try_fold(exponent_of(&parts[0].1)?, |a, (is_inverse, b)| {
                let b = exponent_of(b)?;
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
