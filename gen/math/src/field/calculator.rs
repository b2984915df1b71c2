//! The meaning of `eval`'s expressions, in one field or in all the levels of a tower.

use std::collections::BTreeMap;

use num_bigint::Sign;

use super::{AnyField, Operator, Scope};
use crate::algebra::Poly;
use crate::spec::expression::{Expression, Kind, Notation};
use crate::spec::syntax::{self, FUNCTIONS, Names};
use crate::spec::{
    Error, Key, Letters, MAX_DEGREE, Number, Settings, Spec, check_radix, check_sage_name, integer,
    other_radices, quoted, suggestion,
};

/// The functions of `eval` whose result is no element, so that each is a whole expression.
pub const OUTERMOST: [&str; 4] = ["order", "log", "minpoly", "poly"];

#[derive(Clone)]
pub struct Calculator {
    fields: Fields,
    pub scope: Scope,
    pub decimals: Decimals,
    /// The base of logarithms, if the spec gives one.
    pub generator: Option<Poly>,
}

/// What a decimal number stands for, outside an exponent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decimals {
    /// A multiple of one. It is refused where it could as well be an encoding.
    Unambiguous,
    /// A multiple of one, as in a polynomial.
    Multiples,
    Encodings,
}

#[derive(Clone)]
enum Fields {
    One(AnyField),
    /// A tower with no degree. Each level keeps its encodings in the next, so a value's level is
    /// the least that holds it.
    Closure {
        tower: Spec,
        levels: BTreeMap<usize, AnyField>,
    },
}

pub fn at(column: usize, error: Error) -> Error {
    error.located(format!("the expression, character {column}"))
}

pub fn refuse(part: &Expression, message: impl Into<String>, help: impl Into<String>) -> Error {
    at(part.column, Error::new(message).help(help))
}

impl Calculator {
    pub fn new(field: &AnyField, letters: &Letters) -> Self {
        Self::of(Fields::One(field.clone()), Scope::new(field, letters))
    }

    fn of(fields: Fields, scope: Scope) -> Self {
        Self { fields, scope, decimals: Decimals::Unambiguous, generator: None }
    }

    /// Takes a spec's `generator`, which is what people may mean by g from then on.
    pub fn set_generator(&mut self, generator: Poly) {
        self.scope.add_rival("g", &generator, "the spec's `generator`");
        self.generator = Some(generator);
    }

    /// The calculator for a spec that is a tower and nothing else.
    pub fn closure(spec: &Spec) -> Option<Result<Self, Error>> {
        let [(Key::Tower, _)] = spec.entries() else { return None };
        let fields = Fields::Closure { tower: spec.clone(), levels: BTreeMap::new() };
        let mut closure = Self::of(fields, Scope::default());
        Some(closure.field(1).map(|_| closure))
    }

    fn is_closure(&self) -> bool {
        matches!(self.fields, Fields::Closure { .. })
    }

    pub fn parse(&mut self, text: &str) -> Result<Expression, Error> {
        let characteristic = Some(self.field(1)?.characteristic());
        syntax::parse(
            text,
            Names { known: &|name| self.scope.knows(name), characteristic, own: &[] },
        )
        .map_err(|error| {
            let help = error
                .fix()
                .unwrap_or("write an expression such as (0x57 + 0x1) * 0x83^2")
                .to_owned();
            at(error.character().unwrap_or(1), error.help(help))
        })
    }

    /// Refuses a text that uses `name`, if that has two readings.
    pub fn check_name(&mut self, text: &str, name: &str) -> Result<(), Error> {
        let is_used = self.scope.is_letter(name)
            && self.parse(text).is_ok_and(|expression| expression.mentions(name));
        is_used.then(|| self.scope.value(name)).flatten().transpose().map(drop)
    }

    /// An element that a key of a spec gives. A decimal number of p or more is an encoding there.
    pub fn value(&mut self, text: &str) -> Result<Poly, Error> {
        let (mut expression, p) = (self.parse(text)?, self.field(1)?.characteristic());
        if let Kind::Number(number) = &mut expression.kind
            && number.saturated() >= p as usize
        {
            check_radix(number, p)?;
            number.decimal = false;
        }
        self.element(&expression)
    }

