//! The meaning of `eval`'s expressions, in one field or in all the levels of a tower.

use std::collections::BTreeMap;

use num_bigint::Sign;

use super::{AnyField, Operator};
use crate::algebra::Poly;
use crate::spec::syntax::{self, Expression, FUNCTIONS, Kind, Names};
use crate::spec::{Error, Key, Letters, MAX_DEGREE, Number, Settings, Spec, Warning};
use crate::spec::{integer, quoted, radix_doubt, suggestion};

#[derive(Clone)]
pub struct Calculator {
    fields: Fields,
    /// The letters of the levels, and then perhaps a spec's constants.
    pub names: BTreeMap<String, Poly>,
    /// Whether a decimal number is a multiple of one even for p = 2, as it is in a polynomial.
    pub has_multiples: bool,
    /// The base of logarithms, if the spec gives one.
    pub generator: Option<Poly>,
}

#[derive(Clone)]
enum Fields {
    One(AnyField),
    /// A tower with no degree. Each level keeps its encodings in the next, so a value's level is
    /// the least that holds it.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    Closure {
        tower: Spec,
        levels: BTreeMap<usize, AnyField>,
    },
}

pub(super) fn at(column: usize, error: Error) -> Error {
    error.located(format!("the expression, character {column}"))
}

pub(super) fn refuse(
    part: &Expression,
    message: impl Into<String>,
    help: impl Into<String>,
) -> Error {
    at(part.column, Error::new(message).help(help))
}

impl Calculator {
    /// It knows x, g, y in an extension, and the letters of those levels that the field has.
    pub fn new(field: &AnyField, letters: &Letters) -> Self {
        let (roots, generator) = (field.roots(), field.generator());
        let mut names = BTreeMap::from([("x".to_owned(), roots[0].1.clone())]);
        names.extend((roots.len() > 1).then(|| ("y".to_owned(), generator.clone())));
        names.insert("g".to_owned(), generator);
        for (letter, degree) in &letters.all {
            let root = if *degree == 0 {
                roots.first()
            } else {
                roots.iter().find(|root| root.0 == *degree)
            };
            names.extend(root.map(|root| (letter.clone(), root.1.clone())));
        }
        Self { fields: Fields::One(field.clone()), names, has_multiples: false, generator: None }
    }

    /// The calculator for a spec that is a tower and nothing else.
    #[cfg(feature = "cli")]
    pub fn closure(spec: &Spec) -> Option<Result<Self, Error>> {
        let [(Key::Tower, _)] = spec.entries() else { return None };
        let fields = Fields::Closure { tower: spec.clone(), levels: BTreeMap::new() };
        let mut closure =
            Self { fields, names: BTreeMap::new(), has_multiples: false, generator: None };
        Some(closure.field(1).map(|_| closure))
    }

    fn is_closure(&self) -> bool {
        matches!(self.fields, Fields::Closure { .. })
    }

    pub(super) fn parse(&mut self, text: &str) -> Result<Expression, Error> {
        let characteristic = Some(self.field(1)?.characteristic());
        syntax::parse(text, Names { known: &|name| self.names.contains_key(name), characteristic })
            .map_err(|error| {
                let help = error
                    .fix()
                    .unwrap_or("write an expression such as (0x57 + 0x1) * 0x83^2")
                    .to_owned();
                at(error.character().unwrap_or(1), error.help(help))
            })
    }

    /// An element that a key of a spec gives. A decimal number of p or more is an encoding there.
    pub fn value(&mut self, text: &str) -> Result<Poly, Error> {
        let (mut expression, p) = (self.parse(text)?, self.field(1)?.characteristic());
        if let Kind::Number(number) = &mut expression.kind {
            number.decimal &= number.saturated() < p as usize;
        }
        self.element(&expression, &|_| {})
    }

    /// The field for values of this many bits.
    pub(super) fn field(&mut self, bits: usize) -> Result<AnyField, Error> {
        let (tower, levels) = match &mut self.fields {
            Fields::One(field) => return Ok(field.clone()),
            Fields::Closure { tower, levels } => (tower, levels),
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

    fn apply(&mut self, operator: &Operator, operands: &[&Poly]) -> Result<Option<Poly>, Error> {
        let bits = operands.iter().map(|a| a.bits()).max().unwrap_or(1);
        Ok(self.field(bits)?.apply(operator, operands))
    }

    fn inverse(&mut self, a: &Poly, part: &Expression) -> Result<Poly, Error> {
        let inverse = self.apply(&Operator::Inverse, &[a])?.filter(|_| !a.is_zero());
        inverse.ok_or_else(|| refuse(part, "division by zero", "zero has no inverse"))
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
            Kind::Name(name) => self.names.get(name).cloned().ok_or_else(|| {
                let names: Vec<&str> = self.names.keys().map(String::as_str).collect();
                let names = if names.is_empty() {
                    "only a field of one degree has names".to_owned()
                } else {
                    format!("the names here are {}", names.join(", "))
                };
                let help = format!("hex digits need 0x in front; {names}");
                refuse(part, format!("unknown name {}", quoted(name)), help)
            })?,
            Kind::Negate(a) => {
                let a = self.element(a, warn)?;
                self.apply(&Operator::Sub, &[&Poly::ZERO, &a])?.unwrap_or_default()
            }
            Kind::Call(name, arguments) => match (&**name, &arguments[..]) {
                ("order" | "log" | "minpoly", _) => {
                    let message = format!("{name}() gives no element, and this takes one");
                    return Err(refuse(part, message, format!("use {name}() on its own")));
                }
                ("reduce", [Expression { kind: Kind::Number(number), .. }]) => {
                    self.reduce(part, number)?
                }
                (_, [a]) => {
                    let a = self.element(a, warn)?;
                    self.call(part, name, &a)?
                }
                _ => {
                    return Err(refuse(
                        part,
                        format!("{} takes one argument", quoted(name)),
                        "only log() takes two",
                    ));
                }
            },
            Kind::Power { base, exponent, is_caret } => {
                let value = self.element(base, warn)?;
                let field = self.field(value.bits())?;
                let is_element = |n: &Number| self.is_closure() || n.value() < field.order();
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
                let (sign, magnitude) = integer(exponent)
                    .map_err(|error| at(error.character().unwrap_or(1), error))?
                    .into_parts();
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
        if p == 2 && value.bits() > 1 && !self.has_multiples {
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

    /// The polynomial in x whose coefficients are the digits of a number.
    fn reduce(&mut self, part: &Expression, number: &Number) -> Result<Poly, Error> {
        let (field, help) = (
            self.field(1)?,
            "give a field of one degree, and a polynomial of twice its degree or so",
        );
        let digits =
            number.digits(field.characteristic(), 4 * MAX_DEGREE).filter(|_| !self.is_closure());
        let digits =
            digits.ok_or_else(|| refuse(part, "this polynomial cannot be reduced", help))?;
        let x = field.roots().swap_remove(0).1;
        let step = |sum: Poly, &digit: &u32| {
            field.apply(&Operator::Add, &[&field.mul(&sum, &x), &field.integer(digit)])
        };
        Ok(digits.iter().rev().try_fold(Poly::ZERO, step).unwrap_or_default())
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
            "inv" => self.inverse(a, part),
            "reduce" => Ok(a.clone()),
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
            _ => {
                let help = suggestion(name, &FUNCTIONS[..FUNCTIONS.len() - 1]);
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
