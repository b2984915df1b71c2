//! `gfsmith eval`.

use num_bigint::{BigInt, BigUint, Sign};

use super::expression::{self, Expression, Kind};
use super::print;
use super::source::Source;
use crate::algebra::Poly;
use crate::field::Field;
use crate::pipeline::Resolved;
use crate::spec::{Error, quoted, suggestion};

/// The most bits in an exponent.
const LONGEST_INTEGER: u64 = 1 << 16;

#[derive(clap::Args)]
pub struct Arguments {
    /// Elements in hex, with + - * / ^, brackets, sqrt() and trace(); x is the root of the modulus,
    /// and g the generator. Repeat it for several values
    #[arg(short, long, value_name = "EXPR", required = true, allow_hyphen_values = true)]
    expr: Vec<String>,
    #[command(flatten)]
    source: Source,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let resolved = self.source.with_spec(|spec| {
            let resolved = Resolved::new(spec)?;
            resolved.strategy.as_ref().map(|_| resolved.plan()).transpose()?;
            Ok(resolved)
        })?;
        let values = self.expr.iter().map(|text| evaluate(&resolved.field, text));
        print(&values.collect::<Result<Vec<_>, _>>()?.join("\n"))
    }
}

fn evaluate(field: &Field, text: &str) -> Result<String, Error> {
    let expression = expression::parse(text)?;
    let value = element(field, &expression)?;
    // A trace lies in GF(2), and is printed as an element of that field in every basis.
    Ok(match &expression.kind {
        Kind::Call(name, _) if name == "trace" => Poly::from(u64::from(!value.is_zero())).to_hex(1),
        _ => value.to_hex(field.degree()),
    })
}

fn element(field: &Field, expression: &Expression) -> Result<Poly, Error> {
    let m = field.degree();
    let refuse = |message: String, help: String| expression.error(message, help);
    let inverse = |a: &Poly| {
        field
            .inv(a)
            .ok_or_else(|| refuse("division by zero".to_owned(), "zero has no inverse".to_owned()))
    };
    let from_prime_field = |bit: bool| if bit { field.one() } else { Poly::ZERO };
    match &expression.kind {
        Kind::Encoding(value) if value.bits() <= m as u64 => {
            Ok(Poly::from_words(value.to_u64_digits()))
        }
        Kind::Encoding(value) => Err(refuse(
            format!("{} is out of range for GF(2^{m})", quoted(&format!("{value:#x}"))),
            format!("an element has at most {m} bits"),
        )),
        Kind::Decimal(value) if value.bits() <= 1 => Ok(from_prime_field(value.bit(0))),
        Kind::Decimal(value) => Err(refuse(
            format!("{} could be an encoding or a multiple of one", quoted(&value.to_string())),
            "write an element as 0x and hex digits; only 0, 1 and exponents are decimal".to_owned(),
        )),
        Kind::Name(name) => match name.as_str() {
            "x" => Ok(field.x()),
            "g" => Ok(field.generator()),
            "y" if field.below().is_some() => Ok(field.generator()),
            _ => Err(refuse(
                format!("unknown name {}", quoted(name)),
                "hex digits need 0x in front; the names are x, g, and y in an extension".to_owned(),
            )),
        },
        Kind::Negate(a) => element(field, a),
        Kind::Call(name, a) => match name.as_str() {
            "sqrt" => Ok(field.pow(&element(field, a)?, &Poly::monomial(m - 1))),
            "trace" => Ok(from_prime_field(field.trace(&element(field, a)?) == 1)),
            _ => Err(refuse(
                format!("unknown function {}", quoted(name)),
                suggestion(name, &["sqrt", "trace"]),
            )),
        },
        Kind::Power(base, exponent) => {
            let (mut base, (sign, magnitude)) =
                (element(field, base)?, integer(exponent)?.into_parts());
            if sign == Sign::Minus {
                base = inverse(&base)?;
            }
            // Powers repeat with the group's order, but a positive one must stay positive for zero.
            let order = (BigUint::from(1u8) << m) - 1u8;
            let reduced =
                if sign == Sign::NoSign { magnitude } else { (magnitude - 1u8) % order + 1u8 };
            Ok(field.pow(&base, &Poly::from_words(reduced.to_u64_digits())))
        }
        Kind::Chain(first, rest) => {
            rest.iter().try_fold(element(field, first)?, |a, (operator, b)| {
                let b = element(field, b)?;
                Ok(match operator {
                    '*' => field.mul(&a, &b),
                    '/' => field.mul(&a, &inverse(&b)?),
                    _ => &a + &b,
                })
            })
        }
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