    /// The field for values of this many bits.
    pub fn field(&mut self, bits: usize) -> Result<AnyField, Error> {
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

    pub fn element(&mut self, part: &Expression) -> Result<Poly, Error> {
        let placed = |error: Error| at(part.column, error);
        Ok(match &part.kind {
            Kind::Number(number) if number.decimal && self.decimals != Decimals::Encodings => {
                self.multiple(number).map_err(placed)?
            }
            Kind::Number(number) => self.encoded(number).map_err(placed)?,
            Kind::Coordinates(list) => self.with_coordinates(list).map_err(placed)?,
            Kind::Name(name) => {
                self.scope.value(name).unwrap_or_else(|| Err(self.unknown(name))).map_err(placed)?
            }
            Kind::Subscript(..) | Kind::Remainder(_) | Kind::Each(..) => {
                unreachable!("only a formula has indices")
            }
            Kind::Negate(a) => {
                let a = self.element(a)?;
                self.apply(&Operator::Sub, &[&Poly::ZERO, &a])?.unwrap_or_default()
            }
            Kind::Call(name, arguments) => match (&**name, &arguments[..]) {
                _ if OUTERMOST.contains(&&**name) => {
                    let message = format!("{name}() gives no element, and this takes one");
                    return Err(refuse(part, message, format!("use {name}() on its own")));
                }
                ("reduce", [Expression { kind: Kind::Number(number), .. }]) => {
                    self.reduce(part, number)?
                }
                (_, [a]) => {
                    let a = self.element(a)?;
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
            Kind::Power { base, exponent, .. } => {
                let value = self.element(base)?;
                let field = self.field(value.bits())?;
                self.check_notation(part, false).map_err(placed)?;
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
                let mut total = self.element(&parts[0].1)?;
                for (is_inverse, next) in &parts[1..] {
                    let value = self.element(next)?;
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

    fn unknown(&self, name: &str) -> Error {
        let names = match &*self.scope.names().collect::<Vec<_>>().join(", ") {
            _ if self.is_closure() => "only a field of one degree has names".to_owned(),
            "" => "this field has no names".to_owned(),
            names => format!("the names here are {names}"),
        };
        Error::new(format!("unknown name {}", quoted(name)))
            .help(format!("hex digits need 0x in front; {names}"))
    }

    /// Refuses a power that is written as people write something else. In a formula, where C's
    /// habits are near, that is every `^` before an encoding. Elsewhere the encoding must be an
    /// element, and the base no letter.
    pub fn check_notation(&mut self, power: &Expression, in_formula: bool) -> Result<(), Error> {
        let field = self.field(1)?;
        if let Kind::Power { base, notation: Notation::LikeXor(operand), .. } = &power.kind {
            let is_root = base.name().is_some_and(|name| !self.scope.is_constant(name));
            let is_element = self.is_closure() || operand.value() < field.order();
            if field.characteristic() == 2 && (in_formula || is_element && !is_root) {
                return Err(Error::ambiguous("^", [["**", "a power"], ["+", "xor"]]));
            }
        }
        let has_digits = matches!(power.kind, Kind::Power { notation: Notation::Digits, .. });
        let levels = if has_digits { field.roots() } else { Vec::new() };
        levels.iter().try_for_each(|level| check_sage_name(power, level.0))
    }

    fn encoded(&mut self, number: &Number) -> Result<Poly, Error> {
        let (value, field) = (number.value(), self.field(number.value().bits() as usize)?);
        number.is_padded().then(|| check_radix(number, field.characteristic())).transpose()?;
        field.decode(&value).ok_or_else(|| {
            let typed = if number.decimal { number.typed() } else { format!("{value:#x}") };
            Error::new(format!("{} is out of range for {}", quoted(&typed), field.title()))
                .help(field.range())
        })
    }

    fn with_coordinates(&mut self, list: &[Number]) -> Result<Poly, Error> {
        let field = self.field(list.len())?;
        let (p, m) = (field.characteristic(), field.degree());
        let help = format!("an element of {} has {m} coordinates, each below {p}", field.title());
        if list.len() != m {
            return Err(Error::new(format!("the list has {} coordinates", list.len())).help(help));
        }
        let coordinate = |number: &Number| {
            u32::try_from(number.value()).ok().filter(|&c| c < p).ok_or_else(|| {
                Error::new(format!("{} is no coordinate", quoted(&number.typed()))).help(&help)
            })
        };
        Ok(field.with_coordinates(&list.iter().map(coordinate).collect::<Result<Vec<_>, _>>()?))
    }

    /// A decimal number, which is a multiple of one.
    fn multiple(&mut self, number: &Number) -> Result<Poly, Error> {
        let (field, value) = (self.field(1)?, number.value());
        let (p, multiple) = (field.characteristic(), number.residue(field.characteristic(), false));
        if p == 2 && value.bits() > 1 && self.decimals == Decimals::Unambiguous {
            let typed = quoted(&number.typed());
            return Err(Error::new(format!("{typed} could be an encoding or a multiple of one")).help(
                "write an element as 0x and hex digits, or 0b and bits; only 0, 1 and exponents \
                 are decimal, but for `eval --input decimal`",
            ));
        }
        let read = field.integer(multiple);
        let is_encoding = (number.is_padded() || value >= p.into())
            && field.decode(&value).is_some_and(|other| other != read);
        let mut others = Vec::from_iter(
            is_encoding.then(|| [format!("{value:#x}"), "the element with that encoding".into()]),
        );
        others.extend(other_radices(number, p).into_iter().filter(|_| number.is_padded()));
        if others.is_empty() {
            return Ok(read);
        }
        let own = [multiple.to_string(), format!("a multiple of one, {}", field.to_hex(&read))];
        Err(Error::ambiguous(&number.typed(), [own].into_iter().chain(others)))
    }

    /// The polynomial in x whose coefficients are the digits of a number.
    fn reduce(&mut self, part: &Expression, number: &Number) -> Result<Poly, Error> {
        let (field, help) = (
            self.field(1)?,
            "give a field of one degree, and a polynomial of twice its degree or so",
        );
        let (degree, x) = field.roots().swap_remove(0);
        if degree == 1 && field.degree() > 1 {
            let message = "reduce() needs the root of a modulus, and this field is built by steps";
            return Err(refuse(part, message, "write the polynomial in the letter of a step"));
        }
        check_radix(number, field.characteristic()).map_err(|error| at(part.column, error))?;
        let digits =
            number.digits(field.characteristic(), 4 * MAX_DEGREE).filter(|_| !self.is_closure());
        let digits =
            digits.ok_or_else(|| refuse(part, "this polynomial cannot be reduced", help))?;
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
                let help =
                    suggestion(name, &[&FUNCTIONS[..FUNCTIONS.len() - 1], &["poly"]].concat());
                Err(refuse(part, format!("unknown function {}", quoted(name)), help))
            }
        }
    }
}
